package serving

import (
	"bufio"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/http/httptest"
	"net/url"
	"strconv"
	"strings"
	"testing"
	"testing/iotest"
	"testing/synctest"
	"time"

	"github.com/gin-gonic/gin"

	"github.com/lamplight/lamplight/internal/limits"
	"github.com/lamplight/lamplight/internal/throttle"
)

const me = `{ me { handle } }`

func twice() *throttle.Throttle { return throttle.New(limits.Rate{Burst: 2, Interval: time.Hour}) }

// refusesEveryRoute requires each kind of client to be refused in the form that it reads.
func (s *site) refusesEveryRoute(status int, code, oauthError string) {
	s.t.Helper()
	const draft = "--b\r\nContent-Disposition: form-data; name=\"text\"\r\n\r\nMy draft\r\n--b--\r\n"
	page := s.send(http.MethodPost, "/posts", "text=My+draft")
	for _, a := range []answer{
		page.is(status, "<html", "My draft", page.id()),
		s.send(http.MethodPost, "/posts", draft, "Content-Type", "multipart/form-data; boundary=b").is(status, "<html", "My draft"),
		s.send(http.MethodGet, "/oauth/authorize", "").is(status, "<html"),
		s.send(http.MethodGet, "/media/1", "", "Accept", "text/html").is(status, "<html"),
		s.ask("any", me).is(status, `{"errors":`, `"code":"`+code),
		s.send(http.MethodPost, "/media", "").is(status, `{"errors":`, `"code":"`+code),
		s.send(http.MethodPost, "/oauth/token", "").is(status, `"error":"`+oauthError),
	} {
		if seconds, _ := strconv.Atoi(a.Header().Get("Retry-After")); seconds < 1 {
			s.t.Errorf("no Retry-After with %s", a.Body)
		}
		if a.Body.String()[0] == '{' && a.Header().Get("Access-Control-Allow-Origin") != "*" {
			s.t.Errorf("a script on another site cannot read %s", a.Body)
		}
	}
	s.send(http.MethodGet, healthPath, "").is(http.StatusOK)
	s.send(http.MethodOptions, "/graphql", "").is(http.StatusNoContent)
}

func TestRates(t *testing.T) {
	t.Parallel()
	s := newSite(t, Config{URL: must(url.Parse("https://example.com")), Proxies: must(ParseProxies([]string{"192.0.2.1"}))})
	ada, bo := s.add("ada"), s.add("bo")

	s.rates = rates{byCredential: twice()}
	for _, status := range []int{200, 200, 429} {
		s.ask(ada.token, me).is(status)
		s.send(http.MethodGet, "/", "", "Cookie", "__Host-lamplight="+ada.session, "Authorization", "Bearer decoy"+strconv.Itoa(status)).is(status)
	}
	s.rates = rates{tokens: twice()}
	for _, status := range []int{400, 400, 429} {
		s.send(http.MethodPost, "/oauth/token", "").is(status)
	}
	s.ask(bo.token, me).is(200)

	s.rates = rates{byClient: twice()}
	s.ask(ada.token, me).is(200)
	s.ask(bo.token, me).is(200)
	s.refusesEveryRoute(429, "LIMIT", "slow_down")

	// Someone else behind the proxy is not held up, and gets a secure cookie.
	link := must(s.site.SignInLink(t.Context(), must(s.site.ActAs(t.Context(), "bo"))))
	a := s.send(http.MethodPost, "/signin/link", "secret="+link, "X-Forwarded-For", "198.51.100.7").is(303)
	if cookie := a.Header().Get("Set-Cookie"); !strings.HasPrefix(cookie, "__Host-lamplight=") || !strings.Contains(cookie, "Secure") {
		t.Errorf("the cookie is %q", cookie)
	}
}

func TestRatesAreOnUnlessLifted(t *testing.T) {
	t.Parallel()
	limited := newSite(t, Config{})
	lifted := newSite(t, Config{Pool: limited.pool, NoRateLimit: true})
	for path, rate := range map[string]limits.Rate{"/oauth/token": limits.TokensByClient, "/join": limits.SignUpsByClient} {
		sent := 0
		for ; limited.send(http.MethodPost, path, "").Code != 429; sent++ {
			if sent > 3*rate.Burst {
				t.Fatalf("%s is not limited", path)
			}
		}
		if sent < rate.Burst {
			t.Errorf("%s took only %d requests", path, sent)
		}
		for range sent + 10 {
			if lifted.send(http.MethodPost, path, "").Code == 429 {
				t.Fatalf("%s is still limited", path)
			}
		}
	}
}

func TestOverloadIsRefused(t *testing.T) {
	t.Parallel()
	s := newSite(t, Config{NoRateLimit: true})
	ada := s.add("ada")
	s.gate = newGate(1, 0, time.Hour)
	s.gate.enter(t.Context())
	s.refusesEveryRoute(503, "INTERNAL", "temporarily_unavailable")
	s.gate.leave()
	s.ask(ada.token, me).is(200, "ada")
	if want := `lamplight_refusals_total{reason="overload"} 7`; !strings.Contains(s.scrape(), want) {
		t.Errorf("the metrics lack %s", want)
	}
}

func TestTheQueueIsBoundedInLengthAndTime(t *testing.T) {
	t.Parallel()
	synctest.Test(t, func(t *testing.T) {
		g, start, results := newGate(1, 2, time.Second), time.Now(), make(chan string)
		g.enter(t.Context())
		for i := range 3 {
			go func() {
				entered := g.enter(t.Context())
				results <- fmt.Sprint(i, entered, time.Since(start))
			}()
			synctest.Wait()
		}
		got := <-results
		g.leave()
		if got += ", " + <-results + ", " + <-results; got != "2 false 0s, 0 true 0s, 1 false 1s" || g.waiting.Load() != 0 {
			t.Errorf("got %s, with %d waiting", got, g.waiting.Load())
		}

		// The second place was too far back, and now the first is too.
		g.enter(t.Context())
		if start = time.Now(); g.enter(t.Context()) || time.Since(start) > 0 {
			t.Error("a queue that does not move should refuse at once")
		}
		if g.leave(); !g.enter(t.Context()) || g.room.Load() != 2 {
			t.Errorf("once it is idle, the queue has room for %d", g.room.Load())
		}
	})
}

func TestCensus(t *testing.T) {
	t.Parallel()
	c, k := newCensus(true), kind{"k", 3, 2}
	var got []int
	for _, client := range []string{"a", "a", "a", "b", "b"} {
		if why := c.enter(holder{k, client}); why != nil {
			got = append(got, why.status)
		}
	}
	for _, client := range []string{"a", "a", "b"} {
		c.leave(holder{k, client})
	}
	if fmt.Sprint(got) != "[429 503]" || c.open(k) != 0 || len(c.clients) != 0 {
		t.Errorf("refused with %v, and kept %d and %v", got, c.open(k), c.clients)
	}
}

func TestSlowClientsKeepNobodyOut(t *testing.T) {
	t.Parallel()
	s := newSite(t, Config{})
	ada := s.add("ada")
	s.gate = newGate(1, 10, 10*time.Second)
	s.engine.GET("/media/:id/endless", func(c *gin.Context) {
		for err := error(nil); err == nil; {
			_, err = c.Writer.Write(make([]byte, 1<<20))
		}
	})
	address, _ := s.start()
	begin := func(request, contentType string, length int, start string) net.Conn {
		conn := must(new(net.Dialer).DialContext(t.Context(), "tcp", address))
		t.Cleanup(func() { _ = conn.Close() })
		must(fmt.Fprintf(conn, "%s HTTP/1.1\r\nHost: example.com\r\nAuthorization: Bearer %s\r\nContent-Type: %s\r\nContent-Length: %d\r\n\r\n%s",
			request, ada.token, contentType, length, start))
		return conn
	}
	const query = `{"query": "` + me + `"}`
	slow := []net.Conn{
		begin("POST /graphql", "application/json", len(query), query[:5]),
		begin("POST /graphql", "application/json", 500_000, "{"),
		begin("POST /graphql", "application/json", 5_000_000, "{"),
		begin("POST /media", "multipart/form-data; boundary=b", 5_000_000, "--b\r\n"),
		begin("GET /media/1/endless", "", 0, ""),
	}
	eventually(t, "all have begun, and none has a turn", func() bool {
		return s.census.open(anyRequest) == len(slow) && s.census.open(download) == 1 && s.census.open(upload) == 3 && len(s.gate.turns) == 0
	})
	s.ask(ada.token, me).is(200, "ada")

	must(io.WriteString(slow[0], query[5:]))
	if line := must(bufio.NewReader(slow[0]).ReadString('\n')); !strings.Contains(line, "200") {
		t.Errorf("the slow request got %s", line)
	}
	for _, conn := range slow {
		_ = conn.Close()
	}
	eventually(t, "all have ended", func() bool { return s.census.open(anyRequest) == 0 && len(s.gate.turns) == 0 })
}

func TestABodyArrivesAsItWasSent(t *testing.T) {
	t.Parallel()
	for _, size := range []int{0, 10, smallBodyBytes, smallBodyBytes + 1, plainBodyBytes, plainBodyBytes + 9} {
		for _, end := range []error{io.EOF, io.ErrUnexpectedEOF} {
			sent := strings.Repeat("0123456789", size/10+1)[:size]
			r := httptest.NewRequestWithContext(t.Context(), http.MethodPost, "/", io.MultiReader(strings.NewReader(sent), iotest.ErrReader(end)))
			b := receive(r, new(turn))
			if b.large != (size > smallBodyBytes) {
				t.Errorf("%d bytes: large is %v", size, b.large)
			} else if b.large {
				b.receiveLarge(r)
			}
			if got, err := io.ReadAll(r.Body); string(got) != sent || (err == nil) != (end == io.EOF) { //nolint:errorlint // It is the very value.
				t.Errorf("%d bytes and %v came as %d and %v", size, end, len(got), err)
			}
		}
	}
}
