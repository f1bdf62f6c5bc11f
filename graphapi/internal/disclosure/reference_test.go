package disclosure

import (
	"cmp"
	"flag"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/vektah/gqlparser/v2/ast"

	"github.com/lamplight/lamplight/graphapi/internal/operation"
)

var update = flag.Bool("update", false, "rewrite docs/scopes.md")

const regenerate = "go test ./graphapi/internal/disclosure -run TestScopeReference -update"

func TestScopeReference(t *testing.T) {
	const file = "../../../docs/scopes.md"
	r := reference{views: load(t, Builtin), types: operations().AST()}
	r.write()
	if *update {
		if err := os.WriteFile(file, []byte(r.String()), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	have, err := os.ReadFile(file)
	if err != nil || strings.ReplaceAll(string(have), "\r\n", "\n") != r.String() {
		t.Errorf("docs/scopes.md is stale or missing. Regenerate it with:\n\t%s", regenerate)
	}
}

// A reference writes docs/scopes.md.
type reference struct {
	strings.Builder
	views *Views
	types *ast.Schema
}

func (r *reference) write() {
	fmt.Fprintf(r, `# Scopes

<!-- Generated from the built-in views and the schema's mapping: %s -->

These are the built-in scopes, and the fields that need them. To get the scopes of a whole operation, run
%s or ask the field %s. [App permissions](app-permissions.md) explains the method.

## What each scope allows

Every grant holds %s. A scope shows only what the member may see, and what the ceilings leave of that.
A scope also covers whatever those in its last column cover.
`, regenerate, code("lamplight disclose"), code("disclosure"), code(alwaysHeld))
	r.scopes()

	fmt.Fprint(r, `
## What each field needs

A cell holds the scopes of the whole query that its column gives, with the field in place of the dots and
only its required arguments. Where the field's value has fields, none is selected. No scope covers a
field marked "personal": only a personal token reads it.

### Query
`)
	r.fields(r.types.Query, context{})
	fmt.Fprint(r, "\n`user(handle:)` also needs `anyone_name`, and `feed(includeMine: true)` also needs `my_posts`.\n\n### User\n")
	r.fields(r.types.Types["User"], context{"me"}, context{"me", "friends", "nodes"}, context{"user"})
	fmt.Fprint(r, "\n### Object\n")
	r.fields(r.types.Types["Object"], context{"me", "posts", "nodes"}, context{"feed", "nodes"}, context{"me", "posts", "nodes", "comments", "nodes"})
	for _, part := range []struct {
		name     string
		contexts []context
	}{
		{"Media", []context{{"me", "posts", "nodes", "media"}}},
		{"Place", []context{{"me", "posts", "nodes", "locations", "nodes", "place"}, {"whereabouts", "nodes", "place"}}},
		{"SightingConnection", []context{{"whereabouts"}}},
		{"Sighting", []context{{"whereabouts", "nodes"}}},
		{"CollectionConnection", []context{{"me", "collections"}}},
		{"Collection", []context{{"me", "collection"}, {"me", "friends", "nodes", "collection"}, {"collection"}}},
		{"UserConnection", []context{{"me", "friends"}, {"people"}}},
		{"ObjectConnection", []context{{"me", "posts"}, {"feed"}}},
		{"NotificationConnection", []context{{"notifications"}}},
		{"Notification", []context{{"notifications", "nodes"}}},
		{"PageInfo", []context{{"me", "friends", "pageInfo"}, {"feed", "pageInfo"}}},
		{"Disclosure", []context{{"disclosure"}}},
		{"Audience", []context{{"wallWriters"}}},
		{"Clearance", []context{{"defaultClearance"}}},
		{"OwnObjectConnection", []context{{"myObjects"}}},
		{"OwnObject", []context{{"myObjects", "nodes"}}},
		{"App", []context{{"apps"}}},
		{"PrecisionRuleConnection", []context{{"derivedRules"}}},
		{"PrecisionRule", []context{{"precisionRules"}}},
		{"DelegableRuleConnection", []context{{"delegableRules"}}},
		{"DelegableRule", []context{{"delegableRules", "nodes"}}},
		{"CollectionRule", []context{{"myCollectionRules"}}},
		{"GivenRight", []context{{"collection", "rights"}}},
	} {
		fmt.Fprintf(r, "\n### %s\n", part.name)
		r.fields(r.types.Types[part.name], part.contexts...)
	}
	fmt.Fprint(r, "\n### Mutation\n\nThe scope covers the new object's `id`. Any other field of the result is a read.\n")
	r.fields(r.types.Mutation, context{})

	fmt.Fprint(r, "\n## Relations\n\nA views file is written over these. Key columns are in bold.\n")
	r.relations()
}

func code(texts ...string) string {
	if len(texts) == 0 {
		return ""
	}
	return "`" + strings.Join(texts, "` `") + "`"
}

func (r *reference) header(cells ...string) {
	r.WriteString("\n")
	r.line(cells...)
	r.line(slices.Repeat([]string{"---"}, len(cells))...)
}

func (r *reference) line(cells ...string) { fmt.Fprintf(r, "| %s |\n", strings.Join(cells, " | ")) }

func (r *reference) scopes() {
	described := r.views.Describe()
	r.header("scope", "allows the app to", "covers")
	for _, d := range described {
		direct := slices.DeleteFunc(slices.Clone(d.Covers), func(name string) bool {
			return slices.ContainsFunc(described, func(between Description) bool {
				return slices.Contains(d.Covers, between.Name) && slices.Contains(between.Covers, name)
			})
		})
		r.line(code(d.Name), d.Words, code(direct...))
	}
}

// A context is the fields that lead from the root to a value.
type context []string

func (r *reference) fields(parent *ast.Definition, contexts ...context) {
	header, root := []string{"field"}, r.types.Query
	if parent == r.types.Mutation {
		root = parent
	}
	for _, c := range contexts {
		title := "…"
		for _, name := range slices.Backward(c) {
			title = strings.Replace(name, "user", "user(id:)", 1) + " { " + title + " }"
		}
		header = append(header, code("{ "+title+" }"))
	}
	r.header(header...)
	for _, field := range parent.Fields {
		if isIntrospection(field.Name) {
			continue
		}
		cells := []string{code(field.Name)}
		for _, c := range contexts {
			a := r.views.Analyse(&operation.Operation{Fields: r.selection(root, append(slices.Clone(c), field.Name))})
			if cells = append(cells, cmp.Or(code(a.Scopes()...), "none")); !a.Answerable() {
				cells[len(cells)-1] = "personal"
			}
		}
		r.line(cells...)
	}
}

// selection follows a path of fields, with any value for their required arguments.
func (r *reference) selection(parent *ast.Definition, path []string) []*operation.Field {
	if len(path) == 0 {
		return nil
	}
	definition := parent.Fields.ForName(path[0])
	field := &operation.Field{Parent: parent.Name, Name: path[0], Arguments: map[string]operation.Value{}}
	for _, a := range definition.Arguments {
		if a.Type.NonNull {
			field.Arguments[a.Name] = operation.Value{Kind: operation.Unknown}
		}
	}
	field.Fields = r.selection(r.types.Types[definition.Type.Name()], path[1:])
	return []*operation.Field{field}
}

func (r *reference) relations() {
	r.header("relation", "columns")
	for _, relation := range relations {
		var columns []string
		for _, c := range relation.columns {
			text := code(c.name)
			if c.key {
				text = "**" + text + "**"
			}
			var values []string
			for _, v := range c.values {
				values = append(values, v.text)
			}
			if len(values) > 0 {
				text += " (" + strings.Join(values, ", ") + ")"
			}
			columns = append(columns, text)
		}
		r.line(code(relation.name), strings.Join(columns, ", "))
	}
}
