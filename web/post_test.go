package web_test

import (
	"fmt"
	"net/http"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/lamplight/lamplight/internal/testdb"
	"github.com/lamplight/lamplight/labels"
	"github.com/lamplight/lamplight/osn"
	"github.com/lamplight/lamplight/web"
)

func TestCommentAndReply(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	ines, teo, mila := s.join("Ines"), s.join("Teo"), s.join("Mila")
	ines.befriend(teo, mila)
	path := pathOf(ines.publish("Quince", forFriends))
	teo.get(path).says("No comments yet")

	replyLink := teo.post(path+"/comments", form("text", "First", "audience", "thread")).follow().
		says("Whoever sees the post").find(`href="([^"]*reply=[^"]*)"`)[0]
	teo.post(path+"/comments", form("text", "Among us", "audience", "friends")).follow().says("At most: Friends")
	parent := ines.get(replyLink).find(`name="reply" value="([^"]*)"`)[0]
	ines.post(path+"/comments", form("text", "Keep me", "audience", "custom", "level", "LOW", "reply", parent)).
		is(http.StatusUnprocessableEntity).says("Tick at least one group", "Keep me").has(`name="reply" value="` + parent)
	ines.post(path+"/comments", form("text", "Answer", "audience", "thread", "reply", parent)).follow().
		says("Ines to Teo", "2 comments and 1 reply")

	for reader, want := range map[*member][]string{
		ines: {"Quince", "First", "Answer", "Among us"},
		mila: {"Quince", "First", "Answer"},
	} {
		if got := reader.get(path).texts(); !slices.Equal(got, want) {
			t.Errorf("%s reads %q, want %q", reader.Name, got, want)
		}
	}
	mila.get(path).says("1 comment and 1 reply")
}

// times matches what differs each time that a page is shown: ages, and the keys of forms.
var times = regexp.MustCompile(`>[^<]*</time>|name="once" value="\w*"`)

func TestWhatIsHiddenChangesNoByte(t *testing.T) {
	t.Parallel()
	s, ctx := newSite(t), t.Context()
	ines, omar := s.join("Ines"), s.join("Omar")
	ines.befriend(omar)
	post := ines.publish("Quince", forFriends)
	comment := ines.answer(post, "Open")
	read := func() string {
		pages := omar.get("/").says("Quince").body + omar.get(pathOf(post)).says("Open").body + omar.get(pathOf(post)+"/likes").body
		return times.ReplaceAllString(pages, "")
	}

	before := read()
	for _, parent := range []osn.Object{post, comment} {
		ines.answer(must(s.Comment(ctx, ines.viewer, parent.ID, "Secret", &forNobody)), "Open, below a secret")
		must(s.Like(ctx, ines.viewer, parent.ID, &forNobody))
		must(s.Tag(ctx, ines.viewer, parent.ID, ines.ID, labels.VeryHigh))
		must(s.AddLocation(ctx, ines.viewer, parent.ID, osn.Place{City: "Secret"}, forNobody))
	}
	if after := read(); after != before {
		t.Errorf("the pages changed from\n%s\nto\n%s", before, after)
	}
}

func TestLikes(t *testing.T) {
	t.Parallel()
	s, ctx := newSite(t), t.Context()
	ines, omar := s.join("Ines"), s.join("Omar")
	post := ines.publish("Quince", forEveryone)
	path := pathOf(post)
	for i := range 110 {
		fan := must(s.AddMember(ctx, osn.NewMember{Handle: fmt.Sprint("fan", i)}))
		must(s.Like(ctx, must(s.ActAs(ctx, fan.Handle)), post.ID, nil))
	}

	like := form("id", post.ID.String(), "next", path)
	omar.post("/like", like)
	liked := omar.post("/like", like).follow().says("111 likes", "Liked by fan0, fan1, fan2 and 108 others").has(`aria-pressed="true"`)
	more := ines.get(path+"/likes").says("111 likes", "fan99").lacks("fan100").find(`href="([^"]*)" rel="next"`)[0]
	ines.get(more).says("fan100", "Omar")

	// The button withdraws one's own like, and nothing else.
	unlike := form("id", liked.find(`name="id" value="([^"]*)"`)[0], "next", path)
	ines.post("/unlike", unlike).follow().says("111 likes")
	ines.post("/unlike", like).follow().says("Quince")
	omar.post("/unlike", unlike)
	omar.post("/unlike", unlike).follow().says("110 likes").has(`aria-pressed="false"`)
}

func TestRoundTripsDoNotGrow(t *testing.T) {
	t.Parallel()
	pool, trips := testdb.Counted(t)
	s, ctx := newSiteOn(t, pool, web.Config{NoRateLimit: true}), t.Context()
	reader := s.join("Reader")
	long := strings.Repeat("long ", 2000)
	top := reader.publish(long, forEveryone)
	last := top

	// Each round adds one of everything, by new people.
	grow := func(round int) {
		friend, other := s.join(fmt.Sprint("Friend", round)), s.join(fmt.Sprint("Other", round))
		friend.befriend(reader, other)
		post := friend.publish(long, forFriends)
		must(s.Share(ctx, friend.viewer, other.publish(long, forEveryone).ID, osn.Post{Audience: forFriends}))
		must(s.WriteOnWall(ctx, other.viewer, friend.ID, osn.WallPost{Text: long}))
		must(s.WriteOnWall(ctx, friend.viewer, reader.ID, osn.WallPost{Text: long}))
		reader.answer(post, long)
		last = friend.answer(last, long)
		must(s.Comment(ctx, friend.viewer, last.ID, long, &forFriends))
		for _, parent := range []osn.Object{post, last} {
			must(s.AddLocation(ctx, friend.viewer, parent.ID, osn.Place{City: "Varese"}, forFriends))
		}
		for _, parent := range []osn.Object{top, post, last} {
			must(s.Like(ctx, other.viewer, parent.ID, nil))
			must(s.Tag(ctx, friend.viewer, parent.ID, friend.ID, labels.Low))
			other.answer(parent, long)
		}
	}
	paths := []string{
		"/", pathOf(top), pathOf(top) + "/likes", "/people/reader", "/people/reader/friends", "/search?q=long", "/search?q=friend",
		"/mine", "/profile", actionOn(top, "tags"), actionOn(top, "like"), actionOn(top, "places"),
	}
	count := func() (counts []int) {
		// Counting the unread loads objects too, which would blur what each page loads.
		check(s.MarkRead(ctx, reader.viewer, time.Now().Add(time.Hour)))
		for _, path := range paths {
			counts = append(counts, trips.During(func() { reader.get(path).is(http.StatusOK) }))
		}
		return counts
	}

	// The smallest pages take fewer still, where one step has loaded all the people of the next.
	var small []int
	for round := range 22 {
		if grow(round); round == 4 {
			small = count()
		}
	}
	large := count()
	t.Logf("round trips for %q: %v", paths, large)
	if slices.Contains(small, 0) || !slices.EqualFunc(small, large, func(before, after int) bool { return after <= before }) {
		t.Errorf("round trips went from %v to %v", small, large)
	}
}
