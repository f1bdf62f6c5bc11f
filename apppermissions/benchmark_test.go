package apppermissions_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	ap "github.com/lamplight/lamplight/apppermissions"
)

// A workload is that of section 7.2: eight relations, of which User has 34
// columns and 16 views, and the others 3 to 10 columns and three views. The
// paper does not list its views. These cover every query, so that no labeler
// can stop early at ⊤.
type workload struct {
	fixture
	*rand.Rand
	columns map[string][]string // beside uid and whose
	names   []string
	views   []ap.View
}

func newWorkload(t testing.TB, keys bool) workload {
	w := workload{Rand: rand.New(rand.NewPCG(7, 2)), columns: map[string][]string{}}
	key := ""
	if keys {
		key = " key"
	}
	var relations, views strings.Builder
	view := func(relation, whose string, columns []string) {
		fmt.Fprintf(&views, "V%d(*) :- %s{uid, %s, %s}\n", views.Len(), relation, whose, strings.Join(columns, ", "))
	}
	for i, name := range strings.Fields("User Friend Album Photo Status Event Checkin Note") {
		for c := range []int{32, 1, 3, 8, 4, 7, 5, 2}[i] {
			w.columns[name] = append(w.columns[name], fmt.Sprint("c", c))
		}
		columns := w.columns[name]
		w.names = append(w.names, name)
		fmt.Fprintf(&relations, "relation %s(uid%s, whose%s, %s)\n", name, key, key, strings.Join(columns, ", "))
		view(name, "whose", columns)
		groups := [][]string{columns}
		if name == "User" {
			view(name, "whose", columns[:4])
			groups = slices.Collect(slices.Chunk(columns[4:], 4))
		}
		for _, group := range groups {
			view(name, "whose: 'ME'", group)
			view(name, "whose: 'FRIEND'", group)
		}
	}
	w.fixture = newFixture(t, relations.String())
	w.views = w.fixture.views(views.String())
	return w
}

// query joins up to that many subqueries on uid. Each asks for some columns of
// one relation, about the user, friends, friends of friends or a stranger.
func (w workload) query(subqueries int) ap.Query {
	var head, body []string
	for i := range 1 + w.IntN(subqueries) {
		relation := pick(w.Rand, w.names)
		terms := "uid"
		for _, c := range w.columns[relation] {
			if w.IntN(2) == 0 {
				head = append(head, fmt.Sprint(c, "_", i))
				terms += ", " + c + ": " + head[len(head)-1]
			}
		}
		whose := w.IntN(4)
		body = append(body, relation+"{"+terms+[]string{", whose: 'ME'}", ", whose: 'FRIEND'}", "}", ", whose: 'OTHER'}"}[whose])
		switch whose {
		case 1:
			body = append(body, "Friend{whose: 'ME', c0: uid}")
		case 2:
			body = append(body, fmt.Sprintf("Friend{whose: 'ME', c0: f%d}, Friend{uid: f%d, whose: 'FRIEND', c0: uid}", i, i))
		}
	}
	return w.queries("Q(" + strings.Join(head, ", ") + ") :- " + strings.Join(body, ", "))[0]
}

func (w workload) batch(subqueries int) []ap.Query {
	queries := make([]ap.Query, 1000)
	for i := range queries {
		queries[i] = w.query(subqueries)
	}
	return queries
}

func TestLabelersAgreeOnTheWorkload(t *testing.T) {
	for _, keys := range []bool{false, true} {
		w := newWorkload(t, keys)
		labeler := w.labeler(w.views)
		for _, q := range w.batch(5) {
			if generated, ok := ap.LabelGen(w.views, q); !ok || !equivalent(generated, w.asViews(labeler, labeler.Label(q))) {
				t.Fatalf("%v\nLabeler %v\nLabelGen %v", q, labeler.Label(q), generated)
			}
		}
	}
}

// BenchmarkLabel times both labelers in turn on the same queries, and reports
// the time per query of each and their ratio.
func BenchmarkLabel(b *testing.B) {
	for _, keys := range []bool{false, true} {
		for _, subqueries := range []int{1, 3, 5} {
			b.Run(fmt.Sprintf("keys=%v/atoms=%d", keys, 3*subqueries), func(b *testing.B) {
				w := newWorkload(b, keys)
				labeler, queries := w.labeler(w.views), w.batch(subqueries)
				var fast, baseline time.Duration
				for b.Loop() {
					start := time.Now()
					for _, q := range queries {
						labeler.Label(q)
					}
					middle := time.Now()
					for _, q := range queries {
						ap.LabelGen(w.views, q)
					}
					fast, baseline = fast+middle.Sub(start), baseline+time.Since(middle)
				}
				b.ReportMetric(0, "ns/op")
				b.ReportMetric(float64(fast)/float64(b.N*len(queries)), "ns/Labeler")
				b.ReportMetric(float64(baseline)/float64(b.N*len(queries)), "ns/LabelGen")
				b.ReportMetric(float64(fast)/float64(baseline), "ratio")
			})
		}
	}
}

func BenchmarkPolicyCheck(b *testing.B) {
	for _, n := range []int{1, 5} {
		b.Run(fmt.Sprint("partitions=", n), func(b *testing.B) {
			w := newWorkload(b, false)
			labeler, partitions := w.labeler(w.views), make([][]string, n)
			for i := range partitions {
				for range 25 {
					partitions[i] = append(partitions[i], pick(w.Rand, w.views).Name())
				}
			}
			policy := w.policy(labeler, partitions...)
			var labels []ap.Label
			for _, q := range w.batch(1) {
				labels = append(labels, labeler.Label(q))
			}
			b.ReportAllocs()
			for i := 0; b.Loop(); i++ {
				policy.Check(policy.Start(), labels[i%len(labels)])
			}
		})
	}
}
