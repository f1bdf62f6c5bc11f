package web_test

import (
	"net/http"
	"net/url"
	"strconv"
	"strings"
	"testing"

	"github.com/gin-gonic/gin"

	"github.com/lamplight/lamplight/internal/testdb"
	"github.com/lamplight/lamplight/osn"
	"github.com/lamplight/lamplight/web"
)

var walt = osn.NewMember{Handle: "walt", Name: "Walt", Password: password}

func credentials(handle, secret string) url.Values { return form("handle", handle, "password", secret) }

func TestSignInAndOut(t *testing.T) {
	t.Parallel()
	s := newSiteOn(t, testdb.New(t), web.Config{DemoHint: "Try <walt>"})
	s.joinAs(walt)
	c := s.visitor()
	c.get("/signin").is(http.StatusOK).says("Try <walt>")

	c.post("/signin", credentials("walt", "wrong horse")).is(http.StatusUnauthorized).
		says("The handle or the password is wrong").has(`value="walt"`).lacks("wrong horse")
	c.post("/signin?"+credentials("walt", password).Encode(), nil).is(http.StatusUnauthorized)
	if c.cookie != nil {
		t.Fatalf("a refused sign-in set %v", c.cookie)
	}

	c.post("/signin", credentials(" @Walt", password)).follow().says("Walt", "Sign out")
	replaced := *c
	c.post("/signin", credentials("walt", password)).leadsTo("/")
	replaced.get("/").leadsTo("/signin")

	copied := *c
	c.post("/signout", nil).leadsTo("/signin")
	if c.cookie.MaxAge >= 0 {
		t.Errorf("signing out left the cookie %v", c.cookie)
	}
	copied.get("/").leadsTo("/signin")
}

func TestCookie(t *testing.T) {
	t.Parallel()
	for scheme, secure := range map[string]bool{"http": false, "https": true} {
		s := newSiteOn(t, testdb.New(t), web.Config{URL: &url.URL{Scheme: scheme, Host: "example.com"}})
		c := s.join("Walt").cookie
		if !c.HttpOnly || c.SameSite != http.SameSiteLaxMode || c.Secure != secure || strings.HasPrefix(c.Name, "__Host-") != secure {
			t.Errorf("over %s the cookie is %v", scheme, c)
		}
	}
}

func TestVisitorsSeeNothing(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	owner := s.joinAs(walt)
	path := pathOf(owner.publish("Hello, everyone", forEveryone))
	withToken := s.visitor()
	withToken.cookie = &http.Cookie{Name: owner.cookie.Name, Value: must(s.PersonalToken(t.Context(), owner.viewer, "test"))}

	for _, c := range []*client{s.visitor(), withToken} {
		c.get("/").leadsTo("/signin")
		c.get(path + "/likes").leadsTo("/signin?next=" + url.QueryEscape(path+"/likes"))
		c.post("/like", nil).leadsTo("/signin")
		c.post("/posts", form("text", "My long letter", "audience", "friends")).is(http.StatusUnauthorized).says("My long letter")

		next := c.get(path).follow().lacks("Hello").find(`name="next" value="([^"]*)"`)[0]
		c.post("/signin", form("handle", "walt", "password", password, "next", next)).follow().says("Hello, everyone")
	}
}

func TestNextStaysOnTheSite(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	m := s.join("Walt")
	id := m.publish("Hello", forFriends).ID.String()
	for _, next := range []string{
		"", "posts", "https://other.example/", "//other.example", `/\other.example`, "/\t/other.example",
		"/\r\nX: y", " //other.example", "javascript:alert(1)", "/%zz",
	} {
		m.get("/signin?next=" + url.QueryEscape(next)).has(`name="next" value="/"`)
		m.post("/like", form("id", id, "next", next)).leadsTo("/")
	}
	m.post("/like", form("id", id, "next", "/?after=x#y")).leadsTo("/?after=x#y")
}

func TestOnlyAPersonUsesALinkUp(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	m := s.join("Walt")
	link, c := m.link(), s.visitor()

	for _, headers := range [][]string{
		nil,
		{"Sec-Fetch-Site", "cross-site", "Sec-Fetch-Mode", "navigate"},
		{"Sec-Fetch-Site", "same-origin", "Sec-Fetch-Mode", "navigate"},
		{"Sec-Fetch-Site", "none", "Sec-Fetch-Mode", "cors"},
		append([]string{"Sec-Purpose", "prefetch;prerender"}, typedIn...),
		append([]string{"Purpose", "prefetch"}, typedIn...),
	} {
		c.get(link, headers...).is(http.StatusOK).says("This link signs you in").lacks("Walt")
	}
	c.send(http.MethodHead, link, "", typedIn...).is(http.StatusOK)
	if c.cookie != nil {
		t.Fatalf("a preview got %v", c.cookie)
	}
	c.get(link, typedIn...).follow().says("Walt")
	s.visitor().get(link, typedIn...).is(http.StatusUnauthorized).says("That link has been used")

	button := form("secret", s.visitor().get(m.link()).find(`name="secret" value="([^"]*)"`)[0])
	s.visitor().post("/signin/link", button).follow().says("Walt")
	s.visitor().post("/signin/link", button).is(http.StatusUnauthorized)
}

// untilLimited returns how many attempts were let through, up to limit.
func untilLimited(t *testing.T, limit int, attempt func(i int) *answer) int {
	t.Helper()
	for i := range limit {
		a := attempt(i)
		if a.status != http.StatusTooManyRequests {
			a.is(http.StatusUnauthorized)
			continue
		}
		if seconds, _ := strconv.Atoi(a.says("too many attempts").header.Get("Retry-After")); seconds < 1 || seconds > 30 {
			t.Errorf("Retry-After is %q", a.header.Get("Retry-After"))
		}
		return i
	}
	return limit
}

func TestGuessingAtAHandleIsLimited(t *testing.T) {
	t.Parallel()
	s := newSiteOn(t, testdb.New(t), web.Config{})
	m, c := s.joinAs(walt), s.visitor()
	spellings := []string{"walt", "WALT", " @Walt "}
	n := untilLimited(t, 20, func(i int) *answer { return c.post("/signin", credentials(spellings[i%3], "guess")) })
	if n < 10 || n == 20 {
		t.Errorf("%d guesses went through, want about 10", n)
	}
	c.get(m.link(), typedIn...).leadsTo("/")
}

func TestAClientIsLimited(t *testing.T) {
	t.Parallel()
	for _, lifted := range []bool{false, true} {
		c := newSiteOn(t, testdb.New(t), web.Config{NoRateLimit: lifted}).visitor()
		n := untilLimited(t, 60, func(i int) *answer {
			return c.post("/signin/link", form("secret", "guess"), "X-Forwarded-For", "192.0.2."+strconv.Itoa(i))
		})
		if n < 30 || (n == 60) != lifted {
			t.Errorf("with NoRateLimit %v, %d of 60 attempts went through", lifted, n)
		}
	}
}

func TestTheDemoHintEndsWithTheDemo(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	demo := must(s.Demo(t.Context(), func(*osn.Service) error { return nil }))
	s.engine = gin.New()
	must(web.New(demo, web.Config{URL: s.url, API: s.api, DemoHint: "Try Walt"})).Mount(s.engine)
	s.visitor().get("/signin").says("Try Walt")
	s.joinAs(walt)
	s.visitor().get("/signin").is(http.StatusOK).lacks("Try Walt")
}
