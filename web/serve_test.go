package web_test

import (
	"net/http"
	"net/url"
	"reflect"
	"strings"
	"testing"

	"github.com/gin-gonic/gin"
	"github.com/google/uuid"

	"github.com/lamplight/lamplight/osn"
	"github.com/lamplight/lamplight/web"
)

func TestNewRefusesABadURL(t *testing.T) {
	t.Parallel()
	for _, address := range []string{"example.org", "ftp://example.org", "https://", "https://example.org/social"} {
		if _, err := web.New(new(osn.Service), web.Config{URL: must(url.Parse(address))}); err == nil || !strings.Contains(err.Error(), "public URL") {
			t.Errorf("%s: got %v", address, err)
		}
	}
}

func TestHeaders(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	s.engine.POST("/other", func(c *gin.Context) { c.Status(http.StatusNoContent) })
	m := s.join("Walt")

	for _, a := range []*answer{
		m.get("/"), m.get(pathOf(m.publish("Hello", forFriends))), m.get("/signin"), m.get(m.link()),
		m.get("/missing"), m.get("/assets/missing"), m.post("/posts", nil), s.visitor().get("/"),
	} {
		policy := a.header.Get("Content-Security-Policy")
		if !strings.HasPrefix(policy, "default-src 'none'") || !strings.Contains(policy, "frame-ancestors 'none'") ||
			a.header.Get("Cache-Control") != "no-store" || a.header.Get("Referrer-Policy") != "strict-origin" {
			t.Errorf("%s has the headers %v", a.request, a.header)
		}
	}

	sheet := s.visitor().get(m.get("/").find(`rel="stylesheet" href="([^"]*)"`)[0]).is(http.StatusOK).has("--ink")
	if !strings.Contains(sheet.header.Get("Cache-Control"), "immutable") {
		t.Errorf("the stylesheet has the headers %v", sheet.header)
	}
	if other := m.post("/other", nil, "Sec-Fetch-Site", "cross-site").is(http.StatusNoContent); len(other.header) > 0 {
		t.Errorf("a route that is not a page got the headers %v", other.header)
	}
}

func TestNoFormIsTakenFromAnotherSite(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	m := s.join("Walt")
	post := m.publish("Hello", forFriends).ID.String()
	values := form("text", "Planted", "audience", "friends", "id", post)

	for _, route := range s.engine.Routes() {
		// What apps call honours no cookie.
		forApps := route.Path == "/graphql" || strings.HasPrefix(route.Path, "/oauth/") || strings.HasPrefix(route.Path, "/.well-known/")
		if route.Method == http.MethodGet || route.Method == http.MethodHead || route.Method == http.MethodOptions || forApps {
			continue
		}
		for _, headers := range [][]string{
			{"Sec-Fetch-Site", "cross-site"}, {"Sec-Fetch-Site", "same-site"}, {"Origin", "http://other.example"}, {"Origin", "null"},
		} {
			m.send(route.Method, strings.Replace(route.Path, ":id", post, 1), values.Encode(), headers...).is(http.StatusForbidden).lacks("Planted")
		}
	}
	m.get("/").is(http.StatusOK).lacks("Planted", "1 like", "1 comment")
	m.post("http://behind-a-proxy/posts", values, "Origin", s.url.String()).follow().says("Planted")
}

func TestBadRequests(t *testing.T) {
	t.Parallel()
	m := newSite(t).join("Walt")
	path := pathOf(m.publish("Hello", forFriends))
	m.post("/posts", form("text", strings.Repeat("x", 1<<20))).is(http.StatusRequestEntityTooLarge).says("1 MB")
	m.send(http.MethodPost, "/posts", "text=%zz").is(http.StatusBadRequest)
	m.get("/?after=nonsense").is(http.StatusBadRequest).says("cursor")
	m.get(path + "/likes?after=nonsense").is(http.StatusBadRequest).says("cursor")
	m.get(path + "?page=0").is(http.StatusBadRequest).says("from 1 up")
}

func wantSame(t *testing.T, a, b *answer) {
	t.Helper()
	if a.status != b.status || a.body != b.body || !reflect.DeepEqual(a.header, b.header) {
		t.Errorf("%s and %s differ:\n%d %v %s\n%d %v %s", a.request, b.request, a.status, a.header, a.text(), b.status, b.header, b.text())
	}
}

func TestHiddenIsTheSameAsMissing(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	ines, omar := s.join("Ines"), s.join("Omar")
	open := ines.publish("Open", forEveryone)
	hiddenPost := ines.publish("Secret", forFriends)
	hiddenComment := must(s.Comment(t.Context(), ines.viewer, open.ID, "Secret", &forFriends))

	for _, ask := range []func(id string) *answer{
		func(id string) *answer { return omar.get("/posts/" + id) },
		func(id string) *answer { return omar.get("/posts/" + id + "/likes?after=nonsense") },
		func(id string) *answer { return omar.get(pathOf(open) + "?comment=" + id) },
		func(id string) *answer { return omar.get(pathOf(open) + "?reply=" + id) },
		func(id string) *answer { return omar.post("/like", form("id", id)) },
		func(id string) *answer { return omar.post("/posts/"+id+"/comments", nil) },
		func(id string) *answer {
			return omar.post("/posts/"+id+"/comments", form("text", "Kept", "audience", "thread")).says("Kept")
		},
		func(id string) *answer {
			return omar.post(pathOf(open)+"/comments", form("text", "Kept", "audience", "thread", "reply", id)).says("Kept")
		},
	} {
		missing := ask(uuid.NewString()).is(http.StatusNotFound)
		for _, id := range []string{hiddenPost.ID.String(), hiddenComment.ID.String(), "nonsense"} {
			wantSame(t, ask(id), missing)
		}
	}
	wantSame(t, omar.get(pathOf(hiddenPost)), omar.get("/no/such/page"))
}

func TestOutage(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	m := s.joinAs(walt)
	path, link, session := pathOf(m.publish("Hello", forFriends)), m.link(), m.cookie.Value
	draft := form("text", "My long letter", "audience", "friends")
	wantOutage := func(answers ...*answer) {
		t.Helper()
		for _, a := range answers {
			a.is(http.StatusServiceUnavailable).says("try again").lacks("SQLSTATE", "pool", "Hello")
		}
	}

	// First sessions still work and content does not, and then nothing does.
	must(s.pool.Exec(t.Context(), "ALTER TABLE objects RENAME TO gone"))
	wantOutage(m.get("/"), m.get(path), m.post("/posts", draft).says("My long letter"), m.post("/unlike", form("id", uuid.NewString())))
	s.pool.Close()
	wantOutage(m.get("/"), m.post(path+"/comments", draft).says("My long letter"), m.post("/signout", nil),
		m.get(link, typedIn...), m.post("/signin", credentials("walt", password)))

	if m.cookie.Value != session {
		t.Error("the outage changed the cookie")
	}
	if log := s.log.String(); !strings.Contains(log, "closed pool") || strings.Contains(log, "lamp_") || strings.Contains(log, password) {
		t.Errorf("the log should hold the cause and no secret:\n%s", log)
	}
}
