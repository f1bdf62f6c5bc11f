package store

import (
	"time"

	"github.com/google/uuid"
	"github.com/jackc/pgx/v5/pgtype"

	"github.com/lamplight/lamplight/objects"
)

// Authorization is the state of one consent's code and refresh tokens. It has
// the hash of an [Authorizing] credential, and is deleted with that.
type Authorization struct {
	SealKey                       []byte
	SignedInAt                    time.Time
	RedirectURI, Challenge, Nonce string
	ExtraScopes                   []string

	// Step is 0 while the code is unused, and then the number of the current refresh token.
	Step int64
	// SteppedAt is when Step was reached, and SinceStep is how long ago by the database's clock.
	SteppedAt time.Time
	SinceStep time.Duration
}

// InsertAuthorization stores an authorization at step 0.
func (tx *Tx) InsertAuthorization(hash []byte, a Authorization) {
	tx.exec(`
		INSERT INTO authorizations (hash, seal_key, signed_in_at, redirect_uri, challenge, nonce, extra_scopes)
		VALUES ($1, $2, $3, $4, $5, $6, coalesce($7::text[], '{}'))`,
		hash, a.SealKey, pgtype.Timestamptz{Time: a.SignedInAt, Valid: !a.SignedInAt.IsZero()},
		a.RedirectURI, a.Challenge, a.Nonce, a.ExtraScopes)
}

// Authorization reads the authorization with this hash, if there is one.
func (tx *Tx) Authorization(hash []byte, a *Authorization) {
	var signedIn pgtype.Timestamptz
	tx.query([]any{
		&a.SealKey, &signedIn, &a.RedirectURI, &a.Challenge, &a.Nonce, &a.ExtraScopes, &a.Step, &a.SteppedAt, &a.SinceStep,
	}, func() { a.SignedInAt = signedIn.Time }, `
		SELECT seal_key, signed_in_at, redirect_uri, challenge, nonce, extra_scopes, step, stepped_at, now() - stepped_at
		FROM authorizations WHERE hash = $1`, hash)
}

// ExtraScopes reads those of the authorization with this id, if there is one.
func (tx *Tx) ExtraScopes(user objects.UserID, id uuid.UUID, scopes *[]string) {
	tx.query([]any{scopes}, func() {}, `
		SELECT extra_scopes FROM credentials JOIN authorizations USING (hash)
		WHERE user_id = $1 AND authorization_id = $2`, int64(user), uuidOf(id))
}

// StepAuthorization moves an authorization on by one step, which lasts for lifetime.
func (tx *Tx) StepAuthorization(hash []byte, lifetime time.Duration) {
	tx.exec(`UPDATE authorizations SET step = step + 1, stepped_at = now() WHERE hash = $1`, hash)
	tx.exec(`UPDATE credentials SET expires_at = now() + $2::interval WHERE hash = $1`, hash, lifetime)
}

// DeleteAuthorization deletes an authorization and its access tokens.
func (tx *Tx) DeleteAuthorization(user objects.UserID, id uuid.UUID) {
	tx.exec(`DELETE FROM credentials WHERE user_id = $1 AND authorization_id = $2`, int64(user), uuidOf(id))
}

// DeleteAppCredentials deletes every code and token under user's grant to app.
func (tx *Tx) DeleteAppCredentials(user objects.UserID, app uuid.UUID) {
	tx.exec(`DELETE FROM credentials WHERE user_id = $1 AND app_id = $2`, int64(user), uuidOf(app))
}

// TrimAuthorizations keeps, of those under a grant, the ones that expire last.
// The others go with their access tokens.
func (tx *Tx) TrimAuthorizations(user objects.UserID, app uuid.UUID, keep int) {
	tx.exec(`
		DELETE FROM credentials WHERE user_id = $1 AND authorization_id = ANY (ARRAY(
			SELECT authorization_id FROM credentials WHERE user_id = $1 AND app_id = $2 AND kind = 'authorization'
			ORDER BY expires_at DESC OFFSET $3))`, int64(user), uuidOf(app), keep)
}

// TrimAccessTokens keeps the newest of an authorization's access tokens.
func (tx *Tx) TrimAccessTokens(user objects.UserID, authorization uuid.UUID, keep int) {
	tx.exec(`
		DELETE FROM credentials WHERE hash = ANY (ARRAY(
			SELECT hash FROM credentials WHERE user_id = $1 AND authorization_id = $2 AND kind = 'app'
			ORDER BY created_at DESC OFFSET $3))`, int64(user), uuidOf(authorization), keep)
}

// OfferSiteValue stores one of the site's named values, unless it is set.
func (tx *Tx) OfferSiteValue(name, value string) {
	tx.exec(`INSERT INTO site (name, value) VALUES ($1, $2) ON CONFLICT DO NOTHING`, name, value)
}
