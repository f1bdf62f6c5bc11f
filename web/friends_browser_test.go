package web_test

import (
	"net/http"
	"strings"
	"testing"

	"github.com/lamplight/lamplight/internal/browsertest"
	"github.com/lamplight/lamplight/labels"
	"github.com/lamplight/lamplight/osn"
)

func TestBrowserFriends(t *testing.T) {
	t.Parallel()
	s := newServedSite(t)
	ines, omar := s.join("Ines"), s.join("Omar")
	ines.friendsGroups("Family", strings.Repeat("W", 100))
	for i, name := range []string{"Teo", "Mila", "Vera", "Piet"} {
		friend := s.join(name)
		ines.befriend(friend)
		ines.trust(friend, labels.VeryHigh-labels.Level(i), []string{osn.FriendsGroup, "Family"}[:2-i/2]...)
		ines.publish("News", friendsOnly(labels.VeryLow+labels.Level(i), osn.FriendsGroup))
	}
	ines.friendsCrowd(0, 3)
	family := ines.publish("Quinces", friendsOnly(labels.High, "Family"))
	check(s.RequestFriend(t.Context(), omar.viewer, ines.ID, nil))

	tab := browsertest.Start(t).NewTab()
	tab.Open(ines.link())
	tab.Follow(`.sections [href="/friends"]`)
	tab.Follow(`.notice a`)
	wantFit(t, tab, "friends-requests")
	tab.Follow(`[href="/friends/with/omar"]`)
	tab.Click(".chip:has([value=HIGH])")
	wantFit(t, tab, "friends-accept")
	tab.Follow("main .button-main")
	wantText(t, tab, ".notice-done", "You are friends now")

	tab.Follow(`.tabs [href="/friends/groups"]`)
	tab.Click("main summary")
	wantFit(t, tab, "friends-groups")
	tab.Follow(`[href="/friends?join=Family"]`)
	wantFit(t, tab, "friends")
	tab.Type(".friend-filter [name=name]", "om")
	tab.Enter()
	wantText(t, tab, "#matches", "1 of 8 friends")
	tab.Click("[name=friend]")
	tab.Click(".friend-onward")
	wantText(t, tab, "#bulk:target", "Change several at once")
	tab.Follow("#bulk .button-main")
	wantText(t, tab, ".friend-opens", "1 old post")
	wantFit(t, tab, "friends-change")
	omar.get(pathOf(family)).is(http.StatusNotFound)
	wantStatus(t, tab.Follow("[name=seal]"), http.StatusOK)
	omar.get(pathOf(family)).is(http.StatusOK)

	tab.Follow(`.tabs [href="/friends/defaults"]`)
	tab.Click("#wall .chip:has([value=custom])")
	tab.Click("#wall [value=Family]")
	tab.Follow("#wall button")
	wantTrue(t, tab, `document.querySelector("#wall [value=Family]").checked`)
	wantFit(t, tab, "friends-defaults")

	tab.Follow(`.tabs [href="/privacy"]`)
	wantText(t, tab, ".ring-key.ring-4", "high trust · 2 friends")
	wantTrue(t, tab, `document.querySelector(".rings svg").querySelectorAll("g").length == 8`)
	wantFit(t, tab, "privacy")
	wantStatus(t, tab.Follow(`[name=handle][value=omar]`), http.StatusOK)
	wantTrue(t, tab, `location.pathname == "/people/ines"`)
}
