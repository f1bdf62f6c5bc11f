package disclosure

import (
	"encoding/json"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/lamplight/lamplight/graphapi/internal/operation"
	"github.com/lamplight/lamplight/graphapi/internal/schema"
)

var operations = sync.OnceValue(func() *operation.Schema {
	s, err := operation.NewSchema(schema.Source)
	if err != nil {
		panic(err)
	}
	return s
})

func load(t testing.TB, text string) *Views {
	t.Helper()
	views, err := Load(operations().AST(), "test.views", []byte(text))
	if err != nil {
		t.Fatal(err)
	}
	return views
}

// analyse labels a query with its variables, or ahead of them if they are empty.
func analyse(t testing.TB, views *Views, query, variables string) *Analysis {
	t.Helper()
	document, err := operations().Parse(query)
	if err != nil {
		t.Fatalf("%s: %v", query, err)
	}
	op, err := document.Ahead("")
	if variables != "" {
		op, err = document.Bind("", json.RawMessage(variables))
	}
	if err != nil {
		t.Fatalf("%s: %v", query, err)
	}
	return views.Analyse(op)
}

const unanswerable = "not answerable"

func summary(a *Analysis) string {
	if !a.Answerable() {
		return unanswerable
	}
	return strings.Join(a.Scopes(), " ")
}

func expectScopes(t *testing.T, cases [][2]string) {
	t.Helper()
	views := load(t, Builtin)
	for _, c := range cases {
		if got := summary(analyse(t, views, c[0], "")); got != c[1] {
			t.Errorf("%s\n got %s\nwant %s", c[0], got, c[1])
		}
	}
}

func TestSettledScopes(t *testing.T) {
	expectScopes(t, [][2]string{
		{`{ me { id } }`, ""},
		{`{ me { name birthday } }`, "my_name my_birthday"},
		{`{ me { friends { totalCount } } }`, "friends_id"},
		{`{ me { friends { nodes { birthday } } } }`, "friends_birthday"},
		{`{ me { friends { nodes { friends { nodes { name } } } } } }`, "friends_friends anyone_name"},
		{`{ user(handle: "mina") { birthday } }`, "anyone_name anyone_birthday"},
		{`{ me { posts { nodes { text } } } }`, "my_posts"},
		{`{ me { posts(type: PHOTO) { nodes { media { url } } } } }`, "my_photos"},
		{`{ feed { nodes { text owner { name } } } }`, "friends_posts friends_name"},
		{`{ me { posts { nodes { comments { nodes { text author { name } } } } } } }`, "my_posts comments_on_my_posts anyone_name"},
		{`mutation { post(text: "hi", audience: {level: LOW, groups: ["friends"]}) { id } }`, "write_posts"},
		{`{ me { friends { nodes { clearance { level } } } } }`, unanswerable},
	})
}

func TestWhatSelectsOrdersOrCountsIsRead(t *testing.T) {
	expectScopes(t, [][2]string{
		{`{ __typename __schema { types { name } } disclosure(query: "{ me { id } }") { scopes } }`, ""},
		{`{ me { posts { __typename } } }`, "my_posts"},
		{`{ me { posts { pageInfo { hasNextPage endCursor } } } }`, "my_posts"},
		{`{ me { posts { totalCount @skip(if: true) } } }`, "my_posts"},
		{`{ user(id: "1") { __typename } }`, "anyone_id"},
		{`{ user(id: "1", handle: null) { birthday } }`, "anyone_birthday"},
		{`{ user(handle: "mina") { id } }`, "anyone_name"},
		{`{ people(search: "m") { totalCount } }`, "anyone_name"},
		{`{ search(text: "cake") { totalCount } }`, "anyone_posts"},
		{`{ feed { totalCount } }`, "friends_posts"},
		{`{ feed(includeMine: true) { nodes { owner { name } } } }`, "my_posts friends_posts my_name friends_name"},
		{`{ feed(type: PHOTO) { totalCount } }`, "friends_photos"},
		{`{ feed(type: COMMENT) { totalCount } }`, "friends_posts"},
		{`{ me { post(id: "1") { type } } }`, "my_posts"},
		{`{ object(id: "1") { id } }`, "anyone_posts comments_on_anyone_posts likes_on_anyone_posts tags_on_anyone_posts locations_on_anyone_posts"},
		{`{ me { friends { nodes { friends { totalCount } } } } }`, "friends_friends"},
		{`{ user(id: "1") { friends { totalCount } } }`, "anyone_friends"},
	})
}

func TestRoutesToOtherPeoplesRows(t *testing.T) {
	mine := func(fields string) string { return `{ me { posts { nodes { ` + fields + ` } } } }` }
	expectScopes(t, [][2]string{
		{mine(`owner { name }`), "my_posts my_name"},
		{mine(`author { id }`), "my_posts"},
		{mine(`author { name }`), "my_posts anyone_name"},
		{`{ me { posts(type: PHOTO) { nodes { author { name } } } } }`, "my_photos my_name"},
		{mine(`copyOf { id } originalOwner { id } note`), "my_posts"},
		{mine(`copyOf { text }`), "anyone_posts"},
		{mine(`copyOf { likes { totalCount } }`), "my_posts likes_on_anyone_posts"},
		{mine(`originalOwner { name }`), "my_posts anyone_name"},
		{mine(`comments { nodes { comments { nodes { text parent { text } } } } }`), "my_posts comments_on_my_posts"},
		{mine(`comments(first: 5) { nodes { author { posts { totalCount } } } }`), "anyone_posts comments_on_my_posts"},
		{mine(`tags { nodes { owner { name } } }`), "my_posts tags_on_my_posts anyone_name"},
		{mine(`thread { totalCount }`), "my_posts comments_on_my_posts likes_on_my_posts tags_on_my_posts locations_on_my_posts"},
	})
}

// The named rows of whereabouts are those that hang under posts, so it is no cheaper way to them.
func TestWhereaboutsNeedsWhatItsRowsNeedElsewhere(t *testing.T) {
	const both = "locations_on_anyone_posts friends_unnamed_locations"
	expectScopes(t, [][2]string{
		{`{ whereabouts { __typename } }`, both},
		{`{ whereabouts(country: "a", city: "b", venue: "c") { totalCount pageInfo { endCursor } } }`, both},
		{`{ whereabouts { nodes { at who { id } place { country city venue latitude longitude } } } }`, both},
		{`{ whereabouts { nodes { who { name birthday } } } }`, both + " friends_name friends_birthday"},
		{`{ whereabouts { nodes { who { posts { nodes { locations { totalCount } } } } } } }`, "friends_posts " + both},
		{`{ feed { nodes { locations { nodes { place { city } } } } } }`, "friends_posts locations_on_friends_posts"},
	})

	// An operator who takes a column from either kind of row has closed it on this path too.
	for _, view := range []string{"Location{id, under, parent, owner, whose, createdAt, at, precision, country, city", "UnnamedLocation{tie, day, country, city"} {
		views := load(t, strings.Replace(Builtin, view+", venue, latitude, longitude}", view+"}", 1))
		for query, want := range map[string]string{
			`{ whereabouts(city: "a") { nodes { place { city } } } }`: both,
			`{ whereabouts { nodes { place { venue } } } }`:           unanswerable,
			`{ whereabouts(venue: "a") { totalCount } }`:              unanswerable,
		} {
			if got := summary(analyse(t, views, query, "")); got != want {
				t.Errorf("with %s}, %s: got %q, want %q", view, query, got, want)
			}
		}
	}
}

func TestMutationResultsAreRead(t *testing.T) {
	const audience = `audience: {level: LOW, groups: ["friends"]}`
	expectScopes(t, [][2]string{
		{`mutation { post(text: "a", ` + audience + `) { __typename text } }`, "my_posts write_posts"},
		{`mutation { post(text: "a", ` + audience + `) { owner { friends { totalCount } } } }`, "my_posts friends_id write_posts"},
		{`mutation { comment(on: "1", text: "a") { id } }`, "write_comments"},
		{`mutation { like(on: "1") { parent { text } } }`, "anyone_posts comments_on_anyone_posts likes_on_anyone_posts write_likes"},
		{`mutation { share(object: "1", ` + audience + `) { id } }`, "write_shares"},
		{`mutation { share(object: "1", ` + audience + `) { text } }`, "anyone_posts write_shares"},
		{`mutation { writeOnWall(user: "1", text: "a") { owner { name } } }`, "friends_posts friends_name write_wall_posts"},
		{`mutation { editText(object: "1", text: "a") deleteObject(id: "1") }`, "write_edits write_deletions"},
	})
}

func TestNoBuiltinViewCoversLabelsOrSettings(t *testing.T) {
	var cases [][2]string
	for _, query := range []string{
		`{ me { groups } }`,
		`{ me { friends { nodes { groups } } } }`,
		`{ me { clearance { __typename } } }`,
		`{ me { posts { nodes { audience { __typename } } } } }`,
		`{ me { posts { nodes { minimumShareLevel } } } }`,
		`{ friendRequests { totalCount } }`, `{ sentFriendRequests { totalCount } }`, `{ blocked { totalCount } }`,
		`{ defaultClearance { level } }`, `{ wallWriters { level } }`, `{ friendListAudience { level } }`, `{ appCeiling }`,
		`{ myObjects { __typename } }`,
		`{ apps { __typename } }`, `{ defaultPrecision }`, `{ precisionRules { __typename } }`,
		`{ derivedRules { totalCount } }`, `{ delegableRules { totalCount } }`,
		`mutation { setDefaultPrecision(precision: EXACT) }`,
		`mutation { addPrecisionRule(rule: {group: "friends", precision: EXACT}) }`,
		`mutation { deletePrecisionRule(id: "1") }`,
		`mutation { block(user: "1") }`,
		`mutation { setAudience(object: "1", audience: {level: LOW, groups: []}) }`,
		`mutation { setProfileField(field: AGE, value: "1") { id } }`,
	} {
		cases = append(cases, [2]string{query, unanswerable})
	}
	expectScopes(t, cases)
}

func TestSpellingNeverChangesALabel(t *testing.T) {
	const want = "friends_posts my_name friends_name"
	expectScopes(t, [][2]string{
		{`{ me { name } feed { nodes { text owner { name } } } }`, want},
		{`{ feed { nodes { owner { name } text } } me { name } }`, want},
		{`{ id: me { birthday: name name } me: feed { nodes { text text ... { a: owner { name } } } } }`, want},
		{`{ me { ...N } feed { nodes { ... on Object { text owner { ...N } } } } } fragment N on User { name }`, want},
	})
}

func TestVariablesCountWithTheirValuesOrAsAnything(t *testing.T) {
	views := load(t, Builtin)
	for _, c := range []struct{ query, variables, bound, ahead string }{
		{`query($t: ObjectType = PHOTO) { me { posts(type: $t) { totalCount } } }`, `{}`, "my_photos", "my_posts"},
		{`query($t: ObjectType = PHOTO) { me { posts(type: $t) { totalCount } } }`, `{"t": null}`, "my_posts", "my_posts"},
		{`query($m: Boolean) { feed(includeMine: $m) { totalCount } }`, `{"m": false}`, "friends_posts", "my_posts friends_posts"},
		{`query($m: Boolean) { feed(includeMine: $m) { totalCount } }`, `{"m": true}`, "my_posts friends_posts", "my_posts friends_posts"},
		{`query($h: String, $i: ID) { user(handle: $h, id: $i) { id } }`, `{"i": "1"}`, "anyone_id", "anyone_name"},
		{`query($s: Boolean!) { me { id age @skip(if: $s) } }`, `{"s": true}`, "", "my_age"},
		{`query($s: Boolean!) { me { id groups @include(if: $s) } }`, `{"s": false}`, "", unanswerable},
	} {
		if got := summary(analyse(t, views, c.query, c.variables)); got != c.bound {
			t.Errorf("%s with %s: got %q, want %q", c.query, c.variables, got, c.bound)
		}
		if got := summary(analyse(t, views, c.query, "")); got != c.ahead {
			t.Errorf("%s ahead: got %q, want %q", c.query, got, c.ahead)
		}
	}
}

func TestQueriesAreThoseOfTheMapping(t *testing.T) {
	var got []string
	for _, q := range analyse(t, load(t, Builtin), `{ user(handle: "mina") { age posts(type: PHOTO) { nodes { text again: text } } } }`, "").Queries() {
		got = append(got, q.String())
	}
	want := []string{
		"user(id) :- User{id, handle: 'mina'}.",
		"age(age) :- User{age}.",
		"posts(id, whose, u, createdAt) :- Post{id, whose, type: 'PHOTO', owner: u, createdAt}.",
		"text(text) :- Post{type: 'PHOTO', text}.",
	}
	if !slices.Equal(got, want) {
		t.Errorf("got\n%s", strings.Join(got, "\n"))
	}
}
