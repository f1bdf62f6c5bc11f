package main

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/lamplight/lamplight/internal/database"
	"github.com/lamplight/lamplight/loader"
)

type loadCmd struct {
	dataFlags
	File     string  `arg:"" name:"edges" help:"A file with two nodes on each line, plain or gzip, or - for standard input."`
	Profiles string  `placeholder:"FILE" help:"Fill profiles from a file in Pokec's format, or - for standard input."`
	Circles  string  `placeholder:"DIR" help:"Make groups from the files NODE.circles in a directory."`
	Edges    string  `placeholder:"any|mutual" enum:"any,mutual" default:"any" help:"Make friends of a pair with any edge (the default), or only with one in each direction."`
	Labels   string  `placeholder:"default|random" enum:"default,random" default:"default" help:"Give new friends their default clearance, or draw the labels of friends and profile fields."`
	Seed     *uint64 `placeholder:"N" help:"The seed of --labels random. The default is 1."`
	JSON     bool    `help:"Print the summary as one JSON object."`

	Separator string `group:"Where a file is ambiguous" placeholder:"NAME" help:"What parts the columns: tab, space, comma, semicolon or pipe."`
	Header    string `group:"Where a file is ambiguous" placeholder:"yes|no" help:"Whether the first row names the columns."`
	Columns   string `group:"Where a file is ambiguous" placeholder:"N,N" help:"The columns of the two nodes, counted from 1."`
	Nodes     string `group:"Where a file is ambiguous" placeholder:"numbers|names" help:"Whether any text can be a node."`
	Encoding  string `group:"Where a file is ambiguous" placeholder:"NAME" help:"The files' encoding, such as windows-1250, if it is not UTF-8 or UTF-16."`
}

func (*loadCmd) Help() string {
	return `Node 18 becomes the member u18, a named node a member of that name, and an edge a friendship. All of the files are loaded, or nothing. What is there already stays as it is.

Example:

  lamplight load soc-pokec-relationships.txt.gz --profiles soc-pokec-profiles.txt.gz
  lamplight user link u18`
}

func (c *loadCmd) format() loader.Format {
	return loader.Format{Separator: c.Separator, Header: c.Header, Columns: c.Columns, Nodes: c.Nodes, Encoding: c.Encoding}
}

func (c *loadCmd) Validate() error {
	if c.File == "-" && c.Profiles == "-" {
		return errors.New("only one of the files can be standard input")
	}
	return c.format().Check()
}

func (c *loadCmd) Run(ctx context.Context, con *console) error {
	if c.Seed != nil && c.Labels != "random" {
		fmt.Fprintln(con.err, "warning: --seed has no effect without --labels random")
	}
	// The files come first, so that a bad one does not even make a data directory.
	graph, err := c.read(ctx, con)
	if err != nil {
		return err
	}
	defer graph.Close()
	return c.withDatabase(ctx, con, func(db *database.DB) error {
		summary, err := graph.Load(ctx, db.Pool)
		if err != nil {
			return err
		}
		for _, warning := range summary.Warnings {
			fmt.Fprintln(con.err, "warning:", warning)
		}
		if c.JSON {
			return json.NewEncoder(con.out).Encode(summary)
		}
		_, err = io.WriteString(con.out, describeLoad(summary))
		return err
	})
}

func (c *loadCmd) read(ctx context.Context, con *console) (*loader.Graph, error) {
	opts := loader.Options{Format: c.format(), MutualOnly: c.Edges == "mutual", RandomLabels: c.Labels == "random", Seed: 1, Progress: con.err}
	if c.Seed != nil {
		opts.Seed = *c.Seed
	}
	if c.Circles != "" {
		if info, err := os.Stat(c.Circles); err != nil {
			return nil, err
		} else if !info.IsDir() {
			return nil, fmt.Errorf("%s is a file; give --circles the directory that holds it", c.Circles)
		}
		opts.Circles = loader.Folder{Name: c.Circles, Files: os.DirFS(c.Circles)}
	}
	var (
		closer io.Closer
		err    error
	)
	if opts.Edges, closer, err = openInput(con, c.File); err != nil {
		return nil, err
	}
	defer closer.Close()
	if c.Profiles != "" {
		if opts.Profiles, closer, err = openInput(con, c.Profiles); err != nil {
			return nil, err
		}
		defer closer.Close()
	}
	return loader.Read(ctx, opts)
}

// openInput opens a file, or for "-" standard input.
func openInput(con *console, name string) (loader.File, io.Closer, error) {
	if name == "-" {
		return loader.File{Name: "standard input", Content: con.in}, io.NopCloser(con.in), nil
	}
	info, err := os.Stat(name)
	if err != nil {
		return loader.File{}, nil, err
	}
	if info.IsDir() {
		return loader.File{}, nil, fmt.Errorf("%s is a directory; name a file in it", name)
	}
	file, err := os.Open(name)
	return loader.File{Name: name, Content: file, Size: info.Size()}, file, err
}
