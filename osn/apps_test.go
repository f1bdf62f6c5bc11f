package osn_test

import (
	"strings"
	"testing"

	"github.com/google/uuid"

	"github.com/lamplight/lamplight/osn"
)

func (m *member) registers(r osn.Registration, confidential bool) (uuid.UUID, string) {
	id, secret, err := m.s.RegisterApp(m.s.ctx, m.v, r, confidential)
	m.s.ok(err)
	return id, secret
}

func (m *member) connections() []osn.Connection {
	return read(m, func(snap *osn.Snapshot) ([]osn.Connection, error) { return snap.Connections(m.s.ctx) })
}

func TestOnlyItsDeveloperChangesAnApp(t *testing.T) {
	s := newSite(t)
	ines, omar := s.member("ines"), s.member("omar")
	id, secret := ines.registers(osn.Registration{Name: " Quill ", Operations: "{ me { name } }"}, true)
	s.ok(s.Connect(s.ctx, omar.v, id, osn.Grant{Scopes: scopes("my_name")}))

	s.fails(osn.NotFound, s.UpdateApp(s.ctx, omar.v, id, osn.Registration{Name: "Mine"}))
	s.fails(osn.NotFound, errorOf(s.ReplaceAppSecret(s.ctx, omar.v, id)))
	s.fails(osn.NotFound, s.DeleteApp(s.ctx, omar.v, id))
	usage := func(snap *osn.Snapshot) ([]osn.AppUsage, error) { return snap.AppUsage(s.ctx, id) }
	s.fails(osn.NotFound, errorOf(try(omar, usage)))

	s.ok(s.UpdateApp(s.ctx, ines.v, id, osn.Registration{Name: "Quill 2", Operations: "{ feed { totalCount } }"}))
	c := omar.connections()[0]
	same(s, []string{c.App.Name, c.App.Developer.Handle}, []string{"Quill 2", "ines"})
	same(s, c.Grant.Scopes, scopes("my_name"))

	s.ok(s.Connect(s.ctx, ines.v, id, osn.Grant{Sides: wall}))
	same(s, read(ines, usage), []osn.AppUsage{
		{Granted: []string{"my_name"}, Seen: []string{}, Grants: 1},
		{Granted: []string{"a", "b", "c"}, Seen: []string{}, Grants: 1},
	})

	s.ok(s.CheckClientSecret(s.ctx, id, secret))
	replaced := s.secret(s.ReplaceAppSecret(s.ctx, ines.v, id))
	s.fails(osn.Unauthenticated, s.CheckClientSecret(s.ctx, id, secret))
	s.ok(s.CheckClientSecret(s.ctx, id, replaced))

	s.ok(s.DeleteApp(s.ctx, ines.v, id))
	same(s, len(omar.connections()), 0)
	s.fails(osn.NotFound, s.Connect(s.ctx, omar.v, id, osn.Grant{}))
}

func TestAPublicAppHasNoSecret(t *testing.T) {
	s := newSite(t)
	ines := s.member("ines")
	id, secret := ines.registers(osn.Registration{Name: "Quill"}, false)
	same(s, secret, "")
	s.fails(osn.Unauthenticated, s.CheckClientSecret(s.ctx, id, ""))
	s.fails(osn.BadInput, errorOf(s.ReplaceAppSecret(s.ctx, ines.v, id)))
}

func TestRedirectAddressesAreVetted(t *testing.T) {
	s := newSite(t)
	ines := s.member("ines")
	id, _ := ines.registers(osn.Registration{Name: "Quill"}, false)
	set := func(uris ...string) error {
		return s.UpdateApp(s.ctx, ines.v, id, osn.Registration{Name: "Quill", RedirectURIs: uris})
	}
	s.ok(set("https://app.example/done?x=1", "http://127.0.0.1/done", "http://[::1]:8000/", "http://localhost/", "org.example.app:/done"))
	for _, uri := range []string{
		"", "/done", "app.example/done", "http://app.example/", "https:///done", "javascript:alert(1)", "data:text/html,x",
		"https://app.example/#x", "https://*.example/", "https://a@app.example/", "https://app.example/ä", "https://app.example/ x",
		"http://127.0.0.1.example/", `https://app.example\@x/`,
	} {
		s.fails(osn.BadInput, set(uri), "redirect address")
	}
	s.fails(osn.Limit, set(strings.Fields(strings.Repeat("https://app.example/ ", 11))...))
}

func TestPersonalTokensAreNamedAndRevoked(t *testing.T) {
	s := newSite(t)
	ines, omar := s.member("ines"), s.member("omar")
	backup, phone := s.secret(s.PersonalToken(s.ctx, ines.v, "backup")), s.secret(s.PersonalToken(s.ctx, ines.v, "phone"))
	tokens := read(ines, func(snap *osn.Snapshot) ([]osn.Token, error) { return snap.PersonalTokens(s.ctx) })
	same(s, []string{tokens[0].Name, tokens[1].Name}, []string{"backup", "phone"})

	s.ok(s.RevokeToken(s.ctx, omar.v, tokens[1].ID))
	s.ok(s.RevokeToken(s.ctx, ines.v, tokens[0].ID))
	s.fails(osn.Unauthenticated, errorOf(s.Authenticate(s.ctx, backup)))
	s.ok(errorOf(s.Authenticate(s.ctx, phone)))
	s.fails(osn.BadInput, errorOf(s.PersonalToken(s.ctx, ines.v, " ")))
}
