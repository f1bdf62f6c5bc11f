package web_test

import (
	"archive/zip"
	"encoding/json"
	"fmt"
	"io/fs"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/google/uuid"
	"github.com/jackc/pgx/v5"

	"github.com/lamplight/lamplight/enforcement/precision"
	"github.com/lamplight/lamplight/labels"
	"github.com/lamplight/lamplight/osn"
)

// leaverKey is Ines's key in a leavingScene: a number that no other column holds by chance.
const leaverKey = 7_777_777_777

// leavingScene is a site on which Ines has left every kind of trace. All her words hold "quince".
type leavingScene struct {
	*site
	ines, omar, teo, mila *member
	// omars is a post that Ines can see, and hidden one that she no longer can.
	omars, hidden, photo osn.Object
}

func newLeavingScene(t *testing.T) leavingScene {
	s, ctx := newSite(t), t.Context()
	omar, teo, mila, piet, vera := s.join("Omar"), s.join("Teo"), s.accountsAdmin("Mila"), s.join("Piet"), s.join("Vera")
	s.accountsExec(fmt.Sprint(`ALTER TABLE users ALTER id RESTART WITH `, leaverKey))
	ines := s.joinAs(osn.NewMember{Handle: "ines", Name: "Ines Quince", Password: password, Admin: true})
	ines.befriend(omar, teo)
	omar.befriend(teo)
	check(s.CreateGroup(ctx, ines.viewer, "Quince club"))
	check(s.CreateGroup(ctx, omar.viewer, "Omars secret"))
	ines.trust(omar, labels.High, osn.FriendsGroup, "Quince club")
	omar.trust(ines, labels.High, osn.FriendsGroup, "Omars secret")
	ines.rule(osn.RuleTerms{Group: "Quince club", Precision: precision.Venue, Named: true, Venue: "Quince orchard"})
	source := omar.rule(osn.RuleTerms{User: ines.ID, Precision: precision.Venue, Named: true, Delegable: true, City: "Omars secret"})
	must(s.AddPrecisionRule(ctx, ines.viewer, osn.RuleTerms{User: teo.ID, Precision: precision.City, City: "Quince Bay"}, source))
	check(s.SetDefaultPrecision(ctx, ines.viewer, precision.City))
	hers := must(s.CreateCollection(ctx, ines.viewer, osn.NewCollection{Name: "Quince harvest", Audience: forFriends}))
	his := must(s.CreateCollection(ctx, omar.viewer, osn.NewCollection{Name: "fruit", Audience: forFriends}))
	check(s.SetCollectionRight(ctx, ines.viewer, hers.ID, osn.RightHolder{User: omar.ID}, osn.WriteRight))
	check(s.SetCollectionRight(ctx, omar.viewer, his.ID, osn.RightHolder{User: ines.ID}, osn.GrantRight))
	must(s.AddCollectionRules(ctx, omar.viewer, hers.ID, `"Quince harvest"@ines($f) :- group@omar("Omars secret", $f)`))
	must(s.AddCollectionRules(ctx, ines.viewer, his.ID, `fruit@omar($quinces) :- photo@ines($quinces)`))
	check(s.Block(ctx, ines.viewer, piet.ID))
	check(s.Block(ctx, vera.viewer, ines.ID))
	check(s.RequestFriend(ctx, ines.viewer, mila.ID, nil))
	check(s.RequestFriend(ctx, s.join("Lena").viewer, ines.ID, nil))
	must(s.SetProfileField(ctx, ines.viewer, osn.About, new("I grow quince"), &forFriends))
	check(s.SetPicture(ctx, ines.viewer, ines.accountsUpload("quince")[0], forFriends))
	ines.accountsUpload("an unposted quince")

	photo := ines.accountsPhoto("<script>quince</script>", forFriends)
	omar.answer(photo, "Omar answers her")
	must(s.AddLocation(ctx, ines.viewer, photo.ID, osn.Place{City: "Quince Town"}, forFriends))
	teo.answer(must(s.Share(ctx, omar.viewer, photo.ID, osn.Post{Audience: forFriends})), "under a copy")
	must(s.Post(ctx, ines.viewer.Once("form"), osn.Post{Text: "quince once", Audience: forNobody}))
	must(s.WriteOnWall(ctx, ines.viewer, omar.ID, osn.WallPost{Text: "quince on a wall", Media: ines.accountsUpload("quince")}))
	onHerWall := must(s.WriteOnWall(ctx, omar.viewer, ines.ID, osn.WallPost{Text: "on her wall"}))

	omars, hidden := omar.publish("Omar stays", forFriends), omar.accountsPhoto("a hidden parent", forFriends)
	teo.answer(ines.answer(omars, "quince comment"), "a reply to her")
	teo.answer(omars, "Teo stays")
	must(s.Like(ctx, ines.viewer, omars.ID, nil))
	must(s.Tag(ctx, omar.viewer, omars.ID, ines.ID, labels.Low))
	must(s.Tag(ctx, ines.viewer, omars.ID, teo.ID, labels.Low))
	ines.answer(hidden, "quince under what is hidden")
	must(s.Share(ctx, ines.viewer, hidden.ID, osn.Post{Text: "quince note", Audience: forFriends}))
	check(s.SetAudience(ctx, omar.viewer, hidden.ID, forNobody, nil))

	omar.accountsReport(photo, "about her")
	omar.accountsReport(onHerWall, "about his own")
	ines.accountsReport(omars, "quince reason")
	ines.accountsInvite("quince guest")
	omar.accountsConnect(ines.accountsApp("Quince app"))
	ines.accountsConnect(omar.accountsApp("Almanac"))
	must(s.AppToken(ctx, ines.viewer, "Walled", osn.Grant{Sides: [][]osn.Scope{{{Name: "a", Definition: "a"}}, {{Name: "b", Definition: "b"}}}}))
	must(s.PersonalToken(ctx, ines.viewer, "quince script"))
	return leavingScene{s, ines, omar, teo, mila, omars, hidden, photo}
}

// tablesWithInes names each table that has a row with her key, id, handle or words.
func (s leavingScene) tablesWithInes() (found []string) {
	rows, _ := s.pool.Query(s.t.Context(), `SELECT tablename FROM pg_tables WHERE schemaname = current_schema()`)
	for _, table := range must(pgx.CollectRows(rows, pgx.RowTo[string])) {
		if s.accountsCount(fmt.Sprintf(`SELECT count(*) FROM %s r WHERE r::text ~* '\m(%d|ines)\M|%s|quince'`, table, leaverKey, s.ines.ID)) > 0 {
			found = append(found, table)
		}
	}
	return found
}

func TestAccountsDeletion(t *testing.T) {
	t.Parallel()
	s := newLeavingScene(t)
	s.ines.post("/account/delete", form("password", password)).is(http.StatusUnprocessableEntity).says("Tick the box")
	s.ines.post("/account/delete", form("sure", "yes", "password", "wrong")).is(http.StatusUnprocessableEntity).says("not your current")
	if before := s.tablesWithInes(); len(before) < 20 {
		t.Fatalf("the scene leaves traces only in %v", before)
	}

	cookie := s.ines.cookie
	s.ines.post("/account/delete", form("sure", "yes", "password", password)).is(http.StatusOK).says("Your account is deleted")
	(&client{site: s.site, cookie: cookie}).accountsSignedOut()
	accountsWant(t, "tables with a trace", fmt.Sprint(s.tablesWithInes()), "[]")
	for sql, want := range map[string]int{
		`SELECT count(*) FROM objects`:                   3,
		`SELECT count(*) FROM object_ids`:                3,
		`SELECT sum(size) FROM trees`:                    1,
		`SELECT count(DISTINCT media) FROM media_chunks`: 1,
		`SELECT count(*) FROM report_chunks`:             0,
		`SELECT count(*) FROM grants`:                    0,
	} {
		accountsWant(t, sql, s.accountsCount(sql), want)
	}

	accountsWant(t, "Omar's post", strings.Join(s.teo.get(pathOf(s.omars)).texts(), ", "), "Omar stays, Teo stays")
	for _, m := range []*member{s.omar, s.teo, s.mila} {
		for _, path := range []string{"/", "/notifications", "/friends", "/apps", "/account"} {
			m.get(path).is(http.StatusOK).lacks("Ines")
		}
	}
	s.mila.get("/admin").says("Reported by a former member", "Omar stays", "about his own").lacks("about her")
	s.join("Ines").get("/").is(http.StatusOK)
}

func TestAccountsDeletionAmidChanges(t *testing.T) {
	t.Parallel()
	s, ctx := newLeavingScene(t), t.Context()
	lucia := s.join("Lucia")
	public := lucia.publish("for all", forEveryone)
	var (
		group   sync.WaitGroup
		deleted atomic.Bool
	)
	for _, change := range []func() error{
		func() error { _, err := s.Comment(ctx, s.ines.viewer, public.ID, "quince", nil); return err },
		func() error { _, err := s.Comment(ctx, s.teo.viewer, s.photo.ID, "late", nil); return err },
		func() error { return s.RequestFriend(ctx, lucia.viewer, s.ines.ID, nil) },
		func() error { return s.Report(ctx, s.teo.viewer, s.photo.ID, osn.Complaint{}) },
	} {
		group.Go(func() {
			for !deleted.Load() {
				if err := change(); err != nil && osn.Describe(err).Code == osn.Internal {
					t.Error(err)
				}
			}
		})
	}
	answer := s.ines.post("/account/delete", form("sure", "yes", "password", password))
	deleted.Store(true)
	group.Wait()
	answer.is(http.StatusOK)
	accountsWant(t, "tables with a trace", fmt.Sprint(s.tablesWithInes()), "[]")
}

// watchedDownload notes the most database connections that are held while a client is written to.
type watchedDownload struct {
	*httptest.ResponseRecorder
	site *site
	held int32
}

func (w *watchedDownload) Write(p []byte) (int, error) {
	w.held = max(w.held, w.site.pool.Stat().AcquiredConns())
	return w.ResponseRecorder.Write(p)
}

func TestAccountsExport(t *testing.T) {
	t.Parallel()
	s := newLeavingScene(t)
	for range 100 {
		s.ines.publish(uuid.NewString(), forNobody)
	}
	request := httptest.NewRequestWithContext(t.Context(), http.MethodPost, "/account/export", nil)
	request.AddCookie(s.ines.cookie)
	download := &watchedDownload{ResponseRecorder: httptest.NewRecorder(), site: s.site}
	s.engine.ServeHTTP(download, request)
	accountsWant(t, "type", download.Header().Get("Content-Type"), "application/zip")
	accountsWant(t, "connections held while writing", download.held, 0)

	archive := must(zip.NewReader(strings.NewReader(download.Body.String()), int64(download.Body.Len())))
	read := func(patterns ...string) *answer {
		joined := &answer{client: s.ines.client, request: fmt.Sprint(patterns)}
		for _, pattern := range patterns {
			for _, name := range must(fs.Glob(archive, pattern)) {
				joined.body += string(must(fs.ReadFile(archive, name)))
			}
		}
		return joined
	}
	for _, kind := range []string{"json", "html"} {
		read("*."+kind, "content/*."+kind).has(
			"quince under what is hidden", "quince note", "quince on a wall", "on her wall", "Quince Town", "I grow quince",
			"Quince club", "Piet", "Lena", "Mila", "Almanac", "Quince app", "quince script", "quince reason", "A grey wall",
			"Quince orchard", "Quince Bay", "Quince harvest", "photo@ines($quinces)",
		).lacks("a hidden parent", s.hidden.ID.String(), "Omars secret", "Omar answers her", "Omar stays", "Vera", "lamp_", "argon2")
	}
	read("content/*.html").has("&lt;script&gt;quince", `href="2.html"`)
	accountsWant(t, "files", len(must(fs.Glob(archive, "media/*"))), 3)
	accountsWant(t, "the photo", read("media/"+s.photo.Media[0].ID.String()+".*").body, s.ines.get(s.photo.Media[0].URL()).body)

	type record struct {
		Text     string
		Visible  bool
		Audience *struct{ Level string }
	}
	exported := map[string]record{}
	count := 0
	for _, name := range []string{"content/1.json", "content/2.json"} {
		var part []record
		check(json.Unmarshal([]byte(read(name).body), &part))
		for _, r := range part {
			exported[r.Text], count = r, count+1
		}
	}
	accountsWant(t, "objects", count, s.accountsCount(fmt.Sprintf(`SELECT count(*) FROM objects WHERE %d IN (owner, author)`, leaverKey)))
	accountsWant(t, "a hidden comment is visible", exported["quince under what is hidden"].Visible, false)
	accountsWant(t, "a hidden comment has its label", exported["quince under what is hidden"].Audience != nil, true)
	accountsWant(t, "Omar's label on her wall post", exported["quince on a wall"].Audience, nil)
}
