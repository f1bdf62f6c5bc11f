package web_test

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"testing"

	"github.com/lamplight/lamplight/internal/browsertest"
	"github.com/lamplight/lamplight/osn"
)

// The operations of a mood tracker.
const (
	askMoods   = `query Moods { me { friends { nodes { name } } posts { nodes { comments { nodes { text } } } } } }`
	askAuthors = `query Authors { me { posts { nodes { comments { nodes { author { id } } } } } } }`
	askLikes   = `query Likes { me { posts { nodes { likes { totalCount } } } } }`
)

// moodScene has a post of Ines's with comments by two friends, and a like by one.
func moodScene(s *site) (ines, omar *member) {
	ines, omar = s.join("Ines"), s.join("Omar")
	teo := s.join("Teo")
	ines.befriend(omar, teo)
	post := ines.publish("Quinces are ripe", forFriends)
	omar.answer(post, "How lovely")
	teo.answer(post, "Too sour")
	must(s.Like(s.t.Context(), omar.viewer, post.ID, nil))
	return ines, omar
}

func concealmentsOn(page *answer) *answer {
	return partBetween(page, `id="concealments"`, "</section>")
}

func TestBrowserConsentToConcealedRefusal(t *testing.T) {
	t.Parallel()
	s := newServedSite(t)
	ines, omar := moodScene(s)
	back := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) { fmt.Fprint(w, `<!doctype html><h1>Moods</h1>`) }))
	t.Cleanup(back.Close)
	app := newAskingApp(omar)
	app.RedirectURIs = []string{back.URL + "/back"}
	app.edit(askMoods, askLikes, "?"+askAuthors)

	tab := browsertest.Start(t).NewTab()
	tab.Open(ines.link())
	tab.Open(app.authorizeURL())
	wantText(t, tab, "#concealments", "k = 2")
	tab.Click("[name=conceal][value=comment-author]")
	tab.Follow("[value=allow]")
	app.redeem(tab.URL())
	app.query(askMoods).is(http.StatusOK).says("How lovely", "Teo")
	app.query(askAuthors).is(http.StatusForbidden).says("CONCEALED", "comment-author").lacks(omar.ID.String())

	s.api.Close() // which writes the log
	tab.Open(s.url.String() + app.page())
	wantText(t, tab, "#refusals", "Who wrote which comment · You conceal this")
	tab.Click("#comment-author summary")
	wantFit(t, tab, "concealments")
	tab.Click("#comment-author [name=sure]")
	tab.Follow("#comment-author button")
	app.query(askAuthors).is(http.StatusOK).says(omar.ID.String())
}

func TestConsentOffersTheLinksThatCouldBeRevealed(t *testing.T) {
	t.Parallel()
	ines, omar := moodScene(newSite(t))
	newAskingApp(omar, askMyPosts).ask(ines).lacks(`name="conceal"`)

	app := newAskingApp(omar, askMoods, askLikes, "?"+askAuthors)
	page := app.ask(ines)
	concealmentsOn(page.answer).lacks("tagged", "which place", "checked", "taken back", "may not work")
	partBetween(page.answer, `value="comment-author"`, "</li>").says("refuses its question “Authors”", "At least 2 people").lacks("Moods", "hides nothing")
	partBetween(page.answer, `value="like-author"`, "</li>").says("k = 1", "hides nothing").lacks("refuses")

	// The sample and k follow the choices.
	page.sample().says("Omar").lacks("this one is refused")
	page = page.send("preview", "conceal=comment-author")
	page.has(`value="comment-author" checked`)
	page.sample().says("How lovely", "this one is refused").lacks(omar.ID.String())
	concealmentsOn(page.send("preview", "ceiling=UNCLASSIFIED").answer).says("No comment to count").lacks("k =")

	page.allow("conceal=comment-author tag-person nonsense")
	ines.get("/apps").says("You conceal who wrote which comment.")

	app.edit(askMoods, askAuthors)
	app.ask(ines).says("the app may not work")
}

// An app cannot be rid of a concealment by asking again, with or without the scopes that it is about.
func TestConcealmentOutlastsALaterConsent(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	ines, omar := moodScene(s)
	app := newAskingApp(omar, askMoods, askLikes, askAuthors)
	app.ask(ines).allow("conceal=comment-author")

	app.ask(ines, "openid", "my_id").allow()
	narrow := app.ask(ines, "my_posts")
	narrow.says("Concealed so far")
	narrow.allow()
	again := app.ask(ines)
	partBetween(again.answer, `value="like-author"`, "</li>").says("cannot be taken back")
	again.allow("allow=friends_name comments_on_my_posts likes_on_my_posts")
	app.query(askAuthors).says("CONCEALED")

	// Nor does a page that was open from before a concealment lift it.
	stale := app.ask(ines)
	check(s.AdjustGrant(t.Context(), ines.viewer, app.id, osn.Adjustment{Conceal: osn.LinksOf(osn.LikeAuthor)}))
	stale = stale.send("allow")
	stale.is(http.StatusConflict).has(`value="like-author" checked`)

	stale.allow("conceal=")
	app.query(askAuthors).is(http.StatusOK)
}

func TestConcealingOnTheAppsPage(t *testing.T) {
	t.Parallel()
	ines, omar := moodScene(newSite(t))
	app := newAskingApp(omar, askMoods, askAuthors)
	app.ask(ines).allow()
	app.query(askAuthors).is(http.StatusOK)

	page := ines.get(app.page())
	concealmentsOn(page).says("Not concealed", "k = 2", "cannot be taken back").lacks("like")
	page = ines.post(filledIn(page, `id="conceal-comment-author"`)).follow().says("Concealed from now on", "cannot be taken back")
	partBetween(page, `id="permissions"`, "</form>").says("you conceal who wrote which comment")
	app.query(askAuthors).says("CONCEALED")
	app.query(askMoods).says("Too sour")

	partBetween(page, `id="disconnect"`, "</form>").says("Nothing is then concealed")
	ines.post(filledIn(page, `id="reveal-comment-author"`)).is(http.StatusUnprocessableEntity).says("still concealed", "k = 2")
	ines.post(filledIn(page, `id="limits"`)).follow().says("Saved")
	ines.post(app.page()+"/conceal", form("link", "everything")).says("tag-person")
	for _, path := range []string{"/conceal", "/reveal"} {
		wantSame(t, omar.post(app.page()+path, form("link", "comment-author", "sure", "yes")), omar.get("/no/such/page"))
	}
	app.query(askAuthors).says("CONCEALED")

	ines.post(filledIn(page, `id="reveal-comment-author"`, "sure=yes")).follow().says("No longer concealed").lacks("Nothing is then concealed", "Whatever these permissions say")
	app.query(askAuthors).is(http.StatusOK)
}

func TestExplorerNamesTheLinksThatAQueryReveals(t *testing.T) {
	t.Parallel()
	ines := newSite(t).join("Ines")
	ines.post("/explorer/parts/scopes", form("text", askAuthors)).says("conceals comment-author", "me.posts.nodes.comments.nodes.author")
	ines.post("/explorer/parts/scopes", form("text", askMoods)).says("comments_on_my_posts").lacks("conceals")
}
