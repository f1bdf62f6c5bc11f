package backup_test

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"testing"

	"github.com/lamplight/lamplight/internal/backup"
)

func TestAFileIsReplacedOnlyByAWholeOne(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	path, link := filepath.Join(dir, "site.backup"), filepath.Join(dir, "latest")
	check(os.WriteFile(path, []byte("earlier"), 0o644))
	check(os.Symlink(path, link))
	writing := func(outcome error) func(io.Writer) error {
		return func(to io.Writer) error {
			must(io.WriteString(to, "later"))
			same(t, "the file meanwhile", string(must(os.ReadFile(path))), "earlier")
			return outcome
		}
	}

	wantError(t, backup.ToFile(path, writing(errors.New("disk full"))), "disk full")
	wantError(t, backup.ToFile(dir, writing(nil)), "is a directory")
	wantError(t, backup.ToFile(filepath.Join(dir, "absent", "x"), writing(nil)), "cannot write in")
	check(backup.ToFile(link, writing(nil)))
	same(t, "the file", string(must(os.ReadFile(path))), "later")
	same(t, "its mode", must(os.Stat(path)).Mode(), 0o600)
	same(t, "files left", len(must(os.ReadDir(dir))), 2)
}
