// Package edgelist parses text with two node numbers on each line. What it
// cannot read for certain, it refuses.
package edgelist

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
)

const (
	// maxDigits keeps a handle, u and the number, within the 64 characters that osn allows.
	maxDigits = 63
	// maxUnnamedColumns leaves room for weights and times. A wider table with no
	// header is something else that begins with two numbers.
	maxUnnamedColumns = 8
)

// Stats accounts for the lines that are not edges.
type Stats struct {
	// SkippedLines are blank lines, comments and the header.
	SkippedLines int
	// IgnoredColumns is how many columns follow or precede the two nodes.
	IgnoredColumns int
}

// A Parser takes the lines of one file in order. Its zero value is ready.
type Parser struct {
	Stats

	// headerWidth is 0 if there is no header.
	headerWidth int
	// separator is 0 until the first edge.
	separator separator
	from, to  int
	// Every edge so far has at most widest fields, not counting empty ones at
	// the end, and at least narrowest, counting them.
	widest, narrowest int
	fields            [][]byte
}

// Line returns the nodes of the edge on a line, in decimal with no leading
// zeros, or nil for a line that holds no edge. They point into line.
func (p *Parser) Line(line []byte) (from, to []byte, err error) {
	text := bytes.TrimSpace(line)
	opening := p.separator == 0
	if opening {
		if err := refuseOtherFormats(text); err != nil {
			return nil, nil, err
		}
	}
	if len(text) == 0 || isComment(text) || opening && isExcelHint(text) {
		p.SkippedLines++
		return nil, nil, nil
	}

	separator := p.separator
	if opening {
		separator = separatorOf(text)
	}
	if p.fields, err = separator.split(p.fields[:0], line); err != nil {
		return nil, nil, err
	}
	switch {
	case filled(p.fields) == 0: // a spreadsheet's empty row
		p.SkippedLines++
		return nil, nil, nil
	case opening && p.headerWidth == 0 && isHeader(p.fields):
		p.SkippedLines++
		p.headerWidth = len(p.fields)
		p.from, p.to, err = endColumns(p.fields)
		return nil, nil, err
	case opening:
		if err := p.begin(separator); err != nil {
			return nil, nil, err
		}
	}
	return p.edge()
}

// failedCell matches what a spreadsheet leaves where a formula failed.
var failedCell = regexp.MustCompile(`^#(N/A|DIV/0!|NAME\?|(NULL|NUM|REF|VALUE|SPILL|CALC)!)`)

func isComment(text []byte) bool {
	return text[0] == '%' || text[0] == '#' && !failedCell.Match(text)
}

// isExcelHint matches the line sep=; that tells Excel the separator.
func isExcelHint(text []byte) bool { return len(text) <= 5 && bytes.HasPrefix(text, []byte("sep=")) }

// begin takes the file's shape from its first edge.
func (p *Parser) begin(s separator) error {
	p.separator, p.narrowest = s, math.MaxInt
	width := filled(p.fields)
	switch {
	case p.headerWidth > 0 && isHeader(p.fields):
		return fmt.Errorf("%s is not a node number: nodes with names cannot be loaded, and a title above the header needs a # before it", quote(p.fields[0]))
	case p.headerWidth > 1 && width > p.headerWidth, // R writes row numbers in a first column with no name
		max(p.from, p.to) > 1 && len(p.fields) < p.headerWidth: // the names may hold spaces
		return fmt.Errorf("the line has %d columns and the header has %d; make them match, or put a # before the header", width, p.headerWidth)
	case p.headerWidth < 2 && width > maxUnnamedColumns:
		return fmt.Errorf("the line has %d columns, like a matrix or a file of profiles; if it is an edge list, give it a header", width)
	case p.headerWidth == 0:
		p.from, p.to = 0, 1
	}
	return nil
}

func (p *Parser) edge() (from, to []byte, err error) {
	width := filled(p.fields)
	if len(p.fields) <= max(p.from, p.to) {
		return nil, nil, fmt.Errorf("expected two node numbers separated by %s, found %s", p.separator, quote(bytes.Join(p.fields, []byte{byte(p.separator)})))
	}
	if from, err = node(p.fields[p.from]); err != nil {
		return nil, nil, err
	}
	if to, err = node(p.fields[p.to]); err != nil {
		return nil, nil, err
	}
	switch {
	case len(p.fields) < p.widest:
		return nil, nil, fmt.Errorf("the line has %d columns and earlier ones have %d: the file is cut off, or is an adjacency list, which cannot be loaded", width, p.widest)
	case width > p.narrowest:
		return nil, nil, fmt.Errorf("the line has %d columns and earlier ones have %d: two lines have run together, or this is an adjacency list, which cannot be loaded", width, p.narrowest)
	}
	p.widest, p.narrowest = max(p.widest, width), min(p.narrowest, len(p.fields))
	p.IgnoredColumns = p.widest - 2
	return from, to, nil
}

func node(field []byte) ([]byte, error) {
	switch {
	case len(field) == 0:
		return nil, errors.New("a node number is missing: its column is empty")
	case slices.ContainsFunc(field, func(c byte) bool { return !isDigit(c) }):
		return nil, fmt.Errorf("%s is not a node number: only the digits 0 to 9 may appear, with no sign, decimal point or thousands separator", quote(field))
	case len(field) > maxDigits:
		return nil, fmt.Errorf("a node number has more than %d digits, too many for a handle", maxDigits)
	}
	for len(field) > 1 && field[0] == '0' {
		field = field[1:]
	}
	return field, nil
}

// quote makes a user's text short, and safe for a terminal.
func quote(text []byte) string {
	const limit = 40
	if len(text) > limit {
		return fmt.Sprintf("%q...", text[:limit])
	}
	return fmt.Sprintf("%q", text)
}
