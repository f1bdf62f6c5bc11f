package store

import (
	"time"

	"github.com/google/uuid"
	"github.com/jackc/pgx/v5/pgtype"

	"github.com/lamplight/lamplight/objects"
)

// CredentialKind says what a secret opens.
type CredentialKind string

// The kinds of credential.
const (
	Session       CredentialKind = "session"
	Link          CredentialKind = "link"
	PersonalToken CredentialKind = "personal"
	AppToken      CredentialKind = "app"
)

// Credential is the record of a secret.
type Credential struct {
	Kind CredentialKind
	User objects.UserID
	// App is set on an AppToken.
	App uuid.UUID
}

const unexpired = ` hash = $1 AND (expires_at IS NULL OR expires_at > now()) `

// InsertCredential stores the hash of a secret, for ever if lifetime is zero.
// It also clears away the user's expired ones.
func (tx *Tx) InsertCredential(hash []byte, c Credential, lifetime time.Duration) {
	tx.exec(`DELETE FROM credentials WHERE user_id = $1 AND expires_at < now()`, int64(c.User))
	tx.exec(`
		INSERT INTO credentials (hash, kind, user_id, app_id, expires_at)
		VALUES ($1, $2, $3, $4, now() + nullif($5::interval, '0'))`,
		hash, string(c.Kind), int64(c.User), pgtype.UUID{Bytes: c.App, Valid: c.Kind == AppToken}, lifetime)
}

// Credential reads the unexpired credential with this hash, if there is one.
func (tx *Tx) Credential(hash []byte, found func(Credential)) {
	var (
		c   Credential
		app pgtype.UUID
	)
	tx.query([]any{&c.Kind, &c.User, &app}, func() {
		c.App = app.Bytes
		found(c)
	}, `SELECT kind, user_id, app_id FROM credentials WHERE`+unexpired, hash)
}

// TakeCredential deletes the unexpired credential with this hash and kind. Of
// several callers at once, one is told whose it was.
func (tx *Tx) TakeCredential(hash []byte, kind CredentialKind, taken func(objects.UserID)) {
	var user objects.UserID
	tx.query([]any{&user}, func() { taken(user) },
		`DELETE FROM credentials WHERE`+unexpired+`AND kind = $2 RETURNING user_id`, hash, string(kind))
}

// PasswordHash reads the hash for a lower-case handle, if that account has a
// password. Those of the demo count only where demo is set.
func (tx *Tx) PasswordHash(handle string, demo bool, found func(objects.UserID, string)) {
	var (
		user objects.UserID
		hash string
	)
	tx.query([]any{&user, &hash}, func() { found(user, hash) }, `
		SELECT id, password_hash FROM users
		WHERE id = (SELECT user_id FROM user_handles WHERE handle = $1)
		  AND password_hash IS NOT NULL AND (origin <> 'demo' OR $2)`, handle, demo)
}
