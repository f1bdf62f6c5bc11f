package web_test

import (
	"fmt"
	"net/http"
	"net/url"
	"slices"
	"testing"

	"github.com/lamplight/lamplight/internal/testdb"
	"github.com/lamplight/lamplight/labels"
	"github.com/lamplight/lamplight/osn"
	"github.com/lamplight/lamplight/web"
)

// friendsForm is a clearance with every type.
func friendsForm(level string, groups ...string) url.Values {
	values := url.Values{"level": {level}, "group": groups}
	for t := range labels.AllTypes.All() {
		values.Add("type", t.String())
	}
	return values
}

// friendsAnswer sends a confirmation page's form, as its button with this name would.
func (a *answer) friendsAnswer(button string) *answer {
	a.client.site.t.Helper()
	const hidden = `<input type="hidden" name=`
	values, names := url.Values{button: a.find(`name="` + button + `" value="([^"]*)"`)}, a.find(hidden+`"([^"]*)"`)
	for i, value := range a.find(hidden + `"[^"]*" value="([^"]*)"`) {
		values.Add(names[i], value)
	}
	return a.client.post(a.find(`method="post" action="(/friends/[^"]*)"`)[0], values)
}

// friendsCrowd gives m friends called "Singer 000" and so on, who never sign in.
func (m *member) friendsCrowd(from, to int) {
	s := m.site
	for i := from; i < to; i++ {
		singer := &member{client: s.visitor()}
		singer.Member = must(s.AddMember(s.t.Context(), osn.NewMember{Handle: fmt.Sprint("s", i), Name: fmt.Sprintf("Singer %03d", i)}))
		singer.viewer = must(s.ActAs(s.t.Context(), singer.Handle))
		m.befriend(singer)
	}
}

func (m *member) friendsGroups(names ...string) {
	for _, name := range names {
		m.post("/friends/groups", form("name", name)).leadsTo("/friends/groups?done=created")
	}
}

func friendsOnly(level labels.Level, groups ...string) osn.Audience {
	return osn.Audience{Level: level, Groups: groups}
}

func TestFriendsAskAnswerAndPart(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	ines, omar := s.join("Ines"), s.join("Omar")
	ines.friendsGroups("Choir")
	choir := ines.publish("Rehearsal", friendsOnly(labels.High, "Choir"))
	ines.get("/friends").says("No friends yet")
	ines.get("/privacy").says("No friends yet", "Strangers read 0 of 1 post")
	for _, path := range []string{"/friends/with/ines", "/friends/with/nobody", "/friends/with/ines/block"} {
		ines.get(path).is(http.StatusNotFound)
	}

	omar.post("/friends/with/ines/request", friendsForm("LOW", "Choir")).is(http.StatusUnprocessableEntity).
		says("no group called").has(`value="LOW" checked`)
	omar.post("/friends/with/ines/request", friendsForm("LOW", "friends")).follow().says("Request sent", "Waiting for an answer")
	omar.get("/people/ines").says("Friend request sent")
	ines.get("/people/omar").says("Answer friend request")
	omar.post("/friends/with/ines/withdraw", nil).follow().says("Request withdrawn").lacks("@ines")
	ines.post("/friends/with/omar/accept", friendsForm("LOW")).follow().says("no longer waits", "Ask to be friends")
	omar.post("/friends/with/ines/request", friendsForm("LOW", "friends")).follow()
	ines.post("/friends/with/omar/decline", nil).follow().says("Nobody is waiting")

	omar.post("/friends/with/ines/request", friendsForm("LOW", "friends")).follow()
	ines.get("/friends").says("1 friend request to answer")
	ines.get("/friends/requests").says("@omar")
	ines.post("/friends/defaults/clearance", friendsForm("VERY_LOW", "Choir")).follow()
	ines.get("/friends/with/omar").says("Accept this friend request?", "however old it is", "stays open to every member").
		has(`value="VERY_LOW" checked`, `value="Choir" checked`).lacks(`value="friends" checked`)
	ines.post("/friends/with/omar/accept", friendsForm("HIGH", "Choir")).follow().says("You are friends now")
	omar.get(pathOf(choir)).is(http.StatusOK)
	omar.get("/friends").says("low trust · Friends").lacks("Choir")
	ines.get("/people/omar").says("high trust · Choir", "Change or unfriend")
	omar.post("/friends/with/ines/withdraw", nil).is(http.StatusUnprocessableEntity).says("friends by now")

	ines.get("/friends/with/omar/unfriend").says("A former friend is a stranger", "Only a block").has(omar.ID.String())
	ines.post("/friends/unfriend", form("id", omar.ID.String())).follow().says("no longer friends")
	omar.get(pathOf(choir)).is(http.StatusNotFound)

	for range 2 {
		ines.post("/friends/block", form("id", omar.ID.String())).follow().says("Blocked.", "@omar")
	}
	omar.get("/friends/blocked").says("Nobody is blocked")
	omar.post("/friends/unblock", form("id", ines.ID.String())).is(http.StatusNotFound)
	if omar.get("/friends/with/ines").is(http.StatusNotFound).body != omar.get("/friends/with/nobody").body {
		t.Error("a block looks different from an absence")
	}
	ines.post("/friends/unblock", form("id", omar.ID.String())).follow().says("Nobody is blocked")
	omar.get("/people/ines").says("Add friend", "Block")
}

func TestFriendsInesRaisesOmarsClearance(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	ines, omar := s.join("Ines"), s.join("Omar")
	ines.befriend(omar)
	secret := friendsOnly(labels.High, osn.FriendsGroup)
	old := ines.publish("A secret", secret)
	for _, audience := range []osn.Audience{secret, forFriends, forEveryone, forNobody} {
		ines.publish("More", audience)
	}

	asked := ines.post("/friends/with/omar/change", friendsForm("HIGH", "friends")).is(http.StatusOK).
		says("Save this for 1 friend?", "Opens 2 old posts", "Closes 0 old posts", "From medium trust · Friends", "to high trust")
	asked.friendsAnswer("back").is(http.StatusOK).has(`value="HIGH" checked`)
	ines.publish("Written in another tab", secret)
	asked = asked.friendsAnswer("seal").is(http.StatusConflict).says("nothing was saved", "Opens 3 old posts")
	omar.get(pathOf(old)).is(http.StatusNotFound)

	for range 2 {
		asked.friendsAnswer("seal").follow().says("Saved.")
	}
	omar.get(pathOf(old)).is(http.StatusOK)
	ines.get("/privacy").says("high trust · 1 friend", "reads 5 of 6 posts", "Strangers read 1 of 6 posts")
	ines.post("/friends/with/omar/change", friendsForm("HIGH", "friends")).says("Nothing would change").lacks(`name="seal"`)
	ines.post("/friends/with/omar/change", form("level", "HIGH", "group", "friends", "type", "PHOTO")).says("Closes 4 old posts", "no texts, videos")
}

func TestFriendsInBulk(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	ines, omar, vera := s.join("Ines"), s.joinAs(osn.NewMember{Handle: "omar", Name: "Ómar"}), s.join("Vera")
	ines.befriend(omar)
	ines.friendsCrowd(0, 35)
	ines.friendsGroups("Choir")
	ines.publish("Rehearsal", friendsOnly(labels.Low, "Choir"))

	const names = `Select <bdi>([^<]*)`
	first := ines.get("/friends").says("36 friends", "Page 1 of 2")
	listed := slices.Concat(first.find(names), ines.get(first.find(`href="([^"]*)" rel="next"`)[0]).find(names))
	if len(listed) != 36 || listed[0] != "Ómar" || !slices.IsSorted(listed[1:]) {
		t.Errorf("the pages list %q", listed)
	}
	ines.get("/friends?name=OMA&page=9").says("1 of 36 friends", "@omar")
	ines.get("/friends?name=%21").says("No friend matches")
	for _, query := range []string{"trust=lots", "in=Band", "name=%00"} {
		ines.get("/friends?" + query).is(http.StatusBadRequest)
	}

	ticked := func(pairs ...string) url.Values { return form(append(pairs, "friend", omar.ID.String())...) }
	ines.post("/friends/change", form("join", "Choir")).is(http.StatusUnprocessableEntity).says("Tick at least one").has(`value="Choir" checked`)
	ines.post("/friends/change", ticked()).is(http.StatusUnprocessableEntity).has(omar.ID.String() + `" checked`)
	ines.post("/friends/change", ticked("join", "Choir", "leave", "Choir")).is(http.StatusUnprocessableEntity).says("both join and leave")

	all := form("whom", "all", "name", "singer", "join", "Choir", "level", "HIGH")
	asked := ines.post("/friends/change", all).says("Save this for 35 friends?", "Opens 1 old post", "and 29 others", "opens 1 post for each")
	ines.friendsCrowd(35, 36)
	asked = asked.friendsAnswer("seal").is(http.StatusConflict).says("Save this for 36 friends?")
	ines.get("/friends?in=Choir").says("No friend matches")
	asked.friendsAnswer("seal").follow().says("Saved.", "36 of 37 friends", "high trust · Friends, Choir")
	ines.get("/friends?trust=MEDIUM").says("1 of 37 friends", "@omar")

	asked = ines.post("/friends/change", ticked("friend", vera.ID.String(), "leave", "friends", "limit", "custom", "type", "TEXT"))
	asked.says("for 1 friend?").lacks("Vera").friendsAnswer("seal").follow().says("medium trust · no group · no photos")
}

func TestFriendsGroupsAndDefaults(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	ines, omar := s.join("Ines"), s.join("Omar")
	ines.befriend(omar)
	const odd = `<b>"A&B"/?`
	ines.friendsGroups("Choir", odd)
	ines.post("/friends/groups", form("name", "CHOIR")).is(http.StatusUnprocessableEntity).says("already have").has(`value="CHOIR"`)
	ines.post("/friends/groups/rename", form("group", odd, "name", "choir")).is(http.StatusUnprocessableEntity).has(`value="choir"`)
	ines.post("/friends/groups/delete", form("group", "friends")).is(http.StatusUnprocessableEntity).says("cannot be renamed or deleted")
	ines.trust(omar, labels.Medium, odd)
	post := ines.publish("Rehearsal", friendsOnly(labels.Low, odd))
	groups := ines.get("/friends/groups").says(odd, "1 member")
	ines.get(groups.find(`href="(/friends\?in=[^"]*)"`)[0]).says("@omar")
	ines.post("/friends/groups/rename", form("group", odd, "name", "Band")).follow().says("Band").lacks(odd)

	write := func() error {
		_, err := s.WriteOnWall(t.Context(), omar.viewer, ines.ID, osn.WallPost{Text: "Hello"})
		return err
	}
	if write() == nil {
		t.Error("Omar wrote on a wall for a group that he is not in")
	}
	ines.post("/friends/defaults/wall", form("audience", "custom", "level", "LOW")).is(http.StatusUnprocessableEntity).
		says("at least one group").has(`value="custom" checked`, `value="LOW" checked`)
	ines.post("/friends/defaults/wall", form("audience", "custom", "level", "LOW", "group", "Band")).follow().has(`value="Band" checked`)
	check(write())
	ines.post("/friends/defaults/list", form("audience", "me")).follow().has(`value="me" checked`, `value="Band" checked`)
	ines.post("/friends/defaults/clearance", friendsForm("")).is(http.StatusUnprocessableEntity).says("Choose a trust level")

	gigs := must(s.CreateCollection(t.Context(), ines.viewer, osn.NewCollection{Name: "Gigs", Audience: friendsOnly(labels.Low, "Band")}))
	check(s.SetCollectionRight(t.Context(), ines.viewer, gigs.ID, osn.RightHolder{Group: "Band"}, osn.GrantRight))
	asked := ines.post("/friends/groups/delete", form("group", "Band")).
		says("Delete the group Band?", "Closes 2 old posts", "Omar", "closes 1 collection", "lose a right on 1 collection")
	omar.get(pathOf(post)).is(http.StatusOK)
	asked.friendsAnswer("seal").follow().says("Group deleted").lacks("Band")
	omar.get(pathOf(post)).is(http.StatusNotFound)
}

func TestFriendsPagesIgnoreOthersLabels(t *testing.T) {
	t.Parallel()
	s, ctx := newSite(t), t.Context()
	ines, omar, teo := s.join("Ines"), s.join("Omar"), s.join("Teo")
	ines.befriend(omar, teo)
	teo.befriend(omar)
	source := teo.publish("Pass it on", forFriends)
	must(s.Share(ctx, ines.viewer, source.ID, osn.Post{Audience: forFriends}))
	must(s.WriteOnWall(ctx, teo.viewer, ines.ID, osn.WallPost{Text: "Hello"}))
	pages := func() []*answer {
		return []*answer{
			ines.get("/privacy").says("reads 1 of 1 post, and at most 1 share"), ines.get("/friends"), ines.get("/friends/groups"),
			ines.get("/friends/with/teo"), ines.get("/friends/blocked"),
			ines.post("/friends/change", form("whom", "all", "level", "HIGH")).says("Opens 0 old posts and at most 1 share"),
			ines.post("/friends/change", form("whom", "all", "leave", "friends")).says("Closes 1 old post and at most 1 share"),
		}
	}
	before := pages()

	check(s.SetAudience(ctx, teo.viewer, source.ID, forNobody, new(false)))
	check(s.SetFriendListAudience(ctx, teo.viewer, forNobody))
	teo.trust(ines, labels.Unclassified)
	omar.trust(ines, labels.VeryHigh)
	check(s.Block(ctx, omar.viewer, teo.ID))
	for i, page := range pages() {
		if page.is(http.StatusOK).body != before[i].body {
			t.Errorf("%s changed with other members' labels", page.request)
		}
	}
}

func TestFriendsRoundTrips(t *testing.T) {
	t.Parallel()
	pool, trips := testdb.Counted(t)
	s := newSiteOn(t, pool, web.Config{NoRateLimit: true})
	ines := s.join("Ines")
	count := func(level string) (counts []int) {
		for _, path := range []string{"/friends", "/privacy", "/friends/groups", "/friends/requests", "/friends/with/s0"} {
			counts = append(counts, trips.During(func() { ines.get(path).is(http.StatusOK) }))
		}
		var asked *answer
		return append(counts,
			trips.During(func() { asked = ines.post("/friends/change", form("whom", "all", "level", level)).is(http.StatusOK) }),
			trips.During(func() { asked.friendsAnswer("seal").is(http.StatusSeeOther) }))
	}
	ines.friendsCrowd(0, 1)
	few := count("LOW")

	ines.friendsCrowd(1, 40)
	for i := range 4 {
		group := fmt.Sprint("Group ", i)
		ines.friendsGroups(group)
		ines.publish("News", friendsOnly(labels.Low, group))
		ines.post("/friends/change", form("whom", "all", "name", fmt.Sprint("0", i), "join", group)).friendsAnswer("seal").is(http.StatusSeeOther)
	}
	if many := count("HIGH"); !slices.Equal(few, many) {
		t.Errorf("round trips: %v for one friend, %v for forty", few, many)
	}
	t.Log("round trips:", few)
}
