package collection

import (
	"context"
	"errors"

	"github.com/google/uuid"

	"github.com/lamplight/lamplight/objects"
)

// ID identifies a collection. Zero is one that is not stored.
type ID = uuid.UUID

// RuleID identifies a rule among those of its collection.
type RuleID = uuid.UUID

// Definition is what a collection is made of. The evaluator does not change it.
type Definition struct {
	ID    ID
	Owner objects.UserID
	Name  string
	// Rules are those that run: their authors hold the right now. Their order
	// must be stable.
	Rules []Contribution
	// Snapshot, unless nil, gives the items in place of Rules.
	Snapshot *Snapshot
	// Unread says that the source could not load the collection's snapshot. It
	// gives no items, and a result that needs it is partial.
	Unread bool
}

// Contribution is a rule of a collection.
type Contribution struct {
	ID     RuleID
	Author objects.UserID
	// Rule comes from [Rule.Bind] or [DecodeRule].
	Rule Rule
}

// Source holds the facts and collections, and decides who may read them. Each
// method is called with all that a round of the evaluation needs, and returns
// one answer for each question. An error ends the evaluation.
type Source interface {
	// Facts returns, for each query, the facts that match one of its patterns
	// and meet its demand, in any order. The evaluator takes over the slices,
	// and may reorder them.
	Facts(ctx context.Context, queries []Query) ([][]Fact, error)
	// Collections returns, for each entry, the collection, or nil if there is
	// none or it does not meet the demand: its label must admit all of Full,
	// a Hider must hold GRANT on it, and nobody in Waived may be blocked from
	// its owner.
	Collections(ctx context.Context, entries []Entry) ([]*Definition, error)
}

// Query asks for facts of one base relation.
type Query struct {
	Relation Relation
	Demand   Demand
	// Bound says which arguments the patterns give. They all give the peer.
	Bound [2]bool
	// Patterns are distinct and well typed, with the zero Value where an
	// argument is not bound.
	Patterns []Fact
	// Limit lets the source stop once its answer is longer than this. Only
	// facts that meet the demand may count toward it.
	Limit int
	// Remembered marks the hidden facts of a snapshot. Each pattern is a whole
	// fact that was the Hider's, and it counts even if it no longer exists, as
	// long as the parts that are other people's still pass.
	Remembered bool
}

// Entry asks for a collection: the one with this ID or, if that is zero,
// Owner's of this name, in any case.
type Entry struct {
	Owner  objects.UserID
	Name   string
	ID     ID
	Demand Demand
	// Remembered marks a collection of the Hider's own that a snapshot drew on.
	// If it no longer exists, it is an empty one with the strictest label.
	Remembered bool
}

// Census is a source that can also say who passes a guard, which a snapshot
// must record.
type Census interface {
	Source
	// Audiences returns, for each guard, who passes it now. Guards that are
	// alike should share one pointer. It may give up with [ErrTooCostly] once
	// it has looked at more people, or made more decisions, than these.
	Audiences(ctx context.Context, guards []Guard, people, decisions int) ([]*Audience, error)
}

// ErrTooCostly is how a [Census] gives up.
var ErrTooCostly = errors.New("finding the audiences is too costly")

// Guard is what stands before a fact or, if Collection is not zero, before
// Owner's collection. Without a Hider it is passed by those who could be in a
// demand's Full, and with one by those who could be in its Waived. A fact or
// collection of the Hider's may be one that a snapshot remembers, and that no longer exists.
type Guard struct {
	Fact       Fact
	Collection ID
	Owner      objects.UserID
	Hider      objects.UserID
}
