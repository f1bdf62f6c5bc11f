package edgelist

import (
	"errors"
	"fmt"
	"slices"
)

// maxUnnamedColumns leaves room for weights and times. A wider table with no
// header is something else that begins with two numbers.
const maxUnnamedColumns = 8

// nodeColumns returns those that the header names so, or else the first two, unless
// the header or the rows speak against them. The header may have no fields.
func (l *layout) nodeColumns(header row, body []row) (columns, error) {
	if header.fields != nil {
		if c, err := l.headerColumns(header, body); c.known() || err != nil {
			return c, err
		}
	} else if l.width > maxUnnamedColumns {
		return columns{}, fmt.Errorf("the line has %d columns, like a matrix or a file of profiles; if it is an edge list, pass --columns 1,2", l.width)
	}
	switch again := nodeInLaterColumn(body); {
	case l.width <= 2:
	case isAdjacencyMatrix(body):
		return columns{}, errors.New("the rows look like an adjacency matrix, and only edge lists can be loaded, with two nodes on each line; if it is one, pass --columns 1,2")
	case header.fields == nil && isEdgeIndex(body):
		return columns{}, errors.New("the two rows may hold an edge in each column, as an edge_index does; transpose them, or pass --columns 1,2 if each line is one edge")
	case again > 0 && l.separator.partsWords():
		return columns{}, fmt.Errorf("column %d has words that the first two have too: put quotes around names that hold spaces, or name the columns of the nodes, as in --columns 1,2 or --columns 1,%[1]d", again+1)
	case again > 0:
		return columns{}, fmt.Errorf("column %d has names that the first two have too, so it may hold nodes; name the columns of the nodes, as in --columns 1,2, --columns 1,%[1]d or --columns 2,%[1]d", again+1)
	case hasLeadingColumn(body):
		return columns{}, fmt.Errorf("the first of %d columns may only number or date the rows; pass --columns 2,3 if it does, or else --columns 1,2", l.width)
	}
	return firstTwo, nil
}

// headerColumns returns the columns of the nodes, if the header settles them.
func (l *layout) headerColumns(header row, body []row) (columns, error) {
	names, width := header.fields, filled(header.fields)
	named, likely := namedColumns(names), nodeLike(names)
	numbered := width > 2 && isRowName(names[0])
	firm := header.number > 0 && isFirm(names, named) // a comment may be a sentence
	if !named.known() && len(likely) >= 2 {
		named = columns{likely[0], likely[1]}
	}
	spaced := l.separator.partsWords() && (l.separator == space || !slices.Contains(l.header, '\t'))
	switch {
	case isNodeTable(names) && named.last() <= 1:
		return columns{}, fmt.Errorf("the header %q, %q is that of a table of nodes; load the table of edges, or pass --columns 1,2 if this is it", names[0], names[1])
	case len(body[0].fields) == 2 && len(names) > 2 && spaced: // the header's names hold spaces
		return firstTwo, nil
	case l.width > len(names) && countsRows(body), l.width == len(names)+1 && mayHaveRowNames(body):
		return columns{}, fmt.Errorf("the header has %d columns and the rows have %d, of which the first may only number them; pass --columns 2,3 if it does, or else --columns 1,2", len(names), l.width)
	case named.last() > 1 && spaced && len(names) != l.width:
		return columns{}, fmt.Errorf("the header has %d words and the rows have %d columns; name those of the nodes, as in --columns 1,2", len(names), l.width)
	case firm, len(likely) == 2 && accountsFor(names, named):
		return named, nil
	case len(likely) > 2 && named == firstTwo:
		return columns{}, fmt.Errorf("the header has %d columns that may hold nodes; name two, as in --columns 1,2 or --columns 1,%d", len(likely), likely[2]+1)
	case named.known():
		return columns{}, fmt.Errorf("the nodes may be in the first two columns or in the later ones that the header names; pass --columns 1,2 or --columns %d,%d", named.from+1, named.to+1)
	case numbered && l.width > 2:
		return columns{}, fmt.Errorf("the first of %d columns may only number the rows, or this is a matrix; name the columns of the nodes, as in --columns 2,3", l.width)
	case (width > 2 || len(likely) == 1) && slices.ContainsFunc(names[:2], isFactName),
		len(likely) == 1 && likely[0] > 1 && !mayBeAttribute(names[likely[0]]):
		return columns{}, fmt.Errorf("the header begins with %.40q and %.40q, which may not be the nodes; name their columns, as in --columns 2,3 or --columns 1,2", names[0], names[1])
	}
	return columns{}, nil
}

// isFirm reports whether a header's source and target have no rival, as they do in
// user,friend,from,to and in source_name,source_id,target_id.
func isFirm(header [][]byte, named columns) bool {
	switch {
	case named.last() <= 1:
		return named.known()
	case slices.ContainsFunc(header[named.from+1:], fromName.Match), slices.ContainsFunc(header[named.to+1:], toName.Match):
		return false
	}
	return isRowName(header[0]) || min(named.from, named.to) < 2 || !mayBeAttribute(header[named.from]) && !namesNodes(header)
}
