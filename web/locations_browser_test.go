package web_test

import (
	"net/http"
	"testing"

	"github.com/lamplight/lamplight/internal/browsertest"
	"github.com/lamplight/lamplight/labels"
	"github.com/lamplight/lamplight/osn"
)

func TestBrowserRuleEditor(t *testing.T) {
	t.Parallel()
	s := newServedSite(t)
	walt, lina := s.join("Walt"), s.join("Lina")
	walt.befriend(lina)
	walt.friendsGroups("Work")
	walt.trust(lina, labels.High, osn.FriendsGroup, "Work")
	check(s.SetTimeZone(t.Context(), walt.viewer, "Europe/Rome"))
	// In Rome, the first is just within working hours and the second just outside.
	walt.visit(forFriends, cafeOn(2, 8), cafeOn(2, 16))

	tab := browsertest.Start(t).NewTab()
	tab.Open(walt.link())
	tab.Follow(`.sections [href="/whereabouts"]`)
	tab.Follow(`.tabs [href="/locations"]`)
	wantFit(t, tab, "rules-empty")
	tab.Follow(`.presets [href$=work]`)
	tab.Type("[name=whom]", "Work")
	tab.Click("#where summary")
	tab.Type("[name=venue]", "cafe luna")
	tab.Follow("main .button-main")
	wantText(t, tab, "#warning", "can tell more than it shows")
	wantFit(t, tab, "rule-warning")
	for _, fault := range tab.Faults() {
		t.Error(fault)
	}
	lina.get("/whereabouts").says("2 visits", "Café Luna")

	wantStatus(t, tab.Follow("main .button-main"), http.StatusOK)
	wantText(t, tab, ".rule", "The group Work sees the town, only in cafe luna, Monday to Friday, 09:00 to 17:00 (Europe/Rome).")
	lina.get("/whereabouts").says("1 visit", "Varese, Italy Walt Mon 2 Mar 2026, 08:30").lacks("Luna")
	tab.Follow(`.tabs [href="/locations/preview"]`)
	wantText(t, tab, ".glimpse-seen", "Lina sees Varese, Italy")
	wantText(t, tab, ".glimpse-hidden", "Lina sees Nothing")
	wantFit(t, tab, "rule-preview")

	tab.Follow(`main [href^="/locations/rules/"]`)
	tab.Click(".chip:has([value=NONE])")
	wantTrue(t, tab, `!document.querySelector("[name=named]").checkVisibility()`)
	tab.Click(".chip:has([value=EXACT])")
	tab.Follow("main .button-main")
	lina.get("/whereabouts").says("1 visit", "45.8183, 8.8263")

	tab.Open(s.url.String() + "/friends/groups")
	tab.Click("main summary")
	tab.Follow("main .button-danger")
	wantText(t, tab, ".why", "Up to the place’s name: Lina")
	wantFit(t, tab, "rule-group-deleted")
}
