// Package loader fills a site with the users and friendships of a graph file.
//
// [Read] checks the whole file and needs no database. [Graph.Load] then writes
// it in one transaction, and is safe beside a running server.
package loader

import (
	"context"
	"fmt"
	"io"
	"path/filepath"
	"slices"

	"github.com/jackc/pgx/v5/pgxpool"

	"github.com/lamplight/lamplight/loader/internal/bulk"
	"github.com/lamplight/lamplight/loader/internal/edgelist"
	"github.com/lamplight/lamplight/loader/internal/graph"
	"github.com/lamplight/lamplight/loader/internal/progress"
	"github.com/lamplight/lamplight/loader/internal/textfile"
)

// File is text to read: plain or gzip, UTF-8 or UTF-16 with a byte-order mark.
type File struct {
	// Name stands for the file in errors.
	Name    string
	Content io.Reader
	// Size is the length of Content for the progress bar, or 0 if unknown.
	Size int64
}

// Options says what to load.
type Options struct {
	// Edges has two node numbers on each line.
	Edges File
	// Progress gets a bar if it is a terminal, and else plain lines. It may be nil.
	Progress io.Writer
}

// A Graph has been read and is ready to load.
type Graph struct {
	graph    *graph.Graph
	found    Summary
	progress io.Writer
}

// Read reads the files to their end. An error in one begins with its name and,
// where there is one, the line's number.
func Read(ctx context.Context, opts Options) (*Graph, error) {
	var (
		file    = opts.Edges
		parser  edgelist.Parser
		builder graph.Builder
	)
	step := progress.Bytes(opts.Progress, "Reading "+filepath.Base(file.Name), file.Size)
	unended, err := textfile.Read(ctx, file.Name, io.TeeReader(file.Content, step), func(line []byte) error {
		from, to, err := parser.Line(line)
		if from != nil {
			builder.Add(from, to)
		}
		return err
	})
	step.End()
	if err != nil {
		return nil, err
	}
	g := builder.Graph()
	if g.Edges == 0 {
		return nil, fmt.Errorf("%s: no edges found; expected two node numbers on each line", file.Name)
	}

	found := Summary{
		Users: len(g.IDs), Friendships: g.Friendships(),
		Edges: g.Edges, ReversedEdges: g.Reversed, DuplicateEdges: g.Duplicates, SelfLoops: g.SelfLoops,
		SkippedLines: parser.SkippedLines, IgnoredColumns: parser.IgnoredColumns,
	}
	if unended {
		line := g.Edges + parser.SkippedLines
		found.Warnings = append(found.Warnings, fmt.Sprintf("%s:%d: the last line has no newline; check that the file was not cut off", file.Name, line))
	}
	return &Graph{graph: g, found: found, progress: opts.Progress}, nil
}

// Load adds the users and friendships that the database lacks, or on any error
// adds nothing. Node 18 is the member u18, who has no password, and each side of
// a friendship gets its owner's default clearance.
//
// It never changes a clearance, leaves out pairs between whom a block stands,
// and fails if a handle belongs to an account that no load made. Members of the
// graph who already have accounts cannot write until it returns.
func (g *Graph) Load(ctx context.Context, pool *pgxpool.Pool) (Summary, error) {
	wrote, err := bulk.Write(ctx, pool, g.graph, g.progress)
	if err != nil {
		return Summary{}, err
	}
	summary := g.found
	summary.NewUsers, summary.NewFriendships, summary.BlockedPairs = wrote.NewUsers, wrote.NewFriendships, wrote.Blocked
	if wrote.NewUsers > 0 || wrote.NewFriendships > 0 {
		if err := bulk.Analyze(ctx, pool); err != nil {
			summary.Warnings = append(slices.Clip(summary.Warnings), fmt.Sprintf("the load is complete, but reads may be slow at first: ANALYZE failed: %v", err))
		}
	}
	return summary, nil
}
