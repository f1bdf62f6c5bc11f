// Package locations puts precision rules into plain words, reads them from forms,
// and lays out the plots of where friends have been.
package locations

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"github.com/google/uuid"

	"github.com/lamplight/lamplight/enforcement/precision"
	"github.com/lamplight/lamplight/osn"
	"github.com/lamplight/lamplight/web/internal/audience"
	"github.com/lamplight/lamplight/web/internal/view"
)

var levels = [...]struct{ name, example string }{
	precision.None:    {"nothing", "No trace of the place"},
	precision.Country: {"the country", "Italy"},
	precision.City:    {"the town", "Varese, Italy"},
	precision.Venue:   {"the place’s name", "Café Luna, Varese, Italy"},
	precision.Exact:   {"the exact spot", "Café Luna, with its coordinates"},
}

// Sight is a precision as pages show it.
type Sight precision.Level

// Name finishes the sentence "They see …".
func (s Sight) Name() string { return levels[s].name }

// Example shows one place at this precision.
func (s Sight) Example() string { return levels[s].example }

// Value is what a form sends.
func (s Sight) Value() string { return precision.Level(s).String() }

// Steps says of each step from the country to the exact spot whether it is shown.
func (s Sight) Steps() []bool {
	return []bool{s >= Sight(precision.Country), s >= Sight(precision.City), s >= Sight(precision.Venue), s >= Sight(precision.Exact)}
}

// Rule is a rule in words.
type Rule struct {
	ID uuid.UUID
	// Whom is the name of the friend, the group or the app.
	Whom           string
	IsGroup, IsApp bool
	Sight          Sight
	// Unnamed and Delegable are false on a rule that gives nothing.
	Unnamed, Delegable bool
	// When and Where are its conditions. Each is empty if it has none.
	When, Where string
	// Tells says what a match gives away beyond Sight, or is empty.
	Tells string
	// Overridden says which rule wins over it, or is empty. Former says that its person is
	// no longer a friend. Only [Rulebook.Describe] sets them.
	Overridden string
	Former     bool
}

// URL is the address of the rule's editor.
func (r Rule) URL() string { return "/locations/rules/" + r.ID.String() }

// Describe puts a rule into words.
func Describe(r osn.Rule) Rule {
	gives := r.Precision != precision.None
	words := Rule{
		ID: r.ID, Whom: view.PersonOf(r.Licensee).Name, IsGroup: r.Group != "", IsApp: r.App != uuid.Nil,
		Sight: Sight(r.Precision), Unnamed: gives && !r.Named, Delegable: gives && r.Delegable,
		When: when(r.RuleTerms), Where: joined(", ", r.Venue, r.City, r.Country), Tells: Tells(r.RuleTerms),
	}
	if !gives {
		// The API accepts a condition here, though it changes nothing.
		words.When, words.Where = "", ""
	}
	switch {
	case words.IsGroup:
		words.Whom = audience.Groups([]string{r.Group}, nil)[0].Name
	case words.IsApp:
		words.Whom = r.AppName
	}
	return words
}

// Tells returns the warning for a condition that is finer than what the rule gives, or "".
func Tells(terms osn.RuleTerms) string {
	tells, secrets := terms.Tells(), ""
	switch {
	case tells.Venue:
		secrets = "that the visit was to " + isolated(terms.Venue)
	case tells.City:
		secrets = "that the visit was to " + isolated(terms.City)
	}
	if tells.Hours {
		secrets = joined(", and ", secrets, "roughly the time of day")
	}
	if secrets == "" {
		return ""
	}
	return "This rule can tell more than it shows. Anyone who knows or guesses the rule learns from each match " + secrets + "."
}

// week is in the order in which pages list the days.
var week = []time.Weekday{time.Monday, time.Tuesday, time.Wednesday, time.Thursday, time.Friday, time.Saturday, time.Sunday}

// when takes terms as osn returns them.
func when(terms osn.RuleTerms) string {
	var days, hours string
	switch n := len(terms.Days); {
	case n == 0 || n == len(week):
	case slices.Equal(terms.Days, week[:5]):
		days = "Monday to Friday"
	case n == 1:
		days = terms.Days[0].String() + "s"
	default:
		names := make([]string, n)
		for i, day := range terms.Days {
			names[i] = day.String() + "s"
		}
		days = strings.Join(names[:n-1], ", ") + " and " + names[n-1]
	}
	if terms.From != "" {
		hours = terms.From + " to " + terms.Until
		if terms.Until < terms.From && terms.Until != "00:00" {
			hours += " the next day"
		}
	}
	if days+hours == "" {
		return ""
	}
	return joined(", ", days, hours) + " (" + strings.ReplaceAll(cmp.Or(terms.TimeZone, "UTC"), "_", " ") + ")"
}

// Passing is a rule that was passed on, in words.
type Passing struct {
	Rule
	// Owner is whose places it opens.
	Owner view.Person
	// Through and RootURL are for that owner alone: who passed it on, in order, and their rule at the top.
	Through []view.Person
	RootURL string
	// Holder has no handle behind a block.
	Holder view.Person
}

// Passings puts rules that were passed on into words.
func Passings(all []osn.Delegation) []Passing {
	passings := make([]Passing, len(all))
	for i, d := range all {
		passings[i] = Passing{Rule: Describe(d.Rule), Owner: view.PersonOf(d.Owner), RootURL: Rule{ID: d.Root}.URL(), Holder: view.PersonOf(d.Licensee)}
		for _, member := range d.Through {
			passings[i].Through = append(passings[i].Through, view.PersonOf(member))
		}
	}
	return passings
}

// Offer is a rule that the viewer may pass on, in words.
type Offer struct {
	URL         string
	Owner, From view.Person
	Sight       Sight
	Unnamed     bool
}

// OfferOf puts a rule that the viewer may pass on into words.
func OfferOf(r osn.PassableRule) Offer {
	return Offer{"/locations/pass/" + r.ID.String(), view.PersonOf(&r.Owner), view.PersonOf(&r.From), Sight(r.Precision), !r.Named}
}

// joined leaves out the empty parts.
func joined(separator string, parts ...string) string {
	return strings.Join(slices.DeleteFunc(parts, func(part string) bool { return part == "" }), separator)
}

// isolated keeps a name from turning the words around it.
func isolated(name string) string { return "\u2068" + name + "\u2069" }
