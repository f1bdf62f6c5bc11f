package web_test

import (
	"net/http"
	"strings"
	"testing"

	"github.com/lamplight/lamplight/internal/browsertest"
	"github.com/lamplight/lamplight/labels"
)

func TestBrowserFromRecipeToGallery(t *testing.T) {
	t.Parallel()
	s := newServedSite(t)
	sue, alice, bob := s.join("Sue"), s.join("Alice"), s.join("Bob")
	sue.befriend(alice, bob)
	alice.befriend(bob)
	photo := alice.publishPhoto(forFriends)
	for _, person := range []*member{alice, bob} {
		must(s.Tag(t.Context(), alice.viewer, photo.ID, person.ID, labels.Unclassified))
	}
	alice.photoOf("Alice alone", forFriends, alice)

	tab := browsertest.Start(t).NewTab()
	tab.Open(sue.link())
	tab.Follow(`.sections [href="/collections"]`)
	tab.Follow(`.presets [href$=group]`)
	wantText(t, tab, ".recipes", "This shows who is in the group")
	tab.Click(".chip:has([name=recipe][value=people])")
	wantTrue(t, tab, `!document.querySelector(".recipe-group").checkVisibility()`)
	tab.Type("[name=name]", strings.Repeat("W", 100))
	tab.Type(".recipe-names :nth-child(1) input", "alice")
	tab.Type(".recipe-names :nth-child(2) input", "Bob")
	wantStatus(t, tab.Enter(), http.StatusOK)
	wantText(t, tab, ".tally", "1 post")
	wantTrue(t, tab, `document.querySelector(".tile img").src.includes("`+photo.Media[0].ID.String()+`")`)
	wantFit(t, tab, "collection")
	gallery := tab.URL()
	tab.Follow(".why-link")
	wantText(t, tab, ".reasons", "Alice is tagged in this post. Bob is tagged in this post.")

	// The preview follows what is typed, and a fault leads to its place.
	tab.Open(gallery + "/rules/new?example=tagged")
	tab.Holds(`(text.focus(), text.setSelectionRange(text.value.indexOf("friend@"), text.value.length), true)`)
	tab.Press("photo@alice($p), tug@alice($p, alice)")
	wantText(t, tab, `.panel-content[aria-busy=false] [data-column="20"]`, "Line 2, column 20")
	tab.Click(".code-problems a")
	tab.Holds(`(text.setSelectionRange(text.selectionStart, text.selectionStart + 3), true)`)
	tab.Press("tag")
	wantText(t, tab, ".panel-content:has(.tiles)", "It finds 2 posts for you")
	wantFit(t, tab, "collection-editor")
	tab.Follow(".workbench .button-main")
	tab.Follow(".tabs a")
	wantText(t, tab, ".tiles", "Alice alone")
}
