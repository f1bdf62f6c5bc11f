package store

import (
	"time"

	"github.com/google/uuid"
	"github.com/jackc/pgx/v5/pgtype"

	"github.com/lamplight/lamplight/objects"
)

// Invitation is the record of a secret with which one person can join.
type Invitation struct {
	PublicID uuid.UUID
	// Maker is zero on the one that makes the first admin.
	Maker     objects.UserID
	Name      string
	ExpiresAt time.Time
}

const invitationColumns = ` public_id, coalesce(maker, 0), name, expires_at `

func (tx *Tx) queryInvitations(each func(Invitation), sql string, args ...any) {
	var (
		i  Invitation
		id pgtype.UUID
	)
	tx.query([]any{&id, &i.Maker, &i.Name, &i.ExpiresAt}, func() {
		i.PublicID = id.Bytes
		each(i)
	}, sql, args...)
}

// InsertInvitation stores the hash of an invitation. It clears away those that
// have expired, and any earlier one with no maker.
func (tx *Tx) InsertInvitation(id uuid.UUID, hash []byte, maker objects.UserID, name string, lifetime time.Duration) {
	tx.exec(`DELETE FROM invitations WHERE expires_at < now() OR maker IS NULL`)
	tx.exec(`INSERT INTO invitations (hash, maker, name, expires_at, public_id, demo) VALUES ($1, nullif($2::bigint, 0), $3, now() + $4::interval, $5, $6)`,
		hash, int64(maker), name, lifetime, uuidOf(id), tx.demo)
}

// Invitations reads the unexpired invitations that admins have made, newest first.
func (tx *Tx) Invitations(each func(Invitation)) {
	tx.queryInvitations(each, `SELECT`+invitationColumns+`FROM invitations
		WHERE expires_at > now() AND maker IS NOT NULL`+tx.honoured()+`ORDER BY created_at DESC, public_id`)
}

// Invitation reads the unexpired invitation with this hash, if there is one.
func (tx *Tx) Invitation(hash []byte, found func(Invitation)) {
	tx.queryInvitations(found, `SELECT`+invitationColumns+`FROM invitations WHERE hash = $1 AND expires_at > now()`+tx.honoured(), hash)
}

// TakeInvitation is [Tx.Invitation], and deletes it. Of several callers at once, one gets it.
func (tx *Tx) TakeInvitation(hash []byte, taken func(Invitation)) {
	tx.queryInvitations(taken, `DELETE FROM invitations WHERE hash = $1 AND expires_at > now()`+tx.honoured()+`RETURNING`+invitationColumns, hash)
}

// DeleteInvitation deletes the invitation with this id.
func (tx *Tx) DeleteInvitation(id uuid.UUID) {
	tx.exec(`DELETE FROM invitations WHERE public_id = $1`, uuidOf(id))
}
