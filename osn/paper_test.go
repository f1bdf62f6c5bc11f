package osn_test

import (
	"testing"

	"github.com/lamplight/lamplight/labels"
	"github.com/lamplight/lamplight/osn"
)

// The examples of the LAMP paper, which all start from Example 2.

var javiersClearance = osn.Clearance{
	Level:  labels.High,
	Types:  labels.TypesOf(labels.Photo, labels.Text, labels.Video),
	Groups: []string{"colleagues", "university"},
}

func example2(s *site) (walt, javier *member, photo osn.Object) {
	walt, javier = s.member("walt"), s.member("javier")
	for _, group := range []string{"colleagues", "family", "university"} {
		walt.makesGroup(group)
	}
	walt.befriendsAs(javier, javiersClearance)
	return walt, javier, s.made(s.Post(s.ctx, walt.v, osn.Post{
		Type: labels.Photo, Audience: audience(labels.Low, "colleagues", "family"),
	}))
}

func (m *member) befriendsAs(friend *member, c osn.Clearance) {
	m.s.t.Helper()
	m.befriends(friend)
	m.gives(friend, c)
}

func TestExample2WaltLabelsHisPhotoAndJavier(t *testing.T) {
	s := newSite(t)
	walt, javier, photo := example2(s)

	same(s, s.made(walt.opens(photo.ID)).Audience, new(audience(labels.Low, "colleagues", "family")))
	same(s, walt.clearanceOf(javier), &javiersClearance)

	// Both labels are Walt's secret, and Javier's label for Walt is another.
	same(s, s.made(javier.opens(photo.ID)).Audience, nil)
	same(s, javier.clearanceOf(walt), new(cleared(labels.Medium, osn.FriendsGroup)))
}

func TestExample3JaviersClearanceDominatesThePhoto(t *testing.T) {
	s := newSite(t)
	walt, javier, photo := example2(s)
	s.readers(photo, walt, javier)

	// Each of the three conditions is needed.
	for _, weaken := range []func(*osn.Clearance){
		func(c *osn.Clearance) { c.Level = labels.VeryLow },
		func(c *osn.Clearance) { c.Types = labels.TypesOf(labels.Text, labels.Video) },
		func(c *osn.Clearance) { c.Groups = []string{"university"} },
	} {
		c := javiersClearance
		weaken(&c)
		walt.gives(javier, c)
		s.readers(photo, walt)
	}

	// An equal level is enough.
	walt.gives(javier, cleared(labels.Low, "family"))
	s.readers(photo, walt, javier)
}

func TestExample4JaviersCopyDoesNotReachMina(t *testing.T) {
	s := newSite(t)
	walt, javier, photo := example2(s)
	mina, trusted, distrusted := s.member("mina"), s.member("alice"), s.member("aliah")
	walt.befriendsAs(mina, osn.Clearance{Level: labels.VeryLow, Types: labels.TypesOf(labels.Text), Groups: []string{"university"}})
	javier.befriendsAs(mina, cleared(labels.VeryHigh, osn.FriendsGroup))
	javier.befriendsAs(trusted, cleared(labels.Low, osn.FriendsGroup))
	javier.befriendsAs(distrusted, cleared(labels.VeryLow, osn.FriendsGroup))
	share := func(m *member, o osn.Object, level labels.Level) (osn.Object, error) {
		return s.Share(s.ctx, m.v, o.ID, osn.Post{Audience: audience(level, osn.FriendsGroup), Shareable: true})
	}

	s.fails(osn.Denied, errorOf(share(javier, photo, labels.Low)))
	s.ok(s.SetAudience(s.ctx, walt.v, photo.ID, audience(labels.Low, "colleagues", "family", "university"), new(true)))
	s.readers(photo, walt, javier)
	s.fails(osn.Denied, errorOf(share(javier, photo, labels.VeryLow)), "at least LOW")

	shared := s.made(share(javier, photo, labels.Low))
	s.readers(shared, walt, javier, trusted)
	s.holds(mina.wallOf(javier))
	s.fails(osn.NotFound, errorOf(share(mina, shared, labels.VeryHigh)))
}

func TestExample5JavierWritesOnWaltsWall(t *testing.T) {
	s := newSite(t)
	walt, javier, _ := example2(s)
	colleague, student := s.member("alice"), s.member("bob")
	walt.befriendsAs(colleague, cleared(labels.High, "colleagues"))
	walt.befriendsAs(student, cleared(labels.VeryHigh, "university"))
	walt.befriendsAs(s.member("too-low"), cleared(labels.Medium, "colleagues"))
	walt.befriendsAs(s.member("other-group"), cleared(labels.VeryHigh, "family"))
	walt.befriendsAs(s.member("no-wall-posts"), javiersClearance)
	ceremony := osn.WallPost{Text: "Walt's graduation ceremony"}

	s.fails(osn.Denied, errorOf(s.WriteOnWall(s.ctx, javier.v, walt.ID, ceremony)))
	s.ok(s.SetWallWriters(s.ctx, walt.v, audience(labels.High, "colleagues")))
	video := s.made(s.WriteOnWall(s.ctx, javier.v, walt.ID, ceremony))

	same(s, video.Type, labels.FriendPost)
	same(s, video.Audience, nil)
	same(s, s.made(walt.opens(video.ID)).Audience, new(audience(labels.High, "colleagues", "university")))
	s.readers(video, walt, javier, colleague, student)
}
