package osn

import (
	"bytes"
	"cmp"
	"context"
	"slices"
	"strings"

	"golang.org/x/text/collate"
	"golang.org/x/text/language"

	"github.com/lamplight/lamplight/internal/limits"
	"github.com/lamplight/lamplight/internal/words"
	"github.com/lamplight/lamplight/labels"
	"github.com/lamplight/lamplight/objects"
	"github.com/lamplight/lamplight/osn/internal/store"
)

// FriendFilter picks among the viewer's friends. The zero filter picks them all.
type FriendFilter struct {
	// Each word of Name must start a word of the friend's name or handle.
	Name string
	// Level, unless nil, is the level that they were given.
	Level *labels.Level
	// Group, unless empty, is a group that they are in.
	Group string
}

// Circle is the viewer's friends, and what the viewer's labels let them read.
type Circle struct {
	// Friends are those who match the filter, by name.
	Friends []Friend
	// Size counts all friends.
	Size int
	// Owned counts the viewer's posts, and Public those that need no clearance.
	Owned, Public Tally
}

// Friend is a member with the clearance that the viewer gave them.
type Friend struct {
	Member
	Clearance Clearance
	Reads     Tally
}

// Circle returns all the viewer's friends who match a filter, in one round trip.
func (s *Snapshot) Circle(ctx context.Context, filter FriendFilter) (Circle, error) {
	return serveInPerson(s, func() (Circle, error) {
		own, err := s.loadCircle(ctx)
		if err != nil {
			return Circle{}, err
		}
		friends, err := s.matching(own, filter)
		if err != nil {
			return Circle{}, err
		}
		posts, reads := pileUp(s.viewer.user, own.posts, 0), map[holder]Tally{}
		return Circle{
			Size:   len(own.friends),
			Owned:  posts.count(func(int) bool { return true }),
			Public: posts.readBy(holder{id: anyFriend}),
			Friends: mapped(byName(friends), func(u *store.User) Friend {
				h := posts.holder(u.ID, own.given[u.ID])
				if _, known := reads[h]; !known {
					reads[h] = posts.readBy(h)
				}
				return Friend{Member: memberOf(u), Clearance: s.clearanceOf(h.clearance), Reads: reads[h]}
			}),
		}, nil
	})
}

// ownCircle holds the viewer's friends, and no label but the viewer's.
type ownCircle struct {
	friends []*store.User
	given   map[objects.UserID]labels.FCL
	posts   []store.PostLabel
}

func (q *inquiry) loadCircle(ctx context.Context) (ownCircle, error) {
	own := ownCircle{given: map[objects.UserID]labels.FCL{}}
	q.facts.wantGroups()
	q.tx.FriendsOf(q.viewer.user, func(u *store.User) { own.friends = append(own.friends, u) })
	q.tx.ClearancesGivenBy(q.viewer.user, func(p store.Pair, label labels.FCL) { own.given[p.Friend] = label })
	q.tx.PostLabels(q.viewer.user, func(post store.PostLabel) { own.posts = append(own.posts, post) })
	err := q.facts.load(ctx)
	return own, err
}

func (q *inquiry) matching(own ownCircle, filter FriendFilter) ([]*store.User, error) {
	if err := checkText("name", filter.Name, limits.SearchLength); err != nil {
		return nil, err
	}
	var group labels.Groups
	if filter.Group != "" {
		var err error
		if group, err = q.groupsNamed([]string{filter.Group}); err != nil {
			return nil, err
		}
	}
	sought := words.Of(filter.Name)
	if len(sought) == 0 && strings.TrimSpace(filter.Name) != "" {
		return nil, nil // A name with no words must not stand for everyone.
	}
	return slices.DeleteFunc(slices.Clone(own.friends), func(u *store.User) bool {
		given := own.given[u.ID]
		return given.Level != valueOr(filter.Level, given.Level) || !group.Within(given.Groups) || !answersTo(u, sought)
	}), nil
}

func answersTo(u *store.User, prefixes []string) bool {
	if len(prefixes) == 0 {
		return true
	}
	own := words.Of(u.Name + " " + u.Handle)
	for _, prefix := range prefixes {
		if !slices.ContainsFunc(own, func(word string) bool { return strings.HasPrefix(word, prefix) }) {
			return false
		}
	}
	return true
}

// byName sorts users as a telephone book would.
func byName(users []*store.User) []*store.User {
	var buffer collate.Buffer
	collator, keys := collate.New(language.Und), make(map[*store.User][]byte, len(users))
	for _, u := range users {
		keys[u] = collator.KeyFromString(&buffer, u.Name)
	}
	slices.SortFunc(users, func(a, b *store.User) int {
		return cmp.Or(bytes.Compare(keys[a], keys[b]), strings.Compare(a.Handle, b.Handle))
	})
	return users
}

// Tie is how the viewer stands with another member. The zero Tie is a stranger's.
type Tie struct {
	// Clearance is what the viewer gave them. It is nil unless they are friends.
	Clearance *Clearance
	// Sent and Received say that a friend request waits for an answer.
	Sent, Received bool
}

// Tie returns how the viewer stands with a member.
func (s *Snapshot) Tie(ctx context.Context, member Member) (Tie, error) {
	return serveInPerson(s, func() (Tie, error) {
		var tie Tie
		me := s.viewer.user
		s.facts.wantGroups()
		s.facts.wantClearance(me, member.key)
		s.tx.FriendRequest(me, member.key, func(*labels.FCL) { tie.Sent = true })
		s.tx.FriendRequest(member.key, me, func(*labels.FCL) { tie.Received = true })
		if err := s.facts.load(ctx); err != nil {
			return Tie{}, err
		}
		if label, friends := s.facts.Clearance(me, member.key); friends {
			tie.Clearance = new(s.clearanceOf(label))
		}
		return tie, nil
	})
}
