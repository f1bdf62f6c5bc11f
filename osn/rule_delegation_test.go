package osn_test

import (
	"fmt"
	"testing"
	"time"

	"github.com/google/uuid"
	"github.com/jackc/pgx/v5/pgxpool"

	"github.com/lamplight/lamplight/enforcement/precision"
	"github.com/lamplight/lamplight/internal/limits"
	"github.com/lamplight/lamplight/internal/testdb"
	"github.com/lamplight/lamplight/labels"
	"github.com/lamplight/lamplight/osn"
)

// A relay is a line of friends. Ada shows strangers nothing, and has a rule for her
// group Work, which Bo has passed on to Cy, and Cy to Di.
type relay struct {
	ada, bo, cy, di  *member
	root, toCy, toDi uuid.UUID
	cafe             osn.Object
}

func (s *site) relay(n int) relay {
	s.t.Helper()
	join := func(name string) *member { return s.member(fmt.Sprint(name, n)) }
	r := relay{ada: join("ada"), bo: join("bo"), cy: join("cy"), di: join("di")}
	r.bo.befriends(r.ada, r.cy)
	r.cy.befriends(r.di)
	r.ada.makesGroup("Work", r.bo)
	s.ok(s.SetDefaultPrecision(s.ctx, r.ada.v, precision.None))
	r.root = r.ada.addsRule(termsForGroup("Work", precision.Venue))
	r.toCy = r.bo.passesOn(r.root, termsFor(r.cy, precision.Venue))
	r.toDi = r.cy.passesOn(r.toCy, termsFor(r.di, precision.City))
	r.cafe = r.ada.wasAtCafe(fridayNoon)
	return r
}

func (m *member) delegations(page osn.Page) osn.List[osn.Delegation] {
	m.s.t.Helper()
	return read(m, func(snap *osn.Snapshot) (osn.List[osn.Delegation], error) { return snap.Delegations(m.s.ctx, page) })
}

func (m *member) passableRules(page osn.Page) osn.List[osn.PassableRule] {
	m.s.t.Helper()
	return read(m, func(snap *osn.Snapshot) (osn.List[osn.PassableRule], error) { return snap.PassableRules(m.s.ctx, page) })
}

var tenRules = osn.Page{First: 10, Count: true}

func TestADelegationIsHeldToItsChain(t *testing.T) {
	s := newSite(t)
	r := s.relay(0)
	saturday := r.ada.wasAtCafe("2026-03-14T12:00:00Z")
	levels := func() []precision.Level {
		return []precision.Level{r.cy.levelOf(r.cafe), r.di.levelOf(r.cafe), r.di.levelOf(saturday)}
	}
	same(s, levels(), []precision.Level{precision.Venue, precision.City, precision.City})

	fridays := termsFor(r.cy, precision.Venue)
	fridays.Days = []time.Weekday{time.Friday}
	s.ok(s.ChangePrecisionRule(s.ctx, r.bo.v, r.toCy, fridays))
	same(s, levels(), []precision.Level{precision.Venue, precision.City, precision.None})

	root := termsForGroup("Work", precision.Country)
	s.ok(s.ChangePrecisionRule(s.ctx, r.ada.v, r.root, root))
	same(s, levels(), []precision.Level{precision.Country, precision.Country, precision.None})
	same(s, r.cy.rulesMade().PassedOn[0].Precision, precision.Country)

	root.Country = "Portugal"
	s.ok(s.ChangePrecisionRule(s.ctx, r.ada.v, r.root, root))
	same(s, levels(), []precision.Level{precision.None, precision.None, precision.None})
}

func TestADelegationEndsWithAnyLink(t *testing.T) {
	t.Parallel()
	for layout, connect := range map[string]func(testing.TB) *pgxpool.Pool{"one server": testdb.New, "as a cluster": testdb.AsCluster} {
		t.Run(layout, func(t *testing.T) {
			t.Parallel()
			pool := connect(t)
			s := &site{Service: osn.New(pool), t: t, ctx: t.Context(), pool: pool, cast: map[string]*member{}}
			for i, c := range linkEnds(s) {
				r := s.relay(i)
				c.end(r)
				if got := r.di.levelOf(r.cafe); got != precision.None || r.ada.delegations(tenRules).Total != c.left {
					t.Errorf("after %s, Di sees %v and Ada finds %+v", c.name, got, r.ada.delegations(tenRules))
				}
			}
			testdb.CheckInvariants(t, s.pool)
		})
	}
}

// A linkEnd breaks a relay, and leaves so many delegations.
type linkEnd struct {
	name string
	left int
	end  func(relay)
}

func linkEnds(s *site) []linkEnd {
	leaves := func(m *member) {
		const password = "correct horse battery"
		signIn := func() osn.Session {
			session, err := s.Resume(s.ctx, s.secret(s.SignInByLink(s.ctx, s.secret(s.SignInLink(s.ctx, m.v)))))
			s.ok(err)
			return session
		}
		s.ok(s.ResetPassword(s.ctx, signIn(), password))
		s.ok(s.DeleteAccount(s.ctx, signIn(), password))
	}
	return []linkEnd{
		{"the source is deleted", 0, func(r relay) { s.ok(s.DeletePrecisionRule(s.ctx, r.ada.v, r.root)) }},
		{"the owner revokes the last link", 1, func(r relay) { s.ok(s.DeletePrecisionRule(s.ctx, r.ada.v, r.toDi)) }},
		{"a delegate takes theirs back", 0, func(r relay) { s.ok(s.DeletePrecisionRule(s.ctx, r.bo.v, r.toCy)) }},
		{"the source is no longer delegable", 0, func(r relay) {
			s.ok(s.ChangePrecisionRule(s.ctx, r.ada.v, r.root, osn.RuleTerms{Group: "Work", Precision: precision.Venue, Named: true}))
		}},
		{"the source gets another licensee", 0, func(r relay) {
			s.ok(s.ChangePrecisionRule(s.ctx, r.ada.v, r.root, termsForGroup(osn.FriendsGroup, precision.Venue)))
		}},
		{"the group is deleted", 0, func(r relay) { s.ok(s.DeleteGroup(s.ctx, r.ada.v, "Work")) }},
		{"a delegate leaves the group and comes back", 0, func(r relay) {
			r.ada.gives(r.bo, cleared(labels.Medium, osn.FriendsGroup))
			r.ada.gives(r.bo, cleared(labels.Medium, "Work"))
		}},
		{"everyone leaves the group", 0, func(r relay) {
			change := osn.AccessChange{Matching: &osn.FriendFilter{}, Leave: []string{"Work"}}
			effect := read(r.ada, func(snap *osn.Snapshot) (osn.Effect, error) { return snap.Effect(s.ctx, change) })
			s.ok(s.ChangeAccess(s.ctx, r.ada.v, change, effect.Seal))
		}},
		{"a member of the group gets a rule of their own", 0, func(r relay) { r.ada.addsRule(osn.RuleTerms{User: r.bo.ID}) }},
		{"a later delegate gets a rule of their own", 1, func(r relay) {
			r.ada.befriends(r.cy)
			r.ada.addsRule(osn.RuleTerms{User: r.cy.ID})
		}},
		{"the first friendship ends", 0, func(r relay) { r.bo.unfriends(r.ada) }},
		{"the second friendship ends and begins again", 0, func(r relay) {
			r.cy.unfriends(r.bo)
			r.cy.befriends(r.bo)
		}},
		{"the last friendship ends in a block", 1, func(r relay) { r.cy.blocks(r.di) }},
		{"the owner blocks a later delegate", 0, func(r relay) { r.ada.blocks(r.cy) }},
		{"the owner blocks the last licensee for a while", 1, func(r relay) {
			r.ada.blocks(r.di)
			same(s, len(r.cy.rulesMade().PassedOn), 0)
			s.ok(s.Unblock(s.ctx, r.ada.v, r.di.ID))
		}},
		{"a rule is passed on across a block, which is then lifted", 1, func(r relay) {
			r.di.blocks(r.ada)
			r.cy.passesOn(r.toCy, termsFor(r.di, precision.City))
			s.ok(s.Unblock(s.ctx, r.di.v, r.ada.ID))
		}},
		{"the first delegate deletes their account", 0, func(r relay) { leaves(r.bo) }},
		{"the second delegate deletes their account", 0, func(r relay) { leaves(r.cy) }},
	}
}

func TestOtherChangesLeaveADelegationAlone(t *testing.T) {
	s := newSite(t)
	r := s.relay(0)
	r.ada.gives(r.bo, cleared(labels.High, "Work"))
	r.bo.gives(r.ada, cleared(labels.Low))
	r.ada.befriends(r.cy, r.di)
	r.ada.unfriends(r.cy)
	r.bo.addsRule(osn.RuleTerms{User: r.cy.ID})
	r.ada.makesGroup("Choir")
	s.ok(s.DeleteGroup(s.ctx, r.ada.v, "Choir"))
	same(s, r.di.levelOf(r.cafe), precision.City)
}

func TestABadDelegationStoresNothing(t *testing.T) {
	s := newSite(t)
	r := s.relay(0)
	nameless := r.ada.addsRule(osn.RuleTerms{Group: "Work", Precision: precision.City, Delegable: true})
	for _, c := range []struct {
		terms osn.RuleTerms
		code  osn.Code
		cause string
	}{
		{osn.RuleTerms{User: r.cy.ID, Precision: precision.Venue}, osn.BadInput, "finer than its source, which gives CITY"},
		{osn.RuleTerms{User: r.cy.ID, Named: true}, osn.BadInput, "cannot be named"},
		{osn.RuleTerms{User: r.cy.ID, Venue: "Café Luz"}, osn.BadInput, "a place that is finer"},
		{osn.RuleTerms{User: r.cy.ID, From: "12:00"}, osn.BadInput, "cannot ask for hours"},
		{osn.RuleTerms{Group: osn.FriendsGroup}, osn.BadInput, "to a friend"},
		{osn.RuleTerms{App: uuid.New()}, osn.BadInput, "to a friend"},
		{osn.RuleTerms{User: r.ada.ID}, osn.BadInput, "to the owner"},
		{osn.RuleTerms{User: r.bo.ID}, osn.BadInput, "yourself"},
		{osn.RuleTerms{User: r.di.ID}, osn.Denied, "only a friend"},
	} {
		s.fails(c.code, r.bo.triesRule(c.terms, nameless), c.cause)
	}
	s.fails(osn.BadInput, s.ChangePrecisionRule(s.ctx, r.bo.v, r.toCy, termsFor(r.cy, precision.Exact)), "finer than its source")
	s.fails(osn.BadInput, r.ada.triesRule(termsFor(r.bo, precision.City), r.root), "that you were given")
	same(s, r.ada.delegations(tenRules).Total, 2)
	same(s, r.cy.levelOf(r.cafe), precision.Venue)
}

func TestEachSeesOnlyTheirPartOfAChain(t *testing.T) {
	s := newSite(t)
	r := s.relay(0)
	private := r.ada.addsRule(osn.RuleTerms{Group: "Work", Precision: precision.Exact, Venue: "Clinic"})
	r.ada.makesGroup("Family")
	others := r.ada.addsRule(termsForGroup("Family", precision.Exact))

	// The owner sees who was given access through whom, by the page.
	newest := r.ada.delegations(osn.Page{First: 1, Count: true})
	oldest := r.ada.delegations(osn.Page{First: 1, After: newest.Cursor})
	last := newest.Items[0]
	same(s, []uuid.UUID{last.ID, last.Root, last.User, oldest.Items[0].ID}, []uuid.UUID{r.toDi, r.root, r.di.ID, r.toCy})
	same(s, last.Through, []*osn.Member{&r.bo.Member, &r.cy.Member})
	same(s, []bool{newest.More, oldest.More, newest.Total == 2}, []bool{true, false, true})

	same(s, r.bo.passableRules(tenRules).Items,
		[]osn.PassableRule{{ID: r.root, Owner: r.ada.Member, From: r.ada.Member, Precision: precision.Venue, Named: true, Further: true}})
	same(s, r.di.passableRules(tenRules).Items,
		[]osn.PassableRule{{ID: r.toDi, Owner: r.ada.Member, From: r.cy.Member, Precision: precision.City, Named: true}})
	passed := r.cy.rulesMade().PassedOn[0]
	same(s, passed, osn.Delegation{Rule: last.Rule, Owner: &r.ada.Member})
	same(s, r.bo.delegations(tenRules).Total, 0)

	// To Bo, all of these are as a rule that never was.
	for _, id := range []uuid.UUID{uuid.New(), private, others, r.toDi} {
		terms := termsFor(r.cy, precision.Exact)
		same(s, r.bo.triesRule(terms, id), osn.ErrNotFound)
		same(s, s.ChangePrecisionRule(s.ctx, r.bo.v, id, terms), osn.ErrNotFound)
		same(s, s.DeletePrecisionRule(s.ctx, r.bo.v, id), osn.ErrNotFound)
		same(s, errorOf(try(r.bo, func(snap *osn.Snapshot) (osn.PassableRule, error) { return snap.PassableRule(s.ctx, id) })), osn.ErrNotFound)
	}
	s.fails(osn.Denied, s.DeletePrecisionRule(s.ctx, r.bo.v, r.root))
	s.fails(osn.Denied, s.ChangePrecisionRule(s.ctx, r.bo.v, r.root, termsFor(r.cy, precision.Exact)))
	s.fails(osn.Denied, s.ChangePrecisionRule(s.ctx, r.ada.v, r.toCy, termsFor(r.bo, precision.City)))

	// Cy is not refused for a block between others, and each side of it finds the other gone.
	r.di.blocks(r.ada)
	r.toDi = r.cy.passesOn(r.toCy, termsFor(r.di, precision.Country))
	same(s, []int{len(r.cy.rulesMade().PassedOn), r.ada.delegations(tenRules).Total, r.di.passableRules(tenRules).Total}, []int{1, 1, 0})
	same(s, s.DeletePrecisionRule(s.ctx, r.ada.v, r.toDi), osn.ErrNotFound)
	same(s, r.di.triesRule(termsFor(r.cy, precision.City), r.toDi), osn.ErrNotFound)

	// A rule for Bo himself sets aside those for his groups.
	r.ada.addsRule(osn.RuleTerms{User: r.bo.ID, Precision: precision.Country})
	same(s, r.bo.passableRules(tenRules).Total, 0)
	same(s, r.bo.triesRule(termsFor(r.cy, precision.City), r.root), osn.ErrNotFound)
}

func TestTheLimitsOfRules(t *testing.T) {
	s := newSite(t)
	r := s.relay(0)
	// fill copies a rule until its maker is one short of a limit.
	fill := func(id uuid.UUID, limit int) {
		s.exec(fmt.Sprintf(`
			INSERT INTO precision_rules (id, owner, maker, licensee, groups, level, named, delegable, source, sources, source_groups)
			SELECT gen_random_uuid(), owner, maker, licensee, groups, level, named, delegable, source, sources, source_groups
			FROM precision_rules, generate_series(1, %d) WHERE id = '%s'`, limit-2, id))
	}
	fill(r.toCy, limits.Delegations)
	r.bo.passesOn(r.root, termsFor(r.cy, precision.City))
	s.fails(osn.Limit, r.bo.triesRule(termsFor(r.cy, precision.City), r.root), "at most 100")
	// Bo has used up nothing of Ada's or Cy's, nor his room for rules of his own.
	r.bo.addsRule(termsFor(r.cy, precision.City))
	r.cy.passesOn(r.toCy, termsFor(r.di, precision.City))
	fill(r.root, limits.PrecisionRules)
	r.ada.addsRule(termsForGroup("Work", precision.City))
	s.fails(osn.Limit, r.ada.triesRule(termsForGroup("Work", precision.City), uuid.Nil), "at most 200")
	s.ok(s.ChangePrecisionRule(s.ctx, r.ada.v, r.root, termsForGroup("Work", precision.Exact)))

	page := r.bo.passableRules(osn.Page{First: 100, Count: true})
	rest := r.bo.passableRules(osn.Page{First: 100, After: page.Cursor})
	same(s, []bool{page.More, rest.More, page.Total == 200, len(rest.Items) == 100}, []bool{true, false, true, true})

	ed, flo := s.member("ed"), s.member("flo")
	ed.befriends(r.di, flo)
	toEd := r.di.passesOn(r.toDi, termsFor(ed, precision.City))
	same(s, ed.levelOf(r.cafe), precision.City)
	same(s, ed.passableRules(tenRules).Total, 0)
	s.fails(osn.Limit, ed.triesRule(termsFor(flo, precision.City), toEd), "at most 3 times")
}

func TestNoDelegationOutlivesALinkThatEndsMeanwhile(t *testing.T) {
	s := newSite(t)
	for i, delegatesFirst := range []bool{true, false, true, false} {
		r := s.relay(i)
		first := func() error { return r.cy.triesRule(termsFor(r.di, precision.Venue), r.toCy) }
		second := func() error { return s.RemoveFriend(s.ctx, r.ada.v, r.bo.ID) }
		if i >= 2 {
			second = func() error { return s.Block(s.ctx, r.ada.v, r.cy.ID) }
		}
		if delegatesFirst {
			delegated, ended := s.overlap(first, second)
			same(s, []error{delegated, ended}, []error{nil, nil})
		} else {
			ended, delegated := s.overlap(second, first)
			same(s, []error{delegated, ended}, []error{osn.ErrNotFound, nil})
		}
		same(s, r.di.levelOf(r.cafe), precision.None)
	}
}
