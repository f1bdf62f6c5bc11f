package web_test

import (
	"net/http"
	"slices"
	"strings"
	"testing"

	"github.com/lamplight/lamplight/graphapi"
	"github.com/lamplight/lamplight/labels"
	"github.com/lamplight/lamplight/osn"
	"github.com/lamplight/lamplight/web/internal/workbench"
)

const plant = `mutation Plant { post(text: "Planted", audience: {level: LOW, groups: ["friends"]}) { id } }`

// explore sends the explorer's form as its script does, for the part "scopes" or "answer".
func (m *member) explore(part, text string, more ...string) *answer {
	m.site.t.Helper()
	return m.post("/explorer/parts/"+part, form(append(more, "text", text)...)).is(http.StatusOK).lacks("<html")
}

func TestExplorerShowsScopes(t *testing.T) {
	t.Parallel()
	m := newSite(t).join("Walt")
	app, _ := m.develop(appForm(`{ user(handle: "x") { name } }`))

	m.explore("scopes", "{ me { id } }").says("needs no scope")
	m.explore("scopes", " ").says("Write a query")
	m.explore("scopes", "{ me { born: birthday } }").says("my_birthday for me.born")
	m.explore("scopes", "{\n  me { nmae } }", "operation", "Kept").says("Line 2, column 8").has("<mark>nmae</mark>", `value="Kept"`)
	m.explore("scopes", "\ufeff{ me { nmae } }").has("<mark>nmae</mark>")
	m.explore("scopes", "{ me { groups } }").says("Not answerable", "No scope covers me.groups")
	m.explore("scopes", plant).says("write_posts", "really changes your account")
	m.explore("scopes", cakeOperations, "operation", "Birthdays").has(`value="Birthdays" checked`, `value="Me">`)
	m.explore("scopes", "{ me { name birthday } }", "as", app.ID.String()).says("my_birthday the app lacks it").lacks("my_name the app lacks it")
}

func TestExplorerRuns(t *testing.T) {
	t.Parallel()
	m := newSite(t).join("Walt")
	m.publish("<i>For friends</i>", forFriends)
	m.publish("For the closest", osn.Audience{Level: labels.High, Groups: forFriends.Groups})
	const posts = "query Posts { me { posts { nodes { text } } } }"
	app, _ := m.develop(appForm(posts, "optional", "Posts"))
	asApp := []string{"as", app.ID.String()}

	if a := m.explore("answer", posts).says("Answered HTTP 200, as yourself", "For friends", "For the closest"); strings.Contains(a.body, "<i>") {
		t.Error("the answer holds a post's markup")
	}
	m.explore("answer", posts, asApp...).says("as the app Cake", "For friends").lacks("For the closest")
	m.explore("answer", "{ me { name } }", asApp...).says("Refused HTTP 403", "INSUFFICIENT_SCOPE", "my_name").lacks("Walt")
	m.explore("answer", plant, asApp...).says("Refused", "write_posts")
	m.explore("answer", "{ me { groups } }").says("Answered", "friends")
	m.explore("answer", "{ me { nmae } }").says("Refused", "Line 1, column 8")
	m.explore("answer", "").says("Refused", "no operation")
	m.get("/developers/apps/" + app.ID.String()).says("No member has connected")

	const byHandle = `query($h: String) { user(handle: $h) { name } }`
	m.explore("answer", byHandle, "variables", `{"h": "walt"}`, "operation", "Stale").says(`"name": "Walt"`)
	m.explore("answer", byHandle, "variables", "{\r\n \"é\": walt}").says("Not run", "Line 2, column 7").has(`href="#variables"`, "<mark>walt</mark>")
	m.explore("answer", byHandle, "variables", "[1]").says("Not run", "one JSON object")

	// With no script, the whole page comes back as it was sent.
	page := m.post("/explorer", form("text", cakeOperations, "variables", "{}", "operation", "Me", "as", app.ID.String())).is(http.StatusOK)
	page.says("Refused").has(app.ID.String()+`" selected`, `value="Me" checked`)
	if got := page.find(`<textarea[^>]*>\n([^<]*)`); !slices.Equal(got, []string{cakeOperations, "{}"}) {
		t.Errorf("the form holds %q", got)
	}
}

func TestExplorerRunsOnlyWhenAsked(t *testing.T) {
	t.Parallel()
	m := newSite(t).join("Walt")
	app, _ := m.develop(appForm(plant))
	several := plant + " query Me { me { id } }"

	m.get("/explorer?" + form("text", plant, "query", plant).Encode()).is(http.StatusOK).lacks("Planted")
	m.get("/explorer?app="+app.ID.String()).says("Planted", "Nothing runs until", "Mutations are real")
	m.get("/explorer?example=post").says("Nothing runs until")
	m.get("/explorer/parts/answer?" + form("text", plant).Encode()).is(http.StatusNotFound)
	m.post("/explorer", form("text", plant, "check", "scopes")).says("write_posts", "Nothing runs until")
	m.post("/explorer/parts/answer", form("text", plant), "Sec-Fetch-Site", "cross-site").is(http.StatusForbidden)
	m.site.visitor().post("/explorer/parts/answer", form("text", plant)).is(http.StatusUnauthorized)
	m.explore("scopes", plant)
	m.explore("answer", several).says("Not run", "several operations")
	if texts := m.get("/").texts(); len(texts) > 0 {
		t.Fatalf("posted %q", texts)
	}

	m.explore("answer", several, "operation", "Plant", "as", app.ID.String()).says("Answered")
	if texts := m.get("/").texts(); !slices.Equal(texts, []string{"Planted"}) {
		t.Errorf("posted %q", texts)
	}
}

func TestExplorersExamplesAndReferences(t *testing.T) {
	t.Parallel()
	m := newSite(t).join("Walt")
	for _, example := range workbench.Examples {
		page := m.get("/explorer?example=" + example.Key).is(http.StatusOK).has(`class="scope-name"`).lacks("Not answerable")
		typed, operation := page.find(`<textarea[^>]*>\n([^<]*)`), page.find(`<h3><code>(\w+)`)[0]
		if typed[0] != example.Text {
			t.Errorf("the example %s opens as %q", example.Key, typed[0])
		}
		m.explore("answer", typed[0], "variables", typed[1], "operation", operation).says("Answered HTTP 200")
	}

	schema := m.get("/explorer/schema").is(http.StatusOK).lacks("__Type", "`").
		says("friends(first: Int = 20, after: String): UserConnection!", "groups: [String!]", "Level enum", "MEDIUM The clearance that")
	scopes := m.get("/explorer/scopes").is(http.StatusOK)
	words := scopes.text()
	for _, scope := range graphapi.BuiltinViews().Describe() {
		if !strings.Contains(words, scope.Name+" "+scope.Words) {
			t.Errorf("the reference lacks %s", scope.Name)
		}
	}
	for _, page := range []*answer{schema, scopes} {
		for _, target := range page.find(`<a href="#([^"]+)"`) {
			page.has(`id="` + target + `"`)
		}
	}
}
