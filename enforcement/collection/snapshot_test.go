package collection_test

import (
	"bytes"
	"fmt"
	"os"
	"reflect"
	"slices"
	"testing"

	"github.com/lamplight/lamplight/enforcement/collection"
	"github.com/lamplight/lamplight/internal/limits"
	"github.com/lamplight/lamplight/objects"
)

// party is a snapshot of Sue's with every kind of part: a hidden friendship,
// kept photos, and a collection with a rule of Bob's.
func party(t testing.TB) (w *world, taken, picks *collection.Definition) {
	w = &world{t: t}
	w.Add(friend(sue, alice), say(sue, only(sue)), say(alice, collection.AllBut(charlie)))
	w.photos(alice, 2, say(alice, only(alice, sue, bob, charlie)))
	w.photos(bob, 1)
	picks = w.collection("picks", sue, only(bob, pete))
	w.rule(picks, bob, `picks@sue($p) :- photo@bob($p)`)
	taken = w.collection("party", sue, everyone)
	w.snapshot(taken, sue, `party@sue($p) :- friend@sue($f), [PRESERVE photo@$f($p)]`, `party@sue($p) :- [PRESERVE picks@sue($p)]`)
	return w, taken, picks
}

func TestASnapshotKeepsWhatIsHiddenAndFollowsWhatIsPreserved(t *testing.T) {
	t.Parallel()
	w, taken, picks := party(t)
	w.expect(taken, bob, post(alice, 1), post(alice, 2), post(bob, 1))
	w.expect(taken, charlie)

	w.Remove(friend(sue, alice))
	w.Remove(photo(alice, 2))
	w.Add(photo(alice, 3))
	w.expect(taken, bob, post(alice, 1), post(bob, 1))

	// Alice keeps her say in a friendship that has ended.
	w.Add(friend(sue, alice), say(alice, collection.AllBut(bob)))
	w.Remove(friend(sue, alice))
	w.expect(taken, bob, post(bob, 1))
	w.expect(taken, charlie)

	// A collection that has only the name of the one that was used is not it.
	twin := *picks
	twin.ID[0]++
	w.Define(&twin, everyone)
	w.expect(taken, bob)
	w.Define(picks, everyone)
	w.expect(taken, bob, post(bob, 1))
	w.expect(taken, charlie)
	picks.Rules = nil
	w.expect(taken, bob)
}

func TestASnapshotOutlivesTheHidersOwnCollection(t *testing.T) {
	t.Parallel()
	w := &world{t: t}
	w.photos(sue, 1, say(sue, only(sue)))
	w.photos(bob, 2, say(bob, only(bob)))
	album := w.collection("album", sue, only())
	w.rule(album, sue, `album@sue($p) :- photo@sue($p)`)
	w.rule(album, bob, `album@sue($p) :- [HIDE photo@bob($p)]`)
	taken := w.collection("taken", sue, everyone)
	w.snapshot(taken, sue, `taken@sue($p) :- album@sue($p)`)
	w.expect(taken, pete, post(sue, 1)) // what Bob hid is not Sue's to hide

	w.Define(&collection.Definition{ID: collection.ID{1}, Owner: sue, Name: "album"}, only())
	w.expect(taken, pete, post(sue, 1))
}

func TestAContributorTakesBackWhatTheyHid(t *testing.T) {
	t.Parallel()
	w := &world{t: t}
	w.Add(friend(bob, alice), say(bob, only(bob)))
	w.Add(friend(bob, charlie))
	taken := w.collection("taken", sue, only())
	w.snapshot(taken, bob, `taken@sue($f) :- [PRESERVE friend@bob($f)]`, `taken@sue($f) :- friend@bob($f)`)
	w.Define(taken, everyone) // its own label counts only as it is now
	again := w.collection("again", sue, everyone)
	w.snapshot(again, sue, `again@sue($f) :- [PRESERVE taken@sue($f)]`)
	for _, d := range []*collection.Definition{taken, again} {
		w.expect(d, pete, person(alice), person(charlie))
	}
	taken.Rules = nil
	for _, d := range []*collection.Definition{taken, again} {
		w.expect(d, pete, person(charlie))
	}
}

func TestASnapshotCanBeUsedInABodyAndInItsOwn(t *testing.T) {
	t.Parallel()
	w, taken, _ := party(t)
	w.Add(tag(alice, 2, pete))
	tagged := w.collection("tagged", bob, everyone)
	w.rule(tagged, bob, `tagged@bob($x) :- party@sue($p), tag@alice($p, $x)`)
	w.expect(tagged, bob, person(pete))
	w.expect(tagged, pete)

	steps := w.read(tagged, bob).Why(person(pete))
	if len(steps) != 2 || !steps[1].Hides || steps[1].Name != "party" || !reflect.DeepEqual(steps[1].Facts, []collection.Fact{photo(alice, 2)}) {
		t.Errorf("why: %+v, want the photo and not the friendship", steps)
	}

	w.photos(pete, 1)
	w.photos(alice, 2)
	w.snapshot(taken, sue, `party@sue($p) :- [PRESERVE party@sue($p)]`, `party@sue($p) :- [PRESERVE photo@pete($p)]`)
	w.expect(taken, bob, post(alice, 1), post(alice, 2), post(bob, 1), post(pete, 1))
	w.expect(taken, pete, post(bob, 1), post(pete, 1))
}

func TestHidingASnapshotDoesNotWidenWhatItPreserved(t *testing.T) {
	t.Parallel()
	w := &world{t: t}
	w.photos(sue, 1, say(sue, only(sue, bob)))
	w.snapshot(w.collection("taken", sue, only()), sue, `taken@sue($p) :- [PRESERVE photo@sue($p)]`)
	album := w.collection("album", sue, everyone)
	w.rule(album, sue, `album@sue($p) :- [HIDE taken@sue($p)]`)
	w.expect(album, bob, post(sue, 1))
	w.expect(album, pete)
}

func TestTheOwnerOfAnInnerCollectionMustStillPass(t *testing.T) {
	t.Parallel()
	w := &world{t: t}
	w.Add(friend(alice, pete))
	w.rule(w.collection("people", bob, everyone), alice, `people@bob($f) :- [HIDE friend@alice($f)]`)
	taken := w.collection("taken", sue, everyone)
	w.snapshot(taken, sue, `taken@sue($f) :- [PRESERVE people@bob($f)]`)
	w.expect(taken, charlie, person(pete))
	w.Add(friend(alice, pete), say(pete, collection.AllBut(bob)))
	w.expect(taken, charlie)
}

func TestReadersAreStoredOnce(t *testing.T) {
	t.Parallel()
	size := func(readers objects.UserID) int {
		w := &world{t: t}
		var people []objects.UserID
		for u := range readers {
			people = append(people, u+1)
		}
		w.photos(alice, 500, say(alice, only(people...)))
		taken := w.collection("taken", alice, everyone)
		w.snapshot(taken, alice, `taken@alice($p) :- [PRESERVE photo@alice($p)]`)
		return len(taken.Snapshot.Encode())
	}
	if more := size(1001) - size(1); more < 1000 || more > 1010 {
		t.Errorf("a thousand more readers of 500 photos took %d bytes", more)
	}
}

func TestFreezeRefuses(t *testing.T) {
	t.Parallel()
	w, taken, _ := party(t)
	for _, e := range []collection.Evaluator{{Source: w}, {Source: w, Viewer: sue, Unguarded: true}, {Source: struct{ collection.Source }{w}, Viewer: sue}} {
		if _, err := e.Freeze(t.Context(), taken); err == nil {
			t.Errorf("it was taken by %d, unguarded %v, from a %T", e.Viewer, e.Unguarded, e.Source)
		}
	}
}

func expectNotFrozen(t *testing.T, s *collection.Snapshot, want ...collection.LeftOut) {
	t.Helper()
	if got := s.LeftOut(); !slices.Equal(got, want) {
		t.Errorf("it left out %v, want %v", got, want)
	}
}

func TestARuleThatIsTooLargeToFreezeIsLeftOutAlone(t *testing.T) {
	t.Parallel()
	w := &world{t: t, steps: 10_000}
	w.photos(alice, 6)
	w.photos(bob, 100)
	taken := w.collection("taken", sue, everyone)
	// It can be read, but not stored.
	const large = `($p) :- [PRESERVE photo@alice($p), photo@alice($q), photo@alice($r), photo@alice($s)]`
	var costly []collection.LeftOut
	for range 8 {
		costly = append(costly, w.rule(taken, pete, "taken@sue"+large))
	}
	expectLeftOut(t, w.read(&collection.Definition{Owner: sue, Rules: taken.Rules[:1]}, sue), 6)
	w.rule(taken, pete, `taken@sue($p) :- [PRESERVE photo@bob($p)]`)
	taken.Snapshot = w.take(taken, sue)
	expectNotFrozen(t, taken.Snapshot, costly...)
	expectLeftOut(t, w.read(taken, sue), 100)

	// Nor does it take the owner's rule with it from a collection that this uses.
	album := w.collection("album", sue, everyone)
	inner := w.rule(album, pete, "album@sue"+large)
	w.rule(album, sue, `album@sue($p) :- photo@bob($p)`)
	taken.Rules = nil
	inner.Via = w.rule(taken, sue, `taken@sue($p) :- [PRESERVE album@sue($p)]`).Rule
	taken.Snapshot = w.take(taken, sue)
	expectNotFrozen(t, taken.Snapshot, inner)
	expectLeftOut(t, w.read(taken, sue), 100)
}

func TestFourPeopleCanFollowARecipeInThePapersAlbum(t *testing.T) {
	t.Parallel()
	// With a tenth of the paper's photos, it has a tenth of the budget.
	w, _ := photoAlbum(t, 250, 100)
	w.steps = limits.RuleSteps / 10
	authors := []objects.UserID{sue, pete, charlie, others}
	for u := others; u < others+250; u++ {
		for _, of := range append(authors, alice, bob) {
			w.Add(friend(of, u))
		}
	}
	taken := w.collection("taken", sue, everyone)
	for _, author := range authors {
		const photos = `photo@%[1]s($p), tag@%[1]s($p, alice), tag@%[1]s($p, bob)]`
		for _, start := range []string{"alice", "bob", handle(author)} {
			w.rule(taken, author, fmt.Sprintf(`taken@sue($p) :- [PRESERVE `+photos, start))
			w.rule(taken, author, fmt.Sprintf(`taken@sue($p) :- [PRESERVE friend@%[2]s($f), `+photos, "$f", start))
		}
	}
	w.freeze(taken)
	expectLeftOut(t, w.read(taken, alice), 250)
}

func TestASnapshotKeepsNothingOfAnInnerRuleThatWasStopped(t *testing.T) {
	t.Parallel()
	w := &world{t: t, steps: 1000}
	w.photos(sue, 10, say(sue, only(sue)))
	for u := range objects.UserID(50) {
		w.Add(friend(others+u, others+u+1))
	}
	// Each turn costs a step for each of Sue's photos, so Pete could count them by where it stops.
	album := w.collection("album", sue, everyone)
	w.rule(album, sue, `album@sue($f) :- friend@u6($f)`)
	inner := w.rule(album, pete, `album@sue($g) :- album@sue($f), friend@$f($g), photo@sue($p)`)
	taken := w.collection("taken", sue, everyone)
	inner.Via = w.rule(taken, sue, `taken@sue($p) :- [PRESERVE album@sue($p)]`).Rule
	taken.Snapshot = w.take(taken, sue)
	expectNotFrozen(t, taken.Snapshot, inner)
	w.expect(taken, sue, person(others+1))
}

func TestAManagerNeedReadOnlyWhenTheyTakeASnapshot(t *testing.T) {
	t.Parallel()
	w := &world{t: t}
	w.photos(alice, 2, say(alice, collection.AllBut(pete)))
	w.photos(alice, 1)
	w.photos(bob, 1)
	w.rule(w.collection("album", sue, everyone), sue, `album@sue($p) :- photo@bob($p)`)
	taken := w.collection("taken", sue, everyone)
	w.rule(taken, pete, `taken@sue($p) :- [PRESERVE photo@alice($p)]`)
	w.rule(taken, pete, `taken@sue($p) :- [PRESERVE album@sue($p)]`)
	taken.Snapshot = w.take(taken, pete)
	w.photos(alice, 1, say(alice, collection.AllBut(pete)))
	w.photos(bob, 1, say(bob, collection.AllBut(pete)))
	w.expect(taken, charlie, post(alice, 1), post(bob, 1))
}

func TestARuleWithTooManyReadersIsLeftOutAlone(t *testing.T) {
	t.Parallel()
	w := &world{t: t, steps: 100} // which leaves each rule 50 names
	crowd := []objects.UserID{sue}
	for u := range objects.UserID(50) {
		crowd = append(crowd, others+u)
	}
	w.photos(alice, 1, say(alice, only(crowd...)))
	w.photos(bob, 1, say(bob, only(crowd[:50]...)))
	taken := w.collection("taken", sue, everyone)
	costly := w.rule(taken, sue, `taken@sue($p) :- [PRESERVE photo@alice($p)]`)
	w.rule(taken, sue, `taken@sue($p) :- [PRESERVE photo@bob($p)]`)
	taken.Snapshot = w.take(taken, sue)
	expectNotFrozen(t, taken.Snapshot, costly)
	w.expect(taken, sue, post(bob, 1))
}

func TestAManagerCannotProbeTheOwnersFacts(t *testing.T) {
	t.Parallel()
	stored := func(secret bool) []byte {
		w := &world{t: t, steps: 10_000}
		w.photos(pete, 9)
		w.photos(alice, 1)
		if secret {
			w.Add(friend(sue, bob), say(sue, only(sue)))
		}
		// The outer rule is too costly, and Alice's photo missing, if the inner finds Pete's photos.
		album := w.collection("album", sue, everyone)
		w.rule(album, pete, `album@sue($p) :- photo@alice($p)`)
		w.rule(album, pete, `album@sue($p) :- friend@sue(bob), photo@pete($p)`)
		taken := w.collection("taken", sue, everyone)
		w.rule(taken, pete, `taken@sue($p) :- [PRESERVE album@sue($p), album@sue($q), album@sue($r), album@sue($s)]`)
		w.rule(taken, sue, `taken@sue($p) :- [PRESERVE album@sue($p)]`)
		if tooCostly := len(w.take(taken, sue).LeftOut()) > 0; tooCostly != secret {
			t.Errorf("with the fact %t, the owner finds the probe too costly: %t", secret, tooCostly)
		}
		return w.take(taken, pete).Encode()
	}
	if !bytes.Equal(stored(true), stored(false)) {
		t.Error("the manager's snapshot depends on a fact that only the owner reads")
	}
}

func TestADerivationThatAViewerCannotReadCostsThemNothing(t *testing.T) {
	t.Parallel()
	w := &world{t: t}
	w.photos(pete, 100)
	w.photos(alice, 1)
	w.Add(friend(sue, bob), say(sue, only(sue)))
	w.rule(w.collection("album", sue, everyone), pete, `album@sue($p) :- photo@pete($p)`)
	taken := w.collection("taken", sue, everyone)
	w.snapshot(taken, pete, `taken@sue($p) :- [PRESERVE friend@sue(bob), album@sue($p)]`, `taken@sue($p) :- [PRESERVE photo@alice($p)]`)
	w.steps = 10
	w.expect(taken, pete, post(alice, 1))
	if !w.read(taken, sue).Partial {
		t.Error("the budget was too large to tell")
	}
}

func TestTheFirstStoredFormOpens(t *testing.T) {
	t.Parallel()
	stored, err := os.ReadFile("testdata/snapshot-1.bin")
	if err != nil {
		t.Fatal(err)
	}
	w, taken, _ := party(t)
	if taken.Snapshot, err = collection.DecodeSnapshot(stored); err != nil {
		t.Fatal(err)
	}
	w.expect(taken, bob, post(alice, 1), post(alice, 2), post(bob, 1))
	w.expect(taken, pete, post(bob, 1))
	for n := range stored {
		if _, err := collection.DecodeSnapshot(stored[:n]); err == nil {
			t.Errorf("its first %d bytes passed for a snapshot", n)
		}
	}
}

func FuzzDecodeSnapshot(f *testing.F) {
	_, taken, _ := party(f)
	stored := taken.Snapshot.Encode()
	f.Add(stored)
	f.Add(new(collection.Snapshot).Encode())
	f.Fuzz(func(t *testing.T, data []byte) {
		w, taken, _ := party(t)
		var err error
		if taken.Snapshot, err = collection.DecodeSnapshot(data); err != nil {
			return
		}
		again, err := collection.DecodeSnapshot(taken.Snapshot.Encode())
		if err != nil || !bytes.Equal(again.Encode(), taken.Snapshot.Encode()) {
			t.Fatal("it does not survive being stored: ", err)
		}
		result := w.read(taken, bob)
		for _, item := range result.Items() {
			if steps := result.Why(item.Values...); fmt.Sprint(steps[0].Item) != fmt.Sprint(item) {
				t.Fatalf("the derivation of %v starts with %v", item, steps[0])
			}
		}
	})
}
