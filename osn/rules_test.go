package osn_test

import (
	"errors"
	"strings"
	"testing"
	"time"

	"github.com/google/uuid"

	"github.com/lamplight/lamplight/enforcement/precision"
	"github.com/lamplight/lamplight/internal/limits"
	"github.com/lamplight/lamplight/labels"
	"github.com/lamplight/lamplight/osn"
)

// termsFor gives a friend a named, delegable token.
func termsFor(friend *member, level precision.Level) osn.RuleTerms {
	return osn.RuleTerms{User: friend.ID, Precision: level, Named: true, Delegable: true}
}

func termsForGroup(name string, level precision.Level) osn.RuleTerms {
	return osn.RuleTerms{Group: name, Precision: level, Named: true, Delegable: true}
}

func (m *member) triesRule(terms osn.RuleTerms, source uuid.UUID) error {
	return errorOf(m.s.AddPrecisionRule(m.s.ctx, m.v, terms, source))
}

func (m *member) passesOn(source uuid.UUID, terms osn.RuleTerms) uuid.UUID {
	m.s.t.Helper()
	id, err := m.s.AddPrecisionRule(m.s.ctx, m.v, terms, source)
	m.s.ok(err)
	return id
}

func (m *member) addsRule(terms osn.RuleTerms) uuid.UUID {
	m.s.t.Helper()
	return m.passesOn(uuid.Nil, terms)
}

func (m *member) rulesMade() osn.PrecisionRules {
	m.s.t.Helper()
	return read(m, func(snap *osn.Snapshot) (osn.PrecisionRules, error) { return snap.PrecisionRules(m.s.ctx) })
}

// wasAtCafe adds a public location in Košice.
func (m *member) wasAtCafe(at string) osn.Object {
	m.s.t.Helper()
	when, err := time.Parse(time.RFC3339, at)
	m.s.ok(err)
	place := osn.Place{Country: "Slovensko", City: "Košice", Venue: "Café Luz", Latitude: new(48.72), Longitude: new(21.26), At: when}
	return m.s.made(m.s.AddLocation(m.s.ctx, m.v, m.posts("Here", everyone).ID, place, everyone))
}

// levelOf tells from its fields how exactly m sees a location from wasAtCafe.
func (m *member) levelOf(location osn.Object) precision.Level {
	m.s.t.Helper()
	o, err := m.opens(location.ID)
	if errors.Is(err, osn.ErrNotFound) {
		return precision.None
	}
	m.s.ok(err)
	switch {
	case o.Place.Latitude != nil:
		return precision.Exact
	case o.Place.Venue != "":
		return precision.Venue
	case o.Place.City != "":
		return precision.City
	}
	return precision.Country
}

const fridayNoon = "2026-03-13T12:00:00Z"

func TestTheLifeOfARule(t *testing.T) {
	s := newSite(t)
	ada, bo := s.member("ada"), s.member("bo")
	ada.befriends(bo)
	ada.makesGroup("Work", bo)
	// In Bratislava the first is half past one on Saturday, and so is the second, in summer time.
	winter, summer, late := ada.wasAtCafe("2026-03-28T00:30:00Z"), ada.wasAtCafe("2026-04-03T23:30:00Z"), ada.wasAtCafe("2026-04-04T00:30:00Z")
	levels := func() []precision.Level {
		return []precision.Level{bo.levelOf(winter), bo.levelOf(summer), bo.levelOf(late)}
	}
	same(s, ada.rulesMade(), osn.PrecisionRules{Default: precision.Venue})
	s.ok(s.SetDefaultPrecision(s.ctx, ada.v, precision.Country))

	terms := osn.RuleTerms{
		Group: "WORK", Precision: precision.City, Named: true, Days: []time.Weekday{time.Sunday, time.Friday, time.Friday},
		From: "22:00", Until: "2:00", TimeZone: "Europe/Bratislava", City: " KOSICE ",
	}
	id, err := s.AddPrecisionRule(s.ctx, ada.v.Once("form"), terms, uuid.Nil)
	s.ok(err)
	again, err := s.AddPrecisionRule(s.ctx, ada.v.Once("form"), terms, uuid.Nil)
	s.ok(err)
	same(s, again, id)
	same(s, levels(), []precision.Level{precision.City, precision.City, precision.None})

	s.ok(s.RenameGroup(s.ctx, ada.v, "Work", "Office"))
	terms.Group, terms.Days, terms.Until, terms.City = "Office", []time.Weekday{time.Friday, time.Sunday}, "02:00", "KOSICE"
	made := ada.rulesMade()
	same(s, made, osn.PrecisionRules{Default: precision.Country, Own: []osn.Rule{{ID: id, RuleTerms: terms, CreatedAt: made.Own[0].CreatedAt}}})

	s.ok(s.ChangePrecisionRule(s.ctx, ada.v, id, osn.RuleTerms{User: bo.ID, Precision: precision.Exact, Named: true, From: "00:15"}))
	same(s, levels(), []precision.Level{precision.Exact, precision.Exact, precision.Exact})
	changed := ada.rulesMade().Own[0]
	same(s, []string{changed.Licensee.Handle, changed.Group, changed.From, changed.Until, changed.TimeZone}, []string{"bo", "", "00:15", "00:00", "UTC"})

	s.ok(s.DeletePrecisionRule(s.ctx, ada.v, id))
	same(s, bo.levelOf(late), precision.Country)
	s.fails(osn.NotFound, s.DeletePrecisionRule(s.ctx, ada.v, id))
}

func TestABadRuleStoresNothing(t *testing.T) {
	s := newSite(t)
	ada, bo, stranger, blocker := s.member("ada"), s.member("bo"), s.member("cy"), s.member("di")
	ada.befriends(bo)
	blocker.blocks(ada)
	app := ada.connects(osn.Grant{}).v.App()
	id := ada.addsRule(termsFor(bo, precision.City))
	before := ada.rulesMade()

	for _, c := range []struct {
		terms osn.RuleTerms
		code  osn.Code
		cause string
	}{
		{osn.RuleTerms{}, osn.BadInput, "needs a licensee"},
		{osn.RuleTerms{User: bo.ID, Group: osn.FriendsGroup}, osn.BadInput, "only one licensee"},
		{osn.RuleTerms{Group: osn.FriendsGroup, App: app}, osn.BadInput, "only one licensee"},
		{osn.RuleTerms{Group: "Choir"}, osn.BadInput, "no group"},
		{osn.RuleTerms{Group: "a\x00"}, osn.BadInput, "no group"},
		{osn.RuleTerms{User: ada.ID}, osn.BadInput, "yourself"},
		{osn.RuleTerms{User: stranger.ID}, osn.Denied, "only a friend"},
		{osn.RuleTerms{User: blocker.ID}, osn.NotFound, "not found"},
		{osn.RuleTerms{User: uuid.New()}, osn.NotFound, "not found"},
		{osn.RuleTerms{App: uuid.New()}, osn.NotFound, "not found"},
		{osn.RuleTerms{App: app, Delegable: true}, osn.BadInput, "cannot be delegable"},
		{termsFor(bo, precision.None), osn.BadInput, "nothing to pass on"},
		{osn.RuleTerms{User: bo.ID, Precision: precision.Exact + 1}, osn.BadInput, "no such precision"},
		{osn.RuleTerms{User: bo.ID, TimeZone: "Europe/Atlantis"}, osn.BadInput, `"Europe/Atlantis" is not a time zone`},
		{osn.RuleTerms{User: bo.ID, TimeZone: "Local"}, osn.BadInput, "not a time zone"},
		{osn.RuleTerms{User: bo.ID, From: "25:00"}, osn.BadInput, `"25:00" is not a time of day`},
		{osn.RuleTerms{User: bo.ID, From: "09:00", Until: "17:60"}, osn.BadInput, `"17:60" is not a time of day`},
		{osn.RuleTerms{User: bo.ID, From: "24:00", Until: "01:00"}, osn.BadInput, "cannot start at 24:00"},
		{osn.RuleTerms{User: bo.ID, From: "09:00", Until: "9:00"}, osn.BadInput, "starts and ends at 09:00"},
		{osn.RuleTerms{User: bo.ID, Days: []time.Weekday{7}}, osn.BadInput, "no such weekday"},
		{osn.RuleTerms{User: bo.ID, Days: []time.Weekday{-1}}, osn.BadInput, "no such weekday"},
		{osn.RuleTerms{User: bo.ID, Country: "a\x00"}, osn.BadInput, "NUL"},
		{osn.RuleTerms{User: bo.ID, City: " "}, osn.BadInput, "city is blank"},
		{osn.RuleTerms{User: bo.ID, City: "\u0301"}, osn.BadInput, "city is blank"},
		{osn.RuleTerms{User: bo.ID, Venue: "\xff"}, osn.BadInput, "UTF-8"},
		{osn.RuleTerms{User: bo.ID, Venue: strings.Repeat("é", limits.NameLength+1)}, osn.Limit, "longer than"},
	} {
		s.fails(c.code, ada.triesRule(c.terms, uuid.Nil), c.cause)
		s.fails(c.code, s.ChangePrecisionRule(s.ctx, ada.v, id, c.terms), c.cause)
	}
	s.fails(osn.BadInput, s.SetDefaultPrecision(s.ctx, ada.v, precision.Exact+1), "no such precision")
	same(s, ada.rulesMade(), before)
}

func TestNoAppReadsOrChangesRules(t *testing.T) {
	s := newSite(t)
	ada, bo := s.member("ada"), s.member("bo")
	ada.befriends(bo)
	terms := termsFor(bo, precision.City)
	own, held := ada.addsRule(terms), bo.addsRule(termsFor(ada, precision.City))
	looking, err := s.ViewAs(s.ctx, ada.v, bo.ID)
	s.ok(err)
	for _, m := range []*member{ada.connects(osn.Grant{}), {ada.Member, looking, s}} {
		s.fails(osn.Denied, s.SetDefaultPrecision(s.ctx, m.v, precision.Exact))
		s.fails(osn.Denied, m.triesRule(terms, uuid.Nil))
		s.fails(osn.Denied, s.ChangePrecisionRule(s.ctx, m.v, own, terms))
		s.fails(osn.Denied, s.DeletePrecisionRule(s.ctx, m.v, own))
		s.ok(s.Read(s.ctx, m.v, func(snap *osn.Snapshot) error {
			s.fails(osn.Denied, errorOf(snap.PrecisionRules(s.ctx)))
			s.fails(osn.Denied, errorOf(snap.Delegations(s.ctx, osn.Page{First: 1})))
			s.fails(osn.Denied, errorOf(snap.PassableRules(s.ctx, osn.Page{First: 1})))
			s.fails(osn.Denied, errorOf(snap.PassableRule(s.ctx, held)))
			return nil
		}))
	}
}

func TestARuleGoesWithItsLicensee(t *testing.T) {
	s := newSite(t)
	ada, bo := s.member("ada"), s.member("bo")
	ada.befriends(bo)
	ada.makesGroup("Work", bo)
	app, _, err := s.RegisterApp(s.ctx, bo.v, osn.Registration{Name: "Atlas"}, false)
	s.ok(err)
	ada.addsRule(osn.RuleTerms{App: app, Precision: precision.Country})
	ada.addsRule(termsForGroup("Work", precision.Exact))
	ada.addsRule(termsFor(bo, precision.Exact))
	bo.addsRule(termsFor(ada, precision.Exact))
	kept := ada.addsRule(termsForGroup(osn.FriendsGroup, precision.City))
	same(s, ada.rulesMade().Own[0].AppName, "Atlas")

	s.ok(s.DeleteApp(s.ctx, bo.v, app))
	s.ok(s.DeleteGroup(s.ctx, ada.v, "Work"))
	bo.unfriends(ada)
	bo.befriends(ada)
	ada.makesGroup("Choir", bo) // It takes the deleted group's place.
	same(s, bo.levelOf(ada.wasAtCafe(fridayNoon)), precision.City)
	same(s, []int{len(ada.rulesMade().Own), len(bo.rulesMade().Own)}, []int{1, 0})
	same(s, ada.rulesMade().Own[0].ID, kept)
}

func TestNobodyLiftsTheirOwnRuleByEndingAFriendship(t *testing.T) {
	s := newSite(t)
	ada, bo, cy, di := s.member("ada"), s.member("bo"), s.member("cy"), s.member("di")
	ada.befriends(bo, cy, di)
	di.befriends(bo)
	cafe := ada.wasAtCafe(fridayNoon)
	s.ok(s.SetDefaultPrecision(s.ctx, ada.v, precision.City))
	nothing := ada.addsRule(osn.RuleTerms{User: bo.ID})
	ada.addsRule(osn.RuleTerms{User: cy.ID, Precision: precision.Exact, Named: true, Country: "Portugal"})
	di.passesOn(ada.addsRule(termsFor(di, precision.Venue)), termsFor(bo, precision.Venue))
	levels := func() []precision.Level {
		return []precision.Level{bo.levelOf(cafe), cy.levelOf(cafe), di.levelOf(cafe)}
	}

	bo.unfriends(ada)
	di.unfriends(ada)
	cy.blocks(ada)
	same(s, len(ada.rulesMade().Own), 2)
	s.ok(s.Unblock(s.ctx, cy.v, ada.ID))
	same(s, len(ada.rulesMade().Own), 3)
	same(s, levels(), []precision.Level{precision.None, precision.None, precision.City})
	same(s, []int{ada.delegations(tenRules).Total, di.passableRules(tenRules).Total}, []int{0, 0})

	// A former friend gets no more than a stranger, and nothing revives.
	s.ok(s.SetDefaultPrecision(s.ctx, ada.v, precision.Country))
	same(s, di.levelOf(cafe), precision.Country)
	for _, more := range []osn.RuleTerms{termsFor(bo, precision.Country), {User: bo.ID, Precision: precision.City}} {
		s.fails(osn.Denied, s.ChangePrecisionRule(s.ctx, ada.v, nothing, more), "former friend")
	}
	s.ok(s.ChangePrecisionRule(s.ctx, ada.v, nothing, osn.RuleTerms{User: bo.ID, Precision: precision.Country, Named: true, Country: "Peru"}))
	ada.befriends(bo, cy, di)
	same(s, levels(), []precision.Level{precision.None, precision.None, precision.Country})

	bo.unfriends(ada)
	s.ok(s.DeletePrecisionRule(s.ctx, ada.v, nothing))
	same(s, bo.levelOf(cafe), precision.Country)
}

func TestTheOwnerIsToldWhoWillSeeMore(t *testing.T) {
	s := newSite(t)
	ada, bo, cy, di := s.member("ada"), s.member("bo"), s.member("cy"), s.member("di")
	ada.befriends(bo, cy, di)
	bo.befriends(di)
	ada.makesGroup("Work", bo, cy, di)
	s.ok(s.CreateGroup(s.ctx, ada.v, "Choir"))
	ada.gives(di, cleared(labels.Medium, "Work", "Choir"))
	ada.addsRule(termsForGroup("Choir", precision.Country))
	ada.addsRule(termsFor(cy, precision.Country))
	bo.passesOn(ada.addsRule(termsForGroup("Work", precision.City)), termsFor(di, precision.City))

	effectOf := func(change osn.AccessChange) (effect osn.Effect, finer []precision.Level) {
		effect = read(ada, func(snap *osn.Snapshot) (osn.Effect, error) { return snap.Effect(s.ctx, change) })
		for _, friend := range effect.Friends {
			finer = append(finer, friend.Finer)
		}
		return effect, finer
	}
	effect, finer := effectOf(osn.AccessChange{Friends: []uuid.UUID{bo.ID}, Leave: []string{"Work"}})
	same(s, finer, []precision.Level{precision.Venue})
	same(s, []int{effect.DeletedRules, effect.Friends[0].LosesDelegations}, []int{0, 1})

	deletion := osn.AccessChange{DeleteGroup: "Work"}
	effect, finer = effectOf(deletion)
	same(s, finer, []precision.Level{precision.Venue, precision.None, precision.None})
	same(s, effect.DeletedRules, 1)

	// What was confirmed no longer holds.
	s.ok(s.SetDefaultPrecision(s.ctx, ada.v, precision.Exact))
	same(s, s.ChangeAccess(s.ctx, ada.v, deletion, effect.Seal), osn.ErrEffectChanged)
	effect, _ = effectOf(deletion)
	s.ok(s.ChangeAccess(s.ctx, ada.v, deletion, effect.Seal))
	same(s, bo.levelOf(ada.wasAtCafe(fridayNoon)), effect.Friends[0].Finer)
}

func TestTermsWarnOfWhatAMatchTells(t *testing.T) {
	terms := osn.RuleTerms{Precision: precision.City, City: "Porto", Venue: "Café Luz", From: "09:00"}
	if got, want := terms.Tells(), (precision.Tells{Venue: true, Hours: true}); got != want {
		t.Errorf("got %+v, want %+v", got, want)
	}
}
