package edgelist

import (
	"bytes"
	"errors"
	"regexp"
	"slices"
	"unicode"
)

// otherFormats match an opening line of a graph file that is no edge list.
var otherFormats = []struct {
	name    string
	pattern *regexp.Regexp
}{
	{"Matrix Market", regexp.MustCompile(`(?i)^%+\s*MatrixMarket`)},
	{"Pajek", regexp.MustCompile(`(?i)^\*(vertices|network|edges|arcs)`)},
	{"XML (GraphML, GEXF) or a web page", regexp.MustCompile(`^<`)},
	{"JSON", regexp.MustCompile(`^[{\[]`)},
	{"GML", regexp.MustCompile(`^(graph\s*(\[|$)|Creator ")`)},
	{"DOT", regexp.MustCompile(`^(strict\s+)?(di)?graph\b.*\{`)},
	{"a Git LFS pointer", regexp.MustCompile(`^version https://git-lfs`)},
}

func refuseOtherFormats(line []byte) error {
	for _, format := range otherFormats {
		if format.pattern.Match(line) {
			return errors.New("this is " + format.name + ", and only edge lists can be loaded: two node numbers on each line")
		}
	}
	return nil
}

// isHeader reports whether a line's first two fields are both words. A line with
// anything like a number there is an edge, so that a bad one is not skipped.
func isHeader(fields [][]byte) bool {
	return !slices.ContainsFunc(fields[:min(2, len(fields))], func(field []byte) bool {
		return len(field) > 0 && (isDigit(field[0]) || failedCell.Match(field) || !bytes.ContainsFunc(field, unicode.IsLetter))
	})
}

var (
	fromName = regexp.MustCompile(`(?i)^(from|source|src)([ _.-]?(node|user))?([ _.-]?id)?$`)
	toName   = regexp.MustCompile(`(?i)^(to|target|dst|dest|destination)([ _.-]?(node|user))?([ _.-]?id)?$`)
	rowName  = regexp.MustCompile(`(?i)^(|id|index|row|no\.?|edge([ _.-]?id)?|unnamed: 0)$`)
)

// endColumns returns the columns of an edge's two ends: those that the header
// names so, or else the first two.
func endColumns(header [][]byte) (from, to int, err error) {
	from, to = slices.IndexFunc(header, fromName.Match), slices.IndexFunc(header, toName.Match)
	named, numbered := from >= 0 && to >= 0, filled(header) > 2 && rowName.Match(header[0])
	switch {
	case named && (numbered || min(from, to) < 2):
		return from, to, nil
	case named: // as in user,friend,from,to, where they are times
		return 0, 0, errors.New("the nodes may be in the first two columns or in the later ones that the header names; remove the pair that is not")
	case numbered:
		return 0, 0, errors.New(`the first column may only number the rows; name the columns of the two nodes "source" and "target"`)
	}
	return 0, 1, nil
}
