package osn

import (
	"cmp"
	"context"
	"crypto/hmac"
	"crypto/sha256"
	"fmt"
	"strconv"
	"strings"

	"github.com/google/uuid"

	"github.com/lamplight/lamplight/objects"
	"github.com/lamplight/lamplight/osn/internal/store"
)

var errDeadSecret = &Error{Unauthenticated, "the code or token is wrong, has expired, was revoked, or is another app's"}

// chainSecret is a code (step 0) or one of the refresh tokens that follow it. All
// of them share a random part, whose hash finds their authorization, and each has
// a seal that proves its step. So one row tells a spent secret from a wrong one,
// however many have been spent.
type chainSecret struct {
	chain string
	step  int64
}

// parseChainSecret does not check the seal. Text of another shape gives a chain that nothing has.
func parseChainSecret(text string) chainSecret {
	parts := strings.SplitN(text, "_", 5)
	if len(parts) < 5 {
		return chainSecret{}
	}
	step, err := strconv.ParseInt(parts[3], 10, 64)
	if err != nil {
		return chainSecret{}
	}
	return chainSecret{chain: parts[2], step: step}
}

func (c chainSecret) hash() []byte { return hashSecret(c.chain) }

// sealed returns the secret as an app holds it.
func (c chainSecret) sealed(key []byte) string {
	kind := "refresh"
	if c.step == 0 {
		kind = "code"
	}
	text := fmt.Sprintf("lamp_%s_%s_%d", kind, c.chain, c.step)
	seal := hmac.New(sha256.New, key)
	seal.Write([]byte(text))
	return fmt.Sprintf("%s_%x", text, seal.Sum(nil)[:20])
}

// authorization is a live authorization, of which an app has shown a genuine
// secret. That secret may be spent.
type authorization struct {
	store.Authorization
	shown  chainSecret
	record store.Credential
	grant  *store.Grant
	member uuid.UUID
}

// findAuthorization returns nil unless secret belongs to a live authorization.
func findAuthorization(ctx context.Context, tx *store.Tx, secret string) (*authorization, error) {
	a := &authorization{shown: parseChainSecret(secret)}
	hash := a.shown.hash()
	tx.Credential(hash, func(c store.Credential) { a.record = c })
	tx.Authorization(hash, &a.Authorization)
	tx.GrantOfToken(hash, func(g *store.Grant) { a.grant = g })
	err := tx.Flush(ctx)
	// A step still to come is genuine where the database was restored from a backup.
	if err != nil || a.record.Kind != store.Authorizing || a.grant == nil || a.shown.step > a.Step ||
		!hmac.Equal([]byte(secret), []byte(a.shown.sealed(a.SealKey))) {
		return nil, err
	}
	return a, nil
}

// exchange runs use on app's authorization that secret belongs to, while neither it
// nor its grant can change. What use queues is committed even if it refuses, since
// a refusal may revoke.
func (s *Service) exchange(ctx context.Context, app uuid.UUID, secret string, use func(*store.Tx, *authorization) (Tokens, error)) (Tokens, error) {
	var (
		tokens  Tokens
		refused error
	)
	err := s.db.Write(ctx, func(tx *store.Tx) error {
		unlocked, err := findAuthorization(ctx, tx, secret)
		if err != nil || unlocked == nil || unlocked.record.App != app {
			return cmp.Or[error](err, errDeadSecret)
		}
		var member uuid.UUID
		tx.Lock([]objects.UserID{unlocked.record.User}, func(u *store.User) { member = u.PublicID })
		tx.HoldApp(app, func(*store.App) {})
		a, err := findAuthorization(ctx, tx, secret)
		if err != nil || a == nil {
			return cmp.Or[error](err, errDeadSecret)
		}
		a.member = member
		tokens, refused = use(tx, a)
		return nil
	})
	return settled(tokens, cmp.Or(err, refused))
}
