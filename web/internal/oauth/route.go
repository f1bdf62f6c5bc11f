package oauth

import (
	"context"
	"errors"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"time"

	httphelper "github.com/zitadel/oidc/v3/pkg/http"
	"github.com/zitadel/oidc/v3/pkg/oidc"
	"github.com/zitadel/oidc/v3/pkg/op"

	"github.com/lamplight/lamplight/internal/limits"
)

const (
	// timeout turns a database that hangs into an outage.
	timeout = 30 * time.Second
)

var (
	onlyGet  = []string{http.MethodGet, http.MethodHead}
	onlyPost = []string{http.MethodPost}

	grantTypes = []oidc.GrantType{oidc.GrantTypeCode, oidc.GrantTypeRefreshToken}
)

// route is an endpoint that apps call, with the rules of HTTP that the library leaves open.
type route struct {
	methods []string
	// bearer says that callers show an access token, and not a client's credentials.
	bearer bool
	// vet may refuse a request whose form has been read.
	vet   func(*http.Request) *oidc.Error
	serve http.HandlerFunc
}

func setHeaders(h http.Header) {
	h.Set("Access-Control-Allow-Origin", "*")
	h.Set("Access-Control-Expose-Headers", "WWW-Authenticate, Retry-After, X-Request-Id")
	h.Set("Cache-Control", "no-store")
	h.Set("Pragma", "no-cache")
	h.Set("X-Content-Type-Options", "nosniff")
}

func (e route) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	h := w.Header()
	setHeaders(h)

	allowed := strings.Join(e.methods, ", ")
	switch {
	case r.Method == http.MethodOptions:
		h.Set("Access-Control-Allow-Methods", allowed)
		h.Set("Access-Control-Allow-Headers", "Authorization, *")
		h.Set("Access-Control-Max-Age", "86400")
		w.WriteHeader(http.StatusNoContent)
		return
	case !slices.Contains(e.methods, r.Method):
		h.Set("Allow", allowed)
		httphelper.MarshalJSONWithStatus(w, invalidRequest("this endpoint takes only %s", allowed), http.StatusMethodNotAllowed)
		return
	}

	ctx, cancel := context.WithTimeout(r.Context(), timeout)
	defer cancel()
	r = r.WithContext(ctx)
	r.Body = http.MaxBytesReader(w, r.Body, limits.OAuthFormBytes)
	err := r.ParseForm()
	if _, tooLong := errors.AsType[*http.MaxBytesError](err); tooLong {
		httphelper.MarshalJSONWithStatus(w, invalidRequest("the form is longer than %d bytes", limits.OAuthFormBytes), http.StatusRequestEntityTooLarge)
		return
	}
	refused := invalidRequest("the form is malformed")
	if err == nil {
		refused = vetForm(r)
	}
	if refused == nil && e.vet != nil {
		refused = e.vet(r)
	}
	w = challenger{w, e.challenge(r)}
	if refused != nil {
		httphelper.MarshalJSONWithStatus(w, refused, statusOf(refused))
		return
	}
	e.serve(w, r)
}

// vetForm leaves in r.Form only the body's parameters, since addresses end up in logs.
func vetForm(r *http.Request) *oidc.Error {
	r.Form = r.PostForm
	return vetRepeats(r.Form)
}

func vetRepeats(form url.Values) *oidc.Error {
	for name, values := range form {
		// RFC 8707 lets this one repeat. It is ignored here.
		if len(values) > 1 && name != "resource" {
			return invalidRequest("%s is given more than once", printable(name))
		}
	}
	return nil
}

func vetTokenRequest(r *http.Request) *oidc.Error {
	switch grant := oidc.GrantType(r.Form.Get("grant_type")); {
	case grant == "":
		return invalidRequest("grant_type is missing from the body, which must be application/x-www-form-urlencoded")
	case !slices.Contains(grantTypes, grant):
		return oidc.ErrUnsupportedGrantType().WithDescription("grant_type must be authorization_code or refresh_token")
	}
	return vetClient(r)
}

// vetClient refuses credentials that the library would refuse with another code or
// status than RFC 6749 gives.
func vetClient(r *http.Request) *oidc.Error {
	_, err := credentialsOf(r)
	return err
}

func vetClientWithSecret(r *http.Request) *oidc.Error {
	client, err := credentialsOf(r)
	if err == nil && client.ClientSecret == "" {
		return invalidClient("this endpoint needs a client secret")
	}
	return err
}

func credentialsOf(r *http.Request) (op.ClientCredentials, *oidc.Error) {
	client := op.ClientCredentials{ClientID: r.Form.Get("client_id"), ClientSecret: r.Form.Get("client_secret")}
	if user, password, ok := r.BasicAuth(); ok {
		id, idErr := url.QueryUnescape(user)
		secret, secretErr := url.QueryUnescape(password)
		switch {
		case idErr != nil || secretErr != nil:
			return client, invalidClient("the Authorization header is malformed")
		case client.ClientSecret != "" || client.ClientID != "" && client.ClientID != id:
			return client, invalidRequest("the Authorization header and the body both hold credentials")
		}
		client.ClientID, client.ClientSecret = id, secret
	}
	if client.ClientID == "" || r.Form.Get("client_assertion") != "" {
		return client, invalidClient("send client_id, and a confidential app's secret, by HTTP Basic or in the body")
	}
	return client, nil
}

// challenge returns what a 401 answer to r says in WWW-Authenticate.
func (e route) challenge(r *http.Request) string {
	scheme, _, _ := strings.Cut(r.Header.Get("Authorization"), " ")
	switch {
	case !e.bearer:
		return `Basic realm="Lamplight"`
	case strings.EqualFold(scheme, oidc.BearerToken) || r.Form.Has("access_token"):
		return `Bearer error="invalid_token"`
	}
	return oidc.BearerToken
}

// challenger adds WWW-Authenticate to a 401, which the library does not.
type challenger struct {
	http.ResponseWriter
	challenge string
}

func (c challenger) WriteHeader(status int) {
	if status == http.StatusUnauthorized {
		c.Header().Set("WWW-Authenticate", c.challenge)
	}
	c.ResponseWriter.WriteHeader(status)
}
