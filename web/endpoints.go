package web

import (
	"context"
	"encoding/json"
	"fmt"
	"net/http"
	"net/http/httptest"

	"github.com/zitadel/oidc/v3/pkg/oidc"

	"github.com/lamplight/lamplight/web/internal/ui"
)

// endpoints reads the site's own discovery document, with no network, so that a
// developer is shown the very addresses that their library will find.
func endpoints(ctx context.Context, site http.Handler) ([]ui.Endpoint, error) {
	response := httptest.NewRecorder()
	site.ServeHTTP(response, httptest.NewRequestWithContext(ctx, http.MethodGet, oidc.DiscoveryEndpoint, nil))
	var found oidc.DiscoveryConfiguration
	if err := json.Unmarshal(response.Body.Bytes(), &found); err != nil || found.Issuer == "" {
		return nil, fmt.Errorf("discovery gave %d: %.200s", response.Code, response.Body)
	}
	return []ui.Endpoint{
		{Name: "Issuer", URL: found.Issuer},
		{Name: "Discovery", URL: found.Issuer + oidc.DiscoveryEndpoint},
		{Name: "Authorization endpoint", URL: found.AuthorizationEndpoint},
		{Name: "Token endpoint", URL: found.TokenEndpoint},
		{Name: "GraphQL endpoint", URL: found.Issuer + "/graphql"},
	}, nil
}
