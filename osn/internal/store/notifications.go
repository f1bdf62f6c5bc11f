package store

import (
	"time"

	"github.com/google/uuid"
	"github.com/jackc/pgx/v5/pgtype"

	"github.com/lamplight/lamplight/internal/limits"
	"github.com/lamplight/lamplight/objects"
)

// Notification points a member to something that has happened.
type Notification struct {
	Position
	Kind string
	// Actor is zero on a notice from the site, and Object is uuid.Nil where nothing was made.
	Actor  objects.UserID
	Object uuid.UUID
	Unread bool
	// Urgent is only for [Tx.Notify].
	Urgent bool
}

// Notify stores a notification, and clears away the recipient's that are older
// than keep. News of a member that points to no object is stored once.
//
// Nothing is stored of an actor who floods the recipient, unless n.Urgent: were
// they then blocked, each of the recipient's pages would have to pass over it all.
func (tx *Tx) Notify(recipient objects.UserID, n Notification, keep time.Duration) {
	tx.exec(`DELETE FROM notifications WHERE recipient = $1 AND created_at < now() - $2::interval`, int64(recipient), keep)
	tx.exec(`
		INSERT INTO notifications (recipient, kind, actor, object)
		SELECT $1, $2, nullif($3::bigint, 0), $4
		WHERE CASE WHEN $4::uuid IS NULL
			THEN NOT EXISTS (SELECT 1 FROM notifications WHERE recipient = $1 AND kind = $2 AND actor = $3 AND object IS NULL)
			ELSE $5 OR $6 > (
				SELECT count(*) FROM (SELECT actor FROM notifications WHERE recipient = $1 AND unread ORDER BY created_at DESC LIMIT $7) newest
				WHERE actor = $3)
			END`,
		int64(recipient), n.Kind, int64(n.Actor), pgtype.UUID{Bytes: n.Object, Valid: n.Object != uuid.Nil},
		n.Urgent, limits.UnreadFromOne, limits.UnreadCounted)
}

// Notifications reads up to limit of recipient's notifications before a position, newest first.
func (tx *Tx) Notifications(recipient objects.UserID, unreadOnly bool, before *Position, limit int, each func(Notification)) {
	var (
		n          Notification
		id, object pgtype.UUID
	)
	filter := ""
	if unreadOnly {
		filter = " AND unread "
	}
	at, last := before.columns()
	tx.query([]any{&n.CreatedAt, &id, &n.Kind, &n.Actor, &object, &n.Unread}, func() {
		n.CreatedAt, n.PublicID, n.Object = n.CreatedAt.UTC(), id.Bytes, object.Bytes
		each(n)
	}, `
		SELECT created_at, public_id, kind, coalesce(actor, 0), object, unread FROM notifications o
		WHERE recipient = $1 AND (created_at, public_id) < ($2, $3)`+filter+newestFirst+`$4`,
		int64(recipient), at, last, limit)
}

// MarkRead marks recipient's notifications as read, up to and including a time.
func (tx *Tx) MarkRead(recipient objects.UserID, until time.Time) {
	tx.exec(`UPDATE notifications SET unread = false WHERE recipient = $1 AND unread AND created_at <= $2`, int64(recipient), until)
}
