//go:build unix

package postgres

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/jackc/pgx/v5"
)

// With commandEnv set to a data directory, the test binary acts as a command.
const commandEnv = "LAMPLIGHT_TEST_COMMAND_DATA"

func TestMain(m *testing.M) {
	dir := os.Getenv(commandEnv)
	if dir == "" {
		os.Exit(m.Run())
	}
	if err := actAsCommand(dir); err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
}

// actAsCommand prints its URL, and leaves when its input ends. Like a server
// that is finishing its requests, it outlasts an interrupt.
func actAsCommand(dir string) error {
	signal.Notify(make(chan os.Signal, 1), os.Interrupt)
	s, err := Start(context.Background(), Options{DataDir: dir, Disposable: len(os.Args) > 1})
	if err != nil {
		return err
	}
	fmt.Println(s.URL())
	_, err = io.Copy(io.Discard, os.Stdin)
	return errors.Join(err, s.Close())
}

// A command is another process that uses a data directory.
type command struct {
	*exec.Cmd
	in  io.Closer
	out *bufio.Reader
}

func spawn(t *testing.T, dir string, adjust ...func(*exec.Cmd)) *command {
	t.Helper()
	cmd := exec.CommandContext(context.WithoutCancel(t.Context()), must(os.Executable()))
	cmd.Env = append(os.Environ(), commandEnv+"="+dir, "GORACE=atexit_sleep_ms=0")
	cmd.Stderr = os.Stderr
	cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true} // as a shell starts a job
	for _, f := range adjust {
		f(cmd)
	}
	c := &command{cmd, must(cmd.StdinPipe()), bufio.NewReader(must(cmd.StdoutPipe()))}
	check(t, cmd.Start())
	t.Cleanup(func() {
		if cmd.ProcessState == nil {
			c.leave(t)
		}
	})
	return c
}

// url waits for the command to have started.
func (c *command) url(t *testing.T) string {
	t.Helper()
	line, err := c.out.ReadString('\n')
	check(t, err)
	return strings.TrimSpace(line)
}

func (c *command) leave(t *testing.T) {
	t.Helper()
	check(t, errors.Join(c.in.Close(), c.Wait()))
}

func (c *command) kill(t *testing.T) {
	t.Helper()
	check(t, c.Process.Kill())
	_ = c.Wait()
}

func startIn(t *testing.T, dir string) *Server {
	t.Helper()
	s, err := Start(t.Context(), Options{DataDir: dir})
	check(t, err)
	t.Cleanup(func() { check(t, s.Close()) })
	return s
}

// tryQuery runs statements and returns the first value of the last.
func tryQuery(ctx context.Context, url, sql string) (string, error) {
	conn, err := pgx.Connect(ctx, url)
	if err != nil {
		return "", err
	}
	defer conn.Close(ctx)
	results, err := conn.PgConn().Exec(ctx, sql).ReadAll()
	if err != nil || len(results[len(results)-1].Rows) == 0 {
		return "", err
	}
	return string(results[len(results)-1].Rows[0][0]), nil
}

func query(t *testing.T, url, sql string) string {
	t.Helper()
	value, err := tryQuery(t.Context(), url, sql)
	check(t, err)
	return value
}

func remember(t *testing.T, url string) {
	t.Helper()
	query(t, url, `CREATE TABLE notes AS SELECT 'žltý' AS note`)
}

func wantRemembered(t *testing.T, url string) {
	t.Helper()
	if got := query(t, url, `SELECT note FROM notes`); got != "žltý" {
		t.Fatalf("read %q back", got)
	}
}

func postmaster(t *testing.T, dir string) int {
	t.Helper()
	line, _, _ := strings.Cut(string(must(os.ReadFile(filepath.Join(dir, pidFile)))), "\n")
	return must(strconv.Atoi(line))
}

func isRunning(dir string) bool {
	d := must(openDataDir(dir))
	defer d.root.Close()
	return must(d.isLocked(runningLock, shared))
}

func wantStoppedCleanly(t *testing.T, dir string) {
	t.Helper()
	if _, err := os.Stat(filepath.Join(dir, pidFile)); err == nil || isRunning(dir) {
		t.Fatal("PostgreSQL was not shut down")
	}
}

func eventually(t *testing.T, what string, done func() bool) {
	t.Helper()
	for deadline := time.Now().Add(time.Minute); !done(); time.Sleep(2 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("waited in vain until %s", what)
		}
	}
}

// publicTempDir is a temporary directory that other users can enter.
func publicTempDir(t *testing.T) string {
	t.Helper()
	dir := must(os.MkdirTemp("/tmp", "lamplight-test-")) //nolint:usetesting // t.TempDir is private
	t.Cleanup(func() { check(t, os.RemoveAll(dir)) })
	check(t, os.Chmod(dir, 0o755))
	return dir
}

func wantError(t *testing.T, err error, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if err == nil || !strings.Contains(err.Error(), part) {
			t.Fatalf("got error %v, want one with %q", err, part)
		}
	}
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}
