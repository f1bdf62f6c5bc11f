package oauth_test

import (
	"bytes"
	"encoding/json"
	"io"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"net/url"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/gin-gonic/gin"
	"github.com/google/uuid"
	"github.com/jackc/pgx/v5/pgxpool"
	"golang.org/x/oauth2"

	"github.com/lamplight/lamplight/graphapi"
	"github.com/lamplight/lamplight/internal/testdb"
	"github.com/lamplight/lamplight/osn"
	"github.com/lamplight/lamplight/web/internal/oauth"
)

func TestMain(m *testing.M) {
	gin.SetMode(gin.TestMode)
	slog.SetDefault(slog.New(slog.DiscardHandler))
	testdb.Main(m)
}

const (
	issuer   = "https://social.example"
	callback = "https://app.example/done"
	// The pair of RFC 7636, appendix B.
	verifier  = "dBjftJeZ4CVP-mB92K27uhbUJU1p1r_wW1gFWFOEjXk"
	challenge = "E9Melhoa2OwvFrEMTJguCHaoeK1t8URWbuGJSstw-cM"

	calendar = `query Calendar { me { name birthday } } query Where { me { region } }`
)

var (
	views = graphapi.BuiltinViews()
	// sharedKey spares each site the making of its own.
	sharedKey = sync.OnceValues(oauth.NewKey)
)

// site is one server with one member, Ines.
type site struct {
	t *testing.T
	*osn.Service
	pool    *pgxpool.Pool
	oauth   *oauth.Server
	handler http.Handler
	log     *bytes.Buffer
	ines    osn.Viewer
	inesID  string
}

func newSite(t *testing.T) *site {
	t.Parallel()
	s := serverOn(t, testdb.New(t))
	must(s.SigningKey(t.Context(), sharedKey))
	s.inesID = must(s.AddMember(t.Context(), osn.NewMember{Handle: "ines", Name: "Ines"})).ID.String()
	s.ines = must(s.ActAs(t.Context(), "ines"))
	s.signIn()
	return s
}

func serverOn(t *testing.T, pool *pgxpool.Pool) *site {
	engine := gin.New()
	s := &site{t: t, Service: osn.New(pool), pool: pool, handler: engine, log: &bytes.Buffer{}}
	log := slog.New(slog.NewTextHandler(s.log, nil))
	api := must(graphapi.New(s.Service, views, log))
	t.Cleanup(api.Close)
	api.Mount(engine)
	s.oauth = oauth.New(s.Service, api, issuer, log)
	s.oauth.Mount(engine)
	return s
}

func (s *site) signIn() {
	ctx := s.t.Context()
	s.ines = must(s.Session(ctx, must(s.SignInByLink(ctx, must(s.SignInLink(ctx, s.ines))))))
}

func (s *site) exec(sql string) { must(s.pool.Exec(s.t.Context(), sql)) }

// holds checks the number of rows in what follows FROM.
func (s *site) holds(want int, from string) {
	s.t.Helper()
	var got int
	check(s.pool.QueryRow(s.t.Context(), "SELECT count(*) FROM "+from).Scan(&got))
	if got != want {
		s.t.Errorf("%d rows in %s, want %d", got, from, want)
	}
}

// RoundTrip lets other libraries' clients reach the site without a socket.
func (s *site) RoundTrip(r *http.Request) (*http.Response, error) {
	recorder := httptest.NewRecorder()
	s.handler.ServeHTTP(recorder, r)
	return recorder.Result(), nil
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

func equal[T comparable](t *testing.T, what string, got, want T) {
	t.Helper()
	if got != want {
		t.Errorf("%s: got %v, want %v", what, got, want)
	}
}

// form takes names and values in turn. A later value replaces an earlier one, and an empty one removes it.
func form(pairs ...string) url.Values {
	values := url.Values{}
	for i := 0; i < len(pairs); i += 2 {
		if values.Set(pairs[i], pairs[i+1]); pairs[i+1] == "" {
			values.Del(pairs[i])
		}
	}
	return values
}

// answer is a response, with the fields of every kind of body.
type answer struct {
	t      *testing.T
	status int
	header http.Header
	body   string

	oauth2.Token
	Scope       string `json:"scope"`
	IDToken     string `json:"id_token"`
	Error       string `json:"error"`
	Description string `json:"error_description"`
}

func (s *site) send(method, target, body string, headers ...string) *answer {
	request := httptest.NewRequestWithContext(s.t.Context(), method, target, strings.NewReader(body))
	request.Header.Set("Content-Type", "application/x-www-form-urlencoded")
	for name, values := range form(headers...) {
		request.Header.Set(name, values[0])
	}
	response, _ := s.RoundTrip(request)
	defer response.Body.Close()
	a := &answer{t: s.t, status: response.StatusCode, header: response.Header, body: strings.TrimSpace(string(must(io.ReadAll(response.Body))))}
	if a.body != "" {
		check(json.Unmarshal([]byte(a.body), a))
	}
	return a
}

func (a *answer) is(status int) *answer {
	a.t.Helper()
	if a.status != status {
		a.t.Fatalf("status %d, want %d: %s", a.status, status, a.body)
	}
	return a
}

func (a *answer) ok() *answer {
	a.t.Helper()
	return a.is(http.StatusOK)
}

func (a *answer) fails(status int, code string) *answer {
	a.t.Helper()
	if a.status != status || a.Error != code {
		a.t.Errorf("got %d %s, want %d %s", a.status, a.body, status, code)
	}
	return a
}

func (a *answer) isInvalidGrant() {
	a.t.Helper()
	a.fails(http.StatusBadRequest, "invalid_grant")
}

func (a *answer) has(parts ...string) *answer {
	a.t.Helper()
	for _, part := range parts {
		if !strings.Contains(a.body, part) {
			a.t.Errorf("no %s in %s", part, a.body)
		}
	}
	return a
}

func (s *site) query(token, query string) *answer {
	body := must(json.Marshal(map[string]string{"query": query}))
	return s.send(http.MethodPost, "/graphql", string(body), "Authorization", "Bearer "+token, "Content-Type", "application/json")
}

func (s *site) works(token string) {
	s.t.Helper()
	s.query(token, `{ me { id } }`).ok().has(s.inesID)
}

func (s *site) isDead(tokens ...string) {
	s.t.Helper()
	for _, token := range tokens {
		s.query(token, `{ me { id } }`).is(http.StatusUnauthorized)
	}
}

// app is a client of one server.
type app struct {
	*site
	id     uuid.UUID
	secret string
}

func (s *site) register(operations string, confidential bool, redirects ...string) app {
	registration := osn.Registration{Name: "Calendar", Operations: operations, RedirectURIs: append(redirects, callback)}
	id, secret, err := s.RegisterApp(s.t.Context(), s.ines, registration, confidential)
	check(err)
	return app{s, id, secret}
}

// request returns a right authorization request, but for the changes.
func (a app) request(changes ...string) url.Values {
	return form(append([]string{
		"response_type", "code", "client_id", a.id.String(), "redirect_uri", callback, "state", "a b&c=é",
		"code_challenge", challenge, "code_challenge_method", "S256",
	}, changes...)...)
}

// ask returns the id of a request that goes on to the consent page.
func (a app) ask(changes ...string) string {
	a.t.Helper()
	next := must(a.oauth.Authorize(a.t.Context(), a.request(changes...), a.ines.SignedInAt()))
	if next.Refusal != "" {
		a.t.Fatalf("refused: %s", next.Refusal)
	}
	return next.ID
}

// back returns the parameters with which an address answers a request.
func (a app) back(address string) url.Values {
	a.t.Helper()
	parameters := must(url.Parse(address)).Query()
	equal(a.t, "state", parameters.Get("state"), "a b&c=é")
	equal(a.t, "iss", parameters.Get("iss"), issuer)
	return parameters
}

func scopes(names ...string) []osn.Scope { return must(views.Scopes(names)) }

func (a app) approve(id string, grant osn.Grant) (code string) {
	a.t.Helper()
	return a.back(must(a.oauth.Approve(a.t.Context(), a.ines, id, grant))).Get("code")
}

// code has Ines grant all that the app asks for.
func (a app) code(changes ...string) string {
	a.t.Helper()
	id := a.ask(changes...)
	return a.approve(id, osn.Grant{Scopes: scopes(must(a.oauth.Pending(a.t.Context(), id)).Scopes...)})
}

func (a app) post(path string, pairs ...string) *answer {
	return a.send(http.MethodPost, path, form(append([]string{"client_id", a.id.String(), "client_secret", a.secret}, pairs...)...).Encode())
}

func (a app) redeem(code string, changes ...string) *answer {
	return a.post("/oauth/token", append([]string{
		"grant_type", "authorization_code", "code", code, "redirect_uri", callback, "code_verifier", verifier,
	}, changes...)...)
}

func (a app) connect(changes ...string) *answer {
	a.t.Helper()
	return a.redeem(a.code(changes...)).ok()
}

func (a app) refresh(token string, changes ...string) *answer {
	return a.post("/oauth/token", append([]string{"grant_type", "refresh_token", "refresh_token", token}, changes...)...)
}

// race sends a request many times at once, through two servers. Writes are held
// back until several requests wait, so that they are sure to overlap.
func (a app) race(request func(i int, a app) *answer) []*answer {
	apps := []app{a, {serverOn(a.t, a.pool), a.id, a.secret}}
	answers := make([]*answer, 12)
	ctx := a.t.Context()
	gate := must(a.pool.Begin(ctx))
	must(gate.Exec(ctx, `LOCK TABLE authorizations, site IN SHARE MODE`))
	var group sync.WaitGroup
	for i := range answers {
		group.Go(func() { answers[i] = request(i, apps[i%2]) })
	}
	for waiting, began := 0, time.Now(); waiting < 3 && time.Since(began) < 20*time.Second; time.Sleep(5 * time.Millisecond) {
		check(gate.QueryRow(ctx, `
			SELECT count(*) FROM pg_locks WHERE NOT granted AND pid IN (
				SELECT pid FROM pg_locks JOIN pg_database d ON d.oid = database WHERE datname = current_database())`).Scan(&waiting))
	}
	check(gate.Rollback(ctx))
	group.Wait()
	return answers
}
