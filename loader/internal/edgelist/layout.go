package edgelist

import (
	"bytes"
	"cmp"
	"slices"
	"strings"
)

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

	above, sure, err := l.countHeaderRows(rows, given)
	if err != nil {
		return l, rows[above].number, err
	}
	header, body := l.takeHeader(rows[:above]), rows[above:]
	if len(body) == 0 {
		return l, 0, nil
	}
	l.width = filled(body[0].fields)
	if header.fields == nil {
		header.fields = l.commentedHeader(p.comments)
	}
	if !given.columns.known() && (!p.konect || header.fields != nil) { // KONECT has the nodes first
		if l.columns, err = l.nodeColumns(header, body); err != nil {
			return l, cmp.Or(header.number, body[0].number), err
		}
	}
	l.named = given.names || !given.numbers && body[0].nodes(l.columns) != nil && !body[0].isNumeric(l.columns) && !mostlyNumeric(body[1:], l.columns)
	if l.named && l.separator == blank { // a name that is cut at a space must not pass for two
		if l.separator = space; slices.ContainsFunc(body, func(r row) bool { return bytes.ContainsRune(bytes.TrimSpace(r.text), '\t') }) {
			l.separator = tab
		}
	}
	switch {
	case l.named && given.header && header.isLabelledValue(body):
		l.first = doubtOf(row{}, body[0], l.columns)
		l.first.title = header.number
	case l.named && !sure:
		l.first = doubtOf(header, body[0], l.columns)
	case above == 0 && !given.plain && !l.separator.partsWords() && countsFrom(0, body[0].fields): // pandas' names for columns that have none
		l.first = doubtOf(row{}, body[0], l.columns)
	}
	return l, 0, nil
}

// takeHeader returns the last of the rows above the edges, unless it is a title.
func (l *layout) takeHeader(above []row) row {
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
	return row{}
}

// commentedHeader returns the names in the last comment that may be those of the
// columns, as in "# time src dst" or "% Format: weight, u, v".
func (l *layout) commentedHeader(comments [][]byte) [][]byte {
	for _, comment := range slices.Backward(comments) {
		if _, rest, labelled := bytes.Cut(comment, []byte(": ")); labelled {
			comment = rest
		}
		names, _ := l.separator.split(nil, comment, 2)
		if l.separator.partsWords() || len(names) <= 2 {
			names = bytes.FieldsFunc(comment, func(c rune) bool { return strings.ContainsRune(" \t,;|", c) })
		}
		if l.width <= 2 || len(names) <= 2 {
			continue
		}
		fits, hasNodes, hasOther := len(names) == l.width, len(nodeLike(names)) >= 2, holdsNoNodes(names[0])
		if fits && (hasNodes || hasOther) || hasNodes && hasOther {
			return names
		}
	}
	return nil
}
