package web_test

import (
	"net/http"
	"testing"

	"github.com/google/uuid"

	"github.com/lamplight/lamplight/labels"
	"github.com/lamplight/lamplight/osn"
)

func TestConnectedAppShowsItsUseAndNarrows(t *testing.T) {
	t.Parallel()
	ines, omar := birthdayScene(newSite(t))
	app := newAskingApp(omar, askBirthdays, askMyPosts, askToGreet, "?"+askPlaces)
	app.ask(ines).allow()
	ines.get("/apps").says("Candles", "Your friends’ birthdays", "5 permissions that it has never needed").has(app.page())

	app.query(askMyPosts).is(http.StatusOK)
	app.query(`{ me { friends { totalCount } } }`).is(http.StatusOK)
	page := ines.get(app.page())
	partBetween(page, `id="seen"`, "</ul>").says("Your posts", "Who your friends are").lacks("birthdays")
	page.says("needed only part of this: Who your friends are")

	// One click takes away what was never needed, and what was asked still works.
	ines.post(filledIn(page, `id="unused"`)).follow().says("Taken away").lacks("never needed", "Locations on", "What it posts")
	app.query(askPlaces).is(http.StatusForbidden)
	app.greet("LOW", "friends").is(http.StatusForbidden)
	app.query(askMyPosts).is(http.StatusOK)
	app.query(`{ me { friends { totalCount } } }`).is(http.StatusOK)

	page = ines.post(app.page()+"/narrow", form("drop", "my_posts")).follow()
	app.query(askMyPosts).is(http.StatusForbidden)
	partBetween(page, `id="seen"`, "</ul>").says("Your posts")

	ines.post(app.page()+"/disconnect", nil).follow().says("Disconnected", "No apps yet")
	app.query(`{ me { id } }`).is(http.StatusUnauthorized)
}

func TestConnectedAppLimits(t *testing.T) {
	t.Parallel()
	ines, omar := birthdayScene(newSite(t))
	app := newAskingApp(omar, askMyPosts, askToGreet)
	app.ask(ines).allow("group=Choir")
	app.greet("LOW", "Choir").lacks("errors")

	page := ines.get(app.page())
	page = ines.post(filledIn(page, `id="limits"`, "ceiling=LOW", "floor=HIGH", "group=Gone")).is(http.StatusUnprocessableEntity).says("no group called")
	app.query(askMyPosts).says("middling")

	ines.post(filledIn(page, `id="limits"`)).follow().says("Saved")
	app.query(askMyPosts).says("Quinces").lacks("middling")
	app.greet("MEDIUM", "friends").says("DENIED")
	app.greet("HIGH", "Choir").says("DENIED")
	app.greet("HIGH", "friends").lacks("errors")
}

func TestConnectedAppLog(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	ines, omar := birthdayScene(s)
	app := newAskingApp(omar, askMyPosts)
	app.ask(ines).allow()
	app.query(askMyPosts)
	app.query(`{ me { birthday } }`)
	app.query(`{ # <b>`)
	s.api.Close() // which writes the log

	page := ines.get(app.page())
	partBetween(page, `id="answered"`, `id="refusals"`).says("Your posts", askMyPosts).lacks("birthday")
	partBetween(page, `id="refusals"`, "</section>").says("Your birthday", "You have not allowed this").has("# &lt;b&gt;")
}

func TestAnotherMembersAppIsMissing(t *testing.T) {
	t.Parallel()
	ines, omar := birthdayScene(newSite(t))
	app := newAskingApp(omar, askMyPosts)
	app.ask(ines).allow()

	missing := omar.get("/no/such/page")
	for _, page := range []string{app.page(), "/apps/" + uuid.NewString(), "/apps/nonsense"} {
		wantSame(t, omar.get(page), missing)
		wantSame(t, omar.post(page+"/narrow", form("drop", "my_posts")), missing)
		wantSame(t, omar.post(page+"/limits", form("ceiling", "UNCLASSIFIED")), missing)
	}
	omar.post(app.page()+"/disconnect", nil)
	app.query(askMyPosts).says("Quinces")
}

func TestSettingOfOtherPeoplesApps(t *testing.T) {
	t.Parallel()
	ines, omar := birthdayScene(newSite(t))
	ines.trust(omar, labels.High, osn.FriendsGroup)
	const feed = `query Feed { feed { nodes { text } } }`
	app := newAskingApp(omar, feed)
	app.ask(omar).allow()
	app.query(feed).says("Quinces").lacks("middling")

	ines.get("/settings").has(`value="LOW" checked`)
	ines.post("/settings/ceiling", form("ceiling", "MEDIUM")).follow().says("Saved").has(`value="MEDIUM" checked`)
	app.query(feed).says("middling")
	ines.post("/settings/ceiling", form("ceiling", "TOP")).is(http.StatusUnprocessableEntity).says("Choose a level")
	ines.post("/settings/ceiling", form("ceiling", "UNCLASSIFIED")).follow()
	app.query(feed).is(http.StatusOK).lacks("Quinces")
}

func TestPersonalTokenPages(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	ines, omar := birthdayScene(s)
	ines.post("/settings/tokens", form("name", "two\tparts")).is(http.StatusUnprocessableEntity).says("control character").has("two\tparts")

	token := ines.post("/settings/tokens", form("name", "<Backup>")).is(http.StatusOK).find(`class="secret">([^<]*)`)[0]
	queryWithToken(s, token, askMyPosts).says("My diary")
	revoke := ines.get("/settings").has("&lt;Backup&gt;").lacks(token).find(`action="([^"]*/revoke)"`)[0]

	omar.post(revoke, nil).follow().lacks("&lt;Backup")
	queryWithToken(s, token, askMyPosts).is(http.StatusOK)
	ines.post(revoke, nil).follow().says("Revoked").lacks("&lt;Backup")
	queryWithToken(s, token, askMyPosts).is(http.StatusUnauthorized)
}
