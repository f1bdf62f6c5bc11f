package labelling

import (
	"context"
	"fmt"
	"slices"

	ap "github.com/lamplight/lamplight/apppermissions"
)

// LabelerResult is the paper's Figure 5.
type LabelerResult struct {
	// Points are for queries of at most 3, 6, 9, 12 and 15 atoms.
	Points []LabelerPoint
	// Ratio is labelerVsBaseline: the time to label the queries of all five sizes
	// with bit vectors, over that with LabelGen, each the sum of the points' medians.
	Ratio float64
}

// A LabelerPoint compares the labelers on queries of one size.
type LabelerPoint struct {
	MaxAtoms int
	// LabelGen and BitVectors are in seconds per million queries.
	LabelGen   float64
	BitVectors float64
	// Ratio is BitVectors over LabelGen.
	Ratio float64
}

const largestQuery = 5 * atomsPerSubquery

// Labelers times LabelGen and the bit-vector labeler in turn on the same parsed
// queries. Neither remembers anything of a query. It fails if they give any
// query different labels.
//
// Every round has the same queries. The more of them outgrow the processor's
// caches, the longer both labelers wait for memory, and the higher the ratio.
func Labelers(ctx context.Context, o Options) (LabelerResult, error) {
	o, err := o.withDefaults()
	if err != nil {
		return LabelerResult{}, err
	}
	w, err := newWorkload(o.Seed)
	if err != nil {
		return LabelerResult{}, err
	}
	var (
		result               LabelerResult
		bitVectors, labelGen float64
	)
	for maxAtoms := atomsPerSubquery; maxAtoms <= largestQuery; maxAtoms += atomsPerSubquery {
		queries, err := w.queries(o.Queries, maxAtoms)
		if err != nil {
			return LabelerResult{}, err
		}
		p := LabelerPoint{MaxAtoms: maxAtoms}
		if p.BitVectors, p.LabelGen, err = w.race(ctx, queries, o.Rounds); err != nil {
			return LabelerResult{}, err
		}
		p.Ratio = p.BitVectors / p.LabelGen
		result.Points = append(result.Points, p)
		bitVectors, labelGen = bitVectors+p.BitVectors, labelGen+p.LabelGen
	}
	result.Ratio = bitVectors / labelGen
	return result, nil
}

// race checks that the labelers agree on the queries, and then returns their
// median times. They take turns, so that both meet the same machine.
func (w *workload) race(ctx context.Context, queries []ap.Query, rounds int) (bitVectors, labelGen float64, err error) {
	for _, q := range queries {
		if err := w.agree(q); err != nil {
			return 0, 0, err
		}
	}
	ours, baseline := newStopwatch(queries), newStopwatch(queries)
	for range rounds {
		if err := ctx.Err(); err != nil {
			return 0, 0, err
		}
		ours.round(func(lap []ap.Query) {
			for i := range lap {
				w.labeler.Label(lap[i : i+1]...)
			}
		})
		baseline.round(func(lap []ap.Query) {
			for i := range lap {
				ap.LabelGen(w.views, lap[i:i+1]...)
			}
		})
	}
	return ours.result(), baseline.result(), nil
}

// agree checks that both labelers put q at the same place, below ⊤. A bit vector
// stands for the greatest lower bound of its views.
func (w *workload) agree(q ap.Query) error {
	label := w.labeler.Label(q)
	var bounds []ap.View
	for _, names := range label.Atoms() {
		var bound []ap.View
		for i, name := range names {
			v, err := w.labeler.View(name)
			if err != nil {
				return err
			}
			if i == 0 {
				bound = []ap.View{v}
			}
			bound = ap.GLB(bound, []ap.View{v})
		}
		bounds = append(bounds, bound...)
	}
	generated, ok := ap.LabelGen(w.views, q)
	if !ok || !label.Answerable() || !ap.Below(bounds, generated) || !ap.Below(generated, bounds) {
		return fmt.Errorf("the labelers must agree below ⊤, but for %v bit vectors give %v and LabelGen %v", q, label, generated)
	}
	return nil
}

// lapQueries keeps a timing far shorter than a scheduler's time slice. Long ones
// would be interrupted more often for the slower labeler, and flatter the faster.
const lapQueries = 100

// A stopwatch times rounds over the same queries, a lap at a time.
type stopwatch struct {
	laps  [][]ap.Query
	times [][]float64 // by lap and round: the lap's share of the seconds per million
	total int
}

func newStopwatch(queries []ap.Query) stopwatch {
	laps := slices.Collect(slices.Chunk(queries, lapQueries))
	return stopwatch{laps: laps, times: make([][]float64, len(laps)), total: len(queries)}
}

func (s stopwatch) round(label func([]ap.Query)) {
	for i, lap := range s.laps {
		s.times[i] = append(s.times[i], secondsPerMillion(s.total, func() { label(lap) }))
	}
}

// result adds up the laps' medians.
func (s stopwatch) result() (seconds float64) {
	for _, times := range s.times {
		seconds += median(times)
	}
	return seconds
}
