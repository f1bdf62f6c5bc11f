// Package edgelist reads text with two nodes on each line. It takes the layout
// from the first rows and holds the rest to it. What it cannot read for certain
// it refuses, and names the flag that settles the doubt.
package edgelist

import (
	"bytes"
	"context"
	"errors"
	"fmt"

	"github.com/lamplight/lamplight/loader/internal/textfile"
)

// Counts accounts for every line: Lines is Edges plus [Counts.Skipped].
type Counts struct {
	Lines int
	// Edges is at least 1: a file with none is an error.
	Edges int
	// BlankLines include a spreadsheet's empty rows.
	BlankLines   int
	CommentLines int
	// HeaderLines are titles, column names, sep=; and Matrix Market's size line.
	HeaderLines int
	// ContinuedLines carry on a quoted field of the line before.
	ContinuedLines int
	// IgnoredColumns is how many columns stand beside the two nodes.
	IgnoredColumns int
	// Warnings begin with the file's name and a line's number.
	Warnings []string
}

// Skipped counts the lines that begin no edge.
func (c Counts) Skipped() int {
	return c.BlankLines + c.CommentLines + c.HeaderLines + c.ContinuedLines
}

// Read calls add with each edge in order. The nodes are valid only during the
// call. A node of digits alone is a number of any length, with no leading zeros.
// Any other is a name: UTF-8 in NFC, trimmed, with no control characters and at
// most 1,000 bytes. Names that differ only in case are different nodes.
//
// An error begins with the file's name and line, and voids the edges before it.
func Read(ctx context.Context, file textfile.File, opts Options, add func(from, to []byte)) (Counts, error) {
	given, err := opts.parse()
	if err != nil {
		return Counts{}, err
	}
	lines, err := file.Lines(ctx)
	if err != nil {
		return Counts{}, err
	}
	r := reader{name: file.Name, lines: lines, given: given, add: add}
	if err := r.read(); err != nil {
		return Counts{}, err
	}
	return r.counts, nil
}

// The layout is taken from at most this much of a file.
const (
	sampleRows  = 100
	sampleLines = 10_000
	sampleBytes = 4 << 20
)

// A line is a copy of one, with its number.
type line struct {
	number int
	text   []byte
}

type reader struct {
	name   string
	lines  *textfile.Lines
	given  settings
	add    func(from, to []byte)
	counts Counts

	preamble preamble
	layout   layout
	widths   widths
	// quick is whether a line of two bare numbers needs no further check.
	quick bool
	// open is a row whose quoted field has yet to end.
	open   line
	fields [][]byte
}

func (r *reader) read() error {
	sample, rows, err := r.sample()
	if err != nil {
		return err
	}
	if len(rows) > 0 {
		var at int
		if r.layout, at, err = detect(r.name, rows, r.given, &r.preamble); err != nil {
			return r.lines.At(at, err)
		}
	}
	for _, l := range sample {
		if err := r.line(l.number, l.text); err != nil {
			return err
		}
	}
	for r.lines.Next() {
		if r.quick && r.open.number == 0 {
			if from, to := r.layout.separator.twoNumbers(r.lines.Bytes()); to != nil {
				r.counts.Edges++
				r.add(from, to)
				continue
			}
		}
		if err := r.line(r.lines.Number(), r.lines.Bytes()); err != nil {
			return err
		}
	}
	if err := r.lines.Err(); err != nil {
		return err
	}
	return r.finish()
}

// sample reads the preamble, and returns the first lines after it. The rows are
// those of them that are neither blank nor comments.
func (r *reader) sample() (sample, rows []line, err error) {
	for size := 0; len(rows) < sampleRows && len(sample) < sampleLines && size < sampleBytes && r.lines.Next(); {
		l := line{r.lines.Number(), bytes.Clone(r.lines.Bytes())}
		text := bytes.TrimSpace(l.text)
		if len(rows) == 0 {
			if taken, err := r.preamble.take(line{l.number, text}, r.given, &r.counts); err != nil {
				return nil, nil, r.lines.At(l.number, err)
			} else if taken {
				continue
			}
		}
		sample, size = append(sample, l), size+len(l.text)
		if !isBlank(text) && !textfile.IsComment(text) {
			rows = append(rows, l)
		}
	}
	return sample, rows, r.lines.Err()
}

// line takes any line after the preamble.
func (r *reader) line(number int, text []byte) error {
	if r.open.number > 0 {
		r.counts.ContinuedLines++
		r.open.text = append(append(r.open.text, '\n'), text...)
		if len(r.open.text) > textfile.MaxLine {
			return r.lines.At(r.open.number, errOpenQuote)
		}
		if bytes.Count(text, []byte{'"'})%2 == 0 {
			return nil
		}
		number, text, r.open.number = r.open.number, r.open.text, 0
	} else if r.skips(number, bytes.TrimSpace(text)) {
		return nil
	}

	err := r.row(number, text)
	if errors.Is(err, errOpenQuote) {
		r.open = line{number, append(r.open.text[:0], text...)}
	} else if err != nil {
		return r.lines.At(number, err)
	}
	return nil
}

// skips counts a trimmed line if it holds no edge.
func (r *reader) skips(number int, text []byte) bool {
	switch {
	case isBlank(text):
		r.counts.BlankLines++
	case textfile.IsComment(text):
		r.counts.CommentLines++
		r.warnOfHashtag(number, text)
	case number <= r.layout.lastHeaderLine, bytes.Equal(text, r.layout.header): // joined files repeat it
		r.counts.HeaderLines++
	default:
		return false
	}
	return true
}

// warnOfHashtag tells, once, of a comment that reads as an edge from a name.
func (r *reader) warnOfHashtag(number int, text []byte) {
	if !r.layout.named || len(r.counts.Warnings) > 0 || len(text) < 2 || !hasLetter(text[1:2]) {
		return
	}
	if fields, err := r.layout.separator.split(nil, text, 2); err == nil && filled(fields) == r.layout.width {
		r.warn(number, "lines such as "+textfile.Quote(text)+" were skipped as comments; a name that begins with # or % needs quotes")
	}
}

func (r *reader) warn(number int, text string) {
	r.counts.Warnings = append(r.counts.Warnings, r.lines.Warning(number, text))
}

// finish makes the checks that need the whole file.
func (r *reader) finish() error {
	r.counts.Lines = r.lines.Number()
	if r.open.number > 0 {
		return r.lines.At(r.open.number, errOpenQuote)
	}
	if err := r.widths.checkLast(); err != nil {
		return r.lines.At(r.widths.lastLine, err)
	}
	if err := r.preamble.matrix.checkEnd(r.counts.Edges); err != nil {
		return r.lines.At(r.counts.Lines, err)
	}
	if r.counts.Edges == 0 {
		return fmt.Errorf("%s: no edges found; expected two nodes on each line", r.name)
	}
	if err := r.layout.first.checkEnd(r.counts.Edges); err != nil {
		return r.lines.At(r.layout.first.line, err)
	}

	r.counts.IgnoredColumns = r.widths.widest - 2
	if p := r.preamble; r.counts.Edges < p.edges {
		r.warn(p.edgesLine, fmt.Sprintf("this line announces %d edges and the file has %d; check that it was not cut off", p.edges, r.counts.Edges))
	}
	if at := r.preamble.bipartiteLine; at > 0 {
		r.warn(at, "the graph is bipartite, yet a number in the first column was taken for the same user as in the second")
	}
	r.counts.Warnings = append(r.counts.Warnings, r.lines.Warnings()...)
	return nil
}
