package oauth_test

import (
	"encoding/base64"
	"encoding/json"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/google/uuid"

	"github.com/lamplight/lamplight/osn"
)

func basic(id, secret string) string {
	return "Basic " + base64.StdEncoding.EncodeToString([]byte(id+":"+secret))
}

func TestClientAuthentication(t *testing.T) {
	s := newSite(t)
	public, confidential := s.register(calendar, false), s.register(calendar, true)
	id, secret := confidential.id.String(), confidential.secret

	for _, c := range []struct {
		app          app
		header, body string
		status       int
		code         string
	}{
		{confidential, basic(id, secret), "", 200, ""},
		{confidential, basic(id, secret), "client_id=" + id, 200, ""},
		{confidential, "", "client_id=" + id + "&client_secret=" + secret, 200, ""},
		{public, "", "client_id=" + public.id.String(), 200, ""},
		{public, basic(public.id.String(), ""), "", 200, ""},
		{public, basic(public.id.String(), secret), "", 401, "invalid_client"},
		{confidential, "", "", 401, "invalid_client"},
		{confidential, "", "client_id=" + id, 401, "invalid_client"},
		{confidential, basic(id, "wrong"), "", 401, "invalid_client"},
		{confidential, basic(id, "%zz"), "", 401, "invalid_client"},
		{confidential, basic(uuid.NewString(), secret), "", 401, "invalid_client"},
		{confidential, "", "client_id=" + id + "&client_assertion=x", 401, "invalid_client"},
		{confidential, basic(id, secret), "client_secret=" + secret, 400, "invalid_request"},
		{confidential, basic(id, secret), "client_id=" + public.id.String(), 400, "invalid_request"},
	} {
		for _, path := range []string{"/oauth/token", "/oauth/introspect", "/oauth/revoke"} {
			token, status, code := c.app.connect().RefreshToken, c.status, c.code
			if path == "/oauth/introspect" && c.app == public {
				status, code = 401, "invalid_client"
			}
			body := form("grant_type", "refresh_token", "refresh_token", token, "token", token).Encode() + "&" + c.body
			got := s.send(http.MethodPost, path, body, "Authorization", c.header).fails(status, code)
			equal(t, "a challenge", strings.HasPrefix(got.header.Get("WWW-Authenticate"), "Basic "), status == 401)
		}
	}
}

func TestBadTokenRequests(t *testing.T) {
	a := newSite(t).register(calendar, true)
	for _, grant := range []string{
		"implicit", "password", "client_credentials", "urn:ietf:params:oauth:grant-type:device_code",
		"urn:ietf:params:oauth:grant-type:jwt-bearer", "urn:ietf:params:oauth:grant-type:token-exchange",
	} {
		a.post("/oauth/token", "grant_type", grant).fails(400, "unsupported_grant_type")
	}
	code := a.code()
	for _, missing := range []string{"grant_type", "code", "redirect_uri", "code_verifier"} {
		a.redeem(code, missing, "").fails(400, "invalid_request").has(missing)
	}
	a.redeem(code, "padding", strings.Repeat("x", 64<<10)).fails(413, "invalid_request")
	a.refresh("").fails(400, "invalid_request")
	a.post("/oauth/revoke").fails(400, "invalid_request")
	a.post("/oauth/introspect").fails(400, "invalid_request")
	for _, junk := range []string{"x", "____", "\x00\xff", "lamp_refresh__99999999999999999999_", strings.Replace(code, "_0_", "_-1_", 1)} {
		a.redeem(junk).isInvalidGrant()
		a.refresh(junk).isInvalidGrant()
	}

	right := form("grant_type", "authorization_code", "code", code, "redirect_uri", callback, "code_verifier", verifier).Encode()
	send := func(method, query, body string) *answer {
		return a.send(method, "/oauth/token?"+query, body, "Authorization", basic(a.id.String(), a.secret))
	}
	equal(t, "Allow", send(http.MethodGet, right, "").fails(405, "invalid_request").header.Get("Allow"), "POST")
	send(http.MethodPost, right, "").fails(400, "invalid_request")
	send(http.MethodPost, "", right+"&code="+code).fails(400, "invalid_request")
	send(http.MethodPost, "", right+"&x=%zz").fails(400, "invalid_request")
	send(http.MethodPost, "", right).ok()
}

func TestRevocation(t *testing.T) {
	s := newSite(t)
	a, other := s.register(calendar, false), s.register(calendar, true)
	first, elsewhere := a.connect(), a.connect()
	second := a.refresh(first.RefreshToken).ok()
	personal := must(s.PersonalToken(t.Context(), s.ines, "script"))

	other.post("/oauth/revoke", "token", first.AccessToken).isInvalidGrant()
	other.post("/oauth/revoke", "token", second.RefreshToken).isInvalidGrant()
	a.post("/oauth/revoke", "token", personal).ok()
	a.post("/oauth/revoke", "token", "nonsense").ok()
	s.works(personal)
	s.works(first.AccessToken)

	a.post("/oauth/revoke", "token", first.AccessToken, "token_type_hint", "refresh_token").ok()
	s.isDead(first.AccessToken)
	s.works(second.AccessToken)

	for range 2 {
		a.post("/oauth/revoke", "token", second.RefreshToken).ok()
	}
	s.isDead(second.AccessToken)
	a.refresh(second.RefreshToken).isInvalidGrant()
	a.refresh(first.RefreshToken).isInvalidGrant()
	s.works(elsewhere.AccessToken)
}

func TestIntrospection(t *testing.T) {
	s := newSite(t)
	a := s.register(calendar, true)
	first := a.connect("scope", "openid my_name my_region")
	tokens := a.refresh(first.RefreshToken).ok()
	check(s.AdjustGrant(t.Context(), s.ines, a.id, osn.Adjustment{Drop: []string{"my_region"}}))

	for token, want := range map[string]struct {
		kind     string
		lifetime time.Duration
	}{tokens.AccessToken: {"Bearer", 15 * time.Minute}, tokens.RefreshToken: {"", 90 * 24 * time.Hour}} {
		got := a.post("/oauth/introspect", "token", token).ok().
			has(`"active":true`, `"scope":"openid my_name"`, `"sub":"`+s.inesID, `"client_id":"`+a.id.String(), `"iss":"`+issuer)
		var times struct{ Iat, Exp int64 }
		check(json.Unmarshal([]byte(got.body), &times))
		equal(t, "lifetime", time.Duration(times.Exp-times.Iat)*time.Second, want.lifetime)
		equal(t, "token_type", got.TokenType, want.kind)
	}
	s.exec(`UPDATE credentials SET expires_at = now() WHERE kind = 'app'`)
	foreign := s.register(calendar, true).connect()
	for _, token := range []string{
		"nonsense", first.RefreshToken, tokens.AccessToken, foreign.AccessToken, foreign.RefreshToken, a.code(),
		must(s.PersonalToken(t.Context(), s.ines, "script")),
	} {
		equal(t, token, a.post("/oauth/introspect", "token", token).ok().body, `{"active":false}`)
	}
}

func TestDiscovery(t *testing.T) {
	s := newSite(t)
	got := s.send(http.MethodGet, "/.well-known/oauth-authorization-server", "").ok().has(
		`"issuer":"`+issuer+`"`, `"response_types_supported":["code"]`, `"code_challenge_methods_supported":["S256"]`,
		`"grant_types_supported":["authorization_code","refresh_token"]`, `"authorization_response_iss_parameter_supported":true`,
		`"token_endpoint_auth_methods_supported":["client_secret_basic","client_secret_post","none"]`,
		`"request_uri_parameter_supported":false`, `"openid"`, `"friends_birthday"`)
	equal(t, "both addresses", s.send(http.MethodGet, "/.well-known/openid-configuration", "").body, got.body)

	var fields map[string]json.RawMessage
	check(json.Unmarshal([]byte(got.body), &fields))
	endpoints := 0
	for name, value := range fields {
		if path, ok := strings.CutPrefix(strings.Trim(string(value), `"`), issuer+"/"); ok && name != "authorization_endpoint" {
			endpoints++
			preflight := s.send(http.MethodOptions, "/"+path, "", "Origin", "https://app.example").is(http.StatusNoContent)
			equal(t, name, preflight.header.Get("Access-Control-Allow-Headers"), "Authorization, *")
			for _, a := range []*answer{got, preflight, s.send(http.MethodPost, "/"+path, "")} {
				equal(t, name, a.header.Get("Access-Control-Allow-Origin")+a.header.Get("Access-Control-Allow-Credentials"), "*")
			}
		}
	}
	equal(t, "endpoints", endpoints, 5)
}

func TestAnOutageIsNoRefusalAndSpendsNothing(t *testing.T) {
	a := newSite(t).register(calendar, true)
	tokens, code := a.connect(), a.code()
	for _, table := range []string{"apps", "authorizations", "users"} {
		a.exec("ALTER TABLE " + table + " RENAME TO broken")
		for _, got := range []*answer{
			a.redeem(code), a.refresh(tokens.RefreshToken),
			a.post("/oauth/revoke", "token", tokens.RefreshToken), a.post("/oauth/introspect", "token", tokens.RefreshToken),
		} {
			got.fails(http.StatusServiceUnavailable, "server_error")
			equal(t, "what the app is told", got.Description, "something went wrong on the server; please try again")
		}
		if table == "users" {
			a.userinfo(tokens.AccessToken).fails(http.StatusServiceUnavailable, "server_error")
		}
		a.exec("ALTER TABLE broken RENAME TO " + table)
	}
	equal(t, "the cause is logged", strings.Contains(a.log.String(), "does not exist"), true)
	a.pass("1 minute")
	a.redeem(code).ok()
	a.refresh(tokens.RefreshToken).ok()
}
