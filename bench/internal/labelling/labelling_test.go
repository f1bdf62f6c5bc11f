package labelling

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"testing"
)

var small = Options{Seed: 1, Queries: 100, Rounds: 3, Principals: []int{10, 500}}

func draw(t *testing.T, seed uint64) *workload {
	t.Helper()
	w, err := newWorkload(seed)
	if err != nil {
		t.Fatal(err)
	}
	return w
}

func TestViewsAreAsManyAsThePapers(t *testing.T) {
	counts := map[string]int{}
	for _, v := range draw(t, 0).views {
		counts[v.Query().Body()[0].Relation]++
	}
	const want = "map[Album:3 Checkin:3 Event:3 Friend:3 Note:3 Photo:3 Status:3 User:16]"
	if got := fmt.Sprint(counts); got != want {
		t.Errorf("got %s", got)
	}
}

// A subquery has 1, 2, 3 or 1 atoms, and so 1.75 on average.
func TestQueriesHaveThePapersSizes(t *testing.T) {
	for maxAtoms, want := range map[int]float64{3: 1.75, 15: 3 * 1.75} {
		queries, err := draw(t, 0).queries(1000, maxAtoms)
		if err != nil {
			t.Fatal(err)
		}
		mean, most := 0.0, 0
		for _, q := range queries {
			n := len(q.Body())
			mean, most = mean+float64(n)/1000, max(most, n)
		}
		if most > maxAtoms || math.Abs(mean/want-1) > 0.05 {
			t.Errorf("of up to %d atoms, the mean is %.2f and the most %d", maxAtoms, mean, most)
		}
	}
}

func TestTheSeedFixesTheQueries(t *testing.T) {
	text := func(seed uint64) string { return fmt.Sprint(draw(t, seed).queries(20, 15)) }
	if first, again, other := text(1), text(1), text(2); first != again || first == other {
		t.Errorf("seed 1 gives\n%s\nand then\n%s\nand seed 2\n%s", first, again, other)
	}
}

func TestLabelersAreTimedAtEachSize(t *testing.T) {
	result, err := Labelers(t.Context(), small)
	if err != nil {
		t.Fatal(err)
	}
	var (
		sizes  []int
		ratios []float64
	)
	for _, p := range result.Points {
		sizes, ratios = append(sizes, p.MaxAtoms), append(ratios, p.BitVectors/p.LabelGen)
	}
	if !slices.Equal(sizes, []int{3, 6, 9, 12, 15}) || !(slices.Min(ratios) <= result.Ratio && result.Ratio <= slices.Max(ratios)) {
		t.Errorf("got %+v", result)
	}
}

func TestLabelersThatDisagreeAreNotTimed(t *testing.T) {
	w := draw(t, 0)
	queries, err := w.queries(100, 3)
	if err != nil {
		t.Fatal(err)
	}
	w.views = slices.Delete(w.views, len(w.views)-1, len(w.views)) // LabelGen must go higher for friends' notes.
	if _, _, err := w.race(t.Context(), queries, 1); err == nil {
		t.Error("the difference went unnoticed")
	}
}

func TestPoliciesAllowMoreAsTheyGrow(t *testing.T) {
	points, err := Policies(t.Context(), small)
	if err != nil {
		t.Fatal(err)
	}
	allowed := map[[3]int]float64{}
	for _, p := range points {
		allowed[[3]int{p.MaxPartitions, p.MaxViews, p.Principals}] = p.Allowed
	}
	narrow, wide, walled := allowed[[3]int{1, 5, 500}], allowed[[3]int{1, 50, 500}], allowed[[3]int{5, 50, 500}]
	if len(allowed) != 8 || narrow <= 0 || wide <= narrow || walled <= wide || walled >= 1 {
		t.Errorf("got %+v", points)
	}
}

func TestExperimentsRefuseBadSizesAndStopWhenAsked(t *testing.T) {
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	for name, run := range map[string]func(context.Context, Options) error{
		"Labelers": func(ctx context.Context, o Options) error { _, err := Labelers(ctx, o); return err },
		"Policies": func(ctx context.Context, o Options) error { _, err := Policies(ctx, o); return err },
	} {
		for _, bad := range []Options{{Queries: -1}, {Rounds: -1}, {Principals: []int{5, 0}}} {
			if run(t.Context(), bad) == nil {
				t.Errorf("%s takes %+v", name, bad)
			}
		}
		if err := run(cancelled, small); !errors.Is(err, context.Canceled) {
			t.Errorf("%s ends with %v", name, err)
		}
	}
}
