package synthetic

import (
	"slices"
	"strings"
	"testing"
)

func generate(t *testing.T, users int, seed uint64) *Graph {
	t.Helper()
	g, err := New(users, seed)
	if err != nil {
		t.Fatal(err)
	}
	return g
}

func TestGraphsHavePokecsProportions(t *testing.T) {
	t.Parallel()
	for _, want := range []struct{ users, edges, pairs, top int }{{100, 1_874, 1_365, 50}, {3_000, 56_263, 40_976, 400}} {
		g := generate(t, want.users, 1)
		edges, pairs, friends := map[[2]int]bool{}, map[[2]int]bool{}, map[int][]int{}
		for _, e := range g.edges {
			a, b := e.ends()
			from, to := int(a), int(b)
			if from == to || min(from, to) < 1 || max(from, to) > want.users {
				t.Fatalf("an edge from %d to %d", from, to)
			}
			edges[[2]int{from, to}] = true
			if pair := [2]int{min(from, to), max(from, to)}; !pairs[pair] {
				pairs[pair], friends[from], friends[to] = true, append(friends[from], to), append(friends[to], from)
			}
		}
		if len(edges) != want.edges || g.Edges != want.edges || len(pairs) != want.pairs || g.Pairs != want.pairs {
			t.Errorf("got %d edges (said %d) and %d pairs (said %d), want %+v", len(edges), g.Edges, len(pairs), g.Pairs, want)
		}

		top, reached := 0, map[int]bool{1: true}
		for queue := []int{1}; len(queue) > 0; queue = queue[1:] {
			top = max(top, len(friends[queue[0]]))
			for _, friend := range friends[queue[0]] {
				if !reached[friend] {
					reached[friend], queue = true, append(queue, friend)
				}
			}
		}
		if len(reached) != want.users || top < want.top {
			t.Errorf("%d users are connected and the top degree is %d, want %+v", len(reached), top, want)
		}
	}
}

func TestTheSeedDecidesTheFiles(t *testing.T) {
	t.Parallel()
	files := func(seed uint64) []string {
		var edges, profiles strings.Builder
		g := generate(t, MinUsers, seed)
		if g.WriteEdges(&edges) != nil || g.WriteProfiles(&profiles) != nil {
			t.Fatal("a write failed")
		}
		return []string{edges.String(), profiles.String()}
	}
	first, other := files(1), files(2)
	if !slices.Equal(first, files(1)) || first[0] == other[0] || first[1] == other[1] {
		t.Error("the files do not follow the seed")
	}
	for line := range strings.Lines(first[1]) {
		if strings.Count(line, "\t") != 59 || !strings.HasSuffix(line, "\t\n") {
			t.Fatalf("%q is not 59 columns", line)
		}
	}
}

func TestSizesOutOfRangeAreRefused(t *testing.T) {
	t.Parallel()
	for _, users := range []int{-1, 0, MinUsers - 1, MaxUsers + 1} {
		if _, err := New(users, 1); err == nil {
			t.Errorf("%d users were accepted", users)
		}
	}
}
