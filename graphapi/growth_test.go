package graphapi_test

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math"
	"net/http"
	"runtime"
	"strings"
	"testing"
	"time"

	"github.com/lamplight/lamplight/internal/mediatest"
)

// A job prepares one piece of work at a size, and returns it.
type job func(c *caller, size int) func()

// BenchmarkGrowth does each job at a usual size and at ten times that, in turns.
// It reports the ratios of their median times and of the bytes that they
// allocate. Linear growth gives at most 10.
func BenchmarkGrowth(b *testing.B) {
	for _, c := range []struct {
		name  string
		usual int
		job   job
	}{
		{"aliases", 20, newQueries(func(n int) string { return repeated(`a%d: me { id handle name about age } `, n) })},
		{"arguments", 20, newQueries(func(n int) string {
			return repeated(`a%[1]d: user(handle: "u%[1]d") { id handle name about age } `, n)
		})},
		{"tokens", 1_400, newQueries(func(n int) string { return "me { " + strings.Repeat("id ", n) + "}" })},
		{"page", 10, readFeed},
		{"thread", 200, readThread},
		{"text", 2_000, postText},
		{"friends", 1_500, amongFriends(`{ me { friends(first: 100) { totalCount nodes { id name } } } }`)},
		{"feed_of_friends", 1_500, amongFriends(`{ feed { totalCount nodes { id } } }`)},
		{"walls", 10, readWalls},
		{"groups", 6, postToGroups},
		{"upload", 400_000, uploadPhoto},
	} {
		b.Run(c.name, func(b *testing.B) {
			jobs := [2]func(){c.job(newSite(b).join("ines"), c.usual), c.job(newSite(b).join("ines"), 10*c.usual)}
			var times [2][]time.Duration
			var allocated [2]uint64
			for _, do := range jobs {
				do()
			}
			for b.Loop() {
				for i, do := range jobs {
					var before, after runtime.MemStats
					runtime.ReadMemStats(&before)
					start := time.Now()
					do()
					times[i] = append(times[i], time.Since(start))
					runtime.ReadMemStats(&after)
					allocated[i] += after.TotalAlloc - before.TotalAlloc
				}
			}
			b.ReportMetric(0, "ns/op")
			b.ReportMetric(median(times[0])/1e6, "ms/usual")
			b.ReportMetric(median(times[1])/median(times[0]), "time-ratio")
			b.ReportMetric(float64(allocated[1])/float64(allocated[0]), "bytes-ratio")
		})
	}
}

// sending sends a query without decoding the answer, which would be the client's work.
func (c *caller) sending(query string) func() {
	body, err := json.Marshal(map[string]string{"query": query})
	c.check(err)
	return func() {
		if r := c.exchange(http.MethodPost, "", string(body)); r.status != http.StatusOK || strings.Contains(r.body, `"errors"`) {
			c.t.Fatalf("got %d %.300s", r.status, r.body)
		}
	}
}

// newQueries names each query differently, so that none comes from a cache.
func newQueries(fields func(size int) string) job {
	return func(c *caller, size int) func() {
		text, sent := fields(size), 0
		return func() {
			sent++
			c.sending(fmt.Sprintf("query Q%d { %s }", sent, text))()
		}
	}
}

func readFeed(c *caller, size int) func() {
	for range 100 {
		c.comment(c.post("Quince", toFriends), "Medlar")
	}
	return c.sending(fmt.Sprintf(`{ feed(includeMine: true, first: %d) { nodes { id text owner { name } comments { nodes { text } } } } }`, size))
}

func readThread(c *caller, size int) func() {
	post := c.post("Quince", toFriends)
	for range size / 200 {
		c.sending("mutation { " + repeated(`a%d: comment(on: "`+post+`", text: "Medlar") { id } `, 200) + "}")()
	}
	return c.sending(fmt.Sprintf(`{ object(id: %q) { thread(first: %d) { nodes { id text author { name } } } } }`, post, size))
}

func postText(c *caller, size int) func() {
	return c.sending(fmt.Sprintf(`mutation { post(text: %q, audience: %s) { text } }`, repeated("w%06dé ", size/10), toFriends))
}

func amongFriends(query string) job {
	return func(c *caller, size int) func() {
		c.crowd(size)
		return c.sending(query)
	}
}

func readWalls(c *caller, size int) func() {
	c.crowd(size)
	return c.sending(`{ me { friends(first: 100) { nodes { posts { totalCount nodes { id } } } } } }`)
}

func postToGroups(c *caller, size int) func() {
	c.sending("mutation { " + repeated(`a%[1]d: createGroup(name: "g%[1]d") `, size) + "}")()
	return c.sending(`mutation { post(text: "Quince", audience: {level: LOW, groups: [` + repeated(`"g%d" `, size) + `]}) { audience { groups } } }`)
}

func uploadPhoto(c *caller, pixels int) func() {
	side := int(math.Sqrt(float64(pixels)))
	file := mediatest.JPEG(mediatest.Picture(side, side), 6)
	return func() {
		photo, err := c.service.Upload(c.t.Context(), c.viewer, bytes.NewReader(file), "")
		c.check(err)
		c.check(c.service.DiscardUpload(c.t.Context(), c.viewer, photo.ID))
	}
}
