package web_test

import (
	"encoding/json"
	"html"
	"net/http"
	"net/url"
	"regexp"
	"slices"
	"strings"

	"github.com/google/uuid"
	"golang.org/x/oauth2"

	"github.com/lamplight/lamplight/labels"
	"github.com/lamplight/lamplight/osn"
)

// The operations of an app that reminds its members of birthdays.
const (
	askBirthdays = `query Birthdays { me { friends { nodes { name birthday } } } }`
	askPlaces    = `query Places { me { posts { nodes { locations { nodes { place { city } } } } } } }`
	askMyPosts   = `query Diary { me { posts { nodes { text } } } }`
	askToGreet   = `mutation Greet($to: AudienceInput!) { post(text: "Many happy returns", audience: $to) { id } }`

	consentVerifier = "0123456789012345678901234567890123456789012"
)

// askingApp is a registered app, and the token that it got last.
type askingApp struct {
	site      *site
	developer *member
	id        uuid.UUID
	osn.Registration
	token, scope string
}

// newAskingApp registers an app. Those of its operations that start with "?" are optional.
func newAskingApp(developer *member, operations ...string) *askingApp {
	app := &askingApp{site: developer.site, developer: developer, Registration: osn.Registration{
		Name: "Candles", Description: "Never miss a birthday.", RedirectURIs: []string{"https://candles.example/back"},
	}}
	id, _, err := app.site.RegisterApp(app.site.t.Context(), developer.viewer, app.Registration, false)
	check(err)
	app.id = id
	app.edit(operations...)
	return app
}

func (app *askingApp) edit(operations ...string) {
	app.Operations, app.Optional = "", nil
	for _, text := range operations {
		text, optional := strings.CutPrefix(text, "?")
		if app.Operations += text + "\n"; optional {
			app.Optional = append(app.Optional, regexp.MustCompile(`\w+`).FindAllString(text, 2)[1])
		}
	}
	check(app.site.UpdateApp(app.site.t.Context(), app.developer.viewer, app.id, app.Registration))
}

func (app *askingApp) page() string { return "/apps/" + app.id.String() }

func (app *askingApp) authorizeURL(scopes ...string) string {
	config := oauth2.Config{
		ClientID: app.id.String(), RedirectURL: app.RedirectURIs[0], Scopes: scopes,
		Endpoint: oauth2.Endpoint{AuthURL: app.site.url.String() + "/oauth/authorize"},
	}
	return config.AuthCodeURL("state", oauth2.S256ChallengeOption(consentVerifier))
}

// ask sends a member to the consent page.
func (app *askingApp) ask(m *member, scopes ...string) consentPage {
	app.site.t.Helper()
	return consentPage{m.get(app.authorizeURL(scopes...)).follow(), app}
}

// redeem trades the code in an address of the app's for a token.
func (app *askingApp) redeem(address string) {
	app.site.t.Helper()
	var got struct {
		Token string `json:"access_token"`
		Scope string
	}
	check(json.Unmarshal([]byte(app.site.visitor().post("/oauth/token", form(
		"grant_type", "authorization_code", "client_id", app.id.String(), "redirect_uri", app.RedirectURIs[0],
		"code", must(url.Parse(address)).Query().Get("code"), "code_verifier", consentVerifier,
	)).is(http.StatusOK).body), &got))
	app.token, app.scope = got.Token, strings.Join(slices.Sorted(strings.FieldsSeq(got.Scope)), " ")
}

func (app *askingApp) query(text string) *answer { return queryWithToken(app.site, app.token, text) }

func queryWithToken(s *site, token, text string) *answer {
	return s.visitor().send(http.MethodPost, "/graphql", string(must(json.Marshal(map[string]string{"query": text}))),
		"Content-Type", "application/json", "Authorization", "Bearer "+token)
}

func (app *askingApp) greet(level, group string) *answer {
	return app.query(`mutation { post(text: "Hello", audience: {level: ` + level + `, groups: ["` + group + `"]}) { id } }`)
}

func (app *askingApp) wantScope(want string) {
	if app.scope != want {
		app.site.t.Helper()
		app.site.t.Errorf("the token has the scopes %q, want %q", app.scope, want)
	}
}

// consentPage is a consent page as it was last shown.
type consentPage struct {
	*answer
	app *askingApp
}

var inputTag = regexp.MustCompile(`<input type="(\w+)" name="([^"]*)" value="([^"]*)"( checked)?`)

// filledIn returns what a browser would send of the page's form that has this attribute.
// Each change replaces all the values of a field: "name=a b".
func filledIn(page *answer, attribute string, changes ...string) (action string, values url.Values) {
	whole := regexp.MustCompile(`(?s)<form [^>]*` + attribute + `.*?</form>`).FindString(page.body)
	values = url.Values{}
	for _, input := range inputTag.FindAllStringSubmatch(whole, -1) {
		if input[1] == "hidden" || input[4] != "" {
			values.Add(input[2], html.UnescapeString(input[3]))
		}
	}
	for _, change := range changes {
		name, list, _ := strings.Cut(change, "=")
		values[name] = strings.Fields(list)
	}
	return html.UnescapeString(regexp.MustCompile(`action="([^"]*)"`).FindStringSubmatch(whole)[1]), values
}

func (p consentPage) send(button string, changes ...string) consentPage {
	action, values := filledIn(p.answer, `class="consent`, append(changes, "answer="+button)...)
	return consentPage{p.client.post(action, values), p.app}
}

// allow consents, and lets the app fetch its token.
func (p consentPage) allow(changes ...string) {
	p.app.site.t.Helper()
	p.app.redeem(p.send("allow", changes...).is(http.StatusSeeOther).header.Get("Location"))
}

// partBetween narrows a page to what stands between two snippets of its HTML.
func partBetween(page *answer, start, end string) *answer {
	part := *page
	_, part.body, _ = strings.Cut(page.has(start).body, start)
	part.body, _, _ = strings.Cut(part.body, end)
	return &part
}

func (p consentPage) sample() *answer { return partBetween(p.answer, `id="preview"`, "technically") }

// birthdayScene has Ines, with a friend whose birthday she may read, a group and three posts.
func birthdayScene(s *site) (ines, omar *member) {
	ctx := s.t.Context()
	ines, omar = s.join("Ines"), s.join("Omar")
	ines.befriend(omar)
	must(s.SetProfileField(ctx, omar.viewer, osn.Birthday, new("4 May"), &forFriends))
	check(s.CreateGroup(ctx, ines.viewer, "Choir"))
	post := ines.publish("Quinces are ripe", forFriends)
	must(s.AddLocation(ctx, ines.viewer, post.ID, osn.Place{City: "Porto"}, forFriends))
	ines.publish("A middling secret", osn.Audience{Level: labels.Medium, Groups: forFriends.Groups})
	ines.publish("My diary", forNobody)
	return ines, omar
}
