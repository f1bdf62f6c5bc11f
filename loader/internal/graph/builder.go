package graph

import "slices"

// An edge packs its lower node, its higher node, and a bit for its direction,
// so that sorting brings all the edges of a pair together. That leaves 31 bits
// for a node, and memory for their names runs out sooner.
type edge uint64

func newEdge(from, to Node) edge {
	if from < to {
		return edge(from)<<32 | edge(to)<<1
	}
	return edge(to)<<32 | edge(from)<<1 | 1
}

func (e edge) ends() (low, high Node) { return Node(e >> 32), Node(e) >> 1 }

// A Builder collects edges. Its zero value is ready.
type Builder struct {
	graph Graph
	edges []edge
}

// Add adds an edge, and its nodes if they are new. It keeps neither slice.
func (b *Builder) Add(from, to []byte) {
	b.graph.Edges++
	if from, to := b.Node(from), b.Node(to); from == to {
		b.graph.SelfLoops++
	} else {
		if len(b.edges) == cap(b.edges) { // append would copy a large slice five times over
			b.edges = slices.Grow(b.edges, len(b.edges)+1)
		}
		b.edges = append(b.edges, newEdge(from, to))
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
	g, edges := b.graph, b.edges
	*b = Builder{}

	slices.Sort(edges)
	distinct := slices.Compact(edges)
	g.Duplicates = len(edges) - len(distinct)
	pairs := distinct[:0]
	for i := 0; i < len(distinct); i++ {
		switch {
		case i+1 < len(distinct) && distinct[i]>>1 == distinct[i+1]>>1:
			g.Reversed++
			i++
		case mutualOnly:
			g.OneWay++
			continue
		}
		pairs = append(pairs, distinct[i])
	}

	g.starts = make([]int, len(g.IDs)+1)
	for _, pair := range pairs {
		low, high := pair.ends()
		g.starts[low+1]++
		g.starts[high+1]++
	}
	for n := range g.IDs {
		g.starts[n+1] += g.starts[n]
	}
	// The pairs are in order, so each node's friends come out in order too.
	g.friends = make([]Node, 2*len(pairs))
	next := slices.Clone(g.starts)
	for _, pair := range pairs {
		low, high := pair.ends()
		g.friends[next[low]], g.friends[next[high]] = high, low
		next[low]++
		next[high]++
	}
	return &g
}
