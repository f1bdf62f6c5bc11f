package graphapi_test

import (
	"cmp"
	"fmt"
	"maps"
	"net/http"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/vektah/gqlparser/v2/ast"
)

// routes lead from the root to values, as paths for nested. They are other ways
// than those that docs/scopes.md shows.
var routes = map[string][]string{
	"User":             {`user(handle: "bo")/`, "feed/nodes/author/", "whereabouts/nodes/who/"},
	"Object":           {"feed(type: TEXT)/nodes/", `search(text: "plum")/nodes/`},
	"Media":            {"me/posts(type: PHOTO)/nodes/media/"},
	"Sighting":         {`whereabouts(country: "Slovakia", city: "Nitra", venue: "Hrad", first: 1)/nodes/`},
	"Collection":       {`user(handle: "bo")/collections/nodes/`},
	"Audience":         {"me/posts/nodes/audience/"},
	"Clearance":        {"me/friends/nodes/clearance/"},
	"ObjectConnection": {"feed(includeMine: true)/", "me/posts/nodes/thread/"},
}

// A listing is a cell of docs/scopes.md.
type listing struct {
	path   []string // the names of the fields from the root
	scopes string
}

// documented reads what docs/scopes.md lists for each field, by "Type.field".
func documented(s *site) map[string][]listing {
	text, err := os.ReadFile("../docs/scopes.md")
	s.check(err)
	names := regexp.MustCompile(`(\w+)(?:\(id:\))? \{`)
	listed := map[string][]listing{}
	var parent string
	var header []string
	for line := range strings.Lines(strings.ReplaceAll(string(text), "`", "")) {
		cells := strings.Split(strings.Trim(line, "| \r\n"), " | ")
		switch {
		case strings.HasPrefix(line, "#"):
			parent, header = strings.Trim(line, "# \r\n"), nil
		case cells[0] == "field":
			header = cells
		case len(cells) == len(header) && cells[0] != "---":
			for i := 1; i < len(cells); i++ {
				var path []string
				for _, match := range names.FindAllStringSubmatch(header[i], -1) {
					path = append(path, match[1])
				}
				key := parent + "." + cells[0]
				listed[key] = append(listed[key], listing{append(path, cells[0]), cells[i]})
			}
		}
	}
	return listed
}

// query returns the operation that the listing is about.
func (l listing) query(parent *ast.Definition, friend, post string) string {
	types := parsedSchema().AST()
	prefix := "mutation "
	if parent != types.Mutation {
		prefix, parent = "", types.Query
	}
	steps := make([]string, len(l.path))
	for i, name := range l.path {
		f := parent.Fields.ForName(name)
		steps[i], parent = selectionOf(f, friend, post), types.Types[f.Type.Name()]
	}
	return prefix + nested(strings.ReplaceAll(strings.Join(steps, "/"), " { __typename }/", "/"))
}

// selectionOf returns a field with arguments that work for a member who has this
// friend and this post, and with the least selection that GraphQL allows.
func selectionOf(f *ast.FieldDefinition, friend, post string) string {
	byType := map[string]string{
		"ID": `"` + post + `"`, "String": `"plum"`, "Level": "LOW", "ProfileField": "AGE", "AudienceInput": toFriends,
		"ClearanceInput": `{level: LOW, types: [TEXT], groups: []}`, "PlaceInput": `{latitude: 48.3, longitude: 18.1}`,
		"CollectionRight": "WRITE", "Precision": "CITY", "PrecisionRuleInput": `{group: "friends", precision: CITY}`,
	}
	var arguments []string
	for _, a := range f.Arguments {
		switch {
		case a.Name == "user", f.Name == "user" && a.Name == "id":
			arguments = append(arguments, fmt.Sprintf("%s: %q", a.Name, friend))
		case a.Name == "query":
			arguments = append(arguments, `query: "{ me { id } }"`)
		case a.Type.NonNull, a.Name == "text":
			arguments = append(arguments, a.Name+": "+byType[a.Type.Name()])
		}
	}
	text := f.Name
	if len(arguments) > 0 {
		text += "(" + strings.Join(arguments, ", ") + ")"
	}
	if !parsedSchema().AST().Types[f.Type.Name()].IsLeafType() {
		text += " { __typename }"
	}
	return text
}

// disclosed returns an operation's scopes by the endpoint's own `disclosure`, as the docs would list them.
func disclosed(member *caller, query string) string {
	told := member.ask(`{ disclosure(query: %q) { answerable scopes } }`, query).ok()
	if told.text("disclosure.answerable") != "true" {
		return "personal"
	}
	return cmp.Or(told.text("disclosure.scopes"), "none")
}

// expectLeastScopes checks that an app is refused without any one of the listed scopes and
// answered with them. It returns that answer, or false if no scopes would do.
func expectLeastScopes(t *testing.T, member *caller, query, listed string) (reply, bool) {
	t.Helper()
	if listed == "personal" {
		refused := member.app(everyScope(member.site)...).askWith(query, "null").fails(http.StatusForbidden, "INSUFFICIENT_SCOPE", "No scope covers")
		same(t, query+": data", string(refused.Data), "")
		return reply{}, false
	}
	scopes := strings.Fields(strings.TrimPrefix(listed, "none"))
	for i, dropped := range scopes {
		refused := member.app(slices.Delete(slices.Clone(scopes), i, i+1)...).askWith(query, "null")
		refused.fails(http.StatusForbidden, "INSUFFICIENT_SCOPE", dropped)
		same(t, query+": missing", string(refused.Errors[0].Extensions.Missing), `["`+dropped+`"]`)
		same(t, query+": data", string(refused.Data), "")
	}
	return member.app(scopes...).askWith(query, "null").ok(), true
}

func TestEveryFieldsScopesAreEnoughAndNoneCanBeDropped(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	ada, bo := s.join("ada"), s.join("bo")
	bo.befriend(ada) // The news of it, which no app gets, goes to bo.
	post := ada.post("plum", toFriends)
	bo.comment(post, "fig")
	ada.create(`addLocation(on: %q, place: {city: "Nitra"}, audience: %s)`, post, toFriends)
	for _, venue := range []string{"Hrad", "Synagóga"} {
		bo.visit(fmt.Sprintf(`country: "Slovakia", city: "Nitra", venue: %q`, venue))
	}
	for _, owner := range []*caller{ada, bo} {
		owner.collect("posts", toFriends, `posts@$me($p) :- post@ada($p)`)
		owner.collect("people", toFriends, `people@$me($f) :- friend@ada($f)`)
	}
	bo.allow(`user: %q, precision: VENUE, venue: "Hrad"`, ada.id)
	bo.allow(`user: %q, precision: CITY, named: false`, ada.id)
	ada.ask(`{ whereabouts { nodes { who { name } } } }`).is(`{"whereabouts":{"nodes":[{"who":{"name":"Bo"}},{"who":null}]}}`)

	// Everything here is within the ceilings, so the app's answer is the member's.
	expect := func(query, scopes string) {
		if answer, ok := expectLeastScopes(t, ada, query, scopes); ok {
			same(t, query, string(answer.Data), string(ada.askWith(query, "null").ok().Data))
		}
	}
	types, listed := parsedSchema().AST(), documented(s)
	for _, name := range slices.Sorted(maps.Keys(types.Types)) {
		parent := types.Types[name]
		if parent.Kind != ast.Object || parent.BuiltIn || parent == types.Mutation {
			continue
		}
		for _, f := range ownFields(parent) {
			if len(listed[name+"."+f.Name]) == 0 {
				t.Errorf("the docs do not list %s.%s", name, f.Name)
			}
			for _, l := range listed[name+"."+f.Name] {
				expect(l.query(parent, bo.id, post), l.scopes)
			}
			for _, route := range routes[name] {
				query := nested(route + selectionOf(f, bo.id, post))
				expect(query, disclosed(ada, query))
			}
		}
	}
}

func TestEveryMutationsScopesAreEnoughAndNoneCanBeDropped(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	ada, bo := s.join("ada"), s.join("bo")
	ada.befriend(bo)

	var open []string
	mutation, listed := parsedSchema().AST().Mutation, documented(s)
	for _, f := range ownFields(mutation) {
		l := listed["Mutation."+f.Name][0]
		query := l.query(mutation, bo.id, ada.post("plum", toFriends))
		if _, ok := expectLeastScopes(t, ada, query, l.scopes); ok {
			open = append(open, f.Name)
		}
		if reads := strings.Replace(query, "__typename", "createdAt owner { name }", 1); f.Type.Name() == "Object" {
			expectLeastScopes(t, ada, reads, disclosed(ada, reads))
		}
	}
	same(t, "what apps can do", strings.Join(open, " "), "post writeOnWall comment like tag addLocation share editText deleteObject")
}
