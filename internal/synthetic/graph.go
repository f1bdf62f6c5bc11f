// Package synthetic makes up graphs in the format of the Pokec data set, with
// its density and its skew, at any size.
//
// Friends are drawn in proportion to a degree that falls off by a power of the
// user's rank. So a graph has hubs and short paths, but no communities: friends
// of friends meet only by chance.
package synthetic

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
)

// Pokec's published figures, which a graph of PokecUsers matches: the counts
// exactly, and the top degree to within a few percent.
const (
	PokecUsers = 1_632_803

	pokecPairs     = 22_301_964
	pokecMutual    = 8_320_600
	pokecTopDegree = 14_854
)

// The sizes that [New] accepts. With fewer users, there are hardly enough pairs
// for Pokec's 27 friends each. A user takes about 400 bytes of memory to make.
const (
	MinUsers = 100
	MaxUsers = 100_000_000
)

// A Graph is connected, and has no self-loop and no repeated edge.
type Graph struct {
	// Users are numbered from 1.
	Users int
	// Edges counts directed edges, and Pairs the users with one in either direction.
	Edges, Pairs int

	seed  uint64
	edges []edge
}

// An edge packs two users so that edges sort by the first.
type edge uint64

func newEdge(a, b uint32) edge     { return edge(a)<<32 | edge(b) }
func newPair(a, b uint32) edge     { return newEdge(min(a, b), max(a, b)) }
func (e edge) ends() (a, b uint32) { return uint32(e >> 32), uint32(e) }

// New makes a graph. The same size and seed give the same graph on any machine.
func New(users int, seed uint64) (*Graph, error) {
	if users < MinUsers || users > MaxUsers {
		return nil, fmt.Errorf("a synthetic graph has %d to %d users, not %d", MinUsers, MaxUsers, users)
	}
	scale := func(count int64) int { return int(count * int64(users) / PokecUsers) }
	g := &Graph{Users: users, Pairs: scale(pokecPairs), seed: seed}
	g.Edges = g.Pairs + scale(pokecMutual)

	random := rand.New(rand.NewPCG(seed, 0)) //nolint:gosec // It must be reproducible.
	g.edges = g.drawPairs(random)
	g.direct(random)
	return g, nil
}

// weight is about how many friends the user of a rank gets, from rank 0 down. It
// uses only operations that every processor rounds alike.
func (g *Graph) weight(rank int) int {
	users, place := float64(g.Users), float64(rank+1)
	usual := 3 * 2 * pokecPairs / float64(PokecUsers) * (math.Sqrt(math.Sqrt(users/place)) - 1)
	hub := pokecTopDegree * math.Sqrt(users/PokecUsers) / place
	return max(1, int(min(max(usual, hub), users/2)))
}

// drawPairs returns distinct pairs of ranks, with room for all the edges.
func (g *Graph) drawPairs(random *rand.Rand) []edge {
	pairs := make([]edge, 0, g.Edges)
	// A rank holds as many tickets as its weight.
	tickets := make([]uint32, 0, 2*g.Pairs+g.Users)
	draw := func() uint32 { return tickets[random.IntN(len(tickets))] }
	for rank := range g.Users {
		if rank > 0 { // a friend among those before connects the graph
			pairs = append(pairs, newPair(draw(), uint32(rank)))
		}
		for range g.weight(rank) {
			tickets = append(tickets, uint32(rank))
		}
	}
	for len(pairs) < g.Pairs {
		if a, b := draw(), draw(); a != b {
			pairs = append(pairs, newPair(a, b))
		}
	}
	slices.Sort(pairs)
	pairs = slices.Compact(pairs)

	sorted, added := pairs, map[edge]bool{}
	for len(pairs) < g.Pairs {
		a, b := draw(), draw()
		pair := newPair(a, b)
		if _, drawn := slices.BinarySearch(sorted, pair); a != b && !drawn && !added[pair] {
			pairs, added[pair] = append(pairs, pair), true
		}
	}
	return pairs
}

// direct turns pairs of ranks into edges between users' numbers.
func (g *Graph) direct(random *rand.Rand) {
	numbers := random.Perm(g.Users)
	for i := range g.Pairs {
		a, b := g.edges[i].ends()
		from, to := uint32(numbers[a]+1), uint32(numbers[b]+1)
		if random.IntN(2) == 0 {
			from, to = to, from
		}
		g.edges[i] = newEdge(from, to)
		// These odds make exactly the missing number of pairs mutual.
		if random.IntN(g.Pairs-i) < g.Edges-len(g.edges) {
			g.edges = append(g.edges, newEdge(to, from))
		}
	}
	slices.Sort(g.edges)
}
