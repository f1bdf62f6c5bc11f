package serving

import (
	"context"
	"io"
	"log/slog"
	"net"
	"net/http"
	"net/http/httptest"
	"net/url"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/jackc/pgx/v5/pgxpool"

	"github.com/lamplight/lamplight/graphapi"
	"github.com/lamplight/lamplight/internal/testdb"
	"github.com/lamplight/lamplight/osn"
)

func TestMain(m *testing.M) { testdb.Main(m) }

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// site is a server on a database of its own, and its log.
type site struct {
	*Server
	t    testing.TB
	pool *pgxpool.Pool

	mu    sync.Mutex
	lines strings.Builder
}

func newSite(t testing.TB, config Config) *site {
	t.Helper()
	if config.Pool == nil {
		config.Pool = testdb.New(t)
	}
	s := &site{t: t, pool: config.Pool}
	config.Site, config.Views = osn.New(s.pool), graphapi.BuiltinViews()
	if config.URL == nil {
		config.URL = &url.URL{Scheme: "http", Host: "example.com"}
	}
	if config.Log == nil {
		config.Log = slog.NewJSONHandler(s, &slog.HandlerOptions{Level: slog.LevelDebug})
	}
	s.Server = must(New(config))
	t.Cleanup(s.Close)
	return s
}

func (s *site) Write(line []byte) (int, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.lines.Write(line)
}

func (s *site) logged() string {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.lines.String()
}

// start serves on loopback until stop is called, or the test ends.
func (s *site) start() (address string, stop func()) {
	listener := must(new(net.ListenConfig).Listen(s.t.Context(), "tcp", "127.0.0.1:0"))
	ctx, cancel := context.WithCancel(s.t.Context())
	ended := make(chan error)
	go func() { ended <- s.Serve(ctx, listener, nil) }()
	stop = sync.OnceFunc(func() {
		cancel()
		if err := <-ended; err != nil {
			s.t.Error(err)
		}
	})
	s.t.Cleanup(stop)
	return listener.Addr().String(), stop
}

// member has a personal token and a session.
type member struct{ token, session string }

func (s *site) add(handle string) member {
	must(s.site.AddMember(s.t.Context(), osn.NewMember{Handle: handle}))
	return s.member(handle)
}

func (s *site) member(handle string) member {
	ctx := s.t.Context()
	viewer := must(s.site.ActAs(ctx, handle))
	return member{must(s.site.PersonalToken(ctx, viewer, "test")), must(s.site.SignInByLink(ctx, must(s.site.SignInLink(ctx, viewer))))}
}

type answer struct {
	*httptest.ResponseRecorder
	t testing.TB
}

// send takes headers as names and values in turn. The request comes from 192.0.2.1.
func (s *site) send(method, target, body string, headers ...string) answer {
	r := httptest.NewRequestWithContext(s.t.Context(), method, target, strings.NewReader(body))
	r.Header.Set("Content-Type", "application/x-www-form-urlencoded")
	for i := 0; i < len(headers); i += 2 {
		r.Header.Set(headers[i], headers[i+1])
	}
	a := answer{httptest.NewRecorder(), s.t}
	s.ServeHTTP(a.ResponseRecorder, r)
	return a
}

func (s *site) ask(token, query string) answer {
	return s.send(http.MethodGet, "/graphql?query="+url.QueryEscape(query), "", "Authorization", "Bearer "+token)
}

func (a answer) is(status int, parts ...string) answer {
	a.t.Helper()
	if a.Code != status {
		a.t.Fatalf("got %d, want %d: %s", a.Code, status, a.Body)
	}
	for _, part := range parts {
		if !strings.Contains(a.Body.String(), part) {
			a.t.Errorf("the answer lacks %q: %s", part, a.Body)
		}
	}
	return a
}

func (a answer) id() string { return a.Header().Get(requestIDHeader) }

func (s *site) scrape() string {
	w := httptest.NewRecorder()
	s.metrics.handler().ServeHTTP(w, httptest.NewRequestWithContext(s.t.Context(), http.MethodGet, "/metrics", nil))
	return string(must(io.ReadAll(w.Body)))
}

func eventually(t testing.TB, what string, holds func() bool) {
	t.Helper()
	for start := time.Now(); !holds(); time.Sleep(5 * time.Millisecond) {
		if time.Since(start) > 20*time.Second {
			t.Fatalf("waited in vain until %s", what)
		}
	}
}
