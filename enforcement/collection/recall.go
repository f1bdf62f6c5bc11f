package collection

import (
	"context"
	"slices"
)

// recall stands before a source, and asks it for the facts of a pattern only once under
// each demand. The facts that a source holds back cost no steps, so without it a few
// hundred rules could have the same ones read and refused a few hundred times.
type recall struct {
	Source
	known map[question]map[Fact]*recalled
}

// question is a query without its patterns and limit.
type question struct {
	relation Relation
	demand   string
	bound    [2]bool
}

// recalled is the answer for one pattern. It is not whole until the source has given it.
type recalled struct {
	facts []Fact
	whole bool
}

// worthRecalling reports whether many rows can stand behind one of q's patterns.
func (q Query) worthRecalling() bool {
	isOpen := !q.Bound[0] || len(q.Relation.columns()) > 1 && !q.Bound[1]
	return !q.Remembered && (isOpen || q.Relation == Comments)
}

// Facts implements [Source]. It takes a second call if a query needed
// what another was to bring, and that one passed its limit.
func (r *recall) Facts(ctx context.Context, queries []Query) ([][]Fact, error) {
	answers, open := make([][]Fact, len(queries)), make([]int, len(queries))
	for i := range open {
		open[i] = i
	}
	for isFirst := true; len(open) > 0; isFirst = false {
		var (
			asked  []Query
			askers []int
		)
		for _, i := range open {
			if rest := r.claim(queries[i], isFirst); len(rest.Patterns) > 0 {
				asked, askers = append(asked, rest), append(askers, i)
			}
		}
		if len(asked) > 0 {
			found, err := r.Source.Facts(ctx, slices.Clone(asked))
			if err := answered(len(asked), len(found), err); err != nil {
				return nil, err
			}
			for n, i := range askers {
				answers[i] = found[n]
				r.file(asked[n], found[n])
			}
		}
		open = slices.DeleteFunc(open, func(i int) (isDone bool) {
			if q := queries[i]; q.worthRecalling() && len(answers[i]) <= q.Limit {
				answers[i], isDone = r.gather(q)
				return isDone
			}
			return true
		})
	}
	return answers, nil
}

func (r *recall) of(q Query) map[Fact]*recalled {
	key := question{q.Relation, q.Demand.key(), q.Bound}
	if r.known[key] == nil {
		r.known[key] = map[Fact]*recalled{}
	}
	return r.known[key]
}

// claim returns q without the patterns that are answered or, if it may wait, that another has asked for.
func (r *recall) claim(q Query, mayWait bool) Query {
	if !q.worthRecalling() {
		return q
	}
	known, patterns := r.of(q), q.Patterns
	q.Patterns = nil
	for _, p := range patterns {
		if answer := known[p]; answer == nil || !answer.whole && !mayWait {
			known[p], q.Patterns = new(recalled), append(q.Patterns, p)
		}
	}
	return q
}

// file keeps an answer under its patterns, unless it was cut short.
func (r *recall) file(q Query, facts []Fact) {
	if !q.worthRecalling() || len(facts) > q.Limit {
		return
	}
	known := r.of(q)
	for _, p := range q.Patterns {
		*known[p] = recalled{whole: true}
	}
	for len(facts) > 0 {
		p, n := q.patternOf(facts[0]), 1
		for n < len(facts) && q.patternOf(facts[n]) == p {
			n++
		}
		if answer := known[p]; answer != nil && answer.facts == nil {
			answer.facts = facts[:n:n]
		} else if answer != nil {
			answer.facts = append(answer.facts, facts[:n]...)
		}
		facts = facts[n:]
	}
}

func (q Query) patternOf(f Fact) Fact {
	for column, isBound := range q.Bound {
		if !isBound {
			f.Args[column] = Value{}
		}
	}
	return f
}

// gather puts q's answer together, if all its parts are there.
func (r *recall) gather(q Query) (facts []Fact, isWhole bool) {
	known, size := r.of(q), 0
	for _, p := range q.Patterns {
		if !known[p].whole {
			return nil, false
		}
		size += len(known[p].facts)
	}
	facts = make([]Fact, 0, min(size, q.Limit+1))
	for _, p := range q.Patterns {
		part := known[p].facts
		facts = append(facts, part[:min(len(part), cap(facts)-len(facts))]...)
	}
	return facts, true
}
