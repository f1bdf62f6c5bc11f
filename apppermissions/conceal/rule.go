package conceal

import (
	"fmt"
	"slices"
	"strings"

	"github.com/lamplight/lamplight/apppermissions/conceal/internal/source"
	"github.com/lamplight/lamplight/apppermissions/conceal/internal/xpath"
	"github.com/lamplight/lamplight/internal/limits"
)

// A Rule says which relationships to conceal (Definition 2). Rules come from [ParseRules].
type Rule struct {
	// Line is the rule's line in its file, or 0 if it is a suggestion.
	Line   int
	syntax xpath.Rule
}

// ParseRules reads one rule a line. Blank lines are skipped, and # starts a comment.
// The text is UTF-8 or UTF-16, with any line endings. The file's name is for errors.
func ParseRules(file string, text []byte) ([]Rule, error) {
	f, err := source.Decode(file, text, "")
	if err != nil {
		return nil, err
	}
	var rules []Rule
	number, offset := 0, 0
	for line := range strings.Lines(string(f.Text)) {
		number++
		if rest := strings.TrimLeftFunc(line, xpath.IsSpace); rest != "" && rest[0] != '#' {
			syntax, fault := xpath.ParseRule(strings.TrimSuffix(line, "\n"))
			if fault != nil {
				return nil, f.Fault(offset+fault.Offset, fault)
			}
			if len(rules) == limits.ConcealRules {
				return nil, f.Fault(offset, fmt.Errorf("there are more than %d rules", limits.ConcealRules))
			}
			rules = append(rules, Rule{number, syntax})
		}
		offset += len(line)
	}
	return rules, nil
}

// String returns the rule in a form that [ParseRules] reads.
func (r Rule) String() string { return r.syntax.String() }

// Parameters returns the names of the rule's parameters, sorted, without their $.
func (r Rule) Parameters() []string { return parameters(r.syntax.For.Then(r.syntax.Exclude.Steps...)) }

func parameters(p xpath.Path) []string {
	return slices.Compact(slices.Sorted(slices.Values(p.Parameters())))
}

func syntaxOf(rules []Rule) []xpath.Rule {
	syntax := make([]xpath.Rule, len(rules))
	for i, r := range rules {
		syntax[i] = r.syntax
	}
	return syntax
}

// A Query is a path that selects elements.
type Query struct {
	path xpath.Path
}

// ParseQuery reads a query. In an error, the file's name is "query".
func ParseQuery(text string) (Query, error) {
	path, fault := xpath.ParseQuery(text)
	if fault != nil {
		return Query{}, source.File{Name: "query", Text: []byte(text)}.Fault(fault.Offset, fault)
	}
	return Query{path}, nil
}

// String returns the query in a form that [ParseQuery] reads.
func (q Query) String() string { return q.path.String() }

// Parameters returns the names of the query's parameters, sorted, without their $.
func (q Query) Parameters() []string { return parameters(q.path) }

// Params gives the values of the parameters in rules and queries, by their names without the $.
type Params map[string]string
