package conceal

import (
	"fmt"
	"slices"
	"strings"

	"github.com/agnivade/levenshtein"

	"github.com/lamplight/lamplight/apppermissions/conceal/internal/schema"
)

// Warnings describes the rules that conceal less than they seem to, even if they are coherent:
// those that select nothing or may misspell a name, and those whose own paths read a restricted
// relationship. Refusals show what a rule selects, so the latter give that relationship away.
func (p *Pruning) Warnings() (warnings []string) {
	names := p.inner.Tree.Names()
	for i, r := range p.inner.Rules {
		doubt := schema.Doubt{NoSource: r.Sources.Len() == 0, NoTarget: r.Targets.Len() == 0}
		doubt.Telling = !doubt.NoTarget && p.inner.Telling(r)
		warnings = append(warnings, p.rules[i].warnings(doubt, names)...)
	}
	return warnings
}

// Warnings is [Pruning.Warnings] for the documents that conform. It takes a rule to read
// a restricted relationship if its path after for, or a predicate after exclude, may.
func (s *Schema) Warnings(rules []Rule, params Params) (warnings []string) {
	names := s.inner.Names()
	for i, doubt := range s.inner.Doubts(syntaxOf(rules), params) {
		warnings = append(warnings, rules[i].warnings(doubt, names)...)
	}
	return warnings
}

func (r Rule) warnings(doubt schema.Doubt, known []string) (warnings []string) {
	warn := func(text string) { warnings = append(warnings, fmt.Sprintf("The rule on line %d %s", r.Line, text)) }
	switch {
	case doubt.NoSource:
		warn("conceals nothing here: its path after for selects no element.")
	case doubt.NoTarget:
		warn("conceals nothing here: its path after exclude selects no element.")
	case doubt.Telling:
		warn("can give away what is concealed, whatever k is: its own paths read a concealed relationship, " +
			"and which queries are refused shows what they select. Select by what is not concealed.")
	}
	names := r.syntax.For.Then(r.syntax.Exclude.Steps...).Names()
	for _, name := range slices.Compact(slices.Sorted(slices.Values(names))) {
		if slices.Contains(known, name) {
			continue
		}
		if near := nearest(name, known); near != "" {
			warn(fmt.Sprintf("names %s, but no element is called that (did you mean %s?).", name, near))
		}
	}
	return warnings
}

// nearest returns the known name that is fewest slips away, whatever its case, or "" if none is near.
func nearest(name string, known []string) (best string) {
	const slips, longest = 2, 100
	least := min(slips, len(name)/2) + 1
	for _, other := range known {
		if len(other) > longest || len(name) > len(other)+longest {
			continue
		}
		if distance := levenshtein.ComputeDistance(strings.ToLower(name), strings.ToLower(other)); distance < least {
			best, least = other, distance
		}
	}
	return best
}
