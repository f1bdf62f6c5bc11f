package edgelist

import (
	"bytes"
	"regexp"
	"slices"
	"strconv"

	"github.com/lamplight/lamplight/loader/internal/node"
)

// column returns a field of each row, which is empty where the row is too short.
func column(rows []row, at int) [][]byte {
	cells := make([][]byte, len(rows))
	for i, r := range rows {
		if at < len(r.fields) {
			cells[i] = r.fields[at]
		}
	}
	return cells
}

func every[T any](items []T, is func(T) bool) bool {
	return !slices.ContainsFunc(items, func(item T) bool { return !is(item) })
}

func setOf(cells [][]byte) map[string]bool {
	set := map[string]bool{}
	for _, cell := range cells {
		set[string(cell)] = true
	}
	return set
}

func isWhole(cell []byte) bool { return node.Whole(cell) != nil }

func countsFrom(start int, cells [][]byte) bool {
	for i, cell := range cells {
		if string(cell) != strconv.Itoa(start+i) {
			return false
		}
	}
	return true
}

// countsRows reports whether the first column counts up from 0 or 1.
func countsRows(rows []row) bool {
	first := column(rows, 0)
	return countsFrom(0, first) || countsFrom(1, first)
}

// mayHaveRowNames reports whether the first column may be the one that R writes
// with no name above it. Its cells differ, in any order and with any gaps.
func mayHaveRowNames(rows []row) bool {
	first, second, third := setOf(column(rows, 0)), column(rows, 1), column(rows, 2)
	chained := slices.ContainsFunc(second, func(cell []byte) bool { return first[string(cell)] })
	return len(first) == len(rows) && areAlike(second, third) && (!chained || len(setOf(third)) > 1)
}

// areAlike reports whether b may hold nodes if a does: numbers beside numbers, or
// names beside names.
func areAlike(a, b [][]byte) bool {
	if every(a, isWhole) {
		return every(b, isWhole)
	}
	return slices.ContainsFunc(b, func(cell []byte) bool { return hasLetter(cell) && !isAttribute(cell) })
}

var isDate = regexp.MustCompile(`^(\d{4}[-/]\d\d?[-/]\d\d?|\d\d?[-/.]\d\d?[-/.]\d{4})($|[ T])`).Match

// hasLeadingColumn reports whether dates or the rows' numbers may stand before the nodes.
func hasLeadingColumn(rows []row) bool {
	const tooManyForChance = 5
	second, third := column(rows, 1), column(rows, 2)
	isPath := countsFrom(1, second) || countsFrom(2, second)
	return every(column(rows, 0), isDate) ||
		len(rows) >= tooManyForChance && countsRows(rows) && !isPath && areAlike(second, third) && 2*len(setOf(third)) > len(rows)
}

// nodeInLaterColumn returns a column that has a name from the first two, or 0.
func nodeInLaterColumn(rows []row) int {
	nodes := setOf(slices.Concat(column(rows, 0), column(rows, 1)))
	for _, r := range rows {
		for i, cell := range r.fields {
			if i > 1 && hasLetter(cell) && !isAttribute(cell) && nodes[string(cell)] {
				return i
			}
		}
	}
	return 0
}

// isAdjacencyMatrix reports whether the rows are a square of numbers that is
// symmetric, or has a diagonal of zeros, or has only zeros and ones. Labels may
// stand to its left, and pandas' 0,1,2 above it.
func isAdjacencyMatrix(rows []row) bool {
	width := filled(rows[0].fields)
	if len(rows) == width+1 && countsFrom(0, rows[0].fields) {
		rows = rows[1:]
	}
	labels := width - len(rows)
	if len(rows) < 3 || labels != 0 && labels != 1 || !every(rows, func(r row) bool { return filled(r.fields) == width }) {
		return false
	}
	symmetric, hollow, binary := true, true, true
	for i, r := range rows {
		for j, cell := range r.fields[labels:width] {
			value, err := strconv.ParseFloat(string(bytes.ReplaceAll(cell, []byte(","), []byte("."))), 64)
			if err != nil {
				return false
			}
			symmetric = symmetric && bytes.Equal(cell, rows[j].fields[labels+i])
			hollow = hollow && (i != j || value == 0)
			binary = binary && (value == 0 || value == 1)
		}
	}
	return symmetric || hollow || binary
}

// isEdgeIndex reports whether there are just two rows of numbers, which are too
// long for edges with a weight and a time, or use each number from 0 to the highest.
func isEdgeIndex(rows []row) bool {
	if len(rows) != 2 || len(rows[0].fields) != len(rows[1].fields) {
		return false
	}
	var ids [][]byte
	for _, cell := range slices.Concat(rows[0].fields, rows[1].fields) {
		if !isWhole(cell) {
			return false
		}
		ids = append(ids, node.Whole(cell))
	}
	slices.SortFunc(ids, bytes.Compare) // up to 8 that count from 0 have one digit each
	return len(rows[0].fields) > 4 || countsFrom(0, slices.CompactFunc(ids, bytes.Equal))
}
