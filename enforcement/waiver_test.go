package enforcement_test

import (
	"testing"

	"github.com/lamplight/lamplight/enforcement"
	"github.com/lamplight/lamplight/labels"
)

func TestAWaiverLiftsTheHidersLabelAlone(t *testing.T) {
	w := paperWorld()
	secret := object(3, 0, walt, osl(labels.High, labels.Photo, 0))
	expect(t, w.as(lina).ReadWaived(pathOf(secret), walt), enforcement.Public)
	expect(t, w.as(lina).ReadWaived(pathOf(secret), javier), enforcement.Undecided)
	expect(t, w.appOf(javier).ReadWaived(pathOf(secret), walt), enforcement.AboveCeiling)

	// Walt has kept Mina from the original, and Javier cannot waive that.
	expect(t, w.as(lina).ReadWaived(pathOf(photo, javiersCopy), javier), enforcement.Public)
	expect(t, w.as(mina).ReadWaived(pathOf(photo, javiersCopy), javier), enforcement.LevelTooLow)

	tag := object(4, photo.ID, bob, osl(labels.High, labels.Tag, 0))
	expect(t, w.as(javier).ReadWaived(pathOf(photo, tag), bob), enforcement.Public)
	expect(t, w.as(mina).ReadWaived(pathOf(photo, tag), bob), enforcement.LevelTooLow)
	expect(t, w.appOf(javier).ReadWaived(pathOf(photo, tag), bob), enforcement.AboveCeiling)

	w.block(lina, walt)
	w.block(javier, bob)
	expect(t, w.as(lina).ReadWaived(pathOf(secret), walt), enforcement.Blocked)
	expect(t, w.as(javier).ReadWaived(pathOf(photo, tag), bob), enforcement.Blocked)
}

func TestTheOtherEndOfAWaivedFriendshipKeepsItsSay(t *testing.T) {
	w := paperWorld()
	walts := enforcement.FriendList{Owner: walt, Label: osl(labels.High, labels.Text, 0)}
	javiers := enforcement.FriendList{Owner: javier, Label: osl(labels.Low, labels.Text, labels.Friends)}
	expect(t, w.as(bob).ReadWaivedFriendship(walts, javiers), enforcement.Dominates)
	expect(t, w.as(lina).ReadWaivedFriendship(walts, javiers), enforcement.Stranger)
	expect(t, w.as(javier).ReadWaivedFriendship(walts, javiers), enforcement.Owner)
	expect(t, w.appOf(bob).ReadWaivedFriendship(walts, javiers), enforcement.AboveCeiling)
	w.block(bob, walt)
	expect(t, w.as(bob).ReadWaivedFriendship(walts, javiers), enforcement.Blocked)
}
