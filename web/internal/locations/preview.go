package locations

import (
	"slices"
	"time"

	"github.com/lamplight/lamplight/enforcement"
	"github.com/lamplight/lamplight/enforcement/precision"
	"github.com/lamplight/lamplight/osn"
	"github.com/lamplight/lamplight/web/internal/view"
)

// Glimpse is one of the viewer's own places, and what a friend gets of it.
type Glimpse struct {
	Place string
	At    time.Time
	// Seen is the place as they get it, or empty.
	Seen            string
	Sight           Sight
	Unnamed, AtMost bool
	// Because is a sentence. It goes on with Rule, if that is set.
	Because string
	Rule    *Rule
	// Change names the page at ChangeURL, on which to alter the outcome.
	Change, ChangeURL string
}

// Glimpses words a preview, given the viewer's own rules.
func Glimpses(previews []osn.LocationPreview, own []osn.Rule) []Glimpse {
	glimpses := make([]Glimpse, len(previews))
	for i, p := range previews {
		g := Glimpse{Place: view.ExactPlace(p.Location.Place), At: p.Location.Place.At}
		if p.Seen != nil {
			g.Seen, g.Sight, g.Unnamed, g.AtMost = view.ExactPlace(&p.Seen.Place), Sight(p.Seen.Precision), p.Seen.Who == nil, !p.Certain
		}
		if p.Label.Granted() {
			g.explain(p.Why, own)
		} else {
			g.Because, g.Change, g.ChangeURL = shutOut(p.Label.Reason), "Who sees this place", view.ObjectURL(p.Location.ID, "audience")
		}
		glimpses[i] = g
	}
	return glimpses
}

func shutOut(reason enforcement.Reason) string {
	if reason == enforcement.TypeNotCleared {
		return "You do not show them your places, or what this one is on. No rule changes that."
	}
	return "They are outside the audience of this place, or of what it is on. No rule changes that."
}

func (g *Glimpse) explain(why precision.Decision, own []osn.Rule) {
	g.Change, g.ChangeURL = "Your rules", "/locations"
	if i := slices.IndexFunc(own, func(r osn.Rule) bool { return why.Rule != nil && r.ID == why.Rule.ID }); i >= 0 {
		g.Rule = new(Describe(own[i]))
		g.Because, g.Change, g.ChangeURL = "Your rule says so:", "Change this rule", g.Rule.URL()
		return
	}
	switch why.Reason {
	case precision.ByDefault:
		g.Because, g.Change = "You have no rule for them or their groups.", "What everyone else sees"
	case precision.ByDelegatedRule:
		g.Because, g.Change, g.ChangeURL = "Someone passed one of your rules on to them.", "See through whom", "/locations/access"
	default:
		g.Because = "Your rules for them, or else for their groups, do not cover this time and place."
	}
}
