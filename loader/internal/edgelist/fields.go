package edgelist

import (
	"bytes"
	"errors"
)

// A separator is a comma, a semicolon, or blank.
type separator byte

// blank separates by tabs in a line that has any, and else by runs of spaces.
const blank separator = ' '

func (s separator) String() string {
	switch s {
	case ',':
		return "a comma"
	case ';':
		return "a semicolon"
	default:
		return "a tab or spaces"
	}
}

// separatorOf returns the first comma, semicolon or tab outside quotes. The
// attributes that NetworkX writes in braces do not count.
func separatorOf(line []byte) separator {
	quoted := false
	for i, c := range line {
		switch {
		case c == '"':
			quoted = !quoted
		case quoted:
		case c == ',', c == ';':
			return separator(c)
		case c == '\t', c == '{', c == '#' && isComment(line[i:]):
			return blank
		}
	}
	return blank
}

// split appends the line's fields, without their quotes and padding. A field
// that begins with # starts a comment, where blanks separate.
func (s separator) split(fields [][]byte, line []byte) ([][]byte, error) {
	at, padding := byte(s), " \t\u00a0"
	if s == blank {
		padding = " \u00a0"
		if bytes.IndexByte(bytes.TrimRight(line, " \t"), '\t') >= 0 {
			at = '\t'
		}
	}
	for more := true; more; {
		line = trimLeft(line, padding)
		var field []byte
		switch {
		case len(line) == 0:
			return append(fields, nil), nil
		case s == blank && line[0] == '#' && isComment(line):
			return fields, nil
		case s == blank && line[0] == '{':
			return append(fields, line), nil
		case line[0] == '"':
			end := closingQuote(line)
			if end < 0 {
				return nil, errors.New("a quote is not closed")
			}
			var rest []byte
			field = line[1:end]
			rest, line, more = bytes.Cut(line[end+1:], []byte{at})
			if len(bytes.TrimSpace(rest)) > 0 {
				return nil, errors.New("text follows a closing quote")
			}
		default:
			field, line, more = bytes.Cut(line, []byte{at})
		}
		fields = append(fields, bytes.TrimSpace(field))
	}
	return fields, nil
}

// trimLeft is bytes.TrimLeft, but quick on the usual field.
func trimLeft(text []byte, padding string) []byte {
	if len(text) > 0 && isDigit(text[0]) {
		return text
	}
	return bytes.TrimLeft(text, padding)
}

// closingQuote returns where the quote at text[0] ends, or -1. Inside, a quote
// is written twice.
func closingQuote(text []byte) int {
	for i := 1; i < len(text); i++ {
		if text[i] == '"' {
			if i+1 == len(text) || text[i+1] != '"' {
				return i
			}
			i++
		}
	}
	return -1
}

// filled counts the fields up to the last that is not empty.
func filled(fields [][]byte) int {
	n := len(fields)
	for n > 0 && len(fields[n-1]) == 0 {
		n--
	}
	return n
}

func isDigit(c byte) bool { return '0' <= c && c <= '9' }

var separators = []separator{'\t', ' ', ',', ';', '|'}

func (s separator) flag() string {
	return map[separator]string{'\t': "tab", ' ': "space", ',': "comma", ';': "semicolon", '|': "pipe"}[s]
}
