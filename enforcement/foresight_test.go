package enforcement_test

import (
	"testing"

	"github.com/lamplight/lamplight/enforcement"
	"github.com/lamplight/lamplight/labels"
	"github.com/lamplight/lamplight/objects"
)

const asker, sharer, lowFriend objects.UserID = 1, 2, 3

// askersFacts has a friend of low trust, and fails the test if anyone else's facts are asked for.
type askersFacts struct {
	enforcement.Facts
	t *testing.T
}

func (f askersFacts) Clearance(owner, friend objects.UserID) (labels.FCL, bool) {
	if owner != asker {
		f.t.Errorf("the clearance that %d gave %d was read", owner, friend)
	}
	return labels.FCL{Level: labels.Low, Types: labels.AllTypes, Groups: labels.Friends}, friend == lowFriend
}

func (f askersFacts) Blocked(a, b objects.UserID) bool {
	if a != asker && b != asker {
		f.t.Errorf("the block between %d and %d was read", a, b)
	}
	return false
}

func TestForeseeReadsOnlyTheAskersFacts(t *testing.T) {
	post := func(owner, author objects.UserID) objects.Object {
		return objects.Object{Owner: owner, Author: author, Label: labels.OSL{Level: labels.High, Groups: labels.Friends}}
	}
	own, theirs := post(asker, asker), post(sharer, sharer)
	m := enforcement.Monitor{Facts: askersFacts{t: t}, User: asker}
	for name, c := range map[string]struct {
		chain            objects.Chain
		friend, stranger enforcement.Reason
		certain          bool
	}{
		"an own post":           {objects.Chain{own}, enforcement.LevelTooLow, enforcement.Stranger, true},
		"a post on one's wall":  {objects.Chain{post(asker, sharer)}, enforcement.LevelTooLow, enforcement.Stranger, false},
		"another's post":        {objects.Chain{theirs}, enforcement.Allowed, enforcement.Allowed, false},
		"a copy of an own post": {objects.Chain{own, theirs}, enforcement.LevelTooLow, enforcement.Allowed, false},
		"an own copy":           {objects.Chain{theirs, own}, enforcement.LevelTooLow, enforcement.Stranger, false},
		"a copy of an own copy": {objects.Chain{theirs, own, theirs}, enforcement.Allowed, enforcement.Allowed, false},
	} {
		path := objects.Path{Chain: c.chain}
		friend, stranger := m.Foresee(path, lowFriend).Reason, m.Foresee(path, enforcement.AnyStranger).Reason
		if friend != c.friend || stranger != c.stranger || m.Certain(path) != c.certain {
			t.Errorf("%s: for the friend %q, for a stranger %q, and certain is %v", name, friend, stranger, m.Certain(path))
		}
	}
}
