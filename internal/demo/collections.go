package demo

import (
	"github.com/google/uuid"

	"github.com/lamplight/lamplight/labels"
	"github.com/lamplight/lamplight/osn"
)

// suesAlbum is the WebdamLog paper's photo album, from its section 6.
func suesAlbum(s *script) {
	const plotters = "plotters"
	s.groups("alice", plotters)
	s.befriend("alice", "sue", clearance(labels.High, labels.AllTypes, friends, plotters))
	s.befriend("bob", "sue", clearance(labels.High, labels.AllTypes, friends))
	s.befriend("sue", "eve", nil)
	s.befriend("sue", "javier", nil)

	toFriends := audience(labels.VeryLow, friends)
	s.snap("bob", "The office outing.", audience(labels.VeryLow, colleagues), meadow().pair(0.7, 0.84), "Two people on a meadow", "alice", "bob")
	s.snap("eve", "Alice, far ahead as usual.", toFriends, peaks().figure(alicesCoat, 0.8, 0.86), "One walker below snowy peaks", "alice")
	s.snap("eve", "Picnic weather.", toFriends, meadow().pair(0.62, 0.86), "Two people under a tree", "alice", "bob")
	s.snap("javier", "After the concert.", toFriends, night().pair(0.75, 0.88), "Two people under a full moon", "alice", "bob")
	s.snap("bob", "We made it to the top.", toFriends, peaks().pair(0.72, 0.88), "Two walkers below snowy peaks", "alice", "bob")
	s.snap("eve", "Waiting for the ferry.", toFriends, shore().pair(0.58, 0.9), "Two people on a beach, and a sail", "alice", "bob")
	s.snap("alice", "The last warm evening.", toFriends, lake(0x3b3470, 0xf29e6d, 0xffd9a0, 0x5d4470, 0x2a2342).pair(0.6, 0.95), "Two people by a lake at sunset", "alice", "bob")
	s.snap("alice", "This one goes on Bob's cake. Not a word!", audience(labels.VeryLow, plotters), balloons().pair(0.75, 0.92), "Two people under balloons", "alice", "bob")

	s.collect("sue", "allFriends", toFriends,
		"allFriends@sue($peer) :- friend@alice($peer)",
		"allFriends@sue($peer) :- friend@bob($peer)")
	album := s.collect("sue", "album", toFriends,
		"album@sue($photo) :- allFriends@sue($peer), photo@$peer($photo), tag@$peer($photo, alice), tag@$peer($photo, bob)")
	s.letWrite("sue", album, "alice")
}

// waltsKeepsakes has a rule from a recipe, and one by a contributor.
func waltsKeepsakes(s *script) {
	keepsakes := s.collect("walt", "Keepsakes", audience(labels.VeryLow, friends),
		"Keepsakes@walt($p) :- photo@walt($p)",
		"Keepsakes@walt($p) :- friend@walt($f), like@$f($p, walt)")
	s.letWrite("walt", keepsakes, "dima")
	s.do("dima", func(v osn.Viewer) error {
		_, err := s.site.AddCollectionRules(s.ctx, v, keepsakes, "Keepsakes@walt($p) :- comment@walt($p, dima)")
		return err
	})
}

// snap posts a photo, and tags people in it.
func (s *script) snap(who, text string, to osn.Audience, picture scene, alt string, tagged ...string) {
	photo := s.post(who, osn.Post{Text: text, Audience: to, Media: []uuid.UUID{s.uploadAt(who, picture, 630, 420, alt)}})
	for _, whom := range tagged {
		s.tag(who, photo, whom)
	}
}

func (s *script) collect(who, name string, to osn.Audience, rules ...string) (id uuid.UUID) {
	s.do(who, func(v osn.Viewer) error {
		made, err := s.site.CreateCollection(s.ctx, v, osn.NewCollection{Name: name, Audience: to, Rules: rules})
		id = made.ID
		return err
	})
	return id
}

func (s *script) letWrite(who string, collection uuid.UUID, whom string) {
	s.do(who, func(v osn.Viewer) error {
		return s.site.SetCollectionRight(s.ctx, v, collection, osn.RightHolder{User: s.actors[whom].id}, osn.WriteRight)
	})
}
