package edgelist

import (
	"bytes"
	"fmt"

	"github.com/lamplight/lamplight/loader/internal/node"
	"github.com/lamplight/lamplight/loader/internal/textfile"
)

// A doubt is a first row of two names, or pandas' 0,1, which may be a header or an
// edge. The rest of the file decides: a node is likely to come again, and a
// column's name is not.
type doubt struct {
	// line is 0 if there is no doubt, or no longer.
	line     int
	names    [2][]byte
	isHeader bool
	// title is the line above, if --header yes went to it and it looks like a title.
	title int
}

func doubtOf(header, firstEdge row, c columns) doubt {
	r := firstEdge
	if header.number > 0 {
		r = header
	}
	nodes := r.nodes(c)
	if nodes == nil {
		return doubt{}
	}
	d := doubt{line: r.number, isHeader: header.number > 0}
	for i, name := range nodes {
		d.names[i], _ = node.ID(name) // the reader reports a bad one
	}
	return d
}

// meet takes the edge on a line.
func (d *doubt) meet(number int, from, to []byte) error {
	if d.line == 0 || number == d.line {
		return nil
	}
	for _, name := range d.names {
		switch {
		case !bytes.Equal(name, from) && !bytes.Equal(name, to):
		case d.isHeader:
			return fmt.Errorf("%s is a node here, so line %d may be an edge and no header; pass --header yes or --header no", textfile.Quote(name), d.line)
		default:
			d.line = 0
		}
	}
	return nil
}

func (d *doubt) checkEnd(edges int) error {
	if d.line == 0 || d.isHeader || edges == 1 {
		return nil
	}
	if d.title > 0 {
		return fmt.Errorf("%s and %s appear on no other line, so this may be the header and line %d a title; put # before that line, and pass --header yes or --header no for this one", textfile.Quote(d.names[0]), textfile.Quote(d.names[1]), d.title)
	}
	return fmt.Errorf("%s and %s appear on no other line, so this may be a header or an edge; pass --header yes or --header no", textfile.Quote(d.names[0]), textfile.Quote(d.names[1]))
}
