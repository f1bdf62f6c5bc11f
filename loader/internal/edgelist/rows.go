package edgelist

import (
	"errors"
	"fmt"

	"github.com/lamplight/lamplight/loader/internal/node"
	"github.com/lamplight/lamplight/loader/internal/textfile"
)

// row checks a row against the layout, and adds its edge.
func (r *reader) row(number int, text []byte) (err error) {
	l := &r.layout
	if r.fields, err = l.separator.split(r.fields[:0], text, l.columns.last()+1); err != nil {
		return err
	}
	if len(r.fields) <= l.columns.last() {
		return r.tooFewFields(text)
	}
	from, err := r.node(r.fields[l.columns.from])
	if err != nil {
		return r.withAdvice(err)
	}
	to, err := r.node(r.fields[l.columns.to])
	if err != nil {
		return r.withAdvice(err)
	}
	if err := r.checkOtherColumns(number); err != nil {
		return err
	}
	if err := r.preamble.matrix.checkEntry(r.counts.Edges, from, to); err != nil {
		return err
	}
	if err := l.first.meet(number, from, to); err != nil {
		return err
	}
	r.quick = !l.named && l.first.line == 0 && l.columns == firstTwo && r.widths.widest == 2 && r.widths.fewestCells == 2 && r.preamble.matrix.sizeLine == 0
	r.counts.Edges++
	r.add(from, to)
	return nil
}

func (r *reader) tooFewFields(text []byte) error {
	l := &r.layout
	err := fmt.Errorf("expected two nodes separated by %s, found %s", l.separator, textfile.Quote(text))
	if l.columns.last() > 1 {
		err = fmt.Errorf("expected nodes in columns %d and %d, separated by %s, found %s", l.columns.from+1, l.columns.to+1, l.separator, textfile.Quote(text))
	}
	if r.counts.Edges == 0 {
		return fmt.Errorf("%w; name another separator with --separator, or pass --header yes if this line is a header", err)
	}
	return err
}

var errNotNumber = errors.New("is not a node number")

func (r *reader) node(field []byte) ([]byte, error) {
	switch {
	case len(field) == 0, node.IsNumber(field):
	case textfile.IsFailedCell(field):
		return nil, fmt.Errorf("%s is no node, but what a spreadsheet leaves where a formula failed", textfile.Quote(field))
	case r.layout.named:
	default:
		whole := node.Whole(field)
		if whole == nil {
			return nil, fmt.Errorf("%s %w", textfile.Quote(field), errNotNumber)
		}
		field = whole
	}
	return node.ID(field)
}

// withAdvice adds the flags that may explain a field that is no number.
func (r *reader) withAdvice(err error) error {
	if !errors.Is(err, errNotNumber) {
		return err
	}
	err = fmt.Errorf("%w, which has only the digits 0 to 9", err)
	if r.preamble.matrix.sizeLine > 0 {
		return err
	}
	if r.counts.Edges == 0 {
		return fmt.Errorf("%w; pass --nodes names to take ids as they are written, --header yes if this line is a header, or --separator if %s is not the separator", err, r.layout.separator)
	}
	if r.counts.Edges == 1 && r.layout.lastHeaderLine == 0 && !r.given.plain {
		return fmt.Errorf("%w; pass --header yes if line %d is a header, or --nodes names to take ids as they are written", err, r.widths.lastLine)
	}
	return fmt.Errorf("%w; correct the line, or pass --nodes names to take ids as they are written", err)
}

// checkOtherColumns looks for signs that they hold nodes too.
func (r *reader) checkOtherColumns(number int) error {
	l, width := &r.layout, filled(r.fields)
	earlier := r.widths
	r.widths.add(number, width, len(r.fields))
	switch {
	case r.given.columns.known():
		return nil
	case l.named && l.headerWidth > 0 && width > l.headerWidth:
		return fmt.Errorf("the line has %d columns and the header has %d; put quotes around a name that holds %s, or name the nodes' columns, as in --columns 1,2", width, l.headerWidth, l.separator)
	case width <= l.headerWidth && !l.separator.partsWords():
		return nil // some programs leave out the empty cells that end a row
	case l.named && l.separator == space && l.headerWidth == 0 && r.given.separator == 0 && width > 2 && !isAttribute(r.fields[2]):
		return fmt.Errorf("spaces separate %d columns, so the names may hold spaces: put quotes around them, or pass --separator space if the first two words are the nodes, or --header yes if this line is a title", width)
	case earlier.rows == 0:
		return nil
	case len(r.fields) < earlier.widest:
		return fmt.Errorf("the line has %d columns and earlier ones have %d: the file is cut off, or is an adjacency list; pass --columns 1,2 if each line is one edge", width, earlier.widest)
	case width > earlier.fewestCells:
		return fmt.Errorf("the line has %d columns and earlier ones have %d: two lines have run together, or this is an adjacency list; pass --columns 1,2 if each line is one edge", width, earlier.fewestCells)
	}
	return nil
}

// widths sums up the rows so far. A row's width leaves out the empty cells at its
// end, and its cells count them.
type widths struct {
	rows, widest, fewestCells int
	// narrowestBefore is the least width before the last row.
	narrowestBefore                int
	lastLine, lastWidth, lastCells int
}

func (w *widths) add(number, width, cells int) {
	switch w.rows++; w.rows {
	case 1:
		w.fewestCells = cells
	case 2:
		w.narrowestBefore = w.lastWidth
	}
	w.widest, w.fewestCells = max(w.widest, width), min(w.fewestCells, cells)
	w.narrowestBefore = min(w.narrowestBefore, w.lastWidth)
	w.lastLine, w.lastWidth, w.lastCells = number, width, cells
}

// checkLast refuses a last row that is shorter than every other, even where rows may differ.
func (w *widths) checkLast() error {
	if w.lastCells < w.narrowestBefore {
		return fmt.Errorf("the last line has %d columns and the others have at least %d: the file is cut off", w.lastCells, w.narrowestBefore)
	}
	return nil
}
