package osn

import (
	"context"
	"maps"
	"slices"

	"github.com/google/uuid"

	"github.com/lamplight/lamplight/internal/limits"
	"github.com/lamplight/lamplight/objects"
	"github.com/lamplight/lamplight/osn/internal/cursor"
	"github.com/lamplight/lamplight/osn/internal/store"
)

// Collection returns the collection with this id. One that the viewer may not know of
// gives [ErrNotFound], as one that does not exist.
func (s *Snapshot) Collection(ctx context.Context, id uuid.UUID) (Collection, error) {
	return serve(s, func() (Collection, error) {
		row, err := s.collectionWith(ctx, id, NoRight)
		if err != nil {
			return Collection{}, err
		}
		return s.collectionOf(row), nil
	})
}

// Collections lists each member's collections that the viewer may know of, newest first.
func (s *Snapshot) Collections(ctx context.Context, members []Member, page Page) ([]List[Collection], error) {
	return serve(s, func() ([]List[Collection], error) {
		after, err := page.objectsAfter(limits.Page)
		if err != nil {
			return nil, err
		}
		byOwner := map[objects.UserID][]*store.Collection{}
		s.tx.CollectionsOf(keysOf(members), func(row *store.Collection) { byOwner[row.Owner] = append(byOwner[row.Owner], row) })
		for _, m := range members {
			s.wantCollectionsOf(m.key)
		}
		if err := s.facts.load(ctx); err != nil {
			return nil, err
		}
		known := slices.Concat(slices.Collect(maps.Values(byOwner))...)
		for _, row := range slices.DeleteFunc(known, func(row *store.Collection) bool { return !s.knowsCollection(row) }) {
			s.wantHolding(row)
		}
		if err := s.facts.load(ctx); err != nil {
			return nil, err
		}
		return mapped(members, func(m Member) List[Collection] { return s.cutCollections(page, after, byOwner[m.key], NoRight) }), nil
	})
}

// Contributions lists other people's collections on which the viewer holds a right, newest first.
func (s *Snapshot) Contributions(ctx context.Context, page Page) (List[Collection], error) {
	return serveInPerson(s, func() (List[Collection], error) {
		after, err := page.objectsAfter(limits.Page)
		if err != nil {
			return List[Collection]{}, err
		}
		rows, err := s.loadCollections(ctx, func(each func(*store.Collection)) { s.tx.CollectionsOpenTo(s.viewer.user, each) })
		if err != nil {
			return List[Collection]{}, err
		}
		return s.cutCollections(page, after, rows, WriteRight), nil
	})
}

// cutCollections returns a page of the rows that the viewer knows of, and holds a right on.
func (q *inquiry) cutCollections(page Page, after *store.Position, rows []*store.Collection, needed CollectionRight) List[Collection] {
	var known []Collection
	for _, row := range rows {
		if q.knowsCollection(row) && q.myRight(row) >= needed {
			known = append(known, q.collectionOf(row))
		}
	}
	position := func(c Collection) store.Position { return store.Position{CreatedAt: c.CreatedAt, PublicID: c.ID} }
	compare := func(c Collection, at store.Position) int { return at.Compare(position(c)) }
	slices.SortFunc(known, func(a, b Collection) int { return compare(a, position(b)) })
	rest := known
	if after != nil {
		rest = following(known, *after, compare)
	}
	return cut(page, rest, len(known), func(c Collection) string { return cursor.Object(c.CreatedAt, c.ID) })
}

// wantCollectionsOf asks for the facts that deciding and showing owner's collections takes.
func (q *inquiry) wantCollectionsOf(owner objects.UserID) {
	q.facts.wantUser(owner)
	q.wantLabelsOf(owner)
	if owner == q.viewer.user {
		q.facts.wantGroups()
	}
}

// loadCollections runs a query, and loads the facts that its rows need.
func (q *inquiry) loadCollections(ctx context.Context, query func(each func(*store.Collection))) ([]*store.Collection, error) {
	var rows []*store.Collection
	query(func(row *store.Collection) { rows = append(rows, row) })
	if err := q.tx.Flush(ctx); err != nil {
		return nil, err
	}
	for _, row := range rows {
		q.wantCollectionsOf(row.Owner)
		q.wantHolding(row)
	}
	return rows, q.facts.load(ctx)
}

// findCollections returns the collections with these ids, known to the viewer or not,
// with nil for each that does not exist.
func (q *inquiry) findCollections(ctx context.Context, ids ...uuid.UUID) ([]*store.Collection, error) {
	rows, err := q.loadCollections(ctx, func(each func(*store.Collection)) { q.tx.Collections(ids, each) })
	byID := collectionsByID(rows)
	return mapped(ids, func(id uuid.UUID) *store.Collection { return byID[id] }), err
}

// collectionsByID skips nil rows.
func collectionsByID(rows []*store.Collection) map[uuid.UUID]*store.Collection {
	byID := make(map[uuid.UUID]*store.Collection, len(rows))
	for _, row := range rows {
		if row != nil {
			byID[row.ID] = row
		}
	}
	return byID
}

// collectionRows returns collections as they are now, with nil for each that the viewer
// does not know of, or on which they lack a right.
func (q *inquiry) collectionRows(ctx context.Context, collections []Collection, needed CollectionRight) ([]*store.Collection, error) {
	rows, err := q.findCollections(ctx, mapped(collections, func(c Collection) uuid.UUID { return c.ID })...)
	if err != nil {
		return nil, err
	}
	for i, row := range rows {
		if q.requireRight(row, needed) != nil {
			rows[i] = nil
		}
	}
	return rows, nil
}

// collectionWith returns a collection that the viewer knows of, and holds a right on.
func (q *inquiry) collectionWith(ctx context.Context, id uuid.UUID, needed CollectionRight) (*store.Collection, error) {
	row, err := only(q.findCollections(ctx, id))
	if err != nil {
		return nil, err
	}
	return settled(row, q.requireRight(row, needed))
}

// lockCollection locks the viewer, the others and a collection's owner, who never changes.
// It returns the collection, known to the viewer or not, or nil.
func (c *change) lockCollection(ctx context.Context, id uuid.UUID, others ...objects.UserID) (*store.Collection, error) {
	c.tx.Collections([]uuid.UUID{id}, func(row *store.Collection) { others = append(others, row.Owner) })
	if err := c.tx.Flush(ctx); err != nil {
		return nil, err
	}
	if err := c.lock(ctx, others...); err != nil {
		return nil, err
	}
	return only(c.findCollections(ctx, id))
}

// readsCollection reports whether row exists, and its label admits the viewer.
func (q *inquiry) readsCollection(row *store.Collection) bool {
	return row != nil && q.facts.users[row.Owner] != nil && q.monitor.ReadPersonal(row.Owner, row.Label).Granted()
}

// knowsCollection reports whether row exists, and the viewer may read it or holds a right on it.
func (q *inquiry) knowsCollection(row *store.Collection) bool {
	return q.readsCollection(row) || row != nil && q.facts.users[row.Owner] != nil && q.myRight(row) != NoRight
}

// collectionOf shows a collection that the viewer knows of.
func (q *inquiry) collectionOf(row *store.Collection) Collection {
	c := Collection{
		ID: row.ID, Name: row.Name, Owner: memberOf(q.facts.users[row.Owner]), Snapshot: row.Snapshot,
		Holds: q.holdingOf(row), CreatedAt: row.CreatedAt, Readable: q.readsCollection(row), Right: q.myRight(row),
	}
	if row.Owner == q.viewer.user {
		c.Audience = new(q.audienceOf(row.Label))
	}
	return c
}
