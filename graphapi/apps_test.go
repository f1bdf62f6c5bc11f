package graphapi_test

import (
	"fmt"
	"net/http"
	"slices"
	"strings"
	"testing"
)

// refused expects a 403 with no data, and compares its lists as JSON.
func (r reply) refused(missing, paths string) reply {
	r.t.Helper()
	r.fails(http.StatusForbidden, "INSUFFICIENT_SCOPE", "")
	same(r.t, "data", string(r.Data), "")
	same(r.t, "missing", string(r.Errors[0].Extensions.Missing), missing)
	same(r.t, "paths", string(r.Errors[0].Extensions.Paths), paths)
	return r
}

func (r reply) needed(scopes string) reply {
	r.t.Helper()
	same(r.t, "scopes", string(r.ok().Extensions.Disclosure.Scopes), scopes)
	return r
}

func TestABirthdayApp(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	ines, omar := s.join("ines"), s.join("omar")
	ines.befriend(omar)
	ines.post("Quince", toFriends)
	omar.ask(`mutation { setProfileField(field: BIRTHDAY, value: "1990-05-17", audience: %s) { id } }`, toFriends).ok()
	app := ines.app("friends_birthday")

	const birthdays = `{ me { friends { nodes { birthday } } } }`
	same(t, "the answer", app.ask(birthdays).body,
		`{"data":{"me":{"friends":{"nodes":[{"birthday":"1990-05-17"}]}}},"extensions":{"disclosure":{"scopes":["friends_birthday"]}}}`+"\n")
	app.ask(`{ me { id } }`).needed(`[]`)

	r := app.ask(`{ me { posts { nodes { text } } } }`).fails(403, "INSUFFICIENT_SCOPE", "my_posts")
	same(t, "data", string(r.Data), "")
	same(t, "missing", string(r.Errors[0].Extensions.Missing), `["my_posts"]`)
	same(t, "the challenge", r.header.Get("WWW-Authenticate"), `Bearer realm="lamplight", error="insufficient_scope", scope="my_posts"`)

	// The scope allows the question. Omar's labels still decide the answer.
	omar.ask(`mutation { setAppCeiling(level: VERY_LOW) }`).ok()
	app.ask(birthdays).is(`{"me":{"friends":{"nodes":[{"birthday":null}]}}}`)

	// The analysis is cached by now, and the decision is not.
	ines.app("my_name")
	app.ask(birthdays).fails(403, "INSUFFICIENT_SCOPE", "friends_birthday")
}

func TestARefusalNamesFieldsAndScopes(t *testing.T) {
	t.Parallel()
	app := newSite(t).join("ines").app("friends_name")
	app.ask(`{ me { pals: friends { nodes { name ...More } } age } } fragment More on User { born: birthday }`).
		refused(`["friends_birthday","my_age"]`, `[["me","pals","nodes","born"],["me","age"]]`).
		fails(403, "INSUFFICIENT_SCOPE", "friends_birthday (for me.pals.nodes.born)")
	app.ask(`{ me { friends { nodes { clearance { level } } } } }`).
		refused(`[]`, `[["me","friends","nodes","clearance"]]`).fails(403, "INSUFFICIENT_SCOPE", "personal token")
}

func TestAMutationIsCheckedWholeBeforeItRuns(t *testing.T) {
	t.Parallel()
	ines := newSite(t).join("ines")
	app := ines.app("write_posts")
	const post = `post(text: "Hi", audience: ` + toFriends + `)`
	app.ask(`mutation { %s { id } createGroup(name: "Choir") }`, post).refused(`[]`, `[["createGroup"]]`)
	app.ask(`mutation { %s { id text } }`, post).fails(403, "INSUFFICIENT_SCOPE", "my_posts")
	app.ask(`mutation { post(text: "Hi", audience: %s) { id } }`, toEveryone).fails(200, "DENIED", "")
	ines.ask(`{ myObjects { totalCount } }`).is(`{"myObjects":{"totalCount":0}}`)

	app.ask(`mutation { %s { id } }`, post).needed(`["write_posts"]`)
	ines.ask(`{ myObjects { totalCount } }`).is(`{"myObjects":{"totalCount":1}}`)
}

func TestOneTextIsLabelledAnewForOtherVariables(t *testing.T) {
	t.Parallel()
	app := newSite(t).join("ines").app("my_photos")
	const query = `query($type: ObjectType, $name: Boolean = false) { me { name @include(if: $name) posts(type: $type) { totalCount } } }`
	for range 2 {
		app.askWith(query, `{"type": "PHOTO"}`).needed(`["my_photos"]`)
		app.askWith(query, `{"type": "PHOTO", "name": true}`).refused(`["my_name"]`, `[["me","name"]]`)
		for _, variables := range []string{`{"type": "TEXT"}`, `{"type": null}`, `{}`} {
			app.askWith(query, variables).fails(403, "INSUFFICIENT_SCOPE", "my_posts")
		}
	}
}

func TestParserDifferencesOpenNothing(t *testing.T) {
	t.Parallel()
	ines := newSite(t).join("ines")
	app := ines.app("write_posts", "my_photos")

	// The executor's own parser would read one block string, and then createGroup.
	const smuggler = "mutation { post(text: \"Hi\", audience: {level: LOW, groups: [\"friends\"\"friends\"]}) { id } " +
		"#\"\"\"]}) { id } createGroup(name: \"Smuggled\")\n}"
	if r := app.askWith(smuggler, "null").needed(`["write_posts"]`); strings.Contains(r.body, "createGroup") {
		t.Errorf("got %s", r.body)
	}
	ines.ask(`{ me { groups } }`).is(`{"me":{"groups":["friends"]}}`)

	for _, variables := range []string{`{"s": null}`, `{"s": "true"}`, `{"s": 1}`} {
		r := app.askWith(`query($s: Boolean = true) { me { name @skip(if: $s) } }`, variables).fails(200, "BAD_INPUT", "Boolean")
		same(t, "data", string(r.Data), "")
	}
	ines.askWith(`query($n: Int) { me { posts(first: $n) { nodes { text } } } }`, `{}`).is(`{"me":{"posts":{"nodes":[{"text":"Hi"}]}}}`)
	ines.ask(`{ me { ... on User { ... { name } } } }`).is(`{"me":{"name":"Ines"}}`)
	app.ask(`{ me { ... on User { ... { name } } } }`).refused(`["my_name"]`, `[["me","name"]]`)
	app.ask(`{ me { name @skip(if: true) } }`).is(`{"me":{}}`)
	app.ask(`{ me @skip(if: true) { name } }`).is(`{}`)
}

func TestDisclosureAnswersAnyToken(t *testing.T) {
	t.Parallel()
	ines := newSite(t).join("ines")
	const query = `{ disclosure(query: %q, operationName: %s) { answerable scopes } }`
	for _, c := range []*caller{ines, ines.app()} {
		c.ask(query, `{ me { name birthday } }`, "null").is(`{"disclosure":{"answerable":true,"scopes":["my_name","my_birthday"]}}`)
		c.ask(query, `{ me { groups } }`, "null").is(`{"disclosure":{"answerable":false,"scopes":[]}}`)
		c.ask(query, `query A { me { id } } query B($t: ObjectType = PHOTO) { me { posts(type: $t) { totalCount } } }`, `"B"`).
			is(`{"disclosure":{"answerable":true,"scopes":["my_posts"]}}`)
		c.ask(query, "{\n  you }", "null").fails(200, "BAD_INPUT", `line 2, column 3: Cannot query field "you"`)
		c.ask(query, strings.Repeat("{ me ", 100), "null").fails(200, "LIMIT", "brackets")
	}
}

func TestIntrospectionAnswersAnyToken(t *testing.T) {
	t.Parallel()
	app := newSite(t).join("ines").app()
	// What common tools send, with nine levels of wrapped types.
	r := app.ask(`query IntrospectionQuery { __schema {
			queryType { name kind } mutationType { name kind } subscriptionType { name kind } types { ...FullType }
			directives { name description locations args(includeDeprecated: true) { ...InputValue } } } }
		fragment FullType on __Type { kind name description specifiedByURL
			fields(includeDeprecated: true) { name description args { ...InputValue } type { ...TypeRef } isDeprecated deprecationReason }
			inputFields { ...InputValue } interfaces { ...TypeRef } possibleTypes { ...TypeRef }
			enumValues(includeDeprecated: true) { name description isDeprecated deprecationReason } }
		fragment InputValue on __InputValue { name description type { ...TypeRef } defaultValue }
		fragment TypeRef on __Type { kind name %s }`, strings.Repeat("ofType { kind name ", 9)+strings.Repeat("}", 9)).needed(`[]`)
	if types := r.texts("__schema.types.name"); !slices.Contains(types, "User") || !slices.Contains(types, "AudienceInput") {
		t.Errorf("the types are %q", types)
	}
	app.ask(`{ a: __type(name: "PageInfo") { description } b: __type(name: "Time") { kind } c: __type(name: "None") { kind } }`).
		is(`{"a":{"description":"Where a page ends."},"b":{"kind":"SCALAR"},"c":null}`)
}

func TestOneForbiddenFieldDeepInALongQuery(t *testing.T) {
	t.Parallel()
	app := newSite(t).join("ines").app("my_posts", "comments_on_my_posts", "anyone_name")
	var long strings.Builder
	for i := range 150 {
		fmt.Fprintf(&long, "p%d: posts(first: 1) { nodes { id text createdAt comments(first: 1) { nodes { text author { name } } } } } ", i)
	}
	const query = `{ me { %s posts(first: 1) { nodes { ...Talk } } } }
		fragment Talk on Object { comments(first: 1) { nodes { comments(first: 1) { nodes { author { name %s } } } } } }`
	app.ask(query, &long, "").ok()
	app.ask(query, &long, "born: birthday").
		refused(`["anyone_birthday"]`, `[["me","posts","nodes","comments","nodes","comments","nodes","author","born"]]`).
		fails(403, "INSUFFICIENT_SCOPE", "anyone_birthday (for me.posts.nodes.comments.nodes.comments.nodes.author.born)")
}

func TestAnOperationPastTheLimitOnFieldsIsNotAnalysed(t *testing.T) {
	t.Parallel()
	app := newSite(t).join("ines").app("my_name")
	var wide strings.Builder
	for i := range 150 {
		fmt.Fprintf(&wide, "a%d: me { ...All } ", i)
	}
	// Had it been analysed, the grant would have been found short.
	app.ask(`{ %s } fragment All on User { id handle name about birthday age gender region languages hobbies education work relationship }`, &wide).
		fails(200, "LIMIT", "more than 2000 fields")
	same(t, "the record", app.record(), "[] []")
}
