package osn_test

import (
	"context"
	"errors"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/google/uuid"
	"github.com/jackc/pgx/v5/pgxpool"

	"github.com/lamplight/lamplight/internal/testdb"
	"github.com/lamplight/lamplight/labels"
	"github.com/lamplight/lamplight/osn"
)

func TestMain(m *testing.M) { testdb.Main(m) }

// A site is where a story takes place. Its helpers end the test on any error.
type site struct {
	*osn.Service
	t    *testing.T
	ctx  context.Context
	pool *pgxpool.Pool
	cast map[string]*member
}

// newSite gives the test a database of its own, and runs it in parallel.
func newSite(t *testing.T) *site {
	t.Helper()
	t.Parallel()
	pool := testdb.New(t)
	return &site{Service: osn.New(pool), t: t, ctx: t.Context(), pool: pool, cast: map[string]*member{}}
}

// A member is someone in a story, or their app.
type member struct {
	osn.Member
	v osn.Viewer
	s *site
}

// member returns the member with this handle, who joins if they are new.
func (s *site) member(handle string) *member {
	s.t.Helper()
	if s.cast[handle] == nil {
		m := &member{s: s}
		var err error
		m.Member, err = s.AddMember(s.ctx, osn.NewMember{Handle: handle})
		s.ok(err)
		m.v, err = s.ActAs(s.ctx, handle)
		s.ok(err)
		s.cast[handle] = m
	}
	return s.cast[handle]
}

func (s *site) ok(err error) {
	s.t.Helper()
	if err != nil {
		s.t.Fatalf("unexpected error: %v", err)
	}
}

func (s *site) made(o osn.Object, err error) osn.Object {
	s.t.Helper()
	s.ok(err)
	return o
}

func (s *site) secret(secret string, err error) string {
	s.t.Helper()
	s.ok(err)
	return secret
}

// fails expects an error with this code, whose message mentions each of causes.
func (s *site) fails(code osn.Code, err error, causes ...string) {
	s.t.Helper()
	if err == nil {
		s.t.Errorf("no error, want %s %q", code, causes)
		return
	}
	got := osn.Describe(err)
	if got.Code != code || slices.ContainsFunc(causes, func(c string) bool { return !strings.Contains(got.Message, c) }) {
		s.t.Errorf("got %s (%v), want %s %q", got.Code, err, code, causes)
	}
}

func same[T any](s *site, got, want T) {
	s.t.Helper()
	if !reflect.DeepEqual(got, want) {
		s.t.Errorf("got %+v, want %+v", got, want)
	}
}

func errorOf[T any](_ T, err error) error { return err }

func (s *site) exec(sql string) {
	s.t.Helper()
	s.ok(errorOf(s.pool.Exec(s.ctx, sql)))
}

func (s *site) number(sql string) (n int) {
	s.t.Helper()
	s.ok(s.pool.QueryRow(s.ctx, sql).Scan(&n))
	return n
}

func audience(level labels.Level, groups ...string) osn.Audience {
	return osn.Audience{Level: level, Groups: groups}
}

func cleared(level labels.Level, groups ...string) osn.Clearance {
	return osn.Clearance{Level: level, Types: labels.AllTypes, Groups: groups}
}

var (
	everyone   = audience(labels.Unclassified, osn.FriendsGroup)
	allFriends = audience(labels.Low, osn.FriendsGroup)
	onlyMe     = audience(labels.Low)
)

// befriends makes friends with default clearances.
func (m *member) befriends(others ...*member) {
	m.s.t.Helper()
	for _, other := range others {
		m.s.ok(m.s.RequestFriend(m.s.ctx, m.v, other.ID, nil))
		m.s.ok(errorOf(m.s.AcceptFriend(m.s.ctx, other.v, m.ID, nil)))
	}
}

func (m *member) unfriends(other *member) {
	m.s.t.Helper()
	m.s.ok(m.s.RemoveFriend(m.s.ctx, m.v, other.ID))
}

func (m *member) blocks(other *member) {
	m.s.t.Helper()
	m.s.ok(m.s.Block(m.s.ctx, m.v, other.ID))
}

func (m *member) gives(friend *member, c osn.Clearance) {
	m.s.t.Helper()
	m.s.ok(errorOf(m.s.SetClearance(m.s.ctx, m.v, friend.ID, c)))
}

// makesGroup makes a group, and clears each friend for it and for all friends.
func (m *member) makesGroup(name string, friends ...*member) {
	m.s.t.Helper()
	m.s.ok(m.s.CreateGroup(m.s.ctx, m.v, name))
	for _, friend := range friends {
		m.gives(friend, cleared(labels.Medium, osn.FriendsGroup, name))
	}
}

// connects returns the member's app, under this grant.
func (m *member) connects(g osn.Grant) *member {
	m.s.t.Helper()
	v, err := m.s.Authenticate(m.s.ctx, m.s.secret(m.s.AppToken(m.s.ctx, m.v, "Quill", g)))
	m.s.ok(err)
	return &member{m.Member, v, m.s}
}

// posts makes a shareable post.
func (m *member) posts(text string, to osn.Audience) osn.Object {
	m.s.t.Helper()
	return m.s.made(m.s.Post(m.s.ctx, m.v, osn.Post{Text: text, Audience: to, Shareable: true}))
}

// shares makes a shareable copy.
func (m *member) shares(o osn.Object, to osn.Audience) osn.Object {
	m.s.t.Helper()
	return m.s.made(m.s.Share(m.s.ctx, m.v, o.ID, osn.Post{Audience: to, Shareable: true}))
}

// comments makes a comment with the default label.
func (m *member) comments(on osn.Object, text string) osn.Object {
	m.s.t.Helper()
	return m.s.made(m.s.Comment(m.s.ctx, m.v, on.ID, text, nil))
}

func (m *member) relabels(o osn.Object, to osn.Audience) {
	m.s.t.Helper()
	m.s.ok(m.s.SetAudience(m.s.ctx, m.v, o.ID, to, nil))
}

// try makes one call on a snapshot of the member's.
func try[T any](m *member, call func(*osn.Snapshot) (T, error)) (result T, err error) {
	err = m.s.Read(m.s.ctx, m.v, func(snap *osn.Snapshot) error {
		result, err = call(snap)
		return err
	})
	return result, err
}

func read[T any](m *member, call func(*osn.Snapshot) (T, error)) T {
	m.s.t.Helper()
	result, err := try(m, call)
	m.s.ok(err)
	return result
}

func (m *member) opens(id uuid.UUID) (osn.Object, error) {
	return try(m, func(snap *osn.Snapshot) (osn.Object, error) { return snap.Object(m.s.ctx, id) })
}

func (m *member) canSee(o osn.Object) bool {
	m.s.t.Helper()
	_, err := m.opens(o.ID)
	if !errors.Is(err, osn.ErrNotFound) {
		m.s.ok(err)
	}
	return err == nil
}

// readers expects that of all the site's members, exactly these see o.
func (s *site) readers(o osn.Object, want ...*member) {
	s.t.Helper()
	for _, m := range s.cast {
		if sees := m.canSee(o); sees != slices.Contains(want, m) {
			s.t.Errorf("whether %s sees the %v %q is %t", m.Handle, o.Type, o.Text, sees)
		}
	}
}

// A list reads a page of objects.
type list func(osn.Page) (osn.List[osn.Object], error)

func first[T any](all []T, err error) (T, error) {
	if err != nil {
		var none T
		return none, err
	}
	return all[0], nil
}

func (m *member) list(call func(*osn.Snapshot, osn.Page) (osn.List[osn.Object], error)) list {
	return func(page osn.Page) (osn.List[osn.Object], error) {
		return try(m, func(snap *osn.Snapshot) (osn.List[osn.Object], error) { return call(snap, page) })
	}
}

func (m *member) wallOf(owner *member) list {
	return m.list(func(snap *osn.Snapshot, page osn.Page) (osn.List[osn.Object], error) {
		return first(snap.Walls(m.s.ctx, []osn.Member{owner.Member}, labels.AllTypes, page))
	})
}

func (m *member) feed() list {
	return m.list(func(snap *osn.Snapshot, page osn.Page) (osn.List[osn.Object], error) {
		return snap.Feed(m.s.ctx, labels.AllTypes, false, page)
	})
}

func (m *member) search(text string) list {
	return m.list(func(snap *osn.Snapshot, page osn.Page) (osn.List[osn.Object], error) {
		return snap.Search(m.s.ctx, text, page)
	})
}

func (m *member) thread(top osn.Object) list {
	return m.list(func(snap *osn.Snapshot, page osn.Page) (osn.List[osn.Object], error) {
		return first(snap.Threads(m.s.ctx, []osn.Object{top}, page))
	})
}

func (m *member) dependents(parent osn.Object, t labels.Type) list {
	return m.list(func(snap *osn.Snapshot, page osn.Page) (osn.List[osn.Object], error) {
		return first(snap.Dependents(m.s.ctx, []osn.Object{parent}, t, page))
	})
}

func (m *member) ownObjects() []osn.OwnObject {
	m.s.t.Helper()
	return read(m, func(snap *osn.Snapshot) (osn.List[osn.OwnObject], error) {
		return snap.OwnObjects(m.s.ctx, osn.Page{First: 100})
	}).Items
}

func (m *member) settings() osn.Settings {
	m.s.t.Helper()
	return read(m, func(snap *osn.Snapshot) (osn.Settings, error) { return snap.Settings(m.s.ctx) })
}

func (m *member) clearanceOf(friend *member) *osn.Clearance {
	m.s.t.Helper()
	return read(m, func(snap *osn.Snapshot) (*osn.Clearance, error) {
		return first(snap.Clearances(m.s.ctx, []osn.Member{friend.Member}))
	})
}

// holds pages through a list by threes, and expects exactly these objects: each
// page full but the last, and the right count on all.
func (s *site) holds(l list, want ...osn.Object) {
	s.t.Helper()
	page, rest := osn.Page{First: 3, Count: true}, want
	for {
		got, err := l(page)
		s.ok(err)
		n := min(len(rest), page.First)
		if !slices.EqualFunc(got.Items, rest[:n], func(a, b osn.Object) bool { return a.ID == b.ID }) {
			s.t.Fatalf("a page holds %q, want %q", texts(got.Items), texts(rest[:n]))
		}
		if rest = rest[n:]; got.Total != len(want) || got.More != (len(rest) > 0) {
			s.t.Fatalf("a page counts %d and has More = %t, with %d of %d to come", got.Total, got.More, len(rest), len(want))
		}
		if !got.More {
			return
		}
		page.After = got.Cursor
	}
}

func texts(objs []osn.Object) (all []string) {
	for _, o := range objs {
		all = append(all, o.Text)
	}
	return all
}
