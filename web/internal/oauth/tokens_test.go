package oauth_test

import (
	"net/http"
	"slices"
	"strings"
	"testing"

	"github.com/lamplight/lamplight/osn"
)

// pass makes every code and token older by an interval.
func (s *site) pass(interval string) {
	s.exec(`UPDATE credentials SET expires_at = expires_at - interval '` + interval + `' WHERE app_id IS NOT NULL;
		UPDATE authorizations SET stepped_at = stepped_at - interval '` + interval + `'`)
}

func TestADeclinedPartIsLeftOut(t *testing.T) {
	a := newSite(t).register(calendar, false)
	tokens := a.redeem(a.approve(a.ask(), osn.Grant{Scopes: scopes("my_name", "my_birthday")})).ok()
	equal(t, "scope", tokens.Scope, "my_name my_birthday")
	equal(t, "the rest", [4]any{tokens.TokenType, tokens.ExpiresIn, tokens.IDToken, tokens.header.Get("Cache-Control")}, [4]any{"Bearer", int64(900), "", "no-store"})
	a.query(tokens.AccessToken, `{ me { name birthday } }`).ok().has(`"Ines"`)
	a.query(tokens.AccessToken, `{ me { name friends(first: 1) { totalCount } a: id b: id where: region } }`).
		is(http.StatusForbidden).has("INSUFFICIENT_SCOPE", "my_region", "where")

	walled := a.redeem(a.approve(a.ask("scope", "offline_access"), osn.Grant{
		Scopes: scopes("my_name"), Sides: [][]osn.Scope{scopes("my_birthday"), scopes("my_region")},
	})).ok()
	equal(t, "scope", walled.Scope, "offline_access my_name my_birthday my_region")
	a.query(walled.AccessToken, `{ me { region } }`).ok()
	a.query(a.refresh(walled.RefreshToken).ok().AccessToken, `{ me { birthday } }`).is(http.StatusForbidden).has("WALLED_OFF")
}

func TestATokenNeverOutgrowsItsConsent(t *testing.T) {
	a := newSite(t).register(calendar, false)
	bare, named, code := a.connect("scope", "my_id"), a.connect("scope", "my_name"), a.code("scope", "my_name")
	wide := a.connect()
	equal(t, "scope", bare.Scope, "my_id")
	for _, tokens := range []*answer{bare, named, a.refresh(bare.RefreshToken).ok(), a.refresh(named.RefreshToken).ok(), a.redeem(code).ok()} {
		a.query(tokens.AccessToken, `{ me { birthday } }`).is(http.StatusForbidden)
	}
	a.query(named.AccessToken, `{ me { name } }`).ok()

	a.refresh(wide.RefreshToken, "scope", "my_name my_posts").fails(http.StatusBadRequest, "invalid_scope").has(": my_posts")
	narrow := a.refresh(wide.RefreshToken, "scope", "my_name").ok()
	equal(t, "narrowed", narrow.Scope, "my_name")
	a.query(narrow.AccessToken, `{ me { birthday } }`).is(http.StatusForbidden)

	check(a.AdjustGrant(t.Context(), a.ines, a.id, osn.Adjustment{Drop: []string{"my_region"}}))
	equal(t, "the refresh token's, less what Ines took", a.refresh(narrow.RefreshToken).ok().Scope, "my_name my_birthday")
}

func TestARefreshMayRepeatTheScopeThatWasAsked(t *testing.T) {
	a := newSite(t).register(`{ me { birthday friends { nodes { name } } } }`, false)
	const scope = "openid profile friends_id friends_name"
	tokens := a.refresh(a.connect("scope", scope).RefreshToken, "scope", scope).ok()
	equal(t, "scope", tokens.Scope, "openid friends_name")
	a.refresh(tokens.RefreshToken, "scope", scope+" email").fails(http.StatusBadRequest, "invalid_scope").has("email")
}

func TestADeletedAppLeavesNoRow(t *testing.T) {
	a := newSite(t).register(calendar, false)
	tokens := a.redeem(a.approve(a.ask(), osn.Grant{Sides: [][]osn.Scope{scopes("my_name"), scopes("my_region")}})).ok()
	a.query(tokens.AccessToken, `{ me { name } }`).ok()
	check(a.DeleteApp(t.Context(), a.ines, a.id))
	for _, from := range []string{"credentials WHERE app_id IS NOT NULL", "authorizations", "grants", "walls", "app_requests"} {
		a.holds(0, from)
	}
}

func TestACodeWorksOnce(t *testing.T) {
	s := newSite(t)
	a, other := s.register(calendar, true), s.register(calendar, false)
	earlier, code := a.connect(), a.code()
	misuse := func() {
		a.redeem(code, "code_verifier", challenge).isInvalidGrant()
		a.redeem(code, "code_verifier", "").fails(http.StatusBadRequest, "invalid_request")
		a.redeem(code, "redirect_uri", callback+"/").isInvalidGrant()
		a.redeem(code + "0").isInvalidGrant()
		a.refresh(code).isInvalidGrant()
		a.refresh(strings.NewReplacer("code", "refresh", "_0_", "_1_").Replace(code)).isInvalidGrant()
		other.redeem(code).isInvalidGrant()
	}
	misuse()
	first := a.redeem(code).ok()
	misuse()
	a.redeem(first.RefreshToken).isInvalidGrant()
	second := a.refresh(first.RefreshToken).ok()
	s.works(first.AccessToken)
	s.isDead(code, second.RefreshToken, strings.Split(code, "_")[2])

	a.redeem(code).isInvalidGrant()
	s.isDead(first.AccessToken, second.AccessToken)
	a.refresh(second.RefreshToken).isInvalidGrant()
	s.works(earlier.AccessToken)
}

func TestRacingCodes(t *testing.T) {
	a := newSite(t).register(calendar, false)
	code, won := a.code(), 0
	for _, got := range a.race(func(_ int, a app) *answer { return a.redeem(code) }) {
		if got.status == http.StatusOK {
			won++
			a.isDead(got.AccessToken)
		} else {
			got.isInvalidGrant()
		}
	}
	equal(t, "winners", won, 1)
}

func TestARetriedRefreshGetsAWorkingPair(t *testing.T) {
	a := newSite(t).register(calendar, false)
	first := a.connect()
	lost := a.refresh(first.RefreshToken).ok()
	if lost.RefreshToken == first.RefreshToken {
		t.Error("the refresh token did not rotate")
	}
	a.pass("2 seconds")
	retried := a.refresh(first.RefreshToken).ok()
	a.works(retried.AccessToken)
	a.pass("1 hour")
	a.works(a.refresh(retried.RefreshToken).ok().AccessToken)
}

func TestAReusedRefreshTokenEndsEveryTokenOfTheGrant(t *testing.T) {
	s := newSite(t)
	bystander := s.register(calendar, false).connect()
	for _, closeWindow := range []func(a app, first, second *answer) *answer{
		func(a app, first, second *answer) *answer {
			a.pass("20 seconds")
			a.refresh(first.RefreshToken).ok() // which does not hold the window open
			a.pass("11 seconds")
			return second
		},
		func(a app, _, second *answer) *answer { return a.refresh(second.RefreshToken).ok() },
	} {
		a := s.register(calendar, false)
		first, elsewhere, code := a.connect(), a.connect(), a.code()
		latest := closeWindow(a, first, a.refresh(first.RefreshToken).ok())

		// Neither a damaged token nor another app's request is a reuse.
		a.refresh(first.RefreshToken[:len(first.RefreshToken)-1]).isInvalidGrant()
		s.register(calendar, false).refresh(first.RefreshToken).isInvalidGrant()
		s.works(latest.AccessToken)

		a.refresh(first.RefreshToken).isInvalidGrant()
		s.isDead(latest.AccessToken, elsewhere.AccessToken)
		a.refresh(latest.RefreshToken).isInvalidGrant()
		a.refresh(elsewhere.RefreshToken).isInvalidGrant()
		a.redeem(code).isInvalidGrant()
		s.holds(1, "grants WHERE app_id = '"+a.id.String()+"'")
	}
	s.works(bystander.AccessToken)
}

func TestRacingRefreshesDoNotFork(t *testing.T) {
	a := newSite(t).register(calendar, false)
	token := a.connect().RefreshToken
	answers := a.race(func(_ int, a app) *answer { return a.refresh(token) })
	for _, got := range answers {
		a.works(got.ok().AccessToken)
		equal(t, "the next refresh token", got.RefreshToken, answers[0].RefreshToken)
	}
	a.refresh(answers[0].RefreshToken).ok()
}

func TestEndingsLeaveNothingEvenInARace(t *testing.T) {
	s := newSite(t)
	// Deleting an app locks its developer, who must not be the member here.
	must(s.AddMember(t.Context(), osn.NewMember{Handle: "omar", Name: "Omar"}))
	omar := must(s.ActAs(t.Context(), "omar"))
	for _, end := range []func(a app, token string){
		func(a app, token string) { a.post("/oauth/revoke", "token", token) },
		func(a app, _ string) { check(s.Disconnect(t.Context(), s.ines, a.id)) },
		func(a app, _ string) { check(s.DeleteApp(t.Context(), omar, a.id)) },
	} {
		id, _, err := s.RegisterApp(t.Context(), omar, osn.Registration{Name: "Calendar", RedirectURIs: []string{callback}}, false)
		check(err)
		a := app{site: s, id: id}
		token := a.connect().RefreshToken
		for _, got := range a.race(func(i int, a app) *answer {
			if i == 5 {
				end(a, token)
			}
			return a.refresh(token)
		}) {
			if !slices.Contains([]string{"", "invalid_grant", "invalid_client"}, got.Error) {
				t.Errorf("a refresh got %s", got.body)
			}
		}
		s.holds(0, "credentials WHERE app_id IS NOT NULL")
		s.holds(0, "authorizations")
	}
}

func TestDisconnectedTokensStayDead(t *testing.T) {
	a := newSite(t).register(calendar, false)
	old, code := a.connect(), a.code()
	check(a.Disconnect(t.Context(), a.ines, a.id))
	areDead := func() {
		a.isDead(old.AccessToken)
		a.refresh(old.RefreshToken).isInvalidGrant()
		a.redeem(code).isInvalidGrant()
	}
	areDead()
	fresh := a.connect()
	areDead()
	a.works(fresh.AccessToken)
}

func TestLifetimes(t *testing.T) {
	a := newSite(t).register(calendar, false)
	early, late := a.code(), a.code()
	a.pass("4 minutes")
	tokens := a.redeem(early).ok()
	a.pass("61 seconds")
	a.redeem(late).isInvalidGrant()
	a.pass("13 minutes")
	a.works(tokens.AccessToken)
	a.pass("1 minute")
	a.isDead(tokens.AccessToken)
	for range 2 {
		a.pass("89 days")
		tokens = a.refresh(tokens.RefreshToken).ok()
	}
	a.holds(2, "credentials WHERE app_id IS NOT NULL")
	a.pass("90 days")
	a.refresh(tokens.RefreshToken).isInvalidGrant()
	a.signIn()
	a.holds(0, "authorizations")
}

func TestStorageIsBoundedAndHoldsNoSecret(t *testing.T) {
	a := newSite(t).register(`{ me { id } }`, false)
	tokens := a.connect()
	for range 55 {
		a.code()
		tokens = a.refresh(tokens.RefreshToken).ok()
	}
	a.holds(50, "authorizations")
	a.holds(50, "credentials WHERE kind = 'app'")
	a.works(tokens.AccessToken)
	for _, secret := range []string{tokens.AccessToken, tokens.RefreshToken, a.code()} {
		random := strings.Split(secret, "_")[2]
		a.holds(0, `credentials c LEFT JOIN authorizations a USING (hash)
			WHERE concat(c, a) ~ ('`+random+`|' || encode('`+random+`', 'hex'))`)
	}
}
