package graphapi_test

import (
	"bytes"
	"crypto/sha256"
	_ "embed"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

var (
	//go:embed testdata/audit/package.json
	auditPackages []byte
	//go:embed testdata/audit/audit.mjs
	auditScript []byte
)

func TestTheAuditOfGraphQLOverHTTP(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	ines := s.join("ines")
	installed := installAudit(s)
	for _, c := range []*caller{ines, ines.app()} {
		node := exec.CommandContext(t.Context(), "node", "--input-type=module")
		node.Dir, node.Stdin, node.Stderr = installed, bytes.NewReader(auditScript), t.Output()
		node.Env = append(os.Environ(), "AUDIT_URL="+s.server.URL+"/graphql", "AUDIT_TOKEN="+c.token)
		output, err := node.Output()
		s.check(err)
		var results []struct{ ID, Name, Status, Reason string }
		s.check(json.Unmarshal(output, &results))

		counts := map[string]int{}
		for _, r := range results {
			level, _, _ := strings.Cut(r.Name, " ")
			if counts[level]++; r.Status != "ok" {
				t.Errorf("%s %s: %s", r.ID, r.Name, r.Reason)
			}
		}
		same(t, "the audits that ran", fmt.Sprint(counts), "map[MAY:25 MUST:13 SHOULD:23]")
	}
}

// installAudit returns a folder in the user's cache that holds the pinned packages.
func installAudit(s *site) string {
	s.t.Helper()
	cache, err := os.UserCacheDir()
	if err != nil {
		cache = s.t.TempDir()
	}
	dir := filepath.Join(cache, "lamplight", fmt.Sprintf("graphql-http-%.6x", sha256.Sum256(auditPackages)))
	if _, err := os.Stat(dir); err == nil {
		return dir
	}
	// The folder appears whole or not at all.
	s.check(os.MkdirAll(filepath.Dir(dir), 0o700))
	partial, err := os.MkdirTemp(filepath.Dir(dir), "partial-")
	s.check(err)
	defer func() { _ = os.RemoveAll(partial) }()
	s.check(os.WriteFile(filepath.Join(partial, "package.json"), auditPackages, 0o600))
	npm := exec.CommandContext(s.t.Context(), "npm", "install", "--ignore-scripts", "--no-package-lock", "--no-audit", "--no-fund")
	npm.Dir = partial
	if output, err := npm.CombinedOutput(); err != nil {
		s.t.Fatalf("the audit needs Node 18 or later and npm, which .ci/install provides: %v\n%s", err, output)
	}
	if err := os.Rename(partial, dir); err != nil {
		_, err = os.Stat(dir) // Another run may have come first.
		s.check(err)
	}
	return dir
}
