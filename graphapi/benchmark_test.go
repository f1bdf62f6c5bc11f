package graphapi_test

import (
	"encoding/json"
	"fmt"
	"net/http"
	"slices"
	"strings"
	"testing"
	"time"
)

// BenchmarkRepeatedQuery sends one query over HTTP with a personal token and with
// an app's, in turns. It reports the ratio of their median times, after adding to
// the app's its share of the log's writes, each counted at their median time, as
// if requests had waited for them.
func BenchmarkRepeatedQuery(b *testing.B) {
	for _, c := range []struct{ name, query, want string }{
		{"small", `{ me { name birthday } }`, "Ines"},
		{"feed", `{ feed { nodes { id text createdAt owner { name } likes { totalCount } } } }`, "Pal19"},
	} {
		b.Run(c.name, func(b *testing.B) {
			s := newSite(b)
			var writes []time.Duration
			s.api.TimeLogWrites(&writes)
			ines := s.join("ines")
			for i := range 20 {
				friend := s.join(fmt.Sprint("pal", i))
				ines.befriend(friend)
				ines.create(`like(on: %q, audience: %s)`, friend.post("Quince", toFriends), toFriends)
			}
			app := ines.grant(s.wall(
				"my_name my_birthday my_posts friends_name friends_posts likes_on_friends_posts comments_on_friends_posts write_posts write_likes",
				"friends_birthday friends_age", "locations_on_friends_posts"))
			body, err := json.Marshal(map[string]string{"query": c.query})
			s.check(err)
			same(b, "the app's answer", string(app.askWith(c.query, "null").ok().Data), string(ines.askWith(c.query, "null").Data))

			callers, times := [2]*caller{ines, app}, [2][]time.Duration{}
			for round := 0; b.Loop(); round++ {
				for _, i := range [2]int{round % 2, 1 - round%2} {
					start := time.Now()
					r := callers[i].exchange(http.MethodPost, "", string(body))
					if times[i] = append(times[i], time.Since(start)); !strings.Contains(r.body, c.want) {
						b.Fatalf("got %s", r.body)
					}
				}
			}
			s.api.Close()
			personal, asApp, log := median(times[0]), median(times[1]), median(writes)*float64(len(writes))/float64(b.N)
			b.ReportMetric(0, "ns/op")
			b.ReportMetric(personal/1e3, "µs/personal")
			b.ReportMetric(asApp/1e3, "µs/app")
			b.ReportMetric(log/1e3, "µs/log")
			b.ReportMetric((asApp+log)/personal, "ratio")
		})
	}
}

func median(times []time.Duration) float64 {
	slices.Sort(times)
	return float64(times[len(times)/2])
}
