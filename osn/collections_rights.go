package osn

import (
	"context"
	"slices"
	"strings"

	"github.com/google/uuid"

	"github.com/lamplight/lamplight/internal/limits"
	"github.com/lamplight/lamplight/labels"
	"github.com/lamplight/lamplight/objects"
	"github.com/lamplight/lamplight/osn/internal/store"
)

// CollectionRight is what someone may do to a collection. Each includes those before
// it. None lets them read its items, which is for its label to say.
type CollectionRight uint8

// The rights. A collection's owner always has the last.
const (
	NoRight CollectionRight = iota
	// WriteRight is to add rules.
	WriteRight
	// GrantRight is also to see and delete any rule, to give and take rights, and to take snapshots.
	GrantRight
)

// String spells a right as the API does.
func (r CollectionRight) String() string {
	switch r {
	case WriteRight:
		return "WRITE"
	case GrantRight:
		return "GRANT"
	default:
		return "NONE"
	}
}

// RightHolder names either a friend or a group of a collection's owner.
type RightHolder struct {
	User  uuid.UUID
	Group string
}

// GivenRight is a right that a friend or a group holds.
type GivenRight struct {
	RightHolder
	// Member is set where User is.
	Member *Member
	Right  CollectionRight
}

// SetCollectionRight gives a right on a collection, in place of the holder's earlier one.
// [NoRight] takes it away, which stops the rules that rested on it. A right also ends with
// the friendship, or the group.
//
// The viewer needs [GrantRight]. Only the owner names groups, and anyone else only
// people whose friendship with the owner they may see.
func (s *Service) SetCollectionRight(ctx context.Context, v Viewer, collection uuid.UUID, to RightHolder, right CollectionRight) error {
	return s.changeRules(ctx, v, func(c *change) error {
		switch {
		case right > GrantRight:
			return badInput("%d is not a right", right)
		case (to.User == uuid.Nil) == (to.Group == ""):
			return badInput("a right is for either a user or a group")
		}
		var person []objects.UserID
		if to.User != uuid.Nil {
			c.tx.UserByPublicID(to.User, func(u *store.User) { person = append(person, u.ID) })
		}
		if err := c.tx.Flush(ctx); err != nil {
			return err
		}
		row, err := c.lockCollection(ctx, collection, person...)
		if err != nil {
			return err
		}
		switch err = c.requireRight(row, GrantRight); {
		case err != nil:
		case to.Group != "":
			err = c.setGroupsRight(row, to.Group, right)
		case len(person) == 0:
			err = ErrNotFound
		default:
			err = c.setPersonsRight(ctx, row, c.facts.users[person[0]], right)
		}
		if err == nil {
			c.tx.SaveCollection(row)
		}
		return err
	})
}

func (c *change) setGroupsRight(row *store.Collection, name string, right CollectionRight) error {
	if row.Owner != c.me.ID {
		return denied("not allowed: only a collection's owner can name a group")
	}
	group, err := c.groupsNamed([]string{name})
	for least, holders := range holdersOf(row) {
		if holders.Groups &^= group; right >= least {
			holders.Groups |= group
		}
	}
	return err
}

func (c *change) setPersonsRight(ctx context.Context, row *store.Collection, person *store.User, right CollectionRight) error {
	if !c.sees(person) {
		return ErrNotFound
	}
	c.wantFriendship(row.Owner, person.ID)
	named := slices.Contains(row.Writers.People, person.ID)
	switch err := c.facts.load(ctx); {
	case err != nil:
		return err
	case person.ID == row.Owner:
		return badInput("a collection's owner always has every right")
	case !c.seesFriendship(row.Owner, person.ID):
		return denied("not allowed: a right is only for someone whom you know to be a friend of the collection's owner")
	case person.ID == c.me.ID && right > rightAmong(row, person.ID, 0):
		// It would outlast their place in the group by which they hold it now.
		return denied("not allowed: nobody can give a right to themselves")
	case right != NoRight && !named && len(row.Writers.People) >= limits.CollectionRights:
		return pastLimit("at most %d people are given a right on one collection by name; a group can hold more", limits.CollectionRights)
	}
	for least, holders := range holdersOf(row) {
		holders.People = slices.DeleteFunc(holders.People, func(key objects.UserID) bool { return key == person.ID })
		if right >= least {
			holders.People = append(holders.People, person.ID)
		}
	}
	return nil
}

// holdersOf returns who holds at least each right.
func holdersOf(row *store.Collection) map[CollectionRight]*store.Holders {
	return map[CollectionRight]*store.Holders{WriteRight: &row.Writers, GrantRight: &row.Granters}
}

// CollectionRights lists the rights on each collection that the viewer could take away: those
// of groups by name, and then those of people by handle. Without [GrantRight] there are none.
func (s *Snapshot) CollectionRights(ctx context.Context, collections []Collection) ([][]GivenRight, error) {
	return serveInPerson(s, func() ([][]GivenRight, error) {
		rows, err := s.collectionRows(ctx, collections, GrantRight)
		if err != nil {
			return nil, err
		}
		for _, row := range rows {
			for _, person := range valueOr(row, store.Collection{}).Writers.People {
				s.wantFriendship(row.Owner, person)
			}
		}
		if err := s.facts.load(ctx); err != nil {
			return nil, err
		}
		return mapped(rows, s.givenRights), nil
	})
}

func (q *inquiry) givenRights(row *store.Collection) []GivenRight {
	if row == nil {
		return nil
	}
	var groups, people []GivenRight
	for _, g := range q.facts.groups {
		if right := rightAmong(row, 0, labels.Group(g.Bit)); right != NoRight && row.Owner == q.viewer.user {
			groups = append(groups, GivenRight{RightHolder: RightHolder{Group: g.Name}, Right: right})
		}
	}
	for _, person := range row.Writers.People {
		if q.seesFriendship(row.Owner, person) {
			m := memberOf(q.facts.users[person])
			people = append(people, GivenRight{RightHolder{User: m.ID}, &m, rightAmong(row, person, 0)})
		}
	}
	slices.SortFunc(people, func(a, b GivenRight) int {
		return strings.Compare(lookupForm(a.Member.Handle), lookupForm(b.Member.Handle))
	})
	return append(groups, people...)
}

// wantFriendship asks for the facts that [inquiry.seesFriendship] takes.
func (q *inquiry) wantFriendship(a, b objects.UserID) {
	q.facts.wantClearance(a, b)
	for _, end := range []objects.UserID{a, b} {
		q.facts.wantUser(end)
		q.wantLabelsOf(end)
	}
}

// seesFriendship reports whether a and b are friends, and the viewer may know it.
func (q *inquiry) seesFriendship(a, b objects.UserID) bool {
	_, friends := q.facts.Clearance(a, b)
	one, other := q.facts.users[a], q.facts.users[b]
	return friends && one != nil && other != nil && q.monitor.ReadFriendship(listOf(one), listOf(other)).Granted()
}

// rightAmong returns the best right that is given to a person by name, or to one of groups.
func rightAmong(row *store.Collection, person objects.UserID, groups labels.Groups) CollectionRight {
	among := func(h store.Holders) bool { return h.Groups.Meets(groups) || slices.Contains(h.People, person) }
	switch {
	case among(row.Granters):
		return GrantRight
	case among(row.Writers):
		return WriteRight
	}
	return NoRight
}

// rightOn returns the right that anyone holds. It takes the clearance that the owner gave them.
func (q *inquiry) rightOn(row *store.Collection, member objects.UserID) CollectionRight {
	if member == row.Owner {
		return GrantRight
	}
	if clearance, friends := q.facts.Clearance(row.Owner, member); friends {
		return rightAmong(row, member, clearance.Groups)
	}
	return NoRight
}

// myRight is the viewer's right, which is none for an app or while viewing as someone else.
func (q *inquiry) myRight(row *store.Collection) CollectionRight {
	if q.viewer.IsApp() || q.viewer.as != nil {
		return NoRight
	}
	return q.rightOn(row, q.viewer.user)
}

// requireRight refuses a viewer who lacks a right, and says why only to one who knows of the collection.
func (q *inquiry) requireRight(row *store.Collection, needed CollectionRight) error {
	switch {
	case !q.knowsCollection(row):
		return ErrNotFound
	case q.myRight(row) < needed:
		return denied("not allowed: that takes the right %s on the collection", needed)
	}
	return nil
}
