package locations

import (
	"github.com/lamplight/lamplight/enforcement/precision"
	"github.com/lamplight/lamplight/osn"
)

// Preset is a common rule, from which the editor can start.
type Preset struct {
	Value, Name, Gives string

	terms osn.RuleTerms
}

// Presets lists them all.
var Presets = []Preset{
	{"close", "Someone close", "The exact spot, always", osn.RuleTerms{Precision: precision.Exact, Named: true}},
	{"work", "Colleagues", "The town, in working hours", osn.RuleTerms{
		Precision: precision.City, Named: true, Days: week[:5], From: "09:00", Until: "17:00",
	}},
	{"far", "An app or acquaintance", "Just the country", osn.RuleTerms{Precision: precision.Country, Named: true}},
	{"hide", "Keep someone out", "Nothing at all", osn.RuleTerms{Precision: precision.None, Named: true}},
}

// PresetForm returns the form of the preset with this value. Any other value gives a plain one.
func PresetForm(value string) Form {
	for _, preset := range Presets {
		if preset.Value == value {
			return FormOf(preset.terms)
		}
	}
	return FormOf(osn.RuleTerms{Precision: precision.City, Named: true})
}
