package web_test

import (
	"fmt"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/lamplight/lamplight/internal/browsertest"
)

// holdFirstAnswer keeps the answer to the page's next request from it until release() is called.
const holdFirstAnswer = `(() => {
  const send = fetch;
  window.fetch = async (address, options) => {
    window.fetch = send;
    const html = await (await send(address, { ...options, signal: null })).text();
    await new Promise((resolve) => { window.release = resolve; document.body.classList.add("holding"); });
    return { ok: true, text() { setTimeout(() => document.body.classList.add("released")); return html; } };
  };
  return true;
})()`

const pressCtrlEnter = `!document.activeElement.dispatchEvent(
  new KeyboardEvent("keydown", { key: "Enter", ctrlKey: true, bubbles: true, cancelable: true }))`

// wantPanel waits until a panel has caught up with its form.
func wantPanel(t *testing.T, tab *browsertest.Tab, panel, want string) {
	t.Helper()
	wantText(t, tab, panel+" .panel-content[aria-busy=false]", want)
}

func retype(t *testing.T, tab *browsertest.Tab, text string) {
	t.Helper()
	wantTrue(t, tab, `(document.querySelector("#text").value = "") === ""`)
	tab.Type("#text", text)
}

func TestBrowserRegisterAndExplore(t *testing.T) {
	t.Parallel()
	s := newServedSite(t)
	walt, home := s.join("Walt"), s.url.String()
	tab := browsertest.Start(t).NewTab()
	tab.Open(walt.link())

	// A slip is shown while he types, and again when he registers in spite of it.
	tab.Open(home + "/developers")
	name := strings.Repeat("W", 100)
	tab.Type("[name=name]", name)
	tab.Click(".chip:has([value=confidential])")
	tab.Type("#text", "query Id { me { id } }\nquery Me { me { ame } }")
	wantPanel(t, tab, "#scopes", "Line 2, column 17")
	wantStatus(t, tab.Follow(".workbench .button-main"), http.StatusUnprocessableEntity)

	// The problem's link puts the caret where the letter is missing.
	tab.Click(".code-problems a")
	tab.Press("n")
	wantPanel(t, tab, "#scopes", "Members must grant my_name")
	tab.Click("#optional-Me")
	wantPanel(t, tab, "#scopes", "They may decline my_name")
	wantTrue(t, tab, `document.activeElement.id === "optional-Me" && !document.querySelector(".without-script")`)
	wantStatus(t, tab.Follow(".workbench .button-main"), http.StatusOK)
	app := walt.ownApps()[0]
	check(s.CheckClientSecret(t.Context(), app.ID, tab.Text(".secret")))
	appPage := "/developers/apps/" + app.ID.String()
	if got := tab.URL(); got != home+appPage {
		t.Errorf("reloading would go to %s", got)
	}

	// In the explorer the scopes follow the text, and a late answer does not replace a newer one.
	tab.Follow("a[href^='/explorer?app']")
	wantTrue(t, tab, holdFirstAnswer)
	retype(t, tab, "{ me { age } }")
	tab.Text(".holding")
	retype(t, tab, "{ me { birthday } }")
	wantPanel(t, tab, "#scopes", "my_birthday the app lacks it")
	wantTrue(t, tab, `!release()`)
	wantText(t, tab, ".released #scopes .panel-content", "my_birthday")

	tab.Click("#run")
	wantPanel(t, tab, "#answer", "Refused HTTP 403")
	retype(t, tab, "{ me { name } }")
	wantTrue(t, tab, pressCtrlEnter)
	wantPanel(t, tab, "#answer", `"name": "Walt"`)
	wantPanel(t, tab, "#scopes", "my_name")

	for name, path := range map[string]string{
		"explorer": "/explorer?app=" + app.ID.String(), "developers": "/developers", "own-app": appPage, "edit-app": appPage + "/edit",
		"delete-app": appPage + "/delete", "schema": "/explorer/schema", "scopes": "/explorer/scopes",
	} {
		tab.Open(home + path)
		for _, width := range []int64{360, 1280} {
			tab.Emulate(width, width == 360)
			wantTrue(t, tab, `document.documentElement.scrollWidth <= innerWidth`)
			if folder := os.Getenv("LAMPLIGHT_TEST_SCREENSHOTS"); folder != "" {
				check(os.WriteFile(filepath.Join(folder, fmt.Sprintf("%s-%d.png", name, width)), tab.Screenshot(), 0o600))
			}
		}
	}

	// Once he is signed out, the page says so and keeps his text.
	tab.Open(home + "/explorer")
	wantTrue(t, tab, `fetch("/signout", { method: "POST" }).then(() => document.body.classList.add("out"))`)
	tab.Text(".out")
	retype(t, tab, "{ me { id } }")
	wantText(t, tab, "#scopes .panel-failure:not([hidden])", "signed out")
}
