package main

import (
	"bufio"
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"github.com/jackc/pgx/v5/pgxpool"

	"github.com/lamplight/lamplight/internal/database"
	"github.com/lamplight/lamplight/internal/testdb"
	"github.com/lamplight/lamplight/osn"
)

// serveHard starts a server with no rate limits. It keeps the log, which is long,
// out of the test's output, but fails the test if that tells of a data race.
func serveHard(t *testing.T, args ...string) *server {
	t.Helper()
	log, err := os.Create(filepath.Join(t.TempDir(), "log"))
	check(t, err)
	defer log.Close()
	s := &server{t: t, process: exec.Command(os.Args[0], append([]string{"serve", "--listen", "127.0.0.1:0"}, args...)...)} //nolint:noctx // stop ends it.
	s.process.Env, s.process.Stderr = append(os.Environ(), asCommand+"=1", "LAMPLIGHT_RATE_LIMIT=off"), log
	stdout, err := s.process.StdoutPipe()
	check(t, err)
	check(t, s.process.Start())
	logged := func() string {
		text, _ := os.ReadFile(log.Name())
		return string(text)
	}
	t.Cleanup(func() {
		_ = s.stop(syscall.SIGTERM) // it may have been killed
		if _, report, raced := strings.Cut(logged(), "DATA RACE"); raced {
			t.Errorf("the server has a data race: %.4000s", report)
		}
	})
	for lines := bufio.NewScanner(stdout); !strings.Contains(s.greeting, "Ctrl-C"); s.greeting += lines.Text() + "\n" {
		if !lines.Scan() {
			t.Fatalf("the server ended: %s", logged())
		}
	}
	s.url = strings.Fields(strings.TrimPrefix(s.greeting, "Lamplight is at "))[0]
	return s
}

// A pair is two servers on one database. The second reaches it through link.
type pair struct {
	first, second *server
	link          *slowLink
	pool          *pgxpool.Pool
}

// onEachPair runs a test with snapshots, and with a cluster's rechecks.
func onEachPair(t *testing.T, test func(*testing.T, pair)) {
	t.Parallel()
	for layout, asCluster := range map[string]string{"plain": "off", "cluster": "on"} {
		t.Run(layout, func(t *testing.T) {
			t.Parallel()
			address, err := url.Parse(testdb.URL(t))
			check(t, err)
			if testdb.OnCluster() && layout == "plain" {
				t.Skip("the database is a cluster")
			}
			address.RawQuery = strings.TrimPrefix(address.RawQuery+"&lamplight.as_cluster="+asCluster, "&")
			db, err := database.Open(t.Context(), database.Options{URL: address.String()})
			check(t, err)
			defer db.Close()
			link := newSlowLink(t, address.String())
			test(t, pair{serveHard(t, "--database", address.String()), serveHard(t, "--database", link.url), link, db.Pool})
			testdb.CheckInvariants(t, db.Pool)
		})
	}
}

// A person is a member with a token and a session.
type person struct{ id, token, session string }

func newPerson(t *testing.T, pool *pgxpool.Pool, handle string) person {
	t.Helper()
	site, ctx := osn.New(pool), t.Context()
	m, err := site.AddMember(ctx, osn.NewMember{Handle: handle})
	check(t, err)
	v, err := site.ActAs(ctx, handle)
	check(t, err)
	token, err := site.PersonalToken(ctx, v, "Tests")
	check(t, err)
	link, err := site.SignInLink(ctx, v)
	check(t, err)
	session, err := site.SignInByLink(ctx, link)
	check(t, err)
	return person{m.ID.String(), token, session}
}

var (
	// errOutage is 503 or INTERNAL, and errNoAnswer is a server that has gone.
	errOutage   = errors.New("outage")
	errNoAnswer = errors.New("no answer")

	busyClient = &http.Client{
		Transport:     &http.Transport{MaxIdleConnsPerHost: 16},
		CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
	}
)

// fetch is safe in any goroutine. With a body it calls the API, and without one it opens a page.
func (s *server) fetch(as person, path string, body []byte) (status int, answer string, err error) {
	method, header := http.MethodGet, http.Header{"Cookie": {"lamplight=" + as.session}}
	if body != nil {
		method, header = http.MethodPost, http.Header{"Authorization": {"Bearer " + as.token}, "Content-Type": {"application/json"}}
	}
	req, err := http.NewRequestWithContext(s.t.Context(), method, s.url+path, bytes.NewReader(body))
	if err != nil {
		return 0, "", err
	}
	req.Header = header
	res, err := busyClient.Do(req)
	if err != nil {
		return 0, "", errors.Join(errNoAnswer, err)
	}
	defer res.Body.Close()
	text, err := io.ReadAll(res.Body)
	switch {
	case err != nil:
		err = errors.Join(errNoAnswer, err)
	case res.StatusCode == http.StatusServiceUnavailable || res.StatusCode == http.StatusInternalServerError:
		err = errOutage
	}
	return res.StatusCode, string(text), err
}

// try sends an operation. Unless it is an outage, its error is the code of the refusal.
func (s *server) try(as person, format string, args ...any) (answer string, err error) {
	body, _ := json.Marshal(map[string]string{"query": fmt.Sprintf(format, args...)})
	_, answer, err = s.fetch(as, "/graphql", body)
	if err != nil {
		return answer, err
	}
	var parsed struct {
		Errors []struct{ Extensions struct{ Code osn.Code } }
	}
	if err := json.Unmarshal([]byte(answer), &parsed); err != nil {
		return answer, fmt.Errorf("%w in %q", err, answer)
	}
	for _, e := range parsed.Errors {
		if err = errOutage; e.Extensions.Code != osn.Internal {
			return answer, errors.New(string(e.Extensions.Code))
		}
	}
	return answer, err
}

// change sends one mutation, and returns the first id in its answer.
func (s *server) change(as person, format string, args ...any) (id string, err error) {
	answer, err := s.try(as, "mutation { "+format+" }", args...)
	return anID.FindString(answer), err
}

// must is change for the test's own goroutine, when nothing may go wrong.
func (s *server) must(as person, format string, args ...any) string {
	s.t.Helper()
	id, err := s.change(as, format, args...)
	if err != nil {
		s.t.Fatalf("%s: %v", format, err)
	}
	return id
}

func (s *server) befriend(a, b person) {
	s.t.Helper()
	s.must(a, `requestFriend(user: %q)`, b.id)
	s.must(b, `acceptFriend(user: %q) { id }`, a.id)
}

func friendsAt(level string) string { return `audience: {level: ` + level + `, groups: ["friends"]}` }
