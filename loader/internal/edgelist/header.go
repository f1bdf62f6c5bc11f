package edgelist

import (
	"bytes"
	"regexp"
	"slices"

	"github.com/lamplight/lamplight/loader/internal/textfile"
)

// maxHeaderRows is how many rows of titles and column names may open a file.
const maxHeaderRows = 8

const (
	nodeWord = `(node|vertex|user|person|member|actor|author|account|friend|follower|followee|name|id)`
	nodeTail = `([ _.-]?` + nodeWord + `){0,2}`
)

var (
	fromName = regexp.MustCompile(`(?i)^:?(from|source|src|start_id)` + nodeTail + `$`)
	toName   = regexp.MustCompile(`(?i)^:?(to|target|tgt|dst|dest|destination|end_id)` + nodeTail + `$`)
	nodeName = regexp.MustCompile(`(?i)^(` + nodeWord + `|sender|receiver|recipient|ego|alter|head|tail)` + nodeTail + `([ _.-]?(\d+|a|b|from|to))?$`)

	isRowName = regexp.MustCompile(`(?i)^(|id|index|row|no\.?|edge([ _.-]?id)?|unnamed: 0)$`).Match
	// mayBeAttribute matches the third name in user,friend,from,to or user,friend,source,target.
	mayBeAttribute = regexp.MustCompile(`(?i)^(from|source)$`).Match
)

// namedColumns returns the columns that a header calls source and target, or the
// like. They are not known if it has none.
func namedColumns(header [][]byte) columns {
	c := columns{slices.IndexFunc(header, fromName.Match), slices.IndexFunc(header, toName.Match)}
	if c.from < 0 || c.to < 0 {
		return columns{}
	}
	return c
}

// namesNodes reports whether a row begins with two usual names for a node's column.
func namesNodes(fields [][]byte) bool {
	return len(fields) >= 2 && (namedColumns(fields[:2]).known() || nodeName.Match(fields[0]) && nodeName.Match(fields[1]))
}

// isNodeTable matches the header of the other table that Gephi exports.
func isNodeTable(header [][]byte) bool {
	return bytes.EqualFold(header[0], []byte("id")) && (bytes.EqualFold(header[1], []byte("label")) || bytes.EqualFold(header[1], []byte("name")))
}

// isWords reports whether the first two fields could name columns. A row with
// anything like a number there is an edge, so that a bad one is not skipped.
func (r row) isWords() bool {
	return filled(r.fields) > 0 && !slices.ContainsFunc(r.fields[:min(2, len(r.fields))], func(field []byte) bool {
		return len(field) > 0 && (isDigit(field[0]) || textfile.IsFailedCell(field) || !hasLetter(field))
	})
}

// isTitle reports whether a row is one field of text, and no edge that went wrong.
func (r row) isTitle() bool {
	return filled(r.fields) == 1 && hasLetter(r.fields[0]) && (r.isWords() || bytes.Count(r.fields[0], []byte{' '}) > 1)
}

// countHeaderRows returns how many rows stand above the first edge. It is not sure
// where only the look of two names tells a header from an edge.
func (l *layout) countHeaderRows(rows []row, given settings) (n int, sure bool) {
	if given.plain {
		return 0, true
	}
	lead := rows[:min(len(rows), maxHeaderRows)]
	titles := 0
	for titles < len(lead) && lead[titles].isTitle() {
		titles++
	}
	if titles == len(rows) {
		return 0, true // so that the first is reported as no edge
	}

	for i := titles; i < len(lead) && !lead[i].isNumeric(l.columns); i++ {
		if named := namedColumns(lead[i].fields); named.known() && !l.isSentence(rows[i:], named) && (i-titles <= 2 || mostlyNumeric(rows[i+1:], named)) {
			return i + 1, i == titles || given.header
		}
	}
	if n := slices.IndexFunc(lead, func(r row) bool { return r.isNumeric(l.columns) }); n >= 0 && !given.names && mostlyNumeric(rows[n:], l.columns) {
		switch {
		case given.header:
			return max(n, 1), true
		case areAboveNumbers(rows[titles:n], filled(rows[n].fields)):
			return n, true
		}
		return titles, true
	}
	if given.header {
		return titles + 1, true
	}
	isHeader, sure := judgeFirstNames(rows[titles], rows[titles+1:])
	if isHeader {
		return titles + 1, sure
	}
	return titles, sure
}

// isSentence reports whether the first of the rows only has "from" and "to" among
// its words, as in the title "Links from Ada to Bo".
func (l *layout) isSentence(rows []row, named columns) bool {
	return l.separator.partsWords() && named.last() > 1 && len(rows) > 1 && len(rows[0].fields) > len(rows[1].fields)
}

// judgeFirstNames tells a header from an edge, where the rows below hold names.
func judgeFirstNames(first row, rest []row) (isHeader, sure bool) {
	switch {
	case len(first.fields) < 2:
		return false, true
	case len(first.fields[0]) == 0 && first.isWords(), isNodeTable(first.fields), first.isWords() && namesAttributes(first, rest):
		return true, true
	case len(rest) > 0 && differOnlyInDigits(first.nodes(firstTwo), rest[0].nodes(firstTwo)): // user1,user2 above user3,user4
		return false, true
	case namesNodes(first.fields):
		return true, false
	}
	hasAttribute := len(first.fields) > 2 && isAttribute(first.fields[2])
	return false, hasAttribute || !hasLetter(first.fields[0]) || !hasLetter(first.fields[1])
}

var digits = regexp.MustCompile(`\d+`)

func differOnlyInDigits(a, b [][]byte) bool {
	return !slices.EqualFunc(a, b, bytes.Equal) && slices.EqualFunc(a, b, func(a, b []byte) bool {
		return bytes.Equal(digits.ReplaceAll(a, nil), digits.ReplaceAll(b, nil))
	})
}

// areAboveNumbers reports whether rows are titles and a header to edges of numbers
// in so many columns, and not a few edges of names.
func areAboveNumbers(rows []row, width int) bool {
	for i, r := range rows {
		last := rows[len(rows)-1]
		isText := len(r.fields) > 0 && hasLetter(r.fields[0]) && !textfile.IsFailedCell(r.fields[0])
		isTitle := isText && (filled(r.fields) != width || i < len(rows)-1 && namesNodes(last.fields))
		if !isTitle && (i < len(rows)-1 || !r.isWords()) {
			return false
		}
	}
	return true
}

// namesAttributes reports whether a row has a word above a later column of numbers.
func namesAttributes(first row, rest []row) bool {
	for i := 2; i < len(first.fields) && len(rest) > 0; i++ {
		if hasLetter(first.fields[i]) && !isAttribute(first.fields[i]) && !slices.ContainsFunc(rest, func(r row) bool {
			return len(r.fields) != len(first.fields) || !isAttribute(r.fields[i])
		}) {
			return true
		}
	}
	return false
}
