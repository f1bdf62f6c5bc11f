package store

import (
	"time"

	"github.com/google/uuid"
	"github.com/jackc/pgx/v5/pgtype"
)

const ofCollections = ` FROM collection_snapshots WHERE owner = ANY($1) AND collection = ANY($2)`

func collectionKeys(of []*Collection) []any {
	owners, ids := make([]int64, len(of)), make([]pgtype.UUID, len(of))
	for i, c := range of {
		owners[i], ids[i] = int64(c.Owner), uuidOf(c.ID)
	}
	return []any{distinct(owners), ids}
}

// SnapshotsTaken reads when the snapshots of these collections were taken, and how many bytes each has.
func (tx *Tx) SnapshotsTaken(of []*Collection, each func(collection uuid.UUID, at time.Time, size int)) {
	tx.queryRaw(func(r *row) { each(r.uuid(), r.time(), int(r.int())) },
		`SELECT collection, taken_at, octet_length(items)`+ofCollections, collectionKeys(of)...)
	tx.guardLast(labelled)
}

// SnapshotItems reads those snapshots themselves. The bytes last until each returns.
func (tx *Tx) SnapshotItems(of []*Collection, each func(collection uuid.UUID, items []byte)) {
	tx.queryRaw(func(r *row) { each(r.uuid(), r.next()) }, `SELECT collection, items`+ofCollections, collectionKeys(of)...)
}

// Now reads the database's clock.
func (tx *Tx) Now(now *time.Time) { tx.query([]any{now}, func() {}, `SELECT now()`) }

// SaveSnapshot replaces a collection's snapshot, unless that is a later one.
func (tx *Tx) SaveSnapshot(c *Collection, at time.Time, items []byte) {
	tx.exec(`
		INSERT INTO collection_snapshots AS s (owner, collection, taken_at, items) VALUES ($1, $2, $3, $4)
		ON CONFLICT (owner, collection) DO UPDATE SET taken_at = $3, items = $4 WHERE s.taken_at <= $3`,
		int64(c.Owner), uuidOf(c.ID), at, items)
}
