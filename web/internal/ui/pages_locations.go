package ui

import (
	"github.com/lamplight/lamplight/osn"
	"github.com/lamplight/lamplight/web/internal/audience"
	"github.com/lamplight/lamplight/web/internal/locations"
	"github.com/lamplight/lamplight/web/internal/view"
)

// Whereabouts is a page of where the viewer's friends have been.
type Whereabouts struct {
	Frame
	locations.Whereabouts
	Filter  osn.PlaceFilter
	Paging  view.Paging
	Refused string
}

// Filtered reports whether the page leaves any place out.
func (w Whereabouts) Filtered() bool { return w.Filter != osn.PlaceFilter{} }

// LocationRules lists the viewer's rules, and holds the form for their default.
type LocationRules struct {
	Frame
	Rules         []locations.Rule
	Default       locations.Form
	Done, Refused string
}

// Presets lists the rules to start from.
func (LocationRules) Presets() []locations.Preset { return locations.Presets }

// LocationRule is the editor of a rule: a new one, one to change, or one to pass on.
type LocationRule struct {
	Frame
	Form locations.Form
	// Preset is the value of the one that a new rule started from.
	Preset string
	// Stored is the rule to change, and Offer the one to pass on. Both are nil for a new rule.
	Stored *locations.Rule
	Offer  *locations.Offer
	// Caution is the warning that Stored has as it is, and Fallback what its licensee gets without it.
	Caution, Fallback string
	// Warning must be sent back in the field "despite", for the rule to be saved.
	Warning, Refused string
}

// Presets lists the rules to start from.
func (LocationRule) Presets() []locations.Preset { return locations.Presets }

// Sent reports whether the form has come back unsaved.
func (r LocationRule) Sent() bool { return r.Warning+r.Refused != "" }

// LocationPreview shows what one friend gets of the viewer's last places.
type LocationPreview struct {
	Frame
	Friends []audience.Option
	// Person has no handle if there is nobody to show.
	Person   view.Person
	Glimpses []locations.Glimpse
	Paging   view.Paging
}

// LocationAccess lists who was given access to the viewer's places through whom.
type LocationAccess struct {
	Frame
	Passings []locations.Passing
	Paging   view.Paging
	Done     string
}

// LocationOffers lists the rules that the viewer may pass on, and those that they have.
type LocationOffers struct {
	Frame
	Offers   []locations.Offer
	Paging   view.Paging
	Passings []locations.Passing
	Done     string
}

func (Whereabouts) template() string     { return "whereabouts" }
func (LocationRules) template() string   { return "locations" }
func (LocationRule) template() string    { return "locations-rule" }
func (LocationPreview) template() string { return "locations-preview" }
func (LocationAccess) template() string  { return "locations-access" }
func (LocationOffers) template() string  { return "locations-offers" }
