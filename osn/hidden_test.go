package osn_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/google/uuid"

	"github.com/lamplight/lamplight/labels"
	"github.com/lamplight/lamplight/osn"
)

// A request is one call by a viewer that names an object or a member.
type request func(v osn.Viewer, id uuid.UUID) error

// Sound and faulty arguments.
var (
	someTexts     = []string{"fine", "", "a\x00b", strings.Repeat("x", 20_001)}
	someLevels    = []labels.Level{labels.High, 9}
	someAudiences = []osn.Audience{
		allFriends, everyone, audience(labels.Low, "no such group"), audience(labels.Unclassified), audience(9),
	}
)

// requestsOnObjects returns every action on an object, with every mix of arguments.
func (s *site) requestsOnObjects(tagged ...uuid.UUID) map[string]request {
	all := map[string]request{
		"read":   func(v osn.Viewer, id uuid.UUID) error { return errorOf((&member{v: v, s: s}).opens(id)) },
		"delete": func(v osn.Viewer, id uuid.UUID) error { return s.Delete(s.ctx, v, id) },
	}
	for _, text := range someTexts {
		all[fmt.Sprintf("edit %.5q", text)] = func(v osn.Viewer, id uuid.UUID) error { return s.EditText(s.ctx, v, id, text) }
	}
	for _, to := range someAudiences {
		all[fmt.Sprint("like ", to)] = func(v osn.Viewer, id uuid.UUID) error { return errorOf(s.Like(s.ctx, v, id, &to)) }
		all[fmt.Sprint("relabel ", to)] = func(v osn.Viewer, id uuid.UUID) error { return s.SetAudience(s.ctx, v, id, to, new(true)) }
		for _, text := range someTexts {
			with := fmt.Sprintf(" %.5q %v", text, to)
			all["comment"+with] = func(v osn.Viewer, id uuid.UUID) error { return errorOf(s.Comment(s.ctx, v, id, text, &to)) }
			all["share"+with] = func(v osn.Viewer, id uuid.UUID) error {
				return errorOf(s.Share(s.ctx, v, id, osn.Post{Text: text, Audience: to}))
			}
			all["locate"+with] = func(v osn.Viewer, id uuid.UUID) error {
				return errorOf(s.AddLocation(s.ctx, v, id, osn.Place{City: text}, to))
			}
		}
	}
	for _, level := range someLevels {
		for i, whom := range tagged {
			all[fmt.Sprint("tag ", i, level)] = func(v osn.Viewer, id uuid.UUID) error { return errorOf(s.Tag(s.ctx, v, id, whom, level)) }
		}
	}
	return all
}

// requestsOnMembers returns every action on a member, with every mix of arguments.
func (s *site) requestsOnMembers(tagIn ...uuid.UUID) map[string]request {
	all := map[string]request{
		"read": func(v osn.Viewer, id uuid.UUID) error {
			return s.Read(s.ctx, v, func(snap *osn.Snapshot) error { return errorOf(snap.Member(s.ctx, id)) })
		},
		"unfriend": func(v osn.Viewer, id uuid.UUID) error { return s.RemoveFriend(s.ctx, v, id) },
		"block":    func(v osn.Viewer, id uuid.UUID) error { return s.Block(s.ctx, v, id) },
		"unblock":  func(v osn.Viewer, id uuid.UUID) error { return s.Unblock(s.ctx, v, id) },
	}
	for _, a := range someAudiences {
		c := cleared(a.Level, a.Groups...)
		all[fmt.Sprint("request ", a)] = func(v osn.Viewer, id uuid.UUID) error { return s.RequestFriend(s.ctx, v, id, &c) }
		all[fmt.Sprint("accept ", a)] = func(v osn.Viewer, id uuid.UUID) error { return errorOf(s.AcceptFriend(s.ctx, v, id, &c)) }
		all[fmt.Sprint("clear ", a)] = func(v osn.Viewer, id uuid.UUID) error { return errorOf(s.SetClearance(s.ctx, v, id, c)) }
	}
	for _, level := range someLevels {
		for _, text := range someTexts {
			all[fmt.Sprintf("write %.5q %v", text, level)] = func(v osn.Viewer, id uuid.UUID) error {
				return errorOf(s.WriteOnWall(s.ctx, v, id, osn.WallPost{Text: text, AtLeast: level}))
			}
		}
		for i, on := range tagIn {
			all[fmt.Sprint("tag ", i, level)] = func(v osn.Viewer, id uuid.UUID) error { return errorOf(s.Tag(s.ctx, v, on, id, level)) }
		}
	}
	return all
}

// looksAbsent expects each request to fail on hidden just as it does on an unknown id.
func (s *site) looksAbsent(m *member, what string, hidden uuid.UUID, requests map[string]request) {
	s.t.Helper()
	for name, ask := range requests {
		got, want := ask(m.v, hidden), ask(m.v, uuid.New())
		if got == nil || want == nil || osn.Describe(got) != osn.Describe(want) || osn.Describe(got).Code == osn.Internal {
			s.t.Errorf("%s, %s: got %v, but for an unknown id %v", what, name, got, want)
		}
	}
}

func TestAHiddenObjectAnswersEveryRequestAsAnAbsentOneDoes(t *testing.T) {
	s := newSite(t)
	ines, omar, teo, piet := s.member("ines"), s.member("omar"), s.member("teo"), s.member("piet")
	ines.befriends(omar, teo)
	piet.blocks(omar)
	open, private, withdrawn := ines.posts("Open", allFriends), ines.posts("Private", onlyMe), ines.posts("Withdrawn", everyone)
	deadCopy := teo.shares(withdrawn, everyone)
	ines.relabels(withdrawn, onlyMe)
	requests := s.requestsOnObjects(omar.ID, ines.ID, teo.ID, piet.ID, uuid.New())

	for what, o := range map[string]osn.Object{
		"a private post":              private,
		"a comment on it":             ines.comments(private, "Open, but not its parent"),
		"a hidden like":               s.made(s.Like(s.ctx, teo.v, open.ID, &onlyMe)),
		"a dead copy":                 deadCopy,
		"a public post, past a block": piet.posts("Public", everyone),
	} {
		s.looksAbsent(omar, what, o.ID, requests)
	}
	app := omar.connects(osn.Grant{})
	s.looksAbsent(app, "above the grant's ceiling", omar.posts("Own", audience(labels.High, osn.FriendsGroup)).ID, requests)
	s.looksAbsent(app, "above the owner's ceiling", ines.posts("Hers", audience(labels.Medium, osn.FriendsGroup)).ID, requests)
}

func TestOnesOwnHiddenObjectIsAbsentExceptToDeleteOrRelabel(t *testing.T) {
	s := newSite(t)
	ines, omar := s.member("ines"), s.member("omar")
	ines.befriends(omar)
	comment := omar.comments(ines.posts("For friends", allFriends), "His own")
	wallPost := s.made(s.WriteOnWall(s.ctx, omar.v, ines.ID, osn.WallPost{Text: "His words, but hers"}))
	ines.unfriends(omar)

	requests := s.requestsOnObjects(omar.ID, ines.ID)
	delete(requests, "delete")
	s.looksAbsent(omar, "a wall post that he wrote", wallPost.ID, requests)
	for _, to := range someAudiences {
		delete(requests, fmt.Sprint("relabel ", to))
	}
	s.looksAbsent(omar, "a comment that he owns", comment.ID, requests)

	omar.relabels(comment, onlyMe)
	s.ok(s.Delete(s.ctx, omar.v, comment.ID))
	s.ok(s.Delete(s.ctx, omar.v, wallPost.ID))
}

func TestAMemberWhoBlockedYouAnswersEveryRequestAsAnAbsentOneDoes(t *testing.T) {
	s := newSite(t)
	omar, piet := s.member("omar"), s.member("piet")
	omar.befriends(piet)
	post := omar.posts("Hello", everyone)
	like := s.made(s.Like(s.ctx, omar.v, post.ID, nil))
	piet.blocks(omar)

	requests := s.requestsOnMembers(post.ID, like.ID, uuid.New())
	s.looksAbsent(omar, "in person", piet.ID, requests)
	s.looksAbsent(omar.connects(osn.Grant{}), "as an app", piet.ID, requests)
}

func TestTheZeroViewerMayDoNothing(t *testing.T) {
	s := newSite(t)
	ines := s.member("ines")
	post := ines.posts("Public", everyone)
	for id, requests := range map[uuid.UUID]map[string]request{post.ID: s.requestsOnObjects(ines.ID), ines.ID: s.requestsOnMembers(post.ID)} {
		s.looksAbsent(&member{}, "with no viewer", id, requests)
		s.fails(osn.Unauthenticated, requests["read"](osn.Viewer{}, id))
	}
	s.fails(osn.Unauthenticated, errorOf(s.Post(s.ctx, osn.Viewer{}, osn.Post{Text: "Hello", Audience: everyone})))
	s.fails(osn.Unauthenticated, errorOf(s.PersonalToken(s.ctx, osn.Viewer{}, "test")))
}
