package oauth

import (
	"context"
	"errors"
	"net/http"
	"strings"

	httphelper "github.com/zitadel/oidc/v3/pkg/http"
	"github.com/zitadel/oidc/v3/pkg/oidc"
	"github.com/zitadel/oidc/v3/pkg/op"

	"github.com/lamplight/lamplight/osn"
)

// Error codes that the library has no name for.
const (
	unsupportedResponseType = "unsupported_response_type"
	requestURINotSupported  = "request_uri_not_supported"
	consentRequired         = "consent_required"
	invalidToken            = "invalid_token"
	temporarilyUnavailable  = "temporarily_unavailable"
)

// MisdirectedError says that an authorization request names no app, or none of the
// app's addresses. Only the member can be told. Its text is a sentence for them.
type MisdirectedError string

func (e MisdirectedError) Error() string { return string(e) }

func invalidRequest(format string, args ...any) *oidc.Error {
	return oidc.ErrInvalidRequest().WithDescription(format, args...)
}

func invalidClient(why string) *oidc.Error { return oidc.ErrInvalidClient().WithDescription("%s", why) }

func statusOf(err *oidc.Error) int {
	if err.ErrorType == oidc.InvalidClient || err.ErrorType == invalidToken {
		return http.StatusUnauthorized
	}
	return http.StatusBadRequest
}

// refusals gives the protocol's error for each of osn's codes that an endpoint expects.
type refusals map[osn.Code]func() *oidc.Error

// failure turns an error of osn's into one for the library. One that is not
// expected is an outage: its cause goes to the log, never to the app.
func (s *Server) failure(ctx context.Context, err error, expected refusals) error {
	told := osn.Describe(err)
	if kind, ok := expected[told.Code]; ok {
		refused := kind().WithDescription("%s", printable(told.Message))
		return op.NewStatusError(refused, statusOf(refused))
	}
	if !errors.Is(err, context.Canceled) {
		s.log.ErrorContext(ctx, "an OAuth request failed", "error", err)
	}
	return op.NewStatusError(oidc.ErrServerError().WithDescription("something went wrong on the server; please try again"),
		http.StatusServiceUnavailable)
}

// Refuse answers a request to an endpoint that is not served, with 429, 500 or 503.
func Refuse(w http.ResponseWriter, status int) {
	refused := oidc.ErrServerError().WithDescription("something went wrong on the server; please try again")
	switch status {
	case http.StatusTooManyRequests:
		refused = oidc.ErrSlowDown().WithDescription("too many requests; wait as Retry-After says")
	case http.StatusServiceUnavailable:
		refused = &oidc.Error{ErrorType: temporarilyUnavailable, Description: "the server is too busy; wait as Retry-After says"}
	}
	setHeaders(w.Header())
	httphelper.MarshalJSONWithStatus(w, refused, status)
}

// printable makes any text fit for error_description, which is short and holds
// only some of ASCII.
func printable(text string) string {
	const maxLength = 1_000
	text = strings.Map(func(r rune) rune {
		if r < ' ' || r > '~' || r == '"' || r == '\\' {
			return '?'
		}
		return r
	}, text)
	if len(text) > maxLength {
		return text[:maxLength] + "..."
	}
	return text
}
