package enforcement

import (
	"github.com/lamplight/lamplight/enforcement/precision"
	"github.com/lamplight/lamplight/objects"
)

// Decision is a verdict with its reason. The zero Decision denies and hides.
//
// A reason can tell of other people's labels. Show it to the operator, or to
// the owner of Object; of a decision that is Hidden, tell the asker nothing.
type Decision struct {
	Reason Reason
	token  precision.Token
	// Object is the object that settled it: the one asked for, or a parent or
	// source of it.
	Object objects.ID

	// Set on the decision of a read, for its propagation: who read, and who
	// owns the post at the top of the tree.
	reader, wall objects.UserID
}

// Granted reports whether the request is allowed.
func (d Decision) Granted() bool { return d.Reason.grants() }

// Hidden reports whether the request is denied in a way that must look as if
// the object did not exist.
func (d Decision) Hidden() bool { return !d.Granted() && !d.Reason.refuses() }

// then adds further conditions to a decision. The first that fails settles it.
func (d Decision) then(conditions ...Reason) Decision {
	reason := d.Reason
	for _, condition := range conditions {
		reason = both(reason, condition)
	}
	return Decision{Reason: reason, Object: d.Object}
}

// both returns the first reason that denies, or else the first.
func both(first, second Reason) Reason {
	if first.grants() && !second.grants() {
		return second
	}
	return first
}

func require(condition bool, otherwise Reason) Reason {
	if condition {
		return Allowed
	}
	return otherwise
}

// Check names a test that a read goes through.
type Check uint8

const (
	// CheckLabel holds the reader to the object's own label (FSP).
	CheckLabel Check = iota + 1
	// CheckSource holds the reader of a copy to one of its sources (NoHorDisclosure).
	CheckSource
	// CheckShare holds the owner of a copy to its source, or to its original.
	CheckShare
	// CheckCeilings holds an app to the ceilings on a post and its sources.
	CheckCeilings
	// CheckPrecision holds the reader of a location to its owner's rules.
	CheckPrecision
)

// Step is one test that a [Monitor] made.
type Step struct {
	Check  Check
	Object objects.Object
	// User is who was tested: the reader or, for CheckShare, the sharer.
	User   objects.UserID
	Reason Reason
}

// Passed reports whether the test was passed.
func (s Step) Passed() bool { return s.Reason.grants() }

func (m Monitor) step(check Check, o objects.Object, user objects.UserID, reason Reason) Decision {
	if m.Trace != nil {
		m.Trace(Step{Check: check, Object: o, User: user, Reason: reason})
	}
	return Decision{Reason: reason, Object: o.ID}
}
