package enforcement

import (
	"github.com/lamplight/lamplight/enforcement/precision"
	"github.com/lamplight/lamplight/labels"
	"github.com/lamplight/lamplight/objects"
)

// AnyStranger stands for a member who is neither the user's friend nor behind a
// block, in [Monitor.Foresee] and [Monitor.As].
const AnyStranger objects.UserID = -1

// Foresee decides other's read of the end of path as far as the user may know: by
// the user's own labels, rules, friendships and blocks, and nobody else's. So the user
// may be told its reason. A denial is certain, and a grant is where [Monitor.Certain] says so.
//
// The user must be able to see all of path but its end.
func (m Monitor) Foresee(path objects.Path, other objects.UserID) Decision {
	d, byRules, ruled := m.ForeseeLocation(path, other)
	if !ruled {
		return d
	}
	if reason := underItsPost(byRules.Token); !reason.grants() {
		d = Decision{Reason: reason, Object: path.Target().ID}
	}
	d.token = byRules.Token
	return d
}

func (m Monitor) foreseeLabels(path objects.Path, other objects.UserID) Decision {
	if len(path.Chain) == 0 || m.User == 0 || other == 0 {
		return Decision{}
	}
	d := m.foreseePost(path.Chain, other)
	for _, o := range path.Dependents {
		d = stricter(d, m.foreseeLabel(o, other))
	}
	return d
}

// Certain reports whether [Monitor.Foresee] is the whole truth about path, since
// nobody but the user has a say in it.
func (m Monitor) Certain(path objects.Path) bool {
	if len(path.Chain) != 1 {
		return false
	}
	certain := path.Chain[0].Owner == m.User && path.Chain[0].Author == m.User
	for _, o := range path.Dependents {
		certain = certain && o.Owner == m.User && o.Author == m.User
	}
	return certain
}

// foreseePost leaves out the copies between the original and the post. Even where
// one is the user's, whether it decides depends on whom the owners above it know.
func (m Monitor) foreseePost(chain objects.Chain, other objects.UserID) Decision {
	original, post := chain[0], chain.Post()
	d := m.foreseeLabel(post, other)
	if len(chain) == 1 || original.Owner != m.User {
		return d
	}
	// A stranger may reach the user's post through someone else's copy.
	if them := m.onlooker(other); post.Owner == m.User || them.knows(m.User, other) {
		return stricter(Decision{Reason: them.satisfyFSP(original, original.Label.Level, other), Object: original.ID}, d)
	}
	return d
}

func (m Monitor) foreseeLabel(o objects.Object, other objects.UserID) Decision {
	if o.Owner != m.User {
		return Decision{Reason: Allowed, Object: o.ID}
	}
	return Decision{Reason: m.onlooker(other).open(o, o.Label.Level), Object: o.ID}
}

// stricter returns the decision that tells more: the first denial, or else the last
// grant that not everyone gets.
func stricter(first, second Decision) Decision {
	switch {
	case !first.Granted(), second.Reason == Allowed, second.Reason == Public && first.Reason != Allowed:
		return first
	default:
		return second
	}
}

// narrow holds a granted read to what was foreseen for [Monitor.As].
func narrow(read, foreseen Decision) Decision {
	if read.Granted() && !foreseen.Granted() {
		return foreseen
	}
	return read
}

// onlooker returns a monitor for other that knows only what the user does.
func (m Monitor) onlooker(other objects.UserID) Monitor {
	return Monitor{Facts: ownFacts{m.Facts, m.User}, User: other}
}

// ownFacts hides all facts but one member's own.
type ownFacts struct {
	all    Facts
	member objects.UserID
}

func (f ownFacts) Clearance(owner, friend objects.UserID) (labels.FCL, bool) {
	if owner != f.member || friend == AnyStranger {
		return labels.FCL{}, false
	}
	return f.all.Clearance(owner, friend)
}

func (f ownFacts) Blocked(a, b objects.UserID) bool {
	if b == f.member {
		a, b = b, a
	}
	return a == f.member && b != AnyStranger && f.all.Blocked(a, b)
}

func (ownFacts) AppCeiling(objects.UserID) labels.Level { return labels.Unclassified }
func (ownFacts) Policy(objects.UserID) precision.Policy { return precision.Policy{} }
func (ownFacts) Place(objects.ID) precision.Place       { return precision.Place{} }
