package demo

import (
	"time"

	"github.com/google/uuid"

	"github.com/lamplight/lamplight/enforcement/precision"
	"github.com/lamplight/lamplight/labels"
	"github.com/lamplight/lamplight/osn"
)

var (
	cafe    = spot("Italy", "Varese", "Café Luna", 45.8183, 8.8263)
	office  = spot("Italy", "Milan", "The office", 45.4781, 9.1900)
	library = spot("Italy", "Como", "The library", 45.8066, 9.0864)
	ferry   = spot("Italy", "Laveno", "The ferry", 45.9097, 8.6184)
	market  = spot("Switzerland", "Lugano", "The market", 46.0037, 8.9511)
	castle  = spot("Switzerland", "Bellinzona", "The castle", 46.1929, 9.0222)
)

// bouncer is the Bouncer paper's Figures 5 to 8. Its buildings are countries here,
// its floors towns and its rooms venues: Benton Hall is Italy, and Kreger Hall Switzerland.
func bouncer(s *script) {
	s.befriend("bob", "eve", nil)
	s.befriend("eve", "alice", nil)
	alice := s.actors["alice"].id
	s.rule("bob", osn.RuleTerms{User: alice, Precision: precision.Country, Named: true, From: "00:00", Until: "23:00"})
	s.rule("eve", osn.RuleTerms{User: alice, Precision: precision.Exact, Named: true, From: "06:00", Until: "13:00", Country: "Italy"})
	s.rule("eve", osn.RuleTerms{User: alice, Precision: precision.City, Named: true, From: "00:00", Until: "13:00", Country: "Switzerland"})

	s.travel("bob", "Errands all morning.", cafe.on(time.Friday, 10, 40), cafe.on(time.Friday, 10, 41), library.on(time.Friday, 11, 41))
	s.travel("eve", "Over the border and back.",
		cafe.on(time.Friday, 10, 42), library.on(time.Friday, 11, 42), spot("Italy", "Como", "The funicular", 45.8176, 9.0829).on(time.Friday, 11, 44),
		market.on(time.Friday, 12, 43), castle.on(time.Friday, 12, 43), office.on(time.Friday, 13, 43))
}

// alicesWeek gives Alice places of her own, which her friends see at four precisions.
func alicesWeek(s *script) {
	s.rule("alice", osn.RuleTerms{User: s.actors["bob"].id, Precision: precision.Exact, Named: true})
	s.rule("alice", osn.RuleTerms{User: s.actors["javier"].id, Precision: precision.City, Named: true})
	s.rule("alice", osn.RuleTerms{User: s.actors["mina"].id, Precision: precision.Country, Named: true})
	s.travel("alice", "Looking for somewhere to sing.", library.on(time.Wednesday, 17, 30), castle.on(time.Saturday, 10, 0))
}

// waltsWeek gives Walt a rule of each sort, a rule to pass on, and friends whom he sees at each precision.
func waltsWeek(s *script) {
	id := func(handle string) uuid.UUID { return s.actors[handle].id }
	forDima := s.rule("walt", osn.RuleTerms{User: id("dima"), Precision: precision.Exact, Named: true, Delegable: true})
	s.rule("walt", osn.RuleTerms{
		Group: colleagues, Precision: precision.City, Named: true, From: "09:00", Until: "17:00", TimeZone: "Europe/Rome",
		Days: []time.Weekday{time.Monday, time.Tuesday, time.Wednesday, time.Thursday, time.Friday},
	})
	s.passOn("dima", forDima, osn.RuleTerms{User: id("mike"), Precision: precision.Exact, Named: true, Days: []time.Weekday{time.Saturday, time.Sunday}})
	s.travel("walt", "Work, coffee, ferry.", office.on(time.Tuesday, 10, 0), cafe.on(time.Tuesday, 18, 30), ferry.on(time.Saturday, 11, 15))

	s.rule("dima", osn.RuleTerms{User: id("walt"), Precision: precision.Exact, Named: true, Delegable: true})
	s.travel("dima", "A week of small trips.", cafe.on(time.Monday, 8, 10), library.on(time.Wednesday, 15, 0), market.on(time.Friday, 9, 30), ferry.on(time.Saturday, 11, 15))
	s.rule("lina", osn.RuleTerms{Group: friends, Precision: precision.City})
	s.travel("lina", "In town for once.", office.on(time.Thursday, 9, 0))
	s.rule("javier", osn.RuleTerms{User: id("walt"), Precision: precision.Country, Named: true})
	s.travel("javier", "Castles, for the camera.", castle.on(time.Sunday, 14, 0))
	s.travel("mike", "Two meetings and a cake.", office.on(time.Tuesday, 13, 0), cafe.on(time.Thursday, 16, 20))
}

type place osn.Place

func spot(country, city, venue string, latitude, longitude float64) place {
	return place{Country: country, City: city, Venue: venue, Latitude: &latitude, Longitude: &longitude}
}

// on dates a visit in last week, in UTC.
func (p place) on(day time.Weekday, hour, minute int) osn.Place {
	sinceMonday := func(day time.Weekday) int { return (int(day) + 6) % 7 }
	now := time.Now().UTC()
	p.At = time.Date(now.Year(), now.Month(), now.Day()-sinceMonday(now.Weekday())-7+sinceMonday(day), hour, minute, 0, 0, time.UTC)
	return osn.Place(p)
}

// travel posts for friends, with places that all its readers may see.
func (s *script) travel(who, text string, places ...osn.Place) {
	to := audience(labels.VeryLow, friends)
	post := s.post(who, osn.Post{Text: text, Audience: to})
	for _, p := range places {
		s.locate(who, post, p, to)
	}
}

func (s *script) rule(who string, terms osn.RuleTerms) uuid.UUID {
	return s.passOn(who, uuid.Nil, terms)
}

func (s *script) passOn(who string, source uuid.UUID, terms osn.RuleTerms) (id uuid.UUID) {
	s.do(who, func(v osn.Viewer) (err error) {
		id, err = s.site.AddPrecisionRule(s.ctx, v, terms, source)
		return err
	})
	return id
}
