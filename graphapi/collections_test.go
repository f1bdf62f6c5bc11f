package graphapi_test

import (
	"fmt"
	"net/http"
	"strings"
	"testing"

	"github.com/lamplight/lamplight/internal/limits"
	"github.com/lamplight/lamplight/labels"
	"github.com/lamplight/lamplight/osn"
)

// collect makes a collection with these rules, and returns its id.
func (c *caller) collect(name, audience string, rules ...string) string {
	c.t.Helper()
	id := c.create(`createCollection(name: %q, audience: %s)`, name, audience)
	for _, rule := range rules {
		c.addRule(id, rule).ok()
	}
	return id
}

func (c *caller) addRule(collection, rule string) reply {
	c.t.Helper()
	return c.ask(`mutation { id: addCollectionRule(collection: %q, rule: %q) }`, collection, rule)
}

// finds checks the texts of a collection's items.
func (c *caller) finds(collection, want string) {
	c.t.Helper()
	r := c.ask(`{ collection(id: %q) { items { totalCount nodes { text } } } }`, collection).ok()
	same(c.t, "items", r.text("collection.items.nodes.text"), want)
	same(c.t, "their number", r.text("collection.items.totalCount"), fmt.Sprint(len(strings.Fields(want))))
}

// paperAlbum has the paper's people, who are all friends, and two photos of Pete's
// in which Alice and Bob are tagged. In a third, Alice is alone.
type paperAlbum struct {
	sue, alice, bob, pete *caller
	id, bobOnBeach        string
}

func newPaperAlbum(s *site) paperAlbum {
	a := paperAlbum{sue: s.join("sue"), alice: s.join("alice"), bob: s.join("bob"), pete: s.join("pete")}
	a.sue.befriend(a.alice, a.bob, a.pete)
	a.alice.befriend(a.bob, a.pete)
	a.bob.befriend(a.pete)
	for _, text := range []string{"picnic", "beach", "portrait"} {
		photo, err := s.service.Post(s.t.Context(), a.pete.viewer, osn.Post{Type: labels.Photo, Text: text, Audience: publicAudience()})
		s.check(err)
		a.alice.create(`tag(on: %q, user: %q)`, photo.ID, a.alice.id)
		if text != "portrait" {
			a.bobOnBeach = a.bob.create(`tag(on: %q, user: %q)`, photo.ID, a.bob.id)
		}
	}
	a.sue.collect("allFriends", toFriends, `allFriends@sue($f) :- friend@alice($f)`, `allFriends@sue($f) :- friend@bob($f)`)
	a.id = a.sue.collect("album", toFriends, `album@sue($p) :- allFriends@sue($f), photo@$f($p), tag@$f($p, alice), tag@$f($p, bob)`)
	return a
}

func TestThePapersAlbum(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	a, stranger := newPaperAlbum(s), s.join("zed")
	a.alice.finds(a.id, "beach picnic")
	a.alice.ask(`{ user(handle: "sue") { collections { totalCount nodes {
		name owner { name } snapshot takenAt partial myRight audience { level } rules { id } people { totalCount } } } } }`).
		is(`{"user":{"collections":{"totalCount":2,"nodes":[{"name":"album",%s:0}},{"name":"allFriends",%[1]s:4}}]}}}`,
			`"owner":{"name":"Sue"},"snapshot":false,"takenAt":null,"partial":false,"myRight":null,"audience":null,"rules":[],"people":{"totalCount"`)

	const page = `{ me { collection(id: %q) { items(first: 1, after: %s) { nodes { text } pageInfo { hasNextPage endCursor } } } } }`
	first := a.sue.ask(page, a.id, "null").ok()
	second := a.sue.ask(page, a.id, `"`+first.text("me.collection.items.pageInfo.endCursor")+`"`).ok()
	for want, r := range map[string]reply{"beach true": first, "picnic false": second} {
		same(t, "page", r.text("me.collection.items.nodes.text")+" "+r.text("me.collection.items.pageInfo.hasNextPage"), want)
	}
	a.sue.ask(page, a.id, `"nonsense"`).fails(http.StatusOK, "BAD_INPUT", "cursor")
	a.alice.ask(page, a.id, "null").is(`{"me":{"collection":null}}`)

	for _, format := range []string{
		`{ collection(id: %q) { name } }`, `mutation { takeSnapshot(collection: %q) { id } }`, `mutation { deleteCollection(id: %q) }`,
		`mutation { addCollectionRule(collection: %q, rule: "x") }`, `mutation { renameCollection(collection: %q, name: "x") { id } }`,
		`mutation { grantOnCollection(collection: %q, group: "friends", right: GRANT) }`,
	} {
		same(t, "hidden and absent", stranger.ask(format, a.id).body, stranger.ask(format, absentID).body)
	}

	a.bob.ask(`mutation { deleteObject(id: %q) }`, a.bobOnBeach).ok()
	a.alice.finds(a.id, "picnic")
	a.sue.ask(`mutation { renameCollection(collection: %q, name: "Both") { name }
		setCollectionAudience(collection: %[1]q, audience: %s) { audience { level groups } items { totalCount } } }`, a.id, toNobody).
		is(`{"renameCollection":{"name":"Both"},"setCollectionAudience":{"audience":{"level":"HIGH","groups":[]},"items":{"totalCount":1}}}`)
	a.alice.ask(`{ collection(id: %q) { name } }`, a.id).is(`{"collection":null}`)
	a.sue.ask(`mutation { deleteCollection(id: %q) }`, a.id).is(`{"deleteCollection":true}`)
	a.sue.ask(`{ me { collections { nodes { name } } } }`).is(`{"me":{"collections":{"nodes":[{"name":"allFriends"}]}}}`)
}

func TestAnAppsCeilingsHoldForEveryFactOfACollection(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	a := newPaperAlbum(s)
	const medium = `{level: MEDIUM, groups: ["friends"]}`
	a.bob.ask(`mutation { setAudience(object: %q, audience: %s) }`, a.bobOnBeach, medium).ok()
	app := func(ceiling labels.Level) *caller {
		grant := s.wall("anyone_collection_items anyone_posts")
		grant.Ceiling = &ceiling
		return a.alice.grant(grant)
	}
	a.alice.finds(a.id, "beach picnic")
	app(labels.Medium).finds(a.id, "picnic")
	a.bob.ask(`mutation { setAppCeiling(level: MEDIUM) }`).ok()
	app(labels.Medium).finds(a.id, "beach picnic")
	app(labels.Low).finds(a.id, "picnic")
	app(labels.VeryLow).ask(`{ collection(id: %q) { name } }`, a.id).is(`{"collection":null}`)

	// No other scopes add up to what a collection holds.
	var others []string
	for _, scope := range everyScope(s) {
		if !strings.HasSuffix(scope, "_collection_items") {
			others = append(others, scope)
		}
	}
	a.alice.app(others...).ask(`{ collection(id: %q) { items { totalCount } } }`, a.id).
		fails(http.StatusForbidden, "INSUFFICIENT_SCOPE", "anyone_collection_items")
}

func TestRightsOnACollection(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	sue, alice := s.join("sue"), s.join("alice")
	sue.befriend(alice)
	alice.post("quince", toFriends)
	album := sue.collect("album", toFriends)
	const rule = `album@sue($p) :- post@alice($p)`
	alice.addRule(album, rule).fails(http.StatusOK, "DENIED", "")
	for _, holder := range []string{``, `group: ""`, `group: "nobody"`, fmt.Sprintf(`user: %q, group: "friends"`, alice.id)} {
		sue.ask(`mutation { grantOnCollection(collection: %q, right: WRITE, %s) }`, album, holder).fails(http.StatusOK, "BAD_INPUT", "")
	}

	sue.ask(`mutation { grantOnCollection(collection: %q, user: %q, right: WRITE) }`, album, alice.id).is(`{"grantOnCollection":true}`)
	id := alice.addRule(album, rule).ok().text("id")
	sue.finds(album, "quince")
	alice.ask(`{ contributions { nodes { name myRight rights { right } } } }`).
		is(`{"contributions":{"nodes":[{"name":"album","myRight":"WRITE","rights":[]}]}}`)

	sue.ask(`mutation { revokeOnCollection(collection: %q, user: %q) }`, album, alice.id).is(`{"revokeOnCollection":true}`)
	sue.finds(album, "")
	alice.ask(`{ myCollectionRules { id stopped collection { name } } }`).
		is(`{"myCollectionRules":[{"id":%q,"stopped":true,"collection":{"name":"album"}}]}`, id)

	sue.ask(`mutation { a: grantOnCollection(collection: %q, group: "friends", right: GRANT) b: grantOnCollection(collection: %[1]q, user: %q, right: WRITE) }`,
		album, alice.id).ok()
	sue.ask(`{ collection(id: %q) { myRight rights { user { name } group right } rules { text stopped author { name } } } }`, album).
		is(`{"collection":{"myRight":"GRANT",
			"rights":[{"user":null,"group":"friends","right":"GRANT"},{"user":{"name":"Alice"},"group":null,"right":"WRITE"}],
			"rules":[{"text":%q,"stopped":false,"author":{"name":"Alice"}}]}}`, rule)
	sue.ask(`mutation { deleteCollectionRule(id: %q) }`, id).is(`{"deleteCollectionRule":true}`)
	sue.finds(album, "")
}

func TestAFaultInARuleHasItsLineAndColumn(t *testing.T) {
	t.Parallel()
	sue := newSite(t).join("sue")
	album := sue.collect("album", toFriends)
	for rule, want := range map[string]string{
		"album@sue($p) :-\n  photo@sue($p) photo@sue($p)": "2:17",
		"album@sue($p) :-\n\n photo@nobody($p)":           "3:8",
		"album@sue($p) :- fotos@sue($p)":                  "1:18",
		"album@sue($p) :- tag@sue($p)":                    "1:18",
		"album@sue($q) :- photo@sue($p)":                  "1:11",
	} {
		fault := sue.addRule(album, rule).fails(http.StatusOK, "BAD_INPUT", "line").Errors[0].Extensions
		same(t, rule, fmt.Sprint(fault.Line, ":", fault.Column), want)
	}
	sue.addRule(album, "album@sue($p) :- photo@sue($p)"+strings.Repeat(", photo@sue($p)", limits.RuleAtoms)).fails(http.StatusOK, "LIMIT", "line 1")
	sue.ask(`{ myCollectionRules { id } }`).is(`{"myCollectionRules":[]}`)
}

func TestASnapshotOverTheAPI(t *testing.T) {
	t.Parallel()
	sue := newSite(t).join("sue")
	album := sue.create(`createCollection(name: "album", audience: %s, snapshot: true)`, toFriends)
	sue.addRule(album, `album@sue($p) :- post@sue($p)`).ok()
	sue.post("quince", toFriends)
	sue.finds(album, "")
	taken := sue.ask(`mutation { it: takeSnapshot(collection: %q) { snapshot takenAt items { nodes { text } } } }`, album)
	taken.is(`{"it":{"snapshot":true,"takenAt":%q,"items":{"nodes":[{"text":"quince"}]}}}`, taken.text("it.takenAt"))
	sue.post("medlar", toFriends)
	sue.finds(album, "quince")
}

func TestACostlyRuleTakesTheAlbumOnlyIfItIsTheOwners(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	sue, alice := s.join("sue"), s.join("alice")
	sue.befriend(alice)
	sue.post("quince", toFriends)
	alice.sending("mutation { " + repeated(`a%d: post(text: "plum", audience: `+toFriends+`) { id } `, 10) + "}")()
	album := sue.collect("album", toFriends, `album@sue($p) :- post@sue($p)`)
	sue.ask(`mutation { grantOnCollection(collection: %q, user: %q, right: WRITE) }`, album, alice.id).ok()
	product := `album@sue($p) :- post@alice($p)` + repeated(`, post@alice($p%d)`, 9)

	hers := alice.addRule(album, product).ok().text("id")
	sue.ask(`{ collection(id: %q) { partial costlyRules { id } items { nodes { text } } } }`, album).
		is(`{"collection":{"partial":true,"costlyRules":[{"id":%q}],"items":{"nodes":[{"text":"quince"}]}}}`, hers)

	sue.ask(`mutation { deleteCollectionRule(id: %q) }`, hers).ok()
	sue.addRule(album, product).ok()
	other := sue.collect("other", toFriends, `other@sue($p) :- post@sue($p)`)
	r := alice.ask(`{ a: collection(id: %q) { items { totalCount } } b: collection(id: %[1]q) { partial costlyRules { id } }
		c: collection(id: %q) { items { totalCount } } }`, album, other).fails(http.StatusOK, "LIMIT", "too costly")
	same(t, "data", string(r.Data), `{"a":null,"b":{"partial":true,"costlyRules":[]},"c":{"items":{"totalCount":1}}}`)

	// A list survives it.
	listed := alice.ask(`{ user(handle: "sue") { collections { nodes { name partial items { totalCount } } } } }`).ok()
	for _, want := range []string{`{"name":"album","partial":true,"items":{"totalCount":1}}`, `{"name":"other","partial":false,"items":{"totalCount":1}}`} {
		if !strings.Contains(string(listed.Data), want) {
			t.Errorf("%s lacks %s", listed.Data, want)
		}
	}
}

func TestAnOperationRunsTheRulesOfOnlySoManyPlaces(t *testing.T) {
	t.Parallel()
	sue := newSite(t).join("sue")
	places := func(n int) string { return repeated(`a%d: collection(id: "`+absentID+`") { partial } `, n) }
	sue.ask("{ %s }", places(10)).ok()
	sue.ask("{ %s }", places(limits.Cost/limits.EvaluationCost)).fails(http.StatusOK, "LIMIT", "costs")
}
