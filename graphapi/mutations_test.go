package graphapi_test

import (
	"encoding/json"
	"strings"
	"testing"
)

func TestFriendships(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	ines, omar := s.join("ines"), s.join("omar")
	const requests = `{ friendRequests { nodes { handle } } sentFriendRequests { nodes { handle } } }`
	const clearances = `{ me { clearance { level } friends { nodes { clearance { level types groups } } } } }`

	ines.ask(`mutation { requestFriend(user: %q, clearance: {level: HIGH, types: [LIKE, TEXT], groups: []}) }`, omar.id).is(`{"requestFriend":true}`)
	ines.ask(requests).is(`{"friendRequests":{"nodes":[]},"sentFriendRequests":{"nodes":[{"handle":"omar"}]}}`)
	omar.ask(requests).is(`{"friendRequests":{"nodes":[{"handle":"ines"}]},"sentFriendRequests":{"nodes":[]}}`)
	omar.ask(`mutation { acceptFriend(user: %q, clearance: {level: LOW, types: PHOTO, groups: "friends"}) { handle clearance { level types groups } } }`, ines.id).
		is(`{"acceptFriend":{"handle":"ines","clearance":{"level":"LOW","types":["PHOTO"],"groups":["friends"]}}}`)
	ines.ask(clearances).is(`{"me":{"clearance":null,"friends":{"nodes":[{"clearance":{"level":"HIGH","types":["TEXT","LIKE"],"groups":[]}}]}}}`)
	ines.ask(`mutation { setClearance(user: %q, clearance: {level: VERY_LOW, types: [], groups: ["friends"]}) { clearance { level types } } }`, omar.id).
		is(`{"setClearance":{"clearance":{"level":"VERY_LOW","types":[]}}}`)
	omar.ask(`mutation { removeFriend(user: %q) }`, ines.id).is(`{"removeFriend":true}`)
	ines.ask(clearances).is(`{"me":{"clearance":null,"friends":{"nodes":[]}}}`)

	const blocks = `{ blocked { nodes { handle } } user(handle: "omar") { handle } }`
	ines.ask(`mutation { block(user: %q) }`, omar.id).is(`{"block":true}`)
	ines.ask(blocks).is(`{"blocked":{"nodes":[{"handle":"omar"}]},"user":null}`)
	ines.ask(`mutation { unblock(user: %q) }`, omar.id).is(`{"unblock":true}`)
	ines.ask(blocks).is(`{"blocked":{"nodes":[]},"user":{"handle":"omar"}}`)
}

func TestGroupsAndSettings(t *testing.T) {
	t.Parallel()
	ines := newSite(t).join("ines")
	ines.ask(`mutation {
		a: createGroup(name: "Choir") b: createGroup(name: "Work") renameGroup(name: "choir", to: "Band") deleteGroup(name: "Work")
		setDefaultClearance(clearance: {level: LOW, types: [TEXT], groups: ["Band"]})
		setWallWriters(audience: {level: HIGH, groups: ["Band"]})
		setFriendListAudience(audience: {level: VERY_HIGH, groups: []})
		setAppCeiling(level: MEDIUM) }`).
		is(`{"a":true,"b":true,"renameGroup":true,"deleteGroup":true,"setDefaultClearance":true,"setWallWriters":true,"setFriendListAudience":true,"setAppCeiling":true}`)
	ines.ask(`{ me { groups } defaultClearance { level types groups } wallWriters { level groups shareable } friendListAudience { level groups } appCeiling }`).
		is(`{"me":{"groups":["friends","Band"]},"defaultClearance":{"level":"LOW","types":["TEXT"],"groups":["Band"]},
			"wallWriters":{"level":"HIGH","groups":["Band"],"shareable":false},"friendListAudience":{"level":"VERY_HIGH","groups":[]},"appCeiling":"MEDIUM"}`)
}

func TestEachProfileFieldIsItsOwn(t *testing.T) {
	t.Parallel()
	ines := newSite(t).join("ines")
	for field := range strings.FieldsSeq("about birthday age gender region languages hobbies education work relationship") {
		ines.ask(`{ me { %s } }`, field).is(`{"me":{%q:null}}`, field)
		ines.ask(`mutation { setProfileField(field: %s, value: "my %s") { %[2]s } }`, strings.ToUpper(field), field).
			is(`{"setProfileField":{"%s":"my %[1]s"}}`, field)
	}
}

func TestSetProfileFieldTellsOmittedFromNull(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	ines, omar := s.join("ines"), s.join("omar")
	ines.befriend(omar)
	const friends = `"audience": {"level": "LOW", "groups": ["friends"]}`
	for _, step := range []struct{ variables, own, friend string }{
		{`{"value": "cook"}`, `"cook"`, `null`},
		{`{` + friends + `}`, `"cook"`, `"cook"`},
		{`{"value": "baker"}`, `"baker"`, `"baker"`},
		{`{"value": null, ` + friends + `}`, `null`, `null`},
		{`{"value": "cook", ` + friends + `}`, `"cook"`, `"cook"`},
		{`{}`, `null`, `null`},
	} {
		ines.askWith(`mutation($value: String, $audience: AudienceInput) { setProfileField(field: WORK, value: $value, audience: $audience) { work } }`, step.variables).
			is(`{"setProfileField":{"work":%s}}`, step.own)
		omar.ask(`{ user(handle: "ines") { work } }`).is(`{"user":{"work":%s}}`, step.friend)
	}
}

func TestObjectsAreMadeChangedAndDeleted(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	ines, omar := s.join("ines"), s.join("omar")
	ines.befriend(omar)
	post := ines.create(`post(text: "Quince", media: [], audience: %s)`, toFriends)
	const label = `{ object(id: %q) { text audience { level shareable } } }`
	ines.ask(label, post).is(`{"object":{"text":"Quince","audience":{"level":"LOW","shareable":false}}}`)
	ines.ask(`mutation { editText(object: %q, text: "Pear") a: setAudience(object: %[1]q, audience: %s, shareable: true)
		b: setAudience(object: %[1]q, audience: {level: MEDIUM, groups: ["friends"]}) }`, post, toFriends).is(`{"editText":true,"a":true,"b":true}`)
	ines.ask(label, post).is(`{"object":{"text":"Pear","audience":{"level":"MEDIUM","shareable":true}}}`)

	omar.ask(`mutation { comment(on: %q, text: "Hm", audience: %s) { audience { level groups } parent { comments { totalCount } } }
		like(on: %[1]q, audience: %[3]s) { type audience { level } }
		share(object: %[1]q, audience: {level: HIGH, groups: []}, shareable: true) { text note audience { shareable } } }`, post, toNobody, toFriends).
		is(`{"comment":{"audience":{"level":"HIGH","groups":[]},"parent":{"comments":{"totalCount":1}}},"like":{"type":"LIKE","audience":{"level":"LOW"}},
			"share":{"text":"Pear","note":null,"audience":{"shareable":true}}}`)

	// A mutation returns what it made, though its label is the owner's secret.
	for _, mutation := range []string{`writeOnWall(text: "Hi", `, `tag(on: "` + post + `", `} {
		made := omar.ask(`mutation { made: %s user: %q, atLeast: VERY_HIGH) { id owner { handle } audience { level } } }`, mutation, ines.id).ok()
		same(t, "its owner and label", made.text("made.owner.handle")+made.text("made.audience"), "ines<nil>")
		same(t, "its level", ines.ask(label, made.text("made.id")).ok().text("object.audience.level"), "VERY_HIGH")
	}

	ines.ask(`mutation { deleteObject(id: %q) }`, post).is(`{"deleteObject":true}`)
	ines.ask(label, post).is(`{"object":null}`)
}

func TestEachMutationSeesThoseBeforeIt(t *testing.T) {
	t.Parallel()
	ines := newSite(t).join("ines")
	ines.ask(`mutation { a: post(text: "same", audience: %s) { ...Count } b: post(text: "same", audience: %[1]s) { ...Count } }
		fragment Count on Object { owner { posts { totalCount } } }`, toFriends).
		is(`{"a":{"owner":{"posts":{"totalCount":1}}},"b":{"owner":{"posts":{"totalCount":2}}}}`)
}

func TestMutationsStopAtTheFirstFailure(t *testing.T) {
	t.Parallel()
	ines := newSite(t).join("ines")
	r := ines.ask(`mutation { a: createGroup(name: "Before")
		b: deleteObject(id: %q) c: createGroup(name: "After") }`, absentID).fails(200, "NOT_FOUND", "not found")
	same(t, "the path", string(r.Errors[0].Path), `["b"]`)
	same(t, "the location", string(r.Errors[0].Locations), `[{"line":2,"column":3}]`)
	ines.ask(`{ me { groups } }`).is(`{"me":{"groups":["friends","Before"]}}`)
}

func TestTextComesBackAsItWasSent(t *testing.T) {
	t.Parallel()
	ines := newSite(t).join("ines")
	const text = "\"\"\" \\u0041 \\ #}) ' ; -- <b>&\r\n\t\u2028 😀 $v0 %s"
	quoted, err := json.Marshal(text)
	ines.check(err)
	r := ines.askWith(`mutation($t: String) { a: post(text: $t, audience: `+toNobody+`) { text } b: post(text: `+string(quoted)+`, audience: `+toNobody+`) { text } }`,
		`{"t": `+string(quoted)+`}`).ok()
	same(t, "in a variable", r.text("a.text"), text)
	same(t, "in a literal", r.text("b.text"), text)
}
