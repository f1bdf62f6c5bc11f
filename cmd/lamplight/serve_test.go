package main

import (
	"bufio"
	"fmt"
	"io"
	"net"
	"net/http"
	"regexp"
	"strings"
	"syscall"
	"testing"
	"time"
)

func TestAStoppingServerFinishesItsRequests(t *testing.T) {
	t.Parallel()
	data := dataDir{t, t.TempDir()}
	site := data.serve("--metrics", "127.0.0.1:0", "--log-format", "json", "--trusted-proxy", "127.0.0.1,::1")
	data.run("user", "add", "ada")
	token := data.run("token", "ada")

	metrics := &server{t: t, url: regexp.MustCompile(`Metrics are at (\S+)`).FindStringSubmatch(site.greeting)[1]}
	if status, text := metrics.request(http.MethodGet, "", "", nil); status != http.StatusOK || !strings.Contains(text, "lamplight_pool_connections") {
		t.Errorf("the metrics are %d %s", status, text)
	}
	if status, _ := site.request(http.MethodGet, "/metrics", "", nil); status != http.StatusNotFound {
		t.Errorf("the site answers /metrics with %d", status)
	}

	dial := func() (net.Conn, error) {
		return new(net.Dialer).DialContext(t.Context(), "tcp", strings.TrimPrefix(site.url, "http://"))
	}
	conn, err := dial()
	if err != nil {
		t.Fatal(err)
	}
	defer conn.Close()
	_ = conn.SetDeadline(time.Now().Add(time.Minute))
	const body = `{"query": "mutation { post(text: \"Last words\", audience: {level: LOW, groups: []}) { text } }"}`
	fmt.Fprintf(conn, "POST /graphql HTTP/1.1\r\nHost: site\r\nAuthorization: Bearer %s\r\nContent-Type: application/json\r\n"+
		"Expect: 100-continue\r\nContent-Length: %d\r\n\r\n", token, len(body))
	answers := bufio.NewReader(conn)
	if line, err := answers.ReadString('\n'); !strings.Contains(line, "100 Continue") {
		t.Fatalf("the request has not begun: %q, %v", line, err)
	}

	stopped := make(chan error, 1)
	go func() { stopped <- site.stop(syscall.SIGTERM) }()
	for start := time.Now(); ; time.Sleep(10 * time.Millisecond) {
		late, err := dial()
		if err != nil {
			break
		}
		if _ = late.Close(); time.Since(start) > 20*time.Second {
			t.Fatal("the server still takes connections")
		}
	}
	fmt.Fprint(conn, body)
	if answer, err := io.ReadAll(answers); err != nil || !strings.Contains(string(answer), `{"data":{"post":{"text":"Last words"}}}`) {
		t.Errorf("the request under way got %q, %v", answer, err)
	}
	if err := <-stopped; err != nil {
		t.Errorf("the server ended with %v", err)
	}
}

func TestServeVetsItsFlags(t *testing.T) {
	t.Parallel()
	for flag, value := range map[string]string{"--trusted-proxy": "localhost", "--metrics": "9090", "--log-level": "loud", "--log-format": "xml"} {
		if code, _, stderr := lamplight(t, "", "serve", "--data", t.TempDir(), "--listen", "127.0.0.1:0", flag, value); code == 0 || !strings.Contains(stderr, flag) {
			t.Errorf("%s %s: exit %d: %s", flag, value, code, stderr)
		}
	}
}
