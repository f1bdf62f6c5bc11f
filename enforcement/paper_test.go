package enforcement_test

import (
	"fmt"
	"testing"

	"github.com/lamplight/lamplight/enforcement"
	"github.com/lamplight/lamplight/labels"
	"github.com/lamplight/lamplight/objects"
)

// Javier has shared Walt's photo with all his friends. Mina is one of them, but
// Walt knows her too, so Walt's labels decide.
func ExampleMonitor_Decide() {
	facts := paperWorld()
	request := enforcement.Request{Privilege: enforcement.Read, Path: objects.Path{Chain: objects.Chain{photo, javiersCopy}}}

	for _, reader := range []objects.UserID{bob, mina} {
		d := enforcement.Monitor{Facts: facts, User: reader}.Decide(request)
		fmt.Printf("%v, by object %d: %s\n", d.Granted(), d.Object, d.Reason)
	}
	// Output:
	// true, by object 2: their clearance dominates its label
	// false, by object 1: their clearance is below its level
}

func TestPaperExamples2And3JavierReadsThePhoto(t *testing.T) {
	w := paperWorld()
	gp := object(1, 0, walt, osl(labels.Low, labels.Photo, colleagues|family))
	expect(t, read(w.as(javier), gp), enforcement.Dominates)

	// Each of the example's three reasons is needed.
	expect(t, read(w.as(javier), object(1, 0, walt, osl(labels.VeryHigh, labels.Photo, colleagues))), enforcement.LevelTooLow)
	expect(t, read(w.as(javier), object(1, 0, walt, osl(labels.Low, labels.FriendPost, colleagues))), enforcement.TypeNotCleared)
	expect(t, read(w.as(javier), object(1, 0, walt, osl(labels.Low, labels.Photo, family))), enforcement.NoCommonGroup)
}

func TestPaperExample4TheCopyDoesNotReachMina(t *testing.T) {
	w := paperWorld()
	expect(t, read(w.as(mina), photo), enforcement.LevelTooLow)
	expect(t, share(w.as(javier), labels.VeryLow, photo), enforcement.Declassifies)
	expect(t, share(w.as(javier), labels.Low, photo), enforcement.Dominates)

	chain := objects.Chain{photo, javiersCopy}
	if d, rewritten := w.as(mina).NoHorDisclosure(chain); !rewritten || d.Granted() || d.Object != photo.ID {
		t.Errorf("Mina's read was not rewritten to a denial on the photo: %+v, %v", d, rewritten)
	}
	if _, rewritten := w.as(bob).NoHorDisclosure(chain); rewritten {
		t.Error("Bob's read was rewritten, though Walt does not know him")
	}
	expect(t, read(w.as(mina), chain...), enforcement.LevelTooLow)
	expect(t, share(w.as(mina), labels.VeryHigh, chain...), enforcement.LevelTooLow)
	expect(t, read(w.as(bob), chain...), enforcement.Dominates)
	expect(t, read(w.as(bob), photo), enforcement.Stranger)
}

func TestPaperExample5JavierWritesOnWaltsWall(t *testing.T) {
	w := paperWorld()
	write := func(label labels.OSL) enforcement.Decision {
		return w.as(javier).Decide(enforcement.Request{
			Privilege: enforcement.Write, Target: walt, Wall: osl(labels.Low, labels.Text, colleagues), Label: label,
		})
	}
	label := w.as(javier).WriteHigher(walt, labels.FriendPost, labels.Unclassified)
	if want := osl(labels.High, labels.FriendPost, colleagues|university); label != want {
		t.Fatalf("got %+v, want %+v", label, want)
	}
	expect(t, write(label), enforcement.Allowed)
	expect(t, write(osl(labels.VeryHigh, labels.FriendPost, label.Groups)), enforcement.Allowed)
	expect(t, write(osl(labels.Medium, labels.FriendPost, label.Groups)), enforcement.NotWriteHigher)
	expect(t, write(osl(labels.High, labels.FriendPost, colleagues)), enforcement.NotWriteHigher)
	expect(t, write(osl(labels.High, labels.Video, label.Groups)), enforcement.BadLabel)

	video := objects.Object{ID: 3, Owner: walt, Author: javier, Label: label, Shareable: true}
	w.give(walt, lina, labels.FCL{Level: labels.High, Types: labels.AllTypes, Groups: colleagues})
	expect(t, read(w.as(lina), video), enforcement.Dominates)
	expect(t, read(w.as(mina), video), enforcement.LevelTooLow)
	// Javier is not cleared for friends' posts. He sees his own, but may not spread it.
	expect(t, read(w.as(javier), video), enforcement.Wrote)
	expect(t, share(w.as(javier), labels.High, video), enforcement.NotShareable)
}

func TestWriteHigherInvertsLowClearances(t *testing.T) {
	floors := []labels.Level{labels.VeryHigh, labels.VeryHigh, labels.High, labels.Medium, labels.High, labels.VeryHigh}
	for level, want := range floors {
		w := paperWorld()
		w.give(walt, bob, cleared(labels.Level(level)))
		if got := w.as(bob).WriteHigher(walt, labels.Tag, labels.VeryLow).Level; got != want {
			t.Errorf("clearance %v: got %v, want %v", labels.Level(level), got, want)
		}
	}
}

func TestPropagationIsDepthFirstAndPrunes(t *testing.T) {
	dependents := []objects.Object{
		object(10, 1, walt, osl(labels.Low, labels.Comment, family)),
		object(11, 1, bob, labels.Public(labels.Comment)),
		object(12, 10, javier, labels.Public(labels.Comment)),
		object(13, 1, mina, labels.Public(labels.Like)),
		object(14, 11, mina, labels.Public(labels.Like)),
	}
	m, sent := paperWorld().as(javier), ""
	m.Propagate(read(m, photo), objects.NewTree(dependents), func(i int, d enforcement.Decision) {
		sent += fmt.Sprintf("%d:%v ", dependents[i].ID, d.Granted())
	})
	if want := "10:false 11:true 14:true 13:true "; sent != want {
		t.Errorf("got %q, want %q", sent, want)
	}
}
