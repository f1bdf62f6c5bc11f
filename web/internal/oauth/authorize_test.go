package oauth_test

import (
	"encoding/base64"
	"errors"
	"net/url"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/google/uuid"

	"github.com/lamplight/lamplight/osn"
	"github.com/lamplight/lamplight/web/internal/oauth"
)

func (a app) isMisdirected(request url.Values) {
	a.t.Helper()
	next, err := a.oauth.Authorize(a.t.Context(), request, time.Time{})
	if _, ok := errors.AsType[oauth.MisdirectedError](err); !ok || next != (oauth.Next{}) {
		a.t.Errorf("%v: got %+v, %v", request, next, err)
	}
}

var describable = regexp.MustCompile(`^[ !#-\[\]-~]+$`)

// refusal checks the code with which a request is sent back, and returns the description.
func (a app) refusal(request url.Values, signedIn time.Time, code string) string {
	a.t.Helper()
	next := must(a.oauth.Authorize(a.t.Context(), request, signedIn))
	back := a.back(next.Refusal)
	if !strings.HasPrefix(next.Refusal, callback+"?") || back.Get("error") != code || !describable.MatchString(back.Get("error_description")) {
		a.t.Errorf("%v: got %+v, want %s", request, next, code)
	}
	return back.Get("error_description")
}

func TestRedirectAddresses(t *testing.T) {
	a := newSite(t).register(calendar, false,
		"http://127.0.0.1/done", "http://[::1]:9/six?x=%2f&a", "http://localhost:7000/done", "org.example.app:/done")

	for address, joint := range map[string]string{
		callback: "?", "http://127.0.0.1/done": "?", "http://127.0.0.1:49877/done": "?", "http://[::1]:65535/six?x=%2f&a": "&",
		"http://localhost:7000/done": "?", "org.example.app:/done": "?",
	} {
		back := must(a.oauth.Approve(t.Context(), a.ines, a.ask("redirect_uri", address), osn.Grant{}))
		if !strings.HasPrefix(back, address+joint+"code=") {
			t.Errorf("%s is answered at %s", address, back)
		}
		a.redeem(a.back(back).Get("code"), "redirect_uri", address).ok()
	}
	for _, address := range []string{
		"", callback + "/", callback + "?x=1", callback + "#x", "https://app.example:443/done", "https://APP.example/done",
		"http://app.example/done", "https://app.example/x/../done", "https://app.example/%64one", "https://app.example.other.example/done",
		"http://127.0.0.1:49877/done/", "http://127.0.0.1:49877/done?x", "http://127.0.0.1:49877/done#x", "http://127.0.0.1:49877/done\n",
		"https://127.0.0.1:49877/done", "http://127.0.0.2:49877/done", "http://[::1]:49877/done", "http://localhost:49877/done",
		"http://127.0.0.1:65536/done", "http://127.0.0.1:0/done", "http://127.0.0.1:/done", "http://127.0.0.1:80@other.example/done",
		"http://me@127.0.0.1:49877/done", "http://127.0.0.1.other.example/done",
	} {
		// The other fault must not be reported to that address either.
		a.isMisdirected(a.request("redirect_uri", address, "response_type", "token"))
	}
	for _, id := range []string{"", "calendar", "\x00", uuid.NewString(), uuid.Nil.String(), "urn:uuid:" + a.id.String()} {
		a.isMisdirected(a.request("client_id", id))
	}
	for _, name := range []string{"client_id", "redirect_uri"} {
		twice := a.request()
		twice.Add(name, twice.Get(name))
		a.isMisdirected(twice)
	}
}

func TestAuthorizationErrors(t *testing.T) {
	s := newSite(t)
	for _, a := range []app{s.register(calendar, false), s.register(calendar, true)} {
		for _, c := range []struct{ name, value, code string }{
			{"response_type", "", "invalid_request"},
			{"response_type", "token", "unsupported_response_type"},
			{"response_type", "code id_token", "unsupported_response_type"},
			{"response_mode", "fragment", "invalid_request"},
			{"code_challenge", "", "invalid_request"},
			{"code_challenge", challenge + "=", "invalid_request"},
			{"code_challenge_method", "", "invalid_request"},
			{"code_challenge_method", "plain", "invalid_request"},
			{"nonce", "a\x00", "invalid_request"},
			{"nonce", "\xff", "invalid_request"},
			{"nonce", strings.Repeat("n", 501), "invalid_request"},
			{"prompt", "none login", "invalid_request"},
			{"max_age", "-1", "invalid_request"},
			{"request", "a.b.c", "request_not_supported"},
			{"request_uri", "urn:example:request", "request_uri_not_supported"},
			{"scope", "\"é\\\x00", "invalid_scope"},
		} {
			a.refusal(a.request(c.name, c.value), time.Time{}, c.code)
		}
		twice := a.request()
		twice.Add("code_challenge", challenge)
		a.refusal(twice, time.Time{}, "invalid_request")
		equal(t, "a denial", a.back(must(a.oauth.Deny(t.Context(), a.ask()))).Get("error"), "access_denied")
	}
	stale := s.register(`{ me { shoeSize } }`, false)
	stale.refusal(stale.request(), time.Time{}, "unauthorized_client")
	s.holds(0, "grants")
	s.holds(0, "credentials WHERE app_id IS NOT NULL")
}

func TestWhatAnAppMayAsk(t *testing.T) {
	a := newSite(t).register(`{ user(handle: "mina") { name } me { region } }`, false)
	for scope, want := range map[string]string{
		"":                              "anyone_name my_region",
		"openid profile offline_access": "anyone_name my_region",
		"my_name":                       "my_name",
		" my_name  anyone_name my_name": "anyone_name",
		"openid my_id":                  "",
		"profile my_region":             "my_name my_region",
	} {
		request := must(a.oauth.Pending(t.Context(), a.ask("scope", scope)))
		equal(t, scope, strings.Join(request.Scopes, " "), want)
	}
	why := a.refusal(a.request("scope", "openid my_name anyone_region email"), time.Time{}, "invalid_scope")
	equal(t, "the excess", why, "unknown, or beyond the app's registered operations: anyone_region email")

	_, err := a.oauth.Approve(t.Context(), a.ines, a.ask("scope", "my_name"), osn.Grant{Scopes: scopes("anyone_name")})
	equal(t, "granting more than was asked", osn.Describe(err).Code, osn.BadInput)
}

func TestAPendingRequestFollowsTheRegistrationButNeverGrows(t *testing.T) {
	a := newSite(t).register(`{ me { id } }`, false)
	update := func(operations, redirect string) {
		check(a.UpdateApp(t.Context(), a.ines, a.id, osn.Registration{Name: "Calendar", Operations: operations, RedirectURIs: []string{redirect}}))
	}
	isGone := func(id string) {
		t.Helper()
		_, pending := a.oauth.Pending(t.Context(), id)
		_, approving := a.oauth.Approve(t.Context(), a.ines, id, osn.Grant{})
		_, denying := a.oauth.Deny(t.Context(), id)
		equal(t, id, [3]error{pending, approving, denying}, [3]error{osn.ErrNotFound, osn.ErrNotFound, osn.ErrNotFound})
	}
	narrow := a.ask()
	update(calendar, callback)
	equal(t, "scopes", len(must(a.oauth.Pending(t.Context(), narrow)).Scopes), 0)

	wide := a.ask()
	update(`{ me { name } }`, callback)
	isGone(wide)
	for _, forged := range [][]string{{"redirect_uri", "https://other.example/"}, {"scope", "my_posts"}, {"code_challenge", ""}} {
		isGone(base64.RawURLEncoding.EncodeToString([]byte(a.request(forged...).Encode())))
	}
	isGone("")
	isGone("%")
	update(calendar, "https://app.example/moved")
	isGone(narrow)
}

func TestPromptAndMaxAge(t *testing.T) {
	a := newSite(t).register(calendar, false)
	a.connect()
	hourAgo := time.Now().Add(-time.Hour)
	a.refusal(a.request("prompt", "none"), time.Time{}, "login_required")
	a.refusal(a.request("prompt", "none", "max_age", "60"), hourAgo, "login_required")
	a.refusal(a.request("prompt", "none"), hourAgo, "consent_required")

	for query, want := range map[[2]string]bool{
		{"prompt", "consent"}: false, {"prompt", "login"}: true, {"prompt", "select_account"}: true,
		{"max_age", "7200"}: false, {"max_age", "60"}: true, {"max_age", "0"}: true,
	} {
		equal(t, query[0]+"="+query[1], must(a.oauth.Authorize(t.Context(), a.request(query[:]...), hourAgo)).SignInAgain, want)
	}

	id := a.ask("prompt", "login")
	equal(t, "with the old session", a.back(must(a.oauth.Approve(t.Context(), a.ines, id, osn.Grant{}))).Get("error"), "login_required")
	a.signIn()
	a.redeem(a.approve(id, osn.Grant{})).ok()
}
