package store

import (
	"time"

	"github.com/google/uuid"
	"github.com/jackc/pgx/v5/pgtype"

	"github.com/lamplight/lamplight/objects"
)

// Account is a member's standing with the site.
type Account struct {
	ID           objects.UserID
	PublicID     uuid.UUID
	Handle, Name string
	CreatedAt    time.Time
	// PasswordHash is empty where there is no password.
	PasswordHash           string
	Admin, Suspended, Demo bool
}

func (tx *Tx) queryAccounts(each func(Account), where string, args ...any) {
	var (
		a  Account
		id pgtype.UUID
	)
	tx.guard(labelled, []any{&a.ID, &id, &a.Handle, &a.Name, &a.CreatedAt, &a.PasswordHash, &a.Admin, &a.Suspended, &a.Demo, nil}, func() {
		a.PublicID, a.CreatedAt = id.Bytes, a.CreatedAt.UTC()
		each(a)
	}, `
		SELECT id, public_id, handle, name, created_at, coalesce(password_hash, ''), admin, suspended, origin = 'demo', xmin
		FROM users WHERE `+where, args...)
}

// Account reads the account with this key, if there is one.
func (tx *Tx) Account(user objects.UserID, a *Account) {
	tx.queryAccounts(func(found Account) { *a = found }, `id = $1`, int64(user))
}

// Accounts reads the accounts with these keys.
func (tx *Tx) Accounts(users []objects.UserID, each func(Account)) {
	tx.queryAccounts(each, `id = ANY($1)`, bigints(users))
}

// AccountByHandle reads the account with this lower-case handle, if there is one.
func (tx *Tx) AccountByHandle(handle string, a *Account) {
	tx.accountBy(keyOfHandle, handle, a)
}

// AccountOfCredential reads the account behind the credential with this hash, if there is one.
func (tx *Tx) AccountOfCredential(hash []byte, a *Account) {
	tx.accountBy(keyOfCredential, hash, a)
}

const keyOfCredential = `SELECT user_id FROM credentials WHERE hash = $1` //nolint:gosec // A query, and no secret.

func (tx *Tx) accountBy(directory string, arg any, a *Account) {
	tx.byKey(directory, arg, func(key string, arg any) { tx.queryAccounts(func(found Account) { *a = found }, `id = `+key, arg) })
}

// AdminsAndSuspended reads the accounts that are either, by handle.
func (tx *Tx) AdminsAndSuspended(each func(Account)) {
	tx.queryAccounts(each, `admin OR suspended ORDER BY lower(handle)`)
}

// AnyAccount reports whether the site has an account.
func (tx *Tx) AnyAccount(exists *bool) {
	tx.query([]any{exists}, func() {}, `SELECT EXISTS (SELECT 1 FROM users)`)
}

// SavePassword stores the hash of user's password.
func (tx *Tx) SavePassword(user objects.UserID, hash string) {
	tx.exec(`UPDATE users SET password_hash = $2 WHERE id = $1`, int64(user), hash)
}

// SaveStanding stores whether a is an admin and whether it is suspended. Suspension
// ends all its credentials, and holds the apps that it registered.
func (tx *Tx) SaveStanding(a Account) {
	user := int64(a.ID)
	tx.exec(`UPDATE users SET admin = $2, suspended = $3 WHERE id = $1`, user, a.Admin, a.Suspended)
	tx.exec(`UPDATE apps SET suspended = $2 WHERE developer = $1`, user, a.Suspended)
	if a.Suspended {
		tx.exec(`DELETE FROM credentials WHERE user_id = $1`, user)
	}
	if a.Suspended || !a.Admin {
		tx.exec(`DELETE FROM invitations WHERE maker = $1`, user)
	}
}
