package osn_test

import (
	"errors"
	"strings"
	"sync"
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

// demo returns the site as a demo, with walt as its admin.
func (s *site) demo() *site {
	demo, err := s.Demo(s.ctx, func(empty *osn.Service) error {
		return errorOf(empty.AddMember(s.ctx, osn.NewMember{Handle: "walt", Password: password, Admin: true}))
	})
	s.ok(err)
	return &site{Service: demo, t: s.t, ctx: s.ctx}
}

// visit takes all that a visitor can take from the demo, and returns a way to try each on a site.
func (s *site) visit() map[string]func(*osn.Service) error {
	session := s.secret(s.SignIn(s.ctx, "walt", password))
	walt, err := s.Session(s.ctx, session)
	s.ok(err)
	token := s.secret(s.PersonalToken(s.ctx, walt, "mine"))
	app := s.viewerOf(s.secret(s.AppToken(s.ctx, walt, "quiz", osn.Grant{}))).App()
	tokens, err := s.RedeemCode(s.ctx, app, s.secret(s.Authorize(s.ctx, walt, osn.CodeRequest{App: app}, osn.Grant{})), "", "")
	s.ok(err)
	invitation := s.secret(s.Invite(s.ctx, walt, "me"))
	s.ok(s.SetOpenSignUp(s.ctx, walt, true))
	joined := s.secret(s.Join(s.ctx, "", osn.NewMember{Handle: "visitor", Password: password}))

	enter := func(on *osn.Service, invitation string, want osn.Entry) error {
		if entry, err := on.Entry(s.ctx, invitation); entry != want {
			return errors.Join(err, errors.New("no entry"))
		}
		return nil
	}
	return map[string]func(*osn.Service) error{
		"password":      func(on *osn.Service) error { return errorOf(on.SignIn(s.ctx, "walt", password)) },
		"session":       func(on *osn.Service) error { return errorOf(on.Session(s.ctx, session)) },
		"token":         func(on *osn.Service) error { return errorOf(on.Authenticate(s.ctx, token)) },
		"access token":  func(on *osn.Service) error { return errorOf(on.Authenticate(s.ctx, tokens.Access)) },
		"refresh token": func(on *osn.Service) error { return errorOf(on.RefreshTokens(s.ctx, app, tokens.Refresh, nil)) },
		"invitation":    func(on *osn.Service) error { return enter(on, invitation, osn.ByInvitation) },
		"open sign-up":  func(on *osn.Service) error { return enter(on, "", osn.ByOpenSignUp) },
		"new account":   func(on *osn.Service) error { return errorOf(on.Session(s.ctx, joined)) },
	}
}

func TestWhatTheDemoGivesWorksOnlyThereAndUntilThereIsARealAccount(t *testing.T) {
	s := newSite(t)
	demo := s.demo()
	taken := demo.visit()
	s.demo() // a visitor's account is no real one
	for name, try := range taken {
		if err := try(demo.Service); err != nil {
			t.Errorf("%s, on the demo: %v", name, err)
		}
		if try(s.Service) == nil {
			t.Errorf("%s works without the demo", name)
		}
	}

	s.member("ines")
	for name, try := range taken {
		if try(demo.Service) == nil {
			t.Errorf("%s works beside a real account", name)
		}
	}
	s.fails(osn.Denied, errorOf(s.Demo(s.ctx, s.fillDemo)), "real accounts")
}

func TestWhatTheOperatorGivesADemoAccountWorksAnywhere(t *testing.T) {
	s := newSite(t)
	demo := s.demo()
	walt, err := s.ActAs(s.ctx, "walt")
	s.ok(err)
	token := s.secret(s.PersonalToken(s.ctx, walt, "operator's"))
	s.is("walt")(demo.Authenticate(s.ctx, token))
	s.is("walt")(s.Authenticate(s.ctx, token))
}

func TestNoDemoStartsBesideLoadedAccounts(t *testing.T) {
	const load = `WITH loaded AS (UPDATE users SET origin = 'loaded' WHERE handle = 'u18' RETURNING 1) SELECT count(*) FROM loaded`
	s := newSite(t)
	s.demo()
	s.member("u18")
	same(s, s.number(load), 1)
	if _, err := s.Demo(s.ctx, s.fillDemo); !errors.Is(err, osn.ErrDemoOver) {
		t.Errorf("got %v, want %v", err, osn.ErrDemoOver)
	}
	same(s, s.number(strings.Replace(load, "u18", "walt", 1)), 1)
	s.fails(osn.Denied, errorOf(s.Demo(s.ctx, s.fillDemo)), "real accounts")
}

func TestDemosThatStartAtOnceFillOnce(t *testing.T) {
	s := newSite(t)
	var demos sync.WaitGroup
	for range 3 {
		demos.Go(func() {
			if _, err := s.Demo(s.ctx, s.fillDemo); err != nil {
				t.Error(err)
			}
		})
	}
	demos.Wait()
	same(s, s.number(`SELECT count(*) FROM users`), 2)
}
