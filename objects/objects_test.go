package objects_test

import (
	"fmt"
	"slices"
	"testing"

	"github.com/lamplight/lamplight/labels"
	"github.com/lamplight/lamplight/objects"
)

func ExampleTree_Walk() {
	tree := objects.NewTree([]objects.Object{
		{ID: 2, Parent: 1}, {ID: 3, Parent: 1}, {ID: 4, Parent: 2}, {ID: 5, Parent: 3}, {ID: 6, Parent: 1},
	})
	tree.Walk(1, func(_ int, o objects.Object) bool {
		fmt.Print(o.ID, " ")
		return o.ID != 3 // leave out what is below 3
	})
	// Output: 2 4 3 6
}

// Javier's text o1 is a copy of o2 and has the children o3 and o4. The tag o5
// hangs under o4, and belongs to Bob, who is tagged.
func TestPaperExample1(t *testing.T) {
	const javier, bob, alice = 1, 2, 3
	o2 := objects.Object{ID: 2, Owner: alice, Author: alice}
	o1 := objects.Object{ID: 1, Owner: javier, Author: javier}
	o3 := objects.Object{ID: 3, Parent: 1, Owner: alice, Author: alice, Label: labels.Public(labels.Like)}
	o4 := objects.Object{ID: 4, Parent: 1, Owner: alice, Author: alice, Label: labels.Public(labels.Comment)}
	o5 := objects.Object{ID: 5, Parent: 4, Owner: bob, Author: alice, Label: labels.Public(labels.Tag)}

	path := objects.Path{Chain: objects.Chain{o2, o1}, Dependents: []objects.Object{o4, o5}}
	if path.Target() != o5 || path.Chain.Post() != o1 || path.Chain.Sources().Post() != o2 {
		t.Errorf("the path does not lead from o2 through o1 to o5: %+v", path)
	}
	tree := objects.NewTree([]objects.Object{o5, o3, o4})
	for top, want := range map[objects.ID][]objects.ID{1: {3, 4, 5}, 4: {5}, 5: nil, 2: nil} {
		if got := below(tree, top); !slices.Equal(got, want) {
			t.Errorf("below o%d: got %v, want %v", top, got, want)
		}
	}
}

func TestAChainHasItsHighestLevel(t *testing.T) {
	chain := objects.Chain{{Label: labels.OSL{Level: labels.Low}}, {Label: labels.OSL{Level: labels.High}}, {}}
	if chain.Level() != labels.High || chain.Sources().Sources().Level() != labels.Low {
		t.Errorf("got %v and %v", chain.Level(), chain.Sources().Sources().Level())
	}
}

func TestWalkSurvivesDepthAndCycles(t *testing.T) {
	const depth = 100_000
	line := []objects.Object{{ID: 1, Parent: depth + 1}}
	for id := objects.ID(1); id <= depth; id++ {
		line = append(line, objects.Object{ID: id + 1, Parent: id})
	}
	if got := len(below(objects.NewTree(line), 1)); got != depth {
		t.Errorf("walked %d objects, want %d", got, depth)
	}
}

func below(tree objects.Tree, top objects.ID) (ids []objects.ID) {
	tree.Walk(top, func(_ int, o objects.Object) bool {
		ids = append(ids, o.ID)
		return true
	})
	return ids
}
