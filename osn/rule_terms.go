package osn

import (
	"cmp"
	"slices"
	"time"

	"github.com/google/uuid"

	"github.com/lamplight/lamplight/enforcement/precision"
	"github.com/lamplight/lamplight/internal/words"
	"github.com/lamplight/lamplight/internal/zones"
	"github.com/lamplight/lamplight/osn/internal/store"
)

// RuleTerms is what a member says in a precision rule: who sees which locations how exactly.
type RuleTerms struct {
	// The licensee is exactly one of a friend, a group and an app.
	User  uuid.UUID
	Group string
	App   uuid.UUID

	Precision precision.Level
	// Named says that a location is shown with its owner and under its post, and
	// Delegable that the licensee may pass the rule on.
	Named, Delegable bool

	// No days stand for every day. They are read back from Monday on.
	Days []time.Weekday
	// From and Until are like "09:00", and Until is excluded. One that is empty stands for
	// midnight. A window that runs past midnight belongs to the day on which it starts.
	From, Until string
	// TimeZone is an IANA name, or empty for UTC.
	TimeZone string
	// Names compare without case or accents. One that is empty asks for nothing.
	Country, City, Venue string
}

// Check returns the error that [Service.AddPrecisionRule] would give t whoever sent it.
func (t RuleTerms) Check() error {
	_, err := t.vet()
	return err
}

// Tells returns what a licensee could learn beyond the precision, from the very fact
// that a location is shown. Terms whose condition does not pass [RuleTerms.Check] tell nothing.
func (t RuleTerms) Tells() precision.Tells {
	condition, err := t.condition()
	if err != nil {
		return precision.Tells{}
	}
	return condition.Tells(t.token())
}

func (t RuleTerms) token() precision.Token {
	return precision.Token{Level: t.Precision, Named: t.Named, Delegable: t.Delegable}
}

// vet returns the terms as a rule that lacks only its people.
func (t RuleTerms) vet() (*store.Rule, error) {
	licensees := 0
	for _, given := range [...]bool{t.User != uuid.Nil, t.Group != "", t.App != uuid.Nil} {
		if given {
			licensees++
		}
	}
	switch {
	case licensees == 0:
		return nil, badInput("a rule needs a licensee: a user, a group or an app")
	case licensees > 1:
		return nil, badInput("a rule has only one licensee: a user, a group or an app")
	case t.Delegable && t.App != uuid.Nil:
		return nil, badInput("a rule for an app cannot be delegable, since no app passes a rule on")
	case t.Delegable && t.Precision == precision.None:
		return nil, badInput("a rule that shows nothing cannot be delegable, since there is nothing to pass on")
	}
	condition, err := t.condition()
	if err := cmp.Or(checkPrecision(t.Precision), err); err != nil {
		return nil, err
	}
	return &store.Rule{Rule: precision.Rule{Token: t.token(), Condition: condition}, ZoneName: condition.Zone.String()}, nil
}

func checkPrecision(level precision.Level) error {
	if !level.Valid() {
		return badInput("there is no such precision")
	}
	return nil
}

func (t RuleTerms) condition() (precision.Condition, error) {
	zone, known := zones.Find(cmp.Or(t.TimeZone, "UTC"))
	if !known {
		return precision.Condition{}, badInput("%s is not a time zone: use a name like Europe/Rome", quote(t.TimeZone))
	}
	if slices.ContainsFunc(t.Days, func(day time.Weekday) bool { return day < time.Sunday || day > time.Saturday }) {
		return precision.Condition{}, badInput("there is no such weekday")
	}
	from, until, hoursErr := t.hours()
	country, countryErr := placeName("country", t.Country)
	city, cityErr := placeName("city", t.City)
	venue, venueErr := placeName("venue", t.Venue)
	return settled(precision.Condition{
		Days: precision.DaysOf(t.Days...), From: from, Until: until, Zone: zone, Country: country, City: city, Venue: venue,
	}, cmp.Or(hoursErr, countryErr, cityErr, venueErr))
}

func (t RuleTerms) hours() (from, until precision.Clock, err error) {
	from, fromErr := precision.ParseClock(cmp.Or(t.From, "00:00"))
	until, untilErr := precision.ParseClock(cmp.Or(t.Until, "24:00"))
	switch {
	case fromErr != nil || untilErr != nil:
		return 0, 0, badInput("%s", cmp.Or(fromErr, untilErr))
	case from == precision.EndOfDay:
		return 0, 0, badInput("a rule cannot start at 24:00: use 00:00")
	case from == until:
		return 0, 0, badInput("the rule starts and ends at %s: for the whole day, leave both times out", from)
	}
	return from, until % precision.EndOfDay, nil
}

// placeName vets a name in a condition. One with nothing to compare is refused, since
// dropping it would widen the rule.
func placeName(what, text string) (precision.Name, error) {
	name, err := cleanLine("name of the "+what, text)
	if err == nil && text != "" && words.Plain(name) == "" {
		err = badInput("the name of the %s is blank: leave it out to mean any %[1]s", what)
	}
	return precision.NameOf(name), err
}

// termsOf returns a stored rule's terms, but for its licensee.
func termsOf(r *store.Rule) RuleTerms {
	token, c := r.Gives(), r.Condition
	t := RuleTerms{
		Precision: token.Level, Named: token.Named, Delegable: token.Delegable,
		TimeZone: r.ZoneName, Country: c.Country.String(), City: c.City.String(), Venue: c.Venue.String(),
	}
	for i := range time.Weekday(7) {
		if day := (time.Monday + i) % 7; c.Days.Has(day) {
			t.Days = append(t.Days, day)
		}
	}
	if c.From != c.Until {
		t.From, t.Until = c.From.String(), c.Until.String()
	}
	return t
}
