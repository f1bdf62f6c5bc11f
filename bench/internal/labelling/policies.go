package labelling

import (
	"context"
	"runtime"
	"slices"

	ap "github.com/lamplight/lamplight/apppermissions"
)

// A PolicyPoint is one point of the paper's Figure 6.
type PolicyPoint struct {
	Principals int
	// Each policy has from 1 to MaxPartitions partitions, and each of those from
	// 1 to MaxViews views, drawn with replacement.
	MaxPartitions int
	MaxViews      int
	// Seconds is the time for a million checks.
	Seconds float64
	// Allowed is the share of the checks that let the query through.
	Allowed float64
}

// checksPerQuery is how often a round checks each label, each time for another
// random principal.
const checksPerQuery = 10

// Policies times the checking of labels, of queries of up to three atoms, against
// principals' own random policies: of up to 1 and 5 partitions, and up to 5 and 50
// views in each. The points come in that order, and then in that of o.Principals.
func Policies(ctx context.Context, o Options) ([]PolicyPoint, error) {
	o, err := o.withDefaults()
	if err != nil {
		return nil, err
	}
	w, err := newWorkload(o.Seed)
	if err != nil {
		return nil, err
	}
	queries, err := w.queries(o.Queries, atomsPerSubquery)
	if err != nil {
		return nil, err
	}
	labels := make([]ap.Label, len(queries))
	for i, q := range queries {
		labels[i] = w.labeler.Label(q)
	}
	var points []PolicyPoint
	principals := make([]principal, slices.Max(o.Principals))
	for _, p := range []PolicyPoint{
		{MaxPartitions: 1, MaxViews: 5}, {MaxPartitions: 1, MaxViews: 50},
		{MaxPartitions: 5, MaxViews: 5}, {MaxPartitions: 5, MaxViews: 50},
	} {
		if err := w.drawPolicies(ctx, principals, p.MaxPartitions, p.MaxViews); err != nil {
			return nil, err
		}
		runtime.GC() // Checks allocate nothing, so no collection runs beside them.
		for _, p.Principals = range o.Principals {
			p.Seconds, p.Allowed = w.check(principals[:p.Principals], labels, o.Rounds)
			points = append(points, p)
		}
	}
	return points, nil
}

type principal struct {
	policy ap.Policy
	open   ap.Partitions
}

func (w *workload) drawPolicies(ctx context.Context, principals []principal, maxPartitions, maxViews int) error {
	room := make([][]string, maxPartitions)
	for i := range principals {
		partitions := room[:1+w.IntN(maxPartitions)]
		for j := range partitions {
			partitions[j] = partitions[j][:0]
			for range 1 + w.IntN(maxViews) {
				partitions[j] = append(partitions[j], w.views[w.IntN(len(w.views))].Name())
			}
		}
		var err error
		if principals[i].policy, err = w.labeler.Policy(partitions...); err != nil {
			return err
		}
		if err := ctx.Err(); err != nil {
			return err
		}
	}
	return nil
}

// check starts the principals afresh, and keeps their state from round to round.
// Who asks is drawn anew for each round, outside the timing.
func (w *workload) check(principals []principal, labels []ap.Label, rounds int) (seconds, allowed float64) {
	for i := range principals {
		principals[i].open = principals[i].policy.Start()
	}
	askers, times, answered := make([]int, checksPerQuery*len(labels)), make([]float64, rounds), 0
	for round := range times {
		for i := range askers {
			askers[i] = w.IntN(len(principals))
		}
		times[round] = secondsPerMillion(len(askers), func() {
			for batch := range slices.Chunk(askers, len(labels)) {
				for i, asker := range batch {
					p := &principals[asker]
					verdict, open := p.policy.Check(p.open, labels[i])
					if p.open = open; verdict == ap.Allowed {
						answered++
					}
				}
			}
		})
	}
	return median(times), float64(answered) / float64(rounds*len(askers))
}
