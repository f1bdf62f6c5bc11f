package edgelist

import (
	"bytes"
	"fmt"
	"slices"

	"github.com/lamplight/lamplight/loader/internal/node"
)

// A separator stands between the fields of a line.
type separator byte

const (
	tab       separator = '\t'
	space     separator = ' ' // any run of spaces and tabs
	comma     separator = ','
	semicolon separator = ';'
	pipe      separator = '|'
	// blank is tab in a line that has one, and else space. It is for numbers, which
	// hold neither.
	blank separator = 1
)

// separators are those that a flag can name.
var separators = []separator{tab, space, comma, semicolon, pipe}

// flag returns the value of --separator that names s.
func (s separator) flag() string {
	return map[separator]string{tab: "tab", space: "space", comma: "comma", semicolon: "semicolon", pipe: "pipe"}[s]
}

func (s separator) String() string {
	if s == blank {
		return "a tab or spaces"
	}
	return "a " + s.flag()
}

// partsWords reports whether spaces may separate, so that words pass for columns.
func (s separator) partsWords() bool { return s == space || s == blank }

// detectSeparator takes the separator between the first two numbers, or else the
// one that most rows suggest.
func detectSeparator(rows []line) (separator, error) {
	for _, row := range rows[:min(len(rows), maxHeaderRows+1)] {
		for _, s := range []separator{comma, semicolon, pipe, blank} {
			if fields, _ := s.split(nil, row.text, 2); len(fields) >= 2 && node.IsNumber(fields[0]) && node.IsNumber(fields[1]) {
				return s, nil
			}
		}
	}
	votes := map[separator]int{}
	for _, row := range rows {
		for _, s := range suggestedBy(bytes.TrimSpace(row.text)) {
			votes[s]++
		}
	}
	ranked := slices.Clone(separators)
	slices.SortStableFunc(ranked, func(a, b separator) int { return votes[b] - votes[a] })
	best, next := ranked[0], ranked[1]
	switch {
	case votes[best] == 0:
		return blank, nil
	case votes[best] > votes[next]:
		return best, nil
	}
	// A title's spaces are no rival to the separator of a header.
	for _, s := range []separator{best, next} {
		for _, row := range rows[:min(len(rows), maxHeaderRows)] {
			if fields, _ := s.split(nil, row.text, 2); namesNodes(fields) {
				return s, nil
			}
		}
	}
	return 0, fmt.Errorf("the separator may be %s or %s; pass --separator %s or --separator %s", best, next, best.flag(), next.flag())
}

// suggestedBy returns the separators that a trimmed row of names may have.
func suggestedBy(row []byte) []separator {
	marks := marksIn(row)
	words, _ := space.split(nil, row, 2)
	if len(marks) == 0 {
		if len(words) < 2 {
			return nil
		}
		return []separator{space}
	}
	// In `ada bo 0,5` the comma is a weight's.
	if len(words) > 2 && !bytes.ContainsAny(slices.Concat(words[0], words[1]), ",;|") && !slices.Contains(marks, tab) && isNumeric(words[2]) && isAttribute(words[2]) {
		return []separator{space}
	}
	// What ends both nodes leaves any other mark to the later columns.
	if len(marks) == 1 || marks[0] == marks[1] {
		return marks[:1]
	}
	slices.Sort(marks)
	return slices.Compact(marks)
}

// marksIn lists the separators outside quotes and braces, but for spaces. If there
// are others, it leaves out tabs that pad and commas that a space follows, as in
// "Lovelace, Ada".
func marksIn(row []byte) []separator {
	var firm, loose []separator
	quoted := false
	for i, c := range row {
		s := separator(c)
		switch {
		case c == '"':
			quoted = !quoted
		case quoted:
		case c == '{' && bytes.HasPrefix(row[i:], []byte("{'")):
			return firstFilled(firm, loose)
		case s == comma && bytes.HasPrefix(row[i:], []byte(", ")):
			loose = append(loose, s)
		case s == tab && i > 0 && bytes.ContainsAny(row[i-1:i], ",;|"):
		case s != space && slices.Contains(separators, s):
			firm = append(firm, s)
		}
	}
	return firstFilled(firm, loose)
}

func firstFilled(a, b []separator) []separator {
	if len(a) > 0 {
		return a
	}
	return b
}
