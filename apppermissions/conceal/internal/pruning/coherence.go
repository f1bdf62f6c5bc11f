package pruning

import (
	"slices"

	"github.com/lamplight/lamplight/apppermissions/conceal/internal/tree"
	"github.com/lamplight/lamplight/apppermissions/conceal/internal/xpath"
)

// A Fault is a restricted pair that can be inferred, because both its ends are joined to Via.
// Via lies between them, for a lack of transitivity, or under both, for a lack of reverse transitivity.
type Fault struct {
	Pair
	Via node
}

// Reverse reports whether the fault is a lack of reverse transitivity.
func (f Fault) Reverse() bool { return f.Via > f.Target }

// Faults returns a fault of each rule that is found to have one, in the order of the rules.
// It returns none only if the rules are coherent (Definition 5).
//
// Coherence says that two joined elements are joined to the same elements above them. By
// induction it is enough to compare each element with the nearest ancestor that it is joined to.
func (p *Pruning) Faults() []Fault {
	var faults []Fault
	found := make([]bool, len(p.Rules))
	nearest := make([]node, p.Tree.Len())
	// above are the sources among the ancestors, and of those with one mask only the highest.
	var above []node
	for w := range p.Tree.Len() {
		for len(above) > 0 && p.Tree.End(above[len(above)-1]) <= w {
			above = above[:len(above)-1]
		}
		v := p.Tree.Parent(w)
		for v != tree.None && p.restricted(v, w) {
			if p.target[v]&^p.target[w] == 0 {
				v = nearest[v] // Whatever is cut from v is cut from w.
			} else {
				v = p.Tree.Parent(v)
			}
		}
		nearest[w] = v
		for _, u := range above {
			if u >= v {
				break
			} else if p.restricted(u, v) == p.restricted(u, w) {
				continue
			}
			target, via := v, w
			if p.restricted(u, w) {
				target, via = w, v
			}
			if pair := p.pair(u, target); !found[pair.Rule] {
				found[pair.Rule], faults = true, append(faults, Fault{pair, via})
			}
		}
		if m := p.source[w]; m != 0 && !slices.ContainsFunc(above, func(u node) bool { return p.source[u] == m }) {
			above = append(above, w)
		}
	}
	slices.SortFunc(faults, func(a, b Fault) int { return a.Rule - b.Rule })
	return faults
}

// mendsPerPath is the number of narrow rules that Mend proposes for a path before it proposes the broad one.
const mendsPerPath = 6

var everything = xpath.Step{Axis: xpath.Descendant, Name: xpath.Any}

// Mend returns rules that, added to the others, make them coherent. It tries narrow ones first.
// It always ends, since a source that is cut from everything under it is in no fault (Proposition 3).
func (p *Pruning) Mend() []xpath.Rule {
	mended := *p
	mended.Rules, mended.target = slices.Clone(p.Rules), slices.Clone(p.target)
	e := newEvaluator(whole(p.Tree, p.context))
	added := map[mask][]Rule{}
	for faults := mended.Faults(); len(faults) > 0; faults = mended.Faults() {
		var touched mask
		for _, f := range faults {
			r := mended.Rules[f.Rule]
			if touched&r.bit != 0 {
				continue
			}
			touched |= r.bit
			r.Exclude, r.Targets = xpath.Path{Steps: []xpath.Step{everything}}, nil
			if len(added[r.bit]) < mendsPerPath {
				r = mended.narrowMend(e, f, r)
			}
			if r.Targets == nil {
				e.start(expansion{}, expansion{})
				r.Targets = e.follow(r.Sources, r.Exclude, lower)
			}
			added[r.bit] = append(added[r.bit], r)
			mended.Rules = append(mended.Rules, r)
			mended.restrict(r)
		}
	}
	var rules []xpath.Rule
	for _, r := range p.Rules {
		rules = append(rules, needed(added[r.bit])...)
		delete(added, r.bit)
	}
	return rules
}

// needed drops, from rules with the same sources, each that a later one covers.
func needed(rules []Rule) (kept []xpath.Rule) {
	for i, r := range rules {
		if !slices.ContainsFunc(rules[i+1:], func(later Rule) bool { return r.Targets.Without(later.Targets).Len() == 0 }) {
			kept = append(kept, r.Rule)
		}
	}
	return kept
}

// narrowMend returns a rule that cuts a fault's source from Via and from little else, or else the broad one.
func (p *Pruning) narrowMend(e *evaluator, f Fault, broad Rule) Rule {
	top := f.Via
	for p.Tree.Parent(top) != f.Source {
		top = p.Tree.Parent(top)
	}
	candidates := []xpath.Path{p.Rules[f.Rule].Exclude.Then(everything)}
	if name := p.Tree.Name(top); xpath.IsName(name) {
		branch := xpath.Path{Steps: []xpath.Step{{Axis: xpath.Child, Name: name}}}
		candidates = append(candidates, branch, branch.Then(everything))
	}
	for _, exclude := range candidates {
		e.start(expansion{}, expansion{})
		r := broad
		r.Exclude, r.Targets = exclude, e.follow(r.Sources, p.context.Resolve(exclude), lower)
		if r.Targets.Has(f.Via) && !e.exhausted() {
			return r
		}
	}
	return broad
}
