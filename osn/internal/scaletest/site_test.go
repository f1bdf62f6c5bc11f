package scaletest

import (
	"context"
	"fmt"
	"testing"

	"github.com/google/uuid"
	"github.com/jackc/pgx/v5/pgxpool"

	"github.com/lamplight/lamplight/internal/testdb"
	"github.com/lamplight/lamplight/labels"
	"github.com/lamplight/lamplight/osn"
)

func TestMain(m *testing.M) { testdb.Main(m) }

var friendsOnly = osn.Audience{Level: labels.Low, Groups: []string{osn.FriendsGroup}}

// site has members m0, m1 and so on, each a friend of the next.
type site struct {
	testing.TB
	*osn.Service
	ctx     context.Context
	pool    *pgxpool.Pool
	members []osn.Member
	viewers []osn.Viewer
}

func newSite(t testing.TB, pool *pgxpool.Pool, members int) *site {
	s := &site{TB: t, Service: osn.New(pool), ctx: t.Context(), pool: pool}
	for i := range members {
		handle := fmt.Sprint("m", i)
		s.members = append(s.members, must(s.AddMember(s.ctx, osn.NewMember{Handle: handle})))
		s.viewers = append(s.viewers, must(s.ActAs(s.ctx, handle)))
		if i > 0 {
			s.befriend(i-1, i)
		}
	}
	return s
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func (s *site) check(err error) {
	s.Helper()
	if err != nil {
		s.Fatal(err)
	}
}

func (s *site) befriend(a, b int) {
	s.check(s.RequestFriend(s.ctx, s.viewers[a], s.members[b].ID, nil))
	must(s.AcceptFriend(s.ctx, s.viewers[b], s.members[a].ID, nil))
}

func (s *site) post(member int) uuid.UUID {
	return must(s.Post(s.ctx, s.viewers[member], osn.Post{Text: "news", Audience: friendsOnly, Shareable: true})).ID
}

// chain passes a post of m0's down the line of friends, and returns the
// original and the last copy. Only the next member down the line reads that.
func (s *site) chain(copies int) (original, last uuid.UUID) {
	original = s.post(0)
	last = original
	for i := 1; i <= copies; i++ {
		last = must(s.Share(s.ctx, s.viewers[i], last, osn.Post{Audience: friendsOnly, Shareable: true})).ID
	}
	return original, last
}

// grow writes comments under a post in bulk, as the site's members in turn. The
// first depth of them form a line, and the rest hang under the post. It returns
// the end of the line.
func (s *site) grow(post uuid.UUID, size, depth int, level labels.Level) (deepest uuid.UUID) {
	s.check(s.pool.QueryRow(s.ctx, `
		WITH post AS (SELECT object_id AS id, wall FROM object_ids WHERE public_id = $1),
		keys AS (SELECT setval('objects_id_seq', nextval('objects_id_seq') + $2) - $2 AS base),
		people AS (SELECT array_agg(id ORDER BY id) AS ids FROM users),
		made AS (
			INSERT INTO objects (id, wall, root, parent, owner, author, created_at, groups, public_id, level, type, body)
			SELECT base + n, wall, post.id, CASE WHEN n BETWEEN 2 AND $3 THEN base + n - 1 ELSE post.id END,
			       ids[1 + n % cardinality(ids)], ids[1 + n % cardinality(ids)], now() + n * interval '1 microsecond',
			       1, gen_random_uuid(), $4, 4, 'comment number ' || n
			FROM post, keys, people, generate_series(1, $2::int) n
			RETURNING id, wall, public_id
		),
		listed AS (INSERT INTO object_ids SELECT public_id, wall, id FROM made),
		counted AS (INSERT INTO trees SELECT id, wall, $2 FROM post)
		SELECT public_id FROM made, keys WHERE id = base + $3`, post, size, depth, int16(level)).Scan(&deepest))
	return deepest
}

func (s *site) read(member int, use func(*osn.Snapshot)) {
	s.check(s.Read(s.ctx, s.viewers[member], func(snap *osn.Snapshot) error {
		use(snap)
		return nil
	}))
}

func (s *site) object(member int, id uuid.UUID) (o osn.Object, err error) {
	s.read(member, func(snap *osn.Snapshot) { o, err = snap.Object(s.ctx, id) })
	return o, err
}

func (s *site) thread(member int, id uuid.UUID, after string) (thread osn.List[osn.Object]) {
	s.read(member, func(snap *osn.Snapshot) {
		top := []osn.Object{must(snap.Object(s.ctx, id))}
		thread = must(snap.Threads(s.ctx, top, osn.Page{First: 10_000, After: after, Count: true}))[0]
	})
	return thread
}

func (s *site) expect(err error, want osn.Code) {
	s.Helper()
	if err == nil || osn.Describe(err).Code != want {
		s.Errorf("got %v, want %s", err, want)
	}
}
