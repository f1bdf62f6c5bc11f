package main

import (
	"net/http"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

func TestSetUpLinkLastsUntilThereIsAnAccount(t *testing.T) {
	t.Parallel()
	data := dataDir{t, filepath.Join(t.TempDir(), "site")}
	site := data.serve()
	link := regexp.MustCompile(`/join\?\S+`).FindString(site.greeting)
	shows := func(want string) {
		t.Helper()
		if _, page := site.request(http.MethodGet, link, "", nil); !strings.Contains(page, want) {
			t.Errorf("the link in\n%s\ndoes not show %q", site.greeting, want)
		}
	}
	shows("Set up your site")
	data.run("user", "add", "ines", "--admin")
	shows("no longer works")
}
