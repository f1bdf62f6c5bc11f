package graph

import "slices"

// blockSize is how many edges are kept together. A single slice would be copied
// each time that it grew.
const blockSize = 1 << 16

// An end is an edge as its lower node has it: the higher node, and then a bit for
// the direction. That leaves 31 bits for a node, and memory runs out sooner.
type end uint32

func (e end) node() Node { return Node(e >> 1) }

type edge struct {
	low  Node
	high end
}

// A Builder collects edges. Its zero value is ready.
type Builder struct {
	graph Graph
	// The edges are in full blocks, and then in last.
	blocks [][]edge
	last   []edge
}

// Add adds an edge, and its nodes if they are new. It keeps neither slice.
func (b *Builder) Add(from, to []byte) {
	b.graph.Edges++
	switch from, to := b.Node(from), b.Node(to); {
	case from == to:
		b.graph.SelfLoops++
	case from < to:
		b.last = append(b.last, edge{from, end(to) << 1})
	default:
		b.last = append(b.last, edge{to, end(from)<<1 | 1})
	}
	if len(b.last) == blockSize {
		b.blocks, b.last = append(b.blocks, b.last), make([]edge, 0, blockSize)
	}
}

// Node returns the node with an id, which it adds if need be.
func (b *Builder) Node(id []byte) Node {
	n, known := b.graph.index.find(id)
	if !known {
		n = Node(len(b.graph.IDs))
		b.graph.IDs = append(b.graph.IDs, string(id))
		b.graph.index.add(b.graph.IDs[n], n)
	}
	return n
}

// Graph returns what was added, and empties the builder. A pair are friends if
// they have an edge in either direction, or with mutualOnly in both.
func (b *Builder) Graph(mutualOnly bool) *Graph {
	g, ends := b.graph, byLowerNode(append(b.blocks, b.last), len(b.graph.IDs))
	*b = Builder{}

	g.starts = make([]int, len(g.IDs)+1)
	for low := range ends {
		ends[low] = g.pairs(ends[low], mutualOnly)
		g.starts[low+1] += len(ends[low])
		for _, high := range ends[low] {
			g.starts[high.node()+1]++
		}
	}
	for n := range g.IDs {
		g.starts[n+1] += g.starts[n]
	}
	// The pairs are in order, so each node's friends come out in order too.
	g.friends = make([]Node, g.starts[len(g.IDs)])
	next := slices.Clone(g.starts)
	for low := range Node(len(ends)) {
		for _, e := range ends[low] {
			high := e.node()
			g.friends[next[low]], g.friends[next[high]] = high, low
			next[low]++
			next[high]++
		}
	}
	return &g
}

// byLowerNode deals the edges out to their lower nodes, in linear time.
func byLowerNode(blocks [][]edge, nodes int) [][]end {
	next := make([]int, nodes+1)
	for _, block := range blocks {
		for _, e := range block {
			next[e.low+1]++
		}
	}
	for n := range nodes {
		next[n+1] += next[n]
	}
	all, ends := make([]end, next[nodes]), make([][]end, nodes)
	for n := range nodes {
		ends[n] = all[next[n]:next[n+1]]
	}
	for _, block := range blocks {
		for _, e := range block {
			all[next[e.low]] = e.high
			next[e.low]++
		}
	}
	return ends
}

// pairs reduces one node's edges to one for each friendship, in place and in
// order, and counts the others.
func (s *Stats) pairs(ends []end, mutualOnly bool) []end {
	slices.Sort(ends)
	distinct := slices.Compact(ends)
	s.Duplicates += len(ends) - len(distinct)
	kept := distinct[:0]
	for i := 0; i < len(distinct); i++ {
		switch {
		case i+1 < len(distinct) && distinct[i].node() == distinct[i+1].node():
			s.Reversed++
			i++
		case mutualOnly:
			s.OneWay++
			continue
		}
		kept = append(kept, distinct[i])
	}
	return kept
}
