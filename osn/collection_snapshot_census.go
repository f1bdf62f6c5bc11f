package osn

import (
	"context"
	"encoding/binary"
	"maps"
	"slices"

	"github.com/google/uuid"

	"github.com/lamplight/lamplight/enforcement"
	"github.com/lamplight/lamplight/enforcement/collection"
	"github.com/lamplight/lamplight/labels"
	"github.com/lamplight/lamplight/objects"
)

// A gate is a test, with the people that it turns on.
type gate struct {
	passes test
	hider  objects.UserID
	// parties are all whose blocks count, and labellers those of them whose clearances do.
	parties, labellers []objects.UserID
}

// Audiences implements [collection.Census].
func (s *factSource) Audiences(ctx context.Context, guards []collection.Guard, people, decisions int) ([]*collection.Audience, error) {
	gates, err := s.gatesOf(ctx, guards)
	if err != nil {
		return nil, err
	}
	c, err := s.loadCensus(ctx, slices.Concat(gates...), people)
	if err != nil {
		return nil, err
	}
	audiences := make([]*collection.Audience, len(guards))
	for i := range guards {
		audiences[i] = c.through(gates[i])
		if c.decisions > decisions {
			return nil, collection.ErrTooCostly
		}
	}
	return audiences, s.facts.err
}

// gatesOf returns, for each guard, the gates of which a reader must pass one: a fact has one for each of its rows.
func (s *factSource) gatesOf(ctx context.Context, guards []collection.Guard) ([][]*gate, error) {
	var entries []collection.Entry
	for _, g := range guards {
		switch {
		case g.Collection != uuid.Nil:
			entries = append(entries, collection.Entry{Owner: g.Owner, ID: g.Collection})
		case isTie(g.Fact.Relation):
			s.facts.wantUser(g.Fact.Peer)
			s.facts.wantUser(tieOf(g.Fact).friend)
		}
	}
	rows, err := s.findEntries(ctx, entries)
	if err != nil {
		return nil, err
	}
	ofPosts, err := s.gatesOfPosts(ctx, guards)
	if err != nil {
		return nil, err
	}
	return mapped(guards, func(g collection.Guard) []*gate {
		switch {
		case g.Collection != uuid.Nil:
			row, owner := rows[0], []objects.UserID{g.Owner}
			if rows = rows[1:]; row == nil {
				row = goneCollection(g.Owner)
			}
			return []*gate{{testOfCollection(row), g.Hider, owner, owner}}
		case isTie(g.Fact.Relation):
			t := tieOf(g.Fact)
			ends := []objects.UserID{t.peer, t.friend}
			return []*gate{{s.testOfTie(t), g.Hider, ends, ends}}
		}
		return ofPosts[collection.Guard{Fact: g.Fact, Hider: g.Hider}]
	}), nil
}

func (s *factSource) gatesOfPosts(ctx context.Context, guards []collection.Guard) (map[collection.Guard][]*gate, error) {
	type kind struct {
		relation collection.Relation
		hider    objects.UserID
	}
	patterns := map[kind][]collection.Fact{}
	for _, g := range guards {
		if k := (kind{g.Fact.Relation, g.Hider}); g.Collection == uuid.Nil && !isTie(k.relation) {
			patterns[k] = append(patterns[k], g.Fact)
		}
	}
	var sieves []*postSieve
	for k, facts := range patterns {
		sieves = append(sieves, s.newPostSieve(collection.Query{
			Relation: k.relation, Demand: collection.Demand{Hider: k.hider}, Bound: [2]bool{true, isDependent(k.relation)},
			Patterns: facts, Remembered: k.hider != 0,
		}).whole())
	}
	if err := fill(ctx, s, sieves); err != nil {
		return nil, err
	}

	gates := map[collection.Guard][]*gate{}
	for _, each := range sieves {
		hider, made := each.query.Demand.Hider, map[*guard]*gate{}
		for _, g := range each.fresh {
			path := s.pathOf(g)
			made[g] = &gate{passes: s.testOf(g), hider: hider, labellers: labellers(path)}
			for _, o := range slices.Concat(path.Chain, path.Dependents) {
				made[g].parties = append(made[g].parties, o.Owner, o.Author)
			}
		}
		for _, row := range each.found {
			if key := (collection.Guard{Fact: row.fact(each.query.Relation), Hider: hider}); !slices.Contains(gates[key], made[row.guard]) {
				gates[key] = append(gates[key], made[row.guard])
			}
		}
	}
	return gates, nil
}

// A census finds everyone who passes a gate without asking about everyone. It asks about a
// stranger first. Whoever differs from them in no fact that the answer turned on fares the same.
type census struct {
	*facts
	// friends has all friends of each labeller, whose clearances are loaded.
	friends map[objects.UserID][]objects.UserID
	// unlike are those found to differ from the stranger.
	unlike    []objects.UserID
	decisions int

	byGate    map[*gate]*collection.Audience
	byContent map[string]*collection.Audience
}

func (s *factSource) loadCensus(ctx context.Context, gates []*gate, people int) (*census, error) {
	c := &census{
		facts: s.facts, friends: map[objects.UserID][]objects.UserID{},
		byGate: map[*gate]*collection.Audience{}, byContent: map[string]*collection.Audience{},
	}
	for _, g := range gates {
		for _, party := range g.parties {
			s.facts.wantBlocks(party)
		}
		for _, labeller := range g.labellers {
			c.friends[labeller] = nil
		}
	}
	friendships := 0
	s.tx.Friendships(slices.Collect(maps.Keys(c.friends)), people+1, func(labeller, friend objects.UserID) {
		c.friends[labeller], friendships = append(c.friends[labeller], friend), friendships+1
	})
	if err := s.tx.Flush(ctx); err != nil {
		return nil, err
	}
	if friendships > people {
		return nil, collection.ErrTooCostly
	}
	for labeller, friends := range c.friends {
		for _, friend := range friends {
			s.facts.wantClearance(labeller, friend)
		}
	}
	return c, s.facts.load(ctx)
}

// Clearance implements enforcement.Facts.
func (c *census) Clearance(owner, friend objects.UserID) (labels.FCL, bool) {
	friends, whole := c.friends[owner]
	if friend == enforcement.AnyStranger {
		c.unlike = append(c.unlike, friends...)
	}
	if _, listed := slices.BinarySearch(friends, friend); whole && !listed {
		return labels.FCL{}, false
	}
	return c.facts.Clearance(owner, friend)
}

// Blocked implements enforcement.Facts.
func (c *census) Blocked(a, b objects.UserID) bool {
	if min(a, b) == enforcement.AnyStranger {
		c.unlike = slices.AppendSeq(c.unlike, maps.Keys(c.blocks[max(a, b)]))
	}
	return c.facts.Blocked(a, b)
}

// through returns those who pass at least one of the gates.
func (c *census) through(gates []*gate) *collection.Audience {
	if len(gates) == 1 {
		return c.audienceOf(gates[0])
	}
	not := func(a collection.Audience) collection.Audience {
		return collection.Audience{AllBut: !a.AllBut, People: a.People}
	}
	keptOut := collection.AllBut()
	for _, g := range gates {
		keptOut = keptOut.And(not(*c.audienceOf(g)))
		c.decisions += len(keptOut.People)
	}
	return c.shared(not(keptOut))
}

func (c *census) audienceOf(g *gate) *collection.Audience {
	if c.byGate[g] == nil {
		passes := func(person objects.UserID) bool {
			return g.passes(enforcement.Monitor{Facts: c, User: person}, g.hider)
		}
		c.unlike = slices.Clone(g.parties)
		strangers := passes(enforcement.AnyStranger)
		c.decisions += len(c.unlike)
		audience := collection.Only(slices.DeleteFunc(c.unlike, func(person objects.UserID) bool { return passes(person) == strangers })...)
		audience.AllBut = strangers
		c.byGate[g] = c.shared(audience)
	}
	return c.byGate[g]
}

// shared returns one pointer for all audiences that are alike.
func (c *census) shared(a collection.Audience) *collection.Audience {
	key := []byte{0}
	if a.AllBut {
		key[0] = 1
	}
	for _, person := range a.People {
		key = binary.AppendVarint(key, int64(person))
	}
	if c.byContent[string(key)] == nil {
		c.byContent[string(key)] = &a
	}
	return c.byContent[string(key)]
}
