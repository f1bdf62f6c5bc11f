package schema

import (
	"slices"

	"github.com/lamplight/lamplight/apppermissions/conceal/internal/tree"
	"github.com/lamplight/lamplight/apppermissions/conceal/internal/xpath"
)

// A Risk is a pair of names that a rule may restrict in some document, and that a query may depend on.
type Risk struct {
	Rule           int
	Source, Target string
	InValue        bool // through a string value that it tests, and not through a step
}

// Risk returns nil only if a query is globally valid (Definition 4). That is so if no step
// that can lead to an answer, or decide a predicate on the way, joins names that a rule may restrict.
func (s *Schema) Risk(query xpath.Path, rules []xpath.Rule, params map[string]string) *Risk {
	return s.graph(rules, params).risk(s.set(tree.Root), s.context(params).Resolve(query), false)
}

// A Doubt is what may be wrong with a rule in the documents of a schema.
type Doubt struct {
	NoSource, NoTarget bool // in any document
	Telling            bool // its path after for, or a predicate after exclude, may depend on a restricted pair
}

// Doubts returns an entry for each rule.
func (s *Schema) Doubts(rules []xpath.Rule, params map[string]string) []Doubt {
	g, context := s.graph(rules, params), s.context(params)
	doubts := make([]Doubt, len(rules))
	for i, rule := range rules {
		p := g.products[i]
		telling := g.risk(s.set(tree.Root), context.Resolve(rule.For), false) != nil
		exclude := context.Resolve(rule.Exclude)
		for j, reached := range g.trace(p.sources, exclude)[1:] {
			test := exclude.Steps[j]
			test.Axis = xpath.Self
			telling = telling || g.risk(reached, xpath.Path{Steps: []xpath.Step{test}}, false) != nil
		}
		doubts[i] = Doubt{p.sources.Len() == 0, p.targets.Len() == 0, telling}
	}
	return doubts
}

func (s *Schema) graph(rules []xpath.Rule, params map[string]string) *graph {
	context := s.context(params)
	g := &graph{Schema: s, parents: make([][]label, s.size())}
	for parent, children := range s.children {
		for _, c := range children {
			g.parents[c] = append(g.parents[c], label(parent))
		}
	}
	var products []product
	for _, rule := range rules {
		path := context.Resolve(rule.For)
		along := g.trace(s.set(tree.Root), path.Then(context.Resolve(rule.Exclude).Steps...))
		// A source need not have a target of its own, so it is traced without the rest.
		p := product{sources: g.trace(s.set(tree.Root), path)[len(path.Steps)], targets: along[len(along)-1]}
		if n := len(path.Steps); n > 0 {
			p.conditions = conjuncts(path.Steps[n-1].Predicates)
		}
		products = append(products, p)
	}
	g.products, g.matched = products, nil
	return g
}

// A product holds the names of all the pairs that a rule may restrict.
type product struct {
	sources, targets tree.Set
	conditions       []*xpath.Expr // each source meets them all
}

// A graph has an edge between two names wherever an expansion of some document may have one.
type graph struct {
	*Schema
	parents  [][]label
	products []product
	matched  map[*xpath.Step]tree.Set
}

// move returns the names that an axis may lead to, or with back, lead from.
func (g *graph) move(from tree.Set, axis xpath.Axis, back bool) tree.Set {
	edges, to := g.children, g.set()
	if back {
		edges = g.parents
	}
	switch axis.Edges() {
	case xpath.Child:
		for l := range from.All() {
			for _, next := range edges[l] {
				to.Add(next)
			}
		}
	case xpath.Descendant:
		to = g.descendants(from, edges)
	default:
		return from
	}
	for _, p := range g.products {
		near, far := p.sources, p.targets
		if back {
			near, far = far, near
		}
		if from.And(near).Len() > 0 {
			to = to.Or(far)
		}
	}
	if axis.Stays() {
		return to.Or(from)
	}
	return to
}

// trace returns the names that a whole match of a path may start at, and may have after each step.
func (g *graph) trace(from tree.Set, path xpath.Path) []tree.Set {
	if path.Absolute && from.Len() > 0 {
		from = g.set(tree.Root)
	}
	along := []tree.Set{from}
	for i := range path.Steps {
		along = append(along, g.move(along[i], path.Steps[i].Axis, false).And(g.matching(&path.Steps[i])))
	}
	for i, step := range slices.Backward(path.Steps) {
		along[i] = along[i].And(g.move(along[i+1], step.Axis, true))
	}
	return along
}

// matching returns the names of the elements that may pass a step's tests.
func (g *graph) matching(step *xpath.Step) tree.Set {
	set, known := g.matched[step]
	if known {
		return set
	}
	set = g.set()
	for l, name := range g.names {
		if step.Accepts(name) {
			set.Add(label(l))
		}
	}
	for _, condition := range conjuncts(step.Predicates) {
		if value, constant := condition.Constant(); constant && !value {
			set = g.set()
		}
		for _, path := range condition.Paths() {
			if !path.Absolute {
				set = g.trace(set, path)[0]
			}
		}
	}
	if g.matched == nil {
		g.matched = map[*xpath.Step]tree.Set{}
	}
	g.matched[step] = set
	return set
}

// risk checks a path. If compared, the values at its end are tested.
func (g *graph) risk(from tree.Set, path xpath.Path, compared bool) *Risk {
	var conditions []*xpath.Expr // those that the elements reached so far meet
	along := g.trace(from, path)
	for i := range path.Steps {
		step := &path.Steps[i]
		if step.Axis != xpath.Self {
			if r := g.between(along[i], conditions, along[i+1]); r != nil {
				return r
			}
		}
		// A predicate cannot vouch for the edges that it follows itself.
		for _, atom := range step.Atoms() {
			if _, constant := atom.Constant(); constant {
				continue
			}
			for _, inner := range atom.Paths() {
				if r := g.risk(along[i+1], inner, atom.Op == xpath.Equal); r != nil {
					return r
				}
			}
		}
		conditions = conjuncts(step.Predicates)
	}
	if !compared {
		return nil
	}
	ends := along[len(path.Steps)]
	r := g.between(ends.Or(g.descendants(ends, g.children)), nil, tree.FullSet(g.size()))
	if r != nil {
		r.InValue = true
	}
	return r
}

// between finds a rule that may restrict a pair from two sets, where the first meets the conditions.
func (g *graph) between(from tree.Set, conditions []*xpath.Expr, to tree.Set) *Risk {
	for i, p := range g.products {
		if denies(conditions, p.conditions) || denies(p.conditions, conditions) {
			continue
		}
		for source := range from.And(p.sources).All() {
			for target := range to.And(p.targets).All() {
				return &Risk{Rule: i, Source: g.names[source], Target: g.names[target]}
			}
		}
	}
	return nil
}

func conjuncts(exprs []*xpath.Expr) []*xpath.Expr {
	var found []*xpath.Expr
	for _, e := range exprs {
		if e.Op == xpath.And {
			found = append(found, conjuncts(e.Terms)...)
		} else {
			found = append(found, e)
		}
	}
	return found
}

// denies reports whether one of these conditions is the negation of one of those, as in Example 8.
func denies(these, those []*xpath.Expr) bool {
	return slices.ContainsFunc(these, func(this *xpath.Expr) bool {
		return this.Op == xpath.Not && slices.ContainsFunc(those, this.Terms[0].Same)
	})
}
