package osn_test

import (
	"encoding/json"
	"fmt"
	"slices"
	"testing"

	"github.com/lamplight/lamplight/internal/limits"
	"github.com/lamplight/lamplight/labels"
	"github.com/lamplight/lamplight/osn"
)

// receives returns every byte that some lists give, page by page.
func (s *site) receives(lists ...list) string {
	s.t.Helper()
	var pages []osn.List[osn.Object]
	for _, l := range lists {
		for page, more := (osn.Page{First: 3, Count: true}), true; more; {
			got, err := l(page)
			s.ok(err)
			pages, page.After, more = append(pages, got), got.Cursor, got.More
		}
	}
	all, err := json.Marshal(pages)
	s.ok(err)
	return string(all)
}

func TestAHiddenCommentOrLikeChangesNoByte(t *testing.T) {
	s := newSite(t)
	ines, omar, teo := s.member("ines"), s.member("omar"), s.member("teo")
	ines.befriends(omar, teo)
	post := ines.posts("Quince jam, at last", allFriends)
	one, two := teo.comments(post, "Save me a jar"), omar.comments(post, "And me")
	s.made(s.Comment(s.ctx, teo.v, post.ID, "Not for Omar", &allFriends))
	three := ines.comments(post, "Both of you")

	s.holds(omar.dependents(post, labels.Comment), one, two, three)
	s.holds(omar.thread(post), one, two, three)

	all := []list{omar.dependents(post, labels.Comment), omar.dependents(post, labels.Like), omar.thread(post), omar.feed(), omar.wallOf(ines)}
	before := s.receives(all...)
	aside := s.made(s.Comment(s.ctx, teo.v, post.ID, "Nor this", &allFriends))
	ines.comments(aside, "An open reply to a hidden comment")
	s.made(s.Like(s.ctx, teo.v, post.ID, &allFriends))
	if after := s.receives(all...); after != before {
		t.Errorf("Omar received\n%s\nand now\n%s", before, after)
	}
}

func TestTheOwnerCountsTheAnswersThatSheSees(t *testing.T) {
	s := newSite(t)
	ines, teo, mila := s.member("ines"), s.member("teo"), s.member("mila")
	ines.befriends(teo, mila)
	ines.makesGroup("Family", teo, mila)
	post := ines.posts("Lunch on Sunday?", audience(labels.Low, "Family"))
	yes, late := teo.comments(post, "Yes"), mila.comments(post, "I will be late")
	private := s.made(s.Comment(s.ctx, teo.v, post.ID, "Buy flowers", &onlyMe))

	s.holds(ines.dependents(post, labels.Comment), yes, late)
	s.holds(mila.dependents(post, labels.Comment), yes, late)
	s.holds(teo.dependents(post, labels.Comment), yes, late, private)
}

func TestSearchFindsAPostOnlyForItsReaders(t *testing.T) {
	s := newSite(t)
	ines, brother, colleague := s.member("ines"), s.member("teo"), s.member("omar")
	ines.befriends(brother, colleague)
	ines.makesGroup("Family", brother)
	post := ines.posts("The quince is ripe", audience(labels.Low, "Family"))

	s.holds(ines.search("quince"), post)
	s.holds(brother.search("quince"), post)
	if got, none := s.receives(colleague.search("quince")), s.receives(colleague.search("medlar")); got != none {
		t.Errorf("the colleague gets %s, but for a word that nobody wrote %s", got, none)
	}
}

func TestHiddenPostsNeitherShortenAPageNorShowInACursor(t *testing.T) {
	s := newSite(t)
	ines, omar := s.member("ines"), s.member("omar")
	ines.befriends(omar)
	var open []osn.Object
	for i := range 5 {
		open = slices.Insert(open, 0, ines.posts(fmt.Sprint("Diary ", i), allFriends))
	}
	lists := []list{omar.wallOf(ines), omar.feed(), omar.search("diary")}
	before := s.receives(lists...)

	for range 200 {
		ines.posts("Diary, for myself", onlyMe)
	}
	for _, l := range lists {
		s.holds(l, open...)
	}
	if after := s.receives(lists...); after != before {
		t.Errorf("Omar received\n%s\nand now\n%s", before, after)
	}
}

// SQL cannot tell a dead copy, so these fill batch after batch of candidates.
func TestPagesReachPastManyDeadCopies(t *testing.T) {
	s := newSite(t)
	ines, teo, vera := s.member("ines"), s.member("teo"), s.member("vera")
	teo.befriends(ines, vera)
	kept := ines.posts("Quince, kept", allFriends)
	var open, withdrawn []osn.Object
	copies := 0
	for _, dead := range []int{0, 11, 12, 13, 0, 0, 400, 1, 9} {
		open = slices.Insert(open, 0, teo.shares(kept, allFriends))
		for range dead {
			if copies%limits.Copies == 0 {
				withdrawn = append(withdrawn, ines.posts("Quince, withdrawn", allFriends))
			}
			teo.shares(withdrawn[len(withdrawn)-1], allFriends)
			copies++
		}
	}
	for _, post := range withdrawn {
		ines.relabels(post, onlyMe)
	}

	s.holds(vera.wallOf(teo), open...)
	s.holds(vera.feed(), open...)
	s.holds(vera.search("quince"), open...)
	s.holds(vera.search("withdrawn"))
}

func TestAnAnswerReachesThePostsReadersAndNobodyElse(t *testing.T) {
	s := newSite(t)
	ines, teo, mila, vera := s.member("ines"), s.member("teo"), s.member("mila"), s.member("vera")
	ines.befriends(teo, mila)
	teo.befriends(vera)
	ines.makesGroup("Family", teo, mila)
	answer := teo.comments(ines.posts("Lunch on Sunday?", audience(labels.Low, "Family")), "Yes")

	s.readers(answer, ines, teo, mila)
	teo.relabels(answer, allFriends)
	s.readers(answer, ines, teo)
}

func TestSomeoneTaggedInAHiddenPostCanRemoveTheTagAndSeesNoMore(t *testing.T) {
	s := newSite(t)
	ines, omar := s.member("ines"), s.member("omar")
	ines.befriends(omar)
	post := ines.posts("Planning Omar's party", onlyMe)
	tag := s.made(s.Tag(s.ctx, ines.v, post.ID, omar.ID, labels.Unclassified))

	s.readers(post, ines)
	s.readers(tag, ines)
	own := omar.ownObjects()
	if want := (osn.OwnObject{ID: tag.ID, Type: labels.Tag, CreatedAt: tag.CreatedAt}); len(own) != 1 || own[0] != want {
		t.Fatalf("Omar's own objects are %+v, want %+v", own, want)
	}
	s.ok(s.Delete(s.ctx, omar.v, tag.ID))
	s.holds(ines.thread(post))
}

func TestNarrowingAPostTakesItsCopiesAway(t *testing.T) {
	s := newSite(t)
	ines, teo, vera, piet := s.member("ines"), s.member("teo"), s.member("vera"), s.member("piet")
	teo.befriends(ines, vera)
	vera.befriends(piet)
	post := ines.posts("Concert on Friday", allFriends)
	his := teo.shares(post, allFriends)
	hers := vera.shares(his, allFriends)
	s.holds(piet.feed(), hers)

	ines.relabels(post, onlyMe)
	s.readers(his)
	s.readers(hers)
	s.holds(piet.feed())
	s.holds(vera.feed())
	s.holds(teo.wallOf(teo))
	if own := vera.ownObjects(); len(own) != 1 || own[0].Object != nil || own[0].Text != "" {
		t.Errorf("Vera's own objects are %+v, want her copy with no content", own)
	}
}

func TestAnExFriendLosesThePostAndCanWithdrawHisLike(t *testing.T) {
	s := newSite(t)
	ines, omar := s.member("ines"), s.member("omar")
	ines.befriends(omar)
	post := ines.posts("Concert on Friday", allFriends)
	like := s.made(s.Like(s.ctx, omar.v, post.ID, nil))

	ines.unfriends(omar)
	s.readers(like, ines)
	for _, l := range []list{omar.feed(), omar.wallOf(ines), omar.search("concert"), omar.thread(post)} {
		s.holds(l)
	}
	s.ok(s.Delete(s.ctx, omar.v, omar.ownObjects()[0].ID))
	s.holds(ines.dependents(post, labels.Like))
}

func TestAFriendWhoReturnsIsInNoOldGroup(t *testing.T) {
	s := newSite(t)
	ines, piet := s.member("ines"), s.member("piet")
	ines.befriends(piet)
	ines.makesGroup("Choir", piet)
	post := ines.posts("Rehearsal at eight", audience(labels.Low, "Choir"))
	s.readers(post, ines, piet)

	ines.unfriends(piet)
	piet.befriends(ines)
	s.readers(post, ines)
}

func TestANewGroupInheritsNothingFromADeletedOne(t *testing.T) {
	s := newSite(t)
	ines, piet, vera, omar := s.member("ines"), s.member("piet"), s.member("vera"), s.member("omar")
	ines.befriends(piet, vera)
	ines.makesGroup("Choir", piet)
	choir := audience(labels.Low, "Choir")
	old := ines.posts("Rehearsal at eight", choir)
	s.ok(s.RequestFriend(s.ctx, ines.v, omar.ID, new(cleared(labels.Medium, "Choir"))))
	app := ines.connects(osn.Grant{Groups: []string{"Choir"}})

	s.ok(s.DeleteGroup(s.ctx, ines.v, "Choir"))
	ines.makesGroup("Choir", vera)
	s.ok(errorOf(s.AcceptFriend(s.ctx, omar.v, ines.ID, nil)))

	s.readers(old, ines)
	s.readers(ines.posts("Rehearsal at nine", choir), ines, vera)
	s.fails(osn.Denied, errorOf(s.Post(s.ctx, app.v, osn.Post{Text: "From the app", Audience: choir})))
}

func TestSearchIgnoresCaseAndAccentsAndFollowsEdits(t *testing.T) {
	s := newSite(t)
	ines, teo := s.member("ines"), s.member("teo")
	post := ines.posts("Ľúbim DULOVÝ džem!", everyone)
	shared := s.made(s.Share(s.ctx, teo.v, post.ID, osn.Post{Text: "Recipe, please", Audience: everyone}))
	teo.comments(post, "dulovy")

	s.holds(teo.search("lubim dulovy"), shared, post)
	s.holds(teo.search("DŽEM recipe"), shared)
	s.holds(teo.search("dul"))
	s.ok(s.EditText(s.ctx, ines.v, post.ID, "Plum jam"))
	s.holds(teo.search("dzem"))
	s.holds(teo.search("plum"), shared, post)
}

func TestAnAudienceGivenBeforeTheValueIsKept(t *testing.T) {
	s := newSite(t)
	ines, omar := s.member("ines"), s.member("omar")
	ines.befriends(omar)
	set := func(value *string, to *osn.Audience) osn.Profile {
		s.ok(errorOf(s.SetProfileField(s.ctx, ines.v, osn.Work, value, to)))
		return read(omar, func(snap *osn.Snapshot) (osn.Profile, error) {
			return first(snap.Profiles(s.ctx, []osn.Member{ines.Member}))
		})
	}
	same(s, set(nil, new(audience(labels.Low, "friends"))), osn.Profile{})
	same(s, set(new("baker"), nil), osn.Profile{osn.Work: {Value: "baker"}})
	same(s, set(new(""), nil), osn.Profile{})
	same(s, set(new("spy"), nil), osn.Profile{})
}
