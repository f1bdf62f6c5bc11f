package osn

import (
	"context"
	"errors"
	"time"

	"github.com/google/uuid"

	"github.com/lamplight/lamplight/enforcement/collection"
	"github.com/lamplight/lamplight/osn/internal/store"
)

// TakeSnapshot replaces the items of a snapshot collection with what its rules derive now.
// The viewer needs [GrantRight]. If a rule is too costly, the items stay as they were.
//
// The rules are evaluated at one moment, with nobody locked, since they can reach anyone's
// labels. That is safe because each reading holds the items to the labels of its own time too.
func (s *Service) TakeSnapshot(ctx context.Context, v Viewer, id uuid.UUID) (Collection, error) {
	var (
		at    time.Time
		items []byte
		taken Collection
	)
	err := s.Read(ctx, v, func(snap *Snapshot) (err error) {
		items, err = serveInPerson(snap, func() ([]byte, error) {
			snap.tx.Now(&at)
			return snap.freeze(unmetered(ctx), id)
		})
		return err
	})
	if err != nil {
		return Collection{}, err
	}
	err = s.changeCollection(ctx, v, id, GrantRight, func(c *change, row *store.Collection) error {
		c.tx.SaveSnapshot(row, at, items)
		taken = c.collectionOf(row)
		return nil
	})
	return settled(taken, err)
}

var errSnapshotTooLarge = pastLimit("the snapshot would be too large; narrow its rules")

// freeze evaluates a collection as its owner, and returns the stored form of its snapshot.
func (q *inquiry) freeze(ctx context.Context, id uuid.UUID) ([]byte, error) {
	row, err := q.collectionWith(ctx, id, GrantRight)
	if err != nil {
		return nil, err
	}
	if !row.Snapshot {
		return nil, badInput("this collection is always current, and has no snapshots")
	}
	source := q.newFactSource()
	d, err := only(source.define(ctx, []*store.Collection{row}))
	if err != nil {
		return nil, err
	}
	rules := &collection.Definition{ID: d.ID, Owner: d.Owner, Name: d.Name, Rules: d.running}
	frozen, leftOut, err := collection.Evaluator{Source: source, Viewer: row.Owner}.Freeze(ctx, rules)
	if errors.Is(err, collection.ErrSnapshotTooLarge) || err == nil && source.someUnread() {
		return nil, errSnapshotTooLarge
	}
	if err != nil {
		return nil, err
	}
	for _, out := range leftOut {
		if at := d.placeOf(out); at >= 0 {
			return nil, pastLimit("rule %d of the collection, counting from the oldest, is too costly; narrow or delete it", at+1)
		}
	}
	if len(leftOut) > 0 {
		return nil, pastLimit("a collection that the rules draw on is too costly")
	}
	return frozen.Encode(), nil
}
