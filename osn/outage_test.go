package osn_test

import (
	"context"
	"slices"
	"testing"

	"github.com/google/uuid"

	"github.com/lamplight/lamplight/osn"
)

func TestAnOutageIsNeverNotFound(t *testing.T) {
	for name, breakIt := range map[string]func(*site){
		"no connection": func(s *site) { s.pool.Close() },
		"a cancelled request": func(s *site) {
			ctx, cancel := context.WithCancel(s.ctx)
			cancel()
			s.ctx = ctx
		},
		// Every decision needs this table, but only after the object has been found.
		"a failing statement": func(s *site) { s.exec(`ALTER TABLE blocks RENAME TO broken`) },
	} {
		t.Run(name, func(t *testing.T) {
			s := newSite(t)
			ines, omar := s.member("ines"), s.member("omar")
			ines.befriends(omar)
			post := ines.posts("Hello", allFriends)
			breakIt(s)

			for id, requests := range map[uuid.UUID]map[string]request{post.ID: s.requestsOnObjects(ines.ID), ines.ID: s.requestsOnMembers(post.ID)} {
				for name, ask := range requests {
					// Some faults of a request are found without the database.
					if err := ask(omar.v, id); err == nil || !slices.Contains([]osn.Code{osn.Internal, osn.BadInput, osn.Limit}, osn.Describe(err).Code) {
						t.Errorf("%s: got %v", name, err)
					}
				}
				s.fails(osn.Internal, requests["read"](omar.v, id), "something went wrong on the server")
			}
			for _, l := range []list{omar.feed(), omar.wallOf(ines), omar.search("hello"), omar.thread(post)} {
				s.fails(osn.Internal, errorOf(l(osn.Page{First: 1})))
			}
		})
	}
}

func TestAnOutageIsNotAWrongSecret(t *testing.T) {
	s := newSite(t)
	s.pool.Close()
	s.fails(osn.Internal, s.Ping(s.ctx))
	s.fails(osn.Internal, errorOf(s.ActAs(s.ctx, "ines")))
	s.fails(osn.Internal, errorOf(s.Authenticate(s.ctx, "token")))
	s.fails(osn.Internal, errorOf(s.Session(s.ctx, "session")))
	s.fails(osn.Internal, errorOf(s.SignInByLink(s.ctx, "link")))
	s.fails(osn.Internal, errorOf(s.SignIn(s.ctx, "ines", "password")))
}

func TestAFailedChangeLeavesNothingBehind(t *testing.T) {
	s := newSite(t)
	ines, omar := s.member("ines"), s.member("omar")
	ines.befriends(omar)
	post := ines.posts("Hello", allFriends)
	// These are the last writes of a location and of a block.
	s.exec(`ALTER TABLE places ADD CHECK (false); ALTER TABLE blocks ADD CHECK (false)`)

	s.fails(osn.Internal, errorOf(s.AddLocation(s.ctx, ines.v, post.ID, osn.Place{City: "Nitra"}, allFriends)))
	s.fails(osn.Internal, s.Block(s.ctx, ines.v, omar.ID))
	s.holds(ines.thread(post))
	s.readers(post, ines, omar)
}
