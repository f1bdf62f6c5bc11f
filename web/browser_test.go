package web_test

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/chromedp/chromedp/kb"

	"github.com/lamplight/lamplight/internal/browsertest"
	"github.com/lamplight/lamplight/internal/testdb"
	"github.com/lamplight/lamplight/labels"
	"github.com/lamplight/lamplight/osn"
	"github.com/lamplight/lamplight/web"
)

// newServedSite is a site that a browser can reach.
func newServedSite(t *testing.T) *site {
	server := httptest.NewUnstartedServer(nil)
	s := newSiteOn(t, testdb.New(t), web.Config{URL: &url.URL{Scheme: "http", Host: server.Listener.Addr().String()}})
	server.Config.Handler = s.engine
	server.Start()
	t.Cleanup(server.Close)
	return s
}

func wantStatus(t *testing.T, got, want int) {
	t.Helper()
	if got != want {
		t.Fatalf("status %d, want %d", got, want)
	}
}

func wantText(t *testing.T, tab *browsertest.Tab, selector, want string) {
	t.Helper()
	if got := strings.Join(strings.Fields(tab.Text(selector)), " "); !strings.Contains(got, want) {
		t.Errorf("%s shows %q, want %q in it", selector, got, want)
	}
}

func wantTrue(t *testing.T, tab *browsertest.Tab, expression string) {
	t.Helper()
	if !tab.Holds(expression) {
		t.Errorf("at %s, this is false: %s", tab.URL(), expression)
	}
}

// wantFit checks the page on a phone and on a desktop. With LAMPLIGHT_TEST_SCREENSHOTS
// set to a folder, it leaves a picture of each there.
func wantFit(t *testing.T, tab *browsertest.Tab, name string) {
	t.Helper()
	for _, width := range []int64{360, 1280} {
		tab.Emulate(width, width == 360)
		wantTrue(t, tab, `document.documentElement.scrollWidth <= innerWidth && document.styleSheets[0].cssRules.length`)
		if folder := os.Getenv("LAMPLIGHT_TEST_SCREENSHOTS"); folder != "" {
			check(os.WriteFile(filepath.Join(folder, fmt.Sprintf("%s-%d.png", name, width)), tab.Screenshot(), 0o600))
		}
	}
}

func TestBrowserPostReadComment(t *testing.T) {
	t.Parallel()
	s := newServedSite(t)
	walt := s.joinAs(osn.NewMember{Handle: "walt", Name: "Walt", Password: password})
	dima, mina, bob := s.join("Dima"), s.join("Mina"), s.join("Bob")
	walt.befriend(dima, mina)
	check(s.CreateGroup(t.Context(), walt.viewer, "Family"))
	walt.trust(dima, labels.High, "Family")
	walt.trust(mina, labels.Medium, "Family")
	browser, home := browsertest.Start(t), s.url.String()+"/"

	// Walt signs in with his password, and posts for the family that he trusts highly.
	waltTab := browser.NewTab()
	waltTab.Open(home)
	waltTab.Type("[name=handle]", "walt")
	waltTab.Type("[name=password]", password)
	wantStatus(t, waltTab.Enter(), http.StatusOK)
	wantTrue(t, waltTab, `document.cookie === "" && !document.querySelector("#composer > .picker .picker-custom").checkVisibility()`)
	waltTab.Type("[name=text]", "The quinces are ripe.\nCome over!")
	waltTab.Click(".chip:has([name=audience][value=custom])")
	waltTab.Click("[name=group][value=Family]")
	waltTab.Click(".chip:has([name=level][value=HIGH])")
	wantStatus(t, waltTab.Follow("#composer .button-main"), http.StatusOK)
	wantText(t, waltTab, ".post:target .audience", "Family · high trust or more")

	// Dima opens her link, and comments and likes without a reload.
	dimaTab := browser.NewTab()
	dimaTab.Open(dima.link())
	if got := dimaTab.URL(); got != home {
		t.Errorf("the link led to %s, want %s", got, home)
	}
	wantTrue(t, dimaTab, `document.querySelector(".post .text").innerText === "The quinces are ripe.\nCome over!"`)
	dimaTab.Follow(".post .meta a")
	postURL := dimaTab.URL()
	dimaTab.Type("[name=text]", "On my way")
	dimaTab.Holds("window.notReloaded = true")
	dimaTab.Click("#composer .button-main")
	wantText(t, dimaTab, ".comment:target .text", "On my way")
	dimaTab.Click(".post .like")
	wantText(t, dimaTab, ".post .like[aria-pressed=true]:focus", "1 like")
	wantText(t, dimaTab, ".post", "Liked by Dima 1 like 1 comment")
	wantTrue(t, dimaTab, "window.notReloaded")

	// Walt answers by keyboard, for friends only.
	waltTab.Open(postURL)
	waltTab.Follow(".comment a[href*=reply]")
	waltTab.Text("textarea:focus")
	waltTab.Press("Bring a basket" + kb.Tab + kb.ArrowRight + kb.Tab)
	waltTab.Press(kb.Tab + kb.Enter)
	wantText(t, waltTab, ".indent-1 .comment:target", "Bring a basket")
	wantText(t, waltTab, ".comment:target .audience", "At most: Friends")

	// What is refused comes back as a page, with what was typed.
	waltTab.Type("[name=text]", "Keep me")
	waltTab.Click(".chip:has([name=audience][value=custom])")
	wantStatus(t, waltTab.Follow("#composer .button-main"), http.StatusUnprocessableEntity)
	wantTrue(t, waltTab, `document.querySelector("[name=text]").value === "Keep me"`)

	// A friend whom he trusts less, and a stranger, find nothing.
	for _, outsider := range []*member{mina, bob} {
		tab := browser.NewTab()
		tab.Open(outsider.link())
		wantText(t, tab, ".empty", "It is quiet in here")
		wantStatus(t, tab.Open(postURL), http.StatusNotFound)
	}

	waltTab.Click(".account summary")
	waltTab.Follow(".account button")
	waltTab.Open(postURL)
	wantText(t, waltTab, "h1", "Sign in")
}

func TestBrowserAsksBeforeUsingALinkFromAnotherPage(t *testing.T) {
	t.Parallel()
	link := newServedSite(t).join("Walt").link()
	chat := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		fmt.Fprintf(w, `<!doctype html><a href="%s">Join us</a>`, link)
	}))
	t.Cleanup(chat.Close)

	tab := browsertest.Start(t).NewTab()
	tab.Open(chat.URL)
	tab.Follow("a")
	wantText(t, tab, "h1", "Come on in")
	tab.Follow("button")
	wantText(t, tab, ".account", "Walt")
	wantTrue(t, tab, `!document.referrer.includes("secret")`)
	wantStatus(t, tab.Open(link), http.StatusUnauthorized)
}

func TestBrowserPagesFitTheWindow(t *testing.T) {
	t.Parallel()
	s, ctx := newServedSite(t), t.Context()
	walt, javier := s.join("Walt"), s.join("Javier")
	wide := s.joinAs(osn.NewMember{Handle: strings.Repeat("w", 64), Name: strings.Repeat("W", 100)})
	walt.befriend(javier, wide)
	group := strings.Repeat("G", 100)
	check(s.CreateGroup(ctx, walt.viewer, group))
	post := walt.publish(strings.Repeat("long", 100)+"\nשלום עולם!", osn.Audience{Level: labels.Low, Groups: []string{osn.FriendsGroup, group}})
	must(s.Tag(ctx, wide.viewer, post.ID, wide.ID, labels.Unclassified))
	must(s.Like(ctx, wide.viewer, post.ID, nil))
	must(s.AddLocation(ctx, walt.viewer, post.ID, osn.Place{Venue: strings.Repeat("V", 100)}, forFriends))
	must(s.Share(ctx, wide.viewer, post.ID, osn.Post{Text: "Look!", Audience: osn.Audience{Level: labels.Low, Groups: forFriends.Groups}}))
	must(s.WriteOnWall(ctx, wide.viewer, walt.ID, osn.WallPost{Text: "Hello"}))
	last := post
	for i := range 7 {
		last = []*member{walt, javier, wide}[i%3].answer(last, strings.Repeat("deep", 20))
	}

	tab := browsertest.Start(t).NewTab()
	tab.Open(walt.link())
	for name, path := range map[string]string{
		"feed": "/", "post": pathOf(post) + "?reply=" + last.ID.String(), "likes": pathOf(post) + "/likes",
		"signin": "/signin", "missing": "/missing",
	} {
		tab.Open(s.url.String() + path)
		if name == "feed" || name == "post" {
			tab.Click(".chip:has([name=audience][value=custom])")
		}
		wantFit(t, tab, name)
	}
}
