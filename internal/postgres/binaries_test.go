//go:build unix

package postgres

import (
	"encoding/json"
	"fmt"
	"io"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"strings"
	"testing"
)

var quiet = slog.New(slog.DiscardHandler)

// install makes programs that only tell their version, and returns their directory.
func install(t *testing.T, dir, version string) string {
	t.Helper()
	bin := filepath.Join(dir, "bin")
	// A file written by this process could still be open in a concurrent fork,
	// and would then refuse to run.
	script := `umask 022; mkdir -p "$1"; for p in postgres initdb; do printf '#!/bin/sh\necho "postgres (PostgreSQL) %s"\n' "$2" >"$1/$p"; chmod +x "$1/$p"; done`
	check(t, exec.CommandContext(t.Context(), "sh", "-ec", script, "sh", bin, version).Run())
	return bin
}

func TestChoiceOfInstalledVersion(t *testing.T) {
	t.Parallel()
	home, as := publicTempDir(t), must(serverAccount(account{}))
	bins := map[string]string{}
	f := finder{places: []string{filepath.Join(home, "absent")}}
	for _, version := range []string{"14.9", "15.18 (Debian 15.18-0)", "17.2", "16beta1"} {
		bins[version[:2]] = install(t, filepath.Join(home, version[:2]), version)
		f.places = append(f.places, bins[version[:2]])
	}
	for major, want := range map[int]string{0: "17", 15: "15", 16: "16"} {
		if got, err := f.find(t.Context(), major, as, quiet); err != nil || got != bins[want] {
			t.Errorf("for version %d: got %q, %v; want %q", major, got, err, bins[want])
		}
	}

	f.chosen = bins["16"]
	if got, err := f.find(t.Context(), 0, as, quiet); err != nil || got != f.chosen {
		t.Errorf("got %q, %v; want the operator's choice", got, err)
	}
	_, err := f.find(t.Context(), 15, as, quiet)
	wantError(t, err, binEnv, "holds PostgreSQL 16, and the data needs 15")
	f.chosen = bins["14"]
	_, err = f.find(t.Context(), 0, as, quiet)
	wantError(t, err, "needs 15 or later")
}

func TestDownload(t *testing.T) {
	t.Parallel()
	asked := make(chan string, 10)
	mirror := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		asked <- r.URL.Path
		if !strings.HasPrefix(r.URL.Path, "/16.") {
			http.NotFound(w, r)
			return
		}
		_, _ = io.WriteString(w, "not the release")
	}))
	defer mirror.Close()
	cache, as := filepath.Join(publicTempDir(t), "cache"), must(serverAccount(account{}))
	f := finder{download: downloader{cache: cache, mirror: mirror.URL}}

	_, err := f.find(t.Context(), 0, as, quiet)
	wantError(t, err, "is not installed", "404", "apt-get install postgresql")
	if got := <-asked; !strings.HasPrefix(got, "/"+string(releases[0])+"/") {
		t.Errorf("for new data, asked for %s", got)
	}

	_, err = f.find(t.Context(), 16, as, quiet)
	wantError(t, err, "needs PostgreSQL 16", "SHA-256 mismatch")

	// No made-up archive has the pinned sum, so lay out what a good one leaves.
	archive := path.Base(<-asked)
	name, sum := strings.TrimSuffix(archive, ".tar.gz"), pinnedSum(t, archive)
	entry := filepath.Join(cache, fmt.Sprintf("%s-%.16s", name, sum))
	check(t, os.Mkdir(entry, 0o700))
	check(t, os.WriteFile(filepath.Join(entry, ".complete"), []byte(sum), 0o600))
	want := install(t, filepath.Join(entry, name), "16.15")
	if got, err := f.find(t.Context(), 16, as, quiet); err != nil || got != want || len(asked) > 0 {
		t.Errorf("got %q, %v after %d requests; want %q after none", got, err, len(asked), want)
	}
}

func pinnedSum(t *testing.T, archive string) string {
	t.Helper()
	module := must(exec.CommandContext(t.Context(), "go", "list", "-f", "{{.Dir}}", "github.com/fergusstrange/embedded-postgres/v2").Output())
	var manifest map[string]struct{ SHA256 string }
	check(t, json.Unmarshal(must(os.ReadFile(filepath.Join(strings.TrimSpace(string(module)), "internal/binaries/manifest.json"))), &manifest))
	return manifest[archive].SHA256
}
