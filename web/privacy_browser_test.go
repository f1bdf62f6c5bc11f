package web_test

import (
	"fmt"
	"net/http"
	"testing"

	"github.com/lamplight/lamplight/internal/browsertest"
	"github.com/lamplight/lamplight/osn"
)

// wantReaders waits until the form's own picker has been answered, and checks its names.
func wantReaders(t *testing.T, tab *browsertest.Tab, want string) {
	t.Helper()
	wantText(t, tab, `form > .picker live-readers[aria-busy="false"]`, want)
}

func TestBrowserNamesFollowThePicker(t *testing.T) {
	t.Parallel()
	c := newPrivacyScene(newServedSite(t))
	for i := range 9 {
		c.ines.befriend(c.joinAs(osn.NewMember{Handle: fmt.Sprint("alto", i), Name: fmt.Sprint("Alto ", i+1)}))
	}
	home, tab := c.url.String(), browsertest.Start(t).NewTab()
	tab.Open(c.ines.link())
	tab.Type("[name=text]", "The quinces are ripe")
	wantReaders(t, tab, "All 12 friends. Alto 1, Alto 2,")
	tab.Click("live-readers summary")
	wantText(t, tab, "live-readers .roll", "Teo")
	wantFit(t, tab, "picker-many")
	tab.Click(`.chip:has([name=audience][value="group:Family"])`)
	wantReaders(t, tab, "2 friends. Mila and Teo.")
	tab.Click(".chip:has([name=audience][value=custom])")
	wantReaders(t, tab, "Tick at least one group")
	tab.Click("[name=group][value=Family]")
	tab.Click(".chip:has([name=level][value=HIGH])")
	wantReaders(t, tab, "1 friend. Teo.")
	wantFit(t, tab, "picker")
	wantStatus(t, tab.Follow("#composer .button-main"), http.StatusOK)

	post := c.ines.get("/").find(`id="o-([^"]*)"`)[0]
	tab.Open(home + "/objects/" + post + "/audience")
	tab.Type("[name=handle]", "mila")
	tab.Enter()
	wantText(t, tab, ".why", "Mila cannot see it, because it needs high trust")
	wantFit(t, tab, "audience")

	tab.Open(home + "/posts/" + post + "/share")
	tab.Click("[name=shareable]")
	wantReaders(t, tab, "At most: 1 friend. Teo.")
	wantFit(t, tab, "share")
	tab.Open(home + "/view-as")
	wantFit(t, tab, "view-as")
	tab.Type("[name=handle]", "teo")
	tab.Enter()
	wantText(t, tab, ".viewing-as", "Viewing as Teo")
	wantText(t, tab, ".post", "The quinces are ripe")
	wantFit(t, tab, "viewing-as")
	tab.Follow(".viewing-as button")
	wantTrue(t, tab, `location.pathname === "/people/ines" && !document.querySelector(".viewing-as")`)
}
