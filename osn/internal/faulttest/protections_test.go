package faulttest

import (
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

// A protection is a piece of the store, and what stands there without it.
type protection struct {
	file, with, without string
	// needed names the subtests that must then fail.
	needed []string
}

var protections = map[string]protection{
	"the snapshot": {
		"tx.go", "REPEATABLE READ READ ONLY", "READ COMMITTED READ ONLY",
		[]string{"plain/lower_then_post", "plain/narrow_then_raise"},
	},
	"the recheck of ties": {
		"recheck.go", "return r.digest != 0", "return r.digest != 0 && r.phase != ties",
		[]string{"cluster/lower_then_post"},
	},
	"the recheck of versions": {
		"recheck.go", "count != 0 || versions != 0 ||", "",
		[]string{"cluster/narrow_then_raise"},
	},
}

// The product has no switch for a protection, so this builds it from an altered copy of a file.
func TestBoSeesTheSecretWithoutEachProtection(t *testing.T) {
	if os.Getenv("LAMPLIGHT_TEST_PROTECTIONS") == "" {
		t.Skip("set LAMPLIGHT_TEST_PROTECTIONS=1 to build the product without each protection")
	}
	for name, p := range protections {
		t.Run(name, func(t *testing.T) {
			overlay := p.overlay(t)
			for _, needed := range p.needed {
				for _, pkg := range []string{".", "../../../cmd/lamplight"} {
					test := exec.CommandContext(t.Context(), "go", "test", "-vet=off", "-count=1", "-overlay", overlay, "-run", "NewEnemy/"+needed, pkg)
					test.Env = append(os.Environ(), "LAMPLIGHT_TEST_LONG=1")
					output, err := test.CombinedOutput()
					if err == nil || !strings.Contains(string(output), "Bo saw the secret") {
						t.Errorf("%s in %s did not miss it:\n%s", needed, pkg, output)
					} else {
						t.Logf("%s", output)
					}
				}
			}
		})
	}
}

func (p protection) overlay(t *testing.T) string {
	path, dir := must(filepath.Abs(filepath.Join("..", "store", p.file))), t.TempDir()
	source := string(must(os.ReadFile(path)))
	if strings.Count(source, p.with) != 1 {
		t.Fatalf("%s does not hold %q once", p.file, p.with)
	}
	write := func(name string, content []byte) string {
		name = filepath.Join(dir, name)
		return must(name, os.WriteFile(name, content, 0o600))
	}
	altered := write(p.file, []byte(strings.Replace(source, p.with, p.without, 1)))
	return write("overlay.json", must(json.Marshal(map[string]map[string]string{"Replace": {path: altered}})))
}
