package collection

import (
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

type tokenKind uint8

const (
	endToken tokenKind = iota
	wordToken
	quotedToken
	variableToken
	signToken
)

type token struct {
	kind tokenKind
	text string // without its quotes or $
	at   Position
}

// String names the token in a message.
func (t token) String() string {
	switch t.kind {
	case endToken:
		return "the end of the rule"
	case variableToken:
		return "$" + t.text
	default:
		return strconv.Quote(t.text)
	}
}

// scanner cuts a rule's text into tokens.
type scanner struct {
	rest string
	at   Position
}

// scan returns the tokens of text. The last is its end, placed right after the one before.
func scan(text string) ([]token, *Error) {
	s := scanner{rest: text, at: Position{1, 1}}
	var tokens []token
	for {
		end := s.at
		if s.skipBlanks(); s.rest == "" {
			return append(tokens, token{at: end}), nil
		}
		t, err := s.token()
		if err != nil {
			return nil, err
		}
		tokens = append(tokens, t)
	}
}

// take moves past n bytes, and returns them.
func (s *scanner) take(n int) string {
	taken := s.rest[:n]
	s.rest = s.rest[n:]
	s.at = s.at.after(taken)
	return taken
}

// after returns where text ends, if it starts at p. Its lines end in \n.
func (p Position) after(text string) Position {
	if last := strings.LastIndexByte(text, '\n'); last >= 0 {
		p, text = Position{p.Line + strings.Count(text, "\n"), 1}, text[last+1:]
	}
	p.Column += utf8.RuneCountInString(text)
	return p
}

// skipBlanks skips spaces, and comments from #, % or // to the end of the line.
func (s *scanner) skipBlanks() {
	for {
		s.take(len(s.rest) - len(strings.TrimLeftFunc(s.rest, unicode.IsSpace)))
		if !strings.HasPrefix(s.rest, "#") && !strings.HasPrefix(s.rest, "%") && !strings.HasPrefix(s.rest, "//") {
			return
		}
		comment, _, _ := strings.Cut(s.rest, "\n")
		s.take(len(comment))
	}
}

func (s *scanner) token() (token, *Error) {
	at := s.at
	first, _ := utf8.DecodeRuneInString(s.rest)
	switch {
	case wordLength(s.rest) > 0:
		return token{wordToken, s.take(wordLength(s.rest)), at}, nil
	case first == '"':
		return s.quoted()
	case first == '$':
		s.take(1)
		if wordLength(s.rest) == 0 {
			return token{}, at.errorf("a variable needs a name right after the $, as in $p")
		}
		return token{variableToken, s.take(wordLength(s.rest)), at}, nil
	case strings.HasPrefix(s.rest, ":-"):
		return token{signToken, s.take(2), at}, nil
	case strings.ContainsRune("@(),[].", first):
		return token{signToken, s.take(1), at}, nil
	case strings.ContainsRune("'‘’“”„«", first):
		return token{}, at.errorf(`a name is quoted with straight double quotes, as in "Summer 2024"`)
	default:
		return token{}, at.errorf("%q has no meaning in a rule", first)
	}
}

func (s *scanner) quoted() (token, *Error) {
	at := s.at
	s.take(1)
	var text strings.Builder
	for {
		stop := strings.IndexAny(s.rest, "\"\\\n")
		if stop < 0 || s.rest[stop] == '\n' {
			return token{}, at.errorf("this quote is not closed")
		}
		text.WriteString(s.take(stop))
		escape := s.at
		switch {
		case s.take(1) == `"`:
			if text.Len() == 0 {
				return token{}, at.errorf("there is nothing between these quotes")
			}
			return token{quotedToken, text.String(), at}, nil
		case strings.HasPrefix(s.rest, "n"):
			s.take(1)
			text.WriteByte('\n')
		case strings.HasPrefix(s.rest, `"`), strings.HasPrefix(s.rest, `\`):
			text.WriteString(s.take(1))
		default:
			return token{}, escape.errorf(`a backslash in quotes is written \\, and a quote \"`)
		}
	}
}

// wordLength returns the bytes in the plain word that text starts with. Every
// handle is a plain word.
func wordLength(text string) int {
	for i, r := range text {
		starts := unicode.IsLetter(r) || unicode.IsDigit(r) || r == '_'
		if !starts && (i == 0 || r != '.' && r != '-' && !unicode.IsMark(r)) {
			return i
		}
	}
	return len(text)
}
