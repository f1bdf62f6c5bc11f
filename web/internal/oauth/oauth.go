// Package oauth is the site's OAuth 2.1 and OpenID Connect server. It speaks the
// protocol and renders no page: package osn keeps codes and tokens, and package
// web asks members for their consent.
//
// The endpoints that apps call are an [op.Server] of zitadel/oidc. The
// authorization endpoint is not, since the library's drops unknown scopes, takes
// one loopback host for another, and leaves "iss" out of its errors.
package oauth

import (
	"log/slog"
	"net/http"
	"strings"
	"sync"

	"github.com/gin-gonic/gin"
	"github.com/zitadel/oidc/v3/pkg/oidc"
	"github.com/zitadel/oidc/v3/pkg/op"

	"github.com/lamplight/lamplight/graphapi"
	"github.com/lamplight/lamplight/osn"
)

// AuthorizePath is where apps send members. The caller serves it with [Server.Authorize].
const AuthorizePath = "/oauth/authorize"

// TokenPath is where an app exchanges a code or a refresh token.
const TokenPath = "/oauth/token" //nolint:gosec // It is a path, not a secret.

const (
	revokePath     = "/oauth/revoke"
	introspectPath = "/oauth/introspect"
	userinfoPath   = "/oauth/userinfo"
	keysPath       = "/oauth/keys"
)

// Server is the OAuth server of one site. It is safe for concurrent use.
type Server struct {
	service *osn.Service
	api     *graphapi.API
	issuer  string
	log     *slog.Logger
	keys    keyring
}

// New returns the server of the site at issuer, an address with no path. It does no I/O.
func New(service *osn.Service, api *graphapi.API, issuer string, log *slog.Logger) *Server {
	return &Server{service: service, api: api, issuer: issuer, log: log, keys: keyring{service: service}}
}

// IsEndpoint reports whether a route is one that [Server.Mount] serves.
func IsEndpoint(route string) bool {
	return route != AuthorizePath && (strings.HasPrefix(route, "/oauth/") || strings.HasPrefix(route, "/.well-known/"))
}

// Mount serves every endpoint but [AuthorizePath]. They read no cookie and allow
// every origin, so they must not stand behind a guard against cross-site requests.
func (s *Server) Mount(router gin.IRouter) {
	// The library logs each route that it registers, which a site without apps need not see.
	library := sync.OnceValue(func() http.Handler {
		return op.RegisterServer(endpoints{s: s}, op.Endpoints{
			Token: op.NewEndpoint(TokenPath), Revocation: op.NewEndpoint(revokePath), Introspection: op.NewEndpoint(introspectPath),
			Userinfo: op.NewEndpoint(userinfoPath), JwksURI: op.NewEndpoint(keysPath),
		}, op.WithServerCORSOptions(nil))
	})
	byLibrary := func(w http.ResponseWriter, r *http.Request) { library().ServeHTTP(w, r) }

	for path, e := range map[string]route{
		TokenPath:      {methods: onlyPost, vet: vetTokenRequest, serve: byLibrary},
		revokePath:     {methods: onlyPost, vet: vetClient, serve: byLibrary},
		introspectPath: {methods: onlyPost, vet: vetClientWithSecret, serve: byLibrary},
		userinfoPath:   {methods: []string{http.MethodGet, http.MethodPost}, bearer: true, serve: byLibrary},
		keysPath:       {methods: onlyGet, serve: byLibrary},

		oidc.DiscoveryEndpoint:                   {methods: onlyGet, serve: s.discover},
		oidc.AuthorizationServerMetadataEndpoint: {methods: onlyGet, serve: s.discover},
	} {
		router.Any(path, gin.WrapH(e))
	}
}
