package graphapi_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"
)

func TestFindingPeople(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	ines, omar := s.join("ines"), s.join("omar")
	ines.ask(`{ __typename me { __typename id handle name } }`).
		is(`{"__typename":"Query","me":{"__typename":"User","id":%q,"handle":"ines","name":"Ines"}}`, ines.id)
	ines.ask(`{ a: user(id: %q) { handle } b: user(handle: "OMAR", id: null) { id } c: user(handle: "nobody") { id } d: user(id: %q) { id } }`, omar.id, absentID).
		is(`{"a":{"handle":"omar"},"b":{"id":%q},"c":null,"d":null}`, omar.id)
	ines.ask(`{ people(search: "ÓM") { totalCount nodes { name } } }`).is(`{"people":{"totalCount":1,"nodes":[{"name":"Omar"}]}}`)
}

func TestFriendsOfFriendsKeepTheirOwnLists(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	ines, omar, teo, vera := s.join("ines"), s.join("omar"), s.join("teo"), s.join("vera")
	ines.befriend(omar, teo)
	teo.befriend(vera)
	vera.ask(`mutation { setFriendListAudience(audience: %s) }`, toEveryone).ok()

	type person struct{ id, json string }
	list := func(people ...person) string {
		slices.SortFunc(people, func(a, b person) int { return strings.Compare(a.id, b.id) })
		var nodes []string
		for _, p := range people {
			nodes = append(nodes, p.json)
		}
		return `{"nodes":[` + strings.Join(nodes, ",") + `]}`
	}
	inesSeen, veraSeen := person{ines.id, `{"handle":"ines","groups":["friends"]}`}, person{vera.id, `{"handle":"vera","groups":null}`}
	ines.ask(`{ me { friends { nodes { handle friends { nodes { handle groups } } } } } }`).is(`{"me":{"friends":%s}}`, list(
		person{omar.id, `{"handle":"omar","friends":` + list(inesSeen) + `}`},
		person{teo.id, `{"handle":"teo","friends":` + list(inesSeen, veraSeen) + `}`}))
}

func TestWallsFeedsAndSearch(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	ines, omar := s.join("ines"), s.join("omar")
	ines.befriend(omar)
	quince := ines.post("Quince jam", toFriends)
	omar.post("Pear tart", toFriends)
	omar.create(`writeOnWall(user: %q, text: "Thanks for the jam")`, ines.id)

	for query, want := range map[string]string{
		`list: feed`:                                       "Thanks for the jam Quince jam",
		`list: feed(includeMine: true)`:                    "Thanks for the jam Pear tart Quince jam",
		`list: feed(type: TEXT, includeMine: true)`:        "Pear tart Quince jam",
		`list: feed(type: COMMENT)`:                        "",
		`list: feed(type: null, first: null, after: null)`: "Thanks for the jam Quince jam",
		`list: search(text: "JÁM")`:                        "Thanks for the jam Quince jam",
	} {
		same(t, query, omar.ask(`{ %s { nodes { text } } }`, query).ok().text("list.nodes.text"), want)
	}
	omar.ask(`{ user(handle: "ines") { all: posts { totalCount } some: posts(type: FRIEND_POST) { totalCount } post(id: %[1]q) { text } } me { post(id: %[1]q) { text } } }`, quince).
		is(`{"user":{"all":{"totalCount":2},"some":{"totalCount":1},"post":{"text":"Quince jam"}},"me":{"post":null}}`)
}

func TestEveryFieldOfAnObject(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	ines, omar := s.join("ines"), s.join("omar")
	ines.befriend(omar)
	post := ines.create(`post(text: "Quince", audience: %s, shareable: true)`, toFriends)
	reply := ines.comment(omar.comment(post, "Recipe?"), "Tomorrow")
	omar.create(`like(on: %q)`, post)
	ines.create(`tag(on: %q, user: %q)`, post, omar.id)
	ines.create(`addLocation(on: %q, place: {country: "PT", city: "Porto", venue: "Bolhão", latitude: 41.15, longitude: -8, at: "2026-03-14T15:09:26+01:00"}, audience: %s)`, post, toFriends)
	ines.ask(`mutation { setDefaultPrecision(precision: EXACT) }`).ok()
	shared := omar.create(`share(object: %q, note: "Look", audience: {level: MEDIUM, groups: ["friends"]})`, post)

	const fields = `{ object(id: %q) { id type text note owner { handle } author { handle } originalOwner { handle } copyOf { id } parent { text parent { id } }
		media { url thumbnailUrl alt } place { city } audience { level groups shareable } minimumShareLevel } }`
	ines.ask(fields, post).is(`{"object":{"id":%q,"type":"TEXT","text":"Quince","note":null,"owner":{"handle":"ines"},"author":{"handle":"ines"},
		"originalOwner":null,"copyOf":null,"parent":null,"media":[],"place":null,
		"audience":{"level":"LOW","groups":["friends"],"shareable":true},"minimumShareLevel":"LOW"}}`, post)
	ines.ask(fields, shared).is(`{"object":{"id":%q,"type":"TEXT","text":"Quince","note":"Look","owner":{"handle":"omar"},"author":{"handle":"omar"},
		"originalOwner":{"handle":"ines"},"copyOf":{"id":%q},"parent":null,"media":[],"place":null,"audience":null,"minimumShareLevel":null}}`, shared, post)
	omar.ask(fields, reply).is(`{"object":{"id":%q,"type":"COMMENT","text":"Tomorrow","note":null,"owner":{"handle":"ines"},"author":{"handle":"ines"},
		"originalOwner":null,"copyOf":null,"parent":{"text":"Recipe?","parent":{"id":%q}},"media":[],"place":null,"audience":null,"minimumShareLevel":null}}`, reply, post)

	omar.ask(`{ object(id: %q) { comments { totalCount nodes { text comments { nodes { text } } } } likes { nodes { text author { handle } } }
		tags { nodes { owner { handle } author { handle } } } locations { nodes { place { country city venue latitude longitude } } } thread { totalCount nodes { type } } } }`, post).
		is(`{"object":{"comments":{"totalCount":1,"nodes":[{"text":"Recipe?","comments":{"nodes":[{"text":"Tomorrow"}]}}]},
			"likes":{"nodes":[{"text":null,"author":{"handle":"omar"}}]},"tags":{"nodes":[{"owner":{"handle":"omar"},"author":{"handle":"ines"}}]},
			"locations":{"nodes":[{"place":{"country":"PT","city":"Porto","venue":"Bolhão","latitude":41.15,"longitude":-8}}]},
			"thread":{"totalCount":5,"nodes":[{"type":"COMMENT"},{"type":"COMMENT"},{"type":"LIKE"},{"type":"TAG"},{"type":"LOCATION"}]}}}`)

	text := ines.ask(`{ object(id: %q) { createdAt } }`, post).ok().text("object.createdAt")
	if at, err := time.Parse(time.RFC3339, text); err != nil || time.Since(at).Abs() > time.Hour || !strings.HasSuffix(text, "Z") {
		t.Errorf("createdAt is %q (%v)", text, err)
	}
}

func TestMyObjectsListsWhatIsNoLongerVisible(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	ines, omar := s.join("ines"), s.join("omar")
	ines.befriend(omar)
	comment := omar.comment(ines.post("Quince", toFriends), "Recipe?")
	post := omar.post("Pears", toFriends)
	location := omar.create(`addLocation(on: %q, place: {city: "Porto"}, audience: %s)`, post, toFriends)
	ines.ask(`mutation { removeFriend(user: %q) }`, omar.id).ok()

	omar.ask(`{ myObjects { totalCount nodes { id type text place { city venue } object { owner { handle } } } } }`).is(`{"myObjects":{"totalCount":3,"nodes":[
		{"id":%q,"type":"LOCATION","text":null,"place":{"city":"Porto","venue":null},"object":{"owner":{"handle":"omar"}}},
		{"id":%q,"type":"TEXT","text":"Pears","place":null,"object":{"owner":{"handle":"omar"}}},
		{"id":%q,"type":"COMMENT","text":"Recipe?","place":null,"object":null}]}}`, location, post, comment)
	r := omar.ask(`{ myObjects(first: 1) { nodes { createdAt object { createdAt } } } }`).ok()
	same(t, "createdAt", r.text("myObjects.nodes.createdAt"), r.text("myObjects.nodes.object.createdAt"))
}

func TestAliasesWithOtherArgumentsOrSelections(t *testing.T) {
	t.Parallel()
	ines := newSite(t).join("ines")
	ines.post("one", toFriends)
	ines.post("two", toFriends)
	ines.ask(`{ a: me { x: posts(first: 1) { nodes { text } } y: posts { totalCount } }
		b: me { x: posts { nodes { o: owner { handle } p: owner { groups } } } y: posts(first: 1) { totalCount } } }`).
		is(`{"a":{"x":{"nodes":[{"text":"two"}]},"y":{"totalCount":2}},"b":{"x":{"nodes":[%[1]s,%[1]s]},"y":{"totalCount":2}}}`,
			`{"o":{"handle":"ines"},"p":{"groups":["friends"]}}`)
}

func TestEveryListPages(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	ines := s.join("ines")
	post := ines.post("the top", toFriends)
	for i := range 5 {
		friend, asker, asked, blocked := s.join(fmt.Sprint("pal", i)), s.join(fmt.Sprint("asker", i)), s.join(fmt.Sprint("asked", i)), s.join(fmt.Sprint("pest", i))
		ines.befriend(friend)
		asker.ask(`mutation { requestFriend(user: %q) }`, ines.id).ok()
		ines.ask(`mutation { requestFriend(user: %q) block(user: %q) }`, asked.id, blocked.id).ok()
		friend.post("quince", toFriends)
		friend.post("hidden quince", toNobody)
		friend.create(`writeOnWall(user: %q, text: "hello")`, ines.id)
		friend.comment(post, "a comment")
		friend.create(`like(on: %q)`, post)
		ines.create(`tag(on: %q, user: %q)`, post, friend.id)
		ines.create(`addLocation(on: %q, place: {city: "Porto"}, audience: %s)`, post, toFriends)
	}
	object := fmt.Sprintf("object(id: %q)", post)
	for _, c := range []struct {
		above, field string
		total        int
	}{
		{"", `people(search: "pal"`, 5}, {"", `feed(`, 5}, {"", `search(text: "quince"`, 5}, {"", `myObjects(`, 16},
		{"", `friendRequests(`, 5}, {"", `sentFriendRequests(`, 5}, {"", `blocked(`, 5},
		{"me", `friends(`, 5}, {"me", `posts(`, 6},
		{object, `comments(`, 5}, {object, `likes(`, 5}, {object, `tags(`, 5}, {object, `locations(`, 5}, {object, `thread(`, 20},
	} {
		query, path := `list: `+c.field+` first: $first, after: $after) { totalCount nodes { id } pageInfo { hasNextPage endCursor } }`, "list."
		if c.above != "" {
			query, path = "above: "+c.above+" { "+query+" }", "above.list."
		}
		page := func(variables string, args ...any) reply {
			return ines.askWith(`query($first: Int, $after: String) { `+query+` }`, fmt.Sprintf(variables, args...))
		}
		whole := page(`{"first": 100}`).ok().texts(path + "nodes.id")
		same(t, c.field+" length", len(whole), c.total)

		after := "null"
		for rest := whole; len(rest) > 0; rest = rest[min(3, len(rest)):] {
			r := page(`{"first": 3, "after": %s}`, after).ok()
			same(t, c.field+" page", r.text(path+"nodes.id"), strings.Join(rest[:min(3, len(rest))], " "))
			same(t, c.field+" total", r.text(path+"totalCount"), fmt.Sprint(c.total))
			same(t, c.field+" hasNextPage", r.text(path+"pageInfo.hasNextPage"), fmt.Sprint(len(rest) > 3))
			after = fmt.Sprintf("%q", r.text(path+"pageInfo.endCursor"))
		}
		for variables, more := range map[string]bool{`{"after": ` + after + `}`: false, `{"first": 0}`: true} {
			want := fmt.Sprintf(`"nodes":[],"pageInfo":{"hasNextPage":%t,"endCursor":null}`, more)
			if r := page("%s", variables).ok(); !strings.Contains(r.body, want) {
				t.Errorf("%s with %s: got %s, want %s", c.field, variables, r.body, want)
			}
		}
		for _, cursor := range []string{`"nonsense"`, `"\u0000"`, after[:len(after)-4] + `"`} {
			page(`{"after": %s}`, cursor).fails(200, "BAD_INPUT", "cursor")
		}
	}
}
