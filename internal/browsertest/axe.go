package browsertest

import (
	"os"
	"path/filepath"
	"strings"

	"github.com/chromedp/chromedp"

	"github.com/lamplight/lamplight/internal/npmtest"
)

const axePackage = `{"private": true, "dependencies": {"axe-core": "4.14.1"}}`

// Faults returns the serious and critical faults of accessibility that axe-core
// finds on the page as it is now, by the named rules or else by all.
func (tab *Tab) Faults(rules ...string) []string {
	tab.t.Helper()
	if !tab.Holds("window.axe") {
		source, err := os.ReadFile(filepath.Join(npmtest.Install(tab.t, []byte(axePackage)), "node_modules", "axe-core", "axe.min.js"))
		if err != nil {
			tab.t.Fatal(err)
		}
		run(tab, "load axe-core", chromedp.Evaluate[bool](string(source)+";true"))
	}
	only := ""
	if len(rules) > 0 {
		only = `runOnly: ["` + strings.Join(rules, `", "`) + `"], `
	}
	// Preloading would fetch the stylesheet in a way that the page's policy forbids.
	return tab.Strings(`axe.run({` + only + `preload: false, resultTypes: ["violations"]}).then(results => results.violations
		.filter(v => v.impact === "serious" || v.impact === "critical")
		.map(v => v.id + ": " + v.nodes.map(n => n.target).join(", ")))`)
}

// Strings returns the value of a JavaScript expression that gives, or promises, an array of strings.
func (tab *Tab) Strings(expression string) []string {
	tab.t.Helper()
	return run(tab, "evaluate "+expression, chromedp.Evaluate[[]string](expression, chromedp.EvalAwaitPromise))
}
