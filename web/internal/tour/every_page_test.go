package tour

import (
	"fmt"
	"net/http"
	"net/url"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/lamplight/lamplight/internal/browsertest"
	"github.com/lamplight/lamplight/osn"
)

var (
	// particulars are what differs between two addresses of one kind of page.
	particulars = regexp.MustCompile(`[0-9a-f-]{36}|\b(javier|mina|bob|dima|mike|lina|alice|aliah|eve|sue)\b`)
	// notPages are the routes that answer with something else, or send the browser on.
	notPages = regexp.MustCompile(`^/(assets|media|oauth|\.well-known|signin/link)\b|/files/`)
)

// Walt follows every kind of link, starting from the pages to which none leads.
func TestEveryPageIsAccessibleAndFitsTheWindow(t *testing.T) {
	s := newDemo(t)
	walt := s.viewer("walt")
	app, _, err := s.RegisterApp(s.ctx, walt, osn.Registration{
		Name: "Birthdays", Operations: "query Birthdays { me { friends { nodes { name birthday } } posts { nodes { comments { nodes { author { id } } } tags { totalCount } } } } }",
		RedirectURIs: []string{"http://127.0.0.1/done"},
	}, false)
	if err == nil {
		err = s.Connect(s.ctx, walt, app, osn.Grant{Scopes: must(s.api.Views().Scopes([]string{"friends_name"}))})
	}
	if err != nil {
		t.Fatal(err)
	}
	browser := browsertest.Start(t)

	visitor := browser.NewTab()
	s.inspect(visitor, "/signin")
	s.inspect(visitor, "/join?"+url.Values{"invitation": {must(s.Invite(s.ctx, walt, "Noor"))}}.Encode())

	tab := browser.NewTab()
	tab.Open(s.link("walt"))
	photo := ask[struct{ Me struct{ Posts objects } }](s, walt, `{ me { posts(type: PHOTO) { nodes { id } } } }`).Me.Posts.Nodes[0]
	queue := []string{"/", "/posts/" + photo.ID, "/people/walt/friends", "/search?q=l", "/reported", "/oauth/authorize?" + url.Values{
		"client_id": {app.String()}, "response_type": {"code"}, "redirect_uri": {"http://127.0.0.1/done"},
		"code_challenge": {strings.Repeat("A", 43)}, "code_challenge_method": {"S256"},
	}.Encode()}
	for seen := map[string]bool{}; len(queue) > 0; queue = queue[1:] {
		if kind := kindOf(queue[0]); !seen[kind] {
			seen[kind] = true
			s.inspect(tab, queue[0])
			for _, to := range tab.Strings(`[...document.links].filter(a => a.origin === location.origin).map(a => a.pathname + a.search)`) {
				if !notPages.MatchString(to) {
					queue = append(queue, to)
				}
			}
		}
	}

	for _, route := range s.engine.Routes() {
		if _, served := s.served.Load("GET " + route.Path); route.Method == http.MethodGet && !served && !notPages.MatchString(route.Path) {
			t.Errorf("no link leads to %s", route.Path)
		}
	}
}

func kindOf(address string) string {
	return strings.ReplaceAll(particulars.ReplaceAllString(strings.Split(address, "?")[0], "x"), "/", "-")
}

// inspect looks at a page on a dark phone and on a light desktop.
func (s *site) inspect(tab *browsertest.Tab, address string) {
	s.t.Helper()
	if status := tab.Open(s.base.String() + address); status != http.StatusOK {
		s.t.Errorf("%s gives %d", address, status)
	}
	for _, width := range []int64{360, 1100} {
		tab.Emulate(width, width == 360)
		if tab.Holds(`document.documentElement.scrollWidth > innerWidth`) {
			s.t.Errorf("%s is wider than %d pixels", address, width)
		}
		// The markup is the same at both widths, so the second look is for what colours and layout change.
		var rules []string
		if width > 360 {
			rules = []string{"color-contrast", "link-in-text-block", "scrollable-region-focusable"}
		}
		for _, fault := range tab.Faults(rules...) {
			s.t.Errorf("%s at %d pixels: %s", address, width, fault)
		}
		if folder := os.Getenv("LAMPLIGHT_TEST_SCREENSHOTS"); folder != "" {
			name := filepath.Join(folder, fmt.Sprintf("page%s-%d.png", kindOf(address), width))
			if err := os.WriteFile(name, tab.Screenshot(), 0o600); err != nil {
				s.t.Fatal(err)
			}
		}
	}
}
