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
	// MayReset is set on a session that began with a link, until it has set a password.
	MayReset bool

	// These are set by the database.
	PublicID  uuid.UUID
	CreatedAt time.Time
	// ExpiresAt is nil if it never expires.
	ExpiresAt *time.Time
}

const unexpired = ` (expires_at IS NULL OR expires_at > now()) `

// working picks the credential with a hash, unless it has expired or its app is suspended.
const working = ` hash = $1 AND` + unexpired + `
	AND (app_id IS NULL OR NOT EXISTS (
		SELECT 1 FROM apps WHERE suspended AND id = (SELECT app_id FROM credentials WHERE hash = $1))) `

// InsertCredential stores the hash of a secret, for ever if lifetime is zero.
// It also clears away the user's expired ones. The user must be locked, and gets
// nothing while suspended, so that no request has to ask about that.
func (tx *Tx) InsertCredential(hash []byte, c Credential, lifetime time.Duration) {
	orNull := func(id uuid.UUID) pgtype.UUID { return pgtype.UUID{Bytes: id, Valid: id != uuid.Nil} }
	tx.exec(`DELETE FROM credentials WHERE user_id = $1 AND expires_at < now()`, int64(c.User))
	tx.exec(`
		INSERT INTO credentials (hash, kind, user_id, name, app_id, connection, scopes, authorization_id, expires_at, may_reset, demo)
		SELECT $1, $2, $3, $4, $5, $6, $7, $8, now() + nullif($9::interval, '0'), $10,
			$11 AND EXISTS (SELECT 1 FROM users WHERE id = $3::bigint AND origin = 'demo')
		WHERE EXISTS (SELECT 1 FROM users WHERE id = $3::bigint AND NOT suspended)`,
		hash, string(c.Kind), int64(c.User), c.Name, orNull(c.App), orNull(c.Connection), c.Scopes, orNull(c.Authorization),
		lifetime, c.MayReset, tx.demo)
}

func (tx *Tx) queryCredentials(each func(Credential), where string, args ...any) {
	var (
		c                                  Credential
		id, app, connection, authorization pgtype.UUID
	)
	tx.query([]any{&c.Kind, &c.User, &c.Name, &app, &connection, &c.Scopes, &authorization, &id, &c.CreatedAt, &c.ExpiresAt, &c.MayReset}, func() {
		c.PublicID, c.App, c.Connection, c.Authorization = id.Bytes, app.Bytes, connection.Bytes, authorization.Bytes
		each(c)
		c = Credential{}
	}, `
		SELECT kind, user_id, name, app_id, connection, scopes, authorization_id, public_id, created_at, expires_at, may_reset
		FROM credentials WHERE `+where, args...)
}

// Credential reads the working credential with this hash, if there is one.
func (tx *Tx) Credential(hash []byte, found func(Credential)) {
	if !tx.cluster {
		tx.queryCredentials(found, working+tx.honoured(), hash)
		return
	}
	var c Credential
	tx.queryCredentials(func(held Credential) { c = held }, `hash = $1 AND`+unexpired+tx.honoured(), hash)
	tx.then(func() {
		if c.App != uuid.Nil {
			tx.query([]any{nil}, func() { found(c) }, `SELECT 1 FROM apps WHERE id = $1 AND NOT suspended`, uuidOf(c.App))
		} else if c.User != 0 {
			found(c)
		}
	})
}

// Credentials reads user's unexpired credentials of one kind, oldest first.
func (tx *Tx) Credentials(user objects.UserID, kind CredentialKind, each func(Credential)) {
	tx.queryCredentials(each, `user_id = $1 AND kind = $2 AND`+unexpired+`ORDER BY created_at, public_id`, int64(user), string(kind))
}

// DeleteCredential deletes one of user's credentials.
func (tx *Tx) DeleteCredential(user objects.UserID, kind CredentialKind, id uuid.UUID) {
	tx.exec(`DELETE FROM credentials WHERE user_id = $1 AND kind = $2 AND public_id = $3`, int64(user), string(kind), uuidOf(id))
}

// DeletePersonalTokens deletes all of user's personal tokens.
func (tx *Tx) DeletePersonalTokens(user objects.UserID) {
	tx.exec(`DELETE FROM credentials WHERE user_id = $1 AND kind = 'personal'`, int64(user))
}

// TakeCredential deletes the unexpired credential with this hash and kind. Of
// several callers at once, one is told whose it was.
func (tx *Tx) TakeCredential(hash []byte, kind CredentialKind, taken func(objects.UserID)) {
	var user objects.UserID
	tx.query([]any{&user}, func() { taken(user) },
		`DELETE FROM credentials WHERE hash = $1 AND`+unexpired+`AND kind = $2 RETURNING user_id`, hash, string(kind))
}

// NameSession says on which device the session with this hash is.
func (tx *Tx) NameSession(hash []byte, name string) {
	tx.exec(`UPDATE credentials SET name = $2 WHERE hash = $1 AND kind = 'session'`, hash, name)
}

// KeepOnlySession ends user's links and other sessions, and the right of this one to reset a password.
func (tx *Tx) KeepOnlySession(user objects.UserID, hash []byte) {
	tx.exec(`DELETE FROM credentials WHERE user_id = $1 AND kind IN ('session', 'link') AND hash <> $2`, int64(user), hash)
	tx.exec(`UPDATE credentials SET may_reset = false WHERE hash = $1`, hash)
}
