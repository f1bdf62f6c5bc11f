package store

import (
	"context"

	"github.com/jackc/pgx/v5/pgtype"

	"github.com/lamplight/lamplight/internal/words"
	"github.com/lamplight/lamplight/objects"
)

// searchWords returns what search finds o by. Only posts are searched.
func searchWords(o *Object) []string {
	if o.Parent != 0 {
		return nil
	}
	return words.Of(o.Body)
}

// InsertObject stores o, and gives it its ID and CreatedAt. Of a copy it needs the sources.
func (tx *Tx) InsertObject(o *Object, sources objects.Chain) {
	if len(sources) == 0 {
		tx.insertObject(o, nil, nil)
		return
	}
	var (
		sourceOwners  []int64
		originalWords []string
	)
	for _, source := range sources {
		sourceOwners = append(sourceOwners, int64(source.Owner))
	}
	tx.query([]any{&originalWords}, func() {}, `SELECT words FROM objects WHERE id = $1 AND wall = $2`, int64(sources[0].ID), sourceOwners[0])
	tx.then(func() { tx.insertObject(o, sourceOwners, originalWords) })
}

func (tx *Tx) insertObject(o *Object, sourceOwners []int64, originalWords []string) {
	var id int64
	tx.query([]any{&id, &o.CreatedAt}, func() {
		o.ID, o.CreatedAt = objects.ID(id), o.CreatedAt.UTC()
		// This goes with the next flush, which is the commit at the latest.
		tx.exec(`INSERT INTO object_ids (public_id, wall, object_id) VALUES ($1, $2, $3)`, uuidOf(o.PublicID), int64(o.Wall), id)
	}, `
		INSERT INTO objects (public_id, wall, root, parent, owner, author, level, type, groups, shareable,
			sources, source_owners, body, words, original_words, created_at)
		VALUES ($1, $2, nullif($3::bigint, 0), nullif($4::bigint, 0), $5, $6, $7, $8, $9, $10, $11, $12, $13, $14, $15, clock_timestamp())
		RETURNING id, created_at`,
		uuidOf(o.PublicID), int64(o.Wall), int64(o.Root), int64(o.Parent), int64(o.Owner), int64(o.Author),
		small(o.Label.Level), small(o.Label.Type), mask(o.Label.Groups), o.Shareable,
		bigints(o.Sources), sourceOwners, o.Body, searchWords(o), originalWords)
}

// GrowTree counts a new dependent, and reads the new size of its tree.
func (tx *Tx) GrowTree(o *Object, size *int) {
	tx.query([]any{size}, func() {}, `
		INSERT INTO trees (root, wall, size) VALUES ($1, $2, 1)
		ON CONFLICT (root, wall) DO UPDATE SET size = trees.size + 1
		RETURNING size`, int64(o.Root), int64(o.Wall))
}

// SaveBody stores o's text. Copies of o are then found by its new words.
func (tx *Tx) SaveBody(o *Object) {
	found := searchWords(o)
	tx.exec(`UPDATE objects SET version = version + 1, body = $3, words = $4 WHERE id = $1 AND wall = $2`, int64(o.ID), int64(o.Wall), o.Body, found)
	if o.Parent == 0 && len(o.Sources) == 0 {
		tx.exec(`UPDATE objects SET original_words = $2 WHERE sources @> ARRAY[$1::bigint]`, int64(o.ID), found)
	}
}

// SaveLabel stores o's label, and whether it is shareable.
func (tx *Tx) SaveLabel(o *Object) {
	tx.exec(`UPDATE objects SET version = version + 1, level = $3, groups = $4, shareable = $5 WHERE id = $1 AND wall = $2`,
		int64(o.ID), int64(o.Wall), small(o.Label.Level), mask(o.Label.Groups), o.Shareable)
}

// DeleteObject deletes o with all that is below it, its copies, and all that is
// below them. It flushes.
func (tx *Tx) DeleteObject(ctx context.Context, o *Object) error {
	var (
		id   pgtype.UUID
		gone []pgtype.UUID
	)
	sql := deletePost
	if o.Parent != 0 {
		sql = deleteDependent
	}
	tx.query([]any{&id}, func() { gone = append(gone, id) }, sql, int64(o.ID), int64(o.Wall))
	if err := tx.Flush(ctx); err != nil {
		return err
	}
	tx.exec(`DELETE FROM object_ids WHERE public_id = ANY($1)`, gone)
	tx.exec(`DELETE FROM notifications WHERE object = ANY($1)`, gone)
	if o.Parent != 0 {
		tx.exec(`UPDATE trees SET size = size - $3 WHERE root = $1 AND wall = $2`, int64(o.Root), int64(o.Wall), len(gone))
	}
	return nil
}

const deletePost = `
	WITH posts AS MATERIALIZED (
		SELECT id FROM objects WHERE id = $1 AND wall = $2
		UNION ALL
		SELECT id FROM objects WHERE sources @> ARRAY[$1::bigint]
	)
	DELETE FROM objects
	WHERE id = ANY (ARRAY(SELECT id FROM posts)) OR root = ANY (ARRAY(SELECT id FROM posts))
	RETURNING public_id`

const deleteDependent = `
	WITH RECURSIVE below AS (
		SELECT $1::bigint AS id
		UNION ALL
		SELECT unnest(ARRAY(SELECT id FROM objects WHERE wall = $2 AND parent = below.id)) FROM below
	)
	DELETE FROM objects WHERE wall = $2 AND id = ANY (ARRAY(SELECT id FROM below))
	RETURNING public_id`
