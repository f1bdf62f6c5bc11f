package collection_test

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"slices"
	"testing"

	"github.com/lamplight/lamplight/enforcement/collection"
	"github.com/lamplight/lamplight/internal/limits"
	"github.com/lamplight/lamplight/objects"
)

const crossProduct = `($p) :- photo@alice($p), photo@alice($q), photo@alice($r), photo@alice($s)`

func expectLeftOut(t *testing.T, r *collection.Result, items int, rules ...collection.LeftOut) {
	t.Helper()
	missing := slices.ContainsFunc(rules, func(rule collection.LeftOut) bool { return !slices.Contains(r.LeftOut, rule) })
	if len(r.Items()) != items || missing || len(r.LeftOut) != len(rules) {
		t.Errorf("%d items without %v, want %d without %v", len(r.Items()), r.LeftOut, items, rules)
	}
}

// It does not run in parallel, because it measures memory.
func TestACrossProductIsLeftOutInLittleMemory(t *testing.T) {
	w := &world{t: t}
	w.photos(alice, 900)
	album := w.collection("album", sue, everyone)
	costly := w.rule(album, sue, "album@sue"+crossProduct)
	w.rule(album, sue, `album@sue($p) :- photo@alice($p)`)

	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	expectLeftOut(t, w.read(album, sue), 900, costly)
	runtime.ReadMemStats(&after)
	if used := after.TotalAlloc - before.TotalAlloc; used > 32*limits.RuleSteps {
		t.Errorf("it took %d bytes", used)
	}
}

func TestNoContributorCanStarveAnother(t *testing.T) {
	t.Parallel()
	w := &world{t: t, steps: 1000}
	w.photos(alice, 30)
	w.photos(bob, 100)
	w.photos(sue, 100)
	album := w.collection("album", sue, everyone)
	var costly []collection.LeftOut
	for _, author := range []objects.UserID{pete, charlie, others} {
		for range 20 {
			costly = append(costly, w.rule(album, author, "album@sue"+crossProduct))
		}
	}
	// These need more rounds than the costly rules, which have drained the pool by then.
	w.Add(friend(bob, sue))
	w.Add(friend(sue, bob))
	w.rule(album, bob, `album@sue($p) :- friend@bob($a), friend@$a($b), photo@$b($p)`)
	w.rule(album, sue, `album@sue($p) :- friend@sue($a), friend@$a($b), photo@$b($p)`)
	r := w.read(album, bob)
	if len(r.Items()) != 200 || len(r.LeftOut) == 0 || slices.ContainsFunc(r.LeftOut, func(out collection.LeftOut) bool { return !slices.Contains(costly, out) }) {
		t.Errorf("%d items without %v", len(r.Items()), r.LeftOut)
	}
}

func TestACollectionIsNotBlamedForThoseBesideIt(t *testing.T) {
	t.Parallel()
	w := &world{t: t, steps: 1000}
	w.photos(alice, 400)
	w.photos(bob, 300)
	var asked []*collection.Definition
	for n := range 30 {
		heavy := w.collection(fmt.Sprint("heavy", n), pete, everyone)
		w.rule(heavy, pete, heavy.Name+`@pete($p) :- photo@alice($p)`)
		expectLeftOut(t, w.read(heavy, sue), 400)
		asked = append(asked, heavy)
	}
	// It needs a round more than the others, which have drained the pool by then.
	w.Add(friend(sue, bob))
	album := w.collection("album", sue, everyone)
	w.rule(album, sue, `album@sue($p) :- friend@sue($f), photo@$f($p)`)
	results, err := collection.Evaluator{Source: w, Viewer: sue, Steps: w.steps}.Evaluate(t.Context(), append(asked, album)...)
	if err != nil {
		t.Fatal(err)
	}
	for i, r := range results[:30] {
		if len(r.LeftOut) > 0 || r.Partial != (len(r.Items()) < 400) {
			t.Errorf("collection %d has %d items without %v, and Partial is %t", i, len(r.Items()), r.LeftOut, r.Partial)
		}
	}
	if expectLeftOut(t, results[30], 300); results[30].Partial || !results[29].Partial {
		t.Errorf("Partial is %t for Sue's, and %t for the last of Pete's", results[30].Partial, results[29].Partial)
	}
}

// counting counts the patterns that it is asked for.
type counting struct {
	*world
	patterns int
}

func (c *counting) Facts(ctx context.Context, queries []collection.Query) ([][]collection.Fact, error) {
	for _, q := range queries {
		c.patterns += len(q.Patterns)
	}
	return c.world.Facts(ctx, queries)
}

func TestAPatternIsAskedForOnce(t *testing.T) {
	t.Parallel()
	w := &world{t: t}
	w.photos(alice, 2)
	w.photos(bob, 3)
	w.Add(friend(sue, alice))
	w.Add(friend(sue, bob))
	album := w.collection("album", sue, everyone)
	for author := range objects.UserID(10) {
		w.rule(album, others+author, `album@sue($p) :- photo@alice($p)`)
		w.rule(album, others+author, `album@sue($p) :- friend@sue($f), photo@$f($p)`)
	}
	source := &counting{world: w}
	results, err := collection.Evaluator{Source: source, Viewer: sue}.Evaluate(t.Context(), album)
	if err != nil {
		t.Fatal(err)
	}
	if expectLeftOut(t, results[0], 5); source.patterns != 3 {
		t.Errorf("it asked for %d patterns, want Sue's friends and two walls", source.patterns)
	}
}

func TestAContributorAnswersForWhatTheirRuleUses(t *testing.T) {
	t.Parallel()
	w := &world{t: t, steps: 1000}
	w.photos(sue, 400)
	album := w.collection("album", sue, everyone)
	w.rule(album, sue, `album@sue($p) :- photo@sue($p)`)
	// Through Pete's collections, Sue's own rule runs again and again.
	for u := range objects.UserID(10) {
		w.Add(friend(pete, others+u))
		w.rule(w.collection("mirror", others+u, everyone), others+u, `mirror@$me($p) :- album@sue($p)`)
	}
	const mirrors = `($p) :- friend@pete($f), mirror@$f($p)`
	petes := w.rule(album, pete, "album@sue"+mirrors)
	expectLeftOut(t, w.read(album, bob), 400, petes)

	// The same holds where he writes only in a collection that the album uses.
	album.Rules = album.Rules[:1]
	outer := w.rule(album, sue, `album@sue($p) :- picks@sue($p)`)
	petes = w.rule(w.collection("picks", sue, everyone), pete, "picks@sue"+mirrors)
	petes.Via = outer.Rule
	expectLeftOut(t, w.read(album, bob), 400, petes)
}

// metered records the most that a call let the source return.
type metered struct {
	*world
	most int
}

func (m *metered) Facts(ctx context.Context, queries []collection.Query) ([][]collection.Fact, error) {
	allowed := 0
	for _, q := range queries {
		allowed += q.Limit
	}
	m.most = max(m.most, allowed)
	return m.world.Facts(ctx, queries)
}

func TestOneCallIsBoundedAndALargeAnswerIsAskedAgain(t *testing.T) {
	t.Parallel()
	w := &world{t: t}
	w.photos(alice, 450)
	w.photos(bob, 5000)
	album := w.collection("album", sue, everyone)
	w.rule(album, sue, `album@sue($p) :- photo@alice($p)`)
	var costly []collection.LeftOut
	for range 19 {
		costly = append(costly, w.rule(album, pete, `album@sue($p) :- photo@bob($p)`))
	}
	source := &metered{world: w}
	results, err := collection.Evaluator{Source: source, Viewer: sue, Steps: 1000}.Evaluate(t.Context(), album)
	if err != nil {
		t.Fatal(err)
	}
	expectLeftOut(t, results[0], 450, costly...)
	if source.most > 4000 {
		t.Errorf("one call allowed %d facts", source.most)
	}
}

func TestALongRecursionRunsOutOfRounds(t *testing.T) {
	t.Parallel()
	w := &world{t: t}
	for u := range objects.UserID(2 * limits.RuleRounds) {
		w.Add(friend(sue+u, sue+u+1))
	}
	reach := w.collection("reach", sue, everyone)
	w.rule(reach, sue, `reach@sue($f) :- friend@sue($f)`)
	recursive := w.rule(reach, sue, `reach@sue($g) :- reach@sue($f), friend@$f($g)`)
	expectLeftOut(t, w.read(reach, sue), limits.RuleRounds, recursive)
}

func TestDemandsCannotMultiplyWithoutEnd(t *testing.T) {
	t.Parallel()
	w := &world{t: t, steps: 100_000}
	var last *collection.Definition
	for a := others; a < others+30; a++ {
		last = w.collection("all", a, everyone)
		w.rule(last, a, `all@$me($p) :- friend@$me($f), all@$f($p)`)
		w.rule(last, a, `all@$me($p) :- photo@$me($p)`)
		w.photos(a, 1)
		for b := others; b < others+30; b++ {
			w.Add(friend(a, b))
		}
	}
	// Each of the 2^30 sets of owners is a demand of its own.
	if r := w.read(last, sue); len(r.Items()) != 30 || len(r.LeftOut) == 0 {
		t.Errorf("%d items without %v", len(r.Items()), r.LeftOut)
	}
}

// photoAlbum is the paper's scenario. Each hundredth photo shows both Alice and Bob.
func photoAlbum(t testing.TB, peers, photos int) (*world, *collection.Definition) {
	w := &world{t: t}
	for u := others; u < others+objects.UserID(peers); u++ {
		w.Add(friend(alice+u%2, u))
		readers := say(u, only(u, alice, bob, sue))
		w.photos(u, photos, readers)
		for id := range objects.ID(photos) {
			if id%10 == 0 {
				w.Add(tag(u, id+1, alice), readers)
			}
			if id%100 < 10 {
				w.Add(tag(u, id+1, bob), readers)
			}
		}
	}
	friends := w.collection("allFriends", sue, everyone)
	w.rule(friends, sue, `allFriends@sue($f) :- friend@alice($f)`)
	w.rule(friends, sue, `allFriends@sue($f) :- friend@bob($f)`)
	album := w.collection("album", sue, everyone)
	w.rule(album, sue, `album@sue($p) :- allFriends@sue($f), photo@$f($p), tag@$f($p, alice), tag@$f($p, bob)`)
	return w, album
}

func TestCallsDoNotGrowWithThePeers(t *testing.T) {
	t.Parallel()
	for _, peers := range []int{20, 250} {
		w, album := photoAlbum(t, peers, 100)
		// With a tenth of the paper's photos, a thirtieth of the budget does.
		w.steps = limits.RuleSteps / 30
		if expectLeftOut(t, w.read(album, alice), peers); w.calls != 5 {
			t.Errorf("%d peers took %d calls, want one for each atom and one for allFriends", peers, w.calls)
		}
	}
}

func TestAThousandFriendsCanEachHaveACollection(t *testing.T) {
	t.Parallel()
	w := &world{t: t}
	for u := others; u < others+1000; u++ {
		w.Add(friend(sue, u))
		w.photos(u, 2)
		w.rule(w.collection("best", u, everyone), u, `best@$me($p) :- photo@$me($p)`)
	}
	album := w.collection("album", sue, everyone)
	w.rule(album, sue, `album@sue($p) :- friend@sue($f), best@$f($p)`)
	if expectLeftOut(t, w.read(album, bob), 2000); w.calls != 3 {
		t.Errorf("it took %d calls", w.calls)
	}
}

func TestUnguardedSeesEverything(t *testing.T) {
	t.Parallel()
	w := &world{t: t}
	w.photos(alice, 2, say(alice, only()))
	w.rule(w.collection("inner", pete, only()), pete, `inner@pete($p) :- [HIDE photo@alice($p)]`)
	album := w.collection("album", sue, everyone)
	w.rule(album, sue, `album@sue($p) :- inner@pete($p)`)
	results, err := collection.Evaluator{Source: w, Unguarded: true}.Evaluate(t.Context(), album)
	if err != nil {
		t.Fatal(err)
	}
	expectLeftOut(t, results[0], 2)
	w.expect(album, sue)
	if _, err := (collection.Evaluator{Source: w}).Evaluate(t.Context(), album); err == nil {
		t.Error("it evaluated for nobody")
	}
}

// failing gives no answers at one of its calls.
type failing struct {
	*world
	at  int
	err error
}

func (f failing) Facts(ctx context.Context, queries []collection.Query) ([][]collection.Fact, error) {
	if f.calls == f.at {
		return nil, f.err
	}
	return f.world.Facts(ctx, queries)
}

func (f failing) Collections(ctx context.Context, entries []collection.Entry) ([]*collection.Definition, error) {
	if f.calls == f.at {
		return nil, f.err
	}
	return f.world.Collections(ctx, entries)
}

func TestAFailureGivesNoResult(t *testing.T) {
	t.Parallel()
	w, album := photoAlbum(t, 2, 1)
	for at := range 5 {
		for _, cause := range []error{errors.New("outage"), nil} {
			w.calls = 0
			results, err := collection.Evaluator{Source: failing{w, at, cause}, Viewer: sue}.Evaluate(t.Context(), album)
			if results != nil || err == nil || cause != nil && !errors.Is(err, cause) {
				t.Errorf("with %v at call %d: %v, %v", cause, at, results, err)
			}
		}
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := (collection.Evaluator{Source: w, Viewer: sue}).Evaluate(ctx, album); !errors.Is(err, context.Canceled) {
		t.Errorf("after a cancel: %v", err)
	}
	for _, text := range []string{`a@sue($p) :- photo@$f($p)`, `a@sue($p) :- photo@sue($q)`, `a@sue($p) :- photo@sue($p, $q, $r)`} {
		album.Rules[0].Rule, _ = collection.Parse(text)
		if _, err := (collection.Evaluator{Source: w, Viewer: sue}).Evaluate(t.Context(), album); err == nil {
			t.Errorf("%s ran without being bound", text)
		}
	}
}

func BenchmarkPhotoAlbum(b *testing.B) {
	for _, peers := range []int{25, 250} {
		w, album := photoAlbum(b, peers, 1000)
		for _, unguarded := range []bool{true, false} {
			b.Run(fmt.Sprintf("peers=%d/unguarded=%v", peers, unguarded), func(b *testing.B) {
				for b.Loop() {
					results, err := collection.Evaluator{Source: w, Viewer: alice, Unguarded: unguarded}.Evaluate(b.Context(), album)
					if err != nil || len(results[0].Items()) != 10*peers {
						b.Fatal(err)
					}
				}
			})
		}
	}
}

func BenchmarkCrossProducts(b *testing.B) {
	w := &world{t: b}
	w.photos(alice, 900)
	album := w.collection("album", sue, everyone)
	for _, rules := range []int{1, 1000} {
		for len(album.Rules) < rules {
			w.rule(album, others+objects.UserID(len(album.Rules)%50), "album@sue"+crossProduct)
		}
		b.Run(fmt.Sprint("rules=", rules), func(b *testing.B) {
			for b.Loop() {
				w.read(album, sue)
			}
		})
	}
}
