package osn

import (
	"context"
	"time"

	"github.com/google/uuid"

	"github.com/lamplight/lamplight/enforcement/collection"
	"github.com/lamplight/lamplight/osn/internal/store"
)

// TakeSnapshot replaces the items of a snapshot collection with what its rules derive now.
// The viewer needs [GrantRight]. A rule that is too costly is left out, and only the owner is
// told, by [Items]. If the owner takes it and the rule is their own, that is a [Limit] error
// and the items stay as they were. A manager's own rules find only what the manager may read.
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
	frozen, err := collection.Evaluator{Source: source, Viewer: q.viewer.user}.Freeze(ctx, &d.Definition)
	if err != nil {
		return nil, err
	}
	for _, out := range frozen.LeftOut() {
		if q.viewer.user == d.Owner && d.isOwners(out) {
			at := d.placeOf(out)
			return nil, pastLimit("rule %d of the collection, counting from the oldest, is too costly; narrow or delete it (its id is %v)", at+1, d.rules[at].ID)
		}
	}
	return frozen.Encode(), nil
}
