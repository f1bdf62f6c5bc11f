package web_test

import (
	"net/http"
	"testing"

	"github.com/lamplight/lamplight/osn"
)

// startViewingAs turns "view as" on, and returns the header that carries it beside the session's cookie.
func (m *member) startViewingAs(fields ...string) []string {
	session := m.cookie
	m.post("/view-as", form(fields...)).leadsTo("/people/" + m.Handle)
	header := []string{"Cookie", m.cookie.Name + "=" + m.cookie.Value}
	m.cookie = session
	return header
}

func TestViewAsNarrowsEveryPage(t *testing.T) {
	t.Parallel()
	c := newPrivacyScene(newSite(t))
	ines, ctx := c.ines, t.Context()
	must(c.SetProfileField(ctx, ines.viewer, osn.Birthday, new("First of May"), &forTrustedFamily))
	ines.publish("Quince for all", forEveryone)
	family, open := ines.publish("Quince for family", forTrustedFamily), ines.publish("Quince for friends", forFriends)
	ines.answer(open, "Said to all")
	must(c.Comment(ctx, ines.viewer, open.ID, "Said to family", &forTrustedFamily))

	teo, omar, stranger := ines.startViewingAs("handle", "teo"), ines.startViewingAs("handle", "@Omar"), ines.startViewingAs("stranger", "1")
	ines.get("/people/ines", teo...).says("Viewing as Teo", "First of May", "Quince for family", "2 comments")
	ines.get("/people/ines", omar...).says("Viewing as Omar", "Quince for friends", "1 comment").lacks("First of May", "Quince for family")
	ines.get("/people/ines", stranger...).says("Viewing as a stranger", "Quince for all").lacks("Quince for friends")
	ines.get("/people/ines/friends", omar...).says("Mila")
	ines.get("/people/ines/friends", stranger...).is(http.StatusOK).lacks("Mila")
	ines.get("/search?q=quince", omar...).says("Viewing as Omar", "Quince for friends").lacks("Quince for family")
	ines.get(pathOf(open), omar...).says("Said to all").lacks("Said to family", "<textarea")
	ines.get(pathOf(family), omar...).is(http.StatusNotFound).says("is still on", "Back to my own view")
	ines.get("/mine", omar...).says("is still on")

	// Nothing is written, and what was typed is handed back.
	typed := form("text", "Keep me", "audience", "everyone", "id", open.ID.String())
	for _, path := range []string{"/posts", "/like", pathOf(open) + "/comments", pathOf(open) + "/share", audiencePathOf(family)} {
		ines.post(path, typed, omar...).is(http.StatusConflict).says("Keep me")
	}
	ines.get("/").lacks("Keep me", "Viewing as")
	way := ines.get(audiencePathOf(family), omar...).is(http.StatusSeeOther).header.Get("Location")
	ines.get(way, omar...).says("needs your own view").has(`name="next" value="` + audiencePathOf(family))

	// It belongs to one sign-in, and one who has since blocked her reads as a stranger.
	c.teo.get("/people/ines", omar...).says("Quince for family").lacks("Viewing as")
	check(c.Block(ctx, c.omar.viewer, ines.ID))
	ines.get("/people/ines", omar...).says("Viewing as a stranger")
	for _, handle := range []string{"omar", "nobody"} {
		ines.post("/view-as", form("handle", handle)).is(http.StatusUnprocessableEntity).says("Nobody has that handle").has(`value="` + handle)
	}
	ines.post("/view-as", form("handle", "ines")).is(http.StatusUnprocessableEntity).says("That is you")

	ines.post("/view-as/stop", form("next", "/search"), teo...).leadsTo("/search")
	if ines.cookie.MaxAge >= 0 {
		t.Errorf("the way out left the cookie %v", ines.cookie)
	}
}

func TestViewingAsRefusesEveryMembersForm(t *testing.T) {
	t.Parallel()
	ines := newSite(t).join("Ines")
	viewing := ines.startViewingAs("stranger", "1")
	for _, path := range []string{"/friends/groups", "/profile/name", "/settings/tokens", "/account/password"} {
		ines.post(path, form("name", "Choir"), viewing...).is(http.StatusConflict)
	}
}
