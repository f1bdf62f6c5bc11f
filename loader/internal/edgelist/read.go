package edgelist

import (
	"context"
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
	if err := opts.Check(); err != nil {
		return Counts{}, err
	}
	var (
		p Parser
		c Counts
	)
	unended, err := textfile.Read(ctx, file.Name, file.Content, func(line []byte) error {
		c.Lines++
		from, to, err := p.Line(line)
		if from != nil {
			c.Edges++
			add(from, to)
		}
		return err
	})
	if err == nil && c.Edges == 0 {
		err = fmt.Errorf("%s: no edges found; expected two nodes on each line", file.Name)
	}
	if unended {
		c.Warnings = append(c.Warnings, fmt.Sprintf("%s:%d: the last line has no newline; check that the file was not cut off", file.Name, c.Lines))
	}
	c.CommentLines, c.IgnoredColumns = p.SkippedLines, p.IgnoredColumns
	return c, err
}
