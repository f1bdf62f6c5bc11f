package osn

import (
	"context"
	"slices"

	"github.com/google/uuid"

	"github.com/lamplight/lamplight/enforcement"
	"github.com/lamplight/lamplight/enforcement/precision"
	"github.com/lamplight/lamplight/internal/limits"
	"github.com/lamplight/lamplight/osn/internal/cursor"
	"github.com/lamplight/lamplight/osn/internal/store"
)

// LocationPreview is one of the viewer's own locations, and what another member gets
// of it by the viewer's own labels and rules. All of it may be shown to the viewer.
type LocationPreview struct {
	// Location has no ParentID where what it hangs under is hidden from the viewer.
	Location Object
	// Seen is nil where the member gets nothing.
	Seen *Sighting
	// Label is what the labels say. Only where they grant the read does Why hold
	// what the rules say.
	Label enforcement.Decision
	Why   precision.Decision
	// Certain is false where someone else has a say, and may still keep the member out.
	Certain bool
}

// PreviewLocations lists the viewer's own locations, the latest place first, with what
// a member gets of each. Across a block it gives [ErrNotFound]. Apps are denied.
func (s *Snapshot) PreviewLocations(ctx context.Context, member uuid.UUID, page Page) (List[LocationPreview], error) {
	if err := s.viewer.inPerson(); err != nil {
		return List[LocationPreview]{}, err
	}
	other, err := s.Member(ctx, member)
	if err != nil {
		return List[LocationPreview]{}, err
	}
	return serve(s, func() (List[LocationPreview], error) {
		me, err := s.self(ctx)
		if err != nil {
			return List[LocationPreview]{}, err
		}
		s.wantStandingOf(other.key)
		s.facts.wantPolicy(s.viewer.user)
		own, err := s.ownLocations(ctx, page)
		if err != nil {
			return List[LocationPreview]{}, err
		}
		items := mapped(own.Items, func(n *node) LocationPreview { return s.preview(n, memberOf(me), other) })
		return List[LocationPreview]{Items: items, More: own.More, Cursor: own.Cursor, Total: own.Total}, nil
	})
}

// ownLocations returns a page of them with their places loaded.
func (s *Snapshot) ownLocations(ctx context.Context, page Page) (List[*node], error) {
	after, err := page.placesAfter(limits.Page)
	if err != nil {
		return List[*node]{}, err
	}
	var (
		h      = s.newHaul()
		before *store.Position
		nodes  []*node
		total  int
	)
	if after != nil {
		before = &store.Position{CreatedAt: after.at, PublicID: after.tie}
	}
	s.tx.OwnLocations(s.viewer.user, before, page.First+1, h.pick(func(n *node, _ int) {
		if s.monitor.ListOwn(n.Object.Object).Granted() {
			nodes = append(nodes, n)
		}
	}))
	if page.Count {
		s.tx.CountLocations(s.viewer.user, &total)
	}
	if err := h.finish(ctx); err != nil {
		return List[*node]{}, err
	}
	if err := s.loadContent(ctx, nodes, false); err != nil {
		return List[*node]{}, err
	}
	slices.SortFunc(nodes, func(a, b *node) int {
		return placeMark{a.place.At, a.PublicID}.compare(placeMark{b.place.At, b.PublicID})
	})
	return cut(page, nodes, total, func(n *node) string { return cursor.Place(n.place.At, n.PublicID) }), nil
}

func (s *Snapshot) preview(n *node, me, other Member) LocationPreview {
	seen := s.outlookOn(n)
	p := LocationPreview{Location: s.objectOf(n), Certain: seen.certain}
	if !n.visible() {
		p.Location.ParentID = uuid.Nil
	}
	p.Label, p.Why, _ = s.monitor.ForeseeLocation(seen.path, other.key)

	// Only a friend's whereabouts hold an unnamed location.
	_, friends := s.facts.Clearance(s.viewer.user, other.key)
	if p.Why.Level == precision.None || !p.Why.Named && !friends {
		return p
	}
	p.Seen = &Sighting{Place: Place(p.Why.Coarsen(s.facts.Place(n.ID))), Precision: p.Why.Level}
	if p.Why.Named {
		p.Seen.Who = &me
	}
	return p
}
