package osn

import (
	"context"
	"math"
	"time"

	"github.com/lamplight/lamplight/enforcement"
	"github.com/lamplight/lamplight/enforcement/precision"
	"github.com/lamplight/lamplight/internal/limits"
	"github.com/lamplight/lamplight/labels"
	"github.com/lamplight/lamplight/objects"
	"github.com/lamplight/lamplight/osn/internal/store"
)

// PlaceFilter picks places by their names, without case or accents. An empty part matches any.
type PlaceFilter struct{ Country, City, Venue string }

// Sighting is a location as someone else may know it. It has no id, and leads to no post.
type Sighting struct {
	// Who is nil where the owner is not named. The time of Place is then midnight, UTC, of its day.
	Who       *Member
	Place     Place
	Precision precision.Level
}

// Whereabouts lists where the viewer's friends have been, newest first. The filter,
// the order and the count work on the places as they are shown, so a search by venue
// never finds one that the viewer knows only by city. Sightings of the same time come
// in an order that is fixed, but tells nothing.
//
// It is denied while viewing as someone else, whose friends are not the viewer's to know.
func (s *Snapshot) Whereabouts(ctx context.Context, filter PlaceFilter, page Page) (List[Sighting], error) {
	if s.viewer.as != nil {
		return List[Sighting]{}, errOnlyLooking
	}
	return serve(s, func() (List[Sighting], error) {
		after, err := page.placesAfter(limits.Page)
		if err != nil {
			return List[Sighting]{}, err
		}
		if err := cleanPlaceNames(&filter.Country, &filter.City, &filter.Venue); err != nil {
			return List[Sighting]{}, err
		}
		search := store.VisitSearch{Country: filter.Country, City: filter.City, Venue: filter.Venue}
		if search.Owners, err = s.friendsWhoShow(ctx, filter.finest()); err != nil {
			return List[Sighting]{}, err
		}
		sieve := newSieve(s.viewer, filter, page, after)
		if err := s.sift(ctx, search, sieve); err != nil {
			return List[Sighting]{}, err
		}

		list := cut(page, sieve.kept, sieve.total, glimpse.cursor)
		who, err := s.members(ctx, mapped(list.Items, func(g glimpse) objects.UserID { return g.who }))
		if err != nil {
			return List[Sighting]{}, err
		}
		items := make([]Sighting, len(list.Items))
		for i, g := range list.Items {
			items[i] = Sighting{Who: who[i], Place: Place(g.place), Precision: g.level}
		}
		return List[Sighting]{Items: items, More: list.More, Cursor: list.Cursor, Total: list.Total}, nil
	})
}

// finest returns the least precision at which a place can match.
func (f PlaceFilter) finest() precision.Level {
	switch {
	case f.Venue != "":
		return precision.Venue
	case f.City != "":
		return precision.City
	default:
		return precision.Country
	}
}

// friendsWhoShow loads the facts about the viewer's friends, and returns those who may
// show some location at this precision. The places of the others are never searched,
// so that not even the time of a search tells of them.
func (q *inquiry) friendsWhoShow(ctx context.Context, atLeast precision.Level) ([]objects.UserID, error) {
	var friends, showing []objects.UserID
	q.tx.ClearancesHeldBy([]objects.UserID{q.viewer.user}, func(pair store.Pair, label labels.FCL) {
		q.facts.addClearance(pair, label)
		friends = append(friends, pair.Owner)
	})
	if err := q.facts.load(ctx); err != nil {
		return nil, err
	}
	for _, friend := range friends {
		q.wantLabelsOf(friend)
		q.facts.wantPolicy(friend)
	}
	if err := q.facts.load(ctx); err != nil {
		return nil, err
	}
	for _, friend := range friends {
		if q.monitor.FinestPrecision(friend) >= atLeast {
			showing = append(showing, friend)
		}
	}
	return showing, nil
}

// visitsPerSighting is how many candidates the first pass reads for each place on the page.
const visitsPerSighting = 3

// sift passes the candidates through a sieve as they arrive, and keeps none of them.
// A page takes at most three passes: two that are bounded, and one over all the rest.
// A count takes only the last.
//
// A location under a comment or a copy waits for the end of its pass, since it takes
// more facts. Where too many wait, the pass ends there, and only then are there more.
func (q *inquiry) sift(ctx context.Context, search store.VisitSearch, sv *sieve) error {
	first := visitsPerSighting*sv.room + spareCandidates
	sizes := []int{first, first * batchGrowth, math.MaxInt}
	if sv.counts {
		sizes = sizes[2:]
	} else if sv.after != nil {
		// An unnamed location from later that day is shown as from its start.
		search.Before = new(sv.after.at.Truncate(day).Add(day))
	}
	for len(search.Owners) > 0 {
		search.Limit, search.Since = sizes[0], sv.floor()
		p := pass{inquiry: q, sieve: sv}
		q.tx.Visits(search, p.take)
		if err := p.finish(ctx); err != nil {
			return err
		}
		// No visit that is still unread is shown as later than the last that was read.
		if floor := sv.floor(); !p.overflowed() && p.read < search.Limit || floor != nil && floor.After(p.lastAt) {
			break
		}
		search.Before, search.BeforeKey = &p.lastAt, p.lastKey
		if p.overflowed() {
			sizes = []int{maxCandidates, math.MaxInt}
		} else {
			sizes = sizes[1:]
		}
	}
	return nil
}

const day = 24 * time.Hour

// pass is one statement's worth of visits.
type pass struct {
	*inquiry
	sieve *sieve
	// read counts the visits so far, of which lastAt and lastKey name the oldest.
	read    int
	lastAt  time.Time
	lastKey objects.ID
	waiting []store.Visit
	post    [1]objects.Object
}

func (p *pass) overflowed() bool { return len(p.waiting) == maxCandidates }

func (p *pass) take(v *store.Visit) {
	if p.overflowed() {
		return
	}
	p.read, p.lastAt, p.lastKey = p.read+1, v.Place.At, v.Location.ID
	switch floor := p.sieve.floor(); {
	case floor != nil && floor.After(v.Place.At):
	case v.Direct:
		p.post[0] = v.Parent
		p.decide(p.monitor.Decide(enforcement.Request{Privilege: enforcement.Read, Path: objects.Path{Chain: p.post[:]}}), v)
	default:
		p.waiting = append(p.waiting, *v)
	}
}

func (p *pass) decide(parent enforcement.Decision, v *store.Visit) {
	p.facts.passing = v
	token := p.monitor.ReadChild(parent, v.Location).Token()
	p.facts.passing = nil
	if token.Level == precision.None {
		return
	}
	g := glimpse{place: token.Coarsen(v.Place), level: token.Level}
	if token.Named {
		g.who = v.Location.Owner
	}
	p.sieve.offer(g, v.Secret)
}

// finish runs the pass, and then decides the visits that wait.
func (p *pass) finish(ctx context.Context) error {
	if err := p.tx.Flush(ctx); err != nil || len(p.waiting) == 0 {
		return err
	}
	h := p.newHaul()
	p.tx.ParentsOf(p.waiting, h.pick(func(*node, int) {}))
	if err := h.finish(ctx); err != nil {
		return err
	}
	for i := range p.waiting {
		if v := &p.waiting[i]; h.nodes[v.Parent.ID] != nil {
			p.decide(h.nodes[v.Parent.ID].read(), v)
		}
	}
	return nil
}
