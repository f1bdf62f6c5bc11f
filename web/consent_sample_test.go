package web_test

import (
	"strings"
	"testing"

	"github.com/lamplight/lamplight/enforcement/precision"
	"github.com/lamplight/lamplight/osn"
)

func TestTheSampleShowsCollections(t *testing.T) {
	_, sue, alice, bob := threeFriends(t)
	sue.publish("Quinces", forFriends)
	sue.collect("Preserves", "Preserves@sue($p) :- post@sue($p)")
	alice.collect("Circle", "Circle@alice($f) :- friend@alice($f)")
	app := newAskingApp(bob, `query All { me { name } user(handle: "x") { name posts { nodes { text } }
		collections { nodes { name items { totalCount } people { totalCount } } } } }`)

	const unsampled = "more than is shown here"
	app.ask(sue, "my_collections").sample().says("Preserves").lacks("Circle", "how many", unsampled)
	app.ask(sue, "my_collection_items", "anyone_posts").sample().says("Preserves", "items how many 1").lacks("Circle", "Your collection items", "missing")
	app.ask(sue, "friends_collection_items", "friends_id").sample().says("Circle", "how many 2").lacks("Preserves", unsampled)

	// What is too costly to sample is not shown as empty.
	for range 20 {
		sue.publish("More", forFriends)
	}
	sue.collect("Costly", "Costly@sue($a) :- post@sue($a), post@sue($b), post@sue($c), post@sue($d), post@sue($e), post@sue($f)")
	if got := app.ask(sue, "my_collection_items").sample().text(); !strings.Contains(got, unsampled) && !strings.Contains(got, "some are missing") {
		t.Errorf("the sample passes for whole: %s", got)
	}
}

func TestTheSampleShowsUnnamedLocations(t *testing.T) {
	_, sue, alice, bob := threeFriends(t)
	alice.visit(forFriends, cafeOn(2, 10))
	alice.rule(osn.RuleTerms{User: sue.ID, Precision: precision.City})
	app := newAskingApp(bob, `query Where { whereabouts { nodes { who { name } place { city } } } }`)
	page := app.ask(sue).sample()
	partBetween(page, "Where your friends have been", "own questions").says("city").lacks("Alice", "venue", "without their name")
}
