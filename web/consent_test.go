package web_test

import (
	"net/http"
	"net/url"
	"strings"
	"testing"

	"github.com/lamplight/lamplight/osn"
)

func TestConsentSaysWhoAsksForWhat(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	ines, omar := birthdayScene(s)
	app := newAskingApp(omar)
	app.Name, app.Description = "<b>Candles</b>", "<script>alert(1)</script>"
	app.edit(askBirthdays, askToGreet, "?"+askPlaces)

	page := app.ask(ines)
	page.says("Connect <b>Candles</b>?", "<script>alert(1)</script>", "Made by Omar (@omar)", "sends you to candles.example")
	if strings.Contains(page.body, "<b>") || strings.Contains(page.body, "<script") {
		t.Error("the app's text became HTML")
	}
	reading := partBetween(page.answer, "It wants to read", "It wants to act")
	reading.says("Your friends’ birthdays", "This shows who your friends are", "Locations on your posts Optional", "for “Places”").lacks("Post on your wall")
	if strings.Contains(reading.text(), "_") {
		t.Errorf("a scope's name is up front: %s", reading.text())
	}
	partBetween(page.answer, "It wants to act", "Your limits").says("Post on your wall")

	page.send("deny").is(http.StatusSeeOther)
	if to := page.send("deny").header.Get("Location"); !strings.HasPrefix(to, "https://candles.example/back?") || !strings.Contains(to, "error=access_denied") {
		t.Errorf("refusing leads to %s", to)
	}
	ines.get("/apps").says("No apps yet")

	page.allow()
	app.wantScope("friends_birthday friends_name locations_on_my_posts my_posts write_posts")
	app.query(askMyPosts).says("Quinces", "middling").lacks("My diary")
	app.greet("LOW", "friends").lacks("errors")
	app.greet("VERY_LOW", "friends").says("DENIED")
	app.greet("LOW", "Choir").says("DENIED")
}

func TestConsentDecliningLocations(t *testing.T) {
	t.Parallel()
	ines, omar := birthdayScene(newSite(t))
	app := newAskingApp(omar, askBirthdays, "?"+askPlaces)

	// A form cannot add what was not asked.
	app.ask(ines).allow("allow=anyone_posts")
	app.wantScope("friends_birthday friends_name")
	app.query(askBirthdays).is(http.StatusOK).says("Omar", "4 May")
	app.query(askPlaces).is(http.StatusForbidden).says("INSUFFICIENT_SCOPE", "locations_on_my_posts").lacks("Porto")

	app.ask(ines, "openid", "my_id").allow()
	app.wantScope("openid")
	ines.get(app.page()).says("Your friends’ birthdays")

	narrower := app.ask(ines, "friends_name")
	narrower.says("will lose them: Your friends’ birthdays.")
	narrower.allow("allow=my_posts")
	app.wantScope("friends_name")
}

func TestConsentDecliningAWiderScopeLeavesTheLesser(t *testing.T) {
	t.Parallel()
	ines, omar := birthdayScene(newSite(t))
	app := newAskingApp(omar, `query Me { me { name } }`, `?query Find { user(handle: "omar") { name } }`,
		`?query Friends { me { friends { nodes { name } } } }`)

	page := app.ask(ines)
	page.send("allow", "allow=anyone_name").is(http.StatusUnprocessableEntity).says("“Anyone’s name” includes “Your friends’ names”")
	page.allow("allow=")
	app.wantScope("my_name")
	app.query(`{ me { name } }`).says("Ines")

	app.ask(ines).allow("allow=anyone_name", "allow=friends_name")
	ines.post(app.page()+"/narrow", form("drop", "anyone_name")).is(http.StatusSeeOther)
	app.query(`{ me { name } }`).says("Ines")
	app.query(`{ user(handle: "omar") { name } }`).is(http.StatusForbidden)
}

func TestConsentLimits(t *testing.T) {
	t.Parallel()
	ines, omar := birthdayScene(newSite(t))
	app := newAskingApp(omar, askMyPosts, askToGreet, "?"+askBirthdays)

	// A refused form keeps every choice, and grants nothing.
	page := app.ask(ines).send("allow", "ceiling=LOW", "floor=HIGH", "group=Choir", "allow=friends_name", "side.my_posts=this")
	page.is(http.StatusUnprocessableEntity).says("on each side").has(`value="this" checked`)
	page.send("allow", "side.my_posts=", "ceiling=TOP").is(http.StatusUnprocessableEntity).says("Choose the highest level")
	page.send("allow", "side.my_posts=", "group=Gone").is(http.StatusUnprocessableEntity).says("no group called")
	ines.get("/apps").says("No apps yet")

	wantLimits := func() {
		t.Helper()
		app.wantScope("friends_name my_posts write_posts")
		app.query(askMyPosts).says("Quinces").lacks("middling")
		app.greet("MEDIUM", "friends").says("DENIED")
		app.greet("HIGH", "Choir").lacks("errors")
	}
	page.allow("side.my_posts=")
	wantLimits()

	// Asking again starts from those choices.
	again := app.ask(ines)
	again.says("connected already", "Your friends’ birthdays Optional Not allowed so far")
	again.allow()
	wantLimits()
}

func TestConsentWall(t *testing.T) {
	t.Parallel()
	ines, omar := birthdayScene(newSite(t))
	app := newAskingApp(omar, askMyPosts, askBirthdays)
	wall := []string{"side.my_posts=this", "side.friends_birthday=that", "side.friends_name=that"}

	page := app.ask(ines).send("preview", wall...)
	page.sample().says("Quinces", "4 May", "would get just one")
	page.allow()
	ines.get(app.page()).says("has not chosen yet")

	// Before the app has chosen, asking for one side alone does not get it around the wall.
	app.ask(ines, "my_posts").says("does not fit").has(`value="my_posts">`)

	app.query(askBirthdays).is(http.StatusOK)
	app.query(askMyPosts).is(http.StatusForbidden).says("WALLED_OFF")
	ines.get(app.page()).says("has made its choice", "Closed Your posts")

	page = app.ask(ines)
	page.send("allow", "side.friends_name=").is(http.StatusUnprocessableEntity).says("would open “Your posts” again")
	page.allow()
	app.query(askMyPosts).is(http.StatusForbidden).says("WALLED_OFF")

	// Nor does asking for another mix, once it has.
	app.ask(ines, "my_posts", "friends_name").allow()
	app.wantScope("friends_name")
	app.ask(ines).allow()
	app.query(askMyPosts).is(http.StatusForbidden)
}

func TestConsentDoesNotGiveBackWhatWasTakenAway(t *testing.T) {
	t.Parallel()
	ines, omar := birthdayScene(newSite(t))
	app := newAskingApp(omar, askMyPosts, "?"+askBirthdays)
	app.ask(ines).allow("allow=friends_name")
	ines.post(app.page()+"/narrow", form("drop", "my_posts")).follow()

	// The app calls it all required now, asks for a part of the one, and for something new.
	app.edit(`query Photos { me { posts(type: PHOTO) { totalCount } } }`, askBirthdays, `query Me { me { name } }`)
	page := app.ask(ines)
	page.says("It asks for more than it has now", "Your name Not allowed so far")
	page.allow()
	app.wantScope("friends_name my_name")

	app.ask(ines).allow("allow=friends_birthday")
	app.wantScope("friends_birthday friends_name my_name")
}

func TestConsentGrantsOnlyWhatWasShown(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	ines, omar := birthdayScene(s)
	app := newAskingApp(omar, askBirthdays, "?"+askMyPosts)

	page := app.ask(ines)
	app.edit(askBirthdays, "?"+askMyPosts, askPlaces+askToGreet)
	// The posts are required now, so that the member's no would be passed over.
	page = page.send("allow", "allow=", "ceiling=LOW")
	page.is(http.StatusConflict).says("Something changed").has(`name="ceiling" value="LOW" checked`).lacks("Locations on", "Post on your wall")
	consentPage{&answer{client: omar.client, body: page.body}, app}.send("allow").is(http.StatusConflict)
	ines.get("/apps").says("No apps yet")

	page.allow()
	app.wantScope("friends_birthday friends_name my_posts")
	app.ask(ines).says("It asks for more than it has now", "Post on your wall Not allowed so far")

	app.edit(askMyPosts)
	page.send("allow").is(http.StatusNotFound).says("no longer open")
	ines.get("/consent?request=nonsense").is(http.StatusNotFound).says("no longer open")
}

func TestConsentPreview(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	ines, omar := birthdayScene(s)
	app := newAskingApp(omar,
		`query Modest { me { posts(first: 0) { nodes { id } } } }`,
		`query Disguised($n: Int = 100) { me { friends(first: $n) { ...F } } } fragment F on UserConnection { nodes { colour: birthday } }`,
		`query Odd { me { work @skip(if: true) friends { nodes { __typename } } posts { nodes { text } } } user(handle: "\u0007") @include(if: false) { id } }`,
		`query Lookup($who: String!) { user(handle: $who) { hobbies } }`,
		`mutation Spam { post(text: "Spam", audience: {level: LOW, groups: ["friends"]}) { id } }`,
		`query Huge { me { friends { nodes {`+strings.Repeat(`friends(first: 1) { nodes {`, 6)+` id `+strings.Repeat(`} }`, 6)+`} } } }`,
		`?query Likes { feed { nodes { likes { totalCount } } } }`,
	)
	page := app.ask(ines, "my_posts", "friends_birthday", "anyone_hobbies", "write_posts", "likes_on_friends_posts")
	page.sample().says("text Quinces are ripe", "middling", "birthday 4 May", "more than is shown here of:", "Anyone’s hobbies",
		"Lookup The app fills in", "Spam This one changes things", "Huge This one is left out", "Likes With your choices, this one is refused",
	).lacks("My diary", "colour", "Porto")
	partBetween(page.answer, "<h3>Disguised", "<h3>").says("birthday 4 May")
	partBetween(page.answer, "<h3>Odd", "<h3>").says("Quinces")

	page.send("preview", "ceiling=VERY_HIGH").sample().says("My diary")
	page.send("preview", "ceiling=UNCLASSIFIED").sample().lacks("Quinces", "4 May")
	for range 3 {
		ines.publish("Newer", forFriends)
	}
	page.send("preview").sample().says("and more").lacks("Quinces")
	ines.get("/").lacks("Spam")
	ines.get("/apps").says("No apps yet")

	// A sample that cannot be taken is never shown as an empty one.
	must(s.pool.Exec(t.Context(), "ALTER TABLE objects RENAME TO gone"))
	page.send("preview").is(http.StatusServiceUnavailable)
}

func TestConsentAfterSigningIn(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	app := newAskingApp(s.joinAs(osn.NewMember{Handle: "walt", Password: password}), askMyPosts)
	visitor := s.visitor()

	sent := visitor.get(app.authorizeURL())
	consentURL := sent.is(http.StatusSeeOther).header.Get("Location")
	turnedAway := visitor.get(consentURL)
	signIn := turnedAway.follow()
	signedIn := visitor.post("/signin", form("handle", "walt", "password", password, "next", signIn.find(`name="next" value="([^"]*)"`)[0]))
	signedIn.leadsTo(consentURL)
	page := consentPage{signedIn.follow(), app}
	allowed := page.send("allow").is(http.StatusSeeOther)

	backAgain := "/signin?" + url.Values{"next": {consentURL}}.Encode()
	signedOut := visitor.post(filledIn(page.answer, `action="/signout"`))
	signedOut.leadsTo(backAgain)
	page.send("allow").leadsTo(backAgain)

	for _, a := range []*answer{sent, turnedAway, signIn, signedIn, page.answer, allowed, signedOut} {
		if a.header.Get("Cross-Origin-Opener-Policy") == "same-origin" {
			t.Errorf("%.60s would cut a popup from its opener", a.request)
		}
	}
	if got := visitor.get("/signin").header.Get("Cross-Origin-Opener-Policy"); got != "same-origin" {
		t.Errorf("the plain sign-in page has the opener policy %q", got)
	}
	if policy := page.header.Get("Content-Security-Policy"); strings.Contains(policy, "form-action") || !strings.Contains(policy, "frame-ancestors 'none'") {
		t.Errorf("the consent page has the policy %q", policy)
	}
}
