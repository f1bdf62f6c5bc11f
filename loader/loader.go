// Package loader fills a site with the users, friendships, profiles and groups
// of graph files.
//
// [Read] checks the whole of the files and needs no database. [Graph.Load] then
// writes them in one transaction, and is safe beside a running server.
package loader

import (
	"context"
	"io"
	"io/fs"
	"slices"

	"github.com/jackc/pgx/v5/pgxpool"

	"github.com/lamplight/lamplight/loader/internal/bulk"
	"github.com/lamplight/lamplight/loader/internal/edgelist"
	"github.com/lamplight/lamplight/loader/internal/textfile"
)

// File is text to read, plain or gzip.
type File struct {
	// Name stands for the file in errors.
	Name    string
	Content io.Reader
	// Size is the length of Content for the progress bar, or 0 if unknown.
	Size int64
}

// Folder is a folder of files to read.
type Folder struct {
	// Name stands for the folder in errors.
	Name  string
	Files fs.FS
}

// Options says what to load. Only Edges is required.
type Options struct {
	// Edges has two nodes on each line.
	Edges File
	// Profiles has the format of Pokec's. Each of its users is a node too.
	Profiles File
	// Circles has a file NODE.circles for each node that has groups.
	Circles Folder
	Format  Format

	// MutualOnly makes friends only of pairs with an edge in both directions.
	MutualOnly bool
	// RandomLabels draws the labels of new friendships and profile fields. Each
	// depends only on Seed and on the ids of the nodes concerned.
	RandomLabels bool
	Seed         uint64

	// Progress gets a bar if it is a terminal, and else plain lines.
	Progress io.Writer
}

// Format settles what the files leave ambiguous. Errors name each field as the
// flag of lamplight load that sets it. What is empty is detected.
type Format struct {
	// Separator is "tab", "space", "comma", "semicolon" or "pipe".
	Separator string
	// Header is "yes" if the first row is no edge, or "no" if it is one.
	Header string
	// Columns numbers the columns of the two nodes from 1, as in "2,3".
	Columns string
	// Nodes is "numbers", or "names" to let any text be a node.
	Nodes string
	// Encoding is that of the files with no byte-order mark, such as
	// "windows-1250". The other fields are for the edges alone.
	Encoding string
}

// Check reports a field that has none of its values. [Read] checks them too.
func (f Format) Check() error {
	if err := f.ofEdges().Check(); err != nil {
		return err
	}
	return textfile.CheckEncoding(f.Encoding)
}

func (f Format) ofEdges() edgelist.Options {
	return edgelist.Options{Separator: f.Separator, Header: f.Header, Columns: f.Columns, Nodes: f.Nodes}
}

// A Graph has been read and is ready to load.
type Graph struct {
	input bulk.Input
	found Summary
}

// Load adds what the database lacks, or on any error adds nothing. Node 18 is
// the member u18, who has no password, and each side of a friendship gets its
// owner's default clearance.
//
// It adds nothing that a load has added before, so what a member has removed
// stays removed. It changes no label, but for adding new groups to clearances,
// leaves out pairs between whom a block stands, and fails if a number's handle
// belongs to an account that no load made. Until it returns, a change that
// involves a member whom it touches waits up to ten seconds, and then fails with
// an error that says to try again. So stop the server for a large load.
//
// If the database has no connections but pool's, a large load keeps everyone
// from reading its tables until it returns, so as to build their indexes last.
func (g *Graph) Load(ctx context.Context, pool *pgxpool.Pool) (Summary, error) {
	wrote, err := bulk.Write(ctx, pool, g.input)
	if err != nil {
		return Summary{}, err
	}
	s := g.found
	s.NewUsers, s.NewFriendships, s.BlockedPairs, s.DeletedPairs = wrote.NewUsers, wrote.NewFriendships, wrote.Blocked, wrote.Deleted
	s.Profiles.NewFields = wrote.NewFields
	s.Circles.NewGroups, s.Circles.NewMemberships = wrote.NewGroups, wrote.NewMemberships
	s.Warnings = slices.Concat(s.Warnings, wrote.Warnings)
	if g.input.RandomLabels && s.NewFriendships+s.BlockedPairs+s.DeletedPairs < s.Friendships {
		s.Warnings = append(s.Warnings, "only new friendships got random labels; to label all of them, load into an empty database")
	}
	return s, nil
}

// Close frees the temporary file that holds the graph's profiles, if it has any.
func (g *Graph) Close() error { return g.input.Profiles.Close() }
