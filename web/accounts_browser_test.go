package web_test

import (
	"net/http"
	"testing"

	"github.com/lamplight/lamplight/internal/browsertest"
	"github.com/lamplight/lamplight/web"
)

func TestAccountsBrowserFromSetUpToLeaving(t *testing.T) {
	t.Parallel()
	s, browser := newServedSite(t), browsertest.Start(t)
	home := s.url.String()
	join := func(link, name, handle string) *browsertest.Tab {
		tab := browser.NewTab()
		wantStatus(t, tab.Open(link), http.StatusOK)
		wantFit(t, tab, "join-"+handle)
		tab.Type("[name=name]", name)
		tab.Type("[name=handle]", handle)
		tab.Type("[name=password]", password)
		wantStatus(t, tab.Enter(), http.StatusOK)
		return tab
	}

	ines := join(web.JoinLink(s.url, must(s.SetUpInvitation(t.Context()))), "Inês Costa", "ines")
	wantText(t, ines, "main", "you are its admin")
	ines.Type("#invite [name=name]", "Omar")
	wantStatus(t, ines.Enter(), http.StatusOK)
	wantFit(t, ines, "invitations")
	omar := join(ines.Text("#new-invitation .secret"), "Omar Haddad", "omar")
	wantStatus(t, omar.Open(home+"/admin"), http.StatusNotFound)

	piet := s.join("Piet")
	omar.Open(home + accountsReportPath(piet.accountsPhoto("Nobody wants you in the choir.", forEveryone)))
	omar.Type("[name=text]", "This is aimed at me.")
	wantFit(t, omar, "report")
	wantStatus(t, omar.Follow("main .button-main"), http.StatusOK)
	ines.Open(home + "/admin")
	wantFit(t, ines, "queue")
	wantStatus(t, ines.Follow("[value=suspend]"), http.StatusOK)
	wantStatus(t, ines.Follow("[formaction]"), http.StatusOK)
	wantText(t, ines, "main", "Removed, for everyone. Nothing to look into")
	ines.Follow(`[href="/admin/members"]`)
	wantText(t, ines, "main", "Piet Suspended")
	wantFit(t, ines, "members")

	omar.Open(home + "/account")
	wantText(t, omar, "#sign-ins", "This one")
	wantFit(t, omar, "account")
	omar.Follow(`[href="/account/delete"]`)
	wantFit(t, omar, "account-delete")
	omar.Click("[name=sure]")
	omar.Type("[name=password]", password)
	wantStatus(t, omar.Enter(), http.StatusOK)
	wantText(t, omar, "h1", "Your account is deleted")
}
