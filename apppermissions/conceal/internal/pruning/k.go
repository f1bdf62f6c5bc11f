package pruning

import (
	"github.com/lamplight/lamplight/apppermissions/conceal/internal/tree"
)

// A Weakest is the target of a rule that the fewest sources could hold, with the source that does.
// K is 0 if the rule has no target.
type Weakest struct {
	K              int
	Source, Target node
}

// Weakest is Compute-k (section 7.2), for each rule. The rules must be coherent.
//
// A source could hold a target if a subtree that has the target in it, and lies under the
// target's nearest source, can be moved there without a change to the pruning. That is so
// if each ancestor that the subtree loses or gains is blind to it: restricted with all its
// elements. So it can go wherever blind elements lead from its nearest ancestor that is not blind.
// Where a subtree cannot move whole, its top may still change places with a peer.
//
// Each source that is counts has a document to show for it, so k is never too high.
func (p *Pruning) Weakest() []Weakest {
	weakest := make([]Weakest, len(p.Rules))
	m := newMover(p)
	var done mask
	for _, first := range p.Rules {
		if done&first.bit != 0 {
			continue
		}
		done |= first.bit
		k, nearest := m.count(first.bit)
		for i, r := range p.Rules {
			if r.bit != first.bit {
				continue
			}
			for v := range r.Targets.All() {
				if w := &weakest[i]; w.K == 0 || int(k[v]) < w.K {
					*w = Weakest{int(k[v]), nearest[v], v}
				}
			}
		}
	}
	return weakest
}

// A kinds is a set of kinds of source, where those with the same mask are of one kind.
// Sources of further kinds count as blind to nothing, which can only lower k.
type kinds [4]uint64

const noKind = 64 * len(kinds{})

func (k *kinds) has(kind int16) bool { return int(kind) < noKind && tree.Set(k[:]).Has(node(kind)) }

func (k *kinds) keep(other *kinds) {
	for i := range k {
		k[i] &= other[i]
	}
}

type mover struct {
	*Pruning
	kind  []int16
	blind []kinds // for each element, the kinds that are blind to its subtree
	peers [][]node
	tops  map[region]node

	// These are for the sources of one bit.
	bit        mask
	k, nearest []node
	counts     map[region]node
}

// A region is what blind elements lead to from its top.
type region struct {
	top   node
	blind kinds
}

func newMover(p *Pruning) *mover {
	n := p.Tree.Len()
	m := &mover{
		Pruning: p, kind: make([]int16, n), blind: make([]kinds, n), tops: map[region]node{},
		k: make([]node, n), nearest: make([]node, n),
	}
	kindOf := map[mask]int16{0: int16(noKind)}
	for v, source := range p.source {
		kind, known := kindOf[source]
		if !known {
			kind = int16(min(len(kindOf)-1, noKind))
			if int(kind) < noKind {
				kindOf[source] = kind
			}
		}
		m.kind[v] = kind
	}
	blindTo := map[mask]kinds{}
	for v, target := range p.target {
		blind, known := blindTo[target]
		if !known {
			for source, kind := range kindOf {
				if source&target != 0 {
					tree.Set(blind[:]).Add(node(kind))
				}
			}
			blindTo[target] = blind
		}
		m.blind[v] = blind
	}
	for v := n - 1; v > tree.Root; v-- {
		m.blind[p.Tree.Parent(v)].keep(&m.blind[v])
	}
	m.findPeers(blindTo)
	return m
}

// count returns, for each element under a source, its k and the nearest source above it.
// The slices are good until the next call.
func (m *mover) count(bit mask) (k, nearest []node) {
	m.bit, m.counts = bit, map[region]node{}
	m.nearest[tree.Root] = tree.None
	for v := tree.Root + 1; v < m.Tree.Len(); v++ {
		if m.nearest[v] = m.Tree.Parent(v); m.source[m.nearest[v]]&bit == 0 {
			m.nearest[v] = m.nearest[m.nearest[v]]
		}
	}
	swaps := m.swaps()
	for v := tree.Root + 1; v < m.Tree.Len(); v++ {
		parent := m.Tree.Parent(v)
		if m.k[v] = m.k[parent]; m.nearest[v] == parent {
			m.k[v] = 1
		}
		if m.nearest[v] != tree.None && m.restricted(parent, v) {
			m.k[v] = max(m.k[v], m.places(v))
		}
		m.k[v] = max(m.k[v], m.bySwapping(swaps[parent], v))
	}
	// This comes last, so that what a peer leaves behind does not inherit it.
	for v, s := range swaps {
		m.k[v] = max(m.k[v], s.above)
	}
	return m.k, m.nearest
}

// top returns the nearest ancestor of v that is not of the given kinds, or tree.None.
func (m *mover) top(v node, blind *kinds) node {
	parent := m.Tree.Parent(v)
	if parent == tree.None || !blind.has(m.kind[parent]) {
		return parent
	}
	return m.remember(m.tops, region{parent, *blind}, func() node { return m.top(parent, blind) })
}

// places returns the number of sources that the subtree of v can be moved under. Definition 1
// wants none of them to hold another, so of nested ones only the innermost count.
func (m *mover) places(v node) node {
	blind := &m.blind[v]
	top := m.top(v, blind)
	places := m.under(top, blind)
	if own := m.within(v, blind); own > 0 {
		// It cannot go into itself, and without it its own source may be an innermost one.
		places -= own
		if source := m.nearest[v]; source > top && m.under(source, blind) == own {
			places++
		}
	}
	return places
}

// under counts the innermost sources of a region.
func (m *mover) under(top node, blind *kinds) node {
	return m.remember(m.counts, region{top, *blind}, func() (count node) {
		for c := range m.Tree.Children(top) {
			count += m.within(c, blind)
		}
		return count
	})
}

// remember computes a region's value only once, unless so few elements can ask for it that keeping it would cost more.
func (m *mover) remember(known map[region]node, r region, compute func() node) node {
	const few = 8
	if r.top != tree.None && m.Tree.End(r.top)-r.top <= few {
		return compute()
	}
	value, found := known[r]
	if !found {
		value = compute()
		known[r] = value
	}
	return value
}

// within counts the innermost sources that a region has in the subtree of v.
func (m *mover) within(v node, blind *kinds) node {
	if !blind.has(m.kind[v]) {
		return 0
	}
	count := m.under(v, blind)
	if count == 0 && m.source[v]&m.bit != 0 {
		return 1
	}
	return count
}
