package friends

import (
	"net/url"

	"github.com/lamplight/lamplight/labels"
	"github.com/lamplight/lamplight/osn"
	"github.com/lamplight/lamplight/web/internal/audience"
)

// ClearanceForm is the part of a form that holds a whole clearance, in the fields
// "level", "group" and "type".
type ClearanceForm struct {
	// Offered are the groups to choose from.
	Offered []string

	level         string
	groups, types []string
}

// NewClearanceForm returns the form filled in with a clearance.
func NewClearanceForm(c osn.Clearance) *ClearanceForm {
	f := &ClearanceForm{level: c.Level.String(), groups: c.Groups}
	for t := range c.Types.All() {
		f.types = append(f.types, t.String())
	}
	return f
}

// ReadClearanceForm returns the form as it was sent, right or wrong.
func ReadClearanceForm(form url.Values) *ClearanceForm {
	return &ClearanceForm{level: form.Get("level"), groups: form["group"], types: form["type"]}
}

// Chosen returns the clearance, or an [osn.Error] that says what to change.
func (f ClearanceForm) Chosen() (osn.Clearance, error) {
	level, err := parseLevel(f.level)
	if err != nil {
		return osn.Clearance{}, err
	}
	types, err := parseTypes(f.types)
	return osn.Clearance{Level: level, Types: types, Groups: f.groups}, err
}

// Levels lists the levels.
func (f ClearanceForm) Levels() []audience.Option { return Levels(f.level) }

// Groups lists the groups on offer.
func (f ClearanceForm) Groups() []audience.Option { return audience.Groups(f.Offered, f.groups) }

// Types lists the types.
func (f ClearanceForm) Types() []audience.Option { return typeOptions(f.types) }

func parseLevel(name string) (labels.Level, error) {
	level, err := labels.ParseLevel(name)
	if err != nil {
		return 0, refuse("choose a trust level")
	}
	return level, nil
}

// optionalLevel is parseLevel, with nil for no name.
func optionalLevel(name string) (*labels.Level, error) {
	if name == "" {
		return nil, nil
	}
	level, err := parseLevel(name)
	return &level, err
}

func parseTypes(names []string) (labels.Types, error) {
	var types labels.Types
	for _, name := range names {
		t, err := labels.ParseType(name)
		if err != nil {
			return 0, refuse("choose what they may see from the list")
		}
		types |= labels.TypesOf(t)
	}
	return types, nil
}

func refuse(advice string) error { return &osn.Error{Code: osn.BadInput, Message: advice} }
