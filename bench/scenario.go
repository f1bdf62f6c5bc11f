package bench

import (
	"context"

	"github.com/lamplight/lamplight/bench/internal/report"
)

// What the WebdamLog paper's two scenarios have in common.

const (
	accessControlGoal = 1.3
	// linearGoal allows what "12 times as long for 10 times as much" does.
	linearGoal = 1.2
)

// conditions are those under which each size is read. The last two are the policies, in their order.
var conditions = [...]string{"no access control", "PUBLIC", "KNOWN"}

// A scenario is one program at rising sizes.
type scenario struct {
	// key begins the keys of its ratios, and what names it in their words.
	key, what string
	figure    report.Figure
	cases     []scenarioCase
}

type scenarioCase struct {
	// x is its place on the plot.
	x, facts int
	sides    [len(conditions)]side
}

// compareConditions times all sizes under all conditions side by side.
func (s *session) compareConditions(ctx context.Context, sc scenario, out *report.Experiment) error {
	var sides []side
	for _, c := range sc.cases {
		sides = append(sides, c.sides[:]...)
	}
	m, err := s.compare(ctx, s.Time, sides...)
	if err != nil {
		return err
	}
	at := func(size, condition int) int { return size*len(conditions) + condition }
	for condition, name := range conditions {
		series := report.Series{Name: name}
		for size, c := range sc.cases {
			series.Add(c.x, m.ms[at(size, condition)])
		}
		sc.figure.Series = append(sc.figure.Series, series)
	}
	out.Figures = append(out.Figures, sc.figure)

	const none, public, known = 0, 1, 2
	large := len(sc.cases) - 1
	out.Ratios = append(out.Ratios,
		m.ratio(sc.key+"PublicVsNone", sc.what+" under PUBLIC, over no access control", at(large, public), at(large, none), accessControlGoal),
		m.ratio(sc.key+"KnownVsNone", sc.what+" under KNOWN, over no access control", at(large, known), at(large, none), accessControlGoal))
	// The smallest size would flatter the ratio, since fixed costs weigh most there.
	if small := large / 2; small < large {
		many, few := sc.cases[large].facts, sc.cases[small].facts
		growth := m.ratio(sc.key+"PerFactLargeVsSmall",
			report.Sprintf("%s under KNOWN, for each of %d facts, over the same with %d", sc.what, many, few), at(large, known), at(small, known), linearGoal)
		growth.Value *= float64(few) / float64(many)
		out.Ratios = append(out.Ratios, growth)
	}
	return nil
}
