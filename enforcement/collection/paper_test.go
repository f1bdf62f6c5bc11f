package collection_test

import (
	"testing"

	"github.com/lamplight/lamplight/enforcement/collection"
)

var ofBob, ofPete = post(alice, 1), post(alice, 2)

// figure1 has Alice's relations, with the readers of the paper's Figure 1.
// Her friends are Bob and Pete, and a third photo shows neither.
func figure1(t *testing.T) *world {
	t.Parallel()
	w := &world{t: t}
	w.Add(friend(alice, bob), say(alice, only(alice, bob)))
	w.Add(friend(alice, pete), say(alice, only(alice, bob)))
	readers := say(alice, only(alice, bob, pete))
	w.photos(alice, 3, readers)
	w.Add(tag(alice, 1, bob), readers)
	w.Add(tag(alice, 2, pete), readers)
	w.Add(tag(alice, 3, charlie), readers)
	return w
}

const friendPhoto = `friendPhoto@$owner($ph) :- friend@alice($p), photo@alice($ph), tag@alice($ph, $p)`

func TestTheTargetMustReadEveryFactOfTheBody(t *testing.T) {
	w := figure1(t)
	atAlice, atBob, atPete := w.collection("friendPhoto", alice, everyone), w.collection("friendPhoto", bob, everyone), w.collection("friendPhoto", pete, everyone)
	for _, d := range []*collection.Definition{atAlice, atBob, atPete} {
		w.rule(d, alice, friendPhoto)
	}
	w.expect(atAlice, alice, ofBob, ofPete)
	w.expect(atBob, bob, ofBob, ofPete)
	w.expect(atPete, pete)
	w.expect(atPete, alice) // what Pete cannot receive is not there for anyone
}

func TestAViewerSeesWhatTheyCouldDerive(t *testing.T) {
	w := figure1(t)
	w.photos(bob, 1)
	w.rule(w.collection("friendPhoto", alice, only(bob)), alice, friendPhoto)
	bobs := w.collection("friendPhoto", bob, only(alice, charlie))
	w.rule(bobs, bob, `friendPhoto@bob($f) :- photo@bob($f)`)
	all := w.collection("allPhotos", alice, everyone)
	w.rule(all, alice, `allPhotos@alice($f) :- friendPhoto@alice($f)`)
	w.rule(all, bob, `allPhotos@alice($f) :- friendPhoto@bob($f)`)
	w.expect(all, alice, ofBob, ofPete, post(bob, 1))
	w.expect(all, charlie, post(bob, 1))
	w.expect(all, pete)

	// Access is compositional: both Alice and Charlie must read friendPhoto@bob.
	charlies := w.collection("allPhotos", charlie, everyone)
	w.rule(charlies, alice, `allPhotos@charlie($f) :- allPhotos@alice($f)`)
	w.expect(charlies, charlie, post(bob, 1))
	w.Define(bobs, only(charlie))
	w.expect(charlies, charlie)
	w.Define(bobs, only(alice))
	w.expect(charlies, charlie)
}

func TestHidePublishesByAFriendListWithoutShowingIt(t *testing.T) {
	w := figure1(t)
	petes := w.collection("allPhotos", pete, everyone)
	w.rule(petes, alice, `allPhotos@$p($ph) :- friend@alice($p), photo@alice($ph), tag@alice($ph, $p)`)
	w.expect(petes, pete)
	const hiding = `allPhotos@$p($ph) :- [HIDE friend@alice($p)], photo@alice($ph), tag@alice($ph, $p)`
	w.rule(petes, bob, hiding)
	w.expect(petes, pete) // Bob reads the friendship, but it is not his
	w.rule(petes, alice, hiding)
	w.expect(petes, pete, ofPete)
	w.expect(petes, charlie)

	// The other end of a friendship keeps its say.
	w.Add(friend(alice, pete), say(alice, only(alice)), say(pete, only(pete)))
	w.expect(petes, pete, ofPete)
	w.expect(petes, bob)
}

func TestRepublishingTakesGrantOnEveryFact(t *testing.T) {
	w := figure1(t)
	w.photos(bob, 1, say(bob, only(bob)))
	w.Add(friend(bob, charlie), say(bob, only(bob)))
	bobs := w.collection("allPhotos", bob, only())
	w.rule(bobs, bob, `allPhotos@bob($f) :- photo@bob($f)`)
	w.rule(bobs, bob, `allPhotos@bob($f) :- photo@alice($f)`)
	charlies := w.collection("allPhotos", charlie, everyone)
	w.rule(charlies, bob, `allPhotos@$p($f) :- [HIDE allPhotos@bob($f), friend@bob($p)]`)
	w.expect(bobs, bob, post(bob, 1), ofBob, ofPete, post(alice, 3))
	w.expect(charlies, charlie, post(bob, 1))
}

func TestPreserveKeepsTheReadersOfThen(t *testing.T) {
	w := figure1(t)
	bobs := w.collection("newAllPhotos", bob, everyone)
	// The paper leaves the tags unmarked too. Here a tag is the tagged person's to hide.
	w.snapshot(bobs, alice, `newAllPhotos@bob($ph) :- friend@alice($p), [PRESERVE photo@alice($ph), tag@alice($ph, $p)]`)
	w.expect(bobs, pete, ofBob, ofPete)
	w.expect(bobs, charlie)

	w.photos(alice, 3)
	w.Add(tag(alice, 1, bob))
	w.expect(bobs, charlie)
}

func TestTwoWaysToPreserveAreADisjunction(t *testing.T) {
	t.Parallel()
	w := &world{t: t}
	w.Add(photo(alice, 1), say(alice, only(alice, sue, bob)))
	w.Add(fact(collection.Posts, alice, post(alice, 1)), say(alice, only(alice, sue, pete)))
	r := w.collection("r", sue, everyone)
	w.snapshot(r, alice, `r@sue($x) :- [PRESERVE photo@alice($x)], post@alice($x)`, `r@sue($x) :- photo@alice($x), [PRESERVE post@alice($x)]`)
	w.expect(r, bob, post(alice, 1))
	w.expect(r, pete, post(alice, 1))
	w.expect(r, charlie)
}

func TestADelegatedRuleGainsNothingAndIsCreditedToItsAuthor(t *testing.T) {
	t.Parallel()
	w := &world{t: t}
	w.Add(friend(alice, pete))                           // the date
	w.Add(photo(alice, 1), say(alice, only(alice, sue))) // the secret

	message := w.collection("message", sue, everyone)
	w.rule(message, bob, `message@sue(charlie) :- friend@alice(pete)`)
	if items := w.read(message, sue).Items(); len(items) != 1 || items[0].Author != bob {
		t.Errorf("Sue has %v, want one message from Bob", items)
	}

	bobs := w.collection("r", bob, everyone)
	w.rule(bobs, bob, `r@bob($x) :- friend@alice(pete), photo@alice($x)`)
	w.rule(bobs, bob, `r@bob($x) :- friend@alice(pete), [HIDE photo@alice($x)]`)
	w.expect(bobs, bob)
	w.expect(bobs, alice)

	// Nor can Bob learn what Sue reads by writing in her collection.
	probe := w.collection("probe", sue, everyone)
	w.rule(probe, bob, `probe@sue(bob) :- photo@alice($x)`)
	w.expect(probe, sue, person(bob))
	w.expect(probe, bob)
}

func TestOneDerivationMustServeViewerAndOwner(t *testing.T) {
	t.Parallel()
	w := &world{t: t}
	w.Add(photo(alice, 1), say(alice, only(sue)))
	w.Add(photo(alice, 2), say(alice, only(bob)))
	probe := w.collection("probe", sue, everyone)
	w.rule(probe, bob, `probe@sue(bob) :- photo@alice($x)`)
	w.expect(probe, sue, person(bob))
	w.expect(probe, bob)
}
