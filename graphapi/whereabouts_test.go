package graphapi_test

import (
	"fmt"
	"net/http"
	"strings"
	"testing"
)

// Places, as operations write them. Lisbon is an hour ahead of UTC in July, and the 1st is a Wednesday.
const (
	cafeAtTen = `country: "Portugal", city: "Évora", venue: "Café Arcada", latitude: 38.571, longitude: -7.909, at: "2026-07-01T09:00:00Z"`
	barAtFive = `country: "Portugal", city: "Lisboa", venue: "Pavilhão", latitude: 38.715, longitude: -9.146, at: "2026-07-01T16:00:00Z"`

	workingHours = `days: [MONDAY, TUESDAY, WEDNESDAY, THURSDAY, FRIDAY], from: "09:00", until: "17:00", timeZone: "Europe/Lisbon"`
	wholePlace   = `place { country city venue latitude longitude }`
)

// visit posts from a place, and returns the ids of the post and of its location.
func (c *caller) visit(place string) (post, location string) {
	c.t.Helper()
	post = c.post("plum", toFriends)
	return post, c.create(`addLocation(on: %q, place: {%s}, audience: %s)`, post, place, toFriends)
}

// allow adds a rule, whose fields are a format for args, and returns its id.
func (c *caller) allow(format string, args ...any) string {
	c.t.Helper()
	return c.ask(`mutation { id: addPrecisionRule(rule: {`+format+`}) }`, args...).ok().text("id")
}

// sees compares what the caller gets of each place in whereabouts, and checks that they are counted.
func (c *caller) sees(filter string, want ...string) {
	c.t.Helper()
	r := c.ask(`{ whereabouts(first: 100, %s) { totalCount nodes { %s } } }`, filter, wholePlace).ok()
	same(c.t, "whereabouts("+filter+")", r.places("whereabouts.nodes"), strings.Join(want, "; "))
	same(c.t, "their count", r.text("whereabouts.totalCount"), fmt.Sprint(len(want)))
}

// places writes the place of each node at a path, without the parts that are null.
func (r reply) places(nodes string) string {
	places := make([]string, len(r.texts(nodes+".place.country")))
	for _, part := range []string{"country", "city", "venue", "latitude", "longitude"} {
		for i, text := range r.texts(nodes + ".place." + part) {
			if text != "<nil>" {
				places[i] = strings.TrimSpace(places[i] + " " + text)
			}
		}
	}
	return strings.Join(places, "; ")
}

func TestASisterSeesTheCafeColleaguesTheCityAndAnAppTheCountry(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	ines, sister, colleague := s.join("ines"), s.join("rita"), s.join("omar")
	ines.befriend(sister, colleague)
	ines.ask(`mutation { createGroup(name: "Work")
		setClearance(user: %q, clearance: {level: MEDIUM, types: [TEXT, LOCATION], groups: ["friends", "Work"]}) { id } }`, colleague.id).ok()
	_, cafe := ines.visit(cafeAtTen)
	_, bar := ines.visit(barAtFive)
	app := sister.app(everyScope(s)...)
	for _, c := range []*caller{sister, colleague, app} {
		c.sees("", "Portugal Lisboa Pavilhão", "Portugal Évora Café Arcada")
	}

	ines.ask(`mutation { setDefaultPrecision(precision: NONE) }`).is(`{"setDefaultPrecision":true}`)
	ines.allow(`user: %q, precision: VENUE`, sister.id)
	ines.allow(`group: "work", precision: CITY, %s`, workingHours)
	appRule := ines.allow(`app: %q, precision: COUNTRY`, sister.ask(`{ apps { id } }`).ok().text("apps.id"))

	for _, c := range []struct {
		who       *caller
		cafe, bar string
	}{
		{ines, "Portugal Évora Café Arcada 38.571 -7.909", "Portugal Lisboa Pavilhão 38.715 -9.146"},
		{sister, "Portugal Évora Café Arcada", "Portugal Lisboa Pavilhão"},
		{colleague, "Portugal Évora", ""},
		{app, "Portugal", "Portugal"},
	} {
		r := c.who.ask(`{ cafe: object(id: %q) { ...P } bar: object(id: %q) { ...P }
			user(id: %q) { posts { nodes { locations { totalCount nodes { ...P } } thread { totalCount nodes { ...P } } } } } }
			fragment P on Object { %s }`, cafe, bar, ines.id, wholePlace).ok()
		same(t, "the café by its id", r.places("cafe"), c.cafe)
		same(t, "the bar by its id", r.places("bar"), c.bar)
		both, counts := c.bar+"; "+c.cafe, "1 1"
		if c.bar == "" {
			both, counts = c.cafe, "0 1"
		}
		for _, list := range []string{"user.posts.nodes.locations", "user.posts.nodes.thread"} {
			same(t, list, r.places(list+".nodes"), both)
			same(t, list+".totalCount", r.text(list+".totalCount"), counts)
		}
		if c.who != ines {
			c.who.sees("", strings.Split(both, "; ")...)
		}
	}

	// A filter finds only what its caller may know.
	sister.sees(`venue: "CAFE ARCADA"`, "Portugal Évora Café Arcada")
	sister.sees(`city: "Lisboa", venue: "Café Arcada"`)
	colleague.sees(`country: "portugal", city: "evora"`, "Portugal Évora")
	colleague.sees(`venue: "Café Arcada"`)
	colleague.sees(`city: "Lisboa"`)
	app.sees(`country: "Portugal"`, "Portugal", "Portugal")
	app.sees(`city: "Évora"`)
	colleague.app(everyScope(s)...).sees(`city: "Lisboa"`)
	ines.sees("")

	ines.ask(`mutation { deletePrecisionRule(id: %q) }`, appRule).is(`{"deletePrecisionRule":true}`)
	app.sees(`city: "Évora"`, "Portugal Évora Café Arcada")
}

func TestAnUnnamedLocationIsInWhereaboutsAlone(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	ines, omar := s.join("ines"), s.join("omar")
	ines.befriend(omar)
	post, cafe := ines.visit(cafeAtTen)
	ines.visit(barAtFive)
	ines.allow(`group: "friends", precision: CITY, named: false`)
	ines.allow(`group: "friends", precision: COUNTRY, city: "Lisboa"`)

	const page = `query($after: String) { whereabouts(first: 1, after: $after) { nodes { who { name } at place { city } } pageInfo { hasNextPage endCursor } } }`
	app := omar.app("locations_on_anyone_posts", "friends_unnamed_locations", "friends_name")
	for _, c := range []*caller{omar, app} {
		after := "null"
		for _, want := range []string{"Ines 2026-07-01T16:00:00Z <nil> true", "<nil> 2026-07-01T00:00:00Z Évora false"} {
			r := c.askWith(page, `{"after": `+after+`}`).ok()
			same(t, "a page", fmt.Sprintf("%s %s %s %s", r.text("whereabouts.nodes.who.name"), r.text("whereabouts.nodes.at"),
				r.text("whereabouts.nodes.place.city"), r.text("whereabouts.pageInfo.hasNextPage")), want)
			after = `"` + r.text("whereabouts.pageInfo.endCursor") + `"`
		}
	}
	omar.ask(`{ cafe: object(id: %q) { id } post: object(id: %q) { locations { totalCount } thread { totalCount } } }`, cafe, post).
		is(`{"cafe":null,"post":{"locations":{"totalCount":0},"thread":{"totalCount":0}}}`)
}

func TestWhereaboutsRefusesBadArguments(t *testing.T) {
	t.Parallel()
	ines := newSite(t).join("ines")
	ines.post("plum", toFriends)
	feedCursor := ines.ask(`{ feed(includeMine: true) { pageInfo { endCursor } } }`).text("feed.pageInfo.endCursor")
	for _, c := range []struct{ arguments, code, message string }{
		{`first: 101`, "LIMIT", "at most 100"},
		{`first: -1`, "BAD_INPUT", "negative"},
		{`after: "plum"`, "BAD_INPUT", "cursor"},
		{`after: "` + feedCursor + `"`, "BAD_INPUT", "cursor"},
		{`city: "a\u0000b"`, "BAD_INPUT", "NUL"},
		{`venue: "` + strings.Repeat("a", 5_000) + `"`, "LIMIT", "name of the place"},
	} {
		ines.ask(`{ whereabouts(%s) { totalCount } }`, c.arguments).fails(http.StatusOK, c.code, c.message)
	}
}
