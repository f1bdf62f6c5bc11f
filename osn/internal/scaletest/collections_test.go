package scaletest

import (
	"fmt"
	"testing"

	"github.com/jackc/pgx/v5/pgxpool"

	"github.com/lamplight/lamplight/internal/rows"
	"github.com/lamplight/lamplight/internal/testdb"
	"github.com/lamplight/lamplight/labels"
	"github.com/lamplight/lamplight/osn"
)

// In the paper's album, m0 collects the photos of m1's friends in which m1 and m2 are both tagged.
func (s *site) papersAlbum() (live, fixed osn.Collection) {
	everyone := osn.Audience{Level: labels.Unclassified, Groups: []string{osn.FriendsGroup}}
	create := func(name string, snapshot bool, rule string) osn.Collection {
		return must(s.CreateCollection(s.ctx, s.viewers[0], osn.NewCollection{Name: name, Audience: everyone, Snapshot: snapshot, Rules: []string{rule}}))
	}
	create("allFriends", false, "allFriends@m0($f) :- friend@m1($f)")
	return create("album", false, "album@m0($p) :- allFriends@m0($f), photo@$f($p), tag@$f($p, m1), tag@$f($p, m2)"),
		create("fixed", true, "fixed@m0($p) :- [PRESERVE album@m0($p)]")
}

// addPeers gives m0 to m3 more friends in bulk. Of each one's photos, one in ten
// has a tag of m1's, and one in a hundred a tag of m2's too.
func (s *site) addPeers(peers, photos int) {
	must(s.pool.Exec(s.ctx, `
		WITH cast_of AS (SELECT array_agg(id ORDER BY id) AS m FROM users),
		peers AS (
			INSERT INTO users (public_id, origin, handle, name, words)
			SELECT gen_random_uuid(), 'loaded', 'p' || gen_random_uuid(), '', '{}' FROM generate_series(1, $1::int) RETURNING id
		),
		befriended AS (
			INSERT INTO clearances (friend, owner, groups, level, types)
			SELECT a, b, 1, 3, 255 FROM peers, cast_of, unnest(m[1:4]) member, LATERAL (VALUES (id, member), (member, id)) pair (a, b)
		),
		keys AS MATERIALIZED (SELECT id AS wall, n, nextval('objects_id_seq') AS id FROM peers, generate_series(1, $2::int) n),
		posted AS (
			INSERT INTO objects (id, wall, owner, author, created_at, groups, public_id, level, type)
			SELECT id, wall, wall, wall, now(), 1, gen_random_uuid(), 2, 1 FROM keys
		)
		INSERT INTO objects (wall, root, parent, owner, author, created_at, groups, public_id, level, type)
		SELECT wall, id, id, person, wall, now(), 1, gen_random_uuid(), 3, 6
		FROM keys, cast_of, LATERAL (VALUES (m[2], 10), (m[3], 100)) tagged (person, every) WHERE n % every = 0`, peers, photos))
}

// items reads a collection as m3.
func (s *site) items(c osn.Collection) (items osn.Items[osn.Object]) {
	s.read(3, func(snap *osn.Snapshot) {
		items = must(snap.CollectionItems(s.ctx, []osn.Collection{c}, osn.Page{First: 20, Count: true}))[0]
	})
	return items
}

func newAlbumSite(t testing.TB, pool *pgxpool.Pool) *site {
	if testdb.OnCluster() {
		t.Skip("the peers are added by a statement for one server")
	}
	s := newSite(t, pool, 4)
	s.befriend(0, 2)
	s.befriend(1, 3)
	return s
}

func TestACollectionTakesAsManyRoundTripsForAnyNumberOfPeers(t *testing.T) {
	t.Parallel()
	pool, trips := testdb.Counted(t)
	s := newAlbumSite(t, pool)
	live, fixed := s.papersAlbum()
	must(s.TakeSnapshot(s.ctx, s.viewers[0], fixed.ID)) // so that each later one has one before it
	var counts []string
	peers := 0
	for _, more := range []int{3, 60} {
		s.addPeers(more, 100)
		peers += more
		expectAll := func(c osn.Collection) func() {
			return func() {
				if items := s.items(c); items.Total != peers || items.Partial {
					t.Errorf("%s has %d items of %d peers, and Partial is %t", c.Name, items.Total, peers, items.Partial)
				}
			}
		}
		counts = append(counts, fmt.Sprint(
			trips.During(expectAll(live)),
			trips.During(func() { must(s.TakeSnapshot(s.ctx, s.viewers[0], fixed.ID)) }),
			trips.During(expectAll(fixed))))
	}
	if t.Log("reading, taking a snapshot and reading that:", counts); counts[0] != counts[1] {
		t.Errorf("few and many peers took %q round trips", counts)
	}
}

// The statements are planned while the tables are tiny, as on a young site.
func BenchmarkThePapersLargestAlbum(b *testing.B) {
	s := newAlbumSite(b, testdb.New(b))
	live, fixed := s.papersAlbum()
	s.addPeers(2, 100)
	for range 20 {
		s.items(live)
		must(s.TakeSnapshot(s.ctx, s.viewers[0], fixed.ID))
		s.items(fixed)
	}
	for range 25 {
		s.addPeers(10, 1_000)
	}
	b.Run("take a snapshot", func(b *testing.B) {
		for b.Loop() {
			must(s.TakeSnapshot(s.ctx, s.viewers[0], fixed.ID))
		}
	})
	for _, c := range []osn.Collection{live, fixed} {
		b.Run("read "+c.Name, func(b *testing.B) {
			for b.Loop() {
				if items := s.items(c); items.Total != 2_502 || items.Partial {
					b.Fatalf("it has %d items, and Partial is %t", items.Total, items.Partial)
				}
			}
		})
	}
}

// addPosts gives m1 photos at this level, for groups that differ and hold nobody.
func (s *site) addPosts(count int, level labels.Level) {
	must(s.pool.Exec(s.ctx, `
		INSERT INTO objects (wall, owner, author, created_at, groups, public_id, level, type)
		SELECT id, id, id, now(), CASE WHEN $2 = 0 THEN 1 ELSE n::bigint << 8 END, gen_random_uuid(), $2, 1
		FROM users, generate_series(1, $1::int) n WHERE handle = 'm1'`, count, int(level)))
}

func TestPostsThatCannotAdmitTheReaderStayInTheDatabase(t *testing.T) {
	t.Parallel()
	s := newAlbumSite(t, testdb.New(t))
	s.addPosts(5, labels.Low)
	s.addPosts(2, labels.Unclassified)
	keyOf := func(handle string) (key int64) {
		if err := s.pool.QueryRow(s.ctx, `SELECT id FROM users WHERE handle = $1`, handle).Scan(&key); err != nil {
			t.Fatal(err)
		}
		return key
	}
	for reader, want := range map[string]int64{"m1": 7, "m2": 2, "m3": 2} {
		sql, args := rows.BaseFacts{Types: labels.TypesOf(labels.Photo), Walls: []int64{keyOf("m1")}, Reader: keyOf(reader), Limit: 10}.SQL(false)
		if got := must(s.pool.Exec(s.ctx, sql, args...)).RowsAffected(); got != want {
			t.Errorf("%d rows were sent for %s, want %d", got, reader, want)
		}
	}
}

func BenchmarkAlbumsOfOneWall(b *testing.B) {
	s := newAlbumSite(b, testdb.New(b))
	create := func(name string, rules ...string) osn.Collection {
		everyone := osn.Audience{Level: labels.Unclassified, Groups: []string{osn.FriendsGroup}}
		return must(s.CreateCollection(s.ctx, s.viewers[1], osn.NewCollection{Name: name, Audience: everyone, Rules: rules}))
	}
	read := func(name string, c osn.Collection, want int) {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				if items := s.items(c); items.Total != want || items.Partial {
					b.Fatalf("it has %d items, and Partial is %t", items.Total, items.Partial)
				}
			}
		})
	}
	var outer []string
	for k := range 19 {
		var inner []string
		for j := range 20 {
			inner = append(inner, fmt.Sprintf("k%d@m1($p%d) :- post@m1($p%[2]d)", k, j))
		}
		outer = append(outer, fmt.Sprintf("album@m1($p) :- %s@m1($p)", create(fmt.Sprint("k", k), inner...).Name))
	}
	s.addPosts(8_000, labels.Low)
	read("380 rules over 8,000 hidden posts", create("album", outer...), 0)
	s.addPosts(100_000, labels.Unclassified)
	read("100,000 items", create("all", "all@m1($p) :- post@m1($p)"), 100_000)
}
