package graphapi_test

import (
	"fmt"
	"net/http"
	"strings"
	"sync"
	"testing"

	"github.com/google/uuid"
	"github.com/jackc/pgx/v5/pgxpool"

	"github.com/lamplight/lamplight/internal/database"
	"github.com/lamplight/lamplight/internal/testdb"
)

func TestRoundTripsDoNotGrowWithThePage(t *testing.T) {
	t.Parallel()
	pool, trips := testdb.Counted(t)
	s := siteOn(t, pool)
	ines := s.join("ines")
	for i := range 100 {
		friend := s.join(fmt.Sprint("pal", i))
		ines.befriend(friend)
		post := friend.post("Quince", toFriends)
		friend.create(`like(on: %q)`, ines.comment(post, "Recipe?"))
		ines.create(`like(on: %q)`, post)
		friend.create(`addLocation(on: %q, place: {city: "Porto"}, audience: %s)`, post, toFriends)
		friend.allow(`group: "friends", precision: CITY, delegable: true`)
		ines.collect(fmt.Sprint("album", i), toFriends, fmt.Sprintf(`album%d@ines($p) :- post@pal%[1]d($p), like@pal%[1]d($p, ines)`, i))
	}
	for path, query := range map[string]string{
		"feed.nodes.owner.name": `{ feed(first: %d) { totalCount nodes { text owner { name } likes { totalCount } comments { totalCount } } } }`,
		"feed.nodes.thread.totalCount": `{ feed(first: %d) { nodes { thread { totalCount nodes { parent { id } } }
			comments { nodes { author { name about } likes { nodes { author { clearance { level } } } } } } } } }`,
		"whereabouts.nodes.who.name": `{ whereabouts(city: "Porto", first: %d) { totalCount nodes { at who { name about } } } }`,
		"me.collections.nodes.items.nodes.owner.name": `{ me { collections(first: %d) { nodes { partial owner { about }
			items(first: 1) { totalCount nodes { owner { name } } } rights { right } } } } }`,
		"delegableRules.nodes.owner.name": `{ delegableRules(first: %d) { nodes { owner { name about } givenBy { about } } } }`,
		"me.friends.nodes.posts.totalCount": `{ me { friends(first: %d) { nodes { birthday friends { totalCount }
			posts { totalCount nodes { likes { totalCount } } } } } } }`,
	} {
		count := func(first int) int {
			return trips.During(func() { same(t, "rows", len(ines.ask(query, first).ok().texts(path)), first) })
		}
		one, hundred := count(1), count(100)
		t.Logf("%s: %d round trips", path, one)
		if one == 0 || hundred != one {
			t.Errorf("%s\ntakes %d round trips for a page of 1, and %d for 100", query, one, hundred)
		}
	}
}

func TestRequestsShareOneConnectionWithoutDeadlock(t *testing.T) {
	t.Parallel()
	config, err := database.PoolConfig(testdb.URL(t))
	if err != nil {
		t.Fatal(err)
	}
	config.MinConns, config.MaxConns = 0, 1
	pool, err := pgxpool.NewWithConfig(t.Context(), config)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(pool.Close)
	ines := siteOn(t, pool).join("ines")
	post := ines.post("Quince", toFriends)
	var wg sync.WaitGroup
	for range 8 {
		wg.Go(func() {
			ines.ask(`mutation { a: comment(on: %q, text: "a") { parent { likes { totalCount } } } b: comment(on: %[1]q, text: "b") { author { about } } }`, post)
			ines.ask(`{ me { about } feed { totalCount } }`)
		})
	}
	wg.Wait()
	ines.ask(`{ object(id: %q) { comments { totalCount } } }`, post).is(`{"object":{"comments":{"totalCount":16}}}`)
}

// BenchmarkThread reads whole threads over HTTP. The time per comment should
// not grow with their number.
func BenchmarkThread(b *testing.B) {
	s := newSite(b)
	var authors []*caller
	for i := range 50 {
		authors = append(authors, s.join(fmt.Sprint("author", i)))
	}
	for _, size := range []int{1_000, 10_000} {
		parents := []uuid.UUID{uuid.MustParse(authors[0].post("Quince", toEveryone))}
		for i := range size {
			comment, err := s.service.Comment(b.Context(), authors[i%len(authors)].viewer, parents[i/5], "A comment of an ordinary length.", nil)
			s.check(err)
			parents = append(parents, comment.ID)
		}
		_, err := s.pool.Exec(b.Context(), "ANALYZE")
		s.check(err)
		for _, c := range []struct{ name, fields string }{
			{"authors", "id text createdAt author { id name }"},
			{"counts", "id text createdAt author { id name } likes { totalCount }"},
		} {
			body := fmt.Sprintf(`{"query": %q}`, fmt.Sprintf(`{ object(id: %q) { thread(first: 10000) { nodes { %s } } } }`, parents[0], c.fields))
			b.Run(fmt.Sprint(c.name, "/", size), func(b *testing.B) {
				var r reply
				for b.Loop() {
					r = authors[1].exchange(http.MethodPost, "", body)
				}
				same(b, "comments", strings.Count(r.body, `"text"`), size)
				b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*size), "ns/comment")
			})
		}
	}
}

func TestAnAppsRepeatedQueryTakesNoMoreRoundTrips(t *testing.T) {
	t.Parallel()
	pool, trips := testdb.Counted(t)
	s := siteOn(t, pool)
	s.api.Close() // The log's writes are no part of a request.
	ines, omar := s.join("ines"), s.join("omar")
	ines.befriend(omar)
	ines.create(`like(on: %q, audience: %s)`, omar.post("Quince", toFriends), toFriends)
	app := ines.grant(s.wall("friends_name likes_on_friends_posts", "friends_posts", "my_posts"))

	const query = `{ feed { nodes { text owner { name } likes { totalCount } } } }`
	app.ask(query).ok()
	same(t, "round trips", trips.During(func() { app.ask(query).ok() }), trips.During(func() { ines.ask(query).ok() }))
}
