package export

import (
	"context"
	"strings"
	"time"

	"github.com/google/uuid"

	"github.com/lamplight/lamplight/osn"
	"github.com/lamplight/lamplight/web/internal/locations"
)

// precisionRules is how exactly the member lets others see places.
type precisionRules struct {
	Default string `json:"default"`
	Own     []rule `json:"rules"`
	// PassedOn are on other people's places. The conditions further up each chain are their secret.
	PassedOn []rule `json:"passedOn"`

	DefaultWords locations.Sight `json:"-"`
}

type rule struct {
	ID        uuid.UUID `json:"id"`
	CreatedAt time.Time `json:"createdAt"`
	Owner     *person   `json:"owner,omitempty"`
	User      *person   `json:"user,omitempty"`
	Group     string    `json:"group,omitempty"`
	App       string    `json:"app,omitempty"`
	Precision string    `json:"precision"`
	Named     bool      `json:"named"`
	Delegable bool      `json:"delegable"`
	Days      []string  `json:"days,omitempty"`
	From      string    `json:"from,omitempty"`
	Until     string    `json:"until,omitempty"`
	TimeZone  string    `json:"timeZone,omitempty"`
	Country   string    `json:"country,omitempty"`
	City      string    `json:"city,omitempty"`
	Venue     string    `json:"venue,omitempty"`

	Words locations.Rule `json:"-"`
}

func ruleOf(r osn.Rule) rule {
	return rule{
		ID: r.ID, CreatedAt: r.CreatedAt, User: personOrNil(r.Licensee), Group: r.Group, App: r.AppName,
		Precision: r.Precision.String(), Named: r.Named, Delegable: r.Delegable,
		Days: mapped(r.Days, func(day time.Weekday) string { return strings.ToUpper(day.String()) }),
		From: r.From, Until: r.Until, TimeZone: r.TimeZone, Country: r.Country, City: r.City, Venue: r.Venue,
		Words: locations.Describe(r),
	}
}

func personOrNil(m *osn.Member) *person {
	if m == nil {
		return nil
	}
	return new(personOf(*m))
}

func (p *precisionRules) load(ctx context.Context, snap *osn.Snapshot, _ osn.Member) error {
	rules, err := snap.PrecisionRules(ctx)
	p.Default, p.DefaultWords, p.Own = rules.Default.String(), locations.Sight(rules.Default), mapped(rules.Own, ruleOf)
	p.PassedOn = mapped(rules.PassedOn, func(d osn.Delegation) rule {
		passed := ruleOf(d.Rule)
		passed.Owner = personOrNil(d.Owner)
		return passed
	})
	return err
}
