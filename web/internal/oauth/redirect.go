package oauth

import (
	"cmp"
	"net/url"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/zitadel/oidc/v3/pkg/oidc"
)

var loopback = regexp.MustCompile(`^(http://(?:127\.0\.0\.1|\[::1\]))(?::([1-9][0-9]{0,4}))?([/?].*)?$`)

// isRegistered compares byte for byte, but for the port of a loopback IP address,
// which a native app picks as it runs (RFC 8252, section 7.3).
func isRegistered(uri string, registered []string) bool {
	bare := withoutLoopbackPort(uri)
	return slices.ContainsFunc(registered, func(r string) bool { return withoutLoopbackPort(r) == bare })
}

func withoutLoopbackPort(uri string) string {
	parts := loopback.FindStringSubmatch(uri)
	if parts == nil {
		return uri
	}
	if _, err := strconv.ParseUint(cmp.Or(parts[2], "80"), 10, 16); err != nil {
		return uri
	}
	return parts[1] + parts[3]
}

// answer returns the address that takes parameters back to the app. The app's own
// query stays as it was written.
func (s *Server) answer(r *request, parameters url.Values) string {
	parameters.Set("iss", s.issuer)
	if r.state != "" {
		parameters.Set("state", r.state)
	}
	if strings.Contains(r.RedirectURI, "?") {
		return r.RedirectURI + "&" + parameters.Encode()
	}
	return r.RedirectURI + "?" + parameters.Encode()
}

func (s *Server) refuse(r *request, why *oidc.Error) string {
	return s.answer(r, url.Values{"error": {string(why.ErrorType)}, "error_description": {why.Description}})
}
