package main

import (
	"net/http/httptest"
	"net/url"
	"strings"
	"testing"

	"github.com/gin-gonic/gin"

	"github.com/lamplight/lamplight/graphapi"
	"github.com/lamplight/lamplight/internal/browsertest"
	"github.com/lamplight/lamplight/internal/testdb"
	"github.com/lamplight/lamplight/labels"
	"github.com/lamplight/lamplight/osn"
	"github.com/lamplight/lamplight/web"
)

func TestMain(m *testing.M) {
	gin.SetMode(gin.TestMode)
	testdb.Main(m)
}

func must[T any](value T, err error) T {
	check(err)
	return value
}

func check(err error) {
	if err != nil {
		panic(err)
	}
}

// serveSite returns the address of a site where Walt has two friends. He sees both
// their birthdays, but Mina's is above what she lets other people's apps read.
func serveSite(t *testing.T) string {
	ctx, service := t.Context(), osn.New(testdb.New(t))
	walt := must(service.AddMember(ctx, osn.NewMember{Handle: "walt", Name: "Walt", Password: "correct horse"}))
	friends := []string{osn.FriendsGroup}
	for name, level := range map[string]labels.Level{"Javier": labels.Low, "Mina": labels.Medium} {
		friend, viewer := must(service.AddMember(ctx, osn.NewMember{Handle: name, Name: name})), must(service.ActAs(ctx, name))
		check(service.RequestFriend(ctx, viewer, walt.ID, &osn.Clearance{Level: labels.High, Types: labels.AllTypes, Groups: friends}))
		must(service.AcceptFriend(ctx, must(service.ActAs(ctx, "walt")), friend.ID, nil))
		must(service.SetProfileField(ctx, viewer, osn.Birthday, new("2 July"), &osn.Audience{Level: level, Groups: friends}))
	}

	engine := gin.New()
	server := httptest.NewUnstartedServer(engine)
	api := must(graphapi.New(service, graphapi.BuiltinViews(), nil))
	t.Cleanup(api.Close)
	api.Mount(engine)
	must(web.New(service, web.Config{URL: &url.URL{Scheme: "http", Host: server.Listener.Addr().String()}, API: api})).Mount(engine)
	server.Start()
	t.Cleanup(server.Close)
	return server.URL
}

// TestQuickStart takes the steps of docs/quick-start.md.
func TestQuickStart(t *testing.T) {
	site, tab := serveSite(t), browsertest.Start(t).NewTab()
	signIn := func() {
		tab.Type("[name=handle]", "walt")
		tab.Type("[name=password]", "correct horse")
		tab.Enter()
	}
	tab.Open(site + "/developers")
	signIn()
	tab.Type("[name=name]", "Birthdays")
	tab.Type("[name=redirects]", "http://127.0.0.1/done")
	tab.Type("[name=text]", operation)
	tab.Follow("#registration .button-main")
	clientID := tab.Text("#client-id")
	tab.Click(".account summary")
	tab.Follow(".account button")

	var printed strings.Builder
	answer := func(button string) {
		if page := tab.Text("main"); !strings.Contains(page, "Connect Birthdays?") || !strings.Contains(page, "2 July") {
			t.Errorf("the consent page says: %s", page)
		}
		tab.Follow("[name=answer][value=" + button + "]")
		if page := tab.Text("body"); !strings.Contains(page, "You can close this tab") {
			t.Fatalf("the browser ends at %s, which says: %s", tab.URL(), page)
		}
	}
	err := run(t.Context(), site, clientID, func(address string) {
		tab.Open(address)
		signIn()
		answer("deny")
	}, &printed)
	if err == nil || !strings.HasPrefix(err.Error(), "access_denied") {
		t.Errorf("after a refusal, the client ends with %v", err)
	}

	err = run(t.Context(), site, clientID, func(address string) {
		tab.Open(address)
		answer("allow")
	}, &printed)
	if want := "Javier: 2 July\n"; err != nil || printed.String() != want {
		t.Errorf("the client prints %q and ends with %v, want %q", &printed, err, want)
	}
}
