package conceal_test

import (
	"os"
	"strings"
	"testing"

	"github.com/lamplight/lamplight/apppermissions/conceal"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func rules(lines ...string) []conceal.Rule {
	return must(conceal.ParseRules("rules", []byte(strings.Join(lines, "\n"))))
}

func query(text string) conceal.Query { return must(conceal.ParseQuery(text)) }

func document(xml string) *conceal.Document {
	return must(conceal.ReadXML("document", strings.NewReader(xml)))
}

func prune(d *conceal.Document, lines ...string) *conceal.Pruning {
	return must(conceal.Prune(d, rules(lines...), nil))
}

func example(name string) []byte { return must(os.ReadFile("../../docs/examples/" + name)) }

// outcome is a verdict in one line: its reason, or its values, after a ~ if they are partial.
func outcome(v conceal.Verdict) string {
	switch {
	case !v.Valid:
		return string(v.Reason) + strings.Join(v.Answer, "|")
	case v.Partial:
		return "~" + strings.Join(v.Answer, "|")
	default:
		return strings.Join(v.Answer, "|")
	}
}

const (
	reveals = string(conceal.RevealsPair)
	tests   = string(conceal.TestsValue)
	costly  = string(conceal.TooCostly)
)

// expect compares the outcomes of queries with those wanted.
func expect(t *testing.T, p *conceal.Pruning, outcomes map[string]string) {
	t.Helper()
	for text, want := range outcomes {
		if got := outcome(p.Ask(query(text))); got != want {
			t.Errorf("%s gives %q, want %q", text, got, want)
		}
	}
}

func expectK(t *testing.T, p *conceal.Pruning, want int) conceal.Report {
	t.Helper()
	report := p.Check()
	if !report.Coherent || report.K != want {
		t.Errorf("coherent is %v and k is %d, want true and %d; faults: %v", report.Coherent, report.K, want, report.Faults)
	}
	return report
}

// rounds is the number of seeds that a property is tried on.
func rounds(quick uint64) uint64 {
	if os.Getenv("LAMPLIGHT_TEST_LONG") != "" {
		return 50 * quick
	}
	return quick
}
