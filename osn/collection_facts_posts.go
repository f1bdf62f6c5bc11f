package osn

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/lamplight/lamplight/enforcement"
	"github.com/lamplight/lamplight/enforcement/collection"
	"github.com/lamplight/lamplight/internal/rows"
	"github.com/lamplight/lamplight/labels"
	"github.com/lamplight/lamplight/objects"
	"github.com/lamplight/lamplight/osn/internal/store"
)

var relationTypes = map[collection.Relation]labels.Types{
	collection.Posts:    labels.TypesOf(labels.Text, labels.Photo, labels.Video, labels.FriendPost),
	collection.Photos:   labels.TypesOf(labels.Photo),
	collection.Videos:   labels.TypesOf(labels.Video),
	collection.Tags:     labels.TypesOf(labels.Tag),
	collection.Likes:    labels.TypesOf(labels.Like),
	collection.Comments: labels.TypesOf(labels.Comment),
}

func isDependent(r collection.Relation) bool {
	return r == collection.Tags || r == collection.Likes || r == collection.Comments
}

// A postSieve finds posts, or the tags, likes or comments under posts. It decides each
// distinct guard once, however many rows have it.
type postSieve struct {
	*factSource
	query collection.Query
	asked rows.BaseFacts

	guards map[store.Guard]*guard
	// fresh are the guards that are not decided yet.
	fresh []*guard
	// read counts the rows of the last statement, and found are those not known to be hidden.
	read  int
	found []guardedPost
	// positions has one for each of found, if they were asked for.
	positions []store.Position
	// above are the posts of remembered tags, likes or comments.
	above []store.BaseRow
}

type guard struct {
	store.Guard
	decided, met bool
	// gone marks what a snapshot remembers, and no longer exists.
	gone bool
}

type guardedPost struct {
	post objects.ID
	*guard
}

func (r guardedPost) fact(relation collection.Relation) collection.Fact {
	f := collection.Fact{Relation: relation, Peer: r.Wall, Args: [2]collection.Value{collection.Post(r.Wall, r.post)}}
	if r.Person != 0 {
		f.Args[1] = collection.Person(r.Person)
	}
	return f
}

// newPostSieve leaves out the patterns that cannot match, so that under HIDE
// only the hider's own rows are read.
func (s *factSource) newPostSieve(query collection.Query) *postSieve {
	asked := rows.BaseFacts{Types: relationTypes[query.Relation], Limit: firstRows(query)}
	if query.Remembered {
		asked.Limit = math.MaxInt // so that a row which is not read does not exist
	}
	hider := query.Demand.Hider
	if full := query.Demand.Full; len(full) > 0 {
		asked.Reader = int64(full[max(0, slices.Index(full, s.viewer.user))])
	}
	for _, f := range query.Patterns {
		if isDependent(query.Relation) && !query.Bound[1] {
			f.Args[1] = collection.Person(hider)
		}
		if hider != 0 && !f.OwnedBy(hider) || query.Bound[0] && f.Args[0].User() != f.Peer {
			continue
		}
		asked.Walls = append(asked.Walls, int64(f.Peer))
		if query.Bound[0] {
			asked.Posts = append(asked.Posts, int64(f.Args[0].Post()))
		}
		if person := f.Args[1].User(); person != 0 {
			asked.People = append(asked.People, int64(person))
		}
	}
	return &postSieve{factSource: s, query: query, asked: asked, guards: map[store.Guard]*guard{}}
}

// whole lifts the limit on rows.
func (s *postSieve) whole() *postSieve {
	s.asked.Limit = math.MaxInt
	return s
}

func (s *postSieve) ask() {
	s.read, s.found, s.positions = 0, nil, nil
	if len(s.asked.Walls) == 0 {
		return
	}
	s.tx.BaseRows(s.asked, func(row *store.BaseRow) bool {
		s.read++
		g := s.guardLike(row.Guard)
		if g.decided && !g.met {
			return false
		}
		if s.found = append(s.found, guardedPost{row.Post, g}); s.asked.Dated {
			s.positions = append(s.positions, row.Position)
		}
		return true
	})
	if s.query.Remembered && isDependent(s.query.Relation) {
		posts := rows.BaseFacts{Types: relationTypes[collection.Posts], Walls: s.asked.Walls, Posts: s.asked.Posts, Limit: math.MaxInt}
		s.tx.BaseRows(posts, func(row *store.BaseRow) bool {
			s.above = append(s.above, *row)
			return true
		})
	}
}

func (s *postSieve) guardLike(like store.Guard) *guard {
	g := s.guards[like]
	if g == nil {
		g = &guard{Guard: like}
		s.guards[like], s.fresh = g, append(s.fresh, g)
	}
	return g
}

func (s *postSieve) arrived() (sources []store.Key) {
	if s.query.Remembered {
		s.addGone()
	}
	for _, g := range s.fresh {
		if g.Source.ID != 0 {
			sources = append(sources, g.Source)
		}
	}
	return sources
}

// addGone adds a row for each remembered fact that no longer exists. Its label went with
// it, so it has the strictest, which only a waiver or its owner gets past. A tag, like or
// comment still needs the post above it.
func (s *postSieve) addGone() {
	exists := map[objects.ID]bool{}
	for _, row := range s.found {
		exists[row.post] = true
	}
	add := func(post objects.ID, like store.Guard) {
		if !exists[post] {
			g := s.guardLike(like)
			g.gone, s.found = true, append(s.found, guardedPost{post, g})
		}
	}
	hider := s.query.Demand.Hider
	for _, row := range s.above {
		row.Person, row.Maker, row.PersonsLabel = hider, hider, labels.OSL{Level: labels.VeryHigh, Type: labels.Tag}
		add(row.Post, row.Guard)
	}
	if !isDependent(s.query.Relation) {
		for _, post := range s.asked.Posts {
			add(objects.ID(post), store.Guard{Wall: hider, Author: hider, Label: labels.OSL{Level: labels.VeryHigh}})
		}
	}
}

func errPostGone(key store.Key) error {
	return fmt.Errorf("the post %d or a source of it is missing: %w", key.ID, store.ErrChanged)
}

// pathOf returns a path that is decided as each of a guard's rows would be.
func (s *factSource) pathOf(g *guard) (path objects.Path) {
	const post, dependent = -1, -2
	if g.Source.ID != 0 {
		path = s.sources[g.Source.ID].path()
	}
	path.Chain = append(path.Chain, objects.Object{ID: post, Owner: g.Wall, Author: g.Author, Label: g.Label})
	if g.Person != 0 {
		path.Dependents = []objects.Object{{ID: dependent, Parent: post, Owner: g.Person, Author: g.Maker, Label: g.PersonsLabel}}
	}
	return path
}

// labellers returns those on a path whose clearances a decision can turn on.
func labellers(path objects.Path) (owners []objects.UserID) {
	for _, o := range slices.Concat(path.Chain, path.Dependents) {
		if o.Label.Level != labels.Unclassified || o.Parent == 0 && len(path.Chain) > 1 {
			owners = append(owners, o.Owner)
		}
	}
	return owners
}

func (s *postSieve) want() {
	s.wantBlocksOf(s.query.Demand)
	for _, g := range s.fresh {
		path := s.pathOf(g)
		for _, owner := range labellers(path) {
			s.wantLabelsFor(s.query.Demand, owner)
		}
		for i, link := range path.Chain {
			s.facts.wantBlocks(link.Owner)
			if i > 0 {
				s.facts.wantClearance(path.Chain[i-1].Owner, link.Owner)
				s.facts.wantClearance(path.Chain[0].Owner, link.Owner)
			}
		}
		if g.gone {
			s.facts.wantUser(s.query.Demand.Hider)
		}
	}
}

// testOf returns the test of a guard's rows. What was hidden by someone who has since left counts no more.
func (s *factSource) testOf(g *guard) test {
	path := s.pathOf(g)
	return func(m enforcement.Monitor, hider objects.UserID) bool {
		switch {
		case g.gone && s.facts.users[path.Target().Owner] == nil:
			return false
		case hider != 0:
			return m.ReadWaived(path, hider).Granted()
		}
		return m.Decide(enforcement.Request{Privilege: enforcement.Read, Path: path}).Granted()
	}
}

func (s *postSieve) decide() {
	for _, g := range s.fresh {
		g.decided, g.met = true, s.meets(s.query.Demand, s.testOf(g))
	}
	s.fresh = nil
}

func (s *postSieve) sift() ([]collection.Fact, bool) {
	s.decide()
	met := slices.DeleteFunc(s.found, func(row guardedPost) bool { return !row.met })
	if isDependent(s.query.Relation) { // Two taggers, or two comments, make one fact.
		compare := func(a, b guardedPost) int {
			return cmp.Or(cmp.Compare(a.post, b.post), cmp.Compare(a.Person, b.Person))
		}
		slices.SortFunc(met, compare)
		met = slices.CompactFunc(met, func(a, b guardedPost) bool { return compare(a, b) == 0 })
	}
	if s.read == s.asked.Limit && len(met) <= s.query.Limit {
		s.asked.Limit *= rowGrowth
		return nil, false
	}
	return mapped(met, func(row guardedPost) collection.Fact { return row.fact(s.query.Relation) }), true
}
