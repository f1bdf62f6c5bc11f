package graphapi_test

import (
	"fmt"
	"net/http"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/lamplight/lamplight/graphapi/internal/disclosure"
	"github.com/lamplight/lamplight/graphapi/internal/schema"
	"github.com/lamplight/lamplight/osn"
)

var anyID = regexp.MustCompile(`[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}`)

// probes each try one way to a link. Mutations come last, and deletions last of all.
func (w *wiredWorld) probes() (queries, mutations []string) {
	id := func(object int) string { return w.made[object].id.String() }
	paths := []string{
		"notifications/totalCount", "whereabouts/totalCount", "me/collections/nodes/people/nodes/id", "feed/nodes/locations/totalCount",
		"feed/nodes/thread/nodes/id", "feed/nodes/tags/nodes/author/id", "feed/nodes/locations/nodes/owner/id",
	}
	for _, list := range []string{"comments", "likes", "tags", "comments/nodes/locations"} {
		paths = append(paths, "feed/nodes/"+list+"/nodes/owner/id", "feed/nodes/"+list+"/nodes/audience/level")
	}
	paths = append(paths, "feed/nodes/comments/nodes/locations/nodes/place/city")
	for _, downAndUp := range []string{
		"comments/nodes/parent", "likes/nodes/parent", "tags/nodes/parent", "locations/nodes/parent",
		"comments/nodes/likes/nodes/parent", "comments/nodes/likes/nodes/parent/parent",
	} {
		paths = append(paths, "feed/nodes/"+downAndUp+"/owner/id")
	}
	for _, path := range []string{"owner/id", "audience/level", "place/latitude", "place/venue"} {
		paths = append(paths, fmt.Sprintf("object(id: %q)/%s", id(postsLocation), path))
	}
	for _, path := range paths {
		queries = append(queries, nested(path))
	}
	mutations = []string{
		fmt.Sprintf(`mutation { comment(on: %q, text: "fig") { id author { id } audience { level } } }`, id(commentAway)),
		fmt.Sprintf(`mutation { comment(on: %q, text: "fig") { parent { owner { id } } } }`, id(commentAway)),
		fmt.Sprintf(`mutation { addLocation(on: %q, place: {city: "fig", latitude: 1, longitude: 2}, audience: %s) {
			owner { id } parent { id } audience { level } place { latitude } } }`, id(adasPost), toFriends),
		fmt.Sprintf(`mutation { editText(object: %q, text: "fig") }`, id(commentAway)),
		fmt.Sprintf(`mutation { like(on: %q) { id } }`, id(bosPost)),
		fmt.Sprintf(`mutation { tag(on: %q, user: %q, atLeast: LOW) { id } }`, id(adasPost), w.members[1].id),
		fmt.Sprintf(`mutation { addLocation(on: %q, place: {city: "fig"}, audience: %s) { id } }`, id(commentAway), toFriends),
	}
	// These are of the wrong kind, which must be found before whose they are.
	for _, leaf := range []int{likeAway, tagAway, postsLocation} {
		mutations = append(mutations,
			fmt.Sprintf(`mutation { editText(object: %q, text: "fig") }`, id(leaf)),
			fmt.Sprintf(`mutation { addLocation(on: %q, place: {city: "fig"}, audience: %s) { id } }`, id(leaf), toFriends))
	}
	for _, leaf := range []int{leafComment, likeAway, tagAway, postsLocation} {
		mutations = append(mutations, fmt.Sprintf(`mutation { deleteObject(id: %q) }`, id(leaf)))
	}
	return queries, mutations
}

// randomPairs returns random queries that the app gets answered, each followed by
// another that starts from an id in that answer.
func (w *wiredWorld) randomPairs(app *caller, pairs int) (queries []string) {
	cursors := map[string]string{
		"UserConnection":   app.ask(`{ me { friends(first: 1) { pageInfo { endCursor } } } }`).text("me.friends.pageInfo.endCursor"),
		"ObjectConnection": app.ask(`{ me { posts(first: 1) { pageInfo { endCursor } } } }`).text("me.posts.pageInfo.endCursor"),
	}
	types := parsedSchema().AST().Types
	answered := func(draw func() string) string {
		for {
			query := draw()
			if r := app.askWith(query, "null"); r.Data != nil {
				queries = append(queries, query)
				return r.body
			}
		}
	}
	for range pairs {
		first := answered(func() string {
			if w.IntN(3) == 0 {
				return w.randomQuery(cursors)
			}
			list := oneOf(w.Rand, []string{"comments", "likes", "tags", "locations", "thread"})
			return nested(fmt.Sprintf("feed(includeMine: true)/nodes/%s/nodes/id ... %s", list, w.randomSelection(types["Object"], w.IntN(4), cursors)))
		})
		id := w.object().id.String()
		if shown := anyID.FindAllString(first, -1); len(shown) > 0 {
			id = oneOf(w.Rand, shown)
		}
		answered(func() string {
			if slices.ContainsFunc(w.members, func(m *caller) bool { return m.id == id }) {
				return fmt.Sprintf("{ user(id: %q) %s }", id, w.randomSelection(types["User"], 1+w.IntN(5), cursors))
			}
			return fmt.Sprintf("{ object(id: %q) %s }", id, w.randomSelection(types["Object"], w.IntN(4), cursors))
		})
	}
	return queries
}

// told is an answer, less the ids that the operation itself has just made up.
func (w *wiredWorld) told(r reply) string {
	return anyID.ReplaceAllStringFunc(r.body, func(id string) string {
		isIt := func(o madeObject) bool { return o.id.String() == id }
		if slices.ContainsFunc(slices.Concat(w.made, w.collections), isIt) || slices.ContainsFunc(w.members, func(m *caller) bool { return m.id == id }) {
			return id
		}
		return "new"
	})
}

// rewire fails if an answer changes with the link. It returns the probes that were refused,
// and whose answers to an app from which nothing is concealed did change.
func rewire(t *testing.T, seed uint64, link osn.Link, pairs int) (telling []string) {
	t.Helper()
	w := newWiredWorld(t, seed, link)
	ada := w.members[0]
	grant := w.wall(strings.Join(everyScope(w.site), " "))
	token, err := w.service.AppToken(t.Context(), ada.viewer, "Trusted app", grant)
	w.check(err)
	grant.Concealed = osn.LinksOf(link)
	trusted, app := &caller{w.site, ada.id, token, ada.viewer}, ada.grant(grant)

	var operations []string
	first, refused := map[string]string{}, map[string]bool{}
	for n := range w.members {
		if w.wire(n); n == 0 {
			queries, mutations := w.probes()
			operations = slices.Concat(queries, w.randomPairs(app, pairs), mutations)
		}
		for _, op := range operations {
			if n > 0 && slices.Contains(telling, op) {
				continue
			}
			r := app.askWith(op, "null")
			if n == 0 {
				refused[op] = r.status == http.StatusForbidden
			}
			if refused[op] {
				r.fails(http.StatusForbidden, "CONCEALED", link.String())
				r = trusted.askWith(op, "null")
			}
			switch told := w.told(r); {
			case strings.Contains(told, "INTERNAL"):
				t.Fatalf("%s gives %s", op, told)
			case n == 0:
				first[op] = told
			case told == first[op]:
			case refused[op]:
				telling = append(telling, op)
			default:
				t.Errorf("with seed %d, rewiring changes the answer to %s from\n%s\nto\n%s", seed, op, first[op], told)
			}
		}
	}

	showing := 0
	for op, told := range first {
		if !refused[op] && slices.ContainsFunc(w.made[commentAtHome:], func(o madeObject) bool { return strings.Contains(told, o.id.String()) }) {
			showing++
		}
	}
	if showing < pairs/3 {
		t.Errorf("with seed %d, only %d answers showed anything under a post", seed, showing)
	}
	return telling
}

// Rewiring a concealed link changes no answer, and it would without any one guard.
func TestRewiringAConcealedLinkChangesNoAnswer(t *testing.T) {
	t.Parallel()
	seeds, pairs := uint64(1), 12
	if os.Getenv("LAMPLIGHT_TEST_LONG") != "" {
		seeds, pairs = 5, 100
	}
	views := loadMapping(t, schema.Source, viewsWithLabels)
	for _, link := range osn.AllLinks.List() {
		t.Run(link.String(), func(t *testing.T) {
			t.Parallel()
			var telling []string
			for seed := range seeds {
				telling = append(telling, rewire(t, seed, link, pairs)...)
			}
			for i, guard := range disclosure.Guards() {
				// No rule can name a location yet.
				if !guard.Links.Has(link) || guard.Relation == "Collection" && link == osn.LocationOwner {
					continue
				}
				weakened := views.Guarded(slices.Delete(disclosure.Guards(), i, i+1))
				if !slices.ContainsFunc(telling, func(op string) bool { return !revealsUnder(t, weakened, op).Has(link) }) {
					t.Errorf("this test would not notice if the guard %+v were gone", guard)
				}
			}
		})
	}
}

func revealsUnder(t *testing.T, views *disclosure.Views, query string) osn.Links {
	t.Helper()
	document, err := parsedSchema().Parse(query)
	if err != nil {
		t.Fatal(err)
	}
	op, err := document.Bind("", nil)
	if err != nil {
		t.Fatal(err)
	}
	return views.Analyse(op).Reveals()
}
