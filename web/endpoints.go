package web

import (
	"github.com/zitadel/oidc/v3/pkg/oidc"

	"github.com/lamplight/lamplight/web/internal/oauth"
	"github.com/lamplight/lamplight/web/internal/ui"
)

// endpoints lists the addresses that a developer's library needs.
func (p *Pages) endpoints() []ui.Endpoint {
	issuer := p.url.Scheme + "://" + p.url.Host
	return []ui.Endpoint{
		{Name: "Issuer", URL: issuer},
		{Name: "Discovery", URL: issuer + oidc.DiscoveryEndpoint},
		{Name: "Authorization endpoint", URL: issuer + oauth.AuthorizePath},
		{Name: "Token endpoint", URL: issuer + oauth.TokenPath},
		{Name: "GraphQL endpoint", URL: issuer + "/graphql"},
	}
}
