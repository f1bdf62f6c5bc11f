package resolve

import (
	"cmp"
	"context"
	"fmt"
	"strings"
	"time"

	"github.com/google/uuid"
	graphql "github.com/graph-gophers/graphql-go"

	"github.com/lamplight/lamplight/enforcement/precision"
	"github.com/lamplight/lamplight/osn"
)

// The mutations of precision rules.

func (m *mutation) SetDefaultPrecision(ctx context.Context, args struct{ Precision precisionLevel }) (bool, error) {
	return change(ctx, func(v osn.Viewer) error { return m.service.SetDefaultPrecision(ctx, v, args.Precision.Level) })
}

func (m *mutation) AddPrecisionRule(ctx context.Context, args struct {
	Rule        ruleInput
	DerivedFrom *graphql.ID
}) (graphql.ID, error) {
	var id uuid.UUID
	_, err := change(ctx, func(v osn.Viewer) (err error) {
		var given optionals
		terms, source := args.Rule.terms(&given), given.id("derivedFrom", args.DerivedFrom)
		if given.err != nil {
			return given.err
		}
		id, err = m.service.AddPrecisionRule(ctx, v, terms, source)
		return err
	})
	return idOf(id), err
}

func (m *mutation) DeletePrecisionRule(ctx context.Context, args struct{ ID graphql.ID }) (bool, error) {
	return changeOn(ctx, "id", args.ID, m.service.DeletePrecisionRule)
}

type ruleInput struct {
	User, App            *graphql.ID
	Group                *string
	Precision            precisionLevel
	Named, Delegable     bool
	Days                 *[]weekday
	From, Until          *string
	TimeZone             string
	Country, City, Venue *string
}

func (in ruleInput) terms(given *optionals) osn.RuleTerms {
	return osn.RuleTerms{
		User: given.id("user", in.User), Group: given.text("group", in.Group), App: given.id("app", in.App),
		Precision: in.Precision.Level, Named: in.Named, Delegable: in.Delegable,
		Days: given.days(in.Days), From: given.text("from", in.From), Until: given.text("until", in.Until),
		TimeZone: given.text("timeZone", &in.TimeZone),
		Country:  given.text("country", in.Country), City: given.text("city", in.City), Venue: given.text("venue", in.Venue),
	}
}

// optionals reads the parts of a rule that may be left out, and keeps the first
// fault. osn takes a zero value for a part that is left out, so one that a client
// sends is refused: it would drop a condition, and the rule would give more.
type optionals struct{ err error }

func (o *optionals) fail(err error) { o.err = cmp.Or(o.err, err) }

func (o *optionals) text(name string, text *string) string {
	if text != nil && strings.TrimSpace(*text) == "" {
		o.fail(badInput("%q is empty; give it a value or leave it out", name))
	}
	return valueOf(text)
}

func (o *optionals) id(name string, text *graphql.ID) uuid.UUID {
	if text == nil {
		return uuid.Nil
	}
	id, err := parseID(name, *text)
	if o.fail(err); id == uuid.Nil {
		o.fail(osn.ErrNotFound)
	}
	return id
}

func (o *optionals) days(given *[]weekday) (days []time.Weekday) {
	if given != nil && len(*given) == 0 {
		o.fail(badInput(`"days" is empty; name a day, or leave it out for every day`))
	}
	for _, day := range valueOf(given) {
		days = append(days, day.Weekday)
	}
	return days
}

// precisionLevel reads the enum Precision.
type precisionLevel struct{ precision.Level }

func (precisionLevel) ImplementsGraphQLType(name string) bool { return name == "Precision" }

func (l *precisionLevel) UnmarshalGraphQL(input any) (err error) {
	name, _ := input.(string)
	l.Level, err = precision.ParseLevel(name)
	return err
}

// weekday reads the enum Weekday.
type weekday struct{ time.Weekday }

func (weekday) ImplementsGraphQLType(name string) bool { return name == "Weekday" }

func (d *weekday) UnmarshalGraphQL(input any) error {
	name, _ := input.(string)
	for d.Weekday = range time.Saturday + 1 {
		if strings.EqualFold(name, d.String()) {
			return nil
		}
	}
	return fmt.Errorf("%q is no weekday", name)
}
