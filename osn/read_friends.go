package osn

import (
	"context"

	"github.com/lamplight/lamplight/enforcement"
	"github.com/lamplight/lamplight/labels"
	"github.com/lamplight/lamplight/objects"
	"github.com/lamplight/lamplight/osn/internal/store"
)

// Friends lists each member's friends, by id. A friendship is listed where the
// viewer is one of the two, or where both friend lists admit the viewer.
func (s *Snapshot) Friends(ctx context.Context, members []Member, page Page) ([]List[Member], error) {
	return serve(s, func() ([]List[Member], error) {
		after, err := page.membersAfter()
		if err != nil {
			return nil, err
		}
		friends, err := s.loadFriends(ctx, keysOf(members))
		if err != nil {
			return nil, err
		}
		lists := map[objects.UserID]List[Member]{}
		for key, all := range friends {
			var shown []Member
			for _, friend := range all {
				a, b := s.facts.users[key], s.facts.users[friend]
				if a != nil && b != nil && s.monitor.ReadFriendship(listOf(a), listOf(b)).Granted() {
					shown = append(shown, memberOf(b))
				}
			}
			lists[key] = cutMembers(page, after, shown)
		}
		return mapped(members, func(m Member) List[Member] { return lists[m.key] }), nil
	})
}

func listOf(u *store.User) enforcement.FriendList {
	return enforcement.FriendList{Owner: u.ID, Label: u.List}
}

// loadFriends returns all friends of these members, with the facts to decide each.
func (s *Snapshot) loadFriends(ctx context.Context, keys []objects.UserID) (map[objects.UserID][]objects.UserID, error) {
	friends := map[objects.UserID][]objects.UserID{}
	s.tx.ClearancesHeldBy(keys, func(p store.Pair, label labels.FCL) {
		friends[p.Friend] = append(friends[p.Friend], p.Owner)
		if p.Friend == s.viewer.user {
			s.facts.addClearance(p, label)
		}
	})
	if err := s.tx.Flush(ctx); err != nil {
		return nil, err
	}
	for key, all := range friends {
		s.facts.wantUser(key)
		s.wantLabelsOf(key)
		for _, friend := range all {
			s.facts.wantUser(friend)
			s.wantLabelsOf(friend)
		}
	}
	return friends, s.facts.load(ctx)
}

// Clearances returns the label that the viewer gave each member, or nil for one
// who is not their friend.
func (s *Snapshot) Clearances(ctx context.Context, members []Member) ([]*Clearance, error) {
	return serve(s, func() ([]*Clearance, error) {
		s.facts.wantGroups()
		for _, m := range members {
			s.facts.wantClearance(s.viewer.user, m.key)
		}
		if err := s.facts.load(ctx); err != nil {
			return nil, err
		}
		return mapped(members, func(m Member) *Clearance {
			if label, friends := s.facts.Clearance(s.viewer.user, m.key); friends {
				return new(s.clearanceOf(label))
			}
			return nil
		}), nil
	})
}

// FriendRequests lists who has asked to be the viewer's friend, by id.
func (s *Snapshot) FriendRequests(ctx context.Context, page Page) (List[Member], error) {
	return s.ownList(ctx, page, (*store.Tx).RequestsTo)
}

// SentFriendRequests lists whom the viewer has asked and not yet heard from, by id.
func (s *Snapshot) SentFriendRequests(ctx context.Context, page Page) (List[Member], error) {
	return s.ownList(ctx, page, (*store.Tx).RequestsFrom)
}

// Blocked lists whom the viewer has blocked, by id. It is the one place where
// they still appear, so that a block can be lifted.
func (s *Snapshot) Blocked(ctx context.Context, page Page) (List[Member], error) {
	return s.ownList(ctx, page, (*store.Tx).BlockedBy)
}

// ownList pages through a list of people that is the viewer's own record.
func (s *Snapshot) ownList(ctx context.Context, page Page, query func(*store.Tx, objects.UserID, func(objects.UserID))) (List[Member], error) {
	return serve(s, func() (List[Member], error) {
		after, err := page.membersAfter()
		if err != nil {
			return List[Member]{}, err
		}
		var (
			keys    []objects.UserID
			members []Member
		)
		query(s.tx, s.viewer.user, func(key objects.UserID) { keys = append(keys, key) })
		if err := s.tx.Flush(ctx); err != nil || len(keys) == 0 {
			return List[Member]{}, err
		}
		s.tx.Users(keys, func(u *store.User) { members = append(members, memberOf(u)) })
		err = s.tx.Flush(ctx)
		return cutMembers(page, after, members), err
	})
}
