package serving

import (
	"net/http"
	"strings"
	"time"

	"github.com/lamplight/lamplight/internal/limits"
	"github.com/lamplight/lamplight/internal/throttle"
)

// rates limits how often requests may come. The zero value limits nothing. The
// pages limit signing in and signing up themselves, since those depend on the form.
type rates struct {
	byCredential, byClient, tokens *throttle.Throttle
}

func limitedRates() rates {
	return rates{
		byCredential: throttle.New(limits.RequestsByMember),
		byClient:     throttle.New(limits.RequestsByClient),
		tokens:       throttle.New(limits.TokensByClient),
	}
}

// take counts a request, or returns why it must wait. The credential comes first,
// so that one runaway script does not use up what its household is allowed.
func (l rates) take(r *http.Request, route, client string) *refusal {
	if l == (rates{}) {
		return nil
	}
	now := time.Now()
	for _, secret := range credentials(r) {
		if wait := l.byCredential.Take(secret, now); wait > 0 {
			return &refusal{credentialRate, http.StatusTooManyRequests, wait}
		}
	}
	switch route {
	case "/oauth/token", "/oauth/revoke", "/oauth/introspect":
		if wait := l.tokens.Take(client, now); wait > 0 {
			return &refusal{tokenRate, http.StatusTooManyRequests, wait}
		}
	}
	if wait := l.byClient.Take(client, now); wait > 0 {
		return &refusal{clientRate, http.StatusTooManyRequests, wait}
	}
	return nil
}

// credentials returns all that might be taken for one, so that a decoy cannot stand
// in for the real one. None has been checked: made-up ones meet the client's rate.
func credentials(r *http.Request) (secrets []string) {
	if scheme, token, _ := strings.Cut(r.Header.Get("Authorization"), " "); strings.EqualFold(scheme, "Bearer") {
		if token = strings.TrimSpace(token); token != "" {
			secrets = append(secrets, token)
		}
	}
	for _, name := range []string{"lamplight", "__Host-lamplight"} {
		if cookie, err := r.Cookie(name); err == nil && cookie.Value != "" {
			secrets = append(secrets, cookie.Value)
		}
	}
	return secrets
}
