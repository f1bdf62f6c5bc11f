package edgelist

import (
	"bytes"
	"errors"
	"regexp"
	"strconv"

	"github.com/lamplight/lamplight/loader/internal/textfile"
)

// A preamble is what the lines above the first row say of a file.
type preamble struct {
	// separator is from the line sep=; that Excel reads.
	separator separator
	matrix    matrix
	// edges is the number that a comment announces, or 0.
	edges, edgesLine int
	konect           bool
	bipartiteLine    int
	// comments are the last few, without their marks. One may name the columns.
	comments [][]byte
}

const keptComments = 16

var (
	excelHint    = regexp.MustCompile(`(?i)^"?sep=([,;|]?)"?[,;|]*$`)
	snapCounts   = regexp.MustCompile(`^#\s*Nodes: \d+\s+Edges: (\d+)$`)
	konectKind   = regexp.MustCompile(`^%\s*(sym|asym|bip)\s+\w+$`)
	konectCounts = regexp.MustCompile(`^%\s*(\d+) \d+ \d+$`)
)

// take counts a trimmed line if it belongs to the preamble.
func (p *preamble) take(l line, given settings, counts *Counts) (taken bool, err error) {
	switch hint := excelHint.FindSubmatch(l.text); {
	case isBlank(l.text):
		counts.BlankLines++
	case isDamagedBanner(l.text):
		return false, errors.New("the Matrix Market banner holds control characters, as in " + textfile.Quote(l.text) + "; remove them, or download the file again")
	case textfile.IsComment(l.text):
		counts.CommentLines++
		return true, p.comment(l)
	case hint != nil:
		counts.HeaderLines++
		if len(hint[1]) > 0 { // a tab was trimmed, and is easily detected
			p.separator = separator(hint[1][0])
		}
	case given.names:
		return false, nil
	default:
		return false, refuseOtherFormats(l.text)
	}
	return true, nil
}

func (p *preamble) comment(l line) error {
	p.comments = append(p.comments[max(0, len(p.comments)+1-keptComments):], bytes.TrimLeft(l.text, "#% "))
	if kind := konectKind.FindSubmatch(l.text); kind != nil {
		if p.konect = true; string(kind[1]) == "bip" {
			p.bipartiteLine = l.number
		}
	}
	announced := snapCounts.FindSubmatch(l.text)
	if announced == nil && p.konect {
		announced = konectCounts.FindSubmatch(l.text)
	}
	if announced != nil {
		p.edges, _ = strconv.Atoi(string(announced[1])) // too large a number stays too large
		p.edgesLine = l.number
	}
	return p.matrix.readBanner(l.text)
}

// otherFormats match the first row of a graph file that is no edge list.
var otherFormats = []struct {
	name    string
	pattern *regexp.Regexp
}{
	{"Pajek", regexp.MustCompile(`(?i)^\*(vertices|network|edges|arcs)`)},
	{"XML (GraphML, GEXF) or a web page", regexp.MustCompile(`^<`)},
	{"JSON", regexp.MustCompile(`^(\{\s*($|")|\[\s*($|[{\["]|\d+\s*,))`)},
	{"a list of Python tuples", regexp.MustCompile(`^\[?\(.*,.*\)`)},
	{"GML", regexp.MustCompile(`^(graph\s*(\[|$)|Creator ")`)},
	{"GDF", regexp.MustCompile(`(?i)^(node|edge)def>`)},
	{"UCINET's DL", regexp.MustCompile(`(?i)^dl[\s,]+n\s*=`)},
	{"DOT", regexp.MustCompile(`^(strict\s+)?(di)?graph(\s+\S+)?\s*\{(\s|$)`)},
	{"a Git LFS pointer", regexp.MustCompile(`^version https://git-lfs`)},
}

func refuseOtherFormats(row []byte) error {
	for _, format := range otherFormats {
		if format.pattern.Match(row) {
			return errors.New("this is " + format.name + ", and only edge lists can be loaded, with two nodes on each line; if it is one, pass --nodes names")
		}
	}
	return nil
}
