package osn

import (
	"context"
	"slices"

	"github.com/lamplight/lamplight/internal/limits"
	"github.com/lamplight/lamplight/internal/words"
	"github.com/lamplight/lamplight/labels"
	"github.com/lamplight/lamplight/osn/internal/store"
)

// Walls lists the posts of the given types on each member's wall, newest first,
// copies and friends' posts included.
func (s *Snapshot) Walls(ctx context.Context, members []Member, types labels.Types, page Page) ([]List[Object], error) {
	return serve(s, func() ([]List[Object], error) {
		return s.listPosts(ctx, types, page, mapped(members, func(m Member) store.Listing { return store.Wall(m.key) })...)
	})
}

// Feed lists the posts of the given types on the walls of the viewer's friends
// and, with includeMine, on the viewer's own, newest first.
func (s *Snapshot) Feed(ctx context.Context, types labels.Types, includeMine bool, page Page) (List[Object], error) {
	return serve(s, func() (List[Object], error) {
		return only(s.listPosts(ctx, types, page, store.Feed(includeMine)))
	})
}

// Search lists the posts that hold every word of text, newest first, ignoring
// case and accents. A copy holds the words of its original and of its note.
// Text with no words finds nothing.
func (s *Snapshot) Search(ctx context.Context, text string, page Page) (List[Object], error) {
	return serve(s, func() (List[Object], error) {
		if err := checkText("search", text, limits.SearchLength); err != nil {
			return List[Object]{}, err
		}
		sought := words.Of(text)
		if len(sought) == 0 {
			_, err := page.objectsAfter(limits.Page)
			return List[Object]{}, err
		}
		return only(s.listPosts(ctx, labels.AllTypes, page, store.Search(sought)))
	})
}

// scan is the progress through one listing.
type scan struct {
	listing store.Listing
	before  *store.Position
	// batch holds the candidates last read, and visible those granted so far.
	batch, visible []*node
	total          int
}

// A listing's SQL leaves out every hidden original, so the first batch fills
// the page unless many of its copies are hidden by their chains. Further batches
// grow fast, up to a size that bounds memory.
const (
	spareCandidates = 8
	batchGrowth     = 32
	maxCandidates   = 10_000
)

func (s *Snapshot) listPosts(ctx context.Context, types labels.Types, page Page, listings ...store.Listing) ([]List[Object], error) {
	before, err := page.objectsAfter(limits.Page)
	if err != nil {
		return nil, err
	}
	reader := store.Reader{User: s.viewer.user, Types: types}
	if app := s.monitor.App; app != nil {
		reader.App, reader.Ceiling = true, app.Ceiling
	}
	scans := mapped(listings, func(l store.Listing) *scan { return &scan{listing: l, before: before} })

	h := s.newHaul()
	count := func() {}
	if page.Count {
		count = queueCounts(h, reader, scans)
	}
	limit := page.First + 1 + spareCandidates
	for short := slices.Clone(scans); len(short) > 0; h, limit = s.newHaul(), min(limit*batchGrowth, maxCandidates) {
		for _, sc := range short {
			sc.batch = nil
			s.tx.Candidates(sc.listing, reader, sc.before, limit, h.pick(func(n *node, _ int) { sc.batch = append(sc.batch, n) }))
		}
		if err := h.finish(ctx); err != nil {
			return nil, err
		}
		// One post more than the page tells whether there is a next.
		short = slices.DeleteFunc(short, func(sc *scan) bool { return sc.take(page.First+1) || len(sc.batch) < limit })
	}
	count()
	return s.showPages(ctx, page, mapped(scans, func(sc *scan) List[*node] { return cutNodes(page, sc.visible, sc.total) }))
}

// take keeps the visible posts of the batch, and reports whether there are now enough.
func (sc *scan) take(enough int) bool {
	slices.SortFunc(sc.batch, newestFirst)
	for _, n := range sc.batch {
		sc.before = &n.Position
		if n.visible() {
			if sc.visible = append(sc.visible, n); len(sc.visible) == enough {
				return true
			}
		}
	}
	return false
}

// queueCounts asks for one candidate of each kind. Once the haul is finished,
// the returned function adds up the kinds that are visible.
func queueCounts(h haul, reader store.Reader, scans []*scan) func() {
	type kind struct {
		scan    *scan
		example *node
		size    int
	}
	var kinds []kind
	for _, sc := range scans {
		h.tx.CandidateKinds(sc.listing, reader, h.pick(func(n *node, size int) { kinds = append(kinds, kind{sc, n, size}) }))
	}
	return func() {
		for _, k := range kinds {
			if k.example.visible() {
				k.scan.total += k.size
			}
		}
	}
}
