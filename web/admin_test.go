package web_test

import (
	"net/http"
	"strings"
	"sync"
	"testing"

	"github.com/google/uuid"

	"github.com/lamplight/lamplight/internal/testdb"
	"github.com/lamplight/lamplight/labels"
	"github.com/lamplight/lamplight/osn"
	"github.com/lamplight/lamplight/web"
)

func accountsReportPath(o osn.Object) string { return "/objects/" + o.ID.String() + "/report" }

func (m *member) accountsReport(o osn.Object, reason string) {
	m.site.t.Helper()
	m.post(accountsReportPath(o), form("text", reason)).leadsTo("/reported")
}

func TestAccountsReportKeepsWhatTheReporterSaw(t *testing.T) {
	t.Parallel()
	s, ctx := newSite(t), t.Context()
	mila, piet, ines := s.accountsAdmin("Mila"), s.join("Piet"), s.join("Ines")
	piet.befriend(ines)
	post := piet.accountsPhoto("<i>cruel</i> words", forFriends)
	ines.answer(post, "an answer")
	seen := ines.get(post.Media[0].URL()).is(http.StatusOK).body

	mila.get(accountsReportPath(post)).is(http.StatusNotFound)
	mila.post(accountsReportPath(post), nil).is(http.StatusNotFound)
	fingerprint := ines.get(accountsReportPath(post)).says("cruel").find(`name="seen" value="(\w+)"`)[0]
	ines.post(accountsReportPath(post), form("text", strings.Repeat("x", 2001))).is(http.StatusUnprocessableEntity).has(strings.Repeat("x", 2001))
	for range 2 {
		ines.post(accountsReportPath(post), form("text", "It hurts", "seen", fingerprint)).follow().says("Thank you")
	}

	check(s.EditText(ctx, piet.viewer, post.ID, "kind words"))
	ines.post(accountsReportPath(post), form("text", "Again", "seen", fingerprint)).is(http.StatusUnprocessableEntity).says("was edited", "Again")
	queue := mila.get("/admin").says("Reported by Ines", "It hurts", "<i>cruel</i> words").lacks("kind words", "an answer")
	accountsWant(t, "reports", len(queue.find(`(/dismiss)`)), 1)
	mila.get(pathOf(post)).is(http.StatusNotFound)
	mila.get(post.Media[0].URL()).is(http.StatusNotFound)

	check(s.SetAudience(ctx, piet.viewer, post.ID, forNobody, nil))
	check(s.Delete(ctx, piet.viewer, post.ID))
	mila.get("/admin").says("<i>cruel</i> words")
	file := queue.find(`href="(/admin/reports/[^"]*)"`)[0]
	accountsWant(t, "the file", mila.get(file).is(http.StatusOK).body, seen)
	mila.get(file + "/thumbnail").is(http.StatusOK)
	mila.get(file + "1").is(http.StatusNotFound)
	ines.get(file).is(http.StatusNotFound)

	mila.post(queue.find(`formaction="([^"]*)"`)[0], nil).follow().says("Nothing to look into")
	mila.get(file).is(http.StatusNotFound)
	accountsWant(t, "chunks", s.accountsCount(`SELECT count(*) FROM report_chunks`), 0)
}

func TestAccountsDismissAndRemove(t *testing.T) {
	t.Parallel()
	pool, trips := testdb.Counted(t)
	s := newSiteOn(t, pool, web.Config{NoRateLimit: true})
	mila, piet, ines := s.accountsAdmin("Mila"), s.join("Piet"), s.join("Ines")
	piet.befriend(ines)
	check(s.Block(t.Context(), piet.viewer, mila.ID))
	post := ines.publish("the post above", forFriends)
	harmless, cruel := piet.answer(post, "harmless"), piet.answer(post, "cruel")
	ines.answer(cruel, "a reply")

	ines.accountsReport(harmless, "")
	one := trips.During(func() { mila.get("/admin") })
	ines.accountsReport(cruel, "")
	var queue *answer
	accountsWant(t, "round trips", trips.During(func() { queue = mila.get("/admin") }), one)
	removes := queue.says("@piet").lacks("the post above", "a reply").find(`formaction="([^"]*)"`)

	mila.post(queue.find(`action="([^"]*/dismiss)"`)[1], nil).follow().lacks("harmless")
	mila.post(removes[1], nil).is(http.StatusForbidden).says("closed already")
	mila.post(removes[0], nil).follow().says("Nothing to look into")
	accountsWant(t, "what is left", strings.Join(ines.get(pathOf(post)).texts(), ", "), "the post above, harmless")
}

func TestAccountsReportOnACopy(t *testing.T) {
	t.Parallel()
	s, ctx := newSite(t), t.Context()
	mila, piet, omar, ines := s.accountsAdmin("Mila"), s.join("Piet"), s.join("Omar"), s.join("Ines")
	omar.befriend(piet, ines)
	post := piet.accountsPhoto("cruel words", forEveryone)
	share := func() osn.Object { return must(s.Share(ctx, omar.viewer, post.ID, osn.Post{Audience: forEveryone})) }

	first := share()
	ines.accountsReport(first, "")
	queue := mila.get("/admin").says("Originally by @piet", "Suspend @omar, who shared it", "Suspend @piet, who wrote it").has(`name="handle" value="piet"`)
	mila.post(queue.find(`formaction="([^"]*/remove-copy)"`)[0], nil).follow().says("The original was left alone")
	ines.get(pathOf(first)).is(http.StatusNotFound)
	piet.get(pathOf(post)).is(http.StatusOK)

	// The original can be removed even once the reported copy is gone.
	reported := share()
	ines.accountsReport(reported, "")
	check(s.Delete(ctx, omar.viewer, reported.ID))
	other := share()
	mila.post(mila.get("/admin").find(`formaction="([^"]*/remove)"`)[0], nil).follow().says("Removed, for everyone")
	piet.get(pathOf(post)).is(http.StatusNotFound)
	omar.get(pathOf(other)).is(http.StatusNotFound)
}

func TestAccountsTagsAndPlacesCanBeReported(t *testing.T) {
	t.Parallel()
	s, ctx := newSite(t), t.Context()
	mila, piet, ines := s.accountsAdmin("Mila"), s.join("Piet"), s.join("Ines")
	piet.befriend(ines)
	post := piet.publish("a walk", forFriends)
	tag := must(s.Tag(ctx, piet.viewer, post.ID, ines.ID, labels.Unclassified))
	place := must(s.AddLocation(ctx, piet.viewer, post.ID, osn.Place{City: "Ghent"}, forFriends))
	for list, o := range map[string]osn.Object{"/tags": tag, "/places": place} {
		path := "/objects/" + post.ID.String() + list
		ines.get(pathOf(post)).has(path)
		ines.get(path).is(http.StatusOK).has(accountsReportPath(o))
		ines.get(accountsReportPath(o)).says("unless its author deletes their account")
		ines.accountsReport(o, "")
	}
	piet.get("/objects/" + post.ID.String() + "/places").lacks(accountsReportPath(place))
	mila.get("/admin").says("Ghent", "Tag, for Ines")
}

func TestAccountsAdminIsAbsentForOthers(t *testing.T) {
	t.Parallel()
	s, ctx := newSite(t), t.Context()
	s.accountsAdmin("Mila")
	piet, id := s.join("Piet"), uuid.New()
	missing, routes := piet.get("/no-such-page").body, 0
	for _, route := range s.engine.Routes() {
		if strings.HasPrefix(route.Path, "/admin") && route.Method != http.MethodHead {
			routes++
			path := strings.NewReplacer(":id", id.String(), ":index", "0").Replace(route.Path)
			accountsWant(t, path, piet.send(route.Method, path, "handle=mila&do=suspend").is(http.StatusNotFound).body, missing)
		}
	}
	accountsWant(t, "routes", routes, 12)

	// The service does not rely on the pages.
	_, inviting := s.Invite(ctx, piet.viewer, "Teo")
	refusals := []error{
		inviting, s.RevokeInvitation(ctx, piet.viewer, id), s.SetOpenSignUp(ctx, piet.viewer, true),
		s.SetSuspended(ctx, piet.viewer, "mila", true), s.SetAdmin(ctx, piet.viewer, "piet", true),
		s.DismissReport(ctx, piet.viewer, id), s.RemoveReported(ctx, piet.viewer, id), s.RemoveReportedOriginal(ctx, piet.viewer, id),
	}
	check(s.Read(ctx, piet.viewer, func(snap *osn.Snapshot) error {
		_, reports := snap.Reports(ctx, osn.Page{First: 1})
		_, joining := snap.Joining(ctx)
		_, accounts := snap.AdminsAndSuspended(ctx)
		refusals = append(refusals, reports, joining, accounts)
		return nil
	}))
	for _, err := range refusals {
		accountsWant(t, "the error", err, osn.ErrNotFound)
	}
}

func TestAccountsSuspension(t *testing.T) {
	t.Parallel()
	s, ctx := newSite(t), t.Context()
	mila, ines, piet := s.accountsAdmin("Mila"), s.join("Ines"), s.joinAs(osn.NewMember{Handle: "piet", Password: password})
	photo, link := ines.accountsPhoto("", forEveryone).Media[0].URL(), piet.link()
	inesApp := ines.accountsApp("Almanac")
	connected, throughHisApp := piet.accountsConnect(inesApp), ines.accountsConnect(piet.accountsApp("Spy")).Access
	personal := must(s.PersonalToken(ctx, piet.viewer, "script"))
	ask := func(token string) *answer {
		return s.visitor().get("/graphql?query={__typename}", "Authorization", "Bearer "+token)
	}
	tokens := []string{personal, connected.Access, must(s.AppToken(ctx, piet.viewer, "Named", osn.Grant{})), throughHisApp}
	for _, token := range tokens {
		ask(token).is(http.StatusOK)
	}

	mila.post("/admin/members", form("handle", "nobody", "do", "suspend")).is(http.StatusUnprocessableEntity).has(`value="nobody"`)
	mila.post("/admin/members", form("handle", "@Piet", "do", "suspend")).follow().says("piet Suspended")
	piet.accountsSignedOut()
	for _, token := range tokens {
		ask(token).is(http.StatusUnauthorized)
	}
	s.visitor().get(photo, "Authorization", "Bearer "+personal).is(http.StatusUnauthorized)
	s.visitor().get(link, typedIn...).is(http.StatusUnauthorized)
	signIn := form("handle", "piet", "password", password)
	piet.post("/signin", signIn).is(http.StatusForbidden).says("suspended")
	_, err := s.RefreshTokens(ctx, inesApp, connected.Refresh, nil)
	accountsWant(t, "refreshing", osn.Describe(err).Code, osn.Unauthenticated)
	_, err = s.SignInLink(ctx, piet.viewer)
	accountsWant(t, "a new link", osn.Describe(err).Code, osn.Denied)

	mila.post("/admin/members", form("handle", "piet", "do", "restore")).follow().lacks("@piet")
	piet.post("/signin", signIn).leadsTo("/")
	ask(throughHisApp).is(http.StatusOK)
	ask(personal).is(http.StatusUnauthorized)
}

func TestAccountsLastAdminStays(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	mila, ines := s.joinAs(osn.NewMember{Handle: "mila", Password: password, Admin: true}), s.join("Ines")
	for _, do := range []string{"suspend", "demote"} {
		mila.post("/admin/members", form("handle", "mila", "do", do)).is(http.StatusUnprocessableEntity).says("another admin")
	}
	// An admin who is suspended does not count.
	s.accountsAdmin("Piet")
	mila.post("/admin/members", form("handle", "piet", "do", "suspend")).follow()
	mila.post("/account/delete", form("sure", "yes", "password", password)).is(http.StatusUnprocessableEntity).says("only admin")

	for range 10 {
		s.accountsExec(`UPDATE users SET admin = true`)
		var group sync.WaitGroup
		group.Go(func() { _ = s.SetAdmin(t.Context(), mila.viewer, "ines", false) })
		group.Go(func() { _ = s.SetAdmin(t.Context(), ines.viewer, "mila", false) })
		group.Wait()
		accountsWant(t, "admins", s.accountsCount(`SELECT count(*) FROM users WHERE admin AND NOT suspended`), 1)
	}
}
