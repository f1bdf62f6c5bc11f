package main

import (
	"context"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"strings"

	"golang.org/x/text/language"
	"golang.org/x/text/message"

	"github.com/lamplight/lamplight/internal/database"
	"github.com/lamplight/lamplight/loader"
)

type loadCmd struct {
	dataFlags
	Edges string `arg:"" help:"A file with two node numbers on each line, plain or gzip, or - for standard input."`
	JSON  bool   `help:"Print the summary as one JSON object."`
}

func (*loadCmd) Help() string {
	return `Node 18 becomes the member u18, and an edge in either direction a friendship. All of the file is loaded, or none of it. What is there already stays as it is.

Example:

  lamplight load soc-pokec-relationships.txt.gz
  lamplight user link u18`
}

func (c *loadCmd) Run(ctx context.Context, con *console) error {
	// The file comes first, so that a bad one does not even make a data directory.
	graph, err := c.read(ctx, con)
	if err != nil {
		return err
	}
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
	edges := loader.File{Name: "standard input", Content: con.in}
	if c.Edges != "-" {
		file, err := os.Open(c.Edges)
		if err != nil {
			return nil, err
		}
		defer file.Close()
		info, err := file.Stat()
		if err != nil {
			return nil, err
		}
		if info.IsDir() {
			return nil, fmt.Errorf("%s is a directory; name the file of edges in it", c.Edges)
		}
		edges = loader.File{Name: c.Edges, Content: file, Size: info.Size()}
	}
	return loader.Read(ctx, loader.Options{Edges: edges, Progress: con.err})
}

// describeLoad gives the totals, and then each reason that they differ from the
// file's lines.
func describeLoad(s loader.Summary) string {
	p := message.NewPrinter(language.English)
	var text strings.Builder
	line := func(format string, args ...any) { text.WriteString(p.Sprintf(format, args...) + "\n") }
	line("Users:        %d (%d new)", s.Users, s.NewUsers)
	line("Friendships:  %d (%d new)", s.Friendships, s.NewFriendships)
	line("Edges read:   %d", s.Edges)
	for _, reason := range []struct {
		what  string
		count int
	}{
		{"the reverse of another edge", s.ReversedEdges},
		{"a repeat of another edge", s.DuplicateEdges},
		{"from a node to itself", s.SelfLoops},
		{"left out because of a block", s.BlockedPairs},
	} {
		if reason.count > 0 {
			line("  %s: %d", reason.what, reason.count)
		}
	}
	if s.SkippedLines > 0 {
		line("Header, comment and blank lines skipped: %d", s.SkippedLines)
	}
	if s.IgnoredColumns > 0 {
		line("Extra columns ignored: %d", s.IgnoredColumns)
	}
	return text.String()
}
