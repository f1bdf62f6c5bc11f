package locations

import (
	"cmp"
	"net/url"
	"slices"
	"strings"
	"time"

	"github.com/google/uuid"

	"github.com/lamplight/lamplight/enforcement/precision"
	"github.com/lamplight/lamplight/internal/zones"
	"github.com/lamplight/lamplight/osn"
	"github.com/lamplight/lamplight/web/internal/audience"
)

// What the field "whom" starts with.
const (
	userKind  = "user:"
	groupKind = "group:"
	appKind   = "app:"
)

// Form is a rule as it was typed.
type Form struct {
	Whom, Precision      string
	Named, Delegable     bool
	days                 []string
	From, Until, Zone    string
	Country, City, Venue string
	// Friends, Groups and Apps are whom it can be for.
	Friends, Groups, Apps []audience.Option
	// Source is the rule that it passes on, or nil.
	Source *osn.PassableRule
}

// FormOf returns the form that says these terms.
func FormOf(terms osn.RuleTerms) Form {
	form := Form{
		Precision: terms.Precision.String(), Named: terms.Named, Delegable: terms.Delegable,
		From: terms.From, Until: terms.Until, Zone: terms.TimeZone,
		Country: terms.Country, City: terms.City, Venue: terms.Venue,
	}
	for _, day := range terms.Days {
		form.days = append(form.days, day.String())
	}
	switch {
	case terms.User != uuid.Nil:
		form.Whom = userKind + terms.User.String()
	case terms.Group != "":
		form.Whom = groupKind + terms.Group
	case terms.App != uuid.Nil:
		form.Whom = appKind + terms.App.String()
	}
	return form
}

// ReadForm returns a form as it was sent, right or wrong.
func ReadForm(sent url.Values) Form {
	get := func(name string) string { return strings.TrimSpace(sent.Get(name)) }
	return Form{
		Whom: sent.Get("whom"), Precision: get("precision"), Named: sent.Has("named"),
		// The editor hides this box while the rule gives nothing.
		Delegable: sent.Has("delegable") && get("precision") != precision.None.String(),
		days:      sent["day"], From: get("from"), Until: get("until"), Zone: get("zone"),
		Country: get("country"), City: get("town"), Venue: get("venue"),
	}
}

// Chosen returns the terms, or an [osn.Error] that says what to change.
func (f Form) Chosen() (osn.RuleTerms, error) {
	terms := osn.RuleTerms{
		Named: f.Named, Delegable: f.Delegable, From: f.From, Until: f.Until, TimeZone: f.Zone,
		Country: f.Country, City: f.City, Venue: f.Venue,
	}
	kind, name, _ := strings.Cut(f.Whom, ":")
	id, err := uuid.Parse(name)
	switch kind += ":"; {
	case kind == groupKind && name != "":
		terms.Group = name
	case kind == userKind && err == nil:
		terms.User = id
	case kind == appKind && f.Delegable:
		return osn.RuleTerms{}, refuse("an app cannot pass a rule on, so untick that box")
	case kind == appKind && err == nil:
		terms.App = id
	default:
		return osn.RuleTerms{}, refuse("choose whom the rule is for")
	}
	if terms.Precision, err = ParseSight(f.Precision); err != nil {
		return osn.RuleTerms{}, err
	}
	terms.Delegable = terms.Delegable && terms.Precision != precision.None
	if terms.Precision == precision.None && (f.Timed() || f.Placed()) {
		return osn.RuleTerms{}, refuse("a rule that gives nothing cannot have times or places, since they would change nothing. " +
			"To hide some visits, make rules for just those that may be seen, or give the place a smaller audience")
	}
	for _, name := range f.days {
		i := slices.IndexFunc(week, func(day time.Weekday) bool { return day.String() == name })
		if i < 0 {
			return osn.RuleTerms{}, refuse("choose among the days of the week")
		}
		terms.Days = append(terms.Days, week[i])
	}
	return terms, terms.Check()
}

// ParseSight reads the field "precision", or returns an [osn.Error] that says what to change.
func ParseSight(value string) (precision.Level, error) {
	level, err := precision.ParseLevel(value)
	if err != nil {
		return precision.None, refuse("choose how much they see")
	}
	return level, nil
}

func refuse(advice string) error { return &osn.Error{Code: osn.BadInput, Message: advice} }

// OfferFriends lets the form choose among friends, but for the owner of its source.
func (f *Form) OfferFriends(friends []osn.Friend) {
	for _, friend := range friends {
		if f.Source == nil || friend.ID != f.Source.Owner.ID {
			f.Friends = append(f.Friends, f.option(userKind+friend.ID.String(), friend.Name+" (@"+friend.Handle+")"))
		}
	}
}

// OfferFormerFriend lets the form keep the person whom its rule is for.
func (f *Form) OfferFormerFriend(m *osn.Member) {
	f.Friends = append(f.Friends, f.option(userKind+m.ID.String(), m.Name+" (@"+m.Handle+", no longer a friend)"))
}

// OfferGroups lets the form choose among groups.
func (f *Form) OfferGroups(groups []string) {
	for _, group := range audience.Groups(groups, nil) {
		f.Groups = append(f.Groups, f.option(groupKind+group.Value, group.Name))
	}
}

// OfferApp lets the form choose an app, unless it can already.
func (f *Form) OfferApp(id uuid.UUID, name string) {
	option := f.option(appKind+id.String(), name)
	if !slices.ContainsFunc(f.Apps, func(o audience.Option) bool { return o.Value == option.Value }) {
		f.Apps = append(f.Apps, option)
	}
}

func (f Form) option(value, name string) audience.Option {
	return audience.Option{Value: value, Name: name, Chosen: value == f.Whom}
}

// Choice is one of the precisions that a form offers.
type Choice struct {
	Sight
	Chosen bool
}

// Choices lists the precisions, finest first. Passing on offers neither more than its source nor nothing.
func (f Form) Choices() []Choice {
	var choices []Choice
	for _, level := range []precision.Level{precision.Exact, precision.Venue, precision.City, precision.Country, precision.None} {
		if f.Source == nil || level <= f.Source.Precision && level != precision.None {
			choices = append(choices, Choice{Sight(level), level.String() == f.Precision})
		}
	}
	return choices
}

// Days lists the days of the week.
func (f Form) Days() []audience.Option {
	options := make([]audience.Option, len(week))
	for i, day := range week {
		options[i] = audience.Option{Value: day.String(), Name: day.String()[:3], Chosen: slices.Contains(f.days, day.String())}
	}
	return options
}

// Zones lists the time zones. The form's own comes first if it is not among the usual ones.
func (f Form) Zones() []audience.Option {
	names, chosen := zones.Names(), cmp.Or(f.Zone, "UTC")
	if !slices.Contains(names, chosen) {
		names = slices.Insert(names, 0, chosen)
	}
	options := make([]audience.Option, len(names))
	for i, name := range names {
		options[i] = audience.Option{Value: name, Name: strings.ReplaceAll(name, "_", " "), Chosen: name == chosen}
	}
	return options
}

// AsksTown reports whether the form may ask for a town. Passing on cannot ask for more than its source shows.
func (f Form) AsksTown() bool { return f.Source == nil || f.Source.Precision >= precision.City }

// AsksVenue is like [Form.AsksTown], for the name of a place.
func (f Form) AsksVenue() bool { return f.Source == nil || f.Source.Precision >= precision.Venue }

// Names reports whether the rule may name the owner. Only then may it ask for hours and a zone.
func (f Form) Names() bool { return f.Source == nil || f.Source.Named }

// Timed reports whether the form names days or hours.
func (f Form) Timed() bool { return len(f.days) > 0 || f.From+f.Until != "" }

// Placed reports whether the form names a place.
func (f Form) Placed() bool { return f.Country+f.City+f.Venue != "" }
