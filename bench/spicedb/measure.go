package main

import (
	"bytes"
	"context"
	"fmt"
	"runtime"
	"slices"
	"time"

	"github.com/google/uuid"
)

// agree fails unless all readers see the same objects in answer to each
// question. It counts the objects asked about, and those denied.
func agree(ctx context.Context, readers []reader, questions []question) (decisions, denials int, err error) {
	for _, q := range questions {
		var want []uuid.UUID
		for i, r := range readers {
			seen, err := r.read(ctx, q)
			if err != nil {
				return 0, 0, fmt.Errorf("%s: %w", r.name, err)
			}
			slices.SortFunc(seen, func(a, b uuid.UUID) int { return bytes.Compare(a[:], b[:]) })
			if i == 0 {
				want = seen
			} else if !slices.Equal(seen, want) {
				return 0, 0, fmt.Errorf("the decisions differ: of post %s and its tree, %s sees %d objects in %s, and %d in SpiceDB (%s)",
					q.post.key, q.handle, len(want), readers[0].name, len(seen), r.name)
			}
		}
		decisions += 1 + len(q.post.tree)
		denials += 1 + len(q.post.tree) - len(want)
	}
	return decisions, denials, nil
}

// measure returns each reader's median time for questions whose objects are all
// visible. The readers take turns, so that noise falls on all of them, and none
// pays for another's garbage or for waking up.
func measure(ctx context.Context, readers []reader, questions []question, turns int) ([]time.Duration, error) {
	const turn = 100 * time.Millisecond
	times, asked := make([][]time.Duration, len(readers)), make([]int, len(readers))
	for range turns {
		for i, r := range readers {
			runtime.GC()
			for n, began := 0, time.Now(); n < 2 || time.Since(began) < turn; n++ {
				asked[i]++
				q := questions[asked[i]%len(questions)]
				start := time.Now()
				seen, err := r.read(ctx, q)
				if n > 0 {
					times[i] = append(times[i], time.Since(start))
				}
				if err != nil {
					return nil, fmt.Errorf("%s: %w", r.name, err)
				}
				if want := 1 + len(q.post.tree); len(seen) != want {
					return nil, fmt.Errorf("%s sees %d objects of %d", r.name, len(seen), want)
				}
			}
		}
	}
	return each(times, func(all []time.Duration) time.Duration {
		slices.Sort(all)
		return all[len(all)/2]
	}), nil
}
