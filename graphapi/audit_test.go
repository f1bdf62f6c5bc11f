package graphapi_test

import (
	"bytes"
	_ "embed"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"strings"
	"testing"

	"github.com/lamplight/lamplight/internal/npmtest"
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
	installed := npmtest.Install(t, auditPackages)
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
