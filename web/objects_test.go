package web_test

import (
	"net/http"
	"net/url"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/uuid"

	"github.com/lamplight/lamplight/labels"
	"github.com/lamplight/lamplight/osn"
)

func actionOn(o osn.Object, action string) string { return "/objects/" + o.ID.String() + "/" + action }

// ownOfType returns what the member owns or wrote of a type, newest first.
func (m *member) ownOfType(t labels.Type) []osn.OwnObject {
	var list osn.List[osn.OwnObject]
	ctx := m.site.t.Context()
	check(m.site.Read(ctx, m.viewer, func(snap *osn.Snapshot) (err error) {
		list, err = snap.OwnObjects(ctx, osn.Page{First: 100})
		return err
	}))
	return slices.DeleteFunc(list.Items, func(o osn.OwnObject) bool { return o.Type != t })
}

func TestActionsAreOfferedToExactlyThoseWhoMay(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	ines, teo, mila := s.join("Ines"), s.join("Teo"), s.join("Mila")
	ines.befriend(teo, mila)
	post := must(s.WriteOnWall(t.Context(), teo.viewer, ines.ID, osn.WallPost{Text: "Hello"}))
	comment := mila.answer(post, "Hello too")

	for _, c := range []struct {
		who  *member
		on   osn.Object
		want string
	}{
		{ines, post, "audience delete like places report tags"},
		{teo, post, "delete edit like places tags"},
		{mila, post, "like places report tags"},
		{ines, comment, "delete like places report tags"},
		{teo, comment, "like places report tags"},
		{mila, comment, "audience delete edit like places tags"},
	} {
		offered := slices.Compact(slices.Sorted(slices.Values(c.who.get(pathOf(post)).find(`href="` + actionOn(c.on, `(\w+)"`)))))
		if got := strings.Join(offered, " "); got != c.want {
			t.Errorf("on %q, %s is offered %q, want %q", c.on.Text, c.who.Name, got, c.want)
		}
		for _, action := range offered {
			c.who.get(actionOn(c.on, action)).is(http.StatusOK)
		}
		for _, action := range []string{"edit", "delete"} {
			if !slices.Contains(offered, action) {
				c.who.get(actionOn(c.on, action)).is(http.StatusForbidden)
				c.who.post(actionOn(c.on, action), form("text", "Planted")).is(http.StatusForbidden)
			}
		}
	}
	teo.get(pathOf(post)).says("Hello too").lacks("Planted", "/share")
	teo.get(pathOf(ines.publish("Open", forFriends))).has("/share")
}

func TestEditAndDelete(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	ines, teo := s.join("Ines"), s.join("Teo")
	post := ines.publish("Quinse", forEveryone)
	comment := teo.answer(post, "Rude")
	shared := must(s.Share(t.Context(), teo.viewer, post.ID, osn.Post{Text: "Look", Audience: forEveryone}))

	ines.post(actionOn(post, "edit"), form("text", "Quince")).follow().says("Quince").lacks("Quinse")
	ines.post(actionOn(post, "edit"), form("text", "Keep\x00me")).is(http.StatusUnprocessableEntity).says("NUL", "Keep")
	teo.get(actionOn(shared, "edit")).says("Edit your note").has(">\nLook</textarea>")

	for _, o := range []osn.Object{comment, post} {
		next := ines.get(actionOn(o, "delete")).says("cannot be undone").find(`name="next" value="([^"]*)"`)[0]
		ines.post(actionOn(o, "delete"), form("next", next))
		ines.post(actionOn(o, "delete"), form("next", next)).follow().says("Deleted.").lacks(o.ID.String())
	}
	teo.get(pathOf(shared)).is(http.StatusNotFound)
}

func TestActingOnTheHiddenIsTheSameAsOnTheMissing(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	ines, omar := s.join("Ines"), s.join("Omar")
	hidden := ines.publish("Secret", forFriends)
	full := form("text", "Words", "audience", "thread", "person", omar.ID.String(), "place-town", "Varese", "place-audience", "thread")
	for _, action := range []string{"edit", "delete", "like", "tags", "places"} {
		there, gone := actionOn(hidden, action), actionOn(osn.Object{ID: uuid.New()}, action)
		wantSame(t, omar.get(there).is(http.StatusNotFound), omar.get(gone))
		for _, values := range []url.Values{nil, full} {
			wantSame(t, omar.post(there, values), omar.post(gone, values))
		}
	}
	ines.get(pathOf(hidden)).says("Secret")
}

func TestLikeForAnAudience(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	ines, omar := s.join("Ines"), s.join("Omar")
	post := ines.publish("Quince", forEveryone)
	omar.post(actionOn(post, "like"), form("audience", "custom", "level", "LOW")).is(http.StatusUnprocessableEntity).says("Tick at least one group")
	omar.post(actionOn(post, "like"), form("audience", "thread")).follow().says("1 like")
	omar.post(actionOn(post, "like"), form("audience", "me")).follow().says("1 like")
	ines.get(pathOf(post)).lacks("1 like")
	omar.get(actionOn(post, "like")).says("You like it already")
}

func TestTaggingSomeoneWhoCannotReadThePost(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	ines, omar, teo, bob := s.join("Ines"), s.join("Omar"), s.join("Teo"), s.join("Bob")
	ines.befriend(omar, teo)
	teo.befriend(omar)
	ines.trust(teo, labels.High, osn.FriendsGroup)
	high := osn.Audience{Level: labels.High, Groups: forFriends.Groups}
	post := ines.publish("Quince", high)
	tag := func(by *member, on osn.Object, whom *member) *answer {
		return by.post(actionOn(on, "tags"), form("person", whom.ID.String()))
	}

	ines.get(actionOn(post, "tags")).says("Omar (@omar), who cannot see it").lacks("(@teo), who", "Bob")
	tag(ines, post, omar).follow().says("Omar is tagged, but cannot see this post")
	tag(ines, post, teo).follow().says("Teo is tagged, and can see this post")
	tag(ines, ines.publish("Plum", high), ines).follow().says("You are tagged").has(`name="audience"`)
	tag(ines, post, bob).is(http.StatusUnprocessableEntity)
	ines.post(actionOn(post, "tags"), nil).is(http.StatusUnprocessableEntity).says("Choose whom to tag")

	// He hears of it and can remove it, and learns nothing of the post.
	omar.get("/notifications").says("tagged you").lacks("Quince", post.ID.String())
	withdraw := omar.get("/mine").says("You cannot see where this is").lacks("Quince", post.ID.String()).find(`action="(/objects/[^"]*)"`)[0]
	omar.post(withdraw, form("next", "/mine")).follow().says("Nothing here yet")
	ines.get(pathOf(post)).says("With Teo").lacks("Omar")

	// Under someone else's post the words are the same, whatever her labels say.
	for _, on := range []osn.Object{post, ines.publish("Open", forFriends), teo.answer(post, "Mine")} {
		tag(teo, on, omar).follow().says("Omar is tagged, but might not be able to see").lacks("who cannot see it")
	}
	remove := teo.get(actionOn(post, "tags")).find(`action="(/objects/[^"]*/delete)"`)
	teo.get(teo.get(actionOn(post, "tags")).find(`name="next" value="([^"]*)"`)[0]).says("Removed.", "People in this post")
	if len(remove) != 2 {
		t.Errorf("Teo may remove %d tags, want his own and the one that he made", len(remove))
	}
}

func TestOnlyThePlaceThatWasPickedIsStored(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	ines, omar := s.join("Ines"), s.join("Omar")
	ines.befriend(omar)
	sent := func(precision, audience string) url.Values {
		return form("text", "Quince", "audience", "friends", "place-town", "Varese", "place-precision", precision, "place-audience", audience,
			"place-venue", "Via Roma 1", "place-latitude", "45,8206", "place-longitude", "8.8251")
	}
	wantStored := func(want osn.Place) {
		t.Helper()
		got := *ines.ownOfType(labels.Location)[0].Place
		if got.At = (time.Time{}); !reflect.DeepEqual(got, want) {
			t.Errorf("stored %+v, want %+v", got, want)
		}
	}

	ines.post("/posts", sent("town", "thread")).follow().says("At Varese")
	wantStored(osn.Place{City: "Varese"})
	post := ines.feed()[0]
	ines.post(actionOn(post, "places"), sent("exact", "me")).follow().says("Via Roma 1, Varese")
	wantStored(osn.Place{City: "Varese", Venue: "Via Roma 1", Latitude: new(45.8206), Longitude: new(8.8251)})
	omar.get(actionOn(post, "places")).says("Varese").lacks("Via Roma", "45.8", "Remove", "Add a place")
	omar.post(actionOn(post, "places"), sent("town", "thread")).is(http.StatusUnprocessableEntity)
	for _, remove := range ines.get(actionOn(post, "places")).says("(45.8206, 8.8251)").find(`action="(/objects/[^"]*/delete)"`) {
		ines.post(remove, nil)
	}
	ines.get("/").lacks("Varese")

	for latitude, advice := range map[string]string{"north": "as numbers", "91": "between -90 and 90", "NaN": "between -90 and 90", "": "both latitude and longitude"} {
		values := sent("exact", "me")
		values.Set("place-latitude", latitude)
		ines.post("/posts", values).is(http.StatusUnprocessableEntity).says(advice).has(`value="Via Roma 1"`, `value="exact" checked`)
	}
	if posts := ines.feed(); len(posts) != 1 {
		t.Errorf("refused places left %d posts, want 1", len(posts))
	}
	ines.post("/posts", sent("town", "group:Gone")).is(http.StatusUnprocessableEntity).says("Your post is up, but without its place").has(`value="Varese"`)
}

func TestSendingAFormTwicePostsOnce(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	ines, omar := s.join("Ines"), s.join("Omar")
	ines.befriend(omar)
	post := omar.publish("Top", forFriends)

	for _, c := range []struct {
		page, target string
		makes        []labels.Type
	}{
		{pathOf(post), pathOf(post) + "/comments", []labels.Type{labels.Comment}},
		{"/people/omar", "/people/omar/wall", []labels.Type{labels.FriendPost}},
		{"/", "/posts", []labels.Type{labels.Text, labels.Location}},
	} {
		key := func() string { return ines.get(c.page).find(`name="once" value="(\w+)"`)[0] }
		first := key()
		for _, sent := range [][2]string{{first, "Hello"}, {first, "Hello"}, {first, "Other words"}, {key(), "Hello"}} {
			ines.post(c.target, form("once", sent[0], "text", sent[1], "audience", "friends", "place-town", "Varese", "place-audience", "me")).is(http.StatusSeeOther)
		}
		for _, kind := range c.makes {
			if made := len(ines.ownOfType(kind)); made != 3 {
				t.Errorf("%s made %d of %v, want 3", c.target, made, kind)
			}
		}
	}
	for _, width := range []int{8, 8, 9} {
		ines.postWithSquare("/posts", form("once", "key", "audience", "friends"), width).follow().has(`class="gallery"`)
	}
	if made := len(ines.ownOfType(labels.Photo)); made != 2 {
		t.Errorf("two different photos made %d posts", made)
	}
}

func TestOwnListOutlastsAFriendship(t *testing.T) {
	t.Parallel()
	s, ctx := newSite(t), t.Context()
	ines, omar := s.join("Ines"), s.join("Omar")
	ines.befriend(omar)
	post := ines.publish("Quince", forFriends)
	like := must(s.Like(ctx, omar.viewer, post.ID, nil))
	omar.answer(post, "Delicious")
	omar.get("/mine").says("like on Ines’s post", "Delicious").has(`href="` + pathOf(post))

	check(s.RemoveFriend(ctx, ines.viewer, omar.ID))
	omar.get("/mine").says("Delicious", "You cannot see where this is").has(actionOn(like, "delete")).lacks("Ines", post.ID.String())
	omar.post(actionOn(like, "delete"), nil)
	ines.get(pathOf(post)).says("Delicious").lacks("1 like")
}
