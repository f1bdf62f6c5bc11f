// Package collection evaluates the rules of collections.
package collection

import (
	"context"
	"errors"

	"github.com/lamplight/lamplight/objects"
)

var errPending = errors.New("collection: not written yet")

// Evaluator finds what collections hold for one viewer.
type Evaluator struct {
	Source Source
	Viewer objects.UserID
	// Unguarded makes every demand empty. It is the baseline of benchmarks.
	Unguarded bool
	// Steps, unless zero, replaces the budget of one rule. The others scale with it.
	Steps int
}

// Evaluate returns a result for each collection. The caller has checked that
// their labels admit the viewer.
func (e Evaluator) Evaluate(ctx context.Context, collections ...*Definition) ([]*Result, error) {
	return nil, errPending
}

// Freeze takes a snapshot of what the rules give now. The Source must be a
// [Census], and the Viewer the collection's owner.
func (e Evaluator) Freeze(ctx context.Context, d *Definition) (*Snapshot, []LeftOut, error) {
	return nil, nil, errPending
}

// ErrSnapshotTooLarge is returned by [Evaluator.Freeze].
var ErrSnapshotTooLarge = errors.New("the snapshot would be too large")

// Result is what a collection holds for the viewer.
type Result struct {
	// LeftOut are the rules that passed their budget, here or in a collection that this one uses.
	LeftOut []LeftOut
}

// LeftOut names a rule that passed its budget. Rule is zero for a snapshot.
type LeftOut struct {
	Collection ID
	Rule       RuleID
	Author     objects.UserID
}

// Item is a row of a collection, credited to a rule that derives it.
type Item struct {
	// Values has one value for each column.
	Values []Value
	Rule   RuleID
	Author objects.UserID
}

// Items returns the distinct items.
func (r *Result) Items() []Item { return nil }

// Step is one use of a rule in a derivation.
type Step struct {
	Item
	// Collection, Owner and Name say which collection the item is in.
	Collection ID
	Owner      objects.UserID
	Name       string
	// Facts are the base facts of the atoms that are not hidden.
	Facts []Fact
	// Uses are the indexes of the steps that derive the other such atoms.
	Uses []int
	// Hides says that the author keeps a part to themselves.
	Hides bool
}

// Why returns one derivation of an item, with the item's own step first, or
// nil if there is no such item.
func (r *Result) Why(item ...Value) []Step { return nil }

// Snapshot is the fixed items of a collection, with what each rests on.
type Snapshot struct{}

// Encode returns the stored form, which is binary and versioned.
func (s *Snapshot) Encode() []byte { return nil }

// DecodeSnapshot reads what [Snapshot.Encode] wrote.
func DecodeSnapshot(data []byte) (*Snapshot, error) { return nil, errPending }

// Memory is a [Census] that holds everything in memory. Its zero value is empty.
type Memory struct{}

// Say is one person's say in who reads a fact. Who can waive it by hiding the fact.
type Say struct {
	Who     objects.UserID
	Readers Audience
}

// Add adds a fact, which those read whom every say admits.
func (m *Memory) Add(f Fact, says ...Say) {}

// Define adds a collection, with its label and those besides its owner who hold GRANT.
func (m *Memory) Define(d *Definition, readers Audience, granted ...objects.UserID) {}

// Facts implements [Source].
func (m *Memory) Facts(context.Context, []Query) ([][]Fact, error) { return nil, errPending }

// Collections implements [Source].
func (m *Memory) Collections(context.Context, []Entry) ([]*Definition, error) { return nil, errPending }
