package web_test

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	"github.com/lamplight/lamplight/internal/browsertest"
)

func TestBrowserConsentNarrowDisconnect(t *testing.T) {
	t.Parallel()
	s := newServedSite(t)
	ines, omar := birthdayScene(s)

	// The app sends the browser on to a further origin, as many do.
	home := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		fmt.Fprint(w, `<!doctype html><h1>Welcome to Candles</h1>`)
	}))
	t.Cleanup(home.Close)
	back := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		http.Redirect(w, r, home.URL+"/?"+r.URL.RawQuery, http.StatusFound)
	}))
	t.Cleanup(back.Close)
	app := newAskingApp(omar)
	app.Name, app.RedirectURIs = "Candles"+strings.Repeat("W", 90), []string{back.URL + "/back"}
	app.edit(askBirthdays, askMyPosts, askToGreet, "?"+askPlaces)

	tab := browsertest.Start(t).NewTab()
	tab.Open(ines.link())
	tab.Open(app.authorizeURL())
	wantText(t, tab, "#preview", "Porto")
	wantFit(t, tab, "consent")
	tab.Click("[name=allow][value=locations_on_my_posts]")
	tab.Click(".chip:has([name=ceiling][value=LOW])")
	wantStatus(t, tab.Follow("[value=preview]"), http.StatusOK)
	wantTrue(t, tab, `/Quinces/.test(preview.textContent) && !/Porto|middling/.test(preview.textContent)`)
	tab.Follow("[value=allow]")
	wantText(t, tab, "h1", "Welcome to Candles")

	app.redeem(tab.URL())
	app.query(askMyPosts).says("Quinces").lacks("middling")
	app.query(askPlaces).is(http.StatusForbidden)

	tab.Open(s.url.String())
	tab.Click(".account summary")
	tab.Follow(`.account [href="/apps"]`)
	wantFit(t, tab, "apps")
	tab.Follow(".app-entry a")
	wantText(t, tab, "#seen", "Your posts")
	wantFit(t, tab, "app")
	tab.Follow("#unused button")
	app.query(askBirthdays).is(http.StatusForbidden)
	app.query(askMyPosts).is(http.StatusOK)
	tab.Follow("#permissions [value=my_posts]")
	app.query(askMyPosts).is(http.StatusForbidden)

	tab.Follow("#disconnect button")
	wantText(t, tab, ".empty", "No apps yet")
	app.query(`{ me { id } }`).is(http.StatusUnauthorized)

	tab.Click(".account summary")
	tab.Follow(`.account [href="/settings"]`)
	tab.Type("[name=name]", strings.Repeat("W", 100))
	tab.Enter()
	queryWithToken(s, tab.Text(".secret"), askMyPosts).says("My diary")
	wantFit(t, tab, "settings")
}
