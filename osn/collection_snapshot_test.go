package osn_test

import (
	"errors"
	"testing"

	"github.com/google/uuid"

	"github.com/lamplight/lamplight/enforcement/collection"
	"github.com/lamplight/lamplight/labels"
	"github.com/lamplight/lamplight/osn"
)

func (m *member) startsSnapshot(name string, rules ...string) osn.Collection {
	m.s.t.Helper()
	c, err := m.s.CreateCollection(m.s.ctx, m.v, osn.NewCollection{Name: name, Audience: everyone, Snapshot: true, Rules: rules})
	m.s.ok(err)
	return c
}

func (m *member) takes(c osn.Collection) {
	m.s.t.Helper()
	m.s.ok(errorOf(m.s.TakeSnapshot(m.s.ctx, m.v, c.ID)))
}

func TestAPreservedFactNeedsItsReadersThenAndNow(t *testing.T) {
	s := newSite(t)
	sue, ann, vic, late := s.member("sue"), s.member("ann"), s.member("vic"), s.member("late")
	ann.befriends(sue, vic)
	post := ann.posts("kept", allFriends)
	fixed := sue.startsSnapshot("fixed", "fixed@sue($p) :- [PRESERVE post@ann($p)]")
	uses := vic.startsCollection("uses", everyone, "uses@vic($p) :- fixed@sue($p)")
	vic.finds(fixed)

	sue.takes(fixed)
	later := ann.posts("later", allFriends)
	ann.befriends(late)
	vic.finds(fixed, post)
	vic.finds(uses, post)
	vic.isTold(uses, post.ID, "uses(_) by vic:", "fixed(_) by sue: post@ann(_)")
	late.finds(fixed)
	items, err := vic.itemsIn(fixed, osn.Page{})
	s.ok(err)
	same(s, items.TakenAt.After(post.CreatedAt) && items.TakenAt.Before(later.CreatedAt), true)

	sue.takes(fixed)
	late.finds(fixed, later, post)
	ann.unfriends(vic)
	vic.finds(fixed)
	s.ok(s.Delete(s.ctx, ann.v, later.ID))
	late.finds(fixed, post)
}

func TestAnUnmarkedFactOfASnapshotNeedNotLast(t *testing.T) {
	s := newSite(t)
	sue, ann, vic := s.member("sue"), s.member("ann"), s.member("vic")
	ann.befriends(sue, vic)
	post, other := ann.posts("liked", allFriends), ann.posts("not liked", allFriends)
	like := s.made(s.Like(s.ctx, sue.v, post.ID, new(audience(labels.High))))
	s.made(s.Like(s.ctx, ann.v, other.ID, nil))
	liked := sue.startsSnapshot("liked", "liked@sue($p) :- like@ann($p, $who)")
	friends := sue.startsSnapshot("friends", "friends@sue($f) :- friend@sue($f)")
	sue.takes(liked)
	sue.takes(friends)
	app := vic.connects(osn.Grant{})
	vic.finds(liked, post)
	app.finds(liked)

	s.ok(s.Delete(s.ctx, sue.v, like.ID))
	vic.finds(liked, post)
	app.finds(liked) // deleting a fact does not bring it below the ceilings

	sue.unfriends(ann)
	same(s, vic.peopleIn(friends), "ann")
	vic.finds(liked) // the post above must still admit the owner
	ann.showsFriendsTo(onlyMe)
	same(s, vic.peopleIn(friends), "")
}

func TestTakingASnapshotNeedsGrant(t *testing.T) {
	s := newSite(t)
	sue, ann := s.member("sue"), s.member("ann")
	sue.befriends(ann)
	secret := sue.posts("secret", onlyMe)
	fixed, live := sue.startsSnapshot("fixed", "fixed@sue($p) :- [PRESERVE post@sue($p)]"), sue.startsCollection("live", onlyMe)
	s.fails(osn.BadInput, errorOf(s.TakeSnapshot(s.ctx, sue.v, live.ID)), "always current")
	s.fails(osn.NotFound, errorOf(s.TakeSnapshot(s.ctx, ann.v, live.ID)))
	s.fails(osn.Denied, errorOf(s.TakeSnapshot(s.ctx, sue.connects(osn.Grant{}).v, fixed.ID)))
	s.ok(sue.setsRight(fixed, ann, osn.WriteRight))
	s.fails(osn.Denied, errorOf(s.TakeSnapshot(s.ctx, ann.v, fixed.ID)))
	sue.finds(fixed)

	s.ok(sue.setsRight(fixed, ann, osn.GrantRight))
	ann.takes(fixed)
	sue.finds(fixed, secret)
	ann.finds(fixed)
	s.ok(s.DeleteCollection(s.ctx, sue.v, fixed.ID))
	same(s, s.number("SELECT count(*) FROM collection_snapshots"), 0)
}

func TestOnlyTheOwnerIsToldWhatASnapshotLeftOut(t *testing.T) {
	s := newSite(t)
	sue, meg, eve := s.member("sue"), s.member("meg"), s.member("eve")
	sue.befriends(meg, eve)
	news := sue.posts("news", everyone)
	for range 12 {
		eve.posts("public", everyone)
	}
	const tooLarge = "fixed@sue($a) :- [PRESERVE post@eve($a), post@eve($b), post@eve($c), post@eve($d), post@eve($e)]"
	fixed := sue.startsSnapshot("fixed", "fixed@sue($p) :- [PRESERVE post@sue($p)]")
	s.ok(sue.setsRight(fixed, meg, osn.GrantRight))
	s.ok(sue.setsRight(fixed, eve, osn.WriteRight))
	toldOf := func(rules int) {
		t.Helper()
		for _, m := range []*member{sue, meg, eve, sue.connects(osn.Grant{})} {
			got, err := m.itemsIn(fixed, osn.Page{First: 5})
			s.ok(err)
			same(s, texts(got.Items), []string{news.Text})
			same(s, []bool{got.Partial, len(got.LeftOut) == rules, got.OwnersRuleLeftOut}, []bool{m == sue, m == sue, false})
		}
	}
	eve.writesRule(fixed, tooLarge)
	sue.takes(fixed)
	toldOf(1)

	own := sue.writesRule(fixed, tooLarge)
	s.fails(osn.Limit, errorOf(s.TakeSnapshot(s.ctx, sue.v, fixed.ID)), own.String())
	toldOf(1)
	meg.takes(fixed)
	toldOf(2)
}

func TestWhatOnePersonHidNoOtherCanHide(t *testing.T) {
	s := newSite(t)
	sue, meg, ben := s.member("sue"), s.member("meg"), s.member("ben")
	sue.befriends(meg, ben)
	ben.showsFriendsTo(everyone)
	sue.makesGroup("Secret", ben)
	live := sue.startsCollection("live", onlyMe, `live@sue($f) :- [HIDE group@sue("Secret", $f)]`)
	fixed := sue.startsSnapshot("fixed", `fixed@sue($f) :- group@sue("Secret", $f)`)
	s.ok(errorOf(s.ChangeCollection(s.ctx, sue.v, fixed.ID, osn.CollectionChange{Audience: &onlyMe})))
	sue.takes(fixed)
	for _, c := range []osn.Collection{live, fixed} {
		s.ok(sue.setsRight(c, meg, osn.GrantRight))
		rule := "my" + c.Name + "@$me($f) :- [HIDE " + c.Name + "@sue($f)]"
		same(s, meg.peopleIn(sue.startsCollection("my"+c.Name, everyone, rule)), "ben")

		// A rule can name only a collection that its author reads.
		s.ok(errorOf(s.ChangeCollection(s.ctx, sue.v, c.ID, osn.CollectionChange{Audience: &everyone})))
		megs := meg.startsCollection("my"+c.Name, everyone, rule)
		s.ok(errorOf(s.ChangeCollection(s.ctx, sue.v, c.ID, osn.CollectionChange{Audience: &onlyMe})))
		same(s, meg.peopleIn(megs), "")
	}
}

func TestWhatAContributorHidInASnapshotEndsWithTheirRule(t *testing.T) {
	s := newSite(t)
	sue, ann, ben, vic := s.member("sue"), s.member("ann"), s.member("ben"), s.member("vic")
	ann.befriends(sue, ben)
	ben.showsFriendsTo(everyone)
	fixed := sue.startsSnapshot("fixed")
	s.ok(sue.setsRight(fixed, ann, osn.WriteRight))
	rule := ann.writesRule(fixed, "fixed@sue($f) :- friend@ann($f)")
	sue.takes(fixed)
	same(s, vic.peopleIn(fixed), "ben")
	s.ok(sue.setsRight(fixed, ann, osn.NoRight))
	same(s, vic.peopleIn(fixed), "")
	s.ok(sue.setsRight(fixed, ann, osn.WriteRight))
	same(s, vic.peopleIn(fixed), "ben")
	s.ok(s.DeleteCollectionRule(s.ctx, ann.v, rule))
	same(s, vic.peopleIn(fixed), "")
}

func TestAnAppsCeilingHoldsForACollectionInASnapshot(t *testing.T) {
	s := newSite(t)
	sue, vic := s.member("sue"), s.member("vic")
	post, app := sue.posts("public", everyone), vic.connects(osn.Grant{})
	inner := sue.startsCollection("inner", everyone, "inner@sue($p) :- post@sue($p)")
	fixed := sue.startsSnapshot("fixed", "fixed@sue($p) :- inner@sue($p)")
	again := sue.startsSnapshot("again", "again@sue($p) :- [PRESERVE fixed@sue($p)]")
	sue.takes(fixed)
	app.finds(fixed, post)

	s.ok(errorOf(s.ChangeCollection(s.ctx, sue.v, inner.ID, osn.CollectionChange{Audience: new(audience(labels.VeryHigh))})))
	vic.finds(fixed, post)
	app.finds(fixed)

	s.ok(s.DeleteCollection(s.ctx, sue.v, inner.ID))
	sue.takes(again)
	for _, c := range []osn.Collection{fixed, again} {
		vic.finds(c, post)
		app.finds(c)
	}
}

func TestADamagedSnapshotHarmsNoOtherAndCanBeTakenAnew(t *testing.T) {
	s := newSite(t)
	sue := s.member("sue")
	post := sue.posts("news", everyone)
	fixed := sue.startsSnapshot("fixed", "fixed@sue($p) :- post@sue($p)")
	live := sue.startsCollection("live", everyone, "live@sue($p) :- post@sue($p)", "live@sue($p) :- fixed@sue($p)")
	sue.takes(fixed)
	for _, kept := range []string{"0", "octet_length(items) - 1"} {
		s.exec("UPDATE collection_snapshots SET items = substr(items, 1, " + kept + ")")
		got := read(sue, func(snap *osn.Snapshot) ([]osn.Items[osn.Object], error) {
			return snap.CollectionItems(s.ctx, []osn.Collection{fixed, live}, osn.Page{First: 1})
		})
		same(s, []bool{got[0].Partial, len(got[0].Items) == 0, got[1].Partial, len(got[1].Items) == 1}, []bool{true, true, true, true})
		sue.takes(fixed)
		sue.finds(fixed, post)
	}
}

func TestTheLimitsOfSnapshotsAreReached(t *testing.T) {
	s := newSite(t)
	sue := s.member("sue")
	sue.befriends(s.member("ann"), s.member("ben"))
	sue.posts("news", everyone)
	large, small := sue.startsSnapshot("large", "large@sue($p) :- post@sue($p)"), sue.startsSnapshot("small")
	sue.takes(large)
	sue.takes(small)
	live := sue.startsCollection("live", allFriends, "live@sue($p) :- post@sue($p)")
	ids := []uuid.UUID{small.ID, large.ID, live.ID, sue.startsCollection("uses", everyone, "uses@sue($p) :- large@sue($p)").ID}
	// Each counts as 16 KiB, so that its own size tells nothing.
	for bytes, want := range map[int][]bool{32 << 10: {false, false, false, false}, 32<<10 - 1: {false, true, false, true}} {
		same(s, read(sue, func(snap *osn.Snapshot) ([]bool, error) { return osn.PartialWithin(s.ctx, snap, bytes, ids...) }), want)
	}
	// The smallest are loaded first, so one that counts as all 32 KiB crowds out neither.
	padded := sue.startsSnapshot("padded", "padded@sue($p) :- post@sue($p)")
	sue.takes(padded)
	s.exec("UPDATE collection_snapshots SET items = repeat('x', 20000)::bytea WHERE collection = '" + padded.ID.String() + "'")
	same(s, read(sue, func(snap *osn.Snapshot) ([]bool, error) {
		return osn.PartialWithin(s.ctx, snap, 32<<10, padded.ID, small.ID, large.ID)
	}), []bool{true, false, false})

	// Sue has two friends, and is decided too.
	for within, want := range map[[2]int]bool{{2, 3}: false, {1, 3}: true, {2, 2}: true} {
		same(s, read(sue, func(snap *osn.Snapshot) (bool, error) {
			err := osn.CensusWithin(s.ctx, snap, live.ID, within[0], within[1])
			if errors.Is(err, collection.ErrTooCostly) {
				return true, nil
			}
			return false, err
		}), want)
	}
}
