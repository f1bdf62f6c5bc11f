package store

import (
	"github.com/google/uuid"
	"github.com/jackc/pgx/v5/pgtype"

	"github.com/lamplight/lamplight/objects"
)

// Submit records that a member's form makes an object, unless it has made one
// within a day that still exists. It reads which object stands.
func (tx *Tx) Submit(member objects.UserID, hash []byte, object uuid.UUID, stands func(uuid.UUID)) {
	var id pgtype.UUID
	tx.exec(`
		DELETE FROM submissions WHERE member = $1 AND (
			created_at < now() - interval '1 day' OR
			hash = $2 AND NOT EXISTS (
				SELECT 1 FROM object_ids WHERE public_id = (SELECT object FROM submissions WHERE member = $1 AND hash = $2)))`, int64(member), hash)
	tx.query([]any{&id}, func() { stands(id.Bytes) }, `
		INSERT INTO submissions (member, hash, object) VALUES ($1, $2, $3)
		ON CONFLICT (member, hash) DO UPDATE SET object = submissions.object
		RETURNING object`, int64(member), hash, uuidOf(object))
}
