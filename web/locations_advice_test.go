package web_test

import (
	"html"
	"net/http"
	"testing"

	"github.com/lamplight/lamplight/enforcement/precision"
	"github.com/lamplight/lamplight/labels"
	"github.com/lamplight/lamplight/osn"
)

func TestOverriddenRules(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	walt, lina, dima := s.join("Walt"), s.join("Lina"), s.join("Dima")
	walt.befriend(lina, dima)
	walt.friendsGroups("Work")
	walt.trust(lina, labels.High, osn.FriendsGroup, "Work")
	walt.rule(osn.RuleTerms{Group: osn.FriendsGroup, Precision: precision.City, Named: true})
	walt.rule(osn.RuleTerms{User: dima.ID, Precision: precision.Venue, Named: true, From: "22:00", Until: "06:00"})

	walt.post(newRule, ruleFor(dima, "NONE", "venue", "Clinic")).is(http.StatusUnprocessableEntity).says("cannot have times or places")
	walt.post(newRule, ruleFor(dima, "NONE")).is(http.StatusOK).says("This rule is overridden:", "gives the place’s name, 22:00")
	walt.post(newRule, ruleFor(dima, "CITY", "from", "01:00", "until", "02:00")).is(http.StatusOK).says("This rule is overridden:")
	walt.post(newRule, ruleFor(dima, "CITY")).follow().lacks("overridden")

	sent := form("whom", "group:Work", "precision", "NONE", "zone", "UTC")
	warned := walt.post(newRule, sent).is(http.StatusOK).says("This rule is overridden for", "Save anyway").has("for \u2068Lina\u2069:")
	sent.Set("despite", html.UnescapeString(warned.find(`name="despite" value="([^"]*)"`)[0]))
	walt.post(newRule, sent).follow().says("Work sees nothing. overridden")
	walt.post(newRule, form("whom", "group:Work", "precision", "COUNTRY", "zone", "UTC")).is(http.StatusOK).says("sees nothing is overridden by this one")
}

func TestWhatARuleLeavesBehind(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	walt, lina, dima := s.join("Walt"), s.join("Lina"), s.join("Dima")
	walt.befriend(lina, dima)
	editor := "/locations/rules/" + walt.rule(osn.RuleTerms{User: dima.ID}).String()
	walt.get(editor).says("gets what everyone else does: the place’s name")
	walt.post(editor, ruleFor(lina, "NONE")).is(http.StatusOK).says("giving this rule to someone else", "Save anyway").has("Without it, \u2068Dima")

	group := walt.rule(osn.RuleTerms{Group: osn.FriendsGroup, Precision: precision.City, Named: true})
	walt.get(editor).says("your rules for their groups give, at most the town")
	walt.get("/locations/rules/" + group.String()).has("so \u2068Lina\u2069 will get what everyone else does")
}

func TestTimeOfAPlace(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	walt, dima := s.join("Walt"), s.join("Dima")
	walt.befriend(dima)
	check(s.SetTimeZone(t.Context(), walt.viewer, "Europe/Rome"))
	places := "/objects/" + walt.publish("Out", forFriends).ID.String() + "/places"
	walt.get(places).says("Europe/Rome")
	for when, advice := range map[string]string{"noon": "as a date and a time", "2026-03-29T02:30": "clocks skipped"} {
		walt.post(places, form("place-town", "Como", "place-audience", "friends", "place-when", when)).
			is(http.StatusUnprocessableEntity).says(advice).has(`value="` + when + `"`)
	}
	walt.post(places, form("place-town", "Como", "place-audience", "friends", "place-when", "2026-03-02T10:30")).is(http.StatusSeeOther)
	walt.post("/posts", form("text", "Out", "audience", "friends", "place-town", "Varese", "place-audience", "friends", "place-when", "2026-07-06T10:30")).is(http.StatusSeeOther)
	dima.get("/whereabouts").says("Como Walt Mon 2 Mar 2026, 09:30", "Varese Walt Mon 6 Jul 2026, 08:30")
}

func TestPlaceWithNothingLeft(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	walt, dima := s.join("Walt"), s.join("Dima")
	walt.befriend(dima)
	check(s.SetDefaultPrecision(t.Context(), walt.viewer, precision.Country))
	post := walt.visit(forFriends, osn.Place{City: "Varese"})
	for _, path := range []string{pathOf(post), "/whereabouts"} {
		dima.get(path).says("An undisclosed place").lacks("Varese", "Somewhere")
	}
}

func TestReportOfAPlaceWithNoName(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	walt, dima := s.join("Walt"), s.join("Dima")
	walt.befriend(dima)
	check(s.SetDefaultPrecision(t.Context(), walt.viewer, precision.Exact))
	place := must(s.AddLocation(t.Context(), walt.viewer, walt.publish("Out", forFriends).ID, osn.Place{Latitude: new(45.8183), Longitude: new(8.8263)}, forFriends))
	dima.get("/objects/" + place.ID.String() + "/report").says("The place has no name").lacks("45.8183")
}

func TestRuleForAFormerFriend(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	walt, dima := s.join("Walt"), s.join("Dima")
	walt.befriend(dima)
	editor := "/locations/rules/" + walt.rule(osn.RuleTerms{User: dima.ID, Precision: precision.City, Named: true}).String()
	check(s.RemoveFriend(t.Context(), walt.viewer, dima.ID))

	walt.get("/locations").says("Dima sees the town. no longer a friend")
	walt.get(editor).has(dima.ID.String() + `" selected`)
	walt.post(editor, ruleFor(dima, "EXACT")).is(http.StatusUnprocessableEntity)
	walt.post(editor, ruleFor(dima, "COUNTRY")).follow().says("Dima sees the country. no longer a friend")
	walt.post(editor+"/delete", nil).follow().says("Rule deleted", "You have none yet")
}

func TestLocationPreviewForAStranger(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	walt, dima, mike := s.join("Walt"), s.join("Dima"), s.join("Mike")
	dima.befriend(walt, mike)
	walt.visit(forFriends, cafeOn(2, 10))
	source := walt.rule(osn.RuleTerms{User: dima.ID, Precision: precision.Exact, Named: true, Delegable: true})
	must(s.AddPrecisionRule(t.Context(), dima.viewer, osn.RuleTerms{User: mike.ID, Precision: precision.City, Named: true}, source))
	const preview = "/locations/preview?friend=mike"
	walt.get("/locations/access").has(preview)
	walt.get(preview).is(http.StatusOK).says("As Mike sees them", "outside the audience").has(`value="mike" selected`)
}
