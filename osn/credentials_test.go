package osn_test

import (
	"crypto/sha256"
	"encoding/hex"
	"slices"
	"strings"
	"testing"

	"github.com/lamplight/lamplight/labels"
	"github.com/lamplight/lamplight/osn"
)

const password = "quince and medlar"

// is expects that a secret opened to the member with this handle.
func (s *site) is(handle string) func(osn.Viewer, error) {
	return func(v osn.Viewer, err error) {
		s.t.Helper()
		s.ok(err)
		me := read(&member{v: v, s: s}, func(snap *osn.Snapshot) (osn.Member, error) { return snap.Me(s.ctx) })
		same(s, me.Handle, handle)
	}
}

// secrets returns one secret of each kind.
func (m *member) secrets() (session, link, personal, app string) {
	s := m.s
	return s.secret(s.SignInByLink(s.ctx, s.secret(s.SignInLink(s.ctx, m.v)))), s.secret(s.SignInLink(s.ctx, m.v)),
		s.secret(s.PersonalToken(s.ctx, m.v, "test")), s.secret(s.AppToken(s.ctx, m.v, "Quill", osn.Grant{}))
}

func TestSigningInAndOut(t *testing.T) {
	s := newSite(t)
	s.ok(errorOf(s.AddMember(s.ctx, osn.NewMember{Handle: "ines", Password: password})))
	laptop, phone := s.secret(s.SignIn(s.ctx, "INES", password)), s.secret(s.SignIn(s.ctx, "ines", password))
	s.is("ines")(s.Session(s.ctx, laptop))

	s.ok(s.SignOut(s.ctx, laptop))
	s.ok(s.SignOut(s.ctx, laptop))
	s.fails(osn.Unauthenticated, errorOf(s.Session(s.ctx, laptop)))
	s.is("ines")(s.Session(s.ctx, phone))
}

func TestEveryFailedSignInGetsTheSameAnswer(t *testing.T) {
	s := newSite(t)
	s.ok(errorOf(s.AddMember(s.ctx, osn.NewMember{Handle: "ines", Password: password})))
	s.member("no-password")
	for _, try := range [][2]string{{"ines", "Quince and medlar"}, {"ines", ""}, {"nobody", password}, {"no-password", ""}, {"\x00", "\x00"}} {
		s.fails(osn.Unauthenticated, errorOf(s.SignIn(s.ctx, try[0], try[1])), "the handle or the password is wrong")
	}
}

func TestALinkWorksOnceEvenWhenRaced(t *testing.T) {
	s := newSite(t)
	link := s.secret(s.SignInLink(s.ctx, s.member("ines").v))
	errs := together(slices.Repeat([]func() error{func() error { return errorOf(s.SignInByLink(s.ctx, link)) }}, 8)...)

	refused := slices.DeleteFunc(errs, func(err error) bool { return err == nil })
	same(s, len(refused), 7)
	for _, err := range refused {
		s.fails(osn.Unauthenticated, err, "has been used")
	}
	same(s, s.number(`SELECT count(*) FROM credentials`), 1)
}

func TestEachSecretOpensOnlyItsOwnDoor(t *testing.T) {
	s := newSite(t)
	session, link, personal, app := s.member("ines").secrets()
	for _, wrong := range []string{session, link, "", personal + "x", "\x00"} {
		s.fails(osn.Unauthenticated, errorOf(s.Authenticate(s.ctx, wrong)))
	}
	for _, wrong := range []string{link, personal, app, ""} {
		s.fails(osn.Unauthenticated, errorOf(s.Session(s.ctx, wrong)))
		s.ok(s.SignOut(s.ctx, wrong))
	}
	for _, wrong := range []string{session, personal, app, ""} {
		s.fails(osn.Unauthenticated, errorOf(s.SignInByLink(s.ctx, wrong)))
	}

	// None was used up at the wrong door.
	s.is("ines")(s.Session(s.ctx, session))
	s.is("ines")(s.Session(s.ctx, s.secret(s.SignInByLink(s.ctx, link))))
	s.is("ines")(s.Authenticate(s.ctx, personal))
	s.is("ines")(s.Authenticate(s.ctx, app))
}

func TestLinksAndSessionsExpireAndTokensDoNot(t *testing.T) {
	s := newSite(t)
	session, link, personal, app := s.member("ines").secrets()

	s.exec(`UPDATE credentials SET expires_at = timezone('UTC', timezone('UTC', expires_at) - interval '25 hours')`)
	s.fails(osn.Unauthenticated, errorOf(s.SignInByLink(s.ctx, link)))
	s.is("ines")(s.Session(s.ctx, session))

	s.exec(`UPDATE credentials SET expires_at = timezone('UTC', timezone('UTC', expires_at) - interval '29 days')`)
	s.fails(osn.Unauthenticated, errorOf(s.Session(s.ctx, session)))
	s.is("ines")(s.Authenticate(s.ctx, personal))
	s.is("ines")(s.Authenticate(s.ctx, app))
}

func TestSecretsAreStoredOnlyAsHashes(t *testing.T) {
	s := newSite(t)
	s.ok(errorOf(s.AddMember(s.ctx, osn.NewMember{Handle: "omar", Password: password})))
	session, link, personal, app := s.member("ines").secrets()
	var dump string
	s.ok(s.pool.QueryRow(s.ctx, `
		SELECT string_agg(query_to_xml(format('SELECT t::text FROM %I t', tablename), true, false, '')::text, '')
		FROM pg_tables WHERE schemaname = current_schema`).Scan(&dump))

	for _, secret := range []string{session, link, personal, app} {
		random, hash := secret[strings.LastIndex(secret, "_")+1:], sha256.Sum256([]byte(secret))
		if strings.Contains(dump, random) || strings.Contains(dump, hex.EncodeToString([]byte(random))) {
			t.Errorf("the database holds %s", secret)
		}
		if !strings.Contains(dump, hex.EncodeToString(hash[:])) {
			t.Errorf("the database lacks the hash of %s", secret)
		}
	}
	if strings.Contains(dump, password) || !strings.Contains(dump, "$argon2id$") {
		t.Error("the password is not stored as an argon2id hash")
	}
}

func TestAnAppGetsNoCredentialAndNoListOfHiddenObjects(t *testing.T) {
	s := newSite(t)
	app := s.member("ines").connects(osn.Grant{})
	s.fails(osn.Denied, errorOf(s.PersonalToken(s.ctx, app.v, "test")))
	s.fails(osn.Denied, errorOf(s.SignInLink(s.ctx, app.v)))
	s.fails(osn.Denied, errorOf(s.AppToken(s.ctx, app.v, "Quill", osn.Grant{Ceiling: new(labels.VeryHigh)})))
	s.fails(osn.Denied, s.Read(s.ctx, app.v, func(snap *osn.Snapshot) error { return errorOf(snap.OwnObjects(s.ctx, osn.Page{First: 1})) }))
}

func TestANewGrantBindsTheAppsOlderTokens(t *testing.T) {
	s := newSite(t)
	ines := s.member("ines")
	post := ines.posts("Hello", allFriends)
	token := s.secret(s.AppToken(s.ctx, ines.v, "Quill", osn.Grant{Scopes: []osn.Scope{{Name: "my_posts", Definition: "old"}}}))
	before, err := s.Authenticate(s.ctx, token)
	s.ok(err)

	scopes := []osn.Scope{{Name: "my_name", Definition: "new"}}
	s.secret(s.AppToken(s.ctx, ines.v, "QUILL", osn.Grant{Scopes: scopes, Ceiling: new(labels.VeryLow), Floor: new(labels.High)}))
	after, err := s.Authenticate(s.ctx, token)
	s.ok(err)
	same(s, after.Scopes(), scopes)
	same(s, (&member{v: after, s: s}).canSee(post), false)
	// A write is held to the new grant even if its request began under the old.
	s.fails(osn.Denied, errorOf(s.Post(s.ctx, before, osn.Post{Text: "Hello", Audience: allFriends})))
}
