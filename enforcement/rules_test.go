package enforcement_test

import (
	"testing"

	"github.com/lamplight/lamplight/enforcement"
	"github.com/lamplight/lamplight/labels"
	"github.com/lamplight/lamplight/objects"
)

var public = object(1, 0, walt, labels.Public(labels.Text))

func TestWhatCannotBeJudgedIsHidden(t *testing.T) {
	w := paperWorld()
	like := object(5, 1, bob, labels.Public(labels.Like))
	for name, d := range map[string]enforcement.Decision{
		"zero decision":          {},
		"no privilege":           w.as(bob).Decide(enforcement.Request{Path: pathOf(public)}),
		"no object":              read(w.as(bob)),
		"no user":                read(w.as(0), public),
		"a gap in the path":      read(w.as(bob), public, object(6, 99, bob, labels.Public(labels.Like))),
		"someone else's read":    w.as(bob).ReadChild(read(w.as(mina), public), like),
		"a read that never was":  w.as(bob).ReadChild(enforcement.Decision{Reason: enforcement.Public, Object: 1}, like),
		"a reason that is none":  {Reason: 255},
		"deleting nothing":       w.as(bob).Delete(objects.Path{}),
		"nobody deleting things": w.as(0).Delete(objects.Path{}),
	} {
		if d.Granted() || !d.Hidden() {
			t.Errorf("%s: %+v", name, d)
		}
	}
}

func TestOnlyABlockHidesWhatIsPublic(t *testing.T) {
	w := paperWorld()
	w.give(walt, mina, labels.FCL{})
	expect(t, read(w.as(mina), public), enforcement.Public)
	expect(t, read(w.as(bob), public), enforcement.Public)

	comment := object(5, 1, bob, labels.Public(labels.Comment))
	w.block(bob, walt)
	expect(t, read(w.as(bob), public), enforcement.Blocked)
	expect(t, read(w.as(mina), public, comment), enforcement.BlockedFromPost)
	expect(t, w.as(bob).Delete(pathOf(public, comment)), enforcement.Owner)
}

func TestChangesToTheOriginalReachItsCopies(t *testing.T) {
	for name, c := range map[string]struct {
		change func(*world, *objects.Object)
		want   enforcement.Reason
	}{
		"a higher level":    {func(_ *world, o *objects.Object) { o.Label.Level = labels.Medium }, enforcement.LevelTooLow},
		"other groups":      {func(_ *world, o *objects.Object) { o.Label.Groups = family }, enforcement.ShareWithdrawn},
		"not shareable":     {func(_ *world, o *objects.Object) { o.Shareable = false }, enforcement.ShareWithdrawn},
		"sharer unfriended": {func(w *world, _ *objects.Object) { w.unfriend(walt, javier) }, enforcement.ShareWithdrawn},
		"reader blocked":    {func(w *world, _ *objects.Object) { w.block(walt, bob) }, enforcement.Blocked},
		"author blocked": {func(w *world, o *objects.Object) {
			o.Author = lina
			w.block(bob, lina)
		}, enforcement.AuthorBlocked},
	} {
		t.Run(name, func(t *testing.T) {
			w, original := paperWorld(), photo
			c.change(w, &original)
			expect(t, read(w.as(bob), original, javiersCopy), c.want)
		})
	}
}

func TestASharerIsHeldToTheOriginal(t *testing.T) {
	w := paperWorld()
	w.give(bob, lina, cleared(labels.High))
	chain := []objects.Object{photo, javiersCopy, object(3, 0, bob, javiersCopy.Label)}
	expect(t, read(w.as(lina), chain...), enforcement.Dominates)

	w.give(walt, bob, cleared(labels.VeryLow))
	expect(t, read(w.as(lina), chain...), enforcement.ShareWithdrawn)
}

func TestACopyNeedsItsOwnLabelToo(t *testing.T) {
	w := paperWorld()
	w.give(walt, lina, labels.FCL{Level: labels.High, Types: labels.AllTypes, Groups: family})
	if d, _ := w.as(lina).NoHorDisclosure(objects.Chain{photo, javiersCopy}); !d.Granted() {
		t.Errorf("the rewritten request was denied: %s", d.Reason)
	}
	expect(t, read(w.as(lina), photo, javiersCopy), enforcement.Stranger)
}

func TestActingOnWhatIsVisibleIsRefusedOpenly(t *testing.T) {
	w := paperWorld()
	m, like := w.as(bob), object(5, 1, mina, labels.Public(labels.Like))
	ask := func(p enforcement.Privilege, target objects.UserID, label labels.OSL, path ...objects.Object) enforcement.Decision {
		return m.Decide(enforcement.Request{Privilege: p, Target: target, Label: label, Path: pathOf(path...), Wall: public.Label})
	}
	for want, d := range map[enforcement.Reason]enforcement.Decision{
		enforcement.WrongKind:    ask(enforcement.AddComment, 0, labels.Public(labels.Comment), public, like),
		enforcement.BadLabel:     ask(enforcement.AddLike, 0, labels.Public(labels.Comment), public),
		enforcement.NotAFriend:   ask(enforcement.AddTag, walt, m.WriteHigher(walt, labels.Tag, 0), public),
		enforcement.WallClosed:   ask(enforcement.Write, walt, m.WriteHigher(walt, labels.FriendPost, 0)),
		enforcement.NotOwner:     m.AddLocation(pathOf(public), labels.Public(labels.Location)),
		enforcement.NotAuthor:    m.Edit(pathOf(public)),
		enforcement.Declassifies: w.as(javier).Relabel(pathOf(photo, javiersCopy), osl(labels.VeryLow, labels.Photo, 0)),
	} {
		if d.Reason != want || d.Granted() || d.Hidden() {
			t.Errorf("got %q, want the open refusal %q", d.Reason, want)
		}
	}
}

func TestBothEndsHaveASayInAFriendship(t *testing.T) {
	w := paperWorld()
	open := enforcement.FriendList{Owner: javier, Label: labels.Public(labels.Text)}
	closed := enforcement.FriendList{Owner: walt, Label: osl(labels.Low, labels.Text, 0)}
	for user, want := range map[objects.UserID]bool{walt: true, javier: true, mina: false, bob: false} {
		if w.as(user).ReadFriendship(open, closed).Granted() != want || w.as(user).ReadFriendship(closed, open).Granted() != want {
			t.Errorf("user %d: want %v both ways", user, want)
		}
	}
}

func TestAnAppReadsUnderEveryCeiling(t *testing.T) {
	w := paperWorld()
	w.give(javier, bob, cleared(labels.High))
	raised := object(2, 0, javier, osl(labels.Medium, labels.Photo, labels.Friends))

	expect(t, read(w.appOf(bob), photo, javiersCopy), enforcement.Dominates)
	expect(t, read(w.appOf(bob), photo, raised), enforcement.AboveCeiling)
	w.ceilings[javier] = labels.VeryHigh
	expect(t, read(w.appOf(bob), photo, raised), enforcement.AboveCeiling)
	w.ceilings[walt] = labels.VeryHigh
	expect(t, read(w.appOf(bob), photo, raised), enforcement.Dominates)

	raised.Label.Level = labels.High
	expect(t, read(w.as(bob), photo, raised), enforcement.Dominates)
	expect(t, read(w.appOf(bob), photo, raised), enforcement.AboveCeiling)
	expect(t, w.appOf(javier).Delete(pathOf(photo, raised)), enforcement.AboveCeiling)
}

func TestAnAppWritesAboveItsFloor(t *testing.T) {
	app := paperWorld().appOf(walt)
	expect(t, app.Publish(osl(labels.Low, labels.Text, labels.Friends)), enforcement.Allowed)
	expect(t, app.Publish(osl(labels.VeryLow, labels.Text, labels.Friends)), enforcement.BelowFloor)
	expect(t, app.Publish(osl(labels.Low, labels.Text, family)), enforcement.GroupNotGranted)
	expect(t, share(app, labels.VeryLow, photo), enforcement.BelowFloor)
	expect(t, app.Edit(pathOf(public)), enforcement.BelowFloor)
	expect(t, app.Decide(enforcement.Request{
		Privilege: enforcement.AddComment, Path: pathOf(public), Label: labels.Public(labels.Comment),
	}), enforcement.Owner)
	if got := app.WriteHigher(walt, labels.Tag, labels.Unclassified).Level; got != labels.Low {
		t.Errorf("its user's own tag is %v", got)
	}
}
