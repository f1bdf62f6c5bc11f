package pruning

import (
	"slices"

	"github.com/lamplight/lamplight/apppermissions/conceal/internal/tree"
	"github.com/lamplight/lamplight/apppermissions/conceal/internal/xpath"
)

// Telling reports whether what a rule selects may depend on how restricted pairs are joined. Refusals
// show which pairs are restricted, so such a rule gives away what it reads. Where it cannot tell, it says yes.
func (p *Pruning) Telling(r Rule) bool {
	e := newEvaluator(p)
	e.start(expansion{}, expansion{joined: p.Tree.Len()})
	path := p.context.Resolve(r.For)
	return !slices.Equal(e.answer(path, lower), e.answer(path, upper)) || e.tellingTargets(r) || e.exhausted()
}

// tellingTargets checks the path after exclude. That follows restricted edges by design, which tells
// nothing as long as its predicates do not, and it singles out no targets among those that it could reach.
func (e *evaluator) tellingTargets(r Rule) bool {
	path, reached := e.context.Resolve(r.Exclude), r.Sources
	for i := range path.Steps {
		step := &path.Steps[i]
		reached = e.follow(reached, xpath.Path{Steps: path.Steps[i : i+1]}, upper)
		if reached.Without(e.matching(step, lower)).Len() > 0 {
			return true
		}
	}
	return !e.allRestricted(r.Sources, reached)
}

// allRestricted reports whether each of the targets shares a bit with all the sources.
func (p *Pruning) allRestricted(sources, targets tree.Set) bool {
	shared := ^mask(0)
	for u := range sources.All() {
		shared &= p.source[u]
	}
	for v := range targets.All() {
		if p.target[v]&shared == 0 {
			return false
		}
	}
	return true
}
