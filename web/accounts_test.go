package web_test

import (
	"bytes"
	"fmt"
	"image"
	"image/png"
	"net/http"
	"strings"
	"sync"
	"testing"

	"github.com/google/uuid"

	"github.com/lamplight/lamplight/internal/testdb"
	"github.com/lamplight/lamplight/osn"
	"github.com/lamplight/lamplight/web"
)

func (s *site) accountsAdmin(name string) *member {
	return s.joinAs(osn.NewMember{Handle: strings.ToLower(name), Name: name, Admin: true})
}

// accountsCount returns the one number that a statement gives.
func (s *site) accountsCount(sql string) (n int) {
	check(s.pool.QueryRow(s.t.Context(), sql).Scan(&n))
	return n
}

func (s *site) accountsExec(sql string) { must(s.pool.Exec(s.t.Context(), sql)) }

// accountsUpload uploads a plain picture, and returns its id as a post takes it.
func (m *member) accountsUpload(alt string) []uuid.UUID {
	var file bytes.Buffer
	check(png.Encode(&file, image.NewGray(image.Rect(0, 0, 64, 24))))
	return []uuid.UUID{must(m.site.Upload(m.site.t.Context(), m.viewer, &file, alt)).ID}
}

func (m *member) accountsPhoto(text string, audience osn.Audience) osn.Object {
	return must(m.site.Post(m.site.t.Context(), m.viewer, osn.Post{Text: text, Media: m.accountsUpload("A grey wall"), Audience: audience, Shareable: true}))
}

func (m *member) accountsApp(name string) uuid.UUID {
	id, _, err := m.site.RegisterApp(m.site.t.Context(), m.viewer, osn.Registration{Name: name, RedirectURIs: []string{"https://example.org/done"}}, true)
	check(err)
	return id
}

// accountsConnect goes through OAuth's steps, and returns the app's tokens.
func (m *member) accountsConnect(app uuid.UUID) osn.Tokens {
	request := osn.CodeRequest{App: app, RedirectURI: "https://example.org/done", Challenge: "challenge"}
	code := must(m.site.Authorize(m.site.t.Context(), m.viewer, request, osn.Grant{}))
	return must(m.site.RedeemCode(m.site.t.Context(), app, code, request.RedirectURI, request.Challenge))
}

func (m *member) accountsInvite(name string) (secret string) {
	return m.post("/admin/invitations", form("name", name)).is(http.StatusOK).find(`http://example.com/join\?invitation=(\w+)`)[0]
}

func (c *client) accountsJoin(invitation, handle, secret string) *answer {
	return c.post("/join", form("invitation", invitation, "name", "<b>"+handle, "handle", handle, "password", secret))
}

func (c *client) accountsSignedOut() {
	c.site.t.Helper()
	c.get("/").leadsTo("/signin")
}

func accountsWant[T comparable](t *testing.T, what string, got, want T) {
	t.Helper()
	if got != want {
		t.Errorf("%s: got %v, want %v", what, got, want)
	}
}

func TestAccountsFirstAdmin(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	earlier, setUp := must(s.SetUpInvitation(t.Context())), must(s.SetUpInvitation(t.Context()))
	for _, wrong := range []string{"", earlier, "\x00"} {
		s.visitor().accountsJoin(wrong, "piet", password).is(http.StatusForbidden).lacks("<form")
	}

	// Of two who race, one gets the site.
	var (
		group    sync.WaitGroup
		statuses [2]int
	)
	for i := range statuses {
		group.Go(func() { statuses[i] = s.visitor().accountsJoin(setUp, fmt.Sprint("ines", i), password).status })
	}
	group.Wait()
	accountsWant(t, "statuses", statuses[0]+statuses[1], http.StatusSeeOther+http.StatusForbidden)
	accountsWant(t, "admins", s.accountsCount(`SELECT count(*) FROM users WHERE admin`), 1)
	accountsWant(t, "a later link", must(s.SetUpInvitation(t.Context())), "")
}

func TestAccountsInvitations(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	setUp := must(s.SetUpInvitation(t.Context()))
	ines, omar := s.accountsAdmin("Ines"), s.visitor()
	omar.accountsJoin(setUp, "omar", password).is(http.StatusForbidden)
	omar.accountsJoin("", "ines", password).is(http.StatusForbidden).says("By invitation only").lacks("taken")

	invitation := ines.accountsInvite("Omar")
	accountsWant(t, "secrets stored", s.accountsCount(`SELECT count(*) FROM invitations i WHERE i::text LIKE '%lamp%'`), 0)
	omar.get(web.JoinLink(s.url, invitation)).is(http.StatusOK).says("Come and join")
	omar.accountsJoin(invitation, "omar", "").is(http.StatusUnprocessableEntity).says("shorter than 8")
	omar.accountsJoin(invitation, "o m", password).is(http.StatusUnprocessableEntity).says("not a handle")
	omar.accountsJoin(invitation, "INES", password).is(http.StatusUnprocessableEntity).says("is taken").
		has(`value="&lt;b&gt;INES"`, `value="INES"`, invitation).lacks(password)
	omar.accountsJoin(invitation, "omar", password).leadsTo("/")
	omar.get("/admin").is(http.StatusNotFound)
	s.visitor().accountsJoin(invitation, "teo", password).is(http.StatusForbidden).says("no longer works")

	revoked := ines.accountsInvite("Teo")
	ines.post(ines.get("/admin/invitations").lacks(revoked).find(`action="([^"]*/revoke)"`)[0], nil).follow().lacks("Teo")
	expired := ines.accountsInvite("Vera")
	s.accountsExec(`UPDATE invitations SET expires_at = now()`)
	mila := s.accountsAdmin("Mila")
	orphaned := mila.accountsInvite("Piet")
	ines.post("/admin/members", form("handle", "mila", "do", "demote")).follow()
	for _, dead := range []string{revoked, expired, orphaned} {
		s.visitor().accountsJoin(dead, "teo", password).is(http.StatusForbidden)
	}
}

func TestAccountsJoiningFormsSentTwice(t *testing.T) {
	t.Parallel()
	s := newSiteOn(t, testdb.New(t), web.Config{})
	ines := s.accountsAdmin("Ines")
	newForm := func() string { return ines.get("/admin/invitations").find(`name="once" value="([^"]+)"`)[0] }
	invite := func(key string) string {
		return ines.post("/admin/invitations", form("name", "Omar", "once", key)).find(`invitation=(\w+)`)[0]
	}
	key := newForm()
	invite(key)
	invitation := invite(key)
	accountsWant(t, "invitations after a reload", s.accountsCount(`SELECT count(*) FROM invitations`), 1)
	invite(newForm())
	accountsWant(t, "invitations with a namesake's", s.accountsCount(`SELECT count(*) FROM invitations`), 2)

	for range 2 {
		omar := s.visitor()
		omar.accountsJoin(invitation, "omar", password).leadsTo("/")
		omar.get("/account").is(http.StatusOK)
	}
	// Guesses here use up those of signing in, after which the right one tells nothing.
	for range 10 {
		s.visitor().accountsJoin(invitation, "omar", "a wrong guess").is(http.StatusForbidden)
	}
	s.visitor().accountsJoin(invitation, "omar", password).is(http.StatusForbidden)
	s.visitor().post("/signin", form("handle", "omar", "password", password)).is(http.StatusTooManyRequests)
}

func TestAccountsOpenSignUp(t *testing.T) {
	t.Parallel()
	s := newSiteOn(t, testdb.New(t), web.Config{})
	ines := s.accountsAdmin("Ines")
	ines.post("/admin/sign-up", form("open", "yes")).follow().says("Anyone can join")
	s.visitor().accountsJoin("", "omar", password).leadsTo("/")
	ines.post("/admin/sign-up", form("open", "no")).follow()
	s.visitor().accountsJoin("", "teo", password).is(http.StatusForbidden)

	ines.post("/admin/sign-up", form("open", "yes"))
	last := s.visitor().accountsJoin("", "teo", "")
	for tries := 0; last.status != http.StatusTooManyRequests && tries < 200; tries++ {
		last = s.visitor().accountsJoin("", "teo", "")
	}
	last.is(http.StatusTooManyRequests).says("too many attempts").has(`value="teo"`)
}

func TestAccountsPasswordsAndSignIns(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	ines, omar := s.joinAs(osn.NewMember{Handle: "ines", Password: password}), s.join("Omar")
	const reset, changed, notices = "a reset one", "a changed one", `SELECT count(*) FROM notifications WHERE kind = 'PASSWORD_WAS_RESET'`
	signIn := func(secret string) *answer {
		return s.visitor().post("/signin", form("handle", "ines", "password", secret), "User-Agent", "Mozilla/5.0 (X11; Linux) Firefox/140.0")
	}
	resetting := form("reset", "yes", "password", reset)

	// A session that began with a password cannot reset it, and nor can an old one that began with a link.
	laptop := signIn(password).client
	laptop.post("/account/password", resetting).is(http.StatusUnprocessableEntity)
	s.accountsExec(`UPDATE credentials SET created_at = now() - interval '16 minutes'`)
	ines.post("/account/password", resetting).is(http.StatusUnprocessableEntity).says("new sign-in link", "Current password")

	// Opening a link ends nothing. Resetting does, once.
	phone, spare := s.visitor(), ines.link()
	phone.get(ines.link(), typedIn...).leadsTo("/")
	laptop.get("/account").is(http.StatusOK)
	accountsWant(t, "notices", s.accountsCount(notices), 0)
	phone.get("/account").says("Firefox on Linux", "without the old one", "revokes your personal tokens")
	ask := func(token string) *answer {
		return s.visitor().get("/graphql?query={__typename}", "Authorization", "Bearer "+token)
	}
	hers, his := must(s.PersonalToken(t.Context(), ines.viewer, "script")), must(s.PersonalToken(t.Context(), omar.viewer, "script"))
	ask(hers).is(http.StatusOK)
	phone.post("/account/password", resetting).follow().says("signed out everywhere else", "tokens are revoked").lacks("Firefox")
	ask(hers).is(http.StatusUnauthorized)
	ask(his).is(http.StatusOK)
	phone.post("/account/password", resetting).follow().says("Saved")
	phone.post("/account/password", form("reset", "yes", "password", changed)).is(http.StatusUnprocessableEntity)
	laptop.accountsSignedOut()
	s.visitor().get(spare, typedIn...).is(http.StatusUnauthorized)
	accountsWant(t, "notices", s.accountsCount(notices), 1)

	laptop = signIn(reset).is(http.StatusSeeOther).client
	laptop.post("/account/password", form("old", password, "password", changed)).is(http.StatusUnprocessableEntity).says("not your current")
	laptop.post("/account/password", form("old", reset, "password", "short")).is(http.StatusUnprocessableEntity).says("shorter than 8")
	for range 2 {
		laptop.post("/account/password", form("old", reset, "password", changed)).follow().says("Saved")
	}
	phone.accountsSignedOut()

	// The newest sign-in is listed first, and only its owner can end it.
	phone = signIn(changed).is(http.StatusSeeOther).client
	ends := laptop.get("/account").find(`action="([^"]*/end)"`)
	omar.post(ends[0], nil)
	phone.get("/account").is(http.StatusOK)
	laptop.post(ends[0], nil).follow()
	phone.accountsSignedOut()
	laptop.post(ends[1], nil).leadsTo("/signin")
	laptop.accountsSignedOut()
}
