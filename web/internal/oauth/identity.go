package oauth

import (
	"context"
	"encoding/json"
	"fmt"
	"net/http"
	"regexp"
	"strings"

	"github.com/go-jose/go-jose/v4"
	"github.com/zitadel/oidc/v3/pkg/crypto"
	"github.com/zitadel/oidc/v3/pkg/oidc"

	"github.com/lamplight/lamplight/graphapi"
	"github.com/lamplight/lamplight/osn"
)

// claim is a standard claim, and the field of the API's User that holds it. The
// API says which scopes that takes.
type claim struct{ name, field string }

var claims = []claim{{"name", "name"}, {"preferred_username", "handle"}, {"birthdate", "birthday"}, {"gender", "gender"}}

// birthdateShape is what OpenID Connect allows. Members may write a birthday in any way.
var birthdateShape = regexp.MustCompile(`^\d{4}(-(0[1-9]|1[0-2])-(0[1-9]|[12]\d|3[01]))?$`)

// queryFor returns the operation that reads these claims, under their own names.
func queryFor(claims ...claim) string {
	fields := []string{"sub: id"}
	for _, c := range claims {
		fields = append(fields, c.name+": "+c.field)
	}
	return "query UserInfo { me { " + strings.Join(fields, " ") + " } }"
}

// claimScopes returns the scopes for each claim that the site's views can cover.
func (s *Server) claimScopes() [][]string {
	var scopes [][]string
	for _, c := range claims {
		if needs, err := s.api.Views().Requirements(osn.Registration{Operations: queryFor(c)}); err == nil {
			scopes = append(scopes, needs.All)
		}
	}
	return scopes
}

var errNoAccessToken = &osn.Error{Code: osn.Unauthenticated, Message: "this is not a working access token of an app"}

// userInfo asks the API, as the app would, for the claims that its token covers. It
// leaves out any that would settle which side of a wall the app gets.
func (s *Server) userInfo(ctx context.Context, token string) (*oidc.UserInfo, error) {
	viewer, err := s.service.Authenticate(ctx, token)
	if err != nil {
		return nil, err
	}
	if !viewer.IsApp() {
		return nil, errNoAccessToken
	}
	var covered []claim
	for _, c := range claims {
		if s.api.Allows(viewer, queryFor(c)) {
			covered = append(covered, c)
		}
	}
	response := s.api.Run(ctx, viewer, graphapi.Request{Query: queryFor(covered...)})
	if response.Status == http.StatusUnauthorized {
		return nil, errNoAccessToken
	}
	var answer struct {
		Data struct {
			Me struct {
				Sub string `json:"sub"`
				oidc.UserInfoProfile
			} `json:"me"`
		} `json:"data"`
	}
	me := &answer.Data.Me
	if json.Unmarshal(response.Body, &answer) != nil || me.Sub == "" {
		return nil, fmt.Errorf("read the member's claims: the API answered %d without them", response.Status)
	}
	if !birthdateShape.MatchString(me.Birthdate) {
		me.Birthdate = ""
	}
	return &oidc.UserInfo{Subject: me.Sub, UserInfoProfile: me.UserInfoProfile}, nil
}

// idToken returns the ID token that goes with tokens. The code has been spent by
// now, so claims that cannot be read are left out, and do not fail the exchange.
func (s *Server) idToken(ctx context.Context, key *jose.JSONWebKey, tokens osn.Tokens) (string, error) {
	token := oidc.NewIDTokenClaims(s.issuer, tokens.Member.String(), nil, tokens.ExpiresAt, tokens.SignedInAt,
		tokens.Nonce, "", nil, tokens.App.String(), 0)
	if info, err := s.userInfo(ctx, tokens.Access); err == nil {
		token.UserInfoProfile = info.UserInfoProfile
	} else if osn.Describe(err).Code == osn.Internal {
		s.log.ErrorContext(ctx, "an ID token went without its claims", "error", err)
	}

	var err error
	if token.AccessTokenHash, err = oidc.ClaimHash(tokens.Access, algorithm); err != nil {
		return "", err
	}
	signer, err := jose.NewSigner(jose.SigningKey{Algorithm: algorithm, Key: key}, new(jose.SignerOptions).WithType("JWT"))
	if err != nil {
		return "", err
	}
	return crypto.Sign(token, signer)
}
