package graphapi_test

import (
	"fmt"
	"slices"
	"strings"
	"sync"

	"github.com/vektah/gqlparser/v2/ast"

	"github.com/lamplight/lamplight/graphapi/internal/operation"
	"github.com/lamplight/lamplight/graphapi/internal/schema"
)

var parsedSchema = sync.OnceValue(func() *operation.Schema {
	s, err := operation.NewSchema(schema.Source)
	if err != nil {
		panic(err)
	}
	return s
})

// ownFields returns a type's fields, without those of introspection.
func ownFields(parent *ast.Definition) ast.FieldList {
	return slices.DeleteFunc(slices.Clone(parent.Fields), func(f *ast.FieldDefinition) bool { return strings.HasPrefix(f.Name, "__") })
}

// nested turns "a/b/c" into "{ a { b { c } } }".
func nested(path string) string {
	steps := strings.Split(path, "/")
	return "{ " + strings.Join(steps, " { ") + strings.Repeat(" }", len(steps))
}

// pointedQueries each take one route by which a row could be reached that the
// label does not cover.
func (w *randomWorld) pointedQueries() []string {
	paths := []string{
		"me/friends/totalCount", "me/friends/nodes/friends/nodes/name", "me/friends/nodes/work",
		"feed(includeMine: true)/totalCount", "feed(first: 1)/pageInfo/endCursor", "feed/nodes/owner/name",
		"feed/nodes/author/name", "feed/nodes/tags/nodes/author/name", "feed/nodes/tags/nodes/owner/name",
		"feed/nodes/copyOf/owner/name", "feed/nodes/copyOf/thread/totalCount", "feed/nodes/originalOwner/name",
		"feed/nodes/thread/nodes/id", "feed/nodes/thread/nodes/parent/text", "feed/nodes/comments/nodes/text",
		"feed(type: PHOTO)/nodes/author/name", "me/posts/nodes/author/name", "me/posts/nodes/text",
		"me/posts/nodes/thread/totalCount", "feed/nodes/thread/totalCount", "notifications/nodes/actor/name", "notifications/nodes/object/text",
		`people(search: "bo")/nodes/id`, `user(handle: "di")/friends/totalCount`, `user(handle: "di")/posts/nodes/id`,
		"whereabouts/totalCount", "whereabouts(first: 1)/pageInfo/endCursor", "whereabouts/nodes/at", "whereabouts/nodes/who/name",
		"whereabouts/nodes/place/venue", "feed/nodes/locations/nodes/place/venue",
	}
	for _, path := range []string{"name", "takenAt", "items(first: 1)/pageInfo/endCursor", "items/nodes/text", "people/totalCount", "people/nodes/name"} {
		paths = append(paths, "me/friends/nodes/collections/nodes/"+path)
	}
	for _, word := range worldWords {
		paths = append(paths, fmt.Sprintf("search(text: %q)/totalCount", word))
	}
	for _, filter := range []string{"country", "city", "venue"} {
		paths = append(paths, fmt.Sprintf(`whereabouts(%s: "Plum")/totalCount`, filter))
	}
	var queries []string
	for _, path := range paths {
		queries = append(queries, nested(path))
	}
	var lookups strings.Builder
	for i, o := range w.made[:20] {
		fmt.Fprintf(&lookups, "o%d: object(id: %q) { __typename } ", i, o.id)
	}
	return append(queries, "{ "+lookups.String()+"}")
}

// randomQuery walks the schema by chance. Selections are narrow, since a query
// that reads everything agrees with no other world.
func (w *randomWorld) randomQuery(cursors map[string]string) string {
	return w.randomSelection(parsedSchema().AST().Query, 3+w.IntN(5), cursors)
}

func (w *randomWorld) randomSelection(parent *ast.Definition, depth int, cursors map[string]string) string {
	types := parsedSchema().AST().Types
	isLeaf := func(f *ast.FieldDefinition) bool { return types[f.Type.Name()].IsLeafType() }
	var fields []string
	for i := range 1 + w.IntN(5)/4 {
		choices := ownFields(parent)
		if leaf := depth == 0 || w.IntN(6) == 0; slices.ContainsFunc(choices, func(f *ast.FieldDefinition) bool { return isLeaf(f) == leaf }) {
			choices = slices.DeleteFunc(choices, func(f *ast.FieldDefinition) bool { return isLeaf(f) != leaf })
		}
		f := oneOf(w.Rand, choices)
		if nodes := choices.ForName("nodes"); nodes != nil && w.IntN(4) > 0 {
			f = nodes
		}
		text := fmt.Sprintf("f%d: %s%s", i, f.Name, w.randomArguments(f, cursors))
		if !isLeaf(f) {
			text += " " + w.randomSelection(types[f.Type.Name()], max(depth-1, 0), cursors)
		}
		fields = append(fields, text)
	}
	return "{ " + strings.Join(fields, " ") + " }"
}

func (w *randomWorld) randomArguments(f *ast.FieldDefinition, cursors map[string]string) string {
	id := w.object().id.String()
	if f.Type.Name() == "Collection" {
		id = oneOf(w.Rand, w.collections).id.String()
	}
	if f.Arguments.ForName("handle") != nil {
		if w.IntN(2) == 0 {
			return fmt.Sprintf("(handle: %q)", oneOf(w.Rand, worldHandles))
		}
		return fmt.Sprintf("(id: %q)", oneOf(w.Rand, w.members).id)
	}
	values := map[string]string{
		"id": `"` + id + `"`, "search": `"` + oneOf(w.Rand, worldHandles) + `"`, "text": `"` + w.word() + `"`,
		"type":  oneOf(w.Rand, []string{"TEXT", "PHOTO", "VIDEO", "FRIEND_POST"}),
		"first": fmt.Sprint(1 + w.IntN(6)), "after": `"` + cursors[f.Type.Name()] + `"`,
		"country": `"` + w.word() + `"`, "city": `"` + w.word() + `"`, "venue": `"` + w.word() + `"`,
		"includeMine": "true", "query": `"{ me { id } }"`, "operationName": "null",
	}
	var arguments []string
	for _, a := range f.Arguments {
		if a.Type.NonNull || a.Name == "first" || w.IntN(4) == 0 {
			arguments = append(arguments, a.Name+": "+values[a.Name])
		}
	}
	if len(arguments) == 0 {
		return ""
	}
	return "(" + strings.Join(arguments, ", ") + ")"
}
