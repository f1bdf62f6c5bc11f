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
	// Authorizing is the record behind an [Authorization]. It opens nothing by itself.
	Authorizing CredentialKind = "authorization"
)

// Credential is the record of a secret.
type Credential struct {
	Kind CredentialKind
	User objects.UserID
	Name string
	// An AppToken names its grant, and which of its scopes it carries. Nil is all of them.
	App, Connection uuid.UUID
	Scopes          []string
	// Authorization is the same on all that came from one consent through OAuth.
	Authorization uuid.UUID

	// These are set by the database.
	PublicID  uuid.UUID
	CreatedAt time.Time
	// ExpiresAt is nil if it never expires.
	ExpiresAt *time.Time
}

const unexpired = ` hash = $1 AND (expires_at IS NULL OR expires_at > now()) `

// InsertCredential stores the hash of a secret, for ever if lifetime is zero.
// It also clears away the user's expired ones.
func (tx *Tx) InsertCredential(hash []byte, c Credential, lifetime time.Duration) {
	orNull := func(id uuid.UUID) pgtype.UUID { return pgtype.UUID{Bytes: id, Valid: id != uuid.Nil} }
	tx.exec(`DELETE FROM credentials WHERE user_id = $1 AND expires_at < now()`, int64(c.User))
	tx.exec(`
		INSERT INTO credentials (hash, kind, user_id, name, app_id, connection, scopes, authorization_id, expires_at)
		VALUES ($1, $2, $3, $4, $5, $6, $7, $8, now() + nullif($9::interval, '0'))`,
		hash, string(c.Kind), int64(c.User), c.Name, orNull(c.App), orNull(c.Connection), c.Scopes, orNull(c.Authorization), lifetime)
}

func (tx *Tx) queryCredentials(each func(Credential), where string, args ...any) {
	var (
		c                                  Credential
		id, app, connection, authorization pgtype.UUID
	)
	tx.query([]any{&c.Kind, &c.User, &c.Name, &app, &connection, &c.Scopes, &authorization, &id, &c.CreatedAt, &c.ExpiresAt}, func() {
		c.PublicID, c.App, c.Connection, c.Authorization = id.Bytes, app.Bytes, connection.Bytes, authorization.Bytes
		each(c)
		c = Credential{}
	}, `
		SELECT kind, user_id, name, app_id, connection, scopes, authorization_id, public_id, created_at, expires_at
		FROM credentials WHERE `+where, args...)
}

// Credential reads the unexpired credential with this hash, if there is one.
func (tx *Tx) Credential(hash []byte, found func(Credential)) {
	tx.queryCredentials(found, unexpired, hash)
}

// Credentials reads user's credentials of one kind, oldest first.
func (tx *Tx) Credentials(user objects.UserID, kind CredentialKind, each func(Credential)) {
	tx.queryCredentials(each, `user_id = $1 AND kind = $2 ORDER BY created_at, public_id`, int64(user), string(kind))
}

// DeleteCredential deletes one of user's credentials.
func (tx *Tx) DeleteCredential(user objects.UserID, kind CredentialKind, id uuid.UUID) {
	tx.exec(`DELETE FROM credentials WHERE user_id = $1 AND kind = $2 AND public_id = $3`, int64(user), string(kind), uuidOf(id))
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
