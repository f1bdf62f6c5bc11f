package pruning

import "github.com/lamplight/lamplight/apppermissions/conceal/internal/tree"

// Peers are sources that can change places without a change to the pruning. Each takes its
// own part along, and leaves behind the subtrees that it is blind to. Courses are peers if they
// are concealed from their department and from their students, who stay joined to the department.

// leavesBehind reports whether v stays where it is when its parent changes places.
func (m *mover) leavesBehind(v node) bool { return m.blind[v].has(m.kind[m.Tree.Parent(v)]) }

// findPeers groups the sources that the same rules cut from what is above and below them,
// and whose own parts can move within the same region. None in a group holds another.
func (m *mover) findPeers(blindTo map[mask]kinds) {
	type likeness struct {
		region
		source, target mask
	}
	groups := map[likeness][]node{}
	for _, v := range m.sources {
		if v == tree.Root || !m.restricted(m.Tree.Parent(v), v) {
			continue
		}
		blind := blindTo[m.target[v]]
		for c := range m.Tree.Children(v) {
			if !m.leavesBehind(c) {
				blind.keep(&m.blind[c])
			}
		}
		like := likeness{region{m.top(v, &blind), blind}, m.source[v], m.target[v]}
		if group := groups[like]; group == nil || m.Tree.End(group[len(group)-1]) <= v {
			groups[like] = append(group, v)
		}
	}
	for _, group := range groups {
		if len(group) > 1 {
			m.peers = append(m.peers, group)
		}
	}
}

// A swap says how many sources a change of places gives a choice of.
type swap struct {
	peers node // for what the peer leaves behind, if it is a source itself
	above node // for its own part
}

func (m *mover) swaps() map[node]swap {
	swaps := map[node]swap{}
	for _, group := range m.peers {
		s, end := swap{peers: node(len(group))}, tree.Root
		for _, v := range group {
			if source := m.nearest[v]; source >= end {
				s.above, end = s.above+1, m.Tree.End(source)
			}
		}
		for _, v := range group {
			swaps[v] = s
		}
	}
	return swaps
}

// bySwapping returns the k that v has through its parent's swap.
func (m *mover) bySwapping(s swap, v node) node {
	switch underSource := m.nearest[v] == m.Tree.Parent(v); {
	case underSource && m.leavesBehind(v):
		return s.peers
	case !underSource && !m.leavesBehind(v):
		return s.above
	default:
		return 0
	}
}
