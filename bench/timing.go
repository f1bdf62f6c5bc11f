package bench

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"time"

	"github.com/lamplight/lamplight/bench/internal/report"
)

// A side is one of the things compared.
type side struct {
	// cases is after how many rounds it repeats itself.
	cases int
	// run returns how long a round took.
	run func(round int) (time.Duration, error)
}

// timed makes a side that reads each of cases in turn. The clock stops before check runs.
func timed[Case, Result any](cases []Case, read func(Case) (Result, error), check func(Case, Result) error) side {
	return side{len(cases), func(round int) (time.Duration, error) {
		c := cases[round%len(cases)]
		start := time.Now()
		result, err := read(c)
		took := time.Since(start)
		if err != nil {
			return 0, err
		}
		return took, check(c, result)
	}}
}

const (
	// minWarmUp is past the five runs after which PostgreSQL settles on a statement's plan.
	minWarmUp = 6
	minRounds = 11
)

// medians holds the median time of each side, in milliseconds.
type medians struct {
	ms     []float64
	rounds int
}

// compare runs every side once a round for a time, in an order that changes, so
// that noise falls on all alike. However slow the machine, every case is read once
// to warm up, and at least once more to be measured.
func (s *session) compare(ctx context.Context, d time.Duration, sides ...side) (medians, error) {
	runtime.GC() // of what building the cases left
	var (
		dice  = rand.New(rand.NewPCG(s.Seed, 0)) //nolint:gosec // Runs must be repeatable.
		times = make([][]time.Duration, len(sides))
		cases = slices.MaxFunc(sides, func(a, b side) int { return a.cases - b.cases }).cases
		round int
	)
	for _, phase := range []struct {
		rounds int
		time   time.Duration
	}{{max(cases, minWarmUp), d / 4}, {max(cases, minRounds), d}} {
		clear(times)
		for end := time.Now().Add(phase.time); len(times[0]) < phase.rounds || time.Now().Before(end); round++ {
			for _, i := range dice.Perm(len(sides)) {
				took, err := sides[i].run(round)
				if err != nil {
					return medians{}, cmp.Or(ctx.Err(), err)
				}
				times[i] = append(times[i], took)
			}
		}
	}
	m := medians{rounds: len(times[0])}
	for _, all := range times {
		m.ms = append(m.ms, percentile(all, 50))
	}
	return m, nil
}

// ratio is the median of one side over that of another.
func (m medians) ratio(key, what string, measured, base int, goal float64) report.Ratio {
	return report.Ratio{
		Key: key, What: what, Value: m.ms[measured] / m.ms[base], Goal: goal,
		Rounds: m.rounds, Milliseconds: []float64{m.ms[measured], m.ms[base]},
	}
}

// bars shows the medians under the sides' names.
func (m medians) bars(name, title string, sides ...string) report.Figure {
	series := report.Series{Name: "median"}
	for i, side := range sides {
		series.Points = append(series.Points, report.Point{Case: side, Value: m.ms[i]})
	}
	return report.Figure{Name: name, Title: title, Unit: "ms", Series: []report.Series{series}}
}

// percentile sorts times, and returns in milliseconds the least that p percent do not exceed.
func percentile(times []time.Duration, p float64) float64 {
	slices.Sort(times)
	rank := int(math.Ceil(p * float64(len(times)) / 100))
	return times[rank-1].Seconds() * 1e3
}
