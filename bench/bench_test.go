package bench

import (
	"bytes"
	"context"
	"encoding/csv"
	"encoding/json"
	"errors"
	"maps"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/uuid"
	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgxpool"

	"github.com/lamplight/lamplight/bench/internal/labelling"
	"github.com/lamplight/lamplight/bench/internal/report"
	"github.com/lamplight/lamplight/bench/internal/world"
	"github.com/lamplight/lamplight/enforcement/collection"
	"github.com/lamplight/lamplight/internal/synthetic"
	"github.com/lamplight/lamplight/internal/testdb"
	"github.com/lamplight/lamplight/labels"
	"github.com/lamplight/lamplight/loader"
	"github.com/lamplight/lamplight/osn"
)

func TestMain(m *testing.M) { testdb.Main(m) }

var testSizes = sizes{
	smallGraph: 100, posts: 5, chains: 2, trees: 2, visitors: 3, copies: 6,
	treeSizes: []int{10, 50, 60}, largeTree: 50, fewFriends: 10, manyFriends: 30, hiddenPosts: 40,
	locations: 1_500, searches: 6,
	peers: []int{10, 20}, photos: 40, followerFacts: []int{50, 100},
	labelling: labelling.Options{Queries: 20, Rounds: 1, Principals: []int{10, 100}},
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func loaded(t *testing.T, edges string) *pgxpool.Pool {
	pool := testdb.New(t)
	graph := must(loader.Read(t.Context(), loader.Options{Edges: loader.File{Content: strings.NewReader(edges)}}))
	must(graph.Load(t.Context(), pool))
	return pool
}

// contents digests every table and sequence of the real site.
func contents(t *testing.T, pool *pgxpool.Pool) (digests []string) {
	rows := must(pool.Query(t.Context(), `
		SELECT relname || ' ' || md5(query_to_xml(CASE relkind WHEN 'S' THEN format('TABLE %I', relname)
			ELSE format('SELECT t::text FROM %I t ORDER BY 1', relname) END, false, false, '')::text)
		FROM pg_class WHERE relnamespace = 'public'::regnamespace AND relkind IN ('r', 'S') ORDER BY 1`))
	return must(pgx.CollectRows(rows, pgx.RowTo[string]))
}

func expectNoScratch(t *testing.T, pool *pgxpool.Pool) {
	t.Helper()
	if left := must(pool.Exec(t.Context(), `SELECT FROM pg_namespace WHERE nspname LIKE 'lamplight%'`)).RowsAffected(); left != 0 {
		t.Errorf("%d scratch schemas are left", left)
	}
}

// onProgress hears each line of progress.
type onProgress func(line string)

func (f onProgress) Write(p []byte) (int, error) {
	f(string(p))
	return len(p), nil
}

func TestARunMeasuresEverythingAndChangesNothing(t *testing.T) {
	t.Parallel()
	var edges, out bytes.Buffer
	if err := must(synthetic.New(200, 1)).WriteEdges(&edges); err != nil {
		t.Fatal(err)
	}
	pool, dir := loaded(t, edges.String()), filepath.Join(t.TempDir(), "new")
	site := osn.New(pool)
	must(site.Post(t.Context(), must(site.ActAs(t.Context(), "u1")), osn.Post{
		Text: "a member's own", Audience: osn.Audience{Level: labels.Low, Groups: []string{osn.FriendsGroup}},
	}))
	before := contents(t, pool)
	// What holds between experiments, before anything is cleared away, holds after a kill.
	unchanged := func(when string) {
		if now := contents(t, pool); !slices.Equal(now, before) {
			t.Errorf("at %q the site went from\n%v to\n%v", when, before, now)
		}
	}
	opts := Options{Time: time.Millisecond, Clients: 2, Dir: dir, JSON: true, Output: &out, Progress: onProgress(unchanged)}
	if err := run(t.Context(), pool, opts, testSizes); err != nil {
		t.Fatal(err)
	}
	unchanged("the end")
	expectNoScratch(t, pool)

	var got struct {
		Ratios map[string]float64
		Graph  report.Graph
	}
	if err := json.Unmarshal(out.Bytes(), &got); err != nil || got.Graph.Source != report.Loaded || got.Graph.Users != 200 {
		t.Fatalf("%v in\n%s", err, &out)
	}
	want := "albumKnownVsNone albumPerFactLargeVsSmall albumPublicVsNone albumTripsLargeVsSmall " +
		"chainLargeVsSmall chainVsPost feedHiddenVsFew feedManyVsFew httpTreeLargeVsSmall " +
		"joinOfUnionsKnownVsNone joinOfUnionsPerFactLargeVsSmall joinOfUnionsPublicVsNone " +
		"labelerVsBaseline postLargeVsSmall postVsFloor precisionCountVsNoRules precisionVsNoRules treeVsFloor " +
		"unionOfJoinsKnownVsNone unionOfJoinsPerFactLargeVsSmall unionOfJoinsPublicVsNone"
	if keys := slices.Sorted(maps.Keys(got.Ratios)); strings.Join(keys, " ") != want || slices.Min(slices.Collect(maps.Values(got.Ratios))) <= 0 {
		t.Errorf("the ratios are %v", got.Ratios)
	}
	if saved := must(os.ReadFile(filepath.Join(dir, "results.json"))); !bytes.Equal(saved, out.Bytes()) {
		t.Error("results.json is not what was printed")
	}
	var published []string
	for _, row := range must(csv.NewReader(bytes.NewReader(must(os.ReadFile(filepath.Join(dir, "results.csv"))))).ReadAll()) {
		if strings.HasPrefix(row[6], "published, on other hardware") {
			published = append(published, row[1]+" "+row[3]+" "+row[4])
		}
	}
	if want := "chain 50 80, tree 10000 8000, labeler 3 2, policy 1000 0.04, policy 1000000 0.15, policy 1000000 0.57"; strings.Join(published, ", ") != want {
		t.Errorf("the published figures are %q", published)
	}
	if plots := must(filepath.Glob(filepath.Join(dir, "*.svg"))); len(plots) != 14 {
		t.Errorf("the plots are %v", plots)
	}
}

func TestATinyGraphSaysWhatItCannotDo(t *testing.T) {
	t.Parallel()
	for edges, want := range map[string][]string{
		"1 1\n":           {"post: the graph has no member whose", "chain: the graph has no path", "tree: the graph has no member whose", "album: the graph has no two friends"},
		"1 2\n2 3\n3 4\n": {"postVsFloor ", "treeVsFloor ", "the longest path found takes 2 shares", "scale: it needs a graph of at least 200 users", "album: the graph has no neighbourhoods of different sizes"},
	} {
		var out strings.Builder
		opts := Options{Only: []string{"post", "chain", "scale", "tree", "album"}, Time: time.Millisecond, Output: &out}
		if err := run(t.Context(), loaded(t, edges), opts, testSizes); err != nil {
			t.Fatal(err)
		}
		for _, text := range want {
			if !strings.Contains(out.String(), text) {
				t.Errorf("%q is missing from\n%s", text, &out)
			}
		}
	}
}

func TestAnInterruptedRunClearsUp(t *testing.T) {
	t.Parallel()
	pool := loaded(t, "1 2\n")
	ctx, interrupt := context.WithCancel(t.Context())
	defer interrupt()
	err := run(ctx, pool, Options{Progress: onProgress(func(line string) {
		if strings.Contains(line, "One post") {
			interrupt()
		}
	})}, testSizes)
	if !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
	expectNoScratch(t, pool)
}

func TestAReadOfTheWrongThingIsNotTimed(t *testing.T) {
	t.Parallel()
	ctx := t.Context()
	lab := must(world.Open(ctx, testdb.New(t), 1))
	defer lab.Close(ctx)
	site, feeds, err := lab.Feeds(ctx, world.Circle{Friends: feedPage, PostsEach: 1})
	if err != nil {
		t.Fatal(err)
	}
	posts, trees := must(site.Posts(ctx, 1)), must(site.Trees(ctx, 1, 10))
	// The feed now has newer posts than it was built with.
	posts[0].Text, trees[0].Comments[3].PublicID = "something else", posts[0].PublicID
	s := &session{}
	for name, read := range map[string]side{
		"post": readPosts(ctx, site, posts), "feed": readFeed(ctx, site, feeds[0]),
		"tree": readTrees(ctx, site, trees), "floor": fetchTrees(ctx, site, trees),
	} {
		if _, err := s.compare(ctx, 0, selectOne(ctx, site), read); err == nil {
			t.Errorf("the %s passed its check", name)
		}
	}
}

func TestAWrongAlbumOrPyramidIsNotTimed(t *testing.T) {
	t.Parallel()
	newer, older := uuid.New(), uuid.New()
	album := world.Album{Photos: []uuid.UUID{newer, older}}
	for _, wrong := range []gallery{{[]uuid.UUID{older, newer}, 2}, {[]uuid.UUID{newer}, 2}, {album.Photos, 3}} {
		if checkGallery(album, wrong) == nil {
			t.Errorf("%v passed its check", wrong)
		}
	}
	p := must(world.NewPyramid(1, 50, true))
	p.Items[0]--
	if _, err := evaluatePyramid(t.Context(), p, collection.Evaluator{Source: &p.Sources[world.Public], Viewer: world.Master}).run(0); err == nil {
		t.Error("the pyramid passed its check")
	}
}

func TestAnswersOverHTTPAreChecked(t *testing.T) {
	t.Parallel()
	r := request{least: 1, most: 1, mentions: "news"}
	for answer, ok := range map[string]bool{
		`{"data":{"text":"news \"errors\": \"createdAt\":","createdAt":"now"}}`: true,
		`{"data":{"text":"news"}}`:                                     false,
		`{"data":{"text":"other","createdAt":"now"}}`:                  false,
		`{"data":[{"text":"news","createdAt":"1"},{"createdAt":"2"}]}`: false,
		`{"errors":[],"data":{"text":"news","createdAt":"now"}}`:       false,
	} {
		if err := r.check(http.StatusOK, []byte(answer)); (err == nil) != ok {
			t.Errorf("%s gives %v", answer, err)
		}
	}
}

func TestCompareTakesMediansAfterAWarmUp(t *testing.T) {
	t.Parallel()
	var order []byte
	fake := func(name byte, took func(round int) time.Duration) side {
		return side{8, func(round int) (time.Duration, error) {
			order = append(order, name)
			return took(round), nil
		}}
	}
	m := must(new(session).compare(t.Context(), 0,
		fake('a', func(round int) time.Duration { return time.Duration(round) * time.Millisecond }),
		fake('b', func(int) time.Duration { return 2 * time.Millisecond })))
	// Rounds 0 to 7 warm up, one for each case, and 13 is the middle of the rest.
	if got := m.ratio("", "", 0, 1, 0); got.Value != 6.5 || got.Rounds != minRounds {
		t.Errorf("got %+v", got)
	}
	rounds := map[string]bool{}
	for round := range slices.Chunk(order, 2) {
		rounds[string(round)] = true
	}
	if !maps.Equal(rounds, map[string]bool{"ab": true, "ba": true}) {
		t.Errorf("the sides ran in the order %s", order)
	}
}

func TestPercentile(t *testing.T) {
	t.Parallel()
	var times []time.Duration
	for n := 200; n > 0; n-- {
		times = append(times, time.Duration(n)*time.Second)
	}
	for p, want := range map[float64]float64{50: 100e3, 95: 190e3, 99: 198e3} {
		if got := percentile(times, p); got != want {
			t.Errorf("p%v is %v, want %v", p, got, want)
		}
	}
}
