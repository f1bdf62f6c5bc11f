package web_test

import (
	"encoding/json"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"testing"

	"github.com/google/uuid"

	"github.com/lamplight/lamplight/graphapi"
	"github.com/lamplight/lamplight/osn"
)

const cakeOperations = "query Me { me { name } }\nquery Birthdays { me { friends { nodes { birthday } } } }"

func appForm(operations string, more ...string) url.Values {
	return form(append([]string{"name", "Cake", "redirects", "https://cake.example/done", "text", operations}, more...)...)
}

func (m *member) ownApps() (apps []osn.App) {
	check(m.site.Read(m.site.t.Context(), m.viewer, func(snap *osn.Snapshot) (err error) {
		apps, err = snap.OwnApps(m.site.t.Context())
		return err
	}))
	return apps
}

// develop registers an app through the form, and returns it with the address of its page.
func (m *member) develop(values url.Values) (osn.App, string) {
	m.site.t.Helper()
	before := len(m.ownApps())
	m.post("/developers", values)
	app := m.ownApps()[before]
	return app, "/developers/apps/" + app.ID.String()
}

// allow connects an app with these scopes, and returns a function that asks /graphql with its token.
func (m *member) allow(app osn.App, scopes ...string) func(query string) *answer {
	ctx, request := m.site.t.Context(), osn.CodeRequest{App: app.ID, RedirectURI: app.RedirectURIs[0], Challenge: "challenge"}
	code := must(m.site.Authorize(ctx, m.viewer, request, osn.Grant{Scopes: must(graphapi.BuiltinViews().Scopes(scopes))}))
	token := must(m.site.RedeemCode(ctx, app.ID, code, request.RedirectURI, request.Challenge)).Access
	return func(query string) *answer {
		return m.site.visitor().get("/graphql?"+form("query", query).Encode(), "Authorization", "Bearer "+token)
	}
}

func TestRegisteringAnApp(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	m := s.join("Walt")
	values := form("name", `<b>Cake</b>`, "description", "<script>alert(1)</script>\r\nYum",
		"redirects", " https://cake.example/done \r\n\r\norg.example.cake:/done", "text", cakeOperations, "optional", "Birthdays")
	needs := []string{"Members must grant my_name They may decline friends_birthday", "my_name for me.name"}
	for _, scope := range graphapi.BuiltinViews().Describe() {
		if scope.Name == "friends_birthday" {
			needs = append(needs, "friends_birthday for me.friends, me.friends.nodes.birthday "+scope.Words)
		}
	}

	// The button and the script get the same panel, and neither registers anything.
	part := m.post("/developers/parts/scopes", values).is(http.StatusOK).says(needs...).has(`value="Birthdays" checked`).lacks("<html")
	values.Set("check", "scopes")
	m.post("/developers", values).is(http.StatusOK).has(part.body)
	if apps := m.ownApps(); len(apps) > 0 {
		t.Fatalf("showing the scopes registered %v", apps)
	}

	values.Del("check")
	page := m.post("/developers", values).follow().says(needs...).says("The app is registered", "has no secret")
	app := m.ownApps()[0]
	if app.Confidential || app.Operations != cakeOperations || !slices.Equal(app.Optional, []string{"Birthdays"}) ||
		!slices.Equal(app.RedirectURIs, []string{"https://cake.example/done", "org.example.cake:/done"}) {
		t.Errorf("registered %+v", app)
	}
	var discovery struct {
		Authorization string `json:"authorization_endpoint"`
		Token         string `json:"token_endpoint"`
	}
	check(json.Unmarshal([]byte(m.get("/.well-known/openid-configuration").body), &discovery))
	page.has(app.ID.String(), ">"+discovery.Authorization+"<", ">"+discovery.Token+"<", ">http://example.com/graphql<")

	path := "/developers/apps/" + app.ID.String()
	for _, target := range []string{"/developers", path, path + "/edit", path + "/delete", "/explorer"} {
		if a := m.get(target).is(http.StatusOK).says("<b>Cake</b>"); strings.Contains(a.body, "<b>Cake") || strings.Contains(a.body, "<script>") {
			t.Errorf("%s holds the app's markup", target)
		}
	}
}

func TestARefusedRegistrationKeepsWhatWasTyped(t *testing.T) {
	t.Parallel()
	m := newSite(t).join("Walt")
	app, path := m.develop(appForm(cakeOperations))

	for _, c := range []struct{ field, value, says, has string }{
		{"text", "query Me {\r\n  me { nmae }\r\n}", `Line 2, column 8: Cannot query field "nmae"`, "me { <mark>nmae</mark> }"},
		{"text", "\nquery Me { me { name }", "Line 2, column 23: Syntax error", "name }<mark> </mark>"},
		{"text", "query Me { me { name } }\nquery Mine { me { groups } }", "Line 2, column 19", "<mark>groups</mark>"},
		{"text", "query Renamed { me { name } }", `"Me" was marked optional`, `value="Renamed">`},
		{"text", "query Me { me { id } } #" + strings.Repeat("x", 100_000), "longer than 100000", `value="Me" checked`},
		{"redirects", "http://cake.example/done", "must use https", `value="Me" checked`},
		{"name", " ", "name is empty", `value="Me" checked`},
	} {
		values := appForm(cakeOperations, "description", "Bakes <cakes>", "kind", "confidential", "optional", "Me")
		values.Set(c.field, c.value)
		for _, target := range []string{"/developers", path + "/edit"} {
			a := m.post(target, values).is(http.StatusUnprocessableEntity).says(c.says).has(c.has, `value="`+values.Get("name")+`"`)
			want := []string{"Bakes <cakes>", values.Get("redirects"), strings.ReplaceAll(values.Get("text"), "\r", "")}
			if got := a.find(`<textarea[^>]*>\n([^<]*)`); !slices.Equal(got, want) {
				t.Errorf("%s: kept %.100q, want %.100q", c.says, got, want)
			}
			if target == "/developers" {
				a.has(`value="confidential" checked`)
			}
			if strings.HasPrefix(c.says, "Line") {
				a.has(`<input type="hidden" name="optional" value="Me">`)
			}
		}
	}
	if apps := m.ownApps(); len(apps) != 1 || apps[0].Operations != app.Operations || apps[0].Description != "" {
		t.Errorf("a refused form left %+v", apps)
	}
	m.post(path+"/edit", appForm("", "optional", "Me")).follow().says("No scope is required")
	m.site.visitor().post("/developers", appForm(cakeOperations)).is(http.StatusUnauthorized).says("query Birthdays")
}

func TestAClientSecretIsShownOnce(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	m := s.join("Walt")
	const secret = `class="secret">([^<]+)`
	first := m.post("/developers", appForm("", "kind", "confidential")).is(http.StatusOK).says("No scope is required").find(secret)[0]
	app := m.ownApps()[0]
	path := "/developers/apps/" + app.ID.String()
	works := func(secret string) bool { return s.CheckClientSecret(t.Context(), app.ID, secret) == nil }
	if !works(first) {
		t.Error("the secret that was shown does not work")
	}
	second := m.post(path+"/secret", nil).is(http.StatusOK).find(secret)[0]
	if works(first) || !works(second) {
		t.Errorf("after replacing, the old secret works: %v, and the new one: %v", works(first), works(second))
	}
	m.get(path).is(http.StatusOK).lacks(first, second)

	_, public := m.develop(appForm(""))
	m.post(public+"/secret", nil).is(http.StatusBadRequest).says("no secret")
}

func TestEditingNeverWidensAGrant(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	walt, mina := s.join("Walt"), s.join("Mina")
	app, path := walt.develop(appForm("query Me { me { name } }"))
	ask := mina.allow(app, "my_name")

	walt.get(path+"/edit").is(http.StatusOK).says("never widens an existing grant", "query Me { me { name } }")
	walt.post(path+"/edit", appForm("query Me { me { name birthday } }")).follow().says("Members must grant my_name my_birthday")
	ask("{ me { name birthday } }").is(http.StatusForbidden).has(`"missing":["my_birthday"]`)
	ask("{ me { name } }").is(http.StatusOK).has("Mina")

	// Asking whether to delete changes nothing.
	walt.get(path + "/delete").is(http.StatusOK).says("disconnects it from 1 member")
	ask("{ me { name } }").is(http.StatusOK)
	walt.post(path+"/delete", nil).follow().says("The app is deleted").lacks("Cake")
	ask("{ me { name } }").is(http.StatusUnauthorized)
}

func TestTheReportOfUnneededScopes(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	walt := s.join("Walt")
	app, path := walt.develop(appForm(cakeOperations))
	walt.get(path).says("No member has connected")

	mina := s.join("Mina").allow(app, "my_name")
	mina("{ me { name } }").is(http.StatusOK)
	walt.get(path).says("has 1 grant, and has needed every scope")

	s.join("Omar").allow(app, "my_name", "anyone_birthday")("{ me { birthday } }").is(http.StatusOK)
	s.join("Ines").allow(app, "my_name", "anyone_birthday")("{ me { name } }").is(http.StatusOK)
	walt.get(path).lacks("Mina", "Omar", "Ines").
		says("has 3 grants", "anyone_birthday Less would have done: my_birthday 2 of 2 grants my_name 1 of 3 grants")
}

func TestAnotherDevelopersAppIsMissing(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	walt, omar := s.join("Walt"), s.join("Omar")
	app, path := walt.develop(appForm(cakeOperations, "kind", "confidential"))
	for _, ask := range []func(id string) *answer{
		func(id string) *answer { return omar.get("/developers/apps/" + id) },
		func(id string) *answer { return omar.get("/developers/apps/" + id + "/edit") },
		func(id string) *answer { return omar.get("/developers/apps/" + id + "/delete") },
		func(id string) *answer { return omar.get("/explorer?app=" + id) },
		func(id string) *answer { return omar.post("/developers/apps/"+id+"/edit", appForm("")) },
		func(id string) *answer { return omar.post("/developers/apps/"+id+"/secret", nil) },
		func(id string) *answer { return omar.post("/developers/apps/"+id+"/delete", nil) },
	} {
		missing := ask(uuid.NewString()).is(http.StatusNotFound)
		wantSame(t, ask(app.ID.String()), missing)
		wantSame(t, ask("nonsense"), missing)
	}
	omar.get("/developers").lacks("Cake")
	omar.post("/explorer/parts/answer", form("text", "{ me { name } }", "as", app.ID.String())).says("Not run", "no such app").lacks("Cake", "Omar")
	walt.get(path).is(http.StatusOK).says("friends_birthday")
}
