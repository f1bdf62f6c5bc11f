package osn

import (
	"context"

	"github.com/google/uuid"

	"github.com/lamplight/lamplight/internal/limits"
	"github.com/lamplight/lamplight/internal/words"
	"github.com/lamplight/lamplight/objects"
	"github.com/lamplight/lamplight/osn/internal/store"
)

// Me returns the viewer.
func (s *Snapshot) Me(ctx context.Context) (Member, error) {
	return serve(s, func() (Member, error) {
		me, err := s.self(ctx)
		if err != nil {
			return Member{}, err
		}
		return memberOf(me), nil
	})
}

func (s *Snapshot) self(ctx context.Context) (*store.User, error) {
	s.facts.wantUser(s.viewer.user)
	if err := s.facts.load(ctx); err != nil {
		return nil, err
	}
	if me := s.facts.users[s.viewer.user]; me != nil {
		return me, nil
	}
	return nil, errUnauthenticated
}

// Member returns the member with this id. Across a block it gives [ErrNotFound],
// as for one who does not exist.
func (s *Snapshot) Member(ctx context.Context, id uuid.UUID) (Member, error) {
	return s.lookUp(ctx, func(found func(*store.User)) { s.tx.UserByPublicID(id, found) })
}

// MemberByHandle is like [Snapshot.Member]. Handles compare without case.
func (s *Snapshot) MemberByHandle(ctx context.Context, handle string) (Member, error) {
	if err := checkText("handle", handle, limits.SearchLength); err != nil {
		return Member{}, err
	}
	return s.lookUp(ctx, func(found func(*store.User)) { s.tx.UserByHandle(lookupForm(handle), found) })
}

func (s *Snapshot) lookUp(ctx context.Context, query func(found func(*store.User))) (Member, error) {
	return serve(s, func() (Member, error) {
		var user *store.User
		query(func(u *store.User) { user = u })
		if err := s.facts.load(ctx); err != nil {
			return Member{}, err
		}
		if !s.sees(user) {
			return Member{}, ErrNotFound
		}
		s.facts.addUser(user)
		return memberOf(user), nil
	})
}

// People lists the members in whose handle or name each word of search starts a
// word, ignoring case and accents. A search with no words finds nobody.
func (s *Snapshot) People(ctx context.Context, search string, page Page) (List[Member], error) {
	return serve(s, func() (List[Member], error) {
		if err := checkText("search", search, limits.SearchLength); err != nil {
			return List[Member]{}, err
		}
		after, err := page.membersAfter()
		query := store.PeopleSearch{Viewer: s.viewer.user, Prefixes: words.Of(search)}
		if err != nil || len(query.Prefixes) == 0 {
			return List[Member]{}, err
		}

		var (
			users []*store.User
			total int
		)
		s.tx.SearchPeople(query, after, page.First+1, func(u *store.User) { users = append(users, u) })
		if page.Count {
			s.tx.CountPeople(query, &total)
		}
		if err := s.facts.load(ctx); err != nil {
			return List[Member]{}, err
		}
		var members []Member
		for _, u := range users {
			if s.sees(u) {
				members = append(members, memberOf(u))
			}
		}
		list := cutMembers(page, after, members)
		list.Total = total
		return list, nil
	})
}

// members returns the members with these keys, with nil for key zero and for
// each whom the viewer may not know of.
func (s *Snapshot) members(ctx context.Context, keys []objects.UserID) ([]*Member, error) {
	for _, key := range keys {
		if key != 0 {
			s.facts.wantUser(key)
		}
	}
	if err := s.facts.load(ctx); err != nil {
		return nil, err
	}
	return mapped(keys, func(key objects.UserID) *Member {
		if u := s.facts.users[key]; s.sees(u) {
			return new(memberOf(u))
		}
		return nil
	}), nil
}

// keysOf returns the keys of members.
func keysOf(members []Member) []objects.UserID {
	return mapped(members, func(m Member) objects.UserID { return m.key })
}
