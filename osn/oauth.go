package osn

import (
	"context"
	"crypto/rand"
	"slices"
	"strings"
	"time"

	"github.com/google/uuid"

	"github.com/lamplight/lamplight/internal/limits"
	"github.com/lamplight/lamplight/osn/internal/store"
)

const (
	codeLifetime        = 5 * time.Minute
	accessTokenLifetime = 15 * time.Minute
	// refreshTokenLifetime starts again with each refresh.
	refreshTokenLifetime = 90 * 24 * time.Hour
	// retryWindow is how long a refresh can be repeated by an app that lost the answer.
	retryWindow = 30 * time.Second
)

// CodeRequest is what an app said when it asked for a member's consent through
// OAuth. The caller has vetted it.
type CodeRequest struct {
	App uuid.UUID
	// RedirectURI and Challenge must be shown again to redeem the code.
	RedirectURI, Challenge string
	// Nonce comes back with the first tokens.
	Nonce string
	// ExtraScopes are scopes of the protocol, such as "openid". They open nothing.
	ExtraScopes []string
	// SignInOnly says that the app asked for no view. An earlier grant then stays as
	// it is, and the code carries none of its scopes.
	SignInOnly bool
}

// Tokens is what a code or a refresh token is exchanged for.
type Tokens struct {
	// Access is a token for [Service.Authenticate].
	Access, Refresh string
	// TokenFacts describes Access.
	TokenFacts
	// SignedInAt is [Viewer.SignedInAt] of the member who consented.
	SignedInAt time.Time
	// Nonce is the request's, and is empty after a refresh.
	Nonce string
}

// Authorize does what [Service.Connect] does, and returns a code for
// [Service.RedeemCode]. No token that comes from the code carries a scope that g lacks.
func (s *Service) Authorize(ctx context.Context, v Viewer, r CodeRequest, g Grant) (code string, err error) {
	err = s.changeSettings(ctx, v, func(c *change) error {
		var grant *store.Grant
		if r.SignInOnly {
			c.tx.Grant(v.user, r.App, func(old *store.Grant) { grant = &store.Grant{Connection: old.Connection} })
		}
		err := c.tx.Flush(ctx)
		if err == nil && grant == nil {
			grant, err = c.connect(ctx, r.App, g)
		}
		if err != nil {
			return err
		}
		first, sealKey := chainSecret{chain: rand.Text()}, []byte(rand.Text())
		c.tx.TrimAuthorizations(v.user, r.App, limits.Authorizations-1)
		c.tx.InsertCredential(first.hash(), store.Credential{
			Kind: store.Authorizing, User: v.user, App: r.App, Connection: grant.Connection,
			Scopes: scopesUnder(grant, nil), Authorization: uuid.New(),
		}, codeLifetime)
		c.tx.InsertAuthorization(first.hash(), store.Authorization{
			SealKey: sealKey, SignedInAt: v.signedIn,
			RedirectURI: r.RedirectURI, Challenge: r.Challenge, Nonce: r.Nonce, ExtraScopes: r.ExtraScopes,
		})
		code = first.sealed(sealKey)
		return nil
	})
	return settled(code, err)
}

// RedeemCode exchanges a code for tokens, once. A second use, if all else about it
// is right, revokes what the first gave. Every refusal is [Unauthenticated].
func (s *Service) RedeemCode(ctx context.Context, app uuid.UUID, code, redirectURI, challenge string) (Tokens, error) {
	return s.exchange(ctx, app, code, func(tx *store.Tx, a *authorization) (Tokens, error) {
		switch {
		case a.shown.step != 0:
			return Tokens{}, errDeadSecret
		case redirectURI != a.RedirectURI:
			return Tokens{}, &Error{Unauthenticated, "the redirect address is not the one that the code was sent to"}
		case challenge != a.Challenge:
			return Tokens{}, &Error{Unauthenticated, "the code verifier does not match the challenge"}
		case a.Step != 0:
			tx.DeleteAuthorization(a.record.User, a.record.Authorization)
			return Tokens{}, &Error{Unauthenticated, "the code has been used before, so the tokens that it gave are revoked"}
		}
		a.advance(tx)
		tokens := a.issue(tx, a.record.Scopes)
		tokens.Nonce = a.Nonce
		return tokens, nil
	})
}

// RefreshTokens exchanges a refresh token for the next one and an access token.
// Unless scopes is nil, the access token carries only those, and one that the
// consent did not hold is [BadInput]. Other refusals are [Unauthenticated].
//
// For a short while, and until the next token is used, the exchange can be
// repeated, and gives the same next token. Any later use ends every code and token
// under the grant. The grant's record stays, or an app could wipe its own log.
func (s *Service) RefreshTokens(ctx context.Context, app uuid.UUID, token string, scopes []string) (Tokens, error) {
	return s.exchange(ctx, app, token, func(tx *store.Tx, a *authorization) (Tokens, error) {
		isRetry := a.shown.step == a.Step-1 && a.SinceStep <= retryWindow
		switch {
		case a.shown.step == 0:
			return Tokens{}, errDeadSecret
		case a.shown.step != a.Step && !isRetry:
			tx.DeleteAppCredentials(a.record.User, app)
			return Tokens{}, &Error{Unauthenticated, "the refresh token has been used before, so all tokens of this grant are revoked"}
		}
		carried, err := narrowed(a.record.Scopes, scopes)
		if err != nil {
			return Tokens{}, err
		}
		if !isRetry {
			a.advance(tx)
		}
		return a.issue(tx, carried), nil
	})
}

// advance spends the current code or refresh token.
func (a *authorization) advance(tx *store.Tx) {
	a.Step++
	tx.StepAuthorization(a.shown.hash(), refreshTokenLifetime)
}

// issue returns the current refresh token, and a new access token with those of
// scopes that the grant still holds.
func (a *authorization) issue(tx *store.Tx, scopes []string) Tokens {
	access := a.record
	access.Kind, access.Scopes = store.AppToken, scopesUnder(a.grant, scopes)
	tx.TrimAccessTokens(access.User, access.Authorization, limits.AccessTokens-1)
	now := time.Now()
	return Tokens{
		Access:     issue(tx, access, accessTokenLifetime),
		Refresh:    chainSecret{chain: a.shown.chain, step: a.Step}.sealed(a.SealKey),
		SignedInAt: a.SignedInAt,
		TokenFacts: TokenFacts{
			App: access.App, Member: a.member, Scopes: access.Scopes, ExtraScopes: a.ExtraScopes,
			IssuedAt: now, ExpiresAt: now.Add(accessTokenLifetime),
		},
	}
}

// narrowed returns the wanted scopes if all are held, or for nil all that are held.
func narrowed(held, wanted []string) ([]string, error) {
	if wanted == nil {
		return held, nil
	}
	excess := slices.DeleteFunc(slices.Clone(wanted), func(name string) bool { return slices.Contains(held, name) })
	if len(excess) > 0 {
		return nil, badInput("the member did not grant: %s", strings.Join(excess, " "))
	}
	return wanted, nil
}

// scopesUnder names g's scopes, those of its sides included, that are among carried.
// As on a credential, nil stands for all, so the result is never nil.
func scopesUnder(g *store.Grant, carried []string) []string {
	names := []string{}
	for _, scope := range slices.Concat(g.Scopes, slices.Concat(g.Sides...)) {
		if (carried == nil || slices.Contains(carried, scope.Name)) && !slices.Contains(names, scope.Name) {
			names = append(names, scope.Name)
		}
	}
	return names
}

// SigningKey returns the private key, as text, with which the site signs ID tokens.
// If the site has none, it keeps what generate gives. Callers who race get the same key.
func (s *Service) SigningKey(ctx context.Context, generate func() (string, error)) (key string, err error) {
	const name = "signing_key"
	if err := s.db.Once(ctx, func(tx *store.Tx) { tx.SiteValue(name, &key) }); err != nil || key != "" {
		return settled(key, err)
	}
	offered, err := generate()
	if err != nil {
		return "", err
	}
	err = s.db.Write(ctx, func(tx *store.Tx) error {
		tx.OfferSiteValue(name, offered)
		tx.SiteValue(name, &key)
		return tx.Flush(ctx)
	})
	return settled(key, err)
}
