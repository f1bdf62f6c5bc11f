//go:build unix

package postgres

import (
	"errors"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strconv"
	"strings"
	"syscall"
	"testing"
)

func TestDataOutlivesTheServer(t *testing.T) {
	t.Parallel()
	// Too long for a socket, and below a directory that only this user can enter.
	private := t.TempDir()
	check(t, os.Chmod(private, 0o700))
	dir := filepath.Join(private, strings.Repeat("long ", 30), `it's "ž", 100% a+b`)
	s := startIn(t, dir)
	remember(t, s.URL())
	for setting, want := range map[string]string{
		"fsync": "on", "synchronous_commit": "on", "full_page_writes": "on", "server_encoding": "UTF8", "listen_addresses": "",
	} {
		if got := query(t, s.URL(), "SHOW "+setting); got != want {
			t.Errorf("%s is %q, want %q", setting, got, want)
		}
	}

	link := must(socketByLink(s.dir)) // the way in on systems with no /proc
	wantRemembered(t, link.url())
	check(t, link.close())

	_, err := tryQuery(t.Context(), s.URL(), `CREATE UNIQUE INDEX ON notes (note); INSERT INTO notes VALUES ('žltý')`)
	wantError(t, err, "duplicate key")
	check(t, s.Close())
	wantStoppedCleanly(t, dir)
	if log := string(must(os.ReadFile(filepath.Join(dir, logFile)))); strings.Contains(log, "žltý") || !strings.Contains(log, "duplicate key") {
		t.Errorf("the log should name the error and quote no data:\n%s", log)
	}
	wantRemembered(t, startIn(t, dir).URL())
}

func TestCommandsShareOneServer(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()

	// All at once, on a directory with no cluster yet.
	commands := []*command{spawn(t, dir), spawn(t, dir), spawn(t, dir), spawn(t, dir)}
	starts := map[string]bool{}
	for _, c := range commands {
		starts[query(t, c.url(t), `SELECT pg_postmaster_start_time()`)] = true
	}
	if len(starts) != 1 {
		t.Fatalf("%d servers were started", len(starts))
	}
	for _, c := range commands {
		check(t, c.in.Close())
	}
	for _, c := range commands {
		check(t, c.Wait())
	}
	wantStoppedCleanly(t, dir)

	// The one that started PostgreSQL leaves first.
	short := spawn(t, dir)
	remember(t, short.url(t))
	pid := postmaster(t, dir)
	server := startIn(t, dir)
	short.leave(t)
	wantRemembered(t, server.URL())
	if postmaster(t, dir) != pid {
		t.Fatal("PostgreSQL was restarted under the server")
	}

	// One arrives just as the last is leaving.
	late := spawn(t, dir)
	check(t, server.Close())
	wantRemembered(t, late.url(t))
	late.leave(t)
	wantStoppedCleanly(t, dir)
}

func TestSignals(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	first := spawn(t, dir)
	url := first.url(t)
	remember(t, url)
	pid := postmaster(t, dir)

	// Ctrl-C goes to the whole process group, and must miss PostgreSQL.
	if must(syscall.Getpgid(pid)) == first.Process.Pid {
		t.Fatal("PostgreSQL is in the command's process group")
	}
	check(t, syscall.Kill(-first.Process.Pid, syscall.SIGINT))
	wantRemembered(t, url)

	// After kill -9 of the command, the next one adopts its PostgreSQL.
	first.kill(t)
	second := spawn(t, dir)
	url = second.url(t)
	wantRemembered(t, url)
	if postmaster(t, dir) != pid {
		t.Fatal("PostgreSQL was restarted")
	}

	// After kill -9 of PostgreSQL, a command that did not start it brings it back.
	check(t, syscall.Kill(pid, syscall.SIGKILL))
	eventually(t, "PostgreSQL is back", func() bool {
		_, err := tryQuery(t.Context(), url, `SELECT 1`)
		return err == nil && postmaster(t, dir) != pid
	})
	wantRemembered(t, url)

	// After kill -9 of both, the old process id may belong to someone else.
	pid = postmaster(t, dir)
	second.kill(t)
	check(t, syscall.Kill(pid, syscall.SIGKILL))
	bystander := must(serverAccount(account{})).command(t.Context(), "sleep", "600")
	check(t, bystander.Start())
	t.Cleanup(func() { _ = bystander.Wait() })
	for _, name := range []string{pidFile, clusterDir + "/" + socketFile + ".lock", runningLock} {
		path := filepath.Join(dir, name)
		text := strings.Replace(string(must(os.ReadFile(path))), strconv.Itoa(pid), strconv.Itoa(bystander.Process.Pid), 1)
		check(t, os.WriteFile(path, []byte(text), 0o600))
	}
	third := startIn(t, dir)
	wantRemembered(t, third.URL())
	check(t, third.Close())
	wantStoppedCleanly(t, dir)
}

func TestKillDuringInitdb(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	c := spawn(t, dir)
	eventually(t, "initdb is under way", func() bool {
		_, err := os.Stat(filepath.Join(dir, newClusterDir, "PG_VERSION"))
		return err == nil
	})
	c.kill(t)

	s := startIn(t, dir)
	remember(t, s.URL())
	wantRemembered(t, s.URL())
	if _, err := os.Stat(filepath.Join(dir, newClusterDir)); !errors.Is(err, fs.ErrNotExist) {
		t.Errorf("the unfinished cluster remains: %v", err)
	}
}

func TestDisposableServerDiesWithItsParent(t *testing.T) {
	t.Parallel()
	if runtime.GOOS != "linux" {
		t.Skip("needs Linux")
	}
	dir := t.TempDir()
	c := spawn(t, dir, func(cmd *exec.Cmd) { cmd.Args = append(cmd.Args, "disposable") })
	c.url(t)
	c.kill(t)
	eventually(t, "PostgreSQL has gone", func() bool { return !isRunning(dir) })
}

func TestCopiedClusterStartsAndBrokenOneSaysWhy(t *testing.T) {
	t.Parallel()
	original, dir := t.TempDir(), t.TempDir()
	s := startIn(t, original)
	remember(t, s.URL())
	check(t, s.Close())

	check(t, os.CopyFS(dir, os.DirFS(original))) // keeps neither owner nor mode
	s = startIn(t, dir)
	wantRemembered(t, s.URL())
	check(t, s.Close())

	check(t, os.WriteFile(filepath.Join(dir, clusterDir, "postgresql.auto.conf"), []byte("no_such_setting = 1\n"), 0o600))
	_, err := Start(t.Context(), Options{DataDir: dir})
	wantError(t, err, dir, "no_such_setting")
}

func TestUnusableDataDirectories(t *testing.T) {
	t.Parallel()
	for want, prepare := range map[string]func(dir string) error{
		"not a directory": func(dir string) error { return os.WriteFile(dir, nil, 0o600) },
		"every user of this machine shares it": func(dir string) error {
			return errors.Join(os.Mkdir(dir, 0o700), os.Chmod(dir, 0o777|fs.ModeSticky))
		},
		"is not a PostgreSQL cluster": func(dir string) error { return os.MkdirAll(filepath.Join(dir, clusterDir), 0o700) },
		`from PostgreSQL "9.6"`:       func(dir string) error { return writeVersion(dir, "9.6") },
		"needs PostgreSQL 99":         func(dir string) error { return writeVersion(dir, "99") },
	} {
		dir := filepath.Join(t.TempDir(), "data")
		check(t, prepare(dir))
		_, err := start(t.Context(), Options{DataDir: dir}, finder{})
		wantError(t, err, dir, want)
	}
}

func writeVersion(dir, version string) error {
	cluster := filepath.Join(dir, clusterDir)
	return errors.Join(os.MkdirAll(cluster, 0o700), os.WriteFile(filepath.Join(cluster, "PG_VERSION"), []byte(version+"\n"), 0o600))
}

func TestNothingIsOpenToOtherUsers(t *testing.T) {
	t.Parallel()
	dir := publicTempDir(t)
	startIn(t, dir)
	names := []string{clusterDir + "/" + socketFile}
	for _, entry := range must(os.ReadDir(dir)) {
		names = append(names, entry.Name())
	}
	for _, name := range names {
		if mode := must(os.Stat(filepath.Join(dir, name))).Mode(); mode&0o077 != 0 {
			t.Errorf("%s has the mode %v", name, mode)
		}
	}
}

// An operator runs a command with sudo on the data of a service's own user.
func TestRootSharesAnotherUsersDirectory(t *testing.T) {
	t.Parallel()
	if !isRoot() {
		t.Skip("needs root")
	}
	const nobody = 65534
	home := publicTempDir(t)
	dir, program := filepath.Join(home, "data"), filepath.Join(home, "program")
	check(t, errors.Join(os.Mkdir(dir, 0o700), os.Chown(dir, nobody, nobody)))
	check(t, exec.CommandContext(t.Context(), "install", "-m", "755", must(os.Executable()), program).Run())
	asService := func(cmd *exec.Cmd) {
		cmd.Path, cmd.Dir = program, home
		cmd.SysProcAttr.Credential = &syscall.Credential{Uid: nobody, Gid: nobody}
	}

	root := startIn(t, dir)
	remember(t, root.URL())
	service := spawn(t, dir, asService)
	url := service.url(t)
	check(t, root.Close())
	wantRemembered(t, url)
	service.leave(t)
	wantStoppedCleanly(t, dir)

	wantRemembered(t, spawn(t, dir, asService).url(t))
}
