package web_test

import (
	"bytes"
	"fmt"
	"image"
	"image/png"
	"net/http"
	"slices"
	"strings"
	"testing"

	"github.com/google/uuid"

	"github.com/lamplight/lamplight/internal/testdb"
	"github.com/lamplight/lamplight/labels"
	"github.com/lamplight/lamplight/osn"
	"github.com/lamplight/lamplight/web"
)

// privacyScene has Ines, who trusts Teo of her Family highly, Omar as usual, and Mila little. Vera is a stranger.
type privacyScene struct {
	*site
	ines, teo, omar, mila, vera *member
}

var forTrustedFamily = osn.Audience{Level: labels.High, Groups: []string{"Family"}}

func newPrivacyScene(s *site) privacyScene {
	c := privacyScene{s, s.join("Ines"), s.join("Teo"), s.join("Omar"), s.join("Mila"), s.join("Vera")}
	c.ines.befriend(c.teo, c.omar, c.mila)
	check(s.CreateGroup(s.t.Context(), c.ines.viewer, "Family"))
	c.ines.trust(c.teo, labels.High, osn.FriendsGroup, "Family")
	c.ines.trust(c.mila, labels.Low, osn.FriendsGroup, "Family")
	return c
}

func audiencePathOf(o osn.Object) string { return "/objects/" + o.ID.String() + "/audience" }

// previewOn sends a choice where the unnamed picker of a page would.
func (m *member) previewOn(page string, choice ...string) *answer {
	return m.post(m.get(page).is(http.StatusOK).find(`data-from="(/audience\?(?:on|subject)=[^"]*)"`)[0]+"&part=1", form(choice...)).is(http.StatusOK)
}

func TestPickerNamesWhoWillSeeIt(t *testing.T) {
	t.Parallel()
	c := newPrivacyScene(newSite(t))
	ines := c.ines
	ines.previewOn("/", "audience", "friends").says("All 3 friends. Mila, Omar and Teo.").lacks("At most", "Not ")
	ines.previewOn("/", "audience", "group:Family").says("2 friends. Mila and Teo.", "Not Omar.")
	ines.previewOn("/", "audience", "custom", "level", "HIGH", "group", "Family").says("1 friend. Teo.", "Not Mila and Omar.")
	ines.previewOn("/", "audience", "me").says("Only you.")
	ines.previewOn("/", "audience", "everyone").says("Everyone here")
	ines.previewOn("/", "audience", "custom", "level", "LOW").says("Tick at least one group")
	ines.previewOn("/", "audience", "group:Gone").says(`You have no group called "Gone"`)

	// A friend who is shown no photos drops out once one is attached.
	must(c.SetClearance(t.Context(), ines.viewer, c.omar.ID, osn.Clearance{Level: labels.Medium, Types: labels.TypesOf(labels.Text), Groups: forFriends.Groups}))
	var picture bytes.Buffer
	check(png.Encode(&picture, image.NewGray(image.Rect(0, 0, 2, 2))))
	upload := must(c.Upload(t.Context(), ines.viewer, &picture, ""))
	ines.previewOn("/", "audience", "friends", "media", upload.ID.String()).says("Not Omar.")
	ines.previewOn("/", "audience", "friends", "file", "holiday.jpg").says("Not Omar.")

	// Without a script the whole form is sent, and only the picker that is named is read.
	both := form("text", "Unsent", "audience", "me", "place-audience", "group:Family")
	ines.post("/audience?subject=6&type=LOCATION&name=place", both).is(http.StatusOK).says("Who will see it", "At most: 2 friends.")
	ines.post("/audience?subject=99&type=TEXT", both).is(http.StatusBadRequest)

	own, theirs := ines.publish("Mine", forTrustedFamily), c.teo.publish("His", forFriends)
	under := func(id uuid.UUID) string { return "/audience?part=1&subject=2&type=COMMENT&on=" + id.String() }
	ines.post(under(own.ID), form("audience", "thread")).says("1 friend. Teo.").lacks("At most")
	ines.post(under(theirs.ID), form("audience", "group:Family")).says("At most: 2 friends. Mila and Teo.")
	if hidden, absent := c.omar.post(under(own.ID), both).is(http.StatusNotFound), c.omar.post(under(uuid.New()), both); hidden.body != absent.body {
		t.Error("a hidden parent does not look like an absent one")
	}
}

func TestAudiencePageSaysWhy(t *testing.T) {
	t.Parallel()
	c := newPrivacyScene(newSite(t))
	ines, ctx := c.ines, t.Context()
	piet, rosa := c.join("Piet"), c.join("Rosa")
	check(c.Block(ctx, ines.viewer, piet.ID))
	check(c.Block(ctx, rosa.viewer, ines.ID))
	post := ines.publish("Quinces", forTrustedFamily)
	why := func(o osn.Object, query string, phrases ...string) {
		t.Helper()
		page := ines.get(audiencePathOf(o) + "?" + query).is(http.StatusOK)
		page.body = strings.NewReplacer("\u2068", "", "\u2069", "").Replace(page.body)
		page.says(phrases...)
	}
	why(post, "handle=@Teo", "1 friend. Teo.", "Teo can see it, because they are in Family and have high trust, and it needs high.")
	why(post, "handle=mila", "Mila cannot see it, because it needs high trust, and they have low trust.", "or give them high trust, which")
	why(post, "handle=omar", "give them high trust and add them to Family")
	why(post, "handle=vera", "Vera cannot see it, because it is for friends, and they are not your friend.")
	why(post, "stranger=1", "A stranger cannot see it")
	why(post, "handle=piet", "because you have blocked them.")
	why(post, "handle=ines", "because it is yours.")
	c.joinAs(osn.NewMember{Handle: "k1", Name: "Kim Berg"})
	c.joinAs(osn.NewMember{Handle: "k2", Name: "Kim Dahl"})
	why(post, "handle=kim+berg", "Kim Berg cannot see it")
	why(post, "handle=kim", "That fits several people")
	why(post, "handle=rosa", "Nobody has that handle")
	why(post, "handle=nobody", "Nobody has that handle")
	why(ines.answer(post, "Ripe"), "handle=mila", "because your post above it needs high trust")
	why(ines.publish("Diary", forNobody), "handle=teo", "because it is for you alone.")
	why(ines.publish("Hello", forEveryone), "stranger=1", "A stranger can see it, because it is for everyone here.")
	family := ines.publish("Lunch", osn.Audience{Level: labels.Low, Groups: []string{"Family"}})
	why(family, "handle=omar", "because it is for Family, and you have not put them there.")
	must(c.SetClearance(ctx, ines.viewer, c.mila.ID, osn.Clearance{Level: labels.Low, Types: labels.TypesOf(labels.Photo), Groups: []string{"Family"}}))
	why(family, "handle=mila", "because you do not show them your text posts.")

	// Under Teo's post, what he thinks of Omar changes no byte.
	c.teo.befriend(c.omar)
	comment := ines.answer(c.teo.publish("His", forFriends), "Hers")
	why(comment, "handle=omar", "Omar may be able to see it", "At most")
	before := ines.get(audiencePathOf(comment) + "?handle=omar").body
	check(c.Block(ctx, c.teo.viewer, c.omar.ID))
	if ines.get(audiencePathOf(comment)+"?handle=omar").body != before {
		t.Error("another member's block changed the page")
	}
	check(c.RemoveFriend(ctx, c.teo.viewer, ines.ID))
	why(comment, "", "no longer shown to you")
}

func TestOnlyTheOwnerRelabels(t *testing.T) {
	t.Parallel()
	c := newPrivacyScene(newSite(t))
	post := c.ines.publish("Quinces", forTrustedFamily)
	path := audiencePathOf(post)
	checked := func(a *answer, want ...string) {
		t.Helper()
		if got := a.find(`value="([^"]*)"(?: required)? checked`); !slices.Equal(got, want) {
			t.Errorf("%s: chosen are %q, want %q", a.request, got, want)
		}
	}
	checked(c.ines.get(path).has(`name="shareable" checked`), "custom", "Family", "HIGH")
	for _, other := range []*member{c.teo, c.vera} {
		other.get(path).is(http.StatusNotFound)
		other.post(path, form("audience", "everyone")).is(http.StatusNotFound)
	}
	checked(c.ines.post(path, form("audience", "custom", "level", "LOW")).is(http.StatusUnprocessableEntity).says("Tick at least one"), "custom", "LOW")
	c.mila.get(pathOf(post)).is(http.StatusNotFound)
	checked(c.ines.post(path, form("audience", "group:Family")).follow().says("Saved.", "Mila and Teo").lacks(`name="shareable" checked`), "group:Family", "MEDIUM")
	c.mila.get(pathOf(post)).is(http.StatusOK)
	c.mila.get(pathOf(post) + "/share").is(http.StatusForbidden)

	like := must(c.Like(t.Context(), c.mila.viewer, post.ID, nil))
	checked(c.mila.get(audiencePathOf(like)).says("Who can see your like").lacks("shareable"), "thread", "MEDIUM")
	c.mila.post(audiencePathOf(like), form("audience", "me")).follow().says("Only you.")
	checked(c.ines.get(audiencePathOf(c.ines.publish("Note", osn.Audience{Level: labels.Medium}))), "me:MEDIUM", "MEDIUM")
}

func TestSharingOffersOnlyWhatIsAllowed(t *testing.T) {
	t.Parallel()
	c := newPrivacyScene(newSite(t))
	teo := c.teo
	teo.befriend(c.vera, c.omar)
	teo.trust(c.vera, labels.High, osn.FriendsGroup)
	post := c.ines.publish("Quinces", forTrustedFamily)
	path := pathOf(post) + "/share"
	c.omar.get(path).is(http.StatusNotFound)
	onlyAllowed := func(a *answer) *answer {
		t.Helper()
		if got := a.lacks(`value="everyone"`).find(`name="level" value="([^"]*)"`); !slices.Equal(got, []string{"HIGH", "VERY_HIGH"}) {
			t.Errorf("%s offers %q", a.request, got)
		}
		return a
	}
	onlyAllowed(teo.get(path)).says("Quinces", "Anyone whom Ines has blocked").has(`name="once"`)
	teo.previewOn(path, "audience", "friends", "lowest", "HIGH").says("At most: 1 friend. Vera.", "Not Ines and Omar.")

	tooOpen := form("text", "Keep me", "audience", "friends", "lowest", "LOW")
	onlyAllowed(teo.post(path, tooOpen).is(http.StatusUnprocessableEntity)).says("Keep me", "cannot be more open")
	sent := form("once", "first", "text", "Look", "audience", "friends", "lowest", "HIGH")
	shared := teo.post(path, sent).is(http.StatusSeeOther).header.Get("Location")
	teo.post(path, sent).leadsTo(shared)
	c.vera.get(shared).is(http.StatusOK).says("Look", "Quinces")
	c.vera.get(shared + "/share").is(http.StatusForbidden)

	relabel := strings.Replace(shared, "posts", "objects", 1) + "/audience"
	onlyAllowed(teo.get(relabel)).says("At most")
	teo.post(relabel, form("audience", "everyone")).is(http.StatusUnprocessableEntity)

	// Once the copy is hidden, how far Ines raised the level is her secret.
	check(c.SetAudience(t.Context(), c.ines.viewer, post.ID, osn.Audience{Level: labels.Low}, nil))
	before := teo.get(relabel).lacks("Quinces").body
	check(c.SetAudience(t.Context(), c.ines.viewer, post.ID, forNobody, nil))
	if teo.get(relabel).body != before {
		t.Error("the level of a hidden source changed the page")
	}
}

func TestPrivacyPagesCostTheSameForManyFriends(t *testing.T) {
	t.Parallel()
	pool, trips := testdb.Counted(t)
	c := newPrivacyScene(newSiteOn(t, pool, web.Config{NoRateLimit: true}))
	post := c.ines.publish("Quinces", forFriends)
	preview := func() *answer {
		return c.ines.post("/audience?subject=0&type=TEXT&part=1", form("audience", "friends"))
	}
	measure := func() []int {
		counts := []int{trips.During(func() { preview().is(http.StatusOK) })}
		for _, path := range []string{audiencePathOf(post) + "?handle=teo", pathOf(post) + "/share", "/view-as"} {
			counts = append(counts, trips.During(func() { c.ines.get(path).is(http.StatusOK) }))
		}
		return counts
	}
	few := measure()
	must(pool.Exec(t.Context(), fmt.Sprintf(`
		WITH made AS (
			INSERT INTO users (public_id, handle, name, words, origin)
			SELECT gen_random_uuid(), 'friend' || n, 'Friend ' || n, '{}', 'made' FROM generate_series(1, 4997) n RETURNING id
		), ines AS (SELECT user_id AS id FROM user_handles WHERE handle = 'ines')
		INSERT INTO clearances (owner, friend, level, types, groups)
		SELECT ines.id, made.id, 3, %[1]d, 1 FROM made, ines UNION ALL SELECT made.id, ines.id, 3, %[1]d, 1 FROM made, ines`, labels.AllTypes)))
	if many := measure(); !slices.Equal(few, many) {
		t.Errorf("round trips went from %v to %v", few, many)
	}
	t.Logf("round trips for the names, why, sharing and view as: %v", few)
	if size := len(preview().says("All 5,000 friends.", "and 4,992 others", "and 4,800 others").body); size > 16<<10 {
		t.Errorf("the names take %d bytes", size)
	}
}
