package web_test

import (
	"fmt"
	"maps"
	"net/http"
	"net/url"
	"slices"
	"testing"
	"time"

	"github.com/google/uuid"

	"github.com/lamplight/lamplight/enforcement/precision"
	"github.com/lamplight/lamplight/internal/testdb"
	"github.com/lamplight/lamplight/labels"
	"github.com/lamplight/lamplight/osn"
	"github.com/lamplight/lamplight/web"
)

const newRule = "/locations/rules/new"

// cafeOn is a visit in March 2026, whose 2nd is a Monday. The hour is in UTC.
func cafeOn(day, hour int) osn.Place {
	return osn.Place{
		Country: "Italy", City: "Varese", Venue: "Café Luna", Latitude: new(45.8183), Longitude: new(8.8263),
		At: time.Date(2026, time.March, day, hour, 30, 0, 0, time.UTC),
	}
}

func (m *member) visit(audience osn.Audience, places ...osn.Place) osn.Object {
	post := m.publish("Out and about", forFriends)
	for _, place := range places {
		must(m.site.AddLocation(m.site.t.Context(), m.viewer, post.ID, place, audience))
	}
	return post
}

func (m *member) rule(terms osn.RuleTerms) uuid.UUID {
	return must(m.site.AddPrecisionRule(m.site.t.Context(), m.viewer, terms, uuid.Nil))
}

// ruleFor is the editor's form for a friend, with any more names and values.
func ruleFor(friend *member, level string, more ...string) url.Values {
	return form(append([]string{"whom", "user:" + friend.ID.String(), "precision", level, "named", "on", "zone", "UTC"}, more...)...)
}

func TestRuleEditor(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	walt, dima, bob := s.join("Walt"), s.join("Dima"), s.join("Bob")
	walt.befriend(dima)
	post := walt.visit(forFriends, cafeOn(2, 10))

	walt.post("/locations/default", form("precision", "COUNTRY")).follow().has(`value="COUNTRY" required checked`)
	walt.post("/locations/default", form("precision", "STREET")).is(http.StatusUnprocessableEntity).says("Choose how much they see")
	walt.get("/objects/" + post.ID.String() + "/places").says("Those who can see it get the country at most")
	dima.get(pathOf(post)).says("Italy").lacks("Varese")

	for advice, wrong := range map[string]url.Values{
		"whom the rule is for": {"whom": {""}},
		"no longer there":      {"whom": {"user:" + uuid.NewString()}},
		"friend":               {"whom": {"user:" + bob.ID.String()}},
		"group":                {"whom": {"group:Choir"}},
		"days of the week":     {"day": {"Caturday"}},
		"time":                 {"from": {"25:00"}},
		"zone":                 {"zone": {"Europe/Atlantis"}},
	} {
		sent := ruleFor(dima, "CITY", "country", `<Italy>`)
		maps.Copy(sent, wrong)
		refused := walt.post(newRule, sent).is(http.StatusUnprocessableEntity).has(`value="&lt;Italy&gt;"`, `value="CITY" required checked`)
		refused.contains(refused.find(`id="refused".*?<span>([^<]*)`)[0], []string{advice}, true)
	}

	// A warning is accepted for the rule that it was about, and no other.
	sent := ruleFor(dima, "CITY", "venue", "Cafe luna", "day", "Monday", "from", "22:00", "until", "11:00", "once", "1")
	warned := walt.post(newRule, sent).is(http.StatusOK).says("can tell more than it shows", "Save anyway")
	sent["despite"] = warned.find(`name="despite" value="([^"]*)"`)
	walt.post(newRule, ruleFor(dima, "CITY", "venue", "Home", "despite", sent.Get("despite"))).is(http.StatusOK)
	walt.get("/locations").says("You have none yet")
	walt.post(newRule, sent).follow()
	editors := walt.post(newRule, sent).follow().
		says("Dima sees the town, only in Cafe luna, Mondays, 22:00 to 11:00 the next day (UTC). can tell more").find(`href="(/locations/rules/[0-9a-f-]{36})"`)
	if len(editors) != 1 {
		t.Fatalf("one form, sent twice, made %d rules", len(editors))
	}
	why := walt.get("/objects/" + post.ID.String() + "/places").find(`href="(/objects/[^"]*/audience)"`)[0] + "?handle=dima"
	walt.get(why).says("Dima cannot see it, because your rules for places give them nothing")
	walt.get("/locations/preview").says("Dima sees Nothing", "do not cover this time and place")

	editor := editors[0]
	walt.get(editor).has(`value="Monday" checked`, `value="22:00"`, dima.ID.String()+`" selected`)
	dima.get(editor).is(http.StatusNotFound)
	dima.post(editor, ruleFor(walt, "EXACT")).is(http.StatusNotFound)
	dima.post(editor+"/delete", nil).is(http.StatusNotFound)
	walt.post(editor, ruleFor(dima, "CITY")).follow()
	walt.get(why).says("Dima can see it", "They get the town")
	walt.visit(forNobody, cafeOn(3, 10))
	walt.get("/locations/preview?friend=dima").says("Dima sees Varese, Italy Your rule says so: Dima sees the town.", "outside the audience")
	walt.get("/locations/preview?friend=nobody").is(http.StatusNotFound)
	walt.post(editor, ruleFor(dima, "NONE", "delegable", "on")).follow().says("Dima sees nothing.").lacks("may pass it on")
	walt.get("/locations/preview").says("Your rule says so: Dima sees nothing.")
	asDima := walt.startViewingAs("handle", "dima")
	walt.get("/objects/"+post.ID.String()+"/places", asDima...).is(http.StatusOK).lacks("Varese")
	walt.get("/whereabouts", asDima...).leadsTo("/view-as?next=%2Fwhereabouts")
	walt.post(editor+"/delete", nil).follow().says("Rule deleted", "You have none yet")
}

func TestPassingOnAndRevoking(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	walt, dima, mike := s.join("Walt"), s.join("Dima"), s.join("Mike")
	walt.befriend(dima, mike)
	walt.visit(forFriends, cafeOn(2, 10))
	check(s.SetDefaultPrecision(t.Context(), walt.viewer, precision.None))
	source := "/locations/pass/" + walt.rule(osn.RuleTerms{
		User: dima.ID, Precision: precision.City, Named: true, Delegable: true, From: "07:13", Until: "19:00",
	}).String()

	dima.get("/locations/pass").says("Where Walt has been, up to the town").has(source).lacks("07:13")
	dima.get(source).says("no other friend")
	dima.befriend(mike)
	dima.get(source).says("Mike (@mike)").lacks("no other friend", "07:13", `value="VENUE"`, `name="venue"`, "Walt (@walt)")
	mike.get(source).is(http.StatusNotFound)
	dima.post("/locations/pass/nothing", ruleFor(mike, "CITY")).is(http.StatusNotFound)
	dima.post(source, ruleFor(mike, "VENUE")).is(http.StatusUnprocessableEntity)
	dima.post(source, ruleFor(mike, "COUNTRY")).follow().says("Mike sees the country. Of where Walt has been")
	mike.get("/whereabouts").says("Italy Walt").lacks("Varese")
	walt.get("/locations/preview?friend=mike").says("passed one of your rules on")

	revoke := walt.get("/locations/access").says("Mike sees the country. Your rule Dima Mike").find(`action="(/locations/access/[^"]*)"`)[0]
	walt.post(revoke, nil).follow().says("Nothing has been passed on")
	mike.get("/whereabouts").says("No places yet")
}

func TestWhereaboutsPage(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	alice, bob, eve, lina := s.join("Alice"), s.join("Bob"), s.join("Eve"), s.join("Lina")
	alice.befriend(bob, eve, lina)
	check(s.SetTimeZone(t.Context(), alice.viewer, "America/Lima"))
	bob.rule(osn.RuleTerms{User: alice.ID, Precision: precision.Country, Named: true})
	lina.rule(osn.RuleTerms{User: alice.ID, Precision: precision.City})
	bob.visit(forFriends, cafeOn(27, 10))
	lina.visit(forFriends, cafeOn(28, 10))
	alice.get("/whereabouts").says("Italy Bob Fri 27 Mar 2026, 05:30", "Varese, Italy Someone Sat 28 Mar 2026").
		lacks("Lina", "lina", "Luna", "45.81", "Exact spots", "28T10", "2026, 19:00")

	eve.rule(osn.RuleTerms{User: alice.ID, Precision: precision.Exact, Named: true})
	var visits []osn.Place
	for day := range 26 {
		visits = append(visits, cafeOn(day+1, 10))
	}
	eve.visit(forFriends, visits...)
	first := alice.get("/whereabouts?venue=cafe+LUNA").says("25 visits on this page", "1 Café Luna, Varese, Italy and 24 visits nearby").lacks("Bob", "Someone", " style=")
	alice.get(first.find(`href="([^"]*)" rel="next"`)[0]).says("1 visit on this page", "Sun 1 Mar").has(`value="cafe LUNA"`)
	alice.get("/whereabouts?town=Como").says("Nobody was there")
	alice.get("/whereabouts?country=Italy&town=%00").is(http.StatusBadRequest).has(`value="Italy"`, `id="refused"`)
}

func TestWhoWillSeeMoreOfMyPlaces(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	walt, lina, dima := s.join("Walt"), s.join("Lina"), s.join("Dima")
	walt.befriend(lina, dima)
	walt.friendsGroups("Work")
	walt.trust(lina, labels.High, osn.FriendsGroup, "Work")
	walt.trust(dima, labels.High, osn.FriendsGroup, "Work")
	walt.visit(forFriends, cafeOn(2, 10))
	walt.rule(osn.RuleTerms{Group: "Work", Precision: precision.Country, Named: true})
	walt.rule(osn.RuleTerms{User: dima.ID, Precision: precision.Exact, Named: true})

	const notice = "Who will see more of your places Up to the place’s name: Lina Their groups"
	walt.post("/friends/groups/delete", form("group", "Work")).says(notice, "you delete 1 rule for your places")
	walt.post("/friends/change", form("whom", "all", "leave", "Work")).says(notice)
	walt.post("/friends/with/lina/change", friendsForm("HIGH", osn.FriendsGroup)).says(notice)
	walt.post("/friends/with/dima/change", friendsForm("HIGH", osn.FriendsGroup)).is(http.StatusOK).lacks("Who will see more")
	walt.get("/friends/with/lina/unfriend").says("so they get the place’s name, like everyone else")
	walt.get("/friends/with/dima/unfriend").is(http.StatusOK).lacks("public places")
	walt.rule(osn.RuleTerms{User: lina.ID})
	walt.get("/friends/with/lina/unfriend").is(http.StatusOK).lacks("public places")
}

func TestLocationRoundTrips(t *testing.T) {
	t.Parallel()
	pool, trips := testdb.Counted(t)
	s := newSiteOn(t, pool, web.Config{NoRateLimit: true})
	walt, mike := s.join("Walt"), s.join("Mike")
	walt.befriend(mike)
	grow := func(from, to int) (counts []int) {
		for i := from; i < to; i++ {
			friend := s.join(fmt.Sprint("Friend", i))
			friend.befriend(walt, mike)
			for owner, holder := range map[*member]*member{walt: friend, friend: walt} {
				owner.visit(forFriends, cafeOn(i+1, 10))
				source := owner.rule(osn.RuleTerms{User: holder.ID, Precision: precision.Exact, Named: true, Delegable: true})
				must(s.AddPrecisionRule(t.Context(), holder.viewer, osn.RuleTerms{User: mike.ID, Precision: precision.City, Named: true}, source))
			}
		}
		for _, path := range []string{"/whereabouts", "/locations", newRule, "/locations/preview", "/locations/access", "/locations/pass"} {
			counts = append(counts, trips.During(func() { walt.get(path).is(http.StatusOK) }))
		}
		return counts
	}
	few, many := grow(0, 2), grow(2, 6)
	if !slices.Equal(few, many) {
		t.Errorf("round trips: %v with two friends' places and rules, %v with six", few, many)
	}
	t.Log("round trips:", few)
}
