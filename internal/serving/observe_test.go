package serving

import (
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"strconv"
	"strings"
	"testing"

	"github.com/gin-gonic/gin"

	"github.com/lamplight/lamplight/osn"
)

// marker is planted wherever a member's words can be.
const marker = "zqmarker"

func TestLogsAndMetricsTellOfNoMember(t *testing.T) {
	t.Parallel()
	s := newSite(t, Config{})
	m := s.add(marker)
	cookie := "lamplight=" + m.session
	post := func() answer {
		return s.send(http.MethodPost, "/graphql", `{"query": "mutation `+marker+` { post(text: \"`+marker+`\", audience: {level: LOW, groups: []}) { id } }"}`,
			"Content-Type", "application/json", "Authorization", "Bearer "+m.token)
	}
	post().is(200, `"id"`)
	s.ask(m.token, "{ "+marker+" }").is(200, marker)
	s.send(http.MethodGet, "/signin/link?secret="+marker, "", requestIDHeader, marker, "User-Agent", marker, "Referer", marker).is(200)
	s.send(http.MethodPost, "/signin", "handle="+marker+"&password="+marker).is(401)
	s.send(http.MethodGet, "/media/"+marker, "", "Cookie", cookie).is(404)
	s.send(marker, "/"+marker, "").is(404)

	// The database repeats the text in the DETAIL of the first error, and in the message of the second.
	for _, check := range []string{`body NOT LIKE 'zq%'`, `body::integer > 0`} {
		must(s.pool.Exec(t.Context(), `ALTER TABLE objects ADD CONSTRAINT planted CHECK (`+check+`) NOT VALID`))
		post().is(200, "INTERNAL")
		must(s.pool.Exec(t.Context(), `ALTER TABLE objects DROP CONSTRAINT planted`))
	}

	s.pool.Close()
	page := s.send(http.MethodPost, "/posts", "text="+marker, "Cookie", cookie)
	failures := []answer{
		page.is(503, page.id()),
		s.ask(m.token, me).is(500, "INTERNAL"),
		s.send(http.MethodGet, "/media/"+marker, "", "Cookie", cookie).is(503, "INTERNAL"),
		s.send(http.MethodGet, "/oauth/userinfo", "", "Authorization", "Bearer "+m.token).is(503, "server_error"),
	}
	s.send(http.MethodGet, healthPath, "").is(503)

	log, metrics := s.logged(), s.scrape()
	for _, secret := range []string{marker, m.token, m.session, "192.0.2.1"} {
		if strings.Contains(log+metrics, secret) {
			t.Errorf("%q is in the log or the metrics:\n%s", secret, log)
		}
	}
	lines := map[string]int{}
	for line := range strings.Lines(log) {
		var entry struct{ Request string }
		if err := json.Unmarshal([]byte(line), &entry); err != nil || entry.Request == "" {
			t.Errorf("a line has no request id: %s", line)
		}
		lines[entry.Request]++
	}
	for _, a := range failures {
		if lines[a.id()] != 2 {
			t.Errorf("a failure has %d lines, and should have its cause and its status: %s", lines[a.id()], a.Body)
		}
	}
	for _, want := range []string{
		"planted", "SQLSTATE 23514", "SQLSTATE 22P02", "closed pool", `"route":"/media/:id","status":404`,
		`lamplight_requests_total{method="OTHER",route="unknown",status="404"} 1`,
		`lamplight_request_duration_seconds_count{route="/signin"} 1`, "lamplight_pool_connections_max", "go_goroutines",
	} {
		if !strings.Contains(log+metrics, want) {
			t.Errorf("neither the log nor the metrics have %s:\n%s", want, log)
		}
	}
}

func TestErrorsLoseTheirValues(t *testing.T) {
	t.Parallel()
	_, notANumber := strconv.Atoi(`a"` + marker)
	for _, err := range []error{
		notANumber, &osn.Error{Code: osn.BadInput, Message: "nobody is called " + marker},
		errors.New("failed to encode args[0]: unable to encode []byte{" + marker + "} into binary format"),
	} {
		if got := describe(fmt.Errorf("saving: %w", err)); strings.Contains(got, marker) || !strings.HasPrefix(got, "saving: ") {
			t.Errorf("%v is logged as %s", err, got)
		}
	}
}

func TestPanicsAreSurvived(t *testing.T) {
	t.Parallel()
	s := newSite(t, Config{})
	s.engine.GET("/early", func(c *gin.Context) {
		c.Header("Content-Type", "application/zip")
		panic(marker)
	})
	s.engine.GET("/late", func(c *gin.Context) {
		c.String(http.StatusOK, "half")
		panic(errors.New(marker))
	})
	a := s.send(http.MethodGet, "/early", "")
	if got := a.is(500, "<html", a.id()).Header().Get("Content-Type"); a.id() == "" || !strings.HasPrefix(got, "text/html") {
		t.Errorf("the page has the id %q and the type %s", a.id(), got)
	}
	address, _ := s.start()
	if res, err := http.DefaultClient.Do(must(http.NewRequestWithContext(t.Context(), http.MethodGet, "http://"+address+"/late", nil))); err == nil {
		t.Errorf("half an answer passed for a whole one: %s, %v", res.Status, res.Body.Close())
	}
	if log := s.logged(); strings.Contains(log, marker) || strings.Count(log, "a request panicked") != 2 || !strings.Contains(log, "observe_test.go") {
		t.Errorf("the log should have two stacks and no value:\n%s", log)
	}
	if len(s.gate.turns) != 0 || s.census.open(anyRequest) != 0 {
		t.Error("a request that panicked kept its place")
	}
}
