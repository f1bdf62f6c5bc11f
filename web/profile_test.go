package web_test

import (
	"bytes"
	"fmt"
	"image"
	"image/png"
	"mime/multipart"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"testing"

	"github.com/lamplight/lamplight/labels"
	"github.com/lamplight/lamplight/osn"
)

// postWithSquare sends a form with a square picture of the given width.
func (c *client) postWithSquare(target string, values url.Values, width int) *answer {
	var body bytes.Buffer
	parts := multipart.NewWriter(&body)
	for name, all := range values {
		for _, value := range all {
			check(parts.WriteField(name, value))
		}
	}
	check(png.Encode(must(parts.CreateFormFile("file", "square.png")), image.NewGray(image.Rect(0, 0, width, width))))
	check(parts.Close())
	return c.send(http.MethodPost, target, body.String(), "Content-Type", parts.FormDataContentType())
}

func TestProfileShowsEachPartToItsOwnAudience(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	ines, omar, vera := s.join("Ines"), s.join("Omar"), s.join("Vera")
	ines.befriend(omar)
	ines.get("/people/ines").says("Your profile is still empty")
	for path, values := range map[string]url.Values{
		"name":            form("name", " Inès <b> "),
		"fields/about":    form("text", "Grows quinces", "audience", "everyone"),
		"fields/region":   form("text", "Varese", "audience", "friends"),
		"fields/birthday": form("text", "3 May", "audience", "custom", "level", "HIGH", "group", "friends"),
	} {
		ines.post("/profile/"+path, values).follow().says("Saved.")
	}
	ines.postWithSquare("/profile/picture", form("audience", "friends"), 8).follow().has(`<img class="avatar"`)

	ines.get("/people/INES").says("Inès <b>", "Grows quincesSeen by: Everyone here", "3 MaySeen by: Friends · high trust or more", "1 friend").lacks("Add friend")
	picture := omar.get("/people/ines").says("Grows quinces", "Varese").lacks("3 May", "Birthday", "Seen by", "Edit profile").find(`<img class="avatar" src="([^"]*)"`)[0]
	omar.get(picture).is(http.StatusOK)
	vera.get("/people/ines").says("Grows quinces", "Add friend").lacks("Varese", "Omar", picture, "<textarea")
	vera.get("/people/ines/friends").says("nobody to show")
	omar.get("/people/ines/friends").says("1 friend.").has(`href="/people/omar"`)
	vera.get("/search?q=ines").says("Inès <b>")

	// Each form starts from what is stored, and keeps what it refuses.
	ines.get("/profile").has(`value="HIGH" checked`, ">\n3 May</textarea>")
	ines.post("/profile/fields/work", form("text", "Keep me", "audience", "custom", "level", "LOW")).
		is(http.StatusUnprocessableEntity).says("Tick at least one group", "Keep me").has(`id="field-work" open`)
	ines.post("/profile/name", form("name", "Two\nlines")).is(http.StatusUnprocessableEntity).has("value=\"Two\nlines\"")
	ines.post("/profile/fields/shoes", form("text", "39", "audience", "me")).is(http.StatusNotFound)
	ines.post("/profile/fields/region", form("text", " ")).follow().lacks("Varese")
	ines.post("/profile/picture/remove", nil).follow().lacks(picture)
}

func TestBlockedProfileIsTheSameAsNone(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	ines, piet := s.join("Ines"), s.join("Piet")
	check(s.Block(t.Context(), ines.viewer, piet.ID))
	for _, ask := range []func(handle string) *answer{
		func(handle string) *answer { return piet.get("/people/" + handle) },
		func(handle string) *answer { return piet.get("/people/" + handle + "/friends?after=nonsense") },
		func(handle string) *answer {
			return piet.post("/people/"+handle+"/wall", form("text", "Kept")).says("Kept")
		},
	} {
		missing := ask("nobody").is(http.StatusNotFound)
		for _, handle := range []string{"ines", "%00", strings.Repeat("x", 600)} {
			wantSame(t, ask(handle), missing)
		}
	}
	ines.get("/people/piet").is(http.StatusNotFound)
	piet.get("/search?q=ines").says("Nothing found")
}

func TestWritingOnAWallTellsNothingOfTheClearance(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	walt, javier, bob := s.join("Walt"), s.join("Javier"), s.join("Bob")
	walt.befriend(javier)
	javier.post("/people/walt/wall", form("text", "Well done")).follow().says("Javier wrote on Walt’s wall", "Walt, who decides who sees it")
	javier.postWithSquare("/people/walt/wall", form("at-least", "VERY_HIGH"), 8).follow().has(`class="gallery"`)
	walt.get("/people/walt").says("Friends · medium trust or more", "Friends · very high trust")

	read := func(level labels.Level) string {
		walt.trust(javier, level, osn.FriendsGroup)
		return times.ReplaceAllString(javier.get("/people/walt").body, "")
	}
	if read(labels.VeryLow) != read(labels.VeryHigh) {
		t.Error("the profile differs with the clearance of its reader")
	}

	check(s.SetWallWriters(t.Context(), walt.viewer, forNobody))
	for _, writer := range []*member{javier, bob} {
		writer.post("/people/walt/wall", form("text", "Keep me")).is(http.StatusUnprocessableEntity).says("This wall is not open to you", "Keep me")
	}
	javier.post("/people/walt/wall", form("text", "Keep me", "at-least", "TOP")).is(http.StatusUnprocessableEntity).says("Choose how private")
}

func TestWallAndSearchPagePastHiddenPosts(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	ines, omar, vera := s.join("Ines"), s.join("Omar"), s.join("Vera")
	ines.befriend(omar)
	var want []string
	for i := range 22 {
		want = append(want, ines.publish(fmt.Sprint("Quince jam ", i), forFriends).Text)
		ines.publish("Secret quince jam", forNobody)
	}
	slices.Reverse(want)
	for _, path := range []string{"/people/ines", "/search?q=quince+%26+JAM"} {
		if got := omar.get(path).says("Older posts").texts(); !slices.Equal(got, want) {
			t.Errorf("%s holds %q, want %q", path, got, want)
		}
	}
	if found, missing := vera.get("/search?q=quince").body, vera.get("/search?q=medlar").body; strings.ReplaceAll(found, "quince", "medlar") != missing {
		t.Error("a search for hidden posts differs from one that matches nothing")
	}
	long := strings.Repeat("q", 501)
	vera.get("/search?q=" + long).is(http.StatusBadRequest).says("longer than 500").has(long)
	vera.get("/search?q=om&for=people").says("Omar").lacks("Ines")
}

func TestTimesShowInTheMembersZone(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	ines, omar := s.join("Ines"), s.join("Omar")
	path := pathOf(ines.publish("Quince", forEveryone))
	must(s.pool.Exec(t.Context(), "UPDATE objects SET created_at = '2020-03-07 23:30Z'"))
	ines.post("/profile/zone", form("zone", "Asia/Tokyo")).follow().has("<option selected>Asia/Tokyo")
	ines.post("/profile/zone", form("zone", "Local")).is(http.StatusUnprocessableEntity).says("is not a time zone")

	ines.get(path).says("8 Mar 2020").has(`title="8 March 2020, 08:30 JST"`)
	omar.get(path).says("7 Mar 2020").has(`title="7 March 2020, 23:30 UTC"`)
}

func TestViewingAsReachesEveryEverydayPage(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	ines := s.join("Ines")
	post := ines.publish("Open quince", forEveryone)
	ines.publish("Secret quince", forFriends)
	must(s.Comment(t.Context(), ines.viewer, post.ID, "Secret", &forFriends))
	must(s.SetProfileField(t.Context(), ines.viewer, osn.Work, new("Secret"), &forFriends))
	session := ines.cookie
	ines.post("/view-as", form("stranger", "1"))
	onlooker := ines.cookie.Name + "=" + ines.cookie.Value
	ines.cookie = session

	for _, path := range []string{"/", "/people/ines", "/search?q=quince", pathOf(post)} {
		ines.get(path, "Cookie", onlooker).says("Viewing as a stranger", "Open quince").lacks("Secret", "1 comment", "<textarea", "/objects/", "/like\"")
	}
	ines.post("/like", form("id", post.ID.String()), "Cookie", onlooker).is(http.StatusConflict)
}

func TestNavigation(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	ines, omar := s.joinAs(osn.NewMember{Handle: "ines", Admin: true}), s.join("Omar")
	omar.answer(ines.publish("Quince", forEveryone), "Yum")
	ines.get("/search").says("Notifications 1 unread").has(`href="/admin"`, `href="/search" aria-current="page"`)
	omar.get("/profile").lacks("unread", "/admin").has(`href="/people/omar" aria-current="true"`)
}
