package web_test

import (
	"net/http"
	"net/url"
	"strings"
	"testing"

	"github.com/lamplight/lamplight/osn"
)

func TestAuthorizationEndpoint(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	ines := s.join("Ines")
	id, _, err := s.RegisterApp(t.Context(), ines.viewer, osn.Registration{Name: "Calendar", RedirectURIs: []string{"https://app.example/done"}}, false)
	check(err)
	request := func(name, value string) url.Values {
		values := form("response_type", "code", "client_id", id.String(), "redirect_uri", "https://app.example/done",
			"code_challenge", strings.Repeat("c", 43), "code_challenge_method", "S256")
		values.Set(name, value)
		return values
	}
	address := func(name, value string) string { return "/oauth/authorize?" + request(name, value).Encode() }

	for _, c := range []struct {
		browser         *client
		prompt, leadsTo string
	}{
		{s.visitor(), "", "/consent?request="},
		{ines.client, "", "/consent?request="},
		{ines.client, "login", "/signin?next=%2Fconsent%3Frequest%3D"},
		{s.visitor(), "none", "https://app.example/done?error=login_required&"},
		{ines.client, "none", "https://app.example/done?error=consent_required&"},
	} {
		got := c.browser.get(address("prompt", c.prompt), "Sec-Fetch-Site", "cross-site").is(http.StatusSeeOther).header.Get("Location")
		if !strings.HasPrefix(got, c.leadsTo) {
			t.Errorf("prompt=%s leads to %s, want %s", c.prompt, got, c.leadsTo)
		}
	}
	ines.post("/oauth/authorize", request("state", "s"), "Sec-Fetch-Site", "cross-site").leadsTo(address("state", "s"))

	for _, name := range []string{"client_id", "redirect_uri"} {
		page := ines.get(address(name, "https://other.example/")).is(http.StatusBadRequest).says("cannot be connected", name).lacks("other.example")
		if to := page.header.Get("Location"); to != "" {
			t.Errorf("a bad %s leads to %s", name, to)
		}
	}

	ines.get("/oauth/userinfo").is(http.StatusUnauthorized)
	s.pool.Close()
	s.visitor().get(address("state", "s")).is(http.StatusServiceUnavailable)
}
