package edgelist

import (
	"bytes"
	"errors"
	"net/netip"
	"regexp"
	"unicode"

	"github.com/lamplight/lamplight/loader/internal/textfile"
)

var errOpenQuote = errors.New("a quote is not closed")

// split appends the line's fields, without their quotes and padding. After the
// first plain of them, which may be nodes, NetworkX's attributes in braces are one
// field, and where blanks separate a # starts a comment.
func (s separator) split(fields [][]byte, line []byte, plain int) ([][]byte, error) {
	if s == blank {
		if s = space; bytes.IndexByte(bytes.TrimRight(line, " \t"), '\t') >= 0 {
			s = tab
		}
	}
	for more := true; more; {
		line = s.trimLeft(line)
		var field []byte
		switch extra := len(fields) >= plain; {
		case len(line) == 0 && s == space:
			return fields, nil
		case len(line) == 0:
			return append(fields, nil), nil
		case extra && s.startsComment(line):
			return fields, nil
		case extra && line[0] == '{':
			end := bytes.LastIndexByte(line, '}')
			if end < 0 {
				return nil, errors.New("a brace is not closed: the line is cut off")
			}
			field = line[:end+1]
			_, line, more = s.cut(line[end+1:])
		case line[0] == '"':
			end := closingQuote(line)
			if end < 0 && len(fields) > 0 { // the layout can do with a field that the next line ends
				return append(fields, line[1:]), errOpenQuote
			} else if end < 0 {
				return nil, errOpenQuote
			}
			var rest []byte
			field = line[1:end]
			if rest, line, more = s.cut(line[end+1:]); len(bytes.TrimSpace(rest)) > 0 {
				return nil, errors.New("text follows a closing quote; inside quotes, write a quote twice")
			}
			if bytes.IndexByte(field, '"') >= 0 {
				field = bytes.ReplaceAll(field, []byte(`""`), []byte(`"`))
			}
		default:
			field, line, more = s.cut(line)
		}
		fields = append(fields, bytes.TrimSpace(field))
	}
	return fields, nil
}

// startsComment takes the rest of a line. Between tabs, #1 may be a cell.
func (s separator) startsComment(rest []byte) bool {
	return s == space && rest[0] == '#' && textfile.IsComment(rest) || s == tab && bytes.HasPrefix(rest, []byte("# "))
}

func (s separator) cut(text []byte) (before, after []byte, found bool) {
	for i, c := range text {
		if c == byte(s) || c == '\t' && s == space {
			return text[:i], text[i+1:], true
		}
	}
	return text, nil, false
}

func (s separator) trimLeft(text []byte) []byte {
	switch {
	case len(text) > 0 && text[0] > ' ' && text[0] < unicode.MaxASCII:
		return text
	case s == tab:
		return bytes.TrimLeft(text, " \u00a0")
	}
	return bytes.TrimLeft(text, " \t\u00a0")
}

// twoNumbers returns the nodes of a line that has nothing else, or nil. It is the
// short way through the usual line, and gives what split and node.ID would.
func (s separator) twoNumbers(line []byte) (from, to []byte) {
	const maxDigits = 64
	at := 0
	for at < len(line) && isDigit(line[at]) {
		at++
	}
	if at == 0 || at+1 >= len(line) || len(line) > maxDigits {
		return nil, nil
	}
	if c := line[at]; s == blank && c != ' ' && c != '\t' || s != blank && c != byte(s) {
		return nil, nil
	}
	from, to = line[:at], line[at+1:]
	for _, c := range to {
		if !isDigit(c) {
			return nil, nil
		}
	}
	if from[0] == '0' && len(from) > 1 || to[0] == '0' && len(to) > 1 {
		return nil, nil
	}
	return from, to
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

// isBlank matches a trimmed line that is empty, or is a spreadsheet's empty row.
// DOS ended a file with Ctrl-Z.
func isBlank(text []byte) bool {
	if len(text) > 0 && isDigit(text[0]) {
		return false
	}
	return len(bytes.Trim(text, ",;|\t \"\x1a")) == 0 && bytes.Count(text, []byte{'"'})%2 == 0
}

func isDigit(c byte) bool { return '0' <= c && c <= '9' }

func hasLetter(text []byte) bool { return bytes.ContainsFunc(text, unicode.IsLetter) }

// letterless matches a field with no letter or emoji, but for an exponent's e.
var letterless = regexp.MustCompile(`^[^\pL\p{So}]+(\d[eE][-+]?\d+)?$|^\d[eE][-+]?\d+$`)

// isNumeric reports whether a field is a number, or what is left of one that a
// program has formatted: -1, 1,000 or 1e+05. Such a field does not pass for a name.
func isNumeric(field []byte) bool {
	_, err := netip.ParseAddr(string(field))
	return err != nil && letterless.Match(field)
}

// isAttribute reports whether a field begins like a weight, a time or NetworkX's braces.
func isAttribute(field []byte) bool {
	field = bytes.TrimLeft(field, "+-.")
	return len(field) > 0 && (isDigit(field[0]) || field[0] == '{')
}
