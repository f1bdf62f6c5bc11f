package main

import (
	"compress/gzip"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"

	"golang.org/x/text/language"
	"golang.org/x/text/message"

	"github.com/lamplight/lamplight/internal/synthetic"
)

type generateCmd struct {
	File     string `arg:"" name:"edges" help:"The new file of edges, or - for standard output. A name that ends in .gz is compressed."`
	Profiles string `placeholder:"FILE" help:"Also write a made-up profile for each user to this new file."`
	Users    *int   `placeholder:"N" help:"How many users. The default is as many as Pokec has."`
	Seed     uint64 `placeholder:"N" default:"1" help:"The same size and seed give the same files. The default is 1."`
}

func (*generateCmd) Help() string {
	return `The graph has Pokec's format, density and skew, and at the default size its counts. It is synthetic: it holds none of Pokec's data, and has no communities.

Example:

  lamplight generate synthetic.txt.gz --users 100000
  lamplight load synthetic.txt.gz`
}

func (c *generateCmd) Validate() error {
	if c.File == c.Profiles && c.File != "" {
		return errors.New("the edges and the profiles need a file each")
	}
	return nil
}

func (c *generateCmd) Run(ctx context.Context, con *console) error {
	users := synthetic.PokecUsers
	if c.Users != nil {
		users = *c.Users
	}
	// Both are tried first, so that a refusal does not leave one file without the other.
	for _, name := range []string{c.File, c.Profiles} {
		if _, err := os.Lstat(name); err == nil && name != "-" {
			return fmt.Errorf("%s exists already; delete it, or give another name", name)
		}
	}
	graph, err := synthetic.New(users, c.Seed)
	if err != nil {
		return err
	}
	if err := writeNewFile(ctx, con, c.File, graph.WriteEdges); err != nil {
		return err
	}
	if c.Profiles != "" {
		if err := writeNewFile(ctx, con, c.Profiles, graph.WriteProfiles); err != nil {
			return err
		}
	}
	_, err = message.NewPrinter(language.English).Fprintf(con.err,
		"Wrote a synthetic graph: %d users, %d edges, %d friendships.\n", graph.Users, graph.Edges, graph.Pairs)
	return err
}

// writeNewFile never replaces a file, and leaves none that is half written.
func writeNewFile(ctx context.Context, con *console, name string, write func(io.Writer) error) (err error) {
	out := con.out
	if name != "-" {
		file, openErr := os.OpenFile(name, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666) //nolint:gosec // It holds nothing private.
		if openErr != nil {
			return openErr
		}
		defer func() {
			if err = errors.Join(err, file.Close()); err != nil {
				_ = os.Remove(name) // the first error is the one to tell
			}
		}()
		out = file
	}
	if strings.HasSuffix(name, ".gz") {
		packed, _ := gzip.NewWriterLevel(out, gzip.BestSpeed) // the level is valid
		defer func() { err = errors.Join(err, packed.Close()) }()
		out = packed
	}
	return write(stoppableWriter{out, ctx.Err})
}

// A stoppableWriter fails once stopped returns an error.
type stoppableWriter struct {
	out     io.Writer
	stopped func() error
}

func (w stoppableWriter) Write(p []byte) (int, error) {
	if err := w.stopped(); err != nil {
		return 0, err
	}
	return w.out.Write(p)
}
