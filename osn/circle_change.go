package osn

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"slices"

	"github.com/google/uuid"

	"github.com/lamplight/lamplight/enforcement/precision"
	"github.com/lamplight/lamplight/labels"
	"github.com/lamplight/lamplight/objects"
	"github.com/lamplight/lamplight/osn/internal/store"
)

// AccessChange changes the clearances of any number of friends, or deletes a group.
type AccessChange struct {
	// Friends are whom it is for, unless Matching is set. It skips those who are not friends.
	Friends  []uuid.UUID
	Matching *FriendFilter

	// Level and Types, unless nil, replace what each has.
	Level *labels.Level
	Types *labels.Types
	// Join and Leave name groups. With LeaveOthers, each leaves all that Join does not name.
	Join, Leave []string
	LeaveOthers bool

	// DeleteGroup, unless empty, names a group to delete. No other field then counts.
	DeleteGroup string
}

// Effect is what an [AccessChange] would do to the posts and collections that the viewer
// has now, and to how exactly their locations are seen.
type Effect struct {
	// Friends are those whose clearance would change, by name.
	Friends []FriendEffect
	// Opens and Closes count the posts that at least one of them would gain, or lose.
	Opens, Closes Tally
	// DeletedRules counts the precision rules for a group that would be deleted.
	DeletedRules int
	// Seal stands for all of this, in [Service.ChangeAccess].
	Seal string
}

// FriendEffect is one friend's part of an [Effect].
type FriendEffect struct {
	Member
	Before, After Clearance
	Opens, Closes Tally
	// Finer is the finest precision at which the viewer's own rules may show them more
	// of a location than before, and NONE if they will show no more.
	Finer precision.Level
	// LosesDelegations counts the rules that they have passed on, and that would end.
	LosesDelegations int
	Collections      CollectionEffect
}

// ErrEffectChanged says that a change would no longer do what was confirmed.
var ErrEffectChanged error = &Error{Denied, "your friends, posts, collections or location rules have changed since you were asked, so nothing was saved"}

// Effect says what a change would do, and changes nothing.
func (s *Snapshot) Effect(ctx context.Context, asked AccessChange) (Effect, error) {
	return serveInPerson(s, func() (Effect, error) {
		plan, err := s.planAccess(ctx, asked)
		return plan.Effect, err
	})
}

// ChangeAccess makes a change in one transaction, if its effect is still the one that
// had this seal, and otherwise gives [ErrEffectChanged]. A change of clearances that
// has nothing left to do succeeds, so it can be sent twice.
func (s *Service) ChangeAccess(ctx context.Context, v Viewer, asked AccessChange, seal string) error {
	return s.changeSettings(ctx, v, func(c *change) error {
		plan, err := c.planAccess(ctx, asked)
		switch {
		case err != nil || plan.deleted == nil && len(plan.Friends) == 0:
			return err
		case plan.Seal != seal:
			return ErrEffectChanged
		case plan.deleted != nil:
			c.tx.DeleteGroup(*plan.deleted)
			return nil
		}
		for clearance, friends := range plan.holders {
			c.tx.ReplaceClearances(c.me.ID, friends, clearance)
		}
		return nil
	})
}

// accessPlan is an effect with the writes that bring it about.
type accessPlan struct {
	Effect
	holders map[labels.FCL][]objects.UserID
	deleted *store.Group
}

func (q *inquiry) planAccess(ctx context.Context, asked AccessChange) (accessPlan, error) {
	rules, collections := q.wantRuleShifts(), q.wantCollectionShifts()
	own, err := q.loadCircle(ctx)
	if err != nil {
		return accessPlan{}, err
	}
	plan := accessPlan{holders: map[labels.FCL][]objects.UserID{}}
	var gone labels.Groups
	if asked.DeleteGroup != "" {
		group, err := q.facts.groups.changeable(asked.DeleteGroup)
		if err != nil {
			return accessPlan{}, err
		}
		plan.deleted, gone = &group, labels.Group(group.Bit)
		asked = AccessChange{Matching: &FriendFilter{}, Leave: []string{group.Name}}
	}
	revise, err := q.reviser(asked)
	if err != nil {
		return accessPlan{}, err
	}
	friends, err := q.chosenFriends(own, asked)
	if err != nil {
		return accessPlan{}, err
	}

	shifts, seal := newShifts(q.viewer.user, own.posts, gone), sha256.New()
	for _, u := range byName(friends) {
		before := own.given[u.ID]
		after := revise(before)
		moved := shifts.of(u.ID, before, after)
		// One who is not in a deleted group can still lose a post that they wrote for it.
		if after == before && moved.closes.IsZero() {
			continue
		}
		finer, inCollections := rules.gain(u.ID, before.Groups, after.Groups), collections.of(u.ID, before, after)
		plan.holders[after] = append(plan.holders[after], u.ID)
		plan.Friends = append(plan.Friends, FriendEffect{
			Member: memberOf(u), Before: q.clearanceOf(before), After: q.clearanceOf(after), Opens: moved.opens, Closes: moved.closes,
			Finer: finer, LosesDelegations: rules.lostDelegations(u.ID, after.Groups), Collections: inCollections,
		})
		fmt.Fprintln(seal, u.PublicID, before, after, moved, finer, inCollections)
	}
	plan.Opens, plan.Closes = shifts.inAll()
	plan.DeletedRules = rules.countFor(gone)
	fmt.Fprintln(seal, gone, plan.Opens, plan.Closes, plan.DeletedRules)
	plan.Seal = hex.EncodeToString(seal.Sum(nil))
	return plan, nil
}

func (q *inquiry) chosenFriends(own ownCircle, asked AccessChange) ([]*store.User, error) {
	if asked.Matching != nil {
		return q.matching(own, *asked.Matching)
	}
	chosen := make(map[uuid.UUID]bool, len(asked.Friends))
	for _, id := range asked.Friends {
		chosen[id] = true
	}
	return slices.DeleteFunc(own.friends, func(u *store.User) bool { return !chosen[u.PublicID] }), nil
}

// reviser vets a change, and returns what it makes of a clearance.
func (q *inquiry) reviser(asked AccessChange) (func(labels.FCL) labels.FCL, error) {
	if err := checkLevel(valueOr(asked.Level, labels.Unclassified)); err != nil {
		return nil, err
	}
	join, err := q.groupsNamed(asked.Join)
	if err != nil {
		return nil, err
	}
	leave, err := q.groupsNamed(asked.Leave)
	switch {
	case err != nil:
		return nil, err
	case join.Meets(leave):
		return nil, badInput("nobody can both join and leave the group %s", quote(q.groupNames(join & leave)[0]))
	case asked.LeaveOthers:
		leave = ^join
	}
	return func(c labels.FCL) labels.FCL {
		return labels.FCL{Level: valueOr(asked.Level, c.Level), Types: valueOr(asked.Types, c.Types), Groups: c.Groups&^leave | join}
	}, nil
}

// shifts compares what friends read before and after a change.
type shifts struct {
	before, after *piles
	known         map[[2]holder]shift
	// opened and closed mark the piles that anyone has gained or lost.
	opened, closed []bool
}

type shift struct{ opens, closes Tally }

func newShifts(owner objects.UserID, posts []store.PostLabel, gone labels.Groups) *shifts {
	before := pileUp(owner, posts, 0)
	s := &shifts{before, before, map[[2]holder]shift{}, make([]bool, len(before.all)), make([]bool, len(before.all))}
	if gone != 0 {
		s.after = pileUp(owner, posts, gone)
	}
	return s
}

func (s *shifts) of(friend objects.UserID, before, after labels.FCL) shift {
	key := [2]holder{s.before.holder(friend, before), s.after.holder(friend, after)}
	if _, known := s.known[key]; !known {
		was, is := s.before.sightOf(key[0]), s.after.sightOf(key[1])
		s.known[key] = shift{opens: gained(&is, &was, s.opened), closes: gained(&was, &is, s.closed)}
	}
	return s.known[key]
}

// gained tallies and marks the piles that a has over b.
func gained(a, b *sight, marks []bool) Tally {
	return a.piles.count(func(i int) bool {
		gains := a.gains(b, i)
		marks[i] = marks[i] || gains
		return gains
	})
}

func (s *shifts) inAll() (opens, closes Tally) {
	return s.before.count(func(i int) bool { return s.opened[i] }), s.before.count(func(i int) bool { return s.closed[i] })
}
