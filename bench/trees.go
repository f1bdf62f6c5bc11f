package bench

import (
	"context"
	"encoding/binary"
	"fmt"

	"github.com/lamplight/lamplight/bench/internal/report"
	"github.com/lamplight/lamplight/bench/internal/world"
	"github.com/lamplight/lamplight/internal/rows"
	"github.com/lamplight/lamplight/osn"
)

// threadPage is the largest page of a thread.
const threadPage = 10_000

func measureTrees(ctx context.Context, s *session, out *report.Experiment) error {
	site := s.site
	ours, floor := report.Series{Name: "Lamplight"}, report.Series{Name: "the same rows, unchecked"}
	for _, size := range s.sizes.treeSizes {
		count := s.sizes.trees
		if size > s.sizes.largeTree {
			count = 1
		}
		trees, err := site.Trees(ctx, count, size)
		if err != nil {
			return err
		}
		d := s.Time
		if size != s.sizes.largeTree {
			d /= 4 // No goal rests on it.
		}
		m, err := s.compare(ctx, d, readTrees(ctx, site, trees), fetchTrees(ctx, site, trees))
		if err != nil {
			return err
		}
		ours.Add(size, m.ms[0])
		floor.Add(size, m.ms[1])
		if size == s.sizes.largeTree {
			out.Ratios = append(out.Ratios, m.ratio("treeVsFloor", report.Sprintf("a tree of %d, over its rows unchecked", size), 0, 1, 1.3))
			out.Note("%d trees of each size up to %d, with 80%% to 100%% breadth. The comments are by up to %d friends, and each needs a clearance.",
				count, size, trees[0].Commenters)
		}
	}
	out.Figures = append(out.Figures, report.Figure{
		Name: "tree", Title: "Reading a whole dependency tree", X: "comments", Unit: "ms", LogX: true, LogY: true,
		Series: []report.Series{ours, floor, {
			Name: "the paper's LAMP takes under 8,000 ms", Published: lampSetup, Points: []report.Point{{X: 10_000, Value: 8_000}},
		}},
	})
	return nil
}

// readTrees reads the post and then every page of its thread, in one snapshot.
func readTrees(ctx context.Context, site *world.Site, trees []world.Tree) side {
	return timed(trees, func(t world.Tree) (pages [][]osn.Object, err error) {
		err = site.Service.Read(ctx, t.Reader.Viewer, func(snap *osn.Snapshot) error {
			post, err := snap.Object(ctx, t.PublicID)
			if err != nil {
				return err
			}
			for page := (osn.Page{First: threadPage}); ; {
				threads, err := snap.Threads(ctx, []osn.Object{post}, page)
				if err != nil {
					return err
				}
				if pages = append(pages, threads[0].Items); !threads[0].More {
					return nil
				}
				page.After = threads[0].Cursor
			}
		})
		return pages, err
	}, func(t world.Tree, pages [][]osn.Object) error {
		var got tally
		for _, page := range pages {
			for i := range page {
				got.add(page[i].ID, page[i].Text)
			}
		}
		return got.check(t)
	})
}

// treeRow has the columns of [rows.TreeSQL], as they come.
type treeRow struct {
	id, wall, root, parent, owner, author uint64
	level, kind                           uint16
	groups                                uint64
	shareable                             bool
	createdAt                             uint64
	publicID                              [16]byte
	body                                  string
}

// fetchTrees is the floor: the statement that the store sends, decoded without the
// driver's Scan as the store decodes it. It is told the post's key and the tree's
// size, which a checked read has to find out.
func fetchTrees(ctx context.Context, site *world.Site, trees []world.Tree) side {
	return timed(trees, func(t world.Tree) ([]treeRow, error) {
		all := make([]treeRow, 0, len(t.Comments))
		found, _ := site.Pool.Query(ctx, rows.TreeSQL, []int64{int64(t.ID)})
		for long, short := binary.BigEndian.Uint64, binary.BigEndian.Uint16; found.Next(); {
			c := found.RawValues()
			all = append(all, treeRow{
				long(c[0]), long(c[1]), long(c[2]), long(c[3]), long(c[4]), long(c[5]), short(c[6]), short(c[7]), long(c[8]),
				c[9][0] != 0, long(c[10]), [16]byte(c[11]), string(c[12]),
			})
		}
		return all, found.Err()
	}, func(t world.Tree, all []treeRow) error {
		var got tally
		for i := range all {
			got.add(all[i].publicID, all[i].body)
		}
		return got.check(t)
	})
}

// tally sums up comments in any order. It allocates nothing, so checking one read
// leaves no garbage for the next to collect.
type tally struct {
	comments, textBytes int
	ids                 [16]byte
}

func (t *tally) add(id [16]byte, text string) {
	t.comments++
	t.textBytes += len(text)
	for i, b := range id {
		t.ids[i] += b
	}
}

func (t *tally) check(tree world.Tree) error {
	var want tally
	for _, c := range tree.Comments {
		want.add(c.PublicID, c.Text)
	}
	if *t != want {
		return fmt.Errorf("read %d comments that are not the tree's %d", t.comments, want.comments)
	}
	return nil
}
