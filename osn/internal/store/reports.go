package store

import (
	"time"

	"github.com/google/uuid"
	"github.com/jackc/pgx/v5/pgtype"

	"github.com/lamplight/lamplight/labels"
	"github.com/lamplight/lamplight/objects"
)

// Report is an open report, with its own copy of what the reporter saw.
type Report struct {
	Position
	// Reporter is zero once their account is deleted.
	Reporter objects.UserID
	Reason   string

	Object    uuid.UUID
	Type      labels.Type
	WrittenAt time.Time
	// Owner is zero unless it is not Author, and OriginalAuthor unless it is a copy.
	Author, Owner, OriginalAuthor objects.UserID
	Body, Note                    string
	// Original is the post that a copy shows, and otherwise uuid.Nil.
	Original uuid.UUID
}

func (tx *Tx) queryReports(each func(Report), where string, args ...any) {
	var (
		r                    Report
		id, object, original pgtype.UUID
		label                labelColumns
	)
	tx.query([]any{
		&id, &r.CreatedAt, &r.Reporter, &r.Reason, &object, &label.types, &r.WrittenAt,
		&r.Author, &r.Owner, &r.OriginalAuthor, &r.Body, &r.Note, &original,
	}, func() {
		r.PublicID, r.CreatedAt, r.Object, r.Type = id.Bytes, r.CreatedAt.UTC(), object.Bytes, label.osl().Type
		r.Original = original.Bytes
		each(r)
	}, `
		SELECT public_id, created_at, coalesce(reporter, 0), reason, object, type, written_at,
			author, coalesce(owner, 0), coalesce(original_author, 0), body, note, original
		FROM reports o WHERE `+where, args...)
}

// Report reads the report with this id, if there is one.
func (tx *Tx) Report(id uuid.UUID, r *Report) {
	tx.queryReports(func(found Report) { *r = found }, `public_id = $1`, uuidOf(id))
}

// Reports reads up to limit reports before a position, newest first.
func (tx *Tx) Reports(before *Position, limit int, each func(Report)) {
	at, id := before.columns()
	tx.queryReports(each, `(created_at, public_id) < ($1, $2)`+newestFirst+`$3`, at, id, limit)
}

// ReportsBy reads the reports that a member has open, oldest first.
func (tx *Tx) ReportsBy(reporter objects.UserID, each func(Report)) {
	tx.queryReports(each, `reporter = $1 ORDER BY created_at`, int64(reporter))
}

// InsertReport stores a report.
func (tx *Tx) InsertReport(r Report) {
	tx.exec(`
		INSERT INTO reports (public_id, reporter, reason, object, type, written_at, author, owner, original_author, body, note, original)
		VALUES ($1, $2, $3, $4, $5, $6, $7, nullif($8::bigint, 0), nullif($9::bigint, 0), $10, $11, $12)`,
		uuidOf(r.PublicID), int64(r.Reporter), r.Reason, uuidOf(r.Object), small(r.Type), r.WrittenAt,
		int64(r.Author), int64(r.Owner), int64(r.OriginalAuthor), r.Body, r.Note,
		pgtype.UUID{Bytes: r.Original, Valid: r.Original != uuid.Nil})
}

// DeleteReport deletes a report.
func (tx *Tx) DeleteReport(id uuid.UUID) {
	tx.exec(`DELETE FROM reports WHERE public_id = $1`, uuidOf(id))
}
