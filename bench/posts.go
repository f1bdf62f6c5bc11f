package bench

import (
	"context"
	"fmt"
	"slices"

	"github.com/lamplight/lamplight/bench/internal/report"
	"github.com/lamplight/lamplight/bench/internal/world"
	"github.com/lamplight/lamplight/osn"
)

// lampSetup is what the LAMP paper ran on.
const lampSetup = "Bahri et al. 2016: PHP and MySQL, 2 cores at 2.99 GHz, 8 GB, all of Pokec"

func readPosts(ctx context.Context, site *world.Site, posts []world.Post) side {
	return timed(posts, func(p world.Post) (osn.Object, error) { return site.Service.Object(ctx, p.Reader.Viewer, p.PublicID) }, checkPost)
}

// readPostsInSnapshots reads each as a request does that goes on to read more.
func readPostsInSnapshots(ctx context.Context, site *world.Site, posts []world.Post) side {
	return timed(posts, func(p world.Post) (got osn.Object, err error) {
		err = site.Service.Read(ctx, p.Reader.Viewer, func(snap *osn.Snapshot) error {
			got, err = snap.Object(ctx, p.PublicID)
			return err
		})
		return got, err
	}, checkPost)
}

func checkPost(p world.Post, got osn.Object) error {
	if got.ID != p.PublicID || got.Text != p.Text || got.IsCopy != (p.Sources != nil) {
		return fmt.Errorf("asked for %q, and read %q", p.Text, got.Text)
	}
	return nil
}

func selectOne(ctx context.Context, site *world.Site) side {
	return timed([]int32{1},
		func(int32) (got int32, err error) {
			err = site.Pool.QueryRow(ctx, `SELECT 1`).Scan(&got)
			return got, err
		},
		func(want, got int32) error {
			if got != want {
				return fmt.Errorf("SELECT 1 gave %d", got)
			}
			return nil
		})
}

func measurePost(ctx context.Context, s *session, out *report.Experiment) error {
	site := s.site
	posts, err := site.Posts(ctx, s.sizes.posts)
	if err != nil {
		return err
	}
	others := slices.Concat(posts[len(posts)/2:], posts[:len(posts)/2]) // so that neither warms the other's rows
	m, err := s.compare(ctx, s.Time, readPosts(ctx, site, posts), selectOne(ctx, site), readPostsInSnapshots(ctx, site, others))
	if err != nil {
		return err
	}
	out.Ratios = append(out.Ratios, m.ratio("postVsFloor", "one post, over SELECT 1", 0, 1, 3))
	out.Figures = append(out.Figures, m.bars("post", "Reading one post", "one post, checked", "SELECT 1", "one post, in a snapshot"))
	out.Note("%d posts, each read by a friend of its owner.", len(posts))
	return nil
}

// copiesAt returns what each chain has after so many shares.
func copiesAt(chains []world.Chain, shares int) []world.Post {
	copies := make([]world.Post, len(chains))
	for i, chain := range chains {
		copies[i] = chain[shares]
	}
	return copies
}

func measureChains(ctx context.Context, s *session, out *report.Experiment) error {
	site := s.site
	chains, err := site.Chains(ctx, s.sizes.chains, s.sizes.copies)
	if err != nil {
		return err
	}
	longest := len(chains[0]) - 1
	var sides []side
	for shares := 1; shares <= longest; shares++ {
		// Within a round the lengths take different chains, so that none warms another's rows.
		copies, turn := copiesAt(chains, shares), shares%len(chains)
		sides = append(sides, readPosts(ctx, site, slices.Concat(copies[turn:], copies[:turn])))
	}
	m, err := s.compare(ctx, s.Time, sides...)
	if err != nil {
		return err
	}
	ours := report.Series{Name: "Lamplight"}
	for i, ms := range m.ms {
		ours.Add(i+1, ms)
	}
	out.Figures = append(out.Figures, report.Figure{
		Name: "chain", Title: "Reading the last copy of a share chain", X: "shares", Unit: "ms",
		Ticks: []float64{1, 10, 20, 30, 40, 50}, LogY: true,
		Series: []report.Series{ours, {
			Name: "the paper's LAMP takes at most 80 ms", Published: lampSetup, Points: []report.Point{{X: 50, Value: 80}},
		}},
	})
	out.Note("%d chains, each along a path of friendships.", len(chains))
	if longest < s.sizes.copies {
		out.Omit("chainVsPost needs a chain of %d, and the longest path found takes %d shares", s.sizes.copies, longest)
		return nil
	}

	// As a pair by themselves, or the chains of other lengths would cool the caches for the post.
	m, err = s.compare(ctx, s.Time, sides[longest-1], readPosts(ctx, site, copiesAt(chains, 0)))
	if err != nil {
		return err
	}
	out.Ratios = append(out.Ratios, m.ratio("chainVsPost", report.Sprintf("the last copy in a chain of %d, over one post", longest), 0, 1, 5))
	return nil
}

func measureScale(ctx context.Context, s *session, out *report.Experiment) error {
	large := s.site
	if large.Users < 2*s.sizes.smallGraph {
		out.Omit("it needs a graph of at least %d users, to set against one of %d", 2*s.sizes.smallGraph, s.sizes.smallGraph)
		return nil
	}
	small, err := s.generate(ctx, s.sizes.smallGraph)
	if err != nil {
		return err
	}
	var (
		sides []side
		names []string
	)
	for _, site := range []*world.Site{large, small} {
		posts, err := site.Posts(ctx, s.sizes.posts)
		if err != nil {
			return err
		}
		chains, err := site.Chains(ctx, s.sizes.chains, s.sizes.copies)
		if err != nil {
			return err
		}
		if len(chains[0]) <= s.sizes.copies {
			return &world.TooSmallError{Lacks: report.Sprintf("path for a chain of %d", s.sizes.copies)}
		}
		sides = append(sides, readPosts(ctx, site, posts), readPosts(ctx, site, copiesAt(chains, s.sizes.copies)))
		names = append(names, report.Sprintf("one post, %d users", site.Users), report.Sprintf("chain of %d, %d users", s.sizes.copies, site.Users))
	}
	m, err := s.compare(ctx, s.Time, sides...)
	if err != nil {
		return err
	}
	against := report.Sprintf(" on this graph, over one on %d users", small.Users)
	out.Ratios = append(out.Ratios,
		m.ratio("postLargeVsSmall", "a post"+against, 0, 2, 1.5),
		m.ratio("chainLargeVsSmall", "a chain"+against, 1, 3, 1.5))
	out.Figures = append(out.Figures, m.bars("scale", "The same reads on two graphs", names...))
	out.Note("The small graph is synthetic.")
	return nil
}
