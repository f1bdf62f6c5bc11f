package web_test

import (
	"net/http"
	"testing"

	"github.com/chromedp/chromedp/kb"

	"github.com/lamplight/lamplight/internal/browsertest"
	"github.com/lamplight/lamplight/osn"
)

func TestBrowserEverydayUse(t *testing.T) {
	t.Parallel()
	s, ctx := newServedSite(t), t.Context()
	ines := s.joinAs(osn.NewMember{Handle: "ines", Name: "Ines Ferrari"})
	omar, teo := s.joinAs(osn.NewMember{Handle: "omar", Name: "Omar Haddad"}), s.join("Teo")
	ines.befriend(omar, teo)
	check(s.CreateGroup(ctx, ines.viewer, "Family"))
	must(s.SetProfileField(ctx, omar.viewer, osn.About, new("Baritone, beekeeper, and bad at chess."), &forFriends))
	omar.publish("The first honey of the year is in. It tastes of quince blossom.", forFriends)
	tab := browsertest.Start(t).NewTab()
	tab.Open(ines.link())

	// She posts with the town alone, though the form also holds something finer.
	tab.Type("#composer [name=text]", "The quince tree is heavy this year.")
	tab.Click(".composer-place summary")
	tab.Type("[name=place-town]", "Varese"+kb.Enter) // which must not post it before she has chosen who sees it
	wantText(t, tab, ".composer-place summary", "With a place")
	tab.Click(".chip:has([value=exact])")
	tab.Type("[name=place-venue]", "Via Roma 1")
	wantFit(t, tab, "social-composer")
	tab.Click(".chip:has([value=town])")
	wantStatus(t, tab.Follow("#composer .button-main"), http.StatusOK)
	wantTrue(t, tab, `document.querySelector(".post:target .details").textContent.trim() === "At Varese"`)
	post := ines.feed()[0]
	ines.answer(omar.answer(post, "Save me a basket!"), "Of course.")

	// A menu opens and closes by keyboard.
	tab.Click(".post:target .menu summary")
	tab.Press(kb.Tab + kb.Escape)
	wantTrue(t, tab, `!document.querySelector(".menu[open]") && document.activeElement.matches(".post .menu summary")`)
	tab.Press(" " + kb.Tab)
	tab.Enter()
	wantText(t, tab, "h1", "Edit your post")
	tab.Press(kb.End + " Come and pick!")
	tab.Follow(".button-main")
	wantText(t, tab, ".post .text", "Come and pick!")

	tab.Click(".post .menu summary")
	wantFit(t, tab, "social-post")
	tab.Follow(`.post [href$="/tags"]`)
	tab.Type("[name=person]", "Omar")
	tab.Follow(".button-main")
	wantText(t, tab, ".notice", "Omar Haddad is tagged, and can see this post")
	wantFit(t, tab, "social-tags")

	// Search leads to his profile, where she writes on his wall.
	tab.Follow(`.masthead [href="/search"]`)
	tab.Type("[name=q]", "om")
	tab.Enter()
	wantFit(t, tab, "social-search")
	tab.Follow(".people .person")
	tab.Type("#composer [name=text]", "Happy birthday, Omar!")
	tab.Follow("#composer .button-main")
	wantText(t, tab, ".post:target", "wrote on Omar Haddad")
	wantFit(t, tab, "social-profile")

	tab.Open(s.url.String() + "/profile")
	tab.Click("#field-region summary")
	tab.Type("#field-region [name=text]", "Varese")
	tab.Follow("#field-region .button-main")
	tab.Follow("[data-device-zone]")
	wantText(t, tab, ".notice", "Saved.")
	tab.Click("#field-about summary")
	wantFit(t, tab, "social-profile-forms")

	tab.Click(".account summary")
	tab.Follow(`.account [href="/mine"]`)
	tab.Click(".account summary")
	wantFit(t, tab, "social-mine")
	tab.Press(kb.Escape)
	tab.Click(".own .menu summary")
	tab.Follow(".own .menu button")
	wantTrue(t, tab, `document.querySelector(".notice-done") && !document.body.textContent.includes("Happy birthday")`)

	tab.Open(s.url.String() + actionOn(post, "delete"))
	wantFit(t, tab, "social-delete")
	tab.Follow(".button-danger")
	wantStatus(t, tab.Open(s.url.String()+pathOf(post)), http.StatusNotFound)
}
