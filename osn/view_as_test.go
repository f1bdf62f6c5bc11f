package osn_test

import (
	"testing"

	"github.com/google/uuid"

	"github.com/lamplight/lamplight/labels"
	"github.com/lamplight/lamplight/osn"
)

func TestViewingAsNarrowsTheProfileAndTheFriendList(t *testing.T) {
	s := newSite(t)
	ines, teo, omar := s.member("ines"), s.member("teo"), s.member("omar")
	ines.befriends(teo, omar)
	ines.gives(teo, cleared(labels.High, "friends"))
	trusted := audience(labels.High, "friends")
	s.ok(errorOf(s.SetProfileField(s.ctx, ines.v, osn.Birthday, new("1 May"), &trusted)))
	s.ok(s.SetFriendListAudience(s.ctx, ines.v, trusted))

	for other, want := range map[*member]struct{ fields, friends int }{teo: {1, 2}, omar: {0, 1}, nil: {0, 0}} {
		s.ok(s.Read(s.ctx, ines.viewsAs(other).v, func(snap *osn.Snapshot) error {
			profile, err := first(snap.Profiles(s.ctx, []osn.Member{ines.Member}))
			s.ok(err)
			friends, err := first(snap.Friends(s.ctx, []osn.Member{ines.Member}, osn.Page{Count: true}))
			same(s, len(profile), want.fields)
			same(s, friends.Total, want.friends)
			return err
		}))
	}
}

func TestViewingAsCanOnlyRead(t *testing.T) {
	s := newSite(t)
	ines, teo, piet := s.member("ines"), s.member("teo"), s.member("piet")
	ines.befriends(teo)
	piet.blocks(ines)
	friends := audience(labels.VeryLow, "friends")
	post, looking := ines.posts("Quinces", friends), ines.viewsAs(teo).v

	for _, err := range []error{
		errorOf(s.Post(s.ctx, looking, osn.Post{Text: "More", Audience: friends})),
		errorOf(s.Comment(s.ctx, looking, post.ID, "Mine", nil)),
		errorOf(s.WriteOnWall(s.ctx, looking, teo.ID, osn.WallPost{Text: "Hello"})),
		s.EditText(s.ctx, looking, post.ID, "Pears"),
		s.Delete(s.ctx, looking, post.ID),
		s.Block(s.ctx, looking, teo.ID),
		s.CreateGroup(s.ctx, looking, "Choir"),
		errorOf(s.SignInLink(s.ctx, looking)),
		errorOf(s.ViewAs(s.ctx, looking, uuid.Nil)),
	} {
		s.fails(osn.Denied, err, "viewing as")
	}
	same(s, s.number(`SELECT count(*) FROM objects`), 1)
	s.readers(post, ines, teo)
	s.fails(osn.NotFound, errorOf(s.ViewAs(s.ctx, ines.v, piet.ID)))
}
