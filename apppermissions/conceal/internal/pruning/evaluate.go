package pruning

import (
	"slices"

	"golang.org/x/text/unicode/norm"

	"github.com/lamplight/lamplight/apppermissions/conceal/internal/tree"
	"github.com/lamplight/lamplight/apppermissions/conceal/internal/xpath"
	"github.com/lamplight/lamplight/internal/limits"
)

// A bound says which question is asked about a range of expansions: what holds in
// all of them, or what may hold in some. Under not() each takes the other's place.
type bound uint8

const (
	lower bound = iota
	upper
)

// An evaluator bounds the answer to a resolved path over the expansions between two,
// a whole set of elements at a time.
type evaluator struct {
	climber
	between [2]expansion
	// A veiled element numbered below unknown may or may not equal anything.
	unknown    node
	metUnknown bool // the evaluation has compared one
	matched    [2]map[*xpath.Step]tree.Set
	all        []node
	steps      int
}

func newEvaluator(p *Pruning) *evaluator {
	return &evaluator{climber: climber{Pruning: p}, unknown: p.Tree.Len()}
}

// start begins an evaluation over the expansions that hold least and lie within most.
func (e *evaluator) start(least, most expansion) {
	e.between, e.steps, e.metUnknown = [2]expansion{least, most}, 0, false
	e.matched = [2]map[*xpath.Step]tree.Set{{}, {}}
}

// exhausted reports whether the evaluation was cut short, so that its results mean nothing.
func (e *evaluator) exhausted() bool { return e.steps > limits.ConcealSteps }

// pass charges for a pass over the document, and reports whether it may be made.
func (e *evaluator) pass() bool {
	e.steps += int(e.Tree.Len())
	return !e.exhausted()
}

func (e *evaluator) set(members ...node) tree.Set { return tree.NewSet(e.Tree.Len(), members...) }

func (e *evaluator) answer(path xpath.Path, b bound) tree.Set {
	return e.follow(e.set(tree.Root), path, b)
}

func (e *evaluator) follow(from tree.Set, path xpath.Path, b bound) tree.Set {
	for i := 0; i < len(path.Steps) && e.pass(); i++ {
		step := &path.Steps[i]
		from = e.down(from, step.Axis, e.between[b]).And(e.matching(step, b))
	}
	return from
}

// matching returns the elements that pass a step's tests, wherever they are.
func (e *evaluator) matching(step *xpath.Step, b bound) tree.Set {
	set, known := e.matched[b][step]
	if known {
		return set
	}
	if set = tree.FullSet(e.Tree.Len()); step.Name != xpath.Any && e.pass() {
		set = e.Tree.Named(step.Name)
	}
	for _, predicate := range step.Predicates {
		set = e.satisfying(set, predicate, b)
	}
	e.matched[b][step] = set
	return set
}

// satisfying returns those of the candidates that meet a condition.
func (e *evaluator) satisfying(candidates tree.Set, expr *xpath.Expr, b bound) tree.Set {
	switch expr.Op {
	case xpath.Not:
		return candidates.Without(e.satisfying(candidates, expr.Terms[0], upper-b))
	case xpath.And:
		for _, term := range expr.Terms {
			candidates = e.satisfying(candidates, term, b)
		}
		return candidates
	case xpath.Or:
		set := e.set()
		for _, term := range expr.Terms {
			set = set.Or(e.satisfying(candidates, term, b))
		}
		return set
	case xpath.Exists, xpath.Equal:
	}
	if value, constant := expr.Constant(); value {
		return candidates
	} else if constant || !e.pass() {
		return e.set()
	}
	paths := expr.Paths()
	if len(paths) == 2 {
		return candidates.And(e.joining(paths[0], paths[1], candidates, b))
	}
	ends := e.ends(paths[0], candidates, b)
	if expr.Op == xpath.Equal {
		equals := expr.Right.Matcher()
		if expr.Right.Kind == xpath.Elements {
			equals = expr.Left.Matcher()
		}
		ends = slices.DeleteFunc(ends, func(v node) bool {
			if e.isUnknown(v) {
				return b == lower
			}
			return !equals(e.Tree.Value(v))
		})
	}
	return candidates.And(e.set(e.reaching(paths[0], ends, b)...))
}

func (e *evaluator) isUnknown(v node) bool {
	unknown := v < e.unknown && e.veiled.Has(v)
	e.metUnknown = e.metUnknown || unknown
	return unknown
}

// ends returns the elements at which a path from one of the candidates could end.
func (e *evaluator) ends(path xpath.Path, candidates tree.Set, b bound) []node {
	if n := len(path.Steps); n > 0 {
		candidates = e.matching(&path.Steps[n-1], b)
	} else if path.Absolute {
		return []node{tree.Root}
	}
	return slices.Collect(candidates.All())
}

// reaching returns the elements from which a path leads to one of the ends.
func (e *evaluator) reaching(path xpath.Path, ends []node, b bound) []node {
	for i := len(path.Steps) - 1; i >= 0 && !e.exhausted(); i-- {
		ends = e.up(ends, path.Steps[i].Axis, e.between[b])
		e.steps += len(ends)
		if i > 0 {
			matching := e.matching(&path.Steps[i-1], b)
			ends = slices.DeleteFunc(slices.Clone(ends), func(v node) bool { return !matching.Has(v) })
		}
	}
	switch {
	case !path.Absolute:
		return ends
	case !slices.Contains(ends, tree.Root):
		return nil
	case e.all == nil:
		e.all = slices.Collect(tree.FullSet(e.Tree.Len()).All())
	}
	return e.all
}

// joining returns the elements from which two paths lead to equal values.
func (e *evaluator) joining(left, right xpath.Path, candidates tree.Set, b bound) tree.Set {
	var ends, unknown [2][]node
	byValue := map[string][2][]node{}
	for side, path := range []xpath.Path{left, right} {
		ends[side] = e.ends(path, candidates, b)
		for _, v := range ends[side] {
			if e.isUnknown(v) {
				unknown[side] = append(unknown[side], v)
			} else if e.steps += len(e.Tree.Value(v)) / 16; !e.exhausted() {
				value := norm.NFC.String(e.Tree.Value(v))
				equal := byValue[value]
				equal[side] = append(equal[side], v)
				byValue[value] = equal
			}
		}
	}

	set := e.set()
	meet := func(leftEnds, rightEnds []node) {
		if len(leftEnds) == 0 || len(rightEnds) == 0 || e.exhausted() {
			return
		}
		few, many := e.reaching(left, leftEnds, b), e.reaching(right, rightEnds, b)
		if len(few) > len(many) {
			few, many = many, few
		}
		if e.steps += len(few); len(many) < int(e.Tree.Len()) {
			few = e.common(few, many)
		}
		for _, v := range few {
			set.Add(v)
		}
	}
	for _, equal := range byValue {
		meet(equal[0], equal[1])
	}
	if b == upper {
		meet(unknown[0], ends[1])
		meet(ends[0], unknown[1])
	}
	return set
}

func (e *evaluator) common(these, those []node) []node {
	e.given.clear(e.Tree.Len())
	for _, v := range those {
		e.given.add(v)
	}
	return slices.DeleteFunc(slices.Clone(these), func(v node) bool { return !e.given.has(v) })
}
