package world

import (
	"bytes"
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/jackc/pgx/v5/pgxpool"

	"github.com/lamplight/lamplight/internal/synthetic"
	"github.com/lamplight/lamplight/internal/testdb"
	"github.com/lamplight/lamplight/labels"
	"github.com/lamplight/lamplight/loader"
	"github.com/lamplight/lamplight/objects"
	"github.com/lamplight/lamplight/osn"
)

func TestMain(m *testing.M) { testdb.Main(m) }

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func open(t *testing.T, pool *pgxpool.Pool) *Lab {
	lab := must(Open(t.Context(), pool, 1))
	t.Cleanup(func() {
		if err := lab.Close(t.Context()); err != nil {
			t.Error(err)
		}
	})
	return lab
}

// hostileGraph has many triangles, clearances of which over a third admit no text, and blocks.
func hostileGraph(t *testing.T) *pgxpool.Pool {
	pool := testdb.New(t)
	var edges bytes.Buffer
	if err := must(synthetic.New(400, 1)).WriteEdges(&edges); err != nil {
		t.Fatal(err)
	}
	must(must(loader.Read(t.Context(), loader.Options{Edges: loader.File{Content: &edges}})).Load(t.Context(), pool))
	must(pool.Exec(t.Context(), `
		UPDATE clearances SET level = abs(hashint8(owner * 1000 + friend)) % 6, groups = abs(hashint8(owner * 1001 + friend)) % 8,
			types = (hashint8(owner * 1002 + friend) | hashint8(owner * 1003 + friend)) & 255;
		INSERT INTO blocks SELECT a.id, b.id, a.id < b.id FROM users a, users b
		WHERE a.id <> b.id AND a.id % 10 = 0 AND b.id % 10 = 0 AND NOT EXISTS (SELECT FROM clearances WHERE friend = a.id AND owner = b.id)`))
	return pool
}

func TestAnyLabelsGrantWhatIsBuilt(t *testing.T) {
	t.Parallel()
	ctx, pool := t.Context(), hostileGraph(t)
	site, live := must(open(t, pool).Loaded(ctx)), osn.New(pool)

	posts := must(site.Posts(ctx, 20))
	chains := must(site.Chains(ctx, 3, 12))
	for _, chain := range chains {
		seen := map[objects.UserID]bool{}
		for i, p := range chain {
			if seen[p.Owner] || len(p.Sources) != i || i > 0 && p.Owner != chain[i-1].Reader.Key {
				t.Errorf("copy %d does not continue the path", i)
			}
			seen[p.Owner] = true
		}
		posts = append(posts, chain...)
	}
	if len(posts) != 20+3*13 {
		t.Errorf("got %d posts and copies", len(posts))
	}
	for _, p := range posts {
		if got, err := site.Service.Object(ctx, p.Reader.Viewer, p.PublicID); err != nil || got.Text != p.Text {
			t.Errorf("after %d shares, read %q, %v; want %q", len(p.Sources), got.Text, err, p.Text)
		}
		if _, err := live.Object(ctx, p.Reader.Viewer, p.PublicID); !errors.Is(err, osn.ErrNotFound) {
			t.Errorf("the real site answers %v for a scratch post", err)
		}
		if p.Label.Level == labels.Unclassified || p.Owner == p.Reader.Key {
			t.Error("a post needs no clearance")
		}
	}

	for i, tree := range must(site.Trees(ctx, 4, 200)) {
		broad := 0
		for _, c := range tree.Comments {
			if c.Parent == tree.ID {
				broad++
			}
			if c.Label.Level == labels.Unclassified || c.Owner == tree.Reader.Key {
				t.Fatal("a comment needs no clearance")
			}
		}
		if want := 160 + 10*i; broad < want || broad > want+1 {
			t.Errorf("tree %d has %d of 200 comments under the post, want %d", i, broad, want)
		}
		var thread osn.List[osn.Object]
		err := site.Service.Read(ctx, tree.Reader.Viewer, func(snap *osn.Snapshot) error {
			thread = must(snap.Threads(ctx, []osn.Object{must(snap.Object(ctx, tree.PublicID))}, osn.Page{First: 1000}))[0]
			return nil
		})
		if err != nil || len(thread.Items) != 200 {
			t.Errorf("read %d of 200 comments: %v", len(thread.Items), err)
		}
	}
}

func TestAShortGraphGivesItsLongestChain(t *testing.T) {
	t.Parallel()
	ctx, lab := t.Context(), open(t, testdb.New(t))
	if site, err := lab.Loaded(ctx); site != nil || err != nil {
		t.Errorf("an empty database gives %v, %v", site, err)
	}
	line := must(lab.Load(ctx, strings.NewReader("1 2\n2 3\n3 4\n4 5\n")))
	if chains := must(line.Chains(ctx, 10, 50)); len(chains[0]) != 4 {
		t.Errorf("five members in a line give %d posts, want an original and 3 copies", len(chains[0]))
	}
	_, err := must(lab.Load(ctx, strings.NewReader("1 2\n"))).Chains(ctx, 10, 50)
	if _, ok := errors.AsType[*TooSmallError](err); !ok {
		t.Errorf("two members give %v", err)
	}
}

func TestBulkRowsAreThoseThatTheServiceWrites(t *testing.T) {
	t.Parallel()
	ctx := t.Context()
	site := must(open(t, testdb.New(t)).Load(ctx, strings.NewReader("1 2\n2 3\n")))
	chain, tree := must(site.Chains(ctx, 1, 1))[0], must(site.Trees(ctx, 1, 1))[0]
	by := func(o *Object) osn.Viewer { return must(site.member(ctx, o.Owner)).Viewer }
	audience := osn.Audience{Level: labels.VeryLow, Groups: []string{osn.FriendsGroup}}
	original, comment := chain[0].Object, tree.Comments[0]
	// The comment's owner need not be a friend of the post's, so the post is opened to all.
	must(site.Pool.Exec(ctx, `UPDATE objects SET level = 0 WHERE id = $1`, int64(tree.ID)))

	for bulk, made := range map[*Object]osn.Object{
		original:        must(site.Service.Post(ctx, by(original), osn.Post{Text: original.Text, Audience: audience, Shareable: true})),
		chain[1].Object: must(site.Service.Share(ctx, by(chain[1].Object), original.PublicID, osn.Post{Audience: audience, Shareable: true})),
		comment:         must(site.Service.Comment(ctx, by(comment), tree.PublicID, comment.Text, &audience)),
	} {
		var rows []string
		err := site.Pool.QueryRow(ctx, `
			SELECT array_agg((to_jsonb(o) - '{id, public_id, created_at}'::text[])::text ORDER BY id)
			FROM objects o WHERE public_id IN ($1, $2)`, bulk.PublicID, made.ID).Scan(&rows)
		if err != nil || len(rows) != 2 || rows[0] != rows[1] {
			t.Errorf("the rows are\n%s\n%v", strings.Join(rows, "\n"), err)
		}
	}
}

func TestTheNextLabDropsWhatAKilledOneLeft(t *testing.T) {
	t.Parallel()
	ctx, pool := t.Context(), testdb.New(t)
	schemas := func() (names []string) {
		err := pool.QueryRow(ctx, `SELECT array_agg(nspname ORDER BY nspname) FROM pg_namespace WHERE nspname LIKE 'lamp%'`).Scan(&names)
		if err != nil {
			t.Fatal(err)
		}
		return names
	}
	must(pool.Exec(ctx, `CREATE SCHEMA lamplight_bench_notes`))
	killed := must(Open(ctx, pool, 1))
	must(killed.Load(ctx, strings.NewReader("1 2\n"))).Pool.Close()

	if _, err := Open(ctx, pool, 1); err == nil || !strings.Contains(err.Error(), "another benchmark is running") || len(schemas()) != 2 {
		t.Errorf("beside an open lab: %v, and the schemas %v", err, schemas())
	}
	must(pool.Exec(ctx, `SELECT pg_terminate_backend($1, 10000)`, killed.conn.PgConn().PID()))
	defer killed.conn.Close(ctx)
	open(t, pool)
	if got := schemas(); !slices.Equal(got, []string{"lamplight_bench_notes"}) {
		t.Errorf("the schemas are %v, want only the operator's own", got)
	}
}

func TestPostsThatASnapshotKeptFromTheVacuumGetAnother(t *testing.T) {
	t.Parallel()
	ctx, pool := t.Context(), testdb.New(t)
	site, _, err := open(t, pool).Feeds(ctx, Circle{Friends: 2, PostsEach: 1})
	if err != nil {
		t.Fatal(err)
	}
	marked := func() (all bool) {
		must(0, site.Pool.QueryRow(ctx, `SELECT relallvisible = relpages FROM pg_class WHERE oid = 'objects'::regclass`).Scan(&all))
		return all
	}
	older := must(pool.Begin(ctx))
	must(older.Exec(ctx, `SELECT pg_current_xact_id()`))
	must(site.Posts(ctx, 1))
	must(0, older.Rollback(ctx))
	if marked() {
		t.Fatal("the older transaction did not hold up the vacuum")
	}
	if must(0, site.awaitVacuum(ctx)); !marked() {
		t.Error("the posts still cannot be read from an index alone")
	}
}
