package bench

import (
	"context"
	"fmt"
	"math/rand/v2"
	"slices"
	"sync"
	"time"

	"github.com/google/uuid"

	"github.com/lamplight/lamplight/bench/internal/report"
	"github.com/lamplight/lamplight/bench/internal/world"
)

// The operations of the mixed workload.
const (
	opFeed = iota
	opThread
	opComment
	operations
)

var (
	operationNames = [operations]string{"feed", "thread", "comment"}
	// mix is what each client repeats.
	mix = []int{opFeed, opThread, opFeed, opFeed, opThread, opFeed, opComment, opFeed, opThread, opFeed}
)

const threadComments = 30

func measureMixed(ctx context.Context, s *session, out *report.Experiment) error {
	site := s.site
	visitors, err := site.Visitors(ctx, s.sizes.visitors, threadComments)
	if err != nil {
		return err
	}
	e, err := s.serve(ctx, site)
	if err != nil {
		return err
	}
	defer e.close()
	requests, err := e.mixedRequests(ctx, visitors)
	if err != nil {
		return err
	}
	if _, err := s.load(ctx, e, requests, s.Time/2); err != nil { // to warm up
		return err
	}
	start := time.Now()
	times, err := s.load(ctx, e, requests, 4*s.Time)
	if err != nil {
		return err
	}
	seconds := time.Since(start).Seconds()

	latency := report.Figure{Name: "mixed-latency", Title: "Time to answer, in a mixed workload", Unit: "ms"}
	rate := report.Series{Name: "throughput"}
	names, byName := append(operationNames[:], "all"), append(times[:], slices.Concat(times[:]...))
	for _, p := range []float64{50, 95, 99} {
		series := report.Series{Name: fmt.Sprint("p", p)}
		for i, name := range names {
			series.Points = append(series.Points, report.Point{Case: name, Value: percentile(byName[i], p)})
		}
		latency.Series = append(latency.Series, series)
	}
	for i, name := range names {
		rate.Points = append(rate.Points, report.Point{Case: name, Value: float64(len(byName[i])) / seconds})
	}
	out.Figures = append(out.Figures, latency,
		report.Figure{Name: "mixed-throughput", Title: "Throughput of a mixed workload", Unit: "requests/s", Series: []report.Series{rate}})
	out.Note("%d requests from %d clients, as %d members: 60%% feed pages, 30%% threads of %d, 10%% comments. The clients share the server's cores.",
		len(byName[operations]), s.Clients, len(visitors), threadComments)
	return nil
}

func (e *endpoint) mixedRequests(ctx context.Context, visitors []world.Visitor) (requests [operations][]request, err error) {
	for _, v := range visitors {
		feed, err := e.request(ctx, v.Topic.Reader, feedQuery, uuid.Nil)
		if err != nil {
			return requests, err
		}
		feed.least, feed.most = min(v.FeedLength, feedPage), feedPage
		thread, err := e.threadRequest(ctx, v.Thread)
		if err != nil {
			return requests, err
		}
		comment, err := e.request(ctx, v.Topic.Reader, commentMutation, v.Topic.PublicID)
		if err != nil {
			return requests, err
		}
		comment.least, comment.most, comment.mentions = 1, 1, commentText
		for op, r := range [operations]request{feed, thread, comment} {
			requests[op] = append(requests[op], r)
		}
	}
	return requests, nil
}

// load has each client send its next request as soon as the last is answered, for
// a time and at least once through the mix. It returns how long each request took.
func (s *session) load(ctx context.Context, e *endpoint, requests [operations][]request, d time.Duration) (all [operations][]time.Duration, _ error) {
	ctx, fail := context.WithCancelCause(ctx)
	defer fail(nil)
	var (
		end     = time.Now().Add(d)
		clients sync.WaitGroup
		mu      sync.Mutex
	)
	for client := range s.Clients {
		clients.Go(func() {
			dice := rand.New(rand.NewPCG(s.Seed, uint64(client))) //nolint:gosec // Runs must be repeatable.
			var send [operations]side
			for op := range send {
				send[op] = e.sender(ctx, requests[op])
			}
			for i := 0; i < len(mix) || time.Now().Before(end); i++ {
				op := mix[(client+i)%len(mix)]
				took, err := send[op].run(dice.Int())
				if err != nil {
					fail(fmt.Errorf("%s: %w", operationNames[op], err))
					return
				}
				mu.Lock()
				all[op] = append(all[op], took)
				mu.Unlock()
			}
		})
	}
	clients.Wait()
	return all, context.Cause(ctx)
}
