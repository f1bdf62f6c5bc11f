package osn

import (
	"cmp"
	"context"
	"time"

	"github.com/google/uuid"

	"github.com/lamplight/lamplight/objects"
	"github.com/lamplight/lamplight/osn/internal/store"
)

// TokenFacts describes a working token of an app.
type TokenFacts struct {
	App, Member uuid.UUID
	// Refreshing says that it is a refresh token, which opens no data.
	Refreshing bool
	// Scopes names the views that it carries now, those of any sides included.
	Scopes []string
	// ExtraScopes are as in [CodeRequest].
	ExtraScopes []string
	// ExpiresAt is zero on a token from [Service.AppToken].
	IssuedAt, ExpiresAt time.Time
}

// InspectAppToken describes an app's access token or current refresh token. Any
// other secret is [Unauthenticated].
func (s *Service) InspectAppToken(ctx context.Context, token string) (facts TokenFacts, err error) {
	err = s.db.Read(ctx, func(tx *store.Tx) error {
		t, err := findAppToken(ctx, tx, token)
		if err != nil || t == nil || t.spent {
			return cmp.Or[error](err, errDeadSecret)
		}
		facts = TokenFacts{
			App: t.App, Refreshing: t.Kind == store.Authorizing, Scopes: scopesUnder(t.grant, t.Scopes),
			IssuedAt: t.CreatedAt, ExpiresAt: valueOr(t.ExpiresAt, time.Time{}),
		}
		tx.Users([]objects.UserID{t.User}, func(u *store.User) { facts.Member = u.PublicID })
		tx.ExtraScopes(t.User, t.Authorization, &facts.ExtraScopes)
		return tx.Flush(ctx)
	})
	return settled(facts, err)
}

// RevokeAppToken ends an access token of app's, or a refresh token with all that
// came from the same consent. Another app's token is [Denied], and any other
// secret changes nothing.
func (s *Service) RevokeAppToken(ctx context.Context, app uuid.UUID, token string) error {
	return s.db.Write(ctx, func(tx *store.Tx) error {
		t, err := findAppToken(ctx, tx, token)
		switch {
		case err != nil || t == nil:
			return err
		case t.App != app:
			return denied("the token was issued to another app")
		}
		// The lock waits for a refresh under way, whose access token must go too.
		tx.Lock([]objects.UserID{t.User}, func(*store.User) {})
		if t.Kind == store.Authorizing {
			tx.DeleteAuthorization(t.User, t.Authorization)
		} else {
			tx.DeleteCredential(t.User, t.Kind, t.PublicID)
		}
		return nil
	})
}

// appToken is an access token, or a refresh token that may be spent.
type appToken struct {
	store.Credential
	grant *store.Grant
	spent bool
}

// findAppToken returns nil for any other secret.
func findAppToken(ctx context.Context, tx *store.Tx, token string) (*appToken, error) {
	if parseChainSecret(token).step > 0 {
		a, err := findAuthorization(ctx, tx, token)
		if a == nil {
			return nil, err
		}
		a.record.CreatedAt = a.SteppedAt
		return &appToken{Credential: a.record, grant: a.grant, spent: a.shown.step != a.Step}, nil
	}
	t, hash := &appToken{}, hashSecret(token)
	tx.Credential(hash, func(c store.Credential) { t.Credential = c })
	tx.GrantOfToken(hash, func(g *store.Grant) { t.grant = g })
	if err := tx.Flush(ctx); err != nil || t.Kind != store.AppToken || t.grant == nil {
		return nil, err
	}
	return t, nil
}
