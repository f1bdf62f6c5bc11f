package serving

import (
	"bytes"
	"cmp"
	"flag"
	"fmt"
	"io"
	"log/slog"
	"math/rand/v2"
	"net/http"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/jackc/pgx/v5"

	"github.com/lamplight/lamplight/internal/database"
	"github.com/lamplight/lamplight/internal/synthetic"
	"github.com/lamplight/lamplight/internal/testdb"
	"github.com/lamplight/lamplight/loader"
)

var loadTime = flag.Duration("load", time.Minute, "how long BenchmarkLoad keeps its clients busy")

const (
	loadClients     = 200
	overloadClients = 2_000
	loadRounds      = 6
	// heapSlack is how much the live heap may grow after the first round, as caches and connections settle.
	heapSlack = 4 << 20
)

// BenchmarkLoad keeps 200 members busy without a pause, and then sends ten times as
// many. The clients share the process and its cores with the server. It runs once,
// whatever -benchtime says.
func BenchmarkLoad(b *testing.B) {
	plain := testdb.New(b)
	graph := must(loader.Read(b.Context(), loader.Options{Edges: loadEdges(b)}))
	defer graph.Close()
	summary := must(graph.Load(b.Context(), plain))
	b.Logf("%d users, %d friendships", summary.Users, summary.Friendships)
	rows, _ := plain.Query(b.Context(), `SELECT handle FROM users ORDER BY id LIMIT $1`, loadClients)
	handles := must(pgx.CollectRows(rows, pgx.RowTo[string]))
	plain.Reset()

	pool := must(database.RequestPool(b.Context(), plain))
	defer pool.Close()
	log := slog.NewTextHandler(io.Discard, nil) //nolint:sloglint // Formatting the lines is part of the load.
	s := newSite(b, Config{Pool: pool, NoRateLimit: true, Log: log})
	c := &crowd{b: b, client: &http.Client{Transport: &http.Transport{MaxIdleConnsPerHost: overloadClients}, Timeout: time.Minute}}
	for _, handle := range handles {
		c.members = append(c.members, s.member(handle))
	}
	pool.Reset()
	goroutines, files := runtime.NumGoroutine(), openFiles()
	address, stop := s.start()
	c.url = "http://" + address

	var (
		steady tally
		heaps  []int
	)
	for range loadRounds {
		steady.add(c.run(loadClients, *loadTime/loadRounds))
		heaps = append(heaps, liveHeap()-steady.bytes())
	}
	b.Logf("live heap after each round, in KB: %v", kilobytes(heaps))
	if growth := heaps[loadRounds-1] - heaps[0]; growth > heapSlack {
		b.Errorf("the heap grew by %d KB", growth>>10)
	}
	if len(steady.refused) > 0 {
		b.Errorf("%d clients met %d refusals", loadClients, len(steady.refused))
	}

	over := c.run(overloadClients, max(*loadTime/4, 3*overloadPause))
	if len(over.refused) == 0 || len(over.answered) == 0 || quantile(over.refused, 0.5) > quantile(over.answered, 0.5)/2 {
		b.Errorf("under overload, %d answers took %v ms and %d refusals %v ms; want both, and the refusals far quicker",
			len(over.answered), quantile(over.answered, 0.5), len(over.refused), quantile(over.refused, 0.5))
	}
	if after := c.run(loadClients, time.Second); len(after.refused) > 0 {
		b.Errorf("%d refusals came after the overload", len(after.refused))
	}

	// The server still runs, so stopping it cannot hide what it kept.
	c.client.CloseIdleConnections()
	eventually(b, "no request has a place or a connection", func() bool {
		return s.census.open(anyRequest) == 0 && len(s.gate.turns) == 0 && pool.Stat().AcquiredConns() == 0
	})
	pool.Reset()
	eventually(b, "the database has no other connection", func() bool {
		var others int
		return pool.QueryRow(b.Context(), `SELECT count(*) FROM pg_stat_activity
			WHERE datname = current_database() AND application_name LIKE 'lamplight%' AND pid <> pg_backend_pid()`).Scan(&others) == nil && others == 0
	})
	pool.Reset()
	const serving = 8 // the listener's own goroutines and files
	eventually(b, "goroutines and files are as before", func() bool {
		return runtime.NumGoroutine() <= goroutines+serving && openFiles() <= files+serving
	})
	stop()

	b.ReportMetric(0, "ns/op")
	b.ReportMetric(float64(len(steady.answered))/steady.took.Seconds(), "answers/s")
	b.ReportMetric(quantile(steady.answered, 0.5), "p50-ms")
	b.ReportMetric(quantile(steady.answered, 0.99), "p99-ms")
	b.ReportMetric(float64(len(over.answered))/over.took.Seconds(), "overload-answers/s")
	b.ReportMetric(quantile(over.answered, 0.99), "overload-p99-ms")
	b.ReportMetric(float64(len(over.refused)), "refusals")
	b.ReportMetric(quantile(over.refused, 0.5), "refusal-p50-ms")
	b.ReportMetric(quantile(over.refused, 0.99), "refusal-p99-ms")
}

// loadEdges returns the Pokec sample, or a generated graph with as many users.
func loadEdges(b *testing.B) loader.File {
	if folder := os.Getenv("LAMPLIGHT_TEST_GRAPHS"); folder != "" {
		const name = "pokec-bfs15k-edges.csv"
		return loader.File{Name: name, Content: bytes.NewReader(must(os.ReadFile(filepath.Join(folder, name))))}
	}
	var edges bytes.Buffer
	if err := must(synthetic.New(15_000, 1)).WriteEdges(&edges); err != nil {
		b.Fatal(err)
	}
	return loader.File{Name: "generated", Content: &edges}
}

// A crowd is the clients of a site.
type crowd struct {
	b       *testing.B
	url     string
	client  *http.Client
	members []member
}

// A tally holds how long each answer and each refusal took.
type tally struct {
	answered, refused []time.Duration
	took              time.Duration
}

func (t *tally) add(other tally) {
	t.answered, t.refused, t.took = append(t.answered, other.answered...), append(t.refused, other.refused...), t.took+other.took
}

// bytes is the heap that the tally itself takes.
func (t *tally) bytes() int { return 8 * (cap(t.answered) + cap(t.refused)) }

// run has each client send one request after another, and pause only when it is told
// to. They arrive over the first tenth of the time. Any error ends the benchmark.
func (c *crowd) run(clients int, length time.Duration) (all tally) {
	var (
		running sync.WaitGroup
		mu      sync.Mutex
		failure error
	)
	start := time.Now()
	for i := range clients {
		running.Go(func() {
			time.Sleep(length / 10 * time.Duration(i) / time.Duration(clients))
			v := visitor{crowd: c, member: c.members[i%len(c.members)], dice: rand.New(rand.NewPCG(1, uint64(i)))}
			var err error
			for err == nil && time.Since(start) < length {
				var pause time.Duration
				pause, err = v.act()
				time.Sleep(min(pause, length-time.Since(start)))
			}
			mu.Lock()
			defer mu.Unlock()
			all.add(v.tally)
			failure = cmp.Or(failure, err)
		})
	}
	running.Wait()
	if failure != nil {
		c.b.Fatal(failure)
	}
	all.took = time.Since(start)
	return all
}

// A visitor is one client.
type visitor struct {
	*crowd
	member
	tally
	dice *rand.Rand
	// post is the newest that the visitor has seen or made.
	post string
}

var anID = regexp.MustCompile(`"id":"([-0-9a-f]{36})"`)

// act sends one request: of twenty, 11 read the feed, 2 the home page and 3 a
// thread, 2 post, 1 comments and 1 likes.
func (v *visitor) act() (pause time.Duration, err error) {
	switch roll := v.dice.IntN(20); {
	case v.post == "" || roll < 2:
		return v.ask(true, `mutation { post(text: "Good morning", audience: {level: LOW, groups: ["friends"]}) { id } }`)
	case roll < 3:
		return v.ask(false, `mutation ($id: ID!) { comment(on: $id, text: "Well said") { id } }`)
	case roll < 4:
		return v.ask(false, `mutation ($id: ID!) { like(on: $id) { id } }`)
	case roll < 7:
		return v.ask(true, `query ($id: ID!) { object(id: $id) { id thread(first: 50) { nodes { text owner { name } } } } }`)
	case roll < 9:
		r := must(http.NewRequestWithContext(v.b.Context(), http.MethodGet, v.url, nil))
		r.Header.Set("Cookie", "lamplight="+v.session)
		_, pause, err = v.send(r, "Good morning")
		return pause, err
	default:
		return v.ask(true, `{ feed(first: 20) { nodes { id text createdAt owner { handle name } } } }`)
	}
}

// ask sends an operation whose answer has an id, which is a post's if isPost.
func (v *visitor) ask(isPost bool, query string) (pause time.Duration, err error) {
	variables := "{}"
	if strings.Contains(query, "$id") {
		variables = `{"id": "` + v.post + `"}`
	}
	r := must(http.NewRequestWithContext(v.b.Context(), http.MethodPost, v.url+"/graphql",
		strings.NewReader(fmt.Sprintf(`{"query": %q, "variables": %s}`, query, variables))))
	r.Header.Set("Content-Type", "application/json")
	r.Header.Set("Authorization", "Bearer "+v.token)
	body, pause, err := v.send(r, `"id":"`)
	if isPost && body != nil {
		v.post = string(anID.FindSubmatch(body)[1])
	}
	return pause, err
}

// send returns an answer that holds want, or the pause that a refusal asks for.
func (v *visitor) send(r *http.Request, want string) (body []byte, pause time.Duration, err error) {
	start := time.Now()
	res, err := v.client.Do(r)
	if err != nil {
		return nil, 0, err
	}
	defer res.Body.Close()
	if body, err = io.ReadAll(res.Body); err != nil {
		return nil, 0, err
	}
	switch seconds, _ := strconv.Atoi(res.Header.Get("Retry-After")); {
	case res.StatusCode == http.StatusServiceUnavailable && seconds > 0 && bytes.Contains(body, []byte("busy")):
		v.refused = append(v.refused, time.Since(start))
		return nil, time.Duration(seconds) * time.Second, nil
	case res.StatusCode != http.StatusOK || bytes.Contains(body, []byte(`"errors":`)) || !bytes.Contains(body, []byte(want)):
		return nil, 0, fmt.Errorf("%s answered %d: %.500s", r.URL, res.StatusCode, body)
	}
	v.answered = append(v.answered, time.Since(start))
	return body, 0, nil
}

// quantile is in milliseconds.
func quantile(times []time.Duration, q float64) float64 {
	if len(times) == 0 {
		return 0
	}
	slices.Sort(times)
	return times[int(q*float64(len(times)))].Seconds() * 1000
}

func liveHeap() int {
	runtime.GC()
	runtime.GC() // The second empties the pools of buffers.
	var stats runtime.MemStats
	runtime.ReadMemStats(&stats)
	return int(stats.HeapAlloc)
}

func kilobytes(sizes []int) (kb []int) {
	for _, size := range sizes {
		kb = append(kb, size>>10)
	}
	return kb
}

// openFiles counts sockets too.
func openFiles() int { return len(must(os.ReadDir("/dev/fd"))) }
