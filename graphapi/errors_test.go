package graphapi_test

import (
	"fmt"
	"log/slog"
	"net/http"
	"strings"
	"testing"

	"github.com/lamplight/lamplight/graphapi"
)

func TestFieldErrorsCarryTheirCodes(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	ines, omar := s.join("ines"), s.join("omar")
	ines.befriend(omar)
	post := ines.post("Quince", toFriends)
	fill := strings.NewReplacer("POST", `"`+post+`"`, "INES", `"`+ines.id+`"`, "ABSENT", `"`+absentID+`"`, "FRIENDS", toFriends)
	for _, c := range []struct{ query, code, text string }{
		{`mutation { like(on: ABSENT) { id } }`, "NOT_FOUND", "not found"},
		{`mutation { editText(object: POST, text: "Mine") }`, "DENIED", "not allowed"},
		{`mutation { share(object: POST, audience: FRIENDS) { id } }`, "DENIED", "not allowed"},
		{`mutation { post(text: "` + strings.Repeat("x", 20_001) + `", audience: FRIENDS) { id } }`, "LIMIT", "20000 characters"},
		{`mutation { post(text: "a\u0000b", audience: FRIENDS) { id } }`, "BAD_INPUT", "NUL"},
		{`mutation { post(audience: FRIENDS) { id } }`, "BAD_INPUT", "empty"},
		{`mutation { post(text: "x", audience: {level: LOW, groups: ["Choir"]}) { id } }`, "BAD_INPUT", "Choir"},
		{`mutation { post(text: "x", media: ["m1"], audience: FRIENDS) { id } }`, "BAD_INPUT", `no upload with the id "m1"`},
		{`mutation { writeOnWall(user: INES, text: "x", media: ["m1"]) { id } }`, "BAD_INPUT", `no upload with the id "m1"`},
		{`mutation { block(user: "ines") }`, "BAD_INPUT", `"user" takes an id`},
		{`mutation { like(on: 7) { id } }`, "BAD_INPUT", `"on" takes an id`},
		{`mutation { tag(on: POST, user: "") { id } }`, "BAD_INPUT", `"user" takes an id`},
		{`{ object(id: "' OR 1=1") { id } }`, "BAD_INPUT", `"id" takes an id`},
		{`{ me { post(id: "x") { id } } }`, "BAD_INPUT", `"id" takes an id`},
		{`{ user(id: "x") { id } }`, "BAD_INPUT", `"id" takes an id`},
		{`{ user { id } }`, "BAD_INPUT", "exactly one"},
		{`{ user(id: INES, handle: "ines") { id } }`, "BAD_INPUT", "exactly one"},
		{`{ user(handle: "\u0000") { id } }`, "BAD_INPUT", "NUL"},
		{`{ search(text: "\u0000") { totalCount } }`, "BAD_INPUT", "NUL"},
	} {
		omar.askWith(fill.Replace(c.query), "null").fails(200, c.code, c.text)
	}
	omar.ask(`{ myObjects { totalCount } }`).is(`{"myObjects":{"totalCount":0}}`)
	same(t, "the log", s.log.String(), "")
}

func TestAFieldErrorLeavesTheRestOfTheAnswer(t *testing.T) {
	t.Parallel()
	ines := newSite(t).join("ines")
	for range 30 {
		ines.post("Quince", toFriends)
	}
	r := ines.ask(`{ me { handle } i: user(handle: "ines") { posts(first: 30) { nodes { l: likes(after: "?") { totalCount } } } } }`)
	same(t, "data", string(r.Data), `{"me":{"handle":"ines"},"i":null}`)
	same(t, "the number of errors", len(r.Errors), 20)
	for i, e := range r.Errors {
		same(t, "an error", e.Extensions.Code+string(e.Path), fmt.Sprintf(`BAD_INPUT["i","posts","nodes",%d,"l"]`, i))
	}
}

func TestAnOutageIsInternal(t *testing.T) {
	t.Parallel()
	ines := newSite(t).join("ines")
	post := ines.post("Quince", toFriends)
	internal := func(r reply, status int, text, data, cause string) {
		t.Helper()
		r.fails(status, "INTERNAL", text)
		same(t, "data", string(r.Data), data)
		if strings.Contains(r.body, cause) || !strings.Contains(ines.log.String(), cause) {
			t.Errorf("%q belongs in the log alone\nanswer: %s\nlog: %s", cause, r.body, ines.log)
		}
	}
	breakTable := func(name string) {
		_, err := ines.pool.Exec(t.Context(), "ALTER TABLE "+name+" RENAME TO gone_"+name)
		ines.check(err)
	}

	breakTable("profile_fields")
	internal(ines.ask(`{ object(id: %q) { author { about } } }`, post), 500, "went wrong", "", "profile_fields")
	internal(ines.ask(`mutation { like(on: %q) { author { about } } }`, post), 200, "the change was made", "null", "SQLSTATE")
	ines.ask(`{ object(id: %q) { likes { totalCount } } }`, post).is(`{"object":{"likes":{"totalCount":1}}}`)

	breakTable("objects")
	internal(ines.ask(`{ object(id: %q) { id } }`, post), 500, "went wrong", "", "objects")
	internal(ines.ask(`mutation { deleteObject(id: %q) }`, post), 200, "went wrong", "null", "objects")

	ines.pool.Close()
	internal(ines.ask(`{ me { id } }`), 500, "went wrong", "", "closed pool")
}

func TestAPanicIsInternal(t *testing.T) {
	t.Parallel()
	log := new(logBuffer)
	api, err := graphapi.New(nil, graphapi.BuiltinViews(), slog.New(slog.NewTextHandler(log, nil)))
	if err != nil {
		t.Fatal(err)
	}
	c := caller{site: &site{t: t, server: listen(t, api)}, token: "any"}
	r := c.ask(`{ me { id } }`).fails(500, "INTERNAL", "went wrong")
	if strings.Contains(r.body, "nil pointer") || !strings.Contains(log.String(), "nil pointer") {
		t.Errorf("the panic belongs in the log alone\nanswer: %s\nlog: %s", r.body, log)
	}
}

func TestHiddenIsAbsentByteForByte(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	ines, omar, piet := s.join("ines"), s.join("omar"), s.join("piet")
	ines.befriend(omar, piet)
	open, secret := ines.post("Quince for all", toFriends), ines.post("Quince for me", toNobody)
	piet.ask(`mutation { block(user: %q) }`, omar.id).ok()
	whole := func(r reply) string {
		r.header.Del("Date")
		return fmt.Sprint(r.status, r.header, r.body)
	}

	for hidden, queries := range map[string][]string{
		secret: {
			`{ object(id: %q) { id thread(after: "?") { totalCount } } }`, `{ user(handle: "ines") { post(id: %q) { id } } }`,
			`mutation { comment(on: %q, text: "x") { id } }`, `mutation { like(on: %q) { id } }`,
			`mutation { tag(on: %q, user: "` + omar.id + `") { id } }`,
			`mutation { addLocation(on: %q, place: {city: "x"}, audience: {level: LOW, groups: ["nope"]}) { id } }`,
			`mutation { share(object: %q, audience: ` + toFriends + `) { id } }`, `mutation { editText(object: %q, text: "") }`,
			`mutation { setAudience(object: %q, audience: ` + toFriends + `) }`, `mutation { deleteObject(id: %q) }`,
			`mutation { setAudience(object: %q, audience: {level: LOW, groups: ["nope"]}) }`,
		},
		piet.id: {
			`{ user(id: %q) { id } }`, `mutation { requestFriend(user: %q) }`, `mutation { acceptFriend(user: %q) { id } }`,
			`mutation { removeFriend(user: %q) }`, `mutation { unblock(user: %q) }`, `mutation { writeOnWall(user: %q, text: "x") { id } }`,
			`mutation { setClearance(user: %q, clearance: {level: LOW, types: [], groups: []}) { id } }`,
			`mutation { tag(on: "` + open + `", user: %q) { id } }`,
		},
	} {
		for _, query := range queries {
			same(t, query, whole(omar.ask(query, hidden)), whole(omar.ask(query, absentID)))
		}
	}

	const list = `{ totalCount pageInfo { hasNextPage endCursor } nodes { id } }`
	const everything = `{ feed(first: 1) ` + list + ` search(text: "quince") ` + list + ` user(handle: "ines") { about posts ` + list + ` friends ` + list + ` }
		object(id: %q) { comments(first: 1) ` + list + ` likes ` + list + ` thread ` + list + ` } }`
	ines.comment(open, "Seen")
	before := whole(omar.ask(everything, open).ok())
	ines.post("More quince", toNobody)
	ines.comment(ines.create(`comment(on: %q, text: "Unseen", audience: %s)`, open, toNobody), "Public, under a hidden one")
	piet.create(`like(on: %q)`, open)
	ines.ask(`mutation { setProfileField(field: ABOUT, value: "Unseen") { id } }`).ok()
	same(t, "the answer after hidden changes", whole(omar.ask(everything, open)), before)
}

func TestLimitsHoldForEveryTokenBeforeAnythingRuns(t *testing.T) {
	t.Parallel()
	ines := newSite(t).join("ines")
	const post = `a: post(text: "x", audience: ` + toFriends + `) { id } b: post(text: "x", audience: ` + toFriends + `) `
	for query, text := range map[string]string{
		"mutation {" + post + "{ id } }" + strings.Repeat(" ", 256<<10):                                        "bytes",
		"mutation {" + post + strings.Repeat("{ parent ", 100):                                                 "brackets",
		"mutation {" + post + strings.Repeat("{ parent ", 19) + "{ id }" + strings.Repeat("}", 20):             "fields more than 20 deep",
		"mutation {" + post + "{ thread(first: 10001) { totalCount } } }":                                      "at most 10000",
		"mutation {" + post + "{ thread(first: 10000) { nodes { comments(first: 100) { nodes { id } } } } } }": "costs more",
	} {
		for _, c := range []*caller{ines, ines.app("write_posts")} {
			c.askWith(query, "null").fails(http.StatusOK, "LIMIT", text)
		}
	}
	ines.ask(`{ myObjects { totalCount } }`).is(`{"myObjects":{"totalCount":0}}`)
}

func TestTheTextOfAnAnswerIsBounded(t *testing.T) {
	t.Parallel()
	var aliases strings.Builder
	for i := range 190 {
		fmt.Fprintf(&aliases, "a%d: text ", i)
	}
	for _, character := range []string{"😀", "<"} { // The second is one byte, and six in JSON.
		ines := newSite(t).join("ines")
		for range 3 {
			ines.post(strings.Repeat(character, 20_000), toNobody)
		}
		r := ines.ask(`{ me { posts { nodes { %s } } } }`, &aliases).fails(200, "LIMIT", "bytes of text")
		same(t, "data", string(r.Data), "")
	}
}
