package oauth_test

import (
	"encoding/json"
	"net/http"
	"strings"
	"testing"

	"github.com/coreos/go-oidc/v3/oidc"

	"github.com/lamplight/lamplight/internal/testdb"
	"github.com/lamplight/lamplight/labels"
	"github.com/lamplight/lamplight/osn"
)

type profile struct {
	Sub, Name, Birthdate, Gender string
	Handle                       string `json:"preferred_username"`
}

func (s *site) userinfo(token string) *answer {
	return s.send(http.MethodGet, "/oauth/userinfo", "", "Authorization", "Bearer "+token)
}

// verified checks an ID token with another project's library, which knows only the issuer.
func (a app) verified(tokens *answer) *oidc.IDToken {
	a.t.Helper()
	ctx := oidc.ClientContext(a.t.Context(), &http.Client{Transport: a.site})
	token, err := must(oidc.NewProvider(ctx, issuer)).Verifier(&oidc.Config{ClientID: a.id.String()}).Verify(ctx, tokens.IDToken)
	if err == nil {
		err = token.VerifyAccessToken(tokens.AccessToken)
	}
	if err != nil {
		a.t.Fatal(err)
	}
	return token
}

// tells checks what both the ID token and userinfo say of Ines.
func (a app) tells(tokens *answer, want profile) {
	a.t.Helper()
	want.Sub = a.inesID
	var signed, asked profile
	check(a.verified(tokens).Claims(&signed))
	check(json.Unmarshal([]byte(a.userinfo(tokens.AccessToken).ok().body), &asked))
	equal(a.t, "the ID token", signed, want)
	equal(a.t, "userinfo", asked, want)
}

func TestIDToken(t *testing.T) {
	a := newSite(t).register(calendar, false)
	tokens := a.connect("scope", "openid", "nonce", "n-0S6 é")
	a.pass("1 minute")
	for nonce, tokens := range map[string]*answer{"n-0S6 é": tokens, "": a.refresh(tokens.RefreshToken).ok()} {
		token := a.verified(tokens)
		var claims struct {
			AuthTime int64 `json:"auth_time"`
		}
		check(token.Claims(&claims))
		equal(t, "nonce", token.Nonce, nonce)
		equal(t, "sub", token.Subject, a.inesID)
		equal(t, "auth_time", claims.AuthTime, a.ines.SignedInAt().Unix())
	}
}

func TestClaimsFollowTheGrant(t *testing.T) {
	a := newSite(t).register(`{ user(handle: "mina") { name } me { birthday gender region } }`, false)
	write := func(field osn.ProfileField, value string, level labels.Level) {
		must(a.SetProfileField(t.Context(), a.ines, field, &value, &osn.Audience{Level: level, Groups: []string{osn.FriendsGroup}}))
	}
	write(osn.Birthday, "1990-03-14", labels.Low)
	write(osn.Gender, "female", labels.High)
	granted := func(grant osn.Grant) *answer { return a.redeem(a.approve(a.ask("scope", "openid"), grant)).ok() }

	a.tells(granted(osn.Grant{}), profile{})
	a.tells(granted(osn.Grant{Scopes: scopes("anyone_name")}), profile{Name: "Ines", Handle: "ines"})
	a.tells(granted(osn.Grant{Scopes: scopes("my_birthday", "my_gender")}), profile{Birthdate: "1990-03-14"})
	high := granted(osn.Grant{Scopes: scopes("my_birthday", "my_gender"), Ceiling: new(labels.High)})
	a.tells(high, profile{Birthdate: "1990-03-14", Gender: "female"})
	a.tells(a.refresh(high.RefreshToken, "scope", "openid my_gender").ok(), profile{Gender: "female"})

	// Signing in chooses no side of a wall. Once the app has chosen, that side's claims come.
	walled := granted(osn.Grant{Sides: [][]osn.Scope{scopes("my_name"), scopes("my_birthday")}})
	a.tells(walled, profile{})
	a.query(walled.AccessToken, `{ me { birthday } }`).ok()
	walled = a.refresh(walled.RefreshToken).ok()
	a.tells(walled, profile{Birthdate: "1990-03-14"})

	write(osn.Birthday, "14 March", labels.Low)
	a.tells(a.refresh(walled.RefreshToken).ok(), profile{})
}

func TestUserinfoTakesOnlyAnAppsAccessToken(t *testing.T) {
	a := newSite(t).register(calendar, false)
	tokens := a.connect("scope", "openid")
	a.send(http.MethodPost, "/oauth/userinfo", "access_token="+tokens.AccessToken).ok().has(a.inesID)
	inAddress := a.send(http.MethodGet, "/oauth/userinfo?access_token="+tokens.AccessToken, "").is(http.StatusUnauthorized)
	equal(t, "the challenge", inAddress.header.Get("WWW-Authenticate"), "Bearer")

	for _, token := range []string{"nonsense", tokens.RefreshToken, tokens.IDToken, must(a.PersonalToken(t.Context(), a.ines, "script"))} {
		got := a.userinfo(token).fails(http.StatusUnauthorized, "invalid_token")
		equal(t, "the challenge", got.header.Get("WWW-Authenticate"), `Bearer error="invalid_token"`)
	}
}

func TestServersShareOneKeyMadeOnFirstUse(t *testing.T) {
	t.Parallel()
	s := serverOn(t, testdb.New(t))
	s.holds(0, "site")
	keys := func(_ int, a app) *answer { return a.send(http.MethodGet, "/oauth/keys", "") }
	answers := app{site: s}.race(keys)
	restarted := keys(0, app{site: serverOn(t, s.pool)}).ok().has(`"kty":"RSA"`, `"kid":`, `"n":`)
	equal(t, "the private part shows", strings.Contains(restarted.body, `"d":`), false)
	for _, got := range answers {
		equal(t, "the keys", got.body, restarted.body)
	}
}
