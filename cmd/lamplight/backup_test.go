package main

import (
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"github.com/lamplight/lamplight/internal/testdb"
)

func TestASiteMovesThroughBackupsAndIsNoDemoAfterwards(t *testing.T) {
	t.Parallel()
	dir, external := t.TempDir(), testdb.EmptyURL(t)
	data, file := dataDir{t, filepath.Join(dir, "site")}, filepath.Join(dir, "site.backup")
	expectFailure(t, []string{"backup", file, "--data", data.path}, "there is no site in")

	site := data.serve("--url", "https://social.example.org")
	data.run("user", "add", "ines")
	token := data.run("token", "ines")
	data.run("backup", file)
	expectFailure(t, []string{"restore", file, "--data", data.path}, "the target has data")
	if err := site.stop(syscall.SIGTERM); err != nil {
		t.Fatal(err)
	}

	succeed := func(stdin string, args ...string) string {
		t.Helper()
		code, stdout, stderr := lamplight(t, stdin, args...)
		if code != 0 {
			t.Fatalf("%q: exit %d: %s", args, code, stderr)
		}
		return stdout
	}
	succeed("", "restore", file, "--database", external)
	expectFailure(t, []string{"serve", "--demo", "--listen", "127.0.0.1:0", "--database", external}, "real accounts")
	if link := succeed("", "user", "link", "ines", "--database", external); !strings.HasPrefix(link, "https://social.example.org/") {
		t.Errorf("the site's address is lost: %s", link)
	}

	piped := succeed("", "backup", "-", "--database", external)
	if report := succeed(piped, "restore", "-", "--check"); !strings.Contains(report, "accounts: 1,") {
		t.Errorf("the check says %q", report)
	}
	moved := dataDir{t, filepath.Join(dir, "moved")}
	if err := os.WriteFile(file, []byte(piped[:len(piped)-1]), 0o600); err != nil {
		t.Fatal(err)
	}
	expectFailure(t, []string{"restore", file, "--data", moved.path}, "cut off")
	if _, err := os.Stat(moved.path); err == nil {
		t.Error("a damaged file made a data directory")
	}
	succeed(piped, "restore", "-", "--data", moved.path)
	moved.serve().ask(token, `{ me { handle } }`, http.StatusOK, `"ines"`)
}
