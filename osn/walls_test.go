package osn_test

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/lamplight/lamplight/labels"
	"github.com/lamplight/lamplight/osn"
)

func scopes(names ...string) (all []osn.Scope) {
	for _, name := range names {
		all = append(all, osn.Scope{Name: name, Definition: name + "() :- R()."})
	}
	return all
}

var wall = [][]osn.Scope{scopes("a"), scopes("b", "c")}

func (s *site) viewerOf(token string) osn.Viewer {
	v, err := s.Authenticate(s.ctx, token)
	s.ok(err)
	return v
}

// asks admits an operation that needs one scope, as the API would.
func (s *site) asks(app osn.Viewer, scope string) error {
	var covering uint64
	for i, side := range app.Sides() {
		if slices.Contains(slices.Concat(app.Scopes(), side), scopes(scope)[0]) {
			covering |= 1 << i
		}
	}
	return s.Admit(s.ctx, app, covering, []string{scope})
}

func TestAStruckSideStaysStruck(t *testing.T) {
	s := newSite(t)
	ines := s.member("ines")
	connect := func(sides ...[]osn.Scope) string {
		return s.secret(s.AppToken(s.ctx, ines.v, "Quill", osn.Grant{Scopes: scopes("common"), Sides: sides}))
	}
	token := connect(wall...)
	app := s.viewerOf(token).App()
	s.ok(s.asks(s.viewerOf(token), "common"))
	same(s, ines.connections()[0].Struck, []bool{false, false})
	s.ok(s.asks(s.viewerOf(token), "a"))

	stillWalled := func() {
		t.Helper()
		s.fails(osn.WalledOff, s.asks(s.viewerOf(token), "c"))
		s.ok(s.asks(s.viewerOf(token), "a"))
		s.ok(s.asks(s.viewerOf(token), "common"))
		same(s, ines.connections()[0].Seen, []string{"a", "common"})
	}
	stillWalled()

	token = connect(scopes("c", "b"), scopes("a"))
	stillWalled()

	s.ok(s.Disconnect(s.ctx, ines.v, app))
	dead := token
	token = connect(wall...)
	s.fails(osn.Unauthenticated, errorOf(s.Authenticate(s.ctx, dead)))
	stillWalled()

	s.ok(s.AdjustGrant(s.ctx, ines.v, app, osn.Adjustment{Drop: []string{"b"}, Ceiling: new(labels.Low)}))
	stillWalled()
	same(s, *ines.connections()[0].Grant.Ceiling, labels.Low)

	token = connect(scopes("c"), scopes("d"))
	s.ok(s.asks(s.viewerOf(token), "c"))
}

func TestRacingRequestsGetOneSide(t *testing.T) {
	s := newSite(t)
	ines := s.member("ines")
	for round := range 20 {
		app := s.viewerOf(s.secret(s.AppToken(s.ctx, ines.v, fmt.Sprint("app ", round), osn.Grant{Sides: wall})))
		var (
			race sync.WaitGroup
			errs [2]error
		)
		for i, scope := range []string{"a", "b"} {
			race.Go(func() { errs[i] = s.asks(app, scope) })
		}
		race.Wait()
		if (errs[0] == nil) == (errs[1] == nil) {
			t.Fatalf("got %v", errs)
		}
		s.fails(osn.WalledOff, errors.Join(errs[:]...))
	}
}

func TestARequestIsNotAdmittedUnderAnOutdatedGrant(t *testing.T) {
	s := newSite(t)
	ines := s.member("ines")
	app := s.viewerOf(s.secret(s.AppToken(s.ctx, ines.v, "Quill", osn.Grant{Sides: wall})))
	s.ok(s.AdjustGrant(s.ctx, ines.v, app.App(), osn.Adjustment{Drop: []string{"a"}}))
	if err := s.asks(app, "a"); !errors.Is(err, osn.ErrGrantChanged) {
		t.Errorf("got %v", err)
	}

	s.ok(s.Disconnect(s.ctx, ines.v, app.App()))
	s.secret(s.AppToken(s.ctx, ines.v, "Quill", osn.Grant{Sides: wall}))
	s.fails(osn.Unauthenticated, s.asks(app, "a"))
}

func TestAFloodOfAnswersDoesNotBuryARefusal(t *testing.T) {
	s := newSite(t)
	ines := s.member("ines")
	app := s.viewerOf(s.secret(s.AppToken(s.ctx, ines.v, "Quill", osn.Grant{})))
	at := time.Now()
	entry := func(v osn.Viewer, refusal osn.Code, text string) osn.LogEntry {
		at = at.Add(time.Millisecond)
		return osn.LogEntry{App: v, AppRequest: osn.AppRequest{At: at, Refusal: refusal, Operation: text}}
	}
	s.ok(s.LogAppRequests(s.ctx, []osn.LogEntry{entry(app, osn.WalledOff, "\x00"+strings.Repeat("é", 5000)), entry(ines.v, "", "mine")}))
	for batch := range 3 {
		var entries []osn.LogEntry
		for i := range 70 {
			entries = append(entries, entry(app, "", fmt.Sprint(batch, i)))
		}
		s.ok(s.LogAppRequests(s.ctx, entries))
	}
	requests := func(snap *osn.Snapshot) ([]osn.AppRequest, error) { return snap.AppRequests(s.ctx, app.App()) }
	log := read(ines, requests)
	same(s, []any{len(log), log[0].Operation, log[49].Operation, log[50].Refusal}, []any{51, "2 69", "2 20", osn.WalledOff})

	s.ok(s.Disconnect(s.ctx, ines.v, app.App()))
	s.ok(s.LogAppRequests(s.ctx, []osn.LogEntry{entry(app, "", "late")}))
	same(s, len(read(ines, requests)), 0)
}

func TestATrialIsHeldToItsBoundsAndLeavesNoTrace(t *testing.T) {
	s := newSite(t)
	ines := s.member("ines")
	post := ines.posts("secret", audience(labels.High, "friends"))
	trial := *ines
	var err error
	trial.v, err = s.TryAs(s.ctx, ines.v, osn.Grant{Scopes: scopes("a")})
	s.ok(err)

	same(s, trial.canSee(post), false)
	s.fails(osn.Denied, errorOf(s.Post(s.ctx, trial.v, osn.Post{Text: "x", Audience: audience(labels.VeryLow, "friends")})))
	trial.posts("allowed", audience(labels.Low, "friends"))
	s.fails(osn.Denied, errorOf(s.TryAs(s.ctx, trial.v, osn.Grant{Ceiling: new(labels.VeryHigh)})))
	s.ok(s.asks(trial.v, "a"))
	same(s, len(ines.connections()), 0)
}

func TestAConsentThatAStrikeHasOvertakenIsRefused(t *testing.T) {
	s := newSite(t)
	ines := s.member("ines")
	app := s.viewerOf(s.secret(s.AppToken(s.ctx, ines.v, "Quill", osn.Grant{Sides: wall})))
	smaller := osn.Grant{Sides: [][]osn.Scope{scopes("a"), scopes("c")}, Replaces: &ines.connections()[0].Version}
	s.ok(s.asks(app, "a"))
	if err := s.Connect(s.ctx, ines.v, app.App(), smaller); !errors.Is(err, osn.ErrGrantChanged) {
		t.Errorf("got %v", err)
	}
	smaller.Replaces = &ines.connections()[0].Version
	s.ok(s.Connect(s.ctx, ines.v, app.App(), smaller))
}
