// Package graph holds an undirected graph compactly: 8 bytes for each edge while
// it is being built, and 8 for each pair of friends afterwards.
package graph

import "slices"

// A Node is an index into [Graph.IDs].
type Node uint32

// Stats accounts for the edges that made no friendship of their own.
type Stats struct {
	// Edges counts all that were added.
	Edges int
	// SelfLoops join a node to itself.
	SelfLoops int
	// Duplicates repeat an earlier edge in the same direction.
	Duplicates int
	// Reversed repeat an earlier edge in the other direction.
	Reversed int
}

// A Graph has a friendship for each pair with an edge in either direction.
type Graph struct {
	Stats
	// IDs are the nodes as the file names them, in the order first seen.
	IDs []string

	// The friends of node n are friends[starts[n]:starts[n+1]], in order.
	starts  []int
	friends []Node
}

// Friendships counts the pairs of friends.
func (g *Graph) Friendships() int { return len(g.friends) / 2 }

// Friends returns the friends of n in order. The caller must not change them.
func (g *Graph) Friends(n Node) []Node { return g.friends[g.starts[n]:g.starts[n+1]] }

// Side returns the place of b among the friends of a, if they are friends. Places
// count on from one node's friends to the next's, so each friendship has two.
func (g *Graph) Side(a, b Node) (side int, ok bool) {
	i, ok := slices.BinarySearch(g.Friends(a), b)
	return g.starts[a] + i, ok
}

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
	nodes map[string]Node
	edges []edge
}

// Add adds an edge, and its nodes if they are new. It keeps neither slice.
func (b *Builder) Add(from, to []byte) {
	b.graph.Edges++
	if from, to := b.node(from), b.node(to); from == to {
		b.graph.SelfLoops++
	} else {
		b.edges = append(b.edges, newEdge(from, to))
	}
}

func (b *Builder) node(id []byte) Node {
	n, known := b.nodes[string(id)]
	if !known {
		if b.nodes == nil {
			b.nodes = map[string]Node{}
		}
		name := string(id)
		n = Node(len(b.graph.IDs))
		b.nodes[name] = n
		b.graph.IDs = append(b.graph.IDs, name)
	}
	return n
}

// Graph returns what was added, and empties the builder.
func (b *Builder) Graph() *Graph {
	g, edges := b.graph, b.edges
	*b = Builder{}

	slices.Sort(edges)
	distinct := slices.Compact(edges)
	g.Duplicates = len(edges) - len(distinct)
	pairs := slices.CompactFunc(distinct, func(a, b edge) bool { return a>>1 == b>>1 })
	g.Reversed = len(distinct) - len(pairs)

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
