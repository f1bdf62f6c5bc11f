package graphapi_test

import (
	"fmt"
	"maps"
	"net/http"
	"slices"
	"strings"
	"testing"

	"github.com/vektah/gqlparser/v2/ast"
)

// routes lead from the root to a value of each type, as paths for nested.
var routes = map[string][]string{
	"Query": {""},
	"User":  {"me/", "me/friends/nodes/", `user(handle: "bo")/`, "feed/nodes/author/"},
	"Object": {
		"me/posts/nodes/", "feed(type: TEXT)/nodes/", `search(text: "plum")/nodes/`, "me/posts/nodes/comments/nodes/",
	},
	"OwnObject":           {"myObjects/nodes/"},
	"Media":               {"me/posts(type: PHOTO)/nodes/media/"},
	"Place":               {"me/posts/nodes/locations/nodes/place/"},
	"Audience":            {"me/posts/nodes/audience/", "wallWriters/"},
	"Clearance":           {"me/friends/nodes/clearance/", "defaultClearance/"},
	"PageInfo":            {"feed/pageInfo/", "me/friends/pageInfo/"},
	"UserConnection":      {"me/friends/", `people(search: "bo")/`},
	"ObjectConnection":    {"feed(includeMine: true)/", "me/posts/nodes/thread/"},
	"OwnObjectConnection": {"myObjects/"},
	"Disclosure":          {`disclosure(query: "{ me { name } }")/`},
}

// selectionOf returns a field with arguments that work for a member who has this
// friend and this post, and with the least selection that GraphQL allows.
func selectionOf(f *ast.FieldDefinition, friend, post string) string {
	byType := map[string]string{
		"ID": `"` + post + `"`, "String": `"plum"`, "Level": "LOW", "ProfileField": "AGE", "AudienceInput": toFriends,
		"ClearanceInput": `{level: LOW, types: [TEXT], groups: []}`, "PlaceInput": `{latitude: 48.3, longitude: 18.1}`,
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

// expectLeastScopes checks, against the endpoint's own `disclosure`, that an app
// is refused without any one of an operation's scopes and answered with them. It
// returns that answer, or false if no scopes would do.
func expectLeastScopes(t *testing.T, member *caller, query string) (reply, bool) {
	t.Helper()
	told := member.ask(`{ disclosure(query: %q) { answerable scopes } }`, query).ok()
	if told.text("disclosure.answerable") != "true" {
		refused := member.app(everyScope(member.site)...).askWith(query, "null").fails(http.StatusForbidden, "INSUFFICIENT_SCOPE", "No scope covers")
		same(t, query+": data", string(refused.Data), "")
		return reply{}, false
	}
	scopes := told.texts("disclosure.scopes")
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
	ada.befriend(bo)
	post := ada.post("plum", toFriends)
	bo.comment(post, "fig")
	ada.create(`addLocation(on: %q, place: {city: "Nitra"}, audience: %s)`, post, toFriends)
	bo.post("plum", toFriends)

	types := parsedSchema().AST()
	for _, name := range slices.Sorted(maps.Keys(types.Types)) {
		parent := types.Types[name]
		if parent.Kind != ast.Object || parent.BuiltIn || parent == types.Mutation {
			continue
		}
		if len(routes[name]) == 0 {
			t.Errorf("add a route to %s", name)
		}
		for _, route := range routes[name] {
			for _, f := range ownFields(parent) {
				// Everything here is within the ceilings, so the app's answer is the member's.
				query := nested(route + selectionOf(f, bo.id, post))
				whole := ada.askWith(query, "null").ok()
				if answer, ok := expectLeastScopes(t, ada, query); ok {
					same(t, query, string(answer.Data), string(whole.Data))
				}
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
	for _, f := range ownFields(parsedSchema().AST().Mutation) {
		query := "mutation " + nested(selectionOf(f, bo.id, ada.post("plum", toFriends)))
		if _, ok := expectLeastScopes(t, ada, query); ok {
			open = append(open, f.Name)
		}
		if reads := strings.Replace(query, "__typename", "createdAt owner { name }", 1); f.Type.Name() == "Object" {
			expectLeastScopes(t, ada, reads)
		}
	}
	same(t, "what apps can do", strings.Join(open, " "), "post writeOnWall comment like tag addLocation share editText deleteObject")
}
