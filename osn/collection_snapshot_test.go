package osn_test

import (
	"testing"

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
