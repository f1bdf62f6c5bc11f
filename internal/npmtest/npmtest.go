// Package npmtest installs the npm packages that tests use, outside the repository.
package npmtest

import (
	"crypto/sha256"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"testing"
)

// Install returns a folder in the user's cache whose node_modules holds what
// this package.json pins.
func Install(t testing.TB, packageJSON []byte) string {
	t.Helper()
	cache, err := os.UserCacheDir()
	if err != nil {
		cache = t.TempDir()
	}
	dir := filepath.Join(cache, "lamplight", fmt.Sprintf("npm-%.6x", sha256.Sum256(packageJSON)))
	if _, err := os.Stat(dir); err == nil {
		return dir
	}
	if err := install(t, dir, packageJSON); err != nil {
		t.Fatalf("this test needs Node 18 or later and npm, which .ci/install provides: %v", err)
	}
	return dir
}

// install makes the folder appear whole or not at all.
func install(t testing.TB, dir string, packageJSON []byte) error {
	if err := os.MkdirAll(filepath.Dir(dir), 0o700); err != nil {
		return err
	}
	partial, err := os.MkdirTemp(filepath.Dir(dir), "partial-") //nolint:usetesting // It must be on the cache's file system.
	if err != nil {
		return err
	}
	defer func() { _ = os.RemoveAll(partial) }()
	if err := os.WriteFile(filepath.Join(partial, "package.json"), packageJSON, 0o600); err != nil {
		return err
	}
	npm := exec.CommandContext(t.Context(), "npm", "install", "--ignore-scripts", "--no-package-lock", "--no-audit", "--no-fund")
	npm.Dir = partial
	if output, err := npm.CombinedOutput(); err != nil {
		return fmt.Errorf("%w\n%s", err, output)
	}
	if os.Rename(partial, dir) != nil {
		_, err = os.Stat(dir) // Another run may have come first.
	}
	return err
}
