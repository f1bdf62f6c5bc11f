package oauth

import (
	"context"
	"errors"
	"regexp"
	"slices"
	"strings"

	"github.com/go-jose/go-jose/v4"
	"github.com/google/uuid"
	"github.com/zitadel/oidc/v3/pkg/oidc"
	"github.com/zitadel/oidc/v3/pkg/op"

	"github.com/lamplight/lamplight/osn"
)

var verifierShape = regexp.MustCompile(`^[A-Za-z0-9._~-]{43,128}$`)

// endpoints answers the requests that the library has decoded.
type endpoints struct {
	op.UnimplementedServer
	s *Server
}

// client is an app that has proved who it is, as far as it can. The library asks
// for the rest of an op.Client only at endpoints that are not routed to it.
type client struct {
	op.Client
	id uuid.UUID
}

func (c client) GetID() string              { return c.id.String() }
func (client) GrantTypes() []oidc.GrantType { return grantTypes }

func (e endpoints) VerifyClient(ctx context.Context, r *op.Request[op.ClientCredentials]) (op.Client, error) {
	return e.verify(ctx, r.Data)
}

func (e endpoints) verify(ctx context.Context, shown *op.ClientCredentials) (client, error) {
	id := clientID(shown.ClientID)
	app, err := e.s.service.Client(ctx, id)
	if err == nil && (app.Confidential || shown.ClientSecret != "") {
		err = e.s.service.CheckClientSecret(ctx, id, shown.ClientSecret)
	}
	if errors.Is(err, osn.ErrNotFound) {
		err = &osn.Error{Code: osn.Unauthenticated, Message: "no app has this client_id"}
	}
	if err != nil {
		return client{}, e.s.failure(ctx, err, refusals{osn.Unauthenticated: oidc.ErrInvalidClient})
	}
	return client{id: id}, nil
}

func (e endpoints) CodeExchange(ctx context.Context, r *op.ClientRequest[oidc.AccessTokenRequest]) (*op.Response, error) {
	if !verifierShape.MatchString(r.Data.CodeVerifier) {
		return nil, invalidRequest("PKCE is required: code_verifier must be 43 to 128 letters, digits and -._~")
	}
	return e.exchange(ctx, func() (osn.Tokens, error) {
		return e.s.service.RedeemCode(ctx, clientID(r.Client.GetID()), r.Data.Code, r.Data.RedirectURI, oidc.NewSHACodeChallenge(r.Data.CodeVerifier))
	})
}

func (e endpoints) RefreshToken(ctx context.Context, r *op.ClientRequest[oidc.RefreshTokenRequest]) (*op.Response, error) {
	app, scopes := clientID(r.Client.GetID()), viewsNamed(strings.Fields(r.Data.Scopes.String()))
	return e.exchange(ctx, func() (osn.Tokens, error) {
		tokens, err := e.s.service.RefreshTokens(ctx, app, r.Data.RefreshToken, scopes)
		// Many clients repeat what they first asked for, of which only the least was granted.
		if views := e.s.api.Views(); err != nil && osn.Describe(err).Code == osn.BadInput && len(views.Excess(scopes, scopes)) == 0 {
			return e.s.service.RefreshTokens(ctx, app, r.Data.RefreshToken, append([]string{}, views.Least(scopes)...))
		}
		return tokens, err
	})
}

// exchange answers with the tokens that spend gives. The key is loaded first, so
// that no outage comes between spending a code and answering.
func (e endpoints) exchange(ctx context.Context, spend func() (osn.Tokens, error)) (*op.Response, error) {
	key, err := e.s.keys.get(ctx)
	if err != nil {
		return nil, e.s.failure(ctx, err, nil)
	}
	tokens, err := spend()
	if err != nil {
		return nil, e.s.failure(ctx, err, refusals{osn.Unauthenticated: oidc.ErrInvalidGrant, osn.BadInput: oidc.ErrInvalidScope})
	}
	answer := &oidc.AccessTokenResponse{
		TokenType: oidc.BearerToken, AccessToken: tokens.Access, RefreshToken: tokens.Refresh,
		ExpiresIn: uint64(tokens.ExpiresAt.Sub(tokens.IssuedAt).Seconds()), Scope: scopeOf(tokens.TokenFacts),
	}
	if slices.Contains(tokens.ExtraScopes, oidc.ScopeOpenID) {
		if answer.IDToken, err = e.s.idToken(ctx, key, tokens); err != nil {
			return nil, e.s.failure(ctx, err, nil)
		}
	}
	return op.NewResponse(answer), nil
}

func (e endpoints) Revocation(ctx context.Context, r *op.ClientRequest[oidc.RevocationRequest]) (*op.Response, error) {
	if err := e.s.service.RevokeAppToken(ctx, clientID(r.Client.GetID()), r.Data.Token); err != nil {
		return nil, e.s.failure(ctx, err, refusals{osn.Denied: oidc.ErrInvalidGrant})
	}
	return op.NewResponse(struct{}{}), nil
}

func (e endpoints) Introspect(ctx context.Context, r *op.Request[op.IntrospectionRequest]) (*op.Response, error) {
	asking, err := e.verify(ctx, r.Data.ClientCredentials)
	if err != nil {
		return nil, err
	}
	facts, err := e.s.service.InspectAppToken(ctx, r.Data.Token)
	if err != nil && osn.Describe(err).Code != osn.Unauthenticated {
		return nil, e.s.failure(ctx, err, nil)
	}
	if facts.App != asking.id {
		return op.NewResponse(&oidc.IntrospectionResponse{Active: false}), nil
	}
	answer := &oidc.IntrospectionResponse{
		Active: true, Issuer: e.s.issuer, ClientID: facts.App.String(), Subject: facts.Member.String(), Scope: scopeOf(facts),
		IssuedAt: oidc.FromTime(facts.IssuedAt), Expiration: oidc.FromTime(facts.ExpiresAt),
	}
	if !facts.Refreshing {
		answer.TokenType = oidc.BearerToken
	}
	return op.NewResponse(answer), nil
}

func (e endpoints) UserInfo(ctx context.Context, r *op.Request[oidc.UserInfoRequest]) (*op.Response, error) {
	info, err := e.s.userInfo(ctx, r.Data.AccessToken)
	if err != nil {
		return nil, e.s.failure(ctx, err, refusals{osn.Unauthenticated: func() *oidc.Error { return &oidc.Error{ErrorType: invalidToken} }})
	}
	return op.NewResponse(info), nil
}

func (e endpoints) Keys(ctx context.Context, _ *op.Request[struct{}]) (*op.Response, error) {
	key, err := e.s.keys.get(ctx)
	if err != nil {
		return nil, e.s.failure(ctx, err, nil)
	}
	return op.NewResponse(jose.JSONWebKeySet{Keys: []jose.JSONWebKey{key.Public()}}), nil
}
