// Package graph holds an undirected graph compactly: 12 bytes for each edge while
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
	// OneWay were left out for lack of an edge in the other direction.
	OneWay int
}

// A Graph is nodes and the friendships between them.
type Graph struct {
	Stats
	// IDs are the nodes as the file names them, in the order first seen.
	IDs []string

	// The friends of node n are friends[starts[n]:starts[n+1]], in order.
	starts  []int
	friends []Node
	index   index
}

// Find returns the node with an id, if there is one.
func (g *Graph) Find(id string) (Node, bool) { return g.index.find([]byte(id)) }

// Friendships counts the pairs of friends.
func (g *Graph) Friendships() int { return len(g.friends) / 2 }

// Friends returns the friends of n in order. The caller must not change them.
func (g *Graph) Friends(n Node) []Node { return g.friends[g.starts[n]:g.starts[n+1]] }

// FirstSide returns the [Graph.Side] of the first of n's friends.
func (g *Graph) FirstSide(n Node) int { return g.starts[n] }

// Side returns the place of b among the friends of a, if they are friends. Places
// count on from one node's friends to the next's, so each friendship has two.
func (g *Graph) Side(a, b Node) (side int, ok bool) {
	i, ok := slices.BinarySearch(g.Friends(a), b)
	return g.starts[a] + i, ok
}
