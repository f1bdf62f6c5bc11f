package main

import (
	"bufio"
	"bytes"
	"encoding/json"
	"io"
	"net/http"
	"os"
	"os/exec"
	"strings"
	"syscall"
	"testing"

	"github.com/lamplight/lamplight/internal/testdb"
)

// With this variable set, the test binary is the lamplight command.
const asCommand = "LAMPLIGHT_TEST_AS_COMMAND"

func TestMain(m *testing.M) {
	if os.Getenv(asCommand) != "" {
		main()
	}
	testdb.Main(m)
}

// lamplight runs a command line in this process.
func lamplight(t *testing.T, stdin string, args ...string) (code int, stdout, stderr string) {
	t.Helper()
	var out, errs strings.Builder
	code = run(t.Context(), args, &console{in: strings.NewReader(stdin), out: &out, err: &errs})
	return code, out.String(), errs.String()
}

// dataDir is a site's data directory.
type dataDir struct {
	t    *testing.T
	path string
}

// run runs a command that must succeed, and returns its output.
func (d dataDir) run(args ...string) string {
	d.t.Helper()
	code, stdout, stderr := lamplight(d.t, "", append(args, "--data", d.path)...)
	if code != 0 {
		d.t.Fatalf("%q: exit %d: %s", args, code, stderr)
	}
	return strings.TrimSuffix(stdout, "\n")
}

// server is "lamplight serve" as a process of its own.
type server struct {
	t        *testing.T
	process  *exec.Cmd
	url      string
	greeting string
}

func (d dataDir) serve(args ...string) *server {
	d.t.Helper()
	s := &server{t: d.t}
	s.process = exec.Command(os.Args[0], append([]string{"serve", "--listen", "127.0.0.1:0"}, args...)...) //nolint:noctx // stop ends it.
	s.process.Env = append(os.Environ(), asCommand+"=1", "LAMPLIGHT_DATA="+d.path, "LAMPLIGHT_DATABASE=")
	s.process.Stderr = d.t.Output()
	stdout, err := s.process.StdoutPipe()
	if err == nil {
		err = s.process.Start()
	}
	if err != nil {
		d.t.Fatal(err)
	}
	d.t.Cleanup(func() { _ = s.stop(syscall.SIGTERM) })

	for lines := bufio.NewScanner(stdout); !strings.Contains(s.greeting, "Ctrl-C"); s.greeting += lines.Text() + "\n" {
		if !lines.Scan() {
			d.t.Fatalf("the server ended after %q", s.greeting)
		}
	}
	s.url = strings.Fields(strings.TrimPrefix(s.greeting, "Lamplight is at "))[0]
	return s
}

func (s *server) stop(signal syscall.Signal) error {
	if err := s.process.Process.Signal(signal); err != nil {
		return err
	}
	return s.process.Wait()
}

func (s *server) request(method, path, token string, body []byte) (status int, answer string) {
	s.t.Helper()
	req, err := http.NewRequestWithContext(s.t.Context(), method, s.url+path, bytes.NewReader(body))
	if err != nil {
		s.t.Fatal(err)
	}
	req.Header.Set("Content-Type", "application/json")
	req.Header.Set("Authorization", "Bearer "+token)
	res, err := http.DefaultClient.Do(req)
	if err != nil {
		s.t.Fatal(err)
	}
	defer res.Body.Close()
	text, err := io.ReadAll(res.Body)
	if err != nil {
		s.t.Fatal(err)
	}
	return res.StatusCode, string(text)
}

// ask sends a GraphQL operation, and requires a status and a part of the answer.
func (s *server) ask(token, query string, wantStatus int, want string) string {
	s.t.Helper()
	body, _ := json.Marshal(map[string]string{"query": query})
	status, answer := s.request(http.MethodPost, "/graphql", token, body)
	if status != wantStatus || !strings.Contains(answer, want) {
		s.t.Fatalf("%s\ngot %d %s\nwant %d with %s", query, status, answer, wantStatus, want)
	}
	return answer
}
