package web_test

import (
	"bytes"
	"html"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"net/url"
	"regexp"
	"strings"
	"testing"

	"github.com/gin-gonic/gin"
	"github.com/jackc/pgx/v5/pgxpool"

	"github.com/lamplight/lamplight/graphapi"
	"github.com/lamplight/lamplight/internal/testdb"
	"github.com/lamplight/lamplight/labels"
	"github.com/lamplight/lamplight/osn"
	"github.com/lamplight/lamplight/web"
)

func TestMain(m *testing.M) {
	gin.SetMode(gin.TestMode)
	testdb.Main(m)
}

const password = "correct horse"

var (
	forFriends  = osn.Audience{Level: labels.VeryLow, Groups: []string{osn.FriendsGroup}}
	forEveryone = osn.Audience{Level: labels.Unclassified, Groups: []string{osn.FriendsGroup}}
	forNobody   = osn.Audience{Level: labels.VeryHigh}
)

// site is the pages on a database of their own.
type site struct {
	t *testing.T
	*osn.Service
	api    *graphapi.API
	pool   *pgxpool.Pool
	url    *url.URL
	engine *gin.Engine
	log    *bytes.Buffer
}

func newSite(t *testing.T) *site { return newSiteOn(t, testdb.New(t), web.Config{NoRateLimit: true}) }

func newSiteOn(t *testing.T, pool *pgxpool.Pool, config web.Config) *site {
	s := &site{t: t, Service: osn.New(pool), pool: pool, engine: gin.New(), log: &bytes.Buffer{}}
	if config.URL == nil {
		config.URL = &url.URL{Scheme: "http", Host: "example.com"}
	}
	s.url, config.Log = config.URL, slog.New(slog.NewTextHandler(s.log, nil))
	config.API = must(graphapi.New(s.Service, graphapi.BuiltinViews(), config.Log))
	s.api = config.API
	t.Cleanup(s.api.Close)
	s.api.Mount(s.engine)
	must(web.New(s.Service, config)).Mount(s.engine)
	return s
}

// must is for setting a scene, where an error is no finding of the test.
func must[T any](value T, err error) T {
	check(err)
	return value
}

func check(err error) {
	if err != nil {
		panic(err)
	}
}

// client is a browser with no more than a cookie.
type client struct {
	site   *site
	cookie *http.Cookie
}

func (s *site) visitor() *client { return &client{site: s} }

// member is an account, signed in.
type member struct {
	*client
	osn.Member
	viewer osn.Viewer
}

func (s *site) join(name string) *member {
	return s.joinAs(osn.NewMember{Handle: strings.ToLower(name), Name: name})
}

func (s *site) joinAs(account osn.NewMember) *member {
	m := &member{client: s.visitor(), Member: must(s.AddMember(s.t.Context(), account))}
	m.viewer = must(s.ActAs(s.t.Context(), m.Handle))
	m.get(m.link(), typedIn...).is(http.StatusSeeOther)
	return m
}

// typedIn are the headers of an address that a person typed.
var typedIn = []string{"Sec-Fetch-Site", "none", "Sec-Fetch-Mode", "navigate", "Sec-Fetch-Dest", "document"}

func (m *member) link() string {
	return web.SignInLink(m.site.url, must(m.site.SignInLink(m.site.t.Context(), m.viewer)))
}

func (m *member) befriend(others ...*member) {
	for _, other := range others {
		check(m.site.RequestFriend(m.site.t.Context(), m.viewer, other.ID, nil))
		must(m.site.AcceptFriend(m.site.t.Context(), other.viewer, m.ID, nil))
	}
}

func (m *member) trust(friend *member, level labels.Level, groups ...string) {
	must(m.site.SetClearance(m.site.t.Context(), m.viewer, friend.ID, osn.Clearance{Level: level, Types: labels.AllTypes, Groups: groups}))
}

func (m *member) publish(text string, audience osn.Audience) osn.Object {
	return must(m.site.Post(m.site.t.Context(), m.viewer, osn.Post{Type: labels.Text, Text: text, Audience: audience, Shareable: true}))
}

func (m *member) answer(parent osn.Object, text string) osn.Object {
	return must(m.site.Comment(m.site.t.Context(), m.viewer, parent.ID, text, nil))
}

func pathOf(post osn.Object) string { return "/posts/" + post.ID.String() }

// form takes names and values in turn.
func form(pairs ...string) url.Values {
	values := url.Values{}
	for i := 0; i < len(pairs); i += 2 {
		values.Add(pairs[i], pairs[i+1])
	}
	return values
}

func (c *client) get(target string, headers ...string) *answer {
	return c.send(http.MethodGet, target, "", headers...)
}

func (c *client) post(target string, values url.Values, headers ...string) *answer {
	return c.send(http.MethodPost, target, values.Encode(), headers...)
}

func (c *client) send(method, target, body string, headers ...string) *answer {
	target, _, _ = strings.Cut(target, "#")
	request := httptest.NewRequestWithContext(c.site.t.Context(), method, target, strings.NewReader(body))
	request.Header.Set("Content-Type", "application/x-www-form-urlencoded")
	for name, values := range form(headers...) {
		request.Header.Set(name, values[0])
	}
	if c.cookie != nil {
		request.AddCookie(c.cookie)
	}
	recorder := httptest.NewRecorder()
	c.site.engine.ServeHTTP(recorder, request)
	if line := recorder.Header().Get("Set-Cookie"); line != "" {
		c.cookie = must(http.ParseSetCookie(line))
	}
	return &answer{c, method + " " + target, recorder.Code, recorder.Header(), recorder.Body.String()}
}

// answer is a response. Its checks return it, to be chained.
type answer struct {
	client  *client
	request string
	status  int
	header  http.Header
	body    string
}

func (a *answer) is(status int) *answer {
	if t := a.client.site.t; a.status != status {
		t.Helper()
		t.Fatalf("%s: status %d, want %d\npage: %.500s\nlog: %s", a.request, a.status, status, a.text(), a.client.site.log)
	}
	return a
}

func (a *answer) leadsTo(location string) {
	t := a.client.site.t
	t.Helper()
	if got := a.is(http.StatusSeeOther).header.Get("Location"); got != location {
		t.Errorf("%s leads to %q, want %q", a.request, got, location)
	}
}

func (a *answer) follow() *answer {
	a.client.site.t.Helper()
	return a.client.get(a.is(http.StatusSeeOther).header.Get("Location")).is(http.StatusOK)
}

var tags = regexp.MustCompile(`<[^>]*>`)

// text returns the page's words, without tags and with single spaces.
func (a *answer) text() string {
	return strings.Join(strings.Fields(html.UnescapeString(tags.ReplaceAllString(a.body, ""))), " ")
}

// says checks the page's words.
func (a *answer) says(phrases ...string) *answer {
	a.client.site.t.Helper()
	return a.contains(a.text(), phrases, true)
}

// has checks the page's HTML.
func (a *answer) has(snippets ...string) *answer {
	a.client.site.t.Helper()
	return a.contains(a.body, snippets, true)
}

// idBeforeSpace finds where a random id's last digit could pass for a count, as in "1 like".
var idBeforeSpace = regexp.MustCompile(`(-[0-9a-f]{12}) `)

// lacks checks both.
func (a *answer) lacks(phrases ...string) *answer {
	a.client.site.t.Helper()
	return a.contains(idBeforeSpace.ReplaceAllString(a.body, "$1| "), phrases, false).contains(a.text(), phrases, false)
}

func (a *answer) contains(whole string, parts []string, want bool) *answer {
	t := a.client.site.t
	t.Helper()
	for _, part := range parts {
		if strings.Contains(whole, part) != want {
			t.Errorf("%s: has %.200q is %v, want %v, in:\n%.3000s", a.request, part, !want, want, whole)
		}
	}
	return a
}

// find returns the first group of each match in the page's HTML, unescaped.
func (a *answer) find(pattern string) []string {
	var found []string
	for _, match := range regexp.MustCompile(pattern).FindAllStringSubmatch(a.body, -1) {
		found = append(found, html.UnescapeString(match[1]))
	}
	return found
}

// texts returns what members wrote on this page and on all that follow it.
func (a *answer) texts() []string {
	a.client.site.t.Helper()
	texts := a.is(http.StatusOK).find(`<p class="text"[^>]*>([^<]*)`)
	for _, next := range a.find(`href="([^"]*)" rel="next"`) {
		texts = append(texts, a.client.get(next).texts()...)
	}
	return texts
}
