package consent_test

import (
	"strings"
	"testing"

	"github.com/lamplight/lamplight/graphapi"
	"github.com/lamplight/lamplight/osn"
	"github.com/lamplight/lamplight/web/internal/consent"
)

// What a permission is comes from its generated words, so this fails if their form changes.
func TestEveryBuiltinScopeIsDescribed(t *testing.T) {
	t.Parallel()
	views, titles := graphapi.BuiltinViews(), map[string]bool{}
	for _, scope := range views.Describe() {
		p := consent.Describe(views, osn.Scope{Name: scope.Name, Definition: scope.Definition})
		writes := strings.HasPrefix(scope.Name, "write_")
		showsFriends := !writes && !strings.HasPrefix(scope.Name, "my_") && scope.Name != "friends_unnamed_locations"
		if p.Writes != writes || p.ShowsFriends != showsFriends || p.Words == "" || titles[p.Title] || strings.Contains(p.Title, "_") {
			t.Errorf("%s is described as %+v", scope.Name, p)
		}
		titles[p.Title] = true
	}
}
