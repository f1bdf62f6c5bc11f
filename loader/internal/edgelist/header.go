package edgelist

import (
	"bytes"
	"errors"
	"regexp"
	"slices"

	"github.com/lamplight/lamplight/loader/internal/node"
	"github.com/lamplight/lamplight/loader/internal/textfile"
)

// maxHeaderRows is how many rows of titles and column names may open a file.
const maxHeaderRows = 8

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

// isLabelledValue reports whether a row is a title such as "Exported,2024-03-01":
// a word and a number, above rows with no number there.
func (r row) isLabelledValue(below []row) bool {
	return len(r.fields) >= 2 && hasLetter(r.fields[0]) && !hasLetter(r.fields[1]) && every(column(below, 1), hasLetter)
}

// isUnnamedHeader matches ",0,1", which pandas writes above an index and columns
// that have no names.
func (r row) isUnnamedHeader() bool {
	at := slices.IndexFunc(r.fields, node.IsNumber)
	return at > 0 && len(r.fields) >= at+2 && every(r.fields[:at], isRowName) && countsFrom(0, r.fields[at:])
}

// isUsualHeader reports whether a row has the usual names for two nodes' columns,
// and is not the edge user1,user2 above user3,user4.
func (r row) isUsualHeader(below []row) bool {
	if len(below) == 0 {
		return r.hasNodeNames()
	}
	return r.hasNodeNames() && !differOnlyInDigits(r.fields[:2], below[0].nodes(firstTwo)) && (namesNodes(r.fields) || !below[0].hasNodeNames())
}

func (r row) hasNodeNames() bool {
	return namesNodes(r.fields) || r.isWords() && len(nodeLike(r.fields)) >= 2
}

var errLateHeader = errors.New("this line looks like a header, so those above it may be titles or edges; pass --header yes or --header no")

// countHeaderRows returns how many rows stand above the first edge. It is not sure
// where only the look of two names tells a header from an edge. With an error, n
// rows stand above the one at fault.
func (l *layout) countHeaderRows(rows []row, given settings) (n int, sure bool, err error) {
	lead := rows[:min(len(rows), maxHeaderRows)]
	titles := 0
	for titles < len(lead) && lead[titles].isTitle() {
		titles++
	}
	switch {
	case titles == len(rows):
		return 0, true, nil // so that the first is reported as no edge
	case given.plain:
		return titles, true, nil
	case rows[titles].isUnnamedHeader():
		return titles + 1, true, nil
	}

	for i := titles; i < len(lead) && !lead[i].isNumeric(l.columns); i++ {
		if named := namedColumns(lead[i].fields); named.known() && !l.isSentence(rows[i:], named) && (i-titles <= 2 || mostlyNumeric(rows[i+1:], named)) {
			return i + 1, i == titles || given.header, nil
		}
	}
	if n := slices.IndexFunc(lead, func(r row) bool { return r.isNumeric(l.columns) }); n >= 0 && !given.names && mostlyNumeric(rows[n:], l.columns) {
		switch {
		case given.header:
			return max(n, 1), true, nil
		case areAboveNumbers(rows[titles:n], filled(rows[n].fields)):
			return n, true, nil
		case rows[titles].isUsualHeader(rows[titles+1:]): // so that a bad edge below it is the one reported
			return titles + 1, false, nil
		}
		return titles, true, nil
	}
	if at := findLateHeader(rows, titles); at > 0 {
		isTitle := func(r row) bool { return r.isTitle() || r.isLabelledValue(rows[at:at+1]) }
		if !given.header && !every(rows[titles:at], isTitle) {
			return at, false, errLateHeader
		}
		return at + 1, given.header, nil
	}
	if given.header {
		return titles + 1, true, nil
	}
	isHeader, sure := judgeFirstNames(rows[titles], rows[titles+1:], l.columns)
	if isHeader {
		return titles + 1, sure, nil
	}
	return titles, sure, nil
}

// findLateHeader returns the place of a usual header below the first row that is no
// plain title, or 0. There is none if other rows have such names too.
func findLateHeader(rows []row, titles int) int {
	at := slices.IndexFunc(rows, row.hasNodeNames)
	if at <= titles || at >= maxHeaderRows || at == len(rows)-1 || slices.ContainsFunc(rows[at+1:], func(r row) bool {
		return r.hasNodeNames() && !bytes.Equal(r.text, rows[at].text) // joined files repeat it
	}) {
		return 0
	}
	return at
}

// isSentence reports whether the first of the rows only has "from" and "to" among
// its words, as in the title "Links from Ada to Bo".
func (l *layout) isSentence(rows []row, named columns) bool {
	return l.separator.partsWords() && named.last() > 1 && len(rows) > 1 && len(rows[0].fields) > len(rows[1].fields)
}

// judgeFirstNames tells a header from an edge, where the rows below hold names.
func judgeFirstNames(first row, rest []row, c columns) (isHeader, sure bool) {
	switch {
	case len(first.fields) < 2:
		return false, true
	case len(first.fields[0]) == 0 && first.isWords(), isNodeTable(first.fields), first.isWords() && (namesAttributes(first, rest) || isAboveRowNumbers(first, rest)):
		return true, true
	case first.isUsualHeader(rest):
		return true, false
	case first.nodes(c) == nil, len(rest) > 0 && differOnlyInDigits(first.nodes(c), rest[0].nodes(c)): // user1,user2 above user3,user4
		return false, true
	}
	return false, isLikeTheEdges(first, rest, c)
}

// isLikeTheEdges reports whether a row has a number, as a header seldom does, and
// a row below has one in the same place. Beside the nodes it must be as long, which
// a header's year is not.
func isLikeTheEdges(first row, rest []row, c columns) bool {
	nodes := first.nodes(c)
	hasNumber := func(at int) bool { return !hasLetter(first.fields[at]) && !every(column(rest, at), hasLetter) }
	switch {
	case slices.ContainsFunc(nodes, isNodeName):
		return false
	case !every(nodes, hasLetter):
		return hasNumber(c.from) || hasNumber(c.to)
	}
	at := slices.IndexFunc(first.fields, isAttribute)
	return at >= 0 && slices.ContainsFunc(column(rest, at), func(below []byte) bool {
		return isAttribute(below) && len(digits.Find(below)) == len(digits.Find(first.fields[at]))
	})
}

// isAboveRowNumbers reports whether the other rows have a number before as many
// columns as the first has, as R writes them.
func isAboveRowNumbers(first row, rest []row) bool {
	return len(rest) > 0 && every(rest, func(r row) bool { return len(r.fields) == len(first.fields)+1 && node.IsNumber(r.fields[0]) })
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
