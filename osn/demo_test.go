package osn_test

import (
	"errors"
	"testing"

	"github.com/lamplight/lamplight/osn"
)

// fillDemo adds one member with a password and a post.
func (s *site) fillDemo(demo *osn.Service) error {
	inside := &site{Service: demo, t: s.t, ctx: s.ctx, cast: map[string]*member{}}
	inside.member("javier").posts("Hello", everyone)
	return errorOf(demo.AddMember(s.ctx, osn.NewMember{Handle: "walt", Password: password}))
}

func TestTheDemoIsFilledOnceAndItsPasswordsWorkOnlyThere(t *testing.T) {
	s := newSite(t)
	for range 2 {
		demo, err := s.Demo(s.ctx, s.fillDemo)
		s.ok(err)
		s.is("walt")(demo.Session(s.ctx, s.secret(demo.SignIn(s.ctx, "walt", password))))
		same(s, s.number(`SELECT count(*) FROM objects`), 1)
	}
	s.fails(osn.Unauthenticated, errorOf(s.SignIn(s.ctx, "walt", password)))
}

func TestTheDemoIsFilledWholeOrNotAtAll(t *testing.T) {
	s := newSite(t)
	failure := errors.New("half way")
	_, err := s.Demo(s.ctx, func(demo *osn.Service) error { return errors.Join(s.fillDemo(demo), failure) })
	if !errors.Is(err, failure) {
		t.Errorf("got %v, want %v", err, failure)
	}
	same(s, s.number(`SELECT (SELECT count(*) FROM users) + (SELECT count(*) FROM objects)`), 0)
}

func TestTheDemoIsNotAddedToARealSite(t *testing.T) {
	s := newSite(t)
	s.member("ines")
	s.fails(osn.Denied, errorOf(s.Demo(s.ctx, s.fillDemo)), "real accounts")
	same(s, s.number(`SELECT count(*) FROM users`), 1)
}
