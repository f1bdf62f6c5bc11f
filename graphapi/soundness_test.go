package graphapi_test

import (
	"encoding/json"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/google/uuid"

	"github.com/lamplight/lamplight/apppermissions"
	"github.com/lamplight/lamplight/graphapi/internal/disclosure"
	"github.com/lamplight/lamplight/graphapi/internal/operation"
	"github.com/lamplight/lamplight/graphapi/internal/schema"
)

// A recording is a history of worlds, with what the endpoint answered an app in each.
type recording struct {
	seed    uint64
	queries []string
	worlds  []appRows
	answers [][]string // by world, then by query
	// evaluated holds the views that have been met, by definition and then by world.
	evaluated map[string][]string
}

func record(t *testing.T, seed uint64) recording {
	t.Helper()
	const worlds, randomQueries = 32, 20
	w := newRandomWorld(t, seed)
	app := w.members[0].app(everyScope(w.site)...)
	r := recording{seed: seed, queries: w.pointedQueries(), evaluated: map[string][]string{}}
	cursors := map[string]string{
		"UserConnection":   app.ask(`{ me { friends(first: 1) { pageInfo { endCursor } } } }`).text("me.friends.pageInfo.endCursor"),
		"ObjectConnection": app.ask(`{ feed(first: 2) { pageInfo { endCursor } } }`).text("feed.pageInfo.endCursor"),

		"SightingConnection":   app.ask(`{ whereabouts(first: 1) { pageInfo { endCursor } } }`).text("whereabouts.pageInfo.endCursor"),
		"CollectionConnection": app.ask(`{ me { collections(first: 1) { pageInfo { endCursor } } } }`).text("me.collections.pageInfo.endCursor"),
	}
	for want := len(r.queries) + randomQueries; len(r.queries) < want; {
		if query := w.randomQuery(cursors); app.askWith(query, "null").Data != nil { // It is neither personal nor too costly.
			r.queries = append(r.queries, query)
		}
	}

	// The labels that are judged below are the ones that the endpoint enforces.
	builtin := loadMapping(t, schema.Source, disclosure.Builtin)
	for _, query := range r.queries {
		derived, err := json.Marshal(scopesUnder(t, builtin, query))
		w.check(err)
		same(t, query, string(app.askWith(query, "null").Extensions.Disclosure.Scopes), string(derived))
	}

	snap := func() {
		answers := make([]string, len(r.queries))
		for i, query := range r.queries {
			if answers[i] = app.askWith(query, "null").body; strings.Contains(answers[i], "INTERNAL") {
				t.Fatalf("%s gives %s", query, answers[i])
			}
		}
		r.worlds, r.answers = append(r.worlds, w.rows(app)), append(r.answers, answers)
	}
	// Worlds go on from a seed of their own, so that a new field in the schema changes only the queries.
	w.Rand = rand.New(rand.NewPCG(seed, 4))
	moves := w.pointedMoves()
	if seed%2 == 1 {
		moves = slices.Concat(w.pointedVisits(), w.pointedCollecting())
	}
	for _, move := range moves {
		snap()
		w.check(move())
	}
	for range worlds {
		snap()
		w.step()
		w.step()
	}
	return r
}

func everyScope(s *site) (names []string) {
	for _, scope := range s.views.Describe() {
		names = append(names, scope.Name)
	}
	return names
}

func loadMapping(t *testing.T, source, views string) *disclosure.Views {
	t.Helper()
	types, err := operation.NewSchema(source)
	if err != nil {
		t.Fatal(err)
	}
	loaded, err := disclosure.Load(types.AST(), "test.views", []byte(views))
	if err != nil {
		t.Fatal(err)
	}
	return loaded
}

func scopesUnder(t *testing.T, views *disclosure.Views, query string) []string {
	t.Helper()
	document, err := parsedSchema().Parse(query)
	if err != nil {
		t.Fatalf("%s: %v", query, err)
	}
	op, err := document.Bind("", nil)
	if err != nil {
		t.Fatalf("%s: %v", query, err)
	}
	analysis := views.Analyse(op)
	if !analysis.Answerable() {
		t.Fatalf("%s is not answerable", query)
	}
	return analysis.Scopes()
}

// evaluate returns a view's answer in each world.
func (r recording) evaluate(view apppermissions.View) []string {
	definition := view.String()
	if r.evaluated[definition] == nil {
		for _, rows := range r.worlds {
			r.evaluated[definition] = append(r.evaluated[definition], rows.view(view))
		}
	}
	return r.evaluated[definition]
}

// judge looks for two worlds that agree on a query's views and not on its
// answer. It also counts the pairs that agreed on the views.
func (r recording) judge(t *testing.T, views *disclosure.Views) (violation string, compared int) {
	t.Helper()
	evaluated := map[string][]string{} // by scope, then by world
	evaluate := func(scope string, world int) string {
		if evaluated[scope] == nil {
			view, err := views.Labeler().View(scope)
			if err != nil {
				t.Fatal(err)
			}
			evaluated[scope] = r.evaluate(view)
		}
		return evaluated[scope][world]
	}
	for i, query := range r.queries {
		scopes, earliest := scopesUnder(t, views, query), map[string]int{}
		for world := range r.worlds {
			known := []string{evaluate("my_id", world)}
			for _, scope := range scopes {
				known = append(known, evaluate(scope, world))
			}
			twin, seen := earliest[strings.Join(known, "\n")]
			if !seen {
				earliest[strings.Join(known, "\n")] = world
			} else if compared++; r.answers[twin][i] != r.answers[world][i] {
				return fmt.Sprintf("with seed %d, worlds %d and %d agree on %v, but %s gives\n%s\n%s",
					r.seed, twin, world, scopes, query, r.answers[twin][i], r.answers[world][i]), compared
			}
		}
	}
	return "", compared
}

// finestViews has a view for each column of each selection. Under them a label
// holds exactly the columns that the mapping names, with no others to hide behind.
func finestViews(t *testing.T, recordings []recording) string {
	t.Helper()
	columns := map[string][]string{}
	for _, r := range recordings {
		for _, world := range r.worlds {
			for relation, rows := range world {
				if len(rows) > 0 {
					columns[relation] = slices.Sorted(maps.Keys(rows[0]))
				}
			}
		}
	}
	whose := []string{"", ": 'ME'", ": 'FRIEND'", ": 'OTHER'"}
	var text strings.Builder
	for _, column := range []string{"event", "actor", "object", "createdAt", "unread"} {
		fmt.Fprintf(&text, "Notification_%s(*) :- Notification{id, %[1]s}\n", column)
	}
	for _, column := range slices.DeleteFunc(columns["UnnamedLocation"], func(c string) bool { return c == "tie" }) {
		fmt.Fprintf(&text, "UnnamedLocation_%s(*) :- UnnamedLocation{tie, %[1]s}\n", column)
	}
	for _, relation := range []string{"User", "Post", "Collection", "Comment", "Like", "Tag", "Location"} {
		key, types := "under", []string{""}
		if relation == "User" || relation == "Post" || relation == "Collection" {
			key = "whose"
		}
		if relation == "Post" {
			types = []string{", type", ", type: 'TEXT'", ", type: 'PHOTO'", ", type: 'VIDEO'", ", type: 'FRIEND_POST'"}
		}
		for _, column := range columns[relation] {
			rest := ", " + column
			if column == key || column == "type" {
				continue
			} else if column == "id" {
				rest = ""
			}
			for i := range len(whose) * len(types) {
				fmt.Fprintf(&text, "%s_%s_%d(*) :- %[1]s{id, %[4]s}\n", relation, column, i, key+whose[i%len(whose)]+types[i/len(whose)]+rest)
			}
		}
	}
	return text.String()
}

const itemsMapping = `"Post{}")
    @joins(to: "Post{id, createdAt}")`

// weakenings are mistakes that someone could make in the mapping.
var weakenings = []struct{ mistake, right, wrong string }{
	{"includeMine adds nothing", `"Post{id, whose: 'ME', createdAt}", if:`, `"Post{id, whose: 'FRIEND', createdAt}", if:`},
	{"search ignores notes", `["text", "note"]`, `["text"]`},
	{"the feed's order is not read", `"Post{id, whose: 'FRIEND', createdAt}"`, `"Post{id, whose: 'FRIEND'}"`},
	{"a lookup finds only posts", `["Post{id}", "Comment{id}", "Like{id}", "Tag{id}", "Location{id}"]`, `"Post{id}"`},
	{"a field reads another column", `"User{work}"`, `"User{age}"`},
	{"friends of friends are friends", `friends}"], to: "User{}"`, `friends}"], to: "User{whose: 'FRIEND'}"`},
	{"a wall post's author is its owner", `"Post{type: 'FRIEND_POST', author}", "Tag{author}"], to: "User{id: author}"`,
		`"Post{type: 'FRIEND_POST', author, whose}", "Tag{author, whose}"], to: "User{id: author, whose}"`},
	{"a source is on the copy's wall", `"Post{copyOf, type}", to: "Post{id: copyOf, type}"`, `"Post{copyOf, whose}", to: "Post{id: copyOf, whose}"`},
	{"an original is the sharer's", `"Post{originalOwner}", to: "User{id: originalOwner}"`, `"Post{originalOwner, whose}", to: "User{id: originalOwner, whose}"`},
	{"a thread has no likes", `"Like{id, parent, under, createdAt}"`, ``},
	{"a parent is a comment", `"Post{id: parent, whose: under}", `, ``},
	{"all comments are under the caller's posts", `"Comment{id, parent: p, under: w, createdAt}"`, `"Comment{id, parent: p, under: 'ME', createdAt}"`},
	{"all whereabouts are named", `, "UnnamedLocation{tie, day}"`, ``},
	{"whereabouts are under friends' posts", `whose: 'FRIEND', at,`, `under: 'FRIEND', whose: 'FRIEND', at,`},
	{"the order of whereabouts is not read", `'FRIEND', at, precision}`, `'FRIEND', precision}`},
	{"a cursor hides a change of precision", `'FRIEND', at, precision}`, `'FRIEND', at}`},
	{"a filter reads another column", `@searches(columns: ["venue"])`, `@searches(columns: ["city"])`},
	{"an unnamed venue is not read", `"UnnamedLocation{venue}"`, `"UnnamedLocation{city}"`},
	{"items follow from the posts alone", `"Collection{items}"`, `"Collection{name}"`},
	{"items are in no order", itemsMapping, `"Post{}")`},
	{"items are on friends' walls", itemsMapping, `"Post{whose: 'FRIEND'}") @refers(through: "Post{id, createdAt}", to: "Post{whose: 'FRIEND'}")`},
	{"a collection's people are its items", `"Collection{people}"`, `"Collection{items}"`},
	{"a snapshot's time is not read", `"Collection{takenAt}"`, `"Collection{snapshot}"`},
	{"all collections are the caller's", `"Collection{id, owner: u, whose, createdAt}"`, `"Collection{id, owner: u, whose: 'ME', createdAt}"`},
	{"whereabouts are the caller's", `whose: 'FRIEND', at,`, `whose: 'ME', at,`},
}

// Two worlds that agree on the views of a query's label give it the same answer.
func TestLabelsAreSound(t *testing.T) {
	t.Parallel()
	recordings := make([]recording, 2)
	t.Run("record", func(t *testing.T) {
		for i := range recordings {
			t.Run(fmt.Sprint("seed ", i), func(t *testing.T) {
				t.Parallel()
				recordings[i] = record(t, uint64(i))
			})
		}
	})
	if t.Failed() {
		return
	}
	finest := finestViews(t, recordings)
	for name, text := range map[string]string{"built-in": disclosure.Builtin, "finest": finest} {
		views := loadMapping(t, schema.Source, text)
		for _, r := range recordings {
			violation, compared := r.judge(t, views)
			if violation != "" {
				t.Errorf("under the %s views, %s", name, violation)
			} else if compared < 500 {
				t.Errorf("under the %s views, only %d pairs of worlds were compared", name, compared)
			}
		}
	}

	for _, c := range weakenings {
		if strings.Count(schema.Source, c.right) != 1 {
			t.Fatalf("the schema does not hold %s exactly once", c.right)
		}
		weakened := loadMapping(t, strings.Replace(schema.Source, c.right, c.wrong, 1), finest)
		if !slices.ContainsFunc(recordings, func(r recording) bool {
			violation, _ := r.judge(t, weakened)
			return violation != ""
		}) {
			t.Errorf("this test would not notice a mapping by which %s", c.mistake)
		}
	}
}

// A new object has a new id, so no two worlds can be compared. What a mutation's
// result shows must instead be in the views of its label, once it has run.
func TestMutationResultsLieWithinTheirLabels(t *testing.T) {
	t.Parallel()
	w := newRandomWorld(t, 0)
	ada, bo := w.members[0], w.members[1]
	app, views := ada.app(everyScope(w.site)...), loadMapping(t, schema.Source, disclosure.Builtin)
	for _, f := range ownFields(parsedSchema().AST().Mutation) {
		if f.Type.Name() != "Object" {
			continue
		}
		query := "mutation " + nested("made: "+strings.Replace(selectionOf(f, bo.id, ada.post("plum", toFriends)), "__typename", "id owner { name }", 1))
		result := app.askWith(query, "null").ok()
		w.made = append(w.made, madeObject{id: uuid.MustParse(result.text("made.id"))})
		rows, known := w.rows(app), ""
		for _, scope := range scopesUnder(t, views, query) {
			view, err := views.Labeler().View(scope)
			w.check(err)
			known += rows.view(view)
		}
		for _, shown := range []string{result.text("made.id"), result.text("made.owner.name")} {
			if !strings.Contains(known, `"`+shown+`"`) {
				t.Errorf("%s shows %s, which is in none of %v", query, shown, scopesUnder(t, views, query))
			}
		}
	}
}
