package pruning

import (
	"github.com/lamplight/lamplight/apppermissions/conceal/internal/tree"
	"github.com/lamplight/lamplight/apppermissions/conceal/internal/xpath"
)

// An edge joins a restricted pair, as a child or as a descendant.
type edge struct {
	from, to node
	kind     xpath.Axis
}

// An expansion is the pruning with some edges added. The zero value adds none.
type expansion struct {
	// Each source numbered below joined has both edges to each of its targets.
	joined node
	extra  []edge
}

// A tally unites masks, and can leave any one of them out again.
type tally struct{ once, twice mask }

func (t *tally) add(m mask) { t.once, t.twice = t.once|m, t.twice|t.once&m }

func (t tally) without(m mask) mask { return t.twice | t.once&^m }

// down returns the elements that an axis leads to from a set.
func (p *Pruning) down(from tree.Set, axis xpath.Axis, x expansion) tree.Set {
	to, kind := tree.NewSet(p.Tree.Len()), axis.Edges()
	if axis.Stays() {
		copy(to, from)
	}
	switch kind {
	case xpath.Child:
		for u := range from.All() {
			for c := range p.Tree.Children(u) {
				if !p.restricted(u, c) {
					to.Add(c)
				}
			}
		}
	case xpath.Descendant:
		p.addDescendants(to, from)
	default:
		return to
	}

	var joined tally
	for _, u := range p.sources {
		if u < x.joined && from.Has(u) {
			joined.add(p.source[u])
		}
	}
	for v := node(0); joined.once != 0 && v < p.Tree.Len(); v++ {
		others := joined.once
		if v < x.joined && from.Has(v) {
			others = joined.without(p.source[v])
		}
		if others&p.target[v] != 0 {
			to.Add(v)
		}
	}
	for _, e := range x.extra {
		if e.kind == kind && from.Has(e.from) {
			to.Add(e.to)
		}
	}
	return to
}

// addDescendants adds the elements that the pruning leaves joined to an ancestor in from.
func (p *Pruning) addDescendants(to, from tree.Set) {
	// above are the ancestors in from, less those that are joined to no more than a higher one is.
	var above []node
	for v := range p.Tree.Len() {
		for len(above) > 0 && p.Tree.End(above[len(above)-1]) <= v {
			above = above[:len(above)-1]
		}
		needed := from.Has(v)
		for _, u := range above {
			if !p.restricted(u, v) {
				to.Add(v)
			}
			needed = needed && p.source[u]&^p.source[v] != 0
		}
		if needed {
			above = append(above, v)
		}
	}
}

// marks is a set that is emptied in constant time.
type marks struct {
	at  []uint32
	now uint32
}

func (m *marks) clear(size node) {
	if m.now++; m.at == nil || m.now == 0 {
		m.at, m.now = make([]uint32, size), 1
	}
}

func (m *marks) add(v node) { m.at[v] = m.now }

func (m *marks) has(v node) bool { return m.at[v] == m.now }

// A climber follows edges backward, in time that depends on the elements it meets and not on the document.
type climber struct {
	*Pruning
	given, found, passed marks
	passedWith           []mask // the target mask of the last climb past each element
}

// up returns the elements from which an axis leads to one of the given ones.
func (c *climber) up(given []node, axis xpath.Axis, x expansion) []node {
	kind := axis.Edges()
	if kind == xpath.Self {
		return given
	}
	for _, m := range []*marks{&c.given, &c.found, &c.passed} {
		m.clear(c.Tree.Len())
	}
	var from []node
	add := func(u node) {
		if !c.found.has(u) {
			c.found.add(u)
			from = append(from, u)
		}
	}
	var targets tally
	for _, v := range given {
		c.given.add(v)
		targets.add(c.target[v])
		if axis.Stays() {
			add(v)
		}
		if kind == xpath.Descendant {
			c.addAncestors(v, add)
		} else if u := c.Tree.Parent(v); u != tree.None && !c.restricted(u, v) {
			add(u)
		}
	}

	for _, u := range c.sources {
		if u >= x.joined || targets.once == 0 {
			break
		}
		others := targets.once
		if c.given.has(u) {
			others = targets.without(c.target[u])
		}
		if c.source[u]&others != 0 {
			add(u)
		}
	}
	for _, e := range x.extra {
		if e.kind == kind && c.given.has(e.to) {
			add(e.from)
		}
	}
	return from
}

func (c *climber) addAncestors(v node, add func(node)) {
	if c.passedWith == nil {
		c.passedWith = make([]mask, c.Tree.Len())
	}
	for u := c.Tree.Parent(v); u != tree.None; u = c.Tree.Parent(u) {
		if c.passed.has(u) && c.passedWith[u]&^c.target[v] == 0 {
			return // An earlier climb found all that this one would.
		}
		c.passed.add(u)
		c.passedWith[u] = c.target[v]
		if !c.restricted(u, v) {
			add(u)
		}
	}
}
