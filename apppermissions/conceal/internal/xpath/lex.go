package xpath

import (
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"
)

type tokenKind uint8

const (
	endToken tokenKind = iota
	nameToken
	stringToken
	numberToken
	markToken
	badToken // its text says what is wrong
)

type token struct {
	kind   tokenKind
	text   string
	offset int
	spaced bool // it follows white space
}

func (t token) is(mark string) bool { return t.kind == markToken && t.text == mark }

// isWord ignores case, as a word processor does with the first word of a line.
func (t token) isWord(word string) bool {
	return t.kind == nameToken && strings.EqualFold(t.text, word)
}

func (t token) String() string {
	switch t.kind {
	case endToken:
		return "the end"
	case stringToken:
		return fmt.Sprintf("the string %q", t.text)
	default:
		return fmt.Sprintf("%q", t.text)
	}
}

type quote struct{ opener, closer string }

// quotes are XPath's, and those that print and word processors put in their place.
var quotes = []quote{{"'", "'"}, {`"`, `"`}, {"‘", "’"}, {"“", "”"}, {"’", "’"}, {"”", "”"}}

// longMarks are the punctuation of more than one character.
var longMarks = []string{"//", "::", "..", "!=", "<=", ">=", "=="}

// IsSpace reports whether r separates tokens. Pasted and joined texts bring invisible characters.
func IsSpace(r rune) bool { return unicode.IsSpace(r) || r == '\ufeff' || r == '\u200b' }

func startsName(r rune) bool { return r == '_' || unicode.In(r, unicode.L, unicode.Nl) }

func continuesName(r rune) bool {
	return startsName(r) || r == '-' || r == '.' || r == '·' || unicode.In(r, unicode.Nd, unicode.M)
}

// IsName reports whether a path can name an element so.
func IsName(text string) bool {
	first, _ := utf8.DecodeRuneInString(text)
	return startsName(first) && strings.TrimLeftFunc(text, continuesName) == ""
}

// lex splits a text up to its end, a comment or a fault. The last token is an end or a fault.
func lex(text string) []token {
	var tokens []token
	for rest := text; ; {
		trimmed := strings.TrimLeftFunc(rest, IsSpace)
		t := token{offset: len(text) - len(trimmed), spaced: len(trimmed) < len(rest)}
		t.kind, t.text, rest = scan(trimmed)
		if tokens = append(tokens, t); t.kind == endToken || t.kind == badToken {
			return tokens
		}
	}
}

func scan(text string) (kind tokenKind, value, rest string) {
	first, size := utf8.DecodeRuneInString(text)
	switch digits := strings.TrimPrefix(strings.TrimPrefix(text, "-"), "."); {
	case text == "" || first == '#':
		return endToken, "", ""
	case startsName(first):
		rest = strings.TrimLeftFunc(text, continuesName)
		return nameToken, text[:len(text)-len(rest)], rest
	case digits != "" && '0' <= digits[0] && digits[0] <= '9':
		rest = strings.TrimLeft(digits, ".0123456789")
		value = text[:len(text)-len(rest)]
		if _, ok := number(value); !ok {
			return badToken, fmt.Sprintf("%q is not a number", value), ""
		}
		return numberToken, value, rest
	}
	for _, q := range quotes {
		if inside, opened := strings.CutPrefix(text, q.opener); opened {
			if value, rest, closed := strings.Cut(inside, q.closer); closed {
				return stringToken, value, rest
			}
			return badToken, "this string is not closed", ""
		}
	}
	for _, mark := range longMarks {
		if strings.HasPrefix(text, mark) {
			size = len(mark)
		}
	}
	return markToken, text[:size], text[size:]
}
