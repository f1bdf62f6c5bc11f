package operation_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/lamplight/lamplight/graphapi/internal/schema"
	"github.com/lamplight/lamplight/internal/limits"
)

// numbered repeats a text n times, with the count in place of each # and the
// next count in place of each +.
func numbered(format string, n int) string {
	var b strings.Builder
	for i := range n {
		b.WriteString(strings.NewReplacer("#", fmt.Sprint(i), "+", fmt.Sprint(i+1)).Replace(format))
	}
	return b.String()
}

func parents(depth int) string {
	return `{ object(id: "x") {` + strings.Repeat("parent {", depth-2) + "id" + strings.Repeat("}", depth)
}

// underFriends selects fields of each of 100 friends, of each of theirs, and so on.
func underFriends(depth int, fields string) string {
	return "{ me { " + strings.Repeat("friends(first: 100) { nodes { ", depth) + fields + strings.Repeat("}", 2*depth+2)
}

const groupsMutation = `mutation($g: [String!]!) { setWallWriters(audience: {level: LOW, groups: $g}) }`

func names(n int) string { return "[" + strings.Repeat(`"a",`, n-1) + `"a"]` }

func TestLimits(t *testing.T) {
	s := load(t, schema.Source)
	const profile = "id handle name about birthday age gender region languages hobbies education work"
	for _, c := range []struct{ name, text, variables, want string }{
		{"size", "{ me { id } }" + strings.Repeat(" ", limits.QueryBytes), "", "longer than 262144 bytes"},
		{"tokens", "{ me { " + strings.Repeat("id ", limits.QueryTokens) + "} }", "", "more than 15000 tokens"},
		{"nested lists", "{ user(id: " + strings.Repeat("[", 10_000), "", "brackets more than 64 deep"},
		{"closers buy no nesting", strings.Repeat("}", 100) + strings.Repeat("{a", 65), "", "brackets more than 64 deep"},
		{"name", "{ " + strings.Repeat("a", limits.KeyLength+1) + ": me { id } }", "", "longer than 128"},
		{"depth", parents(limits.Depth + 1), "", "fields more than 20 deep"},
		{"depth through fragments", `{ object(id: "x") { ...F0 } }` + numbered("fragment F# on Object { parent { ...F+ } }", 30) +
			"fragment F30 on Object { id }", "", "fields more than 20 deep"},
		{"doubling fragments", "{ me { ...F0 } }" + numbered("fragment F# on User { ...F+ ...F+ }", 100) +
			"fragment F100 on User { id }", "", "fragments written out"},
		{"unused fragments", "{ me { id } }" + numbered("fragment F# on User { ...F+ }", 1000) +
			"fragment F1000 on User { id }", "", "fragments written out"},
		{"a long string in many operations", numbered("query Q# { ...F }", 100) +
			`fragment F on Query { feed(type: "` + strings.Repeat("x", 100_000) + `") { totalCount } }`, "", "fragments written out"},
		{"aliases", "{ me { " + numbered("a#: id ", limits.Aliases+1) + "} }", "", "more than 200 aliases"},
		{"aliases through fragments", "{ " + numbered("a#: me { ...F } ", 15) + "} fragment F on User { " + numbered("b#: id ", 15) + "}", "", "more than 200 aliases"},
		{"fields", "{ " + numbered("a#: me { ...F } ", 190) + "} fragment F on User { " + profile + " }", "", "more than 2000 fields"},
		{"page", "{ feed(first: 101) { totalCount } }", "", "at most 100"},
		{"page in a variable", "query($n: Int) { feed(first: $n) { totalCount } }", `{"n": 101}`, "at most 100"},
		{"thread page", `{ object(id: "x") { thread(first: 10001) { totalCount } } }`, "", "at most 10000"},
		{"cost", "{ me { " + strings.Repeat("friends(first: 100) { nodes { ", 3) + "id" + strings.Repeat("}", 8), "", "costs more than 500000"},
		{"cost of page ends", `{ feed(first: 100) { nodes { thread(first: 10000) { pageInfo { endCursor } } } } }`, "", "costs more than 500000"},
		{"cost of disclosures", "{ " + numbered(`a#: disclosure(query: "") { scopes } `, 25) + "}", "", "costs more than 500000"},
		{"cost of walls", underFriends(2, "posts(first: 1) { nodes { id } }"), "", "costs more"},
		{"cost of walls with empty pages", underFriends(2, "posts(first: 0) { __typename }"), "", "costs more"},
		{"cost of counting walls", underFriends(1, numbered("a#: posts(first: #) { totalCount } ", 3)), "", "costs more"},
		{"cost of friend lists", underFriends(2, "friends { totalCount }"), "", "costs more"},
		{"cost of searches", "{ " + numbered(`a#: search(text: "#") { totalCount } `, 70) + "}", "", "costs more"},
		{"cost of whereabouts", "{ " + numbered(`a#: whereabouts(city: "#") { nodes { at } } `, 25) + "}", "", "costs more"},
		{"cost of counting whereabouts", "{ " + numbered(`a#: whereabouts(city: "#") { totalCount } `, 13) + "}", "", "costs more"},
		{"cost below rules", "{ precisionRules { user { posts { totalCount } } } }", "", "costs more"},
		{"cost below a chain", "{ derivedRules(first: 100) { nodes { through { posts { totalCount } } } } }", "", "costs more"},
		{"cost of a mutation's result", "mutation { " + numbered(`a#: like(on: "x") { owner { friends(first: 100) { nodes { posts { totalCount } } } } } `, 3) + "}", "", "costs more"},
		{"nested variables", groupsMutation, `{"g": ` + strings.Repeat("[", 100_000), "brackets more than 64 deep"},
		{"variables that nothing uses", "{ me { id } }", `{"g": ` + names(limits.QueryTokens) + `}`, "more than 15000 values"},
		{"list", groupsMutation, `{"g": ` + names(limits.ListItems+1) + `}`, "more than 1000 items"},
		{"variables", groupsMutation, `{"g": [` + strings.Repeat(names(1000)+",", 15) + `[]]}`, "more than 15000 values"},
	} {
		t.Run(c.name, func(t *testing.T) {
			_, err := bind(s, c.text, c.variables)
			wantError(t, err, true, c.want)
		})
	}
}

func TestGenerousOperationsPass(t *testing.T) {
	s := load(t, schema.Source)
	const person = "{ id handle name }"
	for _, c := range []struct{ name, text, variables string }{
		{"a full feed", `{ feed(first: 100) { pageInfo { hasNextPage endCursor } nodes { id type text createdAt owner ` + person + `
			likes { totalCount } comments(first: 100) { totalCount nodes { id text createdAt likes { totalCount } author ` + person + ` } } } } }`, ""},
		{"friends of friends", `{ me { friends(first: 100) { nodes { friends(first: 100) { totalCount nodes { id handle name birthday region } } } } } }`, ""},
		{"a whole thread", `{ object(id: "x") { thread(first: 10000) { totalCount pageInfo { endCursor } nodes {
			id type text createdAt parent { id } likes { totalCount } owner ` + person + ` author ` + person + ` } } } }`, ""},
		{"each friend's wall", underFriends(1, "posts(first: 20) { totalCount nodes { id text likes { totalCount } comments(first: 3) { nodes { text } } } }"), ""},
		{"the walls of friends of friends", `{ me { friends { nodes { friends { nodes { posts(first: 5) { nodes { id text } } } } } } } }`, ""},
		{"whereabouts in ten cities", "{ " + numbered(`a#: whereabouts(city: "#", first: 100) { totalCount nodes { at place { venue } who `+person+` } } `, 10) + "}", ""},
		{"brackets in a string", groupsMutation, `{"g": ["\"` + strings.Repeat("[,", 20_000) + `"]}`},
		{"the greatest depth", parents(limits.Depth), ""},
		{"the most aliases", "{ me { " + numbered("a#: id ", limits.Aliases) + "} }", ""},
		{"the longest list", groupsMutation, `{"g": ` + names(limits.ListItems) + `}`},
		{"one field, many times", "{ me { " + strings.Repeat("id ", limits.QueryTokens-5) + "} }", ""},
	} {
		t.Run(c.name, func(t *testing.T) {
			if _, err := bind(s, c.text, c.variables); err != nil {
				t.Error(err)
			}
		})
	}
}

// BenchmarkRepeatedField shows that validation is linear where comparing every
// pair of fields would be quadratic.
func BenchmarkRepeatedField(b *testing.B) {
	s := load(b, schema.Source)
	for _, n := range []int{1_400, 14_000} {
		text := "{ me { " + strings.Repeat("id ", n) + "} }"
		b.Run(fmt.Sprint(n), func(b *testing.B) {
			for b.Loop() {
				if _, err := bind(s, text, ""); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
