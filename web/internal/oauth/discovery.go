package oauth

import (
	"net/http"
	"slices"

	httphelper "github.com/zitadel/oidc/v3/pkg/http"
	"github.com/zitadel/oidc/v3/pkg/oidc"
)

// metadata serves both OpenID Connect Discovery and RFC 8414.
type metadata struct {
	oidc.DiscoveryConfiguration
	IssParameterSupported bool `json:"authorization_response_iss_parameter_supported"`
}

func (s *Server) discover(w http.ResponseWriter, _ *http.Request) {
	scopes := append(slices.Clone(protocolScopes), myID)
	for _, view := range s.api.Views().Describe() {
		if !slices.Contains(scopes, view.Name) {
			scopes = append(scopes, view.Name)
		}
	}
	claimNames := []string{"iss", "sub", "aud", "azp", "client_id", "exp", "iat", "auth_time", "nonce", "at_hash"}
	for _, c := range claims {
		claimNames = append(claimNames, c.name)
	}
	withSecret := []oidc.AuthMethod{oidc.AuthMethodBasic, oidc.AuthMethodPost}
	anyClient := append(slices.Clone(withSecret), oidc.AuthMethodNone)

	httphelper.MarshalJSON(w, metadata{IssParameterSupported: true, DiscoveryConfiguration: oidc.DiscoveryConfiguration{
		Issuer:                s.issuer,
		AuthorizationEndpoint: s.issuer + AuthorizePath,
		TokenEndpoint:         s.issuer + TokenPath,
		RevocationEndpoint:    s.issuer + revokePath,
		IntrospectionEndpoint: s.issuer + introspectPath,
		UserinfoEndpoint:      s.issuer + userinfoPath,
		JwksURI:               s.issuer + keysPath,

		ScopesSupported:                  scopes,
		ClaimsSupported:                  claimNames,
		ResponseTypesSupported:           []string{string(oidc.ResponseTypeCode)},
		ResponseModesSupported:           []string{string(oidc.ResponseModeQuery)},
		GrantTypesSupported:              grantTypes,
		CodeChallengeMethodsSupported:    []oidc.CodeChallengeMethod{oidc.CodeChallengeMethodS256},
		SubjectTypesSupported:            []string{"public"},
		IDTokenSigningAlgValuesSupported: []string{string(algorithm)},

		TokenEndpointAuthMethodsSupported:         anyClient,
		RevocationEndpointAuthMethodsSupported:    anyClient,
		IntrospectionEndpointAuthMethodsSupported: withSecret,
	}})
}
