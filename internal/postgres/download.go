//go:build unix

package postgres

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net/http"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"time"

	embedded "github.com/fergusstrange/embedded-postgres/v2"
)

// mirrorEnv names a server to download from, in place of the usual one.
const mirrorEnv = "LAMPLIGHT_POSTGRES_MIRROR"

// releases can be downloaded, and are checked against pinned SHA-256 sums.
// Under 0 is the one for new data.
var releases = map[int]embedded.PostgresVersion{
	0: embedded.V18, 15: embedded.V15, 16: embedded.V16, 17: embedded.V17, 18: embedded.V18,
}

// A downloader fetches a release once and keeps it.
type downloader struct {
	// cache is empty if this user has no place for one.
	cache  string
	mirror string
}

func defaultDownloader() downloader {
	d := downloader{mirror: os.Getenv(mirrorEnv)}
	if isRoot() {
		// Not under root's home, which the server's account cannot enter.
		d.cache = "/var/cache/lamplight"
	} else if base, err := os.UserCacheDir(); err == nil {
		d.cache = filepath.Join(base, "lamplight")
	}
	return d
}

// fetch returns the directory of the release's programs.
func (d downloader) fetch(ctx context.Context, major int, log *slog.Logger) (string, error) {
	version, ok := releases[major]
	if !ok {
		return "", errors.New("this Lamplight knows no such release")
	}
	if d.cache == "" {
		return "", errors.New("there is no cache directory; set XDG_CACHE_HOME")
	}
	request := embedded.BinaryRequest{Version: version, GOOS: runtime.GOOS, GOARCH: runtime.GOARCH}
	provider := embedded.DownloadProvider{
		CacheDir: d.cache,
		BaseURL:  d.mirror,
		Client:   &http.Client{Timeout: 10 * time.Minute},
		Offline:  true,
	}
	release, err := provider.Acquire(ctx, request)
	if err != nil {
		log.Info("downloading PostgreSQL, once", "version", string(version), "to", d.cache)
		provider.Offline = false
		if release, err = provider.Acquire(ctx, request); err != nil {
			return "", err
		}
	}
	// The lease only guards against pruning, and nothing prunes this cache.
	if err := release.Release(); err != nil {
		return "", err
	}
	if isRoot() {
		// The provider makes these private, and another account must pass through.
		for dir := release.Dir; strings.HasPrefix(dir, d.cache); dir = filepath.Dir(dir) {
			if err := os.Chmod(dir, 0o755); err != nil { //nolint:gosec // public programs
				return "", fmt.Errorf("share the download: %w", err)
			}
		}
	}
	return filepath.Join(release.Dir, "bin"), nil
}
