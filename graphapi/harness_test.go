package graphapi_test

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync"
	"testing"

	"github.com/gin-gonic/gin"
	"github.com/jackc/pgx/v5/pgxpool"

	"github.com/lamplight/lamplight/graphapi"
	"github.com/lamplight/lamplight/internal/testdb"
	"github.com/lamplight/lamplight/osn"
)

func TestMain(m *testing.M) {
	gin.SetMode(gin.ReleaseMode)
	testdb.Main(m)
}

// Audiences, as operations write them.
const (
	toFriends  = `{level: LOW, groups: ["friends"]}`
	toEveryone = `{level: UNCLASSIFIED, groups: ["friends"]}`
	toNobody   = `{level: HIGH, groups: []}`
)

// absentID is well formed, and names nothing.
const absentID = "00000000-0000-4000-8000-000000000000"

// A site is the endpoint on a real socket, over a database of its own.
type site struct {
	t       testing.TB
	pool    *pgxpool.Pool
	service *osn.Service
	views   *graphapi.Views
	api     *graphapi.API
	server  *httptest.Server
	log     *logBuffer
}

func newSite(t testing.TB) *site {
	t.Helper()
	return siteOn(t, testdb.New(t))
}

func siteOn(t testing.TB, pool *pgxpool.Pool) *site {
	t.Helper()
	s := &site{t: t, pool: pool, service: osn.New(pool), views: graphapi.BuiltinViews(), log: new(logBuffer)}
	api, err := graphapi.New(s.service, s.views, slog.New(slog.NewTextHandler(s.log, nil)))
	s.check(err)
	s.api, s.server = api, listen(t, api)
	return s
}

func listen(t testing.TB, api *graphapi.API) *httptest.Server {
	router := gin.New()
	api.Mount(router)
	server := httptest.NewServer(router)
	t.Cleanup(api.Close)
	t.Cleanup(server.Close)
	return server
}

func (s *site) check(err error) {
	s.t.Helper()
	if err != nil {
		s.t.Fatal(err)
	}
}

type logBuffer struct {
	mu   sync.Mutex
	text strings.Builder
}

func (b *logBuffer) Write(p []byte) (int, error) {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.text.Write(p)
}

func (b *logBuffer) String() string {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.text.String()
}

// A caller is a member, or an app of theirs, with a token.
type caller struct {
	*site
	id, token string
	viewer    osn.Viewer // the member in person
}

// join adds a member, whose name is their handle with a capital.
func (s *site) join(handle string) *caller {
	s.t.Helper()
	member, err := s.service.AddMember(s.t.Context(), osn.NewMember{Handle: handle, Name: strings.ToUpper(handle[:1]) + handle[1:]})
	s.check(err)
	viewer, err := s.service.ActAs(s.t.Context(), handle)
	s.check(err)
	token, err := s.service.PersonalToken(s.t.Context(), viewer, "test")
	s.check(err)
	return &caller{s, member.ID.String(), token, viewer}
}

// app grants an app these scopes, in place of any that it had.
func (c *caller) app(scopes ...string) *caller {
	c.t.Helper()
	return c.grant(c.wall(strings.Join(scopes, " ")))
}

func (c *caller) grant(g osn.Grant) *caller {
	c.t.Helper()
	token, err := c.service.AppToken(c.t.Context(), c.viewer, "Test app", g)
	c.check(err)
	return &caller{c.site, c.id, token, c.viewer}
}

func (c *caller) befriend(others ...*caller) {
	c.t.Helper()
	for _, other := range others {
		c.ask(`mutation { requestFriend(user: %q) }`, other.id).is(`{"requestFriend":true}`)
		other.ask(`mutation { acceptFriend(user: %q) { id } }`, c.id).ok()
	}
}

// create runs a mutation that makes an object, and returns the object's id.
func (c *caller) create(format string, args ...any) string {
	c.t.Helper()
	return c.ask(`mutation { made: `+format+` { id } }`, args...).ok().text("made.id")
}

func (c *caller) post(text, audience string) string {
	c.t.Helper()
	return c.create(`post(text: %q, audience: %s)`, text, audience)
}

func (c *caller) comment(on, text string) string {
	c.t.Helper()
	return c.create(`comment(on: %q, text: %q)`, on, text)
}

// ask posts an operation, which is a format for args.
func (c *caller) ask(format string, args ...any) reply {
	c.t.Helper()
	return c.askWith(fmt.Sprintf(format, args...), "null")
}

func (c *caller) askWith(query, variables string) reply {
	c.t.Helper()
	body, err := json.Marshal(map[string]any{"query": query, "variables": json.RawMessage(variables)})
	c.check(err)
	return c.send(http.MethodPost, "", string(body))
}

// send makes a request with the caller's token and a JSON body. Headers are
// pairs of a name and a value, and an empty value removes the header.
func (c *caller) send(method, queryString, body string, headers ...string) reply {
	c.t.Helper()
	r := c.exchange(method, queryString, body, headers...)
	if len(r.body) > 0 {
		if err := json.Unmarshal([]byte(r.body), &r); err != nil {
			c.t.Fatalf("%v in %s", err, r.body)
		}
	}
	return r
}

// exchange is send, without decoding the reply.
func (c *caller) exchange(method, queryString, body string, headers ...string) reply {
	c.t.Helper()
	request, err := http.NewRequestWithContext(c.t.Context(), method, c.server.URL+"/graphql?"+queryString, strings.NewReader(body))
	c.check(err)
	request.Header.Set("Authorization", "Bearer "+c.token)
	request.Header.Set("Content-Type", "application/json")
	for i := 0; i < len(headers); i += 2 {
		if request.Header.Set(headers[i], headers[i+1]); headers[i+1] == "" {
			request.Header.Del(headers[i])
		}
	}
	response, err := c.server.Client().Do(request)
	c.check(err)
	defer response.Body.Close()
	text, err := io.ReadAll(response.Body)
	c.check(err)
	return reply{t: c.t, status: response.StatusCode, header: response.Header, body: string(text)}
}

type reply struct {
	t      testing.TB
	status int
	header http.Header
	body   string

	Data   json.RawMessage
	Errors []struct {
		Message    string
		Path       json.RawMessage
		Locations  json.RawMessage
		Extensions struct {
			Code           string
			Missing, Paths json.RawMessage
			Links          json.RawMessage
			Line, Column   int
		}
	}
	Extensions struct {
		Disclosure struct{ Scopes json.RawMessage }
	}
}

func (r reply) ok() reply {
	r.t.Helper()
	if r.status != http.StatusOK || len(r.Errors) > 0 {
		r.t.Fatalf("got %d %.1000s", r.status, r.body)
	}
	return r
}

// is compares the data, keys in order, with a format for JSON.
func (r reply) is(format string, args ...any) reply {
	r.t.Helper()
	var want bytes.Buffer
	if err := json.Compact(&want, fmt.Appendf(nil, format, args...)); err != nil {
		r.t.Fatal(err)
	}
	if r.ok(); string(r.Data) != want.String() {
		r.t.Errorf("got  %s\nwant %s", r.Data, &want)
	}
	return r
}

// fails expects one error with this code, whose message has the given text.
func (r reply) fails(status int, code, text string) reply {
	r.t.Helper()
	if r.status != status || len(r.Errors) != 1 || r.Errors[0].Extensions.Code != code || !strings.Contains(r.Errors[0].Message, text) {
		r.t.Fatalf("got %d %.1000s\nwant %d and one %s that says %q", r.status, r.body, status, code, text)
	}
	return r
}

// texts returns the scalars at a path of keys, through every list on the way.
func (r reply) texts(path string) []string {
	var data any
	_ = json.Unmarshal(r.Data, &data)
	var texts []string
	var walk func(value any, keys []string)
	walk = func(value any, keys []string) {
		switch v := value.(type) {
		case []any:
			for _, item := range v {
				walk(item, keys)
			}
		case map[string]any:
			walk(v[keys[0]], keys[1:])
		default:
			texts = append(texts, fmt.Sprint(v))
		}
	}
	walk(data, strings.Split(path, "."))
	return texts
}

func (r reply) text(path string) string { return strings.Join(r.texts(path), " ") }

func same[T comparable](t testing.TB, what string, got, want T) {
	t.Helper()
	if got != want {
		t.Errorf("%s:\ngot  %v\nwant %v", what, got, want)
	}
}
