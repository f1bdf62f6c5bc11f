package main

import (
	"encoding/json"
	"net/http"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"syscall"
	"testing"

	"github.com/lamplight/lamplight/internal/browsertest"
	"github.com/lamplight/lamplight/internal/demo"
)

var anID = regexp.MustCompile(`[0-9a-f-]{36}`)

// graph returns an edge list in which 18 and 22 are friends: the Pokec sample
// where it can be had, and otherwise a made-up one.
func graph(t *testing.T) (file string, users, friendships int) {
	if dir := os.Getenv("LAMPLIGHT_TEST_GRAPHS"); dir != "" {
		return filepath.Join(dir, "pokec-bfs15k-edges.csv"), 15_000, 67_951
	}
	file = filepath.Join(t.TempDir(), "edges.csv")
	if err := os.WriteFile(file, []byte("from_id,to_id\r\n18,22\r\n22,18\r\n22,5\r\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	return file, 3, 2
}

func TestFromTheDemoToAGraphAndThroughACrash(t *testing.T) {
	t.Parallel()
	data := dataDir{t, filepath.Join(t.TempDir(), "site")}
	site := data.serve("--demo")
	if status, _ := site.request(http.MethodGet, "/healthz", "", nil); status != http.StatusOK {
		t.Fatalf("/healthz gave %d", status)
	}
	if !strings.Contains(site.greeting, site.url+"/signin") || !strings.Contains(site.greeting, "password "+demo.Password) {
		t.Errorf("the greeting does not say how to sign in:\n%s", site.greeting)
	}

	file, users, friendships := graph(t)
	var loaded struct{ Users, Friendships int }
	if err := json.Unmarshal([]byte(data.run("load", file, "--json")), &loaded); err != nil || loaded.Users != users || loaded.Friendships != friendships {
		t.Fatalf("loaded %+v, %v", loaded, err)
	}

	u18, u22, stranger := data.run("token", "u18"), data.run("token", "U22"), data.run("token", "walt")
	app := data.run("token", "u22", "--app", "Birthdays", "--scope", "friends_birthday")
	post := anID.FindString(site.ask(u18, `mutation {
		post(text: "Dobrý deň, Žilina", audience: {level: LOW, groups: ["friends"]}) { id }
		setProfileField(field: BIRTHDAY, value: "3 June", audience: {level: LOW, groups: ["friends"]}) { handle }
	}`, http.StatusOK, `"handle":"u18"`))

	browser := browsertest.Start(t)
	friendsTab, strangersTab := browser.NewTab(), browser.NewTab()
	friendsTab.Open(data.run("user", "link", "u22"))
	strangersTab.Open(site.url + "/signin")
	strangersTab.Type("[name=handle]", "walt")
	strangersTab.Type("[name=password]", demo.Password)
	strangersTab.Enter()

	everythingHolds := func() {
		t.Helper()
		const find = `{ search(text: "zilina") { totalCount } object(id: "ID") { text } }`
		site.ask(u22, strings.Replace(find, "ID", post, 1), http.StatusOK, `{"search":{"totalCount":1},"object":{"text":"Dobrý deň, Žilina"}}`)
		site.ask(stranger, strings.Replace(find, "ID", post, 1), http.StatusOK, `{"search":{"totalCount":0},"object":null}`)
		site.ask(stranger, `{ search(text: "graduation") { totalCount } }`, http.StatusOK, `"totalCount":3`)

		friendsTab.Open(site.url)
		if feed := friendsTab.Text("main"); !strings.Contains(feed, "Dobrý deň, Žilina") {
			t.Errorf("the friend's feed reads %q", feed)
		}
		if status := strangersTab.Open(site.url + "/posts/" + post); status != http.StatusNotFound {
			t.Errorf("the stranger got %d", status)
		}

		site.ask(app, `{ me { friends(first: 100) { nodes { birthday } } } }`, http.StatusOK, `{"birthday":"3 June"}`)
		site.ask(app, `{ me { posts { nodes { text } } } }`, http.StatusForbidden, `"missing":["my_posts"]`)
	}
	everythingHolds()

	if err := site.stop(syscall.SIGKILL); err == nil {
		t.Fatal("the server outlived SIGKILL")
	}
	site = data.serve("--demo")
	if strings.Contains(site.greeting, "password") {
		t.Errorf("with loaded accounts it is still a demo:\n%s", site.greeting)
	}
	strangersTab.Open(data.run("user", "link", "walt"))
	everythingHolds()

	data.run("token", "u22", "--app", "birthdays", "--scope", "")
	site.ask(app, `{ me { id } }`, http.StatusOK, `"scopes":[]`)
	site.ask(app, `{ me { friends { nodes { birthday } } } }`, http.StatusForbidden, `friends_birthday`)

	if err := site.stop(syscall.SIGTERM); err != nil {
		t.Errorf("the server did not stop cleanly: %v", err)
	}
}

func TestExplainRetracesThePapersExample4(t *testing.T) {
	t.Parallel()
	data := dataDir{t, t.TempDir()}
	site := data.serve("--demo")
	shared := anID.FindString(site.ask(data.run("token", "javier"), `{ me { posts(type: PHOTO) { nodes { id } } } }`, http.StatusOK, "id"))

	for handle, want := range map[string]string{
		"mina": `1. NoHorDisclosure: may mina read the source, walt's PHOTO ID?
   label      (LOW, PHOTO, {colleagues, family, university})
   clearance  (VERY_LOW, {TEXT}, {university})
   denied     their clearance is below its level

Read denied: their clearance is below its level.`,

		"bob": `1. Share chain: may javier still hold a copy of walt's PHOTO ID?
   label      (LOW, PHOTO, {colleagues, family, university})
   clearance  (HIGH, {TEXT, PHOTO, VIDEO}, {colleagues, university})
   granted    their clearance dominates its label

2. FSP: may bob read javier's PHOTO ID?
   label      (LOW, PHOTO, {friends})
   clearance  (MEDIUM, {TEXT, PHOTO, VIDEO, FRIEND_POST, COMMENT, LIKE, TAG, LOCATION}, {friends})
   granted    their clearance dominates its label

Propagate, depth first; nothing below a denied object is read:
   granted    bob's COMMENT ID: they own it

Read granted: their clearance dominates its label.`,
	} {
		if got := anID.ReplaceAllString(data.run("explain", handle, site.url+"/posts/"+shared), "ID"); got != want {
			t.Errorf("got\n%s\nwant\n%s", got, want)
		}
	}
}
