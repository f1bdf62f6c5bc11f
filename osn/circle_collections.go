package osn

import (
	"github.com/lamplight/lamplight/enforcement"
	"github.com/lamplight/lamplight/labels"
	"github.com/lamplight/lamplight/objects"
	"github.com/lamplight/lamplight/osn/internal/store"
)

// CollectionEffect is what a change of one friend's clearance does to the viewer's collections.
type CollectionEffect struct {
	// Opens and Closes count those whose label would admit the friend, or no longer would.
	Opens, Closes int
	// GainsWrite and GainsGrant count those on which they would get that right, and
	// LosesRight those on which they would be left with less.
	GainsWrite, GainsGrant, LosesRight int
	// JoinsRules counts the viewer's rules, in any collection, that name a group which they would join.
	JoinsRules int
}

// collectionShifts works out a [CollectionEffect] once for all friends who fare alike.
type collectionShifts struct {
	own []*store.Collection
	// named are the friends who were given a right by name.
	named map[objects.UserID]bool
	// rules counts the viewer's rules by the groups that they name.
	rules map[labels.Groups]int
	known map[[2]holder]CollectionEffect
}

// wantCollectionShifts returns shifts that can be used after the next flush.
func (q *inquiry) wantCollectionShifts() *collectionShifts {
	s := &collectionShifts{named: map[objects.UserID]bool{}, rules: map[labels.Groups]int{}, known: map[[2]holder]CollectionEffect{}}
	q.tx.CollectionsOf([]objects.UserID{q.viewer.user}, func(row *store.Collection) {
		s.own = append(s.own, row)
		for _, person := range row.Writers.People {
			s.named[person] = true
		}
	})
	q.tx.CollectionRulesBy(q.viewer.user, func(r *store.CollectionRule) { s.rules[r.Groups]++ })
	return s
}

func (s *collectionShifts) of(friend objects.UserID, before, after labels.FCL) CollectionEffect {
	if !s.named[friend] {
		friend = anyFriend
	}
	key := [2]holder{{friend, before}, {friend, after}}
	effect, known := s.known[key]
	if known {
		return effect
	}
	for _, row := range s.own {
		effect.add(row, key[0], key[1])
	}
	for groups, count := range s.rules {
		if groups.Meets(after.Groups &^ before.Groups) {
			effect.JoinsRules += count
		}
	}
	s.known[key] = effect
	return effect
}

func (e *CollectionEffect) add(row *store.Collection, before, after holder) {
	reads := func(h holder) bool {
		return enforcement.Monitor{Facts: h, User: h.id}.ReadPersonal(row.Owner, row.Label).Granted()
	}
	switch was, is := reads(before), reads(after); {
	case is && !was:
		e.Opens++
	case was && !is:
		e.Closes++
	}
	switch was, is := rightAmong(row, before.id, before.clearance.Groups), rightAmong(row, after.id, after.clearance.Groups); {
	case is < was:
		e.LosesRight++
	case is > was && is == GrantRight:
		e.GainsGrant++
	case is > was:
		e.GainsWrite++
	}
}
