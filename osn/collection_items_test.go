package osn_test

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/google/uuid"

	"github.com/lamplight/lamplight/internal/allowance"
	"github.com/lamplight/lamplight/internal/mediatest"
	"github.com/lamplight/lamplight/labels"
	"github.com/lamplight/lamplight/osn"
)

func (m *member) itemsIn(c osn.Collection, page osn.Page) (osn.Items[osn.Object], error) {
	return try(m, func(snap *osn.Snapshot) (osn.Items[osn.Object], error) {
		return first(snap.CollectionItems(m.s.ctx, []osn.Collection{c}, page))
	})
}

// finds expects exactly these posts in a collection, newest first.
func (m *member) finds(c osn.Collection, want ...osn.Object) {
	m.s.t.Helper()
	m.s.holds(func(page osn.Page) (osn.List[osn.Object], error) {
		items, err := m.itemsIn(c, page)
		return items.List, err
	}, want...)
}

func (m *member) peopleIn(c osn.Collection) string {
	m.s.t.Helper()
	return handlesOf(read(m, func(snap *osn.Snapshot) (osn.Items[osn.Member], error) {
		return first(snap.CollectionPeople(m.s.ctx, []osn.Collection{c}, osn.Page{First: 100}))
	}).Items)
}

func handlesOf(members []osn.Member) string {
	var handles []string
	for _, m := range members {
		handles = append(handles, m.Handle)
	}
	slices.Sort(handles)
	return strings.Join(handles, " ")
}

func (m *member) postsPhoto(text string, to osn.Audience) osn.Object {
	m.s.t.Helper()
	upload, err := m.s.Upload(m.s.ctx, m.v, bytes.NewReader(mediatest.PNG(mediatest.Picture(2, 2), 0)), "")
	m.s.ok(err)
	return m.s.made(m.s.Post(m.s.ctx, m.v, osn.Post{Text: text, Audience: to, Media: []uuid.UUID{upload.ID}}))
}

// tagsSelf makes a tag that whoever sees the post sees.
func (m *member) tagsSelf(on osn.Object) osn.Object {
	m.s.t.Helper()
	return m.s.made(m.s.Tag(m.s.ctx, m.v, on.ID, m.ID, labels.Unclassified))
}

func (m *member) showsFriendsTo(to osn.Audience) {
	m.s.t.Helper()
	m.s.ok(m.s.SetFriendListAudience(m.s.ctx, m.v, to))
}

// why returns a derivation, one step a line.
func (m *member) why(c osn.Collection, item uuid.UUID) (string, error) {
	steps, err := try(m, func(snap *osn.Snapshot) ([]osn.DerivationStep, error) { return snap.WhyInCollection(m.s.ctx, c, item) })
	handle := func(m *osn.Member) string {
		if m == nil {
			return "_"
		}
		return m.Handle
	}
	var lines []string
	for _, step := range steps {
		words := []string{fmt.Sprintf("%s(%s) by %s:", step.Collection.Name, handle(step.Person), handle(step.Author))}
		for _, f := range step.Facts {
			words = append(words, fmt.Sprintf("%v@%s(%s%s)", f.Relation, f.Peer.Handle, f.Group, handle(f.Person)))
		}
		if step.Hides {
			words = append(words, "and more")
		}
		lines = append(lines, strings.Join(words, " "))
	}
	return strings.Join(lines, "\n"), err
}

func (m *member) isTold(c osn.Collection, item uuid.UUID, want ...string) {
	m.s.t.Helper()
	got, err := m.why(c, item)
	m.s.ok(err)
	same(m.s, got, strings.Join(want, "\n"))
}

func (m *member) previews(c osn.Collection, rule string) (osn.RulePreview, error) {
	return try(m, func(snap *osn.Snapshot) (osn.RulePreview, error) {
		return snap.PreviewCollectionRule(m.s.ctx, c, rule, 10)
	})
}

func TestThePapersAlbumFollowsEveryChange(t *testing.T) {
	s := newSite(t)
	sue, alice, bob, pete, vic := s.member("sue"), s.member("alice"), s.member("bob"), s.member("pete"), s.member("vic")
	sue.befriends(alice, bob, pete, vic)
	pete.befriends(alice, bob, vic)
	alice.befriends(vic)
	people := sue.startsCollection("allFriends", allFriends, "allFriends@sue($f) :- friend@alice($f)", "allFriends@sue($f) :- friend@bob($f)")
	album := sue.startsCollection("album", allFriends,
		"album@sue($p) :- allFriends@sue($f), photo@$f($p), tag@$f($p, alice), tag@$f($p, bob)")
	vic.finds(album)
	same(s, vic.peopleIn(people), "pete sue vic")

	both, one, words := pete.postsPhoto("both", allFriends), pete.postsPhoto("one", allFriends), pete.posts("words", allFriends)
	for _, post := range []osn.Object{both, one, words} {
		alice.tagsSelf(post)
	}
	bob.tagsSelf(both)
	bob.tagsSelf(words)
	vic.finds(album, both)
	vic.isTold(album, both.ID,
		"album(_) by sue: photo@pete(_) tag@pete(alice) tag@pete(bob)", "allFriends(pete) by sue: friend@alice(pete)")
	s.fails(osn.NotFound, errorOf(vic.why(album, one.ID)))
	s.member("stranger").finds(album)

	tag := bob.tagsSelf(one)
	vic.finds(album, one, both)
	bob.relabels(tag, allFriends)
	vic.finds(album, both)
	sue.finds(album, one, both)
	s.ok(s.Delete(s.ctx, bob.v, tag.ID))
	sue.finds(album, both)

	// The owner of the album must read each fact too.
	pete.gives(sue, cleared(labels.VeryLow, osn.FriendsGroup))
	vic.finds(album)
	pete.gives(sue, cleared(labels.Medium, osn.FriendsGroup))
	vic.finds(album, both)

	alice.unfriends(pete)
	vic.finds(album) // who may not read Bob's friend list
	sue.finds(album, both)
	bob.blocks(sue)
	sue.finds(album)
}

func TestOneDerivationMustDoForViewerAndOwner(t *testing.T) {
	s := newSite(t)
	sue, eve, ann, pete := s.member("sue"), s.member("eve"), s.member("ann"), s.member("pete")
	sue.befriends(eve, ann)
	ann.befriends(eve)
	post := pete.posts("public", everyone)
	album := sue.startsCollection("album", allFriends)
	s.ok(sue.setsRight(album, eve, osn.WriteRight))
	eve.writesRule(album, "album@sue($p) :- comment@pete($p, ann)")

	// Eve must not learn that Sue reads some comment of Ann's, since she cannot read that one.
	ann.makesGroup("S", sue)
	ann.makesGroup("E", eve)
	s.made(s.Comment(s.ctx, ann.v, post.ID, "for Sue", new(audience(labels.Low, "S"))))
	s.made(s.Comment(s.ctx, ann.v, post.ID, "for Eve", new(audience(labels.Low, "E"))))
	sue.finds(album, post)
	eve.finds(album)

	// Nor does a rule give its author what only the owner reads.
	secret := sue.posts("secret", onlyMe)
	for _, rule := range []string{"album@sue($p) :- post@sue($p)", "album@sue($p) :- post@pete($p), [HIDE post@sue($q)]"} {
		preview, err := eve.previews(album, rule)
		s.ok(err)
		same(s, preview.Posts.Total, 0)
		eve.writesRule(album, rule)
	}
	eve.finds(album)
	sue.finds(album, secret, post)

	s.ok(sue.setsRight(album, eve, osn.NoRight))
	sue.finds(album)
}

func TestHideDisclosesOnlyTheHidersPart(t *testing.T) {
	s := newSite(t)
	sue, ann, ben, vic := s.member("sue"), s.member("ann"), s.member("ben"), s.member("vic")
	sue.befriends(ann, ben, vic)
	vic.befriends(ann)
	sue.makesGroup("Family", ann, ben)
	sue.showsFriendsTo(onlyMe)
	anns, bens := ann.posts("Ann's", everyone), ben.posts("Ben's", everyone)
	plain := sue.startsCollection("plain", allFriends, `plain@sue($p) :- group@sue("Family", $f), post@$f($p)`)
	hiding := sue.startsCollection("hiding", allFriends, `hiding@sue($p) :- [HIDE group@sue("Family", $f)], post@$f($p)`)

	sue.finds(plain, bens, anns)
	sue.isTold(plain, anns.ID, "plain(_) by sue: group@sue(Familyann) post@ann(_)")
	sue.connects(osn.Grant{}).finds(plain)
	vic.finds(plain)
	vic.finds(hiding, anns) // Ben's friend list keeps its say
	vic.isTold(hiding, anns.ID, "hiding(_) by sue: post@ann(_) and more")

	// Sue's own app gets what she has published by her group, as any reader does.
	sue.startsCollection("family", onlyMe, `family@sue($f) :- group@sue("Family", $f)`)
	sue.connects(osn.Grant{}).finds(sue.startsCollection("nested", allFriends, "nested@sue($p) :- [HIDE family@sue($f)], post@$f($p)"), bens, anns)

	// A hidden post counts, but is never shown.
	secret := sue.posts("secret", audience(labels.High))
	gated := sue.startsCollection("gated", allFriends, "gated@sue($p) :- [HIDE post@sue($p)]", "gated@sue($p) :- [HIDE post@sue($q)], post@ann($p)")
	vic.finds(gated, anns)
	sue.finds(gated, secret, anns)
	s.fails(osn.NotFound, errorOf(vic.why(gated, secret.ID)))
	app := vic.connects(osn.Grant{})
	app.finds(gated)
	s.fails(osn.Denied, errorOf(app.why(hiding, anns.ID)))

	as, err := s.ViewAs(s.ctx, sue.v, vic.ID)
	s.ok(err)
	s.fails(osn.Denied, errorOf((&member{sue.Member, as, s}).itemsIn(gated, osn.Page{First: 1})))
}

func TestAPreviewShowsWhatAReaderWouldGet(t *testing.T) {
	s := newSite(t)
	sue, ann := s.member("sue"), s.member("ann")
	sue.befriends(ann)
	post := ann.posts("news", allFriends)
	album := sue.startsCollection("album", allFriends)
	s.fails(osn.Denied, errorOf(ann.previews(album, "album@sue($p) :- post@ann($p)")))
	s.ok(sue.setsRight(album, ann, osn.WriteRight))
	s.fails(osn.BadInput, errorOf(ann.previews(album, "album@sue($p) :- post@nobody($p)")), "line 1, column 23")

	preview, err := ann.previews(album, "album@sue($p) :- post@ann($p)")
	s.ok(err)
	same(s, texts(preview.Posts.Items), []string{post.Text})
	preview, err = ann.previews(album, "album@sue($f) :- friend@ann($f)")
	s.ok(err)
	same(s, handlesOf(preview.People.Items), "sue")
	ann.finds(album)

	s.ok(errorOf(s.ChangeCollection(s.ctx, sue.v, album.ID, osn.CollectionChange{Audience: &onlyMe})))
	preview, err = ann.previews(album, "album@sue($p) :- post@ann($p)")
	s.ok(err)
	same(s, preview, osn.RulePreview{})
}

func TestACostlyRuleIsLeftOutAndNamed(t *testing.T) {
	s := newSite(t)
	sue, eve, vic := s.member("sue"), s.member("eve"), s.member("vic")
	sue.befriends(eve, vic)
	news := sue.posts("news", allFriends)
	for range 12 {
		eve.posts("for Sue", allFriends)
	}
	costly := "($a) :- post@eve($a), post@eve($b), post@eve($c), post@eve($d), post@eve($e), post@eve($f), post@eve($g)"
	album := sue.startsCollection("album", allFriends, "album@sue($p) :- post@sue($p)")
	s.ok(sue.setsRight(album, eve, osn.WriteRight))
	rule := eve.writesRule(album, "album@sue"+costly)

	// Rows of base facts are not the request's to pay for.
	rows := allowance.Rows(12)
	s.ctx = rows.In(s.ctx)
	got, err := sue.itemsIn(album, osn.Page{First: 5})
	s.ctx = t.Context()
	s.ok(err)
	same(s, texts(got.Items), []string{news.Text})
	same(s, []bool{got.Partial, got.OwnersRuleLeftOut}, []bool{true, false})
	same(s, got.LeftOut, []uuid.UUID{rule})

	// What Vic cannot read costs him nothing.
	got, err = vic.itemsIn(album, osn.Page{First: 5})
	s.ok(err)
	same(s, got.Partial, false)

	own := eve.startsCollection("own", allFriends, "own@eve"+costly)
	got, err = sue.itemsIn(own, osn.Page{First: 5})
	s.ok(err)
	same(s, []bool{got.Partial, got.OwnersRuleLeftOut, len(got.LeftOut) > 0}, []bool{true, true, false})

	// The outer rule is named for one of another collection.
	outer := eve.startsCollection("outer", allFriends)
	rule = eve.writesRule(outer, "outer@eve($p) :- own@eve($p)")
	got, err = eve.itemsIn(outer, osn.Page{First: 5})
	s.ok(err)
	same(s, []bool{got.Partial, got.OwnersRuleLeftOut}, []bool{true, true})
	same(s, got.LeftOut, []uuid.UUID{rule})

	fixed := eve.startsSnapshot("fixed", "fixed@eve($p) :- post@eve($p)", "fixed@eve"+costly)
	s.fails(osn.Limit, errorOf(s.TakeSnapshot(s.ctx, eve.v, fixed.ID)), "of the collection", "too costly")
	eve.finds(fixed)
}

func TestHiddenFactsChangeNoAnswerAtAnyBudget(t *testing.T) {
	s := newSite(t)
	sue, ann, vic := s.member("sue"), s.member("ann"), s.member("vic")
	ann.makesGroup("Sue")
	// The hidden come first, so that a statement which is cut short finds little else.
	var crowd []*member
	for i := range 12 {
		crowd = append(crowd, s.member(fmt.Sprint("m", i)))
	}
	pal := s.member("pal")
	pal.showsFriendsTo(everyone)
	ann.befriends(sue, vic, pal)
	ann.gives(sue, cleared(labels.Medium, osn.FriendsGroup, "Sue"))
	sue.showsFriendsTo(everyone)
	var hidden []osn.Object
	for range 30 {
		hidden = append(hidden, ann.posts("for Sue", audience(labels.Low, "Sue")))
	}
	for range 3 {
		post := ann.posts("news", everyone)
		ann.comments(post, "once")
		ann.comments(post, "twice")
		for _, m := range crowd {
			hidden = append(hidden, s.made(s.Comment(s.ctx, m.v, post.ID, "aside", &onlyMe)))
		}
	}
	ann.befriends(crowd...)

	answers := func() (all []string) {
		for _, c := range read(vic, func(snap *osn.Snapshot) (osn.List[osn.Collection], error) {
			return first(snap.Collections(s.ctx, []osn.Member{sue.Member}, osn.Page{First: 3}))
		}).Items {
			for steps := 1; steps <= 12; steps++ {
				all = append(all, read(vic, func(snap *osn.Snapshot) (string, error) { return osn.EvaluateWithin(s.ctx, snap, c.ID, steps) }))
			}
			if least, most := all[len(all)-12], all[len(all)-1]; !strings.HasPrefix(least, "1 left out") || !strings.HasPrefix(most, "0 left out, 3 items") {
				t.Errorf("the budgets for %s give from %q to %q", c.Name, least, most)
			}
		}
		return all
	}
	sue.startsCollection("posts", everyone, "posts@sue($p) :- post@ann($p)")
	sue.startsCollection("talk", everyone, "talk@sue($p) :- comment@ann($p, $f)")
	ann.showsFriendsTo(everyone)
	vic.showsFriendsTo(everyone)
	sue.startsCollection("people", everyone, "people@sue($f) :- friend@ann($f)")
	with := answers()

	for _, o := range hidden[:30] {
		s.ok(s.Delete(s.ctx, ann.v, o.ID))
	}
	for i, o := range hidden[30:] {
		s.ok(s.Delete(s.ctx, crowd[i%len(crowd)].v, o.ID))
	}
	for _, m := range crowd {
		ann.unfriends(m)
	}
	same(s, answers(), with)
}
