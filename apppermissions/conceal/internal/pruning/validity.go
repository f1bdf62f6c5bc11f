package pruning

import (
	"math/bits"
	"slices"
	"sort"

	"github.com/lamplight/lamplight/apppermissions/conceal/internal/tree"
	"github.com/lamplight/lamplight/apppermissions/conceal/internal/xpath"
	"github.com/lamplight/lamplight/internal/limits"
)

// An Outcome is the result of the test of validity. The zero value refuses.
type Outcome uint8

// The outcomes.
const (
	TooCostly Outcome = iota
	RevealsPair
	TestsValue
	Valid
)

// A Verdict is an outcome with its evidence.
type Verdict struct {
	Outcome Outcome
	Answer  tree.Set // if Valid
	Pair    *Pair    // if RevealsPair or TestsValue, unless it took too long to find
}

// Ask decides whether a query has the same answer in every expansion (Definition 3).
// The decision rests on the pruning and the restricted pairs alone, so it tells nothing itself.
func (p *Pruning) Ask(query xpath.Path) Verdict {
	q := inquiry{evaluator: newEvaluator(p), query: p.context.Resolve(query)}
	return q.decide()
}

type inquiry struct {
	*evaluator
	query    xpath.Path
	pruned   tree.Set // the answer with no edge added
	cutShort bool     // some evaluation was exhausted
	bisected int      // steps spent on finding a pair to name
}

func (q *inquiry) decide() Verdict {
	none, all := expansion{}, expansion{joined: q.Tree.Len()}
	answer, settled := q.bounds(none, all)
	if q.cutShort {
		return Verdict{}
	} else if settled {
		return Verdict{Outcome: Valid, Answer: answer}
	}
	cost := q.steps
	edges, few := q.edgesOf(q.set(tree.Root), q.query, nil)

	// A query without not() is monotone, and the two extremes decide it (section 5.5).
	if q.pruned, settled = q.bounds(none, none); q.cutShort {
		return Verdict{}
	} else if !settled {
		return q.testedValue(none)
	}
	if answer, settled = q.bounds(all, all); q.cutShort {
		return Verdict{}
	} else if !settled {
		return q.testedValue(all)
	} else if !slices.Equal(answer, q.pruned) {
		return q.revealedPair()
	}
	// An evaluation costs something however small the document is.
	const overhead = 1_000
	if !few || (cost+overhead)<<len(edges) > limits.ConcealSteps {
		return Verdict{}
	}
	return q.search(nil, edges)
}

// bounds returns the elements that are in the answer in every expansion between two,
// and whether those are sure to be the whole answer in each.
func (q *inquiry) bounds(least, most expansion) (answer tree.Set, settled bool) {
	q.start(least, most)
	answer = q.answer(q.query, lower)
	// In a single expansion, only a veiled value can part the bounds.
	single := least.joined == most.joined && len(least.extra) == len(most.extra)
	settled = single && !q.metUnknown || slices.Equal(answer, q.answer(q.query, upper))
	q.cutShort = q.cutShort || q.exhausted()
	return answer, settled
}

// changes reports whether an expansion's answer may differ from the pruning's.
func (q *inquiry) changes(x expansion) bool {
	answer, settled := q.bounds(x, x)
	return !settled || !slices.Equal(answer, q.pruned)
}

// bisectionSteps is the budget for naming a pair. The query is refused by then, so it is not worth a long wait.
const bisectionSteps = limits.ConcealSteps / 5

// first finds some i below n at which a test turns true: it is false of i, and true of i+1. The test
// evaluates the query. It must be false of 0 and true of n, and need not be monotone.
func (q *inquiry) first(n int, test func(int) bool) (i int, found bool) {
	if q.bisected+bits.Len(uint(n))*q.steps > bisectionSteps {
		return 0, false // To judge by the last evaluation, it would not finish.
	}
	spent := func() bool { return q.cutShort || q.bisected > bisectionSteps }
	i = sort.Search(n-1, func(i int) bool {
		if spent() {
			return true
		}
		result := test(i + 1)
		q.bisected += q.steps
		return result
	})
	return i, !spent()
}

// revealedPair bisects between the extremes, to a pair whose edges change the answer.
func (q *inquiry) revealedPair() Verdict {
	i, found := q.first(len(q.sources), func(i int) bool { return q.changes(expansion{joined: q.sources[i]}) })
	if !found {
		return Verdict{Outcome: RevealsPair}
	}
	u := q.sources[i]
	var edges []edge
	for v := range q.Tree.Len() {
		if v != u && q.restricted(u, v) {
			edges = append(edges, edge{u, v, xpath.Child}, edge{u, v, xpath.Descendant})
		}
	}
	return q.revealedBy(expansion{u, edges})
}

// revealedBy finds a telling edge among the extra ones, which together change the answer.
func (q *inquiry) revealedBy(x expansion) Verdict {
	i, found := q.first(len(x.extra), func(i int) bool { return q.changes(expansion{x.joined, x.extra[:i]}) })
	if !found {
		return Verdict{Outcome: RevealsPair}
	}
	return Verdict{Outcome: RevealsPair, Pair: new(q.pair(x.extra[i].from, x.extra[i].to))}
}

// testedValue finds a veiled element whose value leaves an expansion's answer open, and a pair that veils it.
func (q *inquiry) testedValue(x expansion) Verdict {
	first, found := q.first(int(q.Tree.Len()), func(i int) bool {
		q.unknown = node(i)
		_, settled := q.bounds(x, x)
		return !settled
	})
	for u := node(first); found && u < q.Tree.End(node(first)); u++ {
		if !q.veiled.Has(u) || !q.mayHoldText(u) {
			continue
		}
		// Start within the source, to name one of its own targets if it has any.
		for i := range q.Tree.Len() {
			if v := (u + 1 + i) % q.Tree.Len(); q.restricted(u, v) && !q.Tree.IsAttribute(v) {
				return Verdict{Outcome: TestsValue, Pair: new(q.pair(u, v))}
			}
		}
	}
	return Verdict{Outcome: TestsValue}
}

// search tries every choice among the open edges, and skips those that the bounds settle.
func (q *inquiry) search(chosen, open []edge) Verdict {
	least := expansion{extra: chosen}
	answer, settled := q.bounds(least, expansion{extra: slices.Concat(chosen, open)})
	switch {
	case q.cutShort:
		return Verdict{}
	case settled && slices.Equal(answer, q.pruned):
		return Verdict{Outcome: Valid, Answer: answer}
	case settled:
		return q.revealedBy(least)
	case len(open) == 0:
		return q.testedValue(least)
	}
	if verdict := q.search(chosen, open[1:]); verdict.Outcome != Valid {
		return verdict
	}
	return q.search(slices.Concat(chosen, open[:1]), open[1:])
}

// edgesOf adds the edges that a path could follow from a set, unless they are too many to
// search. The evaluation under way must be over all expansions.
func (q *inquiry) edgesOf(from tree.Set, path xpath.Path, edges []edge) (_ []edge, few bool) {
	if path.Absolute {
		from = q.set(tree.Root)
	}
	for i := range path.Steps {
		step := &path.Steps[i]
		to := q.down(from, step.Axis, q.between[upper]).And(q.matching(step, upper))
		if edges, few = q.edgesBetween(from, to, step.Axis.Edges(), edges); !few {
			return nil, false
		}
		for _, atom := range step.Atoms() {
			for _, inner := range atom.Paths() {
				if edges, few = q.edgesOf(to, inner, edges); !few {
					return nil, false
				}
			}
		}
		from = to
	}
	return edges, !q.exhausted()
}

func (q *inquiry) edgesBetween(from, to tree.Set, kind xpath.Axis, edges []edge) (_ []edge, few bool) {
	var targets mask
	for v := range to.All() {
		targets |= q.target[v]
	}
	for u := range from.All() {
		if kind == xpath.Self || q.source[u]&targets == 0 {
			continue
		}
		for v := range to.All() {
			if e := (edge{u, v, kind}); u != v && q.restricted(u, v) && !slices.Contains(edges, e) {
				if edges = append(edges, e); len(edges) > limits.ConcealEdges {
					return nil, false
				}
			}
		}
	}
	return edges, true
}
