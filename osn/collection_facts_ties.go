package osn

import (
	"maps"
	"slices"

	"github.com/lamplight/lamplight/enforcement"
	"github.com/lamplight/lamplight/enforcement/collection"
	"github.com/lamplight/lamplight/labels"
	"github.com/lamplight/lamplight/objects"
	"github.com/lamplight/lamplight/osn/internal/store"
)

// A tie is a friendship as its peer has it or, with a group, a friend's place in that group of the peer's.
type tie struct {
	peer, friend objects.UserID
	group        labels.Groups
}

func isTie(r collection.Relation) bool { return r == collection.Friends || r == collection.Members }

// tieOf leaves the friend zero where f is a pattern that does not bind them.
func tieOf(f collection.Fact) tie {
	if f.Relation == collection.Members {
		return tie{f.Peer, f.Args[1].User(), f.Args[0].Group()}
	}
	return tie{peer: f.Peer, friend: f.Args[0].User()}
}

func (t tie) fact() collection.Fact {
	friend := collection.Person(t.friend)
	if t.group != 0 {
		return collection.Fact{Relation: collection.Members, Peer: t.peer, Args: [2]collection.Value{collection.Group(t.peer, t.group), friend}}
	}
	return collection.Fact{Relation: collection.Friends, Peer: t.peer, Args: [2]collection.Value{friend}}
}

// A tieSieve finds friends, or the members of groups.
type tieSieve struct {
	*factSource
	query collection.Query
	// named are the ties that the patterns give in full, and open the others, by peer.
	named []tie
	open  map[objects.UserID][]tie
	// Of the open peers' friendships it asks for limit, and has read so many.
	limit, read int
	found       []tie
}

func (s *factSource) newTieSieve(query collection.Query) *tieSieve {
	sieve := &tieSieve{factSource: s, query: query, open: map[objects.UserID][]tie{}, limit: firstRows(query)}
	for _, f := range query.Patterns {
		t := tieOf(f)
		if hider := query.Demand.Hider; t.friend == 0 && hider != t.peer {
			t.friend = hider // who can hide no other of this peer's
		}
		switch {
		case f.Relation == collection.Members && (t.group == 0 || f.Args[0].User() != t.peer):
		case t.friend == 0:
			sieve.open[t.peer] = append(sieve.open[t.peer], t)
		default:
			sieve.named = append(sieve.named, t)
		}
	}
	return sieve
}

func (s *tieSieve) ask() {
	s.read, s.found = 0, slices.Clone(s.named)
	if len(s.open) == 0 {
		return
	}
	s.tx.Friendships(slices.Collect(maps.Keys(s.open)), s.limit, func(peer, friend objects.UserID) {
		s.read++
		for _, t := range s.open[peer] {
			s.found = append(s.found, tie{peer, friend, t.group})
		}
	})
}

func (*tieSieve) arrived() []store.Key { return nil }

func (s *tieSieve) want() {
	s.wantBlocksOf(s.query.Demand)
	ends := map[objects.UserID]bool{}
	for i, t := range s.found {
		if ends[t.peer], ends[t.friend] = true, true; i < len(s.named) || t.group != 0 {
			s.facts.wantClearance(t.peer, t.friend)
		}
	}
	for end := range ends {
		s.facts.wantUser(end)
		s.wantLabelsFor(s.query.Demand, end)
	}
}

func (s *tieSieve) sift() ([]collection.Fact, bool) {
	var met []collection.Fact
	demand := s.query.Demand
	for i, t := range s.found {
		counts := true
		if (i < len(s.named) || t.group != 0) && !s.query.Remembered {
			clearance, friends := s.facts.Clearance(t.peer, t.friend)
			counts = friends && (t.group == 0 || clearance.Groups.Meets(t.group))
		}
		if f := t.fact(); counts && (demand.Hider == 0 || f.OwnedBy(demand.Hider)) && s.meets(demand, s.testOfTie(t)) {
			met = append(met, f)
		}
	}
	if s.read == s.limit && len(met) <= s.query.Limit {
		s.limit *= rowGrowth
		return nil, false
	}
	return met, true
}

// testOfTie returns the test of a tie. Who is in a group is for its owner in person to
// know. Hidden, it still implies the friendship, so the friend's list keeps its say.
func (q *inquiry) testOfTie(t tie) test {
	peer, friend := q.facts.users[t.peer], q.facts.users[t.friend]
	return func(m enforcement.Monitor, hider objects.UserID) bool {
		switch {
		case peer == nil || friend == nil:
			return false
		case hider == t.peer:
			return m.ReadWaivedFriendship(listOf(peer), listOf(friend)).Granted()
		case hider == t.friend:
			return m.ReadWaivedFriendship(listOf(friend), listOf(peer)).Granted()
		case t.group != 0:
			return m.User == t.peer && m.App == nil
		}
		return m.ReadFriendship(listOf(peer), listOf(friend)).Granted()
	}
}
