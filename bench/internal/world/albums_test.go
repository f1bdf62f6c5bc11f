package world

import (
	"bytes"
	"slices"
	"testing"

	"github.com/google/uuid"

	"github.com/lamplight/lamplight/enforcement/collection"
	"github.com/lamplight/lamplight/internal/synthetic"
	"github.com/lamplight/lamplight/internal/testdb"
	"github.com/lamplight/lamplight/objects"
	"github.com/lamplight/lamplight/osn"
)

// The experiments' readers may see everything. These others show that the policies differ all the same.

func TestUnderKnownAPeerSeesOnlyTheirFriendsPhotos(t *testing.T) {
	t.Parallel()
	ctx, lab := t.Context(), open(t, testdb.New(t))
	var edges bytes.Buffer
	if err := must(synthetic.New(200, 1)).WriteEdges(&edges); err != nil {
		t.Fatal(err)
	}
	site, networks, err := lab.Albums(ctx, must(lab.Load(ctx, &edges)), []int{20}, 150)
	if err != nil {
		t.Fatal(err)
	}
	// Each photo has 0.1 + 0.1 + 18 × 0.01 tags on average.
	if n := networks[0]; n.Peers != 20 || n.Photos != 3_000 || n.Tags < 1_000 || n.Tags > 1_300 {
		t.Errorf("the network has %d peers, %d photos and %d tags", n.Peers, n.Photos, n.Tags)
	}
	for policy, album := range networks[0].Albums {
		alice := must(site.member(ctx, album.peers[0]))
		ties := must(site.ties(ctx, alice.Key))
		var want, got []uuid.UUID
		for i, owner := range album.owners {
			if Policy(policy) == Public || owner == alice.Key || slices.ContainsFunc(ties, func(t tie) bool { return t.friend == owner }) {
				want = append(want, album.Photos[i])
			}
		}
		err := site.Service.Read(ctx, alice.Viewer, func(snap *osn.Snapshot) error {
			items := must(snap.CollectionItems(ctx, []osn.Collection{must(snap.Collection(ctx, album.ID))}, osn.Page{First: 100}))
			for _, photo := range items[0].Items {
				got = append(got, photo.ID)
			}
			return nil
		})
		if hidden := len(want) < len(album.Photos); err != nil || len(want) == 0 || !slices.Equal(got, want) || hidden != (Policy(policy) == Known) {
			t.Errorf("under policy %d Alice sees %d of %d photos, and should see %d: %v", policy, len(got), len(album.Photos), len(want), err)
		}
	}
}

func TestUnderKnownAStrangerSeesNothingOfAPyramid(t *testing.T) {
	t.Parallel()
	const stranger objects.UserID = 1_000
	for _, joinOfUnions := range []bool{false, true} {
		p := must(NewPyramid(1, 100, joinOfUnions))
		for policy, want := range map[Policy]int{Public: len(p.Items), Known: 0} {
			results := must(collection.Evaluator{Source: &p.Sources[policy], Viewer: stranger}.Evaluate(t.Context(), p.Top))
			if got := len(results[0].Items()); got != want || len(p.Items) == 0 {
				t.Errorf("under policy %d a stranger sees %d of %d items", policy, got, len(p.Items))
			}
		}
	}
}
