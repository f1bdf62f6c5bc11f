package conceal_test

import (
	"fmt"
	"iter"
	"math/bits"
	"math/rand/v2"
	"slices"
	"strings"
)

// This file is a slow, literal reading of the paper, which shares no code with the package.

// nodes is a set of a small document's elements. The root is 0.
type nodes uint32

func (s nodes) has(v int) bool { return s>>v&1 == 1 }

func (s nodes) all() iter.Seq[int] {
	return func(yield func(int) bool) {
		for s != 0 && yield(bits.TrailingZeros32(uint32(s))) {
			s &= s - 1
		}
	}
}

const mostNodes = 16

// A graph is an expansion: for each kind of edge, the elements that each element is joined to.
type graph [2][mostNodes]nodes

const child, descendant = 0, 1

// A model is a document in which a, b and c may have children, and x and y have values.
type model struct {
	parent      []int
	name, value []string
}

func randomModel(r *rand.Rand, size int) model {
	m := model{[]int{-1}, []string{"r"}, []string{""}}
	for len(m.parent) < size {
		parent := r.IntN(len(m.parent))
		if m.value[parent] != "" {
			continue
		}
		name, value := pick(r, "a", "a", "b", "c"), ""
		if parent > 0 && r.IntN(2) == 0 {
			name, value = pick(r, "x", "y"), pick(r, "1", "2")
		}
		m.parent, m.name, m.value = append(m.parent, parent), append(m.name, name), append(m.value, value)
	}
	return m
}

func pick[T any](r *rand.Rand, choices ...T) T { return choices[r.IntN(len(choices))] }

// xml writes each element on a line of its own, and returns the element on each line.
func (m model) xml() (string, map[int]int) {
	var lines []string
	onLine := map[int]int{}
	var write func(v int)
	write = func(v int) {
		lines = append(lines, "<"+m.name[v]+">"+m.value[v])
		onLine[len(lines)] = v
		for c, parent := range m.parent {
			if parent == v {
				write(c)
			}
		}
		lines[len(lines)-1] += "</" + m.name[v] + ">"
	}
	write(0)
	return strings.Join(lines, "\n"), onLine
}

func (m model) String() string {
	text, _ := m.xml()
	return strings.ReplaceAll(text, "\n", "")
}

// closure returns the transitive closure, or false if the parents make a cycle.
func (m model) closure() (g graph, isTree bool) {
	for v := 1; v < len(m.parent); v++ {
		g[child][m.parent[v]] |= 1 << v
		for u := m.parent[v]; u >= 0; u = m.parent[u] {
			if g[descendant][u].has(v) {
				return g, false
			}
			g[descendant][u] |= 1 << v
		}
	}
	return g, true
}

// An expr is an XPath, as text and as a function from a set of elements to those that it selects.
// A predicate selects the elements that meet it.
type expr struct {
	text string
	eval func(m model, g *graph, from nodes) nodes
}

func (e expr) then(separator string, next expr) expr {
	return expr{e.text + separator + next.text, func(m model, g *graph, from nodes) nodes { return next.eval(m, g, e.eval(m, g, from)) }}
}

func filter(text string, keep func(m model, g *graph, v int) bool) expr {
	return expr{text, func(m model, g *graph, from nodes) (kept nodes) {
		for v := range from.all() {
			if keep(m, g, v) {
				kept |= 1 << v
			}
		}
		return kept
	}}
}

func axis(text string, kind int, stays bool) expr {
	return expr{text, func(_ model, g *graph, from nodes) (to nodes) {
		for u := range from.all() {
			if to |= g[kind][u]; stays {
				to |= 1 << u
			}
		}
		return to
	}}
}

func named(name string) expr {
	return filter(name, func(m model, _ *graph, v int) bool { return name == "*" || m.name[v] == name })
}

func randomStep(r *rand.Rand, along expr, depth int, names ...string) expr {
	step := along.then("", named(pick(r, names...)))
	if depth > 0 && r.IntN(2) == 0 {
		step = step.then("[", randomPredicate(r, depth))
		step.text += "]"
	}
	return step
}

func randomAxis(r *rand.Rand) expr {
	if r.IntN(8) == 0 {
		return pick(r, axis("/descendant-or-self::", descendant, true), axis("/descendant::", descendant, false), axis("/child::", child, false))
	}
	return pick(r, axis("/", child, false), axis("//", descendant, false))
}

var anyName = []string{"a", "a", "b", "c", "x", "y", "*"}

// randomPath starts at the root, wherever it is used, and ends at one of the names.
func randomPath(r *rand.Rand, depth int, names ...string) expr {
	root := expr{"", func(model, *graph, nodes) nodes { return 1 }}
	if r.IntN(2) == 0 {
		return randomStep(r, root.then("", axis("//", descendant, true)), depth, names...)
	}
	start := pick(r, axis("//", descendant, true), axis("//", descendant, true), axis("/r/", child, false))
	return randomStep(r, root.then("", start), depth, "a", "b", "c", "*").then("", randomStep(r, randomAxis(r), depth, names...))
}

func randomInnerPath(r *rand.Rand, depth int, names ...string) expr {
	here := expr{".", func(_ model, _ *graph, from nodes) nodes { return from }}
	switch r.IntN(8) {
	case 0:
		return randomPath(r, depth, names...)
	case 1:
		here = here.then("", randomStep(r, randomAxis(r), depth, anyName...))
	}
	return here.then("", randomStep(r, randomAxis(r), depth, names...))
}

func randomPredicate(r *rand.Rand, depth int) expr {
	values := func(path expr, m model, g *graph, v int) (values []string) {
		for w := range path.eval(m, g, 1<<v).all() {
			values = append(values, m.value[w])
		}
		return values
	}
	switch r.IntN(10) {
	case 0, 1, 2:
		e := randomPredicate(r, depth)
		return filter("not("+e.text+")", func(m model, g *graph, v int) bool { return e.eval(m, g, 1<<v) == 0 })
	case 3:
		e, f := randomPredicate(r, depth-1), randomPredicate(r, depth-1)
		if r.IntN(2) == 0 {
			return e.then(" and ", f)
		}
		return filter("("+e.text+" or "+f.text+")", func(m model, g *graph, v int) bool { return e.eval(m, g, 1<<v)|f.eval(m, g, 1<<v) != 0 })
	case 4:
		// The bounds cannot settle these, so they need the search.
		e := randomPredicate(r, depth-1)
		if r.IntN(2) == 0 {
			return filter("("+e.text+" or not("+e.text+"))", func(model, *graph, int) bool { return true })
		}
		f := randomPredicate(r, depth-1)
		return filter(e.text+" and not("+f.text+")", func(m model, g *graph, v int) bool { return e.eval(m, g, 1<<v)&^f.eval(m, g, 1<<v) != 0 })
	case 5:
		left, right := randomInnerPath(r, depth-1, "x", "y"), randomInnerPath(r, depth-1, "x", "y")
		return filter(left.text+"="+right.text, func(m model, g *graph, v int) bool {
			return slices.ContainsFunc(values(left, m, g, v), func(value string) bool { return slices.Contains(values(right, m, g, v), value) })
		})
	case 6, 7:
		path, value := randomInnerPath(r, depth-1, "x", "y"), pick(r, "1", "2")
		text := fmt.Sprintf(pick(r, "%s=%s", "%s='%s'", `"%[2]s" = %[1]s`), path.text, value)
		return filter(text, func(m model, g *graph, v int) bool { return slices.Contains(values(path, m, g, v), value) })
	default:
		path := randomInnerPath(r, depth-1, anyName...)
		return filter(path.text, func(m model, g *graph, v int) bool { return path.eval(m, g, 1<<v) != 0 })
	}
}

type modelRule struct{ sources, targets expr }

func randomRules(r *rand.Rand) []modelRule {
	everything := axis("//", descendant, false).then("", named("*"))
	var all []modelRule
	for range 1 + r.IntN(3) {
		depth := r.IntN(4) / 3
		sources := randomPath(r, depth, "a", "a", "b", "c", "*")
		targets := randomStep(r, pick(r, axis("/", child, false), axis("//", descendant, false)), depth, anyName...)
		all = append(all, pick(r,
			[]modelRule{{sources, targets}},
			[]modelRule{{sources, targets}},
			[]modelRule{{sources, targets}, {sources, targets.then("", everything)}},
			[]modelRule{{sources, everything}},
		)...)
	}
	return all
}

// A world is a document under rules.
type world struct {
	model
	rules            []modelRule
	whole, pruned    graph
	sources, targets []nodes
	restricted       [mostNodes]nodes
}

func newWorld(m model, rules []modelRule) world {
	w := world{model: m, rules: rules}
	w.whole, _ = m.closure()
	for _, rule := range rules {
		sources := rule.sources.eval(m, &w.whole, 1)
		targets := rule.targets.eval(m, &w.whole, sources)
		w.sources, w.targets = append(w.sources, sources), append(w.targets, targets)
		for u := range sources.all() {
			w.restricted[u] |= targets &^ (1 << u)
		}
	}
	w.pruned = w.prune(w.whole)
	return w
}

// randomWorld returns one in which some pair is restricted.
func randomWorld(r *rand.Rand, size int) world {
	for {
		if w := newWorld(randomModel(r, size), randomRules(r)); w.pruned != w.whole {
			return w
		}
	}
}

func (w world) ruleText() (text string) {
	for _, rule := range w.rules {
		text += "for " + rule.sources.text + " exclude " + rule.targets.text + "\n"
	}
	return text
}

func (w world) String() string { return w.model.String() + "\n" + w.ruleText() }

func (w world) prune(g graph) graph {
	for kind := range g {
		for u := range g[kind] {
			g[kind][u] &^= w.restricted[u]
		}
	}
	return g
}

func (w world) pairs() (pairs [][2]int) {
	for u, targets := range w.restricted {
		for v := range targets.all() {
			pairs = append(pairs, [2]int{u, v})
		}
	}
	return pairs
}

// expansions yields the whole universe.
func (w world) expansions() iter.Seq[*graph] {
	return func(yield func(*graph) bool) {
		pairs, g := w.pairs(), w.pruned
		// In a Gray code, each expansion is one edge away from the last.
		for i := uint(1); yield(&g) && i < 1<<(2*len(pairs)); i++ {
			edge := bits.TrailingZeros(i)
			g[edge%2][pairs[edge/2][0]] ^= 1 << pairs[edge/2][1]
		}
	}
}

// hidden reports whether u holds v, and the pruning does not say so.
func (w world) hidden(u, v int) bool { return w.whole[descendant][u].has(v) && !w.joined(u, v) }

func (w world) joined(u, v int) bool { return w.pruned[descendant][u].has(v) }

// coherent is Definition 5, where reverse transitivity fails only if neither element is joined to the other.
func (w world) coherent() bool {
	for e1 := range w.parent {
		for e2 := range w.parent {
			for e3 := range w.parent {
				if w.joined(e1, e2) && w.joined(e2, e3) && !w.joined(e1, e3) ||
					e1 != e2 && w.joined(e1, e3) && w.joined(e2, e3) && !w.joined(e1, e2) && !w.joined(e2, e1) {
					return false
				}
			}
		}
	}
	return true
}

// twins returns the trees with the same pruning in which only the movable elements have new parents.
func (w world) twins(movable nodes) []model {
	var twins []model
	var choose func(m model, v int)
	choose = func(m model, v int) {
		if v == len(m.parent) {
			if g, isTree := m.closure(); isTree && w.prune(g) == w.pruned {
				twins = append(twins, model{slices.Clone(m.parent), m.name, m.value})
			}
			return
		}
		for u := range m.parent {
			if u == w.parent[v] || movable.has(v) && w.restricted[u].has(v) && w.hidden(w.parent[v], v) {
				m.parent[v] = u
				choose(m, v+1)
			}
		}
	}
	choose(model{slices.Clone(w.parent), w.name, w.value}, 1)
	return twins
}

// concealment is the greatest k that Definition 1 gives for one target, given these documents.
func concealment(documents []model, sources nodes, target int) int {
	holders := map[nodes]bool{}
	for _, m := range documents {
		var above nodes
		for u := m.parent[target]; u >= 0; u = m.parent[u] {
			above |= 1 << u
		}
		holders[above] = true
	}
	k := 0
	for chosen := sources; chosen != 0; chosen = (chosen - 1) & sources {
		var alone nodes
		for above := range holders {
			if bits.OnesCount32(uint32(above&chosen)) == 1 {
				alone |= above & chosen
			}
		}
		if alone == chosen {
			k = max(k, bits.OnesCount32(uint32(chosen)))
		}
	}
	return k
}
