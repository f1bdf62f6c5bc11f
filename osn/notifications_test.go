package osn_test

import (
	"testing"

	"github.com/google/uuid"

	"github.com/lamplight/lamplight/labels"
	"github.com/lamplight/lamplight/osn"
)

// hears checks the member's news, newest first, through pages of two, and that
// every count agrees. Each is "actor EVENT".
func (m *member) hears(unread int, want ...string) (all []osn.Notification) {
	m.s.t.Helper()
	var got []string
	for list := (osn.List[osn.Notification]{More: true}); list.More; {
		list = read(m, func(snap *osn.Snapshot) (osn.List[osn.Notification], error) {
			return snap.Notifications(m.s.ctx, osn.Page{First: 2, After: list.Cursor, Count: true})
		})
		same(m.s, list.Total, len(want))
		for _, n := range list.Items {
			all, got = append(all, n), append(got, n.Actor.Handle+" "+string(n.Event))
		}
	}
	same(m.s, got, want)
	same(m.s, read(m, func(snap *osn.Snapshot) (int, error) { return snap.Unread(m.s.ctx) }), unread)
	return all
}

func TestANotificationGoesWithABlockANarrowingOrADeletion(t *testing.T) {
	s := newSite(t)
	ines, piet, teo := s.member("ines"), s.member("piet"), s.member("teo")
	ines.befriends(piet, teo)
	known := ines.hears(2, "teo BECAME_FRIENDS", "piet BECAME_FRIENDS")
	s.ok(s.MarkRead(s.ctx, ines.v, known[0].At))

	post := ines.posts("news", audience(labels.Low, "friends"))
	question := teo.comments(post, "really?")
	for range 30 {
		piet.comments(post, "cruel")
	}
	ines.comments(question, "really")
	s.made(s.Like(s.ctx, teo.v, post.ID, new(audience(labels.High))))
	teo.shares(post, audience(labels.Low, "friends"))

	ines.blocks(piet)
	news := ines.hears(2, "teo SHARED", "teo COMMENTED", "teo BECAME_FRIENDS")
	same(s, []uuid.UUID{news[1].PostID, news[1].Object.ID}, []uuid.UUID{post.ID, question.ID})
	teo.hears(1, "ines COMMENTED")

	ines.relabels(post, audience(labels.Low))
	teo.hears(0)
	s.ok(s.Delete(s.ctx, ines.v, post.ID))
	ines.hears(0, "teo BECAME_FRIENDS")
	same(s, s.number(`SELECT count(*) FROM notifications WHERE object IS NOT NULL`), 0)
}

func TestOmarHearsOfATagInAPostThatHeCannotRead(t *testing.T) {
	s := newSite(t)
	ines, omar := s.member("ines"), s.member("omar")
	ines.befriends(omar)
	tag := s.made(s.Tag(s.ctx, ines.v, ines.posts("secret", audience(labels.High, "friends")).ID, omar.ID, 0))

	n := omar.hears(1, "ines TAGGED")[0]
	same(s, []any{n.Object, n.PostID, n.TagID}, []any{(*osn.Object)(nil), uuid.Nil, tag.ID})
	omar.connects(osn.Grant{}).hears(0)
	s.ok(s.Delete(s.ctx, omar.v, n.TagID))
	omar.hears(0)
}

func TestAFriendRequestIsNewsOnceAndWhileItStands(t *testing.T) {
	s := newSite(t)
	ines, omar := s.member("ines"), s.member("omar")
	for range 2 {
		s.ok(s.RequestFriend(s.ctx, omar.v, ines.ID, nil))
	}
	ines.hears(1, "omar ASKED_TO_BE_FRIENDS")
	omar.unfriends(ines)
	ines.hears(0)
}

func TestARepeatedRequestMakesOneObject(t *testing.T) {
	s := newSite(t)
	ines, omar := s.member("ines"), s.member("omar")
	send := func(m *member, key string) uuid.UUID {
		return s.made(s.Post(s.ctx, m.v.Once(key), osn.Post{Text: "hello", Audience: audience(labels.Low)})).ID
	}
	sent := send(ines, "a")
	same(s, []bool{send(ines, "a") == sent, send(ines, "b") == sent, send(omar, "a") == sent}, []bool{true, false, false})
	s.ok(s.Delete(s.ctx, ines.v, sent))
	same(s, send(ines, "a") == sent, false)
	same(s, s.number(`SELECT count(*) FROM objects`), 3)
}
