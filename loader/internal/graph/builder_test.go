package graph

import (
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"
)

func TestAGraphAgreesWithASetOfItsEdges(t *testing.T) {
	t.Parallel()
	for _, mutualOnly := range []bool{false, true} {
		random := rand.New(rand.NewPCG(1, 2))
		// Ids are small numbers, large ones and names.
		id := func() string { return []string{"", "9999999", "n"}[random.IntN(3)] + strconv.Itoa(random.IntN(100)) }
		var b Builder
		edges := map[[2]string]bool{}
		for range blockSize + 100 {
			from, to := id(), id()
			edges[[2]string{from, to}] = true
			b.Add([]byte(from), []byte(to))
		}
		g := b.Graph(mutualOnly)
		for n, id := range g.IDs {
			var want []Node
			for other, otherID := range g.IDs {
				out, in := edges[[2]string{id, otherID}], edges[[2]string{otherID, id}]
				if n != other && (out && in || !mutualOnly && (out || in)) {
					want = append(want, Node(other))
				}
			}
			if found, _ := g.Find(id); found != Node(n) || !slices.Equal(g.Friends(found), want) {
				t.Fatalf("%s is node %d with the friends %v, want %d with %v", id, found, g.Friends(found), n, want)
			}
		}
		if len(g.IDs) != 300 || g.Edges != g.Friendships()+g.Reversed+g.Duplicates+g.OneWay+g.SelfLoops {
			t.Errorf("got %d nodes, %d friendships and %+v", len(g.IDs), g.Friendships(), g.Stats)
		}
	}
}
