package enforcement_test

import (
	"testing"

	"github.com/lamplight/lamplight/enforcement"
	"github.com/lamplight/lamplight/enforcement/precision"
	"github.com/lamplight/lamplight/labels"
	"github.com/lamplight/lamplight/objects"
)

const (
	walt objects.UserID = iota + 1
	javier
	mina
	bob
	lina
)

var colleagues, family, university = labels.Group(1), labels.Group(2), labels.Group(3)

// world is enforcement.Facts in memory.
type world struct {
	clearances map[[2]objects.UserID]labels.FCL
	blocks     map[[2]objects.UserID]bool
	ceilings   map[objects.UserID]labels.Level
}

// paperWorld has the labels of the paper's Examples 2 and 4. Bob is Javier's
// friend and a stranger to Walt.
func paperWorld() *world {
	w := &world{
		clearances: map[[2]objects.UserID]labels.FCL{},
		blocks:     map[[2]objects.UserID]bool{},
		ceilings:   map[objects.UserID]labels.Level{},
	}
	w.give(walt, javier, labels.FCL{
		Level: labels.High, Types: labels.TypesOf(labels.Photo, labels.Text, labels.Video), Groups: colleagues | university,
	})
	w.give(walt, mina, labels.FCL{Level: labels.VeryLow, Types: labels.TypesOf(labels.Text), Groups: university})
	w.give(javier, mina, cleared(labels.VeryHigh))
	w.give(javier, bob, cleared(labels.Low))
	return w
}

func cleared(level labels.Level) labels.FCL {
	return labels.FCL{Level: level, Types: labels.AllTypes, Groups: labels.Friends}
}

// give makes two people friends if need be, and sets one side's clearance.
func (w *world) give(owner, friend objects.UserID, label labels.FCL) {
	if _, friends := w.Clearance(friend, owner); !friends {
		w.clearances[[2]objects.UserID{friend, owner}] = cleared(labels.Medium)
	}
	w.clearances[[2]objects.UserID{owner, friend}] = label
}

func (w *world) unfriend(a, b objects.UserID) {
	delete(w.clearances, [2]objects.UserID{a, b})
	delete(w.clearances, [2]objects.UserID{b, a})
}

func (w *world) block(a, b objects.UserID) {
	w.unfriend(a, b)
	w.blocks[[2]objects.UserID{a, b}] = true
}

func (w *world) Clearance(owner, friend objects.UserID) (labels.FCL, bool) {
	label, friends := w.clearances[[2]objects.UserID{owner, friend}]
	return label, friends
}

func (w *world) Blocked(a, b objects.UserID) bool {
	return w.blocks[[2]objects.UserID{a, b}] || w.blocks[[2]objects.UserID{b, a}]
}

func (*world) Policy(owner objects.UserID) precision.Policy {
	return precision.Policy{Owner: owner, Default: precision.Initial}
}

func (*world) Place(objects.ID) precision.Place { return precision.Place{} }

func (w *world) AppCeiling(owner objects.UserID) labels.Level {
	if level, set := w.ceilings[owner]; set {
		return level
	}
	return labels.Low
}

func (w *world) as(user objects.UserID) enforcement.Monitor {
	return enforcement.Monitor{Facts: w, User: user}
}

func (w *world) appOf(user objects.UserID) enforcement.Monitor {
	app := &enforcement.App{Ceiling: labels.Medium, Floor: labels.Low, Groups: labels.Friends}
	return enforcement.Monitor{Facts: w, User: user, App: app}
}

func osl(level labels.Level, t labels.Type, groups labels.Groups) labels.OSL {
	return labels.OSL{Level: level, Type: t, Groups: groups}
}

func object(id, parent objects.ID, owner objects.UserID, label labels.OSL) objects.Object {
	return objects.Object{ID: id, Parent: parent, Owner: owner, Author: owner, Label: label, Shareable: parent == 0}
}

// photo is Walt's graduation photo, and javiersCopy its copy.
var (
	photo       = object(1, 0, walt, osl(labels.Low, labels.Photo, colleagues|family|university))
	javiersCopy = object(2, 0, javier, osl(labels.Low, labels.Photo, labels.Friends))
)

// pathOf takes a chain, and then the dependents under it.
func pathOf(all ...objects.Object) (path objects.Path) {
	for _, o := range all {
		if o.Parent == 0 {
			path.Chain = append(path.Chain, o)
		} else {
			path.Dependents = append(path.Dependents, o)
		}
	}
	return path
}

func read(m enforcement.Monitor, path ...objects.Object) enforcement.Decision {
	return m.Decide(enforcement.Request{Privilege: enforcement.Read, Path: pathOf(path...)})
}

func share(m enforcement.Monitor, level labels.Level, path ...objects.Object) enforcement.Decision {
	label := osl(level, pathOf(path...).Target().Label.Type, labels.Friends)
	return m.Decide(enforcement.Request{Privilege: enforcement.Share, Path: pathOf(path...), Label: label})
}

func expect(t *testing.T, got enforcement.Decision, want enforcement.Reason) {
	t.Helper()
	if got.Reason != want {
		t.Errorf("got %q, want %q", got.Reason, want)
	}
}
