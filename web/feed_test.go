package web_test

import (
	"fmt"
	"net/http"
	"net/url"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/lamplight/lamplight/labels"
	"github.com/lamplight/lamplight/osn"
)

func (m *member) feed() []osn.Object {
	var list osn.List[osn.Object]
	ctx := m.site.t.Context()
	check(m.site.Read(ctx, m.viewer, func(snap *osn.Snapshot) (err error) {
		list, err = snap.Feed(ctx, labels.AllTypes, true, osn.Page{First: 100})
		return err
	}))
	return list.Items
}

func TestPostGetsTheChosenLabel(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	m := s.join("Walt")
	m.get("/").says("It is quiet in here")
	check(s.CreateGroup(t.Context(), m.viewer, "Choir"))

	for _, c := range []struct {
		fields    url.Values
		want      osn.Audience
		shareable bool
		words     string
	}{
		{form("audience", "friends"), forFriends, false, "Seen by: Friends"},
		{form("audience", "me", "level", "LOW", "group", "friends"), osn.Audience{Level: labels.VeryHigh, Groups: []string{}}, false, "Seen by: Only me"},
		{form("audience", "everyone", "shareable", "on"), forEveryone, true, "Seen by: Everyone here Readers may share it"},
		{
			form("audience", "custom", "level", "HIGH", "group", "Choir", "group", "friends"),
			osn.Audience{Level: labels.High, Groups: []string{"friends", "Choir"}}, false, "Seen by: Friends or Choir · high trust or more",
		},
	} {
		c.fields.Set("text", "One\r\nTwo")
		m.post("/posts", c.fields).follow().says(c.words)
		if got := m.feed()[0]; !reflect.DeepEqual(*got.Audience, c.want) || got.Shareable != c.shareable || got.Text != "One\nTwo" {
			t.Errorf("%v made %q for %v, shareable %v", c.fields, got.Text, got.Audience, got.Shareable)
		}
	}
}

func TestRefusedPostKeepsWhatWasTyped(t *testing.T) {
	t.Parallel()
	m := newSite(t).join("Walt")
	long := strings.Repeat("é", 20_001)
	for advice, fields := range map[string]url.Values{
		"Write something first.":           form("text", " ", "audience", "me"),
		"longer than 20000 characters.":    form("text", long, "audience", "everyone"),
		"Choose who can see it.":           form("text", "\nKeep me"),
		"Tick at least one group":          form("text", "Keep me", "audience", "custom", "level", "HIGH"),
		"Choose how much trust it needs.":  form("text", "Keep me", "audience", "custom", "level", "UNCLASSIFIED", "group", "friends"),
		`You have no group called "Gone".`: form("text", "Keep me", "audience", "custom", "level", "LOW", "group", "friends", "group", "Gone"),
	} {
		fields.Set("shareable", "on")
		a := m.post("/posts", fields).is(http.StatusUnprocessableEntity).says(advice).
			has(">\n"+fields.Get("text")+"</textarea>", `name="shareable" checked`)
		want := slices.Concat(fields["audience"], fields["group"], fields["level"])
		want = slices.DeleteFunc(want, func(value string) bool { return value == "Gone" || value == "UNCLASSIFIED" })
		if got := a.find(`name="(?:audience|group|level)" value="([^"]*)"(?: required)? checked`); !slices.Equal(got, want) {
			t.Errorf("%s: %q are ticked, want %q", advice, got, want)
		}
	}
	m.post("/posts", form("text", "a\x00b", "audience", "me")).is(http.StatusUnprocessableEntity).says("NUL")
	if posts := m.feed(); len(posts) > 0 {
		t.Errorf("refused forms made %d posts", len(posts))
	}
}

func TestFeedSaysWhoDidWhat(t *testing.T) {
	t.Parallel()
	s, ctx := newSite(t), t.Context()
	walt, javier := s.join("Walt"), s.join("Javier")
	walt.befriend(javier)
	check(s.CreateGroup(ctx, walt.viewer, "Inner circle"))
	photo := must(s.Post(ctx, walt.viewer, osn.Post{
		Type: labels.Photo, Text: "Graduation", Shareable: true,
		Audience: osn.Audience{Level: labels.VeryLow, Groups: []string{"friends", "Inner circle"}},
	}))
	must(s.AddLocation(ctx, walt.viewer, photo.ID, osn.Place{City: "Varese", Country: "Italy", Latitude: new(45.8), Longitude: new(8.8)}, forFriends))
	must(s.Tag(ctx, walt.viewer, photo.ID, javier.ID, labels.Unclassified))
	must(s.Like(ctx, walt.viewer, photo.ID, nil))
	walt.answer(photo, "One")
	javier.answer(photo, "Two")
	must(s.Share(ctx, javier.viewer, photo.ID, osn.Post{Text: "Our Walt!", Audience: forFriends}))
	must(s.WriteOnWall(ctx, javier.viewer, walt.ID, osn.WallPost{Text: "Well done"}))

	javier.get("/").is(http.StatusOK).says(
		"Javier wrote on Walt’s wall", "Well done",
		"Javier shared a photo", "At most: Friends", "Our Walt!", "This photo has no file yet",
		"With Javier", "At Varese, Italy", "1 like", "2 comments",
	).lacks("Inner circle", "Seen by", "Readers may share it", "45.8")
	walt.get("/").says("Seen by: Friends or Inner circle", "Seen by: Friends · medium trust or more").lacks("At most")
}

func TestFeedPagesPastHiddenPosts(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	ines, omar := s.join("Ines"), s.join("Omar")
	ines.befriend(omar)
	var want []string
	for i := range 45 {
		want = append(want, ines.publish(fmt.Sprint("Post ", i), forFriends).Text)
		ines.publish("Secret", forNobody)
	}
	slices.Reverse(want)
	first := omar.get("/").says("Older posts").lacks(want[20] + "<")
	if got := first.texts(); !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestLongPostIsWholeOnItsOwnPage(t *testing.T) {
	t.Parallel()
	m := newSite(t).join("Walt")
	post := m.publish(strings.Repeat("word ", 500)+"The end", forFriends)
	m.get("/").says("word…", "Read the rest").lacks("The end")
	m.get(pathOf(post)).says("The end").lacks("Read the rest")
}

func TestTextStaysText(t *testing.T) {
	t.Parallel()
	const markup = `"></textarea><script>alert(1)</script>{{.}}`
	s, ctx := newSite(t), t.Context()
	m := s.joinAs(osn.NewMember{Handle: "mallory", Name: markup})
	check(s.CreateGroup(ctx, m.viewer, markup))
	audience := osn.Audience{Level: labels.Low, Groups: []string{markup}}
	post := m.publish(markup, audience)
	m.answer(m.answer(post, markup), markup)
	must(s.Like(ctx, m.viewer, post.ID, nil))
	must(s.AddLocation(ctx, m.viewer, post.ID, osn.Place{Venue: markup}, audience))
	must(s.Share(ctx, m.viewer, post.ID, osn.Post{Text: markup, Audience: audience}))

	for _, a := range []*answer{
		m.get("/"), m.get(pathOf(post)), m.get(pathOf(post) + "/likes"),
		m.post("/posts", form("text", markup, "audience", "custom", "level", "LOW", "group", markup+"?")),
		m.post("/posts/x/comments", form("text", markup)),
		m.post("/signin", form("handle", markup, "next", "/"+markup)),
		m.get("/signin/link?secret=" + url.QueryEscape(markup)),
	} {
		if a.has("&lt;script&gt;"); strings.Contains(a.body, "<script>") {
			t.Errorf("%s has a script", a.request)
		}
	}
}
