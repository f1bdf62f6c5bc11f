package edgelist

import (
	"bytes"
	"cmp"
	"fmt"
	"slices"
	"strconv"
)

// maxUnnamedColumns leaves room for weights and times. A wider table with no
// header is something else that begins with two numbers.
const maxUnnamedColumns = 8

// A layout says how to read a file's rows.
type layout struct {
	separator separator
	columns   columns
	// named is whether a node may be other than a number.
	named bool
	// width is that of the first edge.
	width int

	// The rows up to lastHeaderLine are titles and the header.
	lastHeaderLine int
	// header is the trimmed row that names the columns, or nil.
	header      []byte
	headerWidth int
	first       doubt
}

// A row is a line of the sample, split. It may have no fields if that failed.
type row struct {
	line
	fields [][]byte
}

// nodes returns the row's fields in two columns, or nil if it has too few.
func (r row) nodes(c columns) [][]byte {
	if len(r.fields) <= c.last() {
		return nil
	}
	return [][]byte{r.fields[c.from], r.fields[c.to]}
}

func (r row) isNumeric(c columns) bool {
	nodes := r.nodes(c)
	return nodes != nil && isNumeric(nodes[0]) && isNumeric(nodes[1])
}

// mostlyNumeric reports whether there are rows, and half of them join two numbers.
func mostlyNumeric(rows []row, c columns) bool {
	numeric := 0
	for _, r := range rows {
		if r.isNumeric(c) {
			numeric++
		}
	}
	return numeric > 0 && 2*numeric >= len(rows)
}

// detect finds the layout from the first rows, of which there is at least one. With
// an error it returns the number of the line at fault.
func detect(name string, sample []line, given settings, p *preamble) (l layout, at int, err error) {
	if l.separator = cmp.Or(given.separator, p.separator); l.separator == 0 {
		if l.separator, err = detectSeparator(sample); err != nil {
			return l, sample[0].number, err
		}
	}
	l.columns = cmp.Or(given.columns, firstTwo)
	rows := make([]row, len(sample))
	for i, line := range sample {
		rows[i].line = line
		rows[i].fields, _ = l.separator.split(nil, line.text, l.columns.last()+1) // the reader reports it
	}

	if p.matrix.banner || !given.plain && !given.header {
		if err := p.matrix.readSize(name, rows); err != nil {
			return l, rows[0].number, err
		}
	}
	if l.lastHeaderLine = p.matrix.sizeLine; l.lastHeaderLine > 0 {
		return l, 0, nil
	}

	above, sure := l.countHeaderRows(rows, given)
	header, body := l.takeHeader(rows[:above], p.lastComment), rows[above:]
	if len(body) == 0 {
		return l, 0, nil
	}
	l.width = filled(body[0].fields)
	if !given.columns.known() {
		if l.columns, err = l.nodeColumns(header.fields, body); err != nil {
			return l, cmp.Or(header.number, body[0].number), err
		}
	}
	l.named = given.names || !given.numbers && body[0].nodes(l.columns) != nil && !body[0].isNumeric(l.columns) && !mostlyNumeric(body[1:], l.columns)
	if l.named && l.separator == blank { // a name that is cut at a space must not pass for two
		if l.separator = space; slices.ContainsFunc(body, func(r row) bool { return bytes.ContainsRune(bytes.TrimSpace(r.text), '\t') }) {
			l.separator = tab
		}
	}
	if l.named && !sure {
		l.first = doubtOf(header, body[0], l.columns)
	}
	return l, 0, nil
}

// takeHeader returns the last of the rows above the edges, unless it is a title.
// With no such row, a comment may name the columns, and has no line number.
func (l *layout) takeHeader(above []row, comment []byte) row {
	if len(above) > 0 {
		last := above[len(above)-1]
		l.lastHeaderLine = last.number
		if filled(last.fields) >= 2 {
			l.headerWidth = len(last.fields)
			if last.isWords() {
				l.header = bytes.TrimSpace(last.text)
			}
			return last
		}
	}
	if fields, _ := l.separator.split(nil, comment, 2); len(fields) > 2 && isRowName(fields[0]) && namedColumns(fields).known() {
		return row{fields: fields}
	}
	return row{}
}

// nodeColumns returns those that the header names so, or else the first two.
func (l *layout) nodeColumns(header [][]byte, body []row) (columns, error) {
	named := namedColumns(header)
	numbered := filled(header) > 2 && isRowName(header[0])
	spaced := l.separator == space || l.separator == blank && !bytes.ContainsRune(l.header, '\t')
	switch {
	case header == nil && l.width > maxUnnamedColumns:
		return columns{}, fmt.Errorf("the line has %d columns, like a matrix or a file of profiles; if it is an edge list, pass --columns 1,2", l.width)
	case header == nil:
		return firstTwo, nil
	case isNodeTable(header) && !named.known():
		return columns{}, fmt.Errorf("the header %q, %q is that of a table of nodes; load the table of edges, or pass --columns 1,2 if this is it", header[0], header[1])
	case len(body[0].fields) == 2 && named.last() > 1 && spaced: // the header's names hold spaces
		return firstTwo, nil
	case l.width > len(header) && countsRows(body): // R writes row numbers in a first column with no name
		return columns{}, fmt.Errorf("the header has %d columns and the rows have %d, of which the first may only number them; pass --columns 2,3 if it does, or else --columns 1,2", len(header), l.width)
	case named.last() > 1 && spaced && len(header) != l.width:
		return columns{}, fmt.Errorf("the header has %d words and the rows have %d columns; name those of the nodes, as in --columns 1,2", len(header), l.width)
	case named.known() && (numbered || min(named.from, named.to) < 2 || !mayBeAttribute(header[named.from])):
		return named, nil
	case named.known():
		return columns{}, fmt.Errorf("the nodes may be in the first two columns or in the later ones that the header names; pass --columns 1,2 or --columns %d,%d", named.from+1, named.to+1)
	case numbered && l.width > 2:
		return columns{}, fmt.Errorf("the first of %d columns may only number the rows, or this is a matrix; name the columns of the nodes, as in --columns 2,3", l.width)
	}
	return firstTwo, nil
}

// countsRows reports whether the first column counts up from 0 or 1.
func countsRows(rows []row) bool {
	return slices.ContainsFunc([]int{0, 1}, func(start int) bool {
		for i, r := range rows {
			if len(r.fields) == 0 || string(r.fields[0]) != strconv.Itoa(start+i) {
				return false
			}
		}
		return true
	})
}
