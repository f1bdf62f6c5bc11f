package faulttest

import (
	"bytes"
	"context"
	"image"
	"image/png"
	"io"
	"testing"

	"github.com/google/uuid"
	"github.com/jackc/pgx/v5/pgxpool"

	"github.com/lamplight/lamplight/internal/testdb"
	"github.com/lamplight/lamplight/labels"
	"github.com/lamplight/lamplight/osn"
)

func TestMain(m *testing.M) { testdb.Main(m) }

// A layout is a kind of database.
type layout func(testing.TB) *pgxpool.Pool

// inEachLayout runs a test with snapshots, and with a cluster's rechecks.
func inEachLayout(t *testing.T, test func(*testing.T, layout)) {
	t.Parallel()
	for name, open := range map[string]layout{"plain": testdb.New, "cluster": testdb.AsCluster} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			test(t, open)
		})
	}
}

// A site's helpers end the test on any error.
type site struct {
	*osn.Service
	t    *testing.T
	ctx  context.Context
	pool *pgxpool.Pool
}

func newSite(t *testing.T, open layout) *site {
	pool := open(t)
	return &site{osn.New(pool), t, t.Context(), pool}
}

func (s *site) ok(err error) {
	s.t.Helper()
	if err != nil {
		s.t.Fatal(err)
	}
}

// must is for setting a scene, which fails only if the test itself is wrong.
func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

type member struct {
	osn.Member
	v osn.Viewer
}

func (s *site) member(m osn.NewMember) member {
	return member{must(s.AddMember(s.ctx, m)), must(s.ActAs(s.ctx, m.Handle))}
}

func (s *site) befriend(a, b member) {
	s.t.Helper()
	s.ok(s.RequestFriend(s.ctx, a.v, b.ID, nil))
	must(s.AcceptFriend(s.ctx, b.v, a.ID, nil))
}

func (s *site) post(by member, text string, level labels.Level, files ...uuid.UUID) osn.Object {
	return must(s.Post(s.ctx, by.v, osn.Post{Text: text, Audience: friendsAt(level), Shareable: true, Media: files}))
}

func (s *site) upload(by member, alt string) uuid.UUID {
	return must(s.Upload(s.ctx, by.v, photo(), alt)).ID
}

func photo() io.Reader {
	var file bytes.Buffer
	return must(&file, png.Encode(&file, image.NewGray(image.Rect(0, 0, 4, 4))))
}

func read[T any](s *site, by member, call func(*osn.Snapshot) (T, error)) (result T) {
	s.t.Helper()
	s.ok(s.Read(s.ctx, by.v, func(snap *osn.Snapshot) (err error) {
		result, err = call(snap)
		return err
	}))
	return result
}

func friendsAt(level labels.Level) osn.Audience {
	return osn.Audience{Level: level, Groups: []string{osn.FriendsGroup}}
}

func clearedTo(level labels.Level) osn.Clearance {
	return osn.Clearance{Level: level, Types: labels.AllTypes, Groups: []string{osn.FriendsGroup}}
}

var page = osn.Page{First: 20, Count: true}

// An outcome is all that a call returned. The last of it is the error.
type outcome []any

func of(results ...any) outcome { return results }

func (o outcome) err() error {
	err, _ := o[len(o)-1].(error)
	return err
}

func (o outcome) values() []any { return o[:len(o)-1] }
