//go:build unix

package postgres

import (
	"context"
	"fmt"
	"log/slog"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
)

// binEnv names the one directory to take PostgreSQL's programs from.
const binEnv = "LAMPLIGHT_POSTGRES_BIN"

// usualPlaces are where packages put PostgreSQL without adding it to PATH.
var usualPlaces = []string{
	"/usr/lib/postgresql/*/bin", // Debian, Ubuntu
	"/usr/pgsql-*/bin",          // Red Hat
	"/usr/lib/postgresql*/bin",  // SUSE
	"/usr/libexec/postgresql*",  // Alpine
	"/usr/local/pgsql/bin",      // built from source
	"/opt/homebrew/opt/postgresql*/bin",
	"/usr/local/opt/postgresql*/bin",
	"/opt/local/lib/postgresql*/bin",
	"/Applications/Postgres.app/Contents/Versions/*/bin",
}

// A finder finds PostgreSQL's programs.
type finder struct {
	// chosen is the operator's choice. If set, nothing else is tried.
	chosen string
	// places are directories that may hold an installation.
	places   []string
	download downloader
}

func defaultFinder() finder {
	f := finder{chosen: os.Getenv(binEnv), download: defaultDownloader()}
	if program, err := exec.LookPath("postgres"); err == nil {
		if program, err = filepath.EvalSymlinks(program); err == nil {
			f.places = append(f.places, filepath.Dir(program))
		}
	}
	for _, pattern := range usualPlaces {
		matches, _ := filepath.Glob(pattern) // the patterns are well formed
		f.places = append(f.places, matches...)
	}
	return f
}

// find returns a directory with initdb and postgres that the account can run:
// of the wanted major version, or the newest installed if that is 0.
func (f finder) find(ctx context.Context, want int, as account, log *slog.Logger) (string, error) {
	if f.chosen != "" {
		dir, err := usable(ctx, f.chosen, want, as)
		if err != nil {
			return "", fmt.Errorf("%s: %w", binEnv, err)
		}
		return dir, nil
	}
	best, newest := "", MinMajor-1
	for _, dir := range f.places {
		if major, err := majorIn(ctx, dir, as); err == nil && major > newest && (want == 0 || major == want) {
			best, newest = dir, major
		}
	}
	if best != "" || ctx.Err() != nil {
		return best, ctx.Err()
	}

	dir, err := f.download.fetch(ctx, want, log)
	if err == nil {
		dir, err = usable(ctx, dir, want, as)
	}
	switch {
	case err == nil:
		return dir, nil
	case want == 0:
		return "", fmt.Errorf("PostgreSQL %d or later is not installed and could not be downloaded (%w); install it (on Debian: apt-get install postgresql), set %s, or use --database URL", MinMajor, err, binEnv)
	default:
		return "", fmt.Errorf("the data needs PostgreSQL %d, which is not installed and could not be downloaded (%w); install that version or set %s", want, err, binEnv)
	}
}

// usable returns dir as an absolute path, if its version will do.
func usable(ctx context.Context, dir string, want int, as account) (string, error) {
	dir, err := filepath.Abs(dir)
	if err != nil {
		return "", err
	}
	major, err := majorIn(ctx, dir, as)
	switch {
	case err != nil:
		return "", err
	case want != 0 && major != want:
		return "", fmt.Errorf("%s holds PostgreSQL %d, and the data needs %d", dir, major, want)
	case major < MinMajor:
		return "", fmt.Errorf("%s holds PostgreSQL %d, and Lamplight needs %d or later", dir, major, MinMajor)
	}
	return dir, nil
}

var versionPattern = regexp.MustCompile(`\(PostgreSQL\) (\d+)`)

func majorIn(ctx context.Context, dir string, as account) (int, error) {
	if _, err := os.Stat(filepath.Join(dir, "initdb")); err != nil {
		return 0, err
	}
	program := filepath.Join(dir, "postgres")
	out, err := as.command(ctx, program, "--version").CombinedOutput()
	if err != nil {
		return 0, fmt.Errorf("run %s as user %d: %w %s", program, as.uid, err, out)
	}
	match := versionPattern.FindSubmatch(out)
	if match == nil {
		return 0, fmt.Errorf("%s is not PostgreSQL", program)
	}
	return strconv.Atoi(string(match[1]))
}
