// Package labelling repeats the two experiments in section 7.2 of "Fine-Grained
// Disclosure Control for App Ecosystems" (Bender, Kot, Gehrke and Koch, SIGMOD
// 2013) on the code that labels and checks apps' requests. It needs no database.
//
// Times are in seconds per million queries, as in the paper. They are medians of
// wall time on one goroutine, where the paper has process time.
package labelling

import (
	"cmp"
	"fmt"
	"slices"
	"time"
)

// Options size the experiments. A zero field takes its default.
type Options struct {
	// Seed fixes the queries and the policies.
	Seed uint64
	// Queries is how many are drawn for each size of query: 1,000.
	Queries int
	// Rounds is how many timings a median is taken of: 51.
	Rounds int
	// Principals are the numbers of principals to try: 1,000 to 1,000,000, by tens.
	Principals []int
}

func (o Options) withDefaults() (Options, error) {
	o.Queries, o.Rounds = cmp.Or(o.Queries, 1000), cmp.Or(o.Rounds, 51)
	if len(o.Principals) == 0 {
		o.Principals = []int{1_000, 10_000, 100_000, 1_000_000}
	}
	if least := min(o.Queries, o.Rounds, slices.Min(o.Principals)); least < 1 {
		return o, fmt.Errorf("queries, rounds and principals must be at least 1, not %d", least)
	}
	return o, nil
}

// secondsPerMillion times work, which handles n queries.
func secondsPerMillion(n int, work func()) float64 {
	start := time.Now()
	work()
	return time.Since(start).Seconds() * 1e6 / float64(n)
}

func median(values []float64) float64 {
	sorted := slices.Sorted(slices.Values(values))
	return (sorted[(len(sorted)-1)/2] + sorted[len(sorted)/2]) / 2
}
