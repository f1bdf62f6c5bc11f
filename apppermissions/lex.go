package apppermissions

import (
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"

	encoding "golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// A ParseError is a fault in a text, with its place. Lines and columns count
// from 1, and columns count characters.
type ParseError struct {
	File         string
	Line, Column int
	Err          error
}

// Error has the form file:line:column: cause.
func (e *ParseError) Error() string {
	return fmt.Sprintf("%s:%d:%d: %v", e.File, e.Line, e.Column, e.Err)
}

// Unwrap returns the cause.
func (e *ParseError) Unwrap() error { return e.Err }

type tokenKind uint8

const (
	endToken tokenKind = iota
	nameToken
	constantToken
	markToken
	badToken // its text says what is wrong
)

type token struct {
	kind         tokenKind
	text         string
	line, column int
}

func (t token) String() string {
	switch t.kind {
	case endToken:
		return "the end of the text"
	case constantToken:
		return "the constant " + quote(t.text)
	case nameToken, markToken, badToken:
	}
	return fmt.Sprintf("%q", t.text)
}

// marks are the punctuation, each with the spellings that print and word
// processors give it. Longer spellings come first.
var marks = []struct{ spelling, mark string }{
	{":-", ":-"}, {":—", ":-"}, {":–", ":-"}, {":−", ":-"}, {"<-", ":-"}, {"←", ":-"},
	{",", ","}, {"∧", ","}, {":", ":"}, {".", "."}, {"*", "*"},
	{"(", "("}, {")", ")"}, {"{", "{"}, {"}", "}"},
}

// closers gives, for each opening quote, those that may close it.
var closers = map[rune]string{'\'': "'", '"': `"`, '‘': "’", '’': "’", '“': "”", '”': "”"}

type lexer struct {
	rest         string
	line, column int
}

func newLexer(text []byte) lexer {
	// A UTF-16 decoder replaces what it cannot read, and never fails.
	decoded, _, _ := transform.Bytes(encoding.BOMOverride(transform.Nop), text)
	return lexer{rest: strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(string(decoded)), line: 1, column: 1}
}

// take consumes n bytes and returns them.
func (l *lexer) take(n int) string {
	taken := l.rest[:n]
	for _, r := range taken {
		if l.column++; r == '\n' {
			l.line, l.column = l.line+1, 1
		}
	}
	l.rest = l.rest[n:]
	return taken
}

func (l *lexer) takeWhile(wanted func(rune) bool) string {
	return l.take(len(l.rest) - len(strings.TrimLeftFunc(l.rest, wanted)))
}

func (l *lexer) skipSpace() {
	for {
		// Files that were joined may have a byte-order mark anywhere.
		l.takeWhile(func(r rune) bool { return unicode.IsSpace(r) || r == '\ufeff' || r == '\u200b' })
		if !strings.HasPrefix(l.rest, "#") && !strings.HasPrefix(l.rest, "%") && !strings.HasPrefix(l.rest, "//") {
			return
		}
		l.takeWhile(func(r rune) bool { return r != '\n' && r != 0 })
	}
}

func (l *lexer) next() token {
	l.skipSpace()
	t := token{line: l.line, column: l.column}
	t.kind, t.text = l.scan()
	return t
}

func (l *lexer) scan() (tokenKind, string) {
	r, size := utf8.DecodeRuneInString(l.rest)
	switch {
	case l.rest == "":
		return endToken, ""
	case strings.Contains(l.rest[:min(2, len(l.rest))], "\x00"):
		return badToken, "the text has a NUL; if it is UTF-16, save it with a byte-order mark, or as UTF-8"
	case r == utf8.RuneError:
		return badToken, notUTF8
	case startsName(r):
		return nameToken, l.takeWhile(inName)
	case closers[r] != "":
		l.take(size)
		return l.quoted(closers[r])
	case startsWithDigit(strings.TrimPrefix(l.rest, "-")):
		return constantToken, l.number()
	}
	for _, m := range marks {
		if strings.HasPrefix(l.rest, m.spelling) {
			l.take(len(m.spelling))
			return markToken, m.mark
		}
	}
	return badToken, fmt.Sprintf("unexpected %q", r)
}

const notUTF8 = "the text is not valid UTF-8 here; save it as UTF-8"

func (l *lexer) quoted(closer string) (tokenKind, string) {
	var text strings.Builder
	for {
		end := strings.Index(l.rest, closer)
		if end < 0 || strings.Contains(l.rest[:end], "\n") {
			return badToken, "this quote is not closed on its line"
		}
		text.WriteString(l.take(end))
		l.take(len(closer))
		if !strings.HasPrefix(l.rest, closer) {
			break
		}
		text.WriteString(l.take(len(closer)))
	}
	if !utf8.ValidString(text.String()) {
		return badToken, notUTF8
	}
	return constantToken, text.String()
}

func (l *lexer) number() string {
	text := l.take(1) + l.takeWhile(isDigit)
	if fraction, ok := strings.CutPrefix(l.rest, "."); ok && startsWithDigit(fraction) {
		text += l.take(1) + l.takeWhile(isDigit)
	}
	return text
}

func isDigit(r rune) bool { return '0' <= r && r <= '9' }

func startsWithDigit(text string) bool { return text != "" && isDigit(rune(text[0])) }
