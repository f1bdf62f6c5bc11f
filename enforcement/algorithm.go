// Package enforcement decides every access in Lamplight. It is Algorithm 1 of
// the LAMP paper (see package labels), with the gaps in the paper closed as
// docs/access-model.md describes.
//
// It does no I/O. A caller loads objects and [Facts] from one snapshot, and a
// [Monitor] judges them and returns a [Decision] with its [Reason].
package enforcement

import (
	"github.com/lamplight/lamplight/enforcement/precision"
	"github.com/lamplight/lamplight/labels"
	"github.com/lamplight/lamplight/objects"
)

// Facts tells a [Monitor] how members stand to each other.
type Facts interface {
	// Clearance returns the FCL that owner gave friend, and whether the two
	// are friends at all.
	Clearance(owner, friend objects.UserID) (labels.FCL, bool)
	// Blocked reports whether either member has blocked the other.
	Blocked(a, b objects.UserID) bool
	// AppCeiling returns the highest level of owner's objects that other
	// people's apps may read.
	AppCeiling(owner objects.UserID) labels.Level
	// Policy returns owner's default precision, and at least those of their rules
	// that bear on the reader. Only a location asks for it, or for its Place.
	Policy(owner objects.UserID) precision.Policy
	// Place returns the true place of a location.
	Place(location objects.ID) precision.Place
}

// Monitor decides the requests of one member.
type Monitor struct {
	Facts Facts
	// User is who asks.
	User objects.UserID
	// App holds the bounds of the app that asks for User, or is nil.
	App *App
	// As, unless zero, narrows each read to what [Monitor.Foresee] grants this
	// member, or [AnyStranger], too. It never widens one.
	As objects.UserID
	// Trace, unless nil, is told each step as it is taken.
	Trace func(Step)
}

// Privilege is what a [Request] asks for.
type Privilege uint8

// The paper's six privileges.
const (
	Read Privilege = iota + 1
	Write
	Share
	AddTag
	AddLike
	AddComment
)

// Request is an interaction request (Definition 4).
type Request struct {
	Privilege Privilege
	// Path leads to the object acted on. Write has none.
	Path objects.Path
	// Target is whose wall is written on, or who is tagged.
	Target objects.UserID
	// Wall is the label of Target's wall, for Write.
	Wall labels.OSL
	// Label is the label that the new object will have. Read has none.
	Label labels.OSL
}

// Decide is Algorithm 1. After a granted Read, [Monitor.Propagate] carries the
// request on to the object's tree.
func (m Monitor) Decide(ir Request) Decision {
	if ir.Privilege == Write {
		if !m.satisfyWall(ir) {
			return Decision{Reason: WallClosed}
		}
		return Decision{Reason: both(m.satisfyWHP(ir, labels.FriendPost), m.mayLabelFor(ir))}
	}

	// All other privileges start from reading, share chain and parents included.
	d := m.read(ir.Path)
	if !d.Granted() {
		return d
	}
	switch ir.Privilege {
	case Read:
		return d
	case Share:
		// An app's floor comes first, or a share that cannot succeed would probe the source's level.
		return d.then(m.mayShare(ir.Path), m.mayLabel(ir.Label), m.satisfySHP(ir.Path.Chain, ir.Label))
	case AddTag:
		return d.then(takesDependents(ir.Path), m.satisfyWHP(ir, labels.Tag), m.mayLabelFor(ir))
	case AddLike:
		return d.then(takesDependents(ir.Path), m.mayReact(ir.Label, labels.Like))
	case AddComment:
		return d.then(takesDependents(ir.Path), m.mayReact(ir.Label, labels.Comment))
	default:
		return Decision{}
	}
}

// NoHorDisclosure keeps a copy from reaching someone whom an earlier owner on
// its chain has kept out. It rewrites a read of the chain's post into a read of
// the source nearest the original whose owner knows the reader, and returns the
// decision on that. Where no such owner exists, rewritten is false.
//
// In the paper the rewritten decision is the answer. Here the copy's own label
// must admit the reader too, because who shared a post is the sharer's data.
func (m Monitor) NoHorDisclosure(chain objects.Chain) (d Decision, rewritten bool) {
	sources := chain.Sources()
	for i, source := range sources {
		if m.knows(source.Owner, m.User) {
			return m.step(CheckSource, source, m.User, m.satisfyFSP(source, sources[:i+1].Level(), m.User)), true
		}
	}
	return Decision{}, false
}

// Propagate carries a granted read through the tree below its object, depth
// first, and sends each decision with the object's index in the tree. Nothing
// below a denied object is looked at.
func (m Monitor) Propagate(read Decision, tree objects.Tree, send func(index int, d Decision)) {
	if !m.canDescend(read) {
		return
	}
	tree.Walk(read.Object, func(index int, o objects.Object) bool {
		d := m.readDependent(o, read.wall)
		send(index, d)
		return d.Granted()
	})
}

// ReadChild is one step of [Monitor.Propagate]: it decides a read of child,
// given the decision on a read of its parent.
func (m Monitor) ReadChild(parent Decision, child objects.Object) Decision {
	switch {
	case !parent.Granted():
		return parent
	case !m.canDescend(parent) || parent.Object != child.Parent:
		return Decision{}
	}
	return m.readDependent(child, parent.wall)
}

// canDescend reports whether d grants this monitor's user a read.
func (m Monitor) canDescend(d Decision) bool {
	return d.Granted() && d.reader != 0 && d.reader == m.User
}
