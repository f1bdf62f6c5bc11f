package schema

import (
	"slices"

	"github.com/lamplight/lamplight/apppermissions/conceal/internal/tree"
	"github.com/lamplight/lamplight/apppermissions/conceal/internal/xpath"
	"github.com/lamplight/lamplight/internal/limits"
)

// A Fault is a chain of names from the root, on which a restricted pair may be inferred.
type Fault struct {
	Rule                int
	Chain               []string
	Source, Target, Via int // indexes of Chain
}

// Fault returns nil and true only if the rules are coherent for every document (section 6.2).
// It returns nil and false if there are too many cases to try.
//
// A fault lies on one chain from the root, and whether an element is a source or a target
// depends only on its chain and on the predicates that hold along it. So this searches the
// states of an automaton that reads chains, and lets each atom of a predicate be true or false
// at will. For rules without predicates it is exact.
func (s *Schema) Fault(rules []xpath.Rule, params map[string]string) (fault *Fault, decided bool) {
	a := newAutomaton(s, rules, params)
	var visits []visit
	seen := map[situation]bool{}
	note := func(at situation, previous int) {
		if !seen[at] {
			seen[at], visits = true, append(visits, visit{at, previous})
		}
	}
	for _, st := range a.enter(nil, tree.Root) {
		note(situation{state: st}, -1)
	}
	for i := 0; i < len(visits) && !a.exhausted(); i++ {
		at := visits[i].situation
		if at.middle != nil && !at.middle.restricts(at.state) && at.top.restricts(at.middle) != at.top.restricts(at.state) {
			return a.fault(visits, i), true
		}
		for _, next := range a.successors(at.state) {
			a.cases++
			note(situation{next, at.top, at.middle}, i)
			if at.top == nil && at.state.isSource {
				note(situation{next, at.state, nil}, i)
			} else if at.top != nil && at.middle == nil {
				note(situation{next, at.top, at.state}, i)
			}
		}
	}
	return nil, !a.exhausted()
}

// A situation is an element, with up to two ancestors that have been picked for a fault.
type situation struct{ state, top, middle *state }

type visit struct {
	situation
	previous int
}

// A state is all that matters about an element and its ancestors.
type state struct {
	label label
	// For each position in the rules: whether the element has matched up to there, or an ancestor has.
	here, above      []bool
	sources, targets tree.Set // of rules
	isSource         bool
	next             []*state
}

// restriction returns the first rule that restricts a pair, or -1.
func (s *state) restriction(target *state) int {
	for rule := range s.sources.And(target.targets).All() {
		return int(rule)
	}
	return -1
}

func (s *state) restricts(target *state) bool { return s.isSource && s.restriction(target) >= 0 }

// A position is the start of a rule, where step is nil, or the place after one of its steps.
type position struct {
	step           *xpath.Step
	rule           tree.Node
	source, target bool
}

type automaton struct {
	*Schema
	rules     tree.Node
	positions []position
	states    map[stateKey]*state
	cases     int
}

type stateKey struct {
	label       label
	here, above string
}

func newAutomaton(s *Schema, rules []xpath.Rule, params map[string]string) *automaton {
	a := &automaton{Schema: s, rules: tree.Node(len(rules)), states: map[stateKey]*state{}}
	for i, rule := range rules {
		sources := s.context(params).Resolve(rule.For)
		steps := sources.Then(s.context(params).Resolve(rule.Exclude).Steps...).Steps
		for n := range len(steps) + 1 {
			p := position{rule: tree.Node(i), source: n == len(sources.Steps), target: n == len(steps)}
			if n > 0 {
				p.step = &steps[n-1]
			}
			a.positions = append(a.positions, p)
		}
	}
	return a
}

func (a *automaton) exhausted() bool { return a.cases > limits.SchemaCases }

func (a *automaton) successors(s *state) []*state {
	if s.next == nil {
		for _, child := range a.children[s.label] {
			s.next = append(s.next, a.enter(s, child)...)
		}
	}
	return s.next
}

// enter returns the states that a child of parent may be in, or if that is nil, the root.
func (a *automaton) enter(parent *state, l label) []*state {
	var atoms []*xpath.Expr
	for _, p := range a.positions {
		if p.step == nil || !p.step.Accepts(a.names[l]) {
			continue
		}
		for _, atom := range p.step.Atoms() {
			if _, constant := atom.Constant(); !constant && len(atoms) < 30 && !slices.ContainsFunc(atoms, atom.Same) {
				atoms = append(atoms, atom)
			}
		}
	}
	// Charging first also covers the atoms past the thirtieth.
	a.cases += min(1<<len(atoms), limits.SchemaCases) * (1 + len(a.positions)/16)
	var states []*state
	seen := map[*state]bool{}
	for truths := 0; truths < 1<<len(atoms) && !a.exhausted(); truths++ {
		s := a.advance(parent, l, func(atom *xpath.Expr) bool {
			if value, constant := atom.Constant(); constant {
				return value
			}
			return truths>>slices.IndexFunc(atoms, atom.Same)&1 == 1
		})
		if !seen[s] {
			seen[s], states = true, append(states, s)
		}
	}
	return states
}

func (a *automaton) advance(parent *state, l label, truth func(*xpath.Expr) bool) *state {
	n := len(a.positions)
	s := &state{label: l, here: make([]bool, n), above: make([]bool, n), sources: tree.NewSet(a.rules), targets: tree.NewSet(a.rules)}
	for i, p := range a.positions {
		if p.step == nil {
			s.here[i] = parent == nil
		} else {
			kind := p.step.Axis.Edges()
			s.above[i-1] = kind == xpath.Descendant && parent != nil && (parent.here[i-1] || parent.above[i-1])
			led := s.above[i-1] || p.step.Axis.Stays() && s.here[i-1] || kind == xpath.Child && parent != nil && parent.here[i-1]
			s.here[i] = led && p.step.Accepts(a.names[l]) && holds(&xpath.Expr{Op: xpath.And, Terms: p.step.Predicates}, truth)
		}
		if s.here[i] && p.source {
			s.sources.Add(p.rule)
			s.isSource = true
		}
		if s.here[i] && p.target {
			s.targets.Add(p.rule)
		}
	}
	key := stateKey{l, pack(s.here), pack(s.above)}
	if a.states[key] == nil {
		a.states[key] = s
	}
	return a.states[key]
}

func pack(flags []bool) string {
	packed := make([]byte, len(flags)/8+1)
	for i, flag := range flags {
		if flag {
			packed[i/8] |= 1 << (i % 8)
		}
	}
	return string(packed)
}

func holds(e *xpath.Expr, truth func(atom *xpath.Expr) bool) bool {
	switch e.Op {
	case xpath.Not:
		return !holds(e.Terms[0], truth)
	case xpath.And:
		return !slices.ContainsFunc(e.Terms, func(term *xpath.Expr) bool { return !holds(term, truth) })
	case xpath.Or:
		return slices.ContainsFunc(e.Terms, func(term *xpath.Expr) bool { return holds(term, truth) })
	default:
		return truth(e)
	}
}

// fault retraces the visits that led to the last one.
func (a *automaton) fault(visits []visit, last int) *Fault {
	var chain []visit
	for i := last; i >= 0; i = visits[i].previous {
		chain = append(chain, visits[i])
	}
	slices.Reverse(chain)
	f := &Fault{
		Source: slices.IndexFunc(chain, func(v visit) bool { return v.top != nil }) - 1,
		Target: slices.IndexFunc(chain, func(v visit) bool { return v.middle != nil }) - 1,
		Via:    len(chain) - 1,
	}
	top := chain[f.Source].state
	if !top.restricts(chain[f.Target].state) {
		f.Target, f.Via = f.Via, f.Target
	}
	f.Rule = top.restriction(chain[f.Target].state)
	for _, v := range chain {
		f.Chain = append(f.Chain, a.names[v.state.label])
	}
	return f
}
