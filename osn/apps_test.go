package osn_test

import (
	"testing"

	"github.com/lamplight/lamplight/labels"
	"github.com/lamplight/lamplight/osn"
)

// The label of a wall post is its owner's secret, so it has no say here.
func TestAnAppEditsAWallPostOnlyIfEveryWallPostPassesItsFloor(t *testing.T) {
	s := newSite(t)
	ines, omar := s.member("ines"), s.member("omar")
	ines.befriends(omar)
	s.ok(s.SetAppCeiling(s.ctx, ines.v, labels.VeryHigh))

	for _, level := range []labels.Level{labels.Medium, labels.VeryHigh} {
		post := s.made(s.WriteOnWall(s.ctx, omar.v, ines.ID, osn.WallPost{Text: "Hello", AtLeast: level}))
		editWithFloor := func(floor labels.Level) error {
			app := omar.connects(osn.Grant{Ceiling: new(labels.VeryHigh), Floor: &floor})
			return s.EditText(s.ctx, app.v, post.ID, "Hello again")
		}
		s.ok(editWithFloor(labels.Medium))
		s.fails(osn.Denied, editWithFloor(labels.High))
	}
}
