package loader

import (
	"context"
	"errors"
	"fmt"
	"io"
	"path/filepath"

	"github.com/lamplight/lamplight/loader/internal/bulk"
	"github.com/lamplight/lamplight/loader/internal/circles"
	"github.com/lamplight/lamplight/loader/internal/edgelist"
	"github.com/lamplight/lamplight/loader/internal/graph"
	"github.com/lamplight/lamplight/loader/internal/profiles"
	"github.com/lamplight/lamplight/loader/internal/progress"
	"github.com/lamplight/lamplight/loader/internal/spool"
	"github.com/lamplight/lamplight/loader/internal/textfile"
)

// Read reads the files to their end. An error in one begins with its name and,
// where there is one, the line's number. The caller closes the graph.
func Read(ctx context.Context, opts Options) (*Graph, error) {
	if err := opts.Format.Check(); err != nil {
		return nil, err
	}
	r := reading{opts: opts, Graph: &Graph{input: bulk.Input{
		Profiles: new(spool.Spool), RandomLabels: opts.RandomLabels, Seed: opts.Seed, Progress: opts.Progress,
	}}}
	// The circles are quick to read, so a fault in them is told first.
	for _, read := range []func(context.Context) error{r.circles, r.edges, r.profiles} {
		if err := read(ctx); err != nil {
			return nil, errors.Join(err, r.Close())
		}
	}
	g, s := r.builder.Graph(opts.MutualOnly), &r.found
	r.input.Graph, s.Users, s.Friendships = g, len(g.IDs), g.Friendships()
	s.ReversedEdges, s.DuplicateEdges, s.SelfLoops, s.OneWayEdges = g.Reversed, g.Duplicates, g.SelfLoops, g.OneWay
	if s.Friendships == 0 && s.OneWayEdges > 0 {
		r.warn(opts.Edges.Name + ": no edge has its reverse, so --edges mutual makes no friendship; if the file lists each pair once, load it with --edges any")
	}
	r.matchCircles()
	return r.Graph, nil
}

// reading is a Graph in the making.
type reading struct {
	*Graph
	opts    Options
	builder graph.Builder
}

func (r *reading) warn(warnings ...string) { r.found.Warnings = append(r.found.Warnings, warnings...) }

// open returns a file whose reading shows as progress.
func (r *reading) open(file File) (textfile.File, *progress.Step) {
	step := progress.Bytes(r.opts.Progress, "Reading "+filepath.Base(file.Name), file.Size)
	return textfile.File{Name: file.Name, Content: io.TeeReader(file.Content, step), Encoding: r.opts.Format.Encoding}, step
}

func (r *reading) edges(ctx context.Context) error {
	if r.opts.Edges.Content == nil {
		return errors.New("there is no file of edges")
	}
	file, step := r.open(r.opts.Edges)
	defer step.End()
	counts, err := edgelist.Read(ctx, file, r.opts.Format.ofEdges(), r.builder.Add)
	s := &r.found
	s.Lines, s.Edges, s.SkippedLines, s.IgnoredColumns = counts.Lines, counts.Edges, counts.Skipped(), counts.IgnoredColumns
	r.warn(counts.Warnings...)
	return err
}

func (r *reading) profiles(ctx context.Context) error {
	if r.opts.Profiles.Content == nil {
		return nil
	}
	file, step := r.open(r.opts.Profiles)
	defer step.End()
	s, kept := &r.found.Profiles, r.input.Profiles
	counts, err := profiles.Read(ctx, file, func(p profiles.Profile) error {
		n := r.builder.Node(p.User)
		if kept.Profile(n).Found {
			s.Duplicates++
			return nil
		}
		kept.Begin(n, p.PublicFriends)
		s.Users++
		s.Fields += len(p.Values)
		for _, value := range p.Values {
			if err := kept.Add(n, value.Field, value.Text); err != nil {
				return err
			}
		}
		return nil
	})
	if err != nil {
		return err
	}
	s.Lines, s.SkippedLines, s.IgnoredColumns = counts.Lines, counts.SkippedLines, counts.IgnoredColumns
	r.warn(counts.Warnings...)
	return kept.Flush()
}

func (r *reading) circles(ctx context.Context) error {
	folder := r.opts.Circles
	if folder.Files == nil {
		return nil
	}
	found, counts, err := circles.Read(ctx, circles.Folder{Name: folder.Name, Files: folder.Files, Encoding: r.opts.Format.Encoding})
	r.input.Circles = found
	r.found.Circles = CircleSummary{
		Lines: counts.Lines, SkippedLines: counts.SkippedLines, Groups: counts.Circles,
		Memberships: counts.Memberships, Duplicates: counts.RepeatedMembers,
	}
	r.warn(counts.Warnings...)
	return err
}

// matchCircles counts what in the circles has no place in the graph.
func (r *reading) matchCircles() {
	g := r.input.Graph
	var ownerless []circles.Circle
	for _, c := range r.input.Circles {
		owner, hasOwner := g.Find(c.Owner)
		if !hasOwner {
			ownerless = append(ownerless, c)
		}
		for _, id := range c.Members {
			member, found := g.Find(id)
			if _, friends := g.Side(owner, member); !hasOwner || !found || !friends {
				r.found.Circles.Strangers++
			}
		}
	}
	if len(ownerless) > 0 {
		r.warn(fmt.Sprintf("%s: the graph has no node %q; circles left out for lack of their owner: %d", ownerless[0].Place, ownerless[0].Owner, len(ownerless)))
	}
}
