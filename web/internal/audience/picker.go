package audience

import (
	"net/url"
	"slices"

	"github.com/lamplight/lamplight/labels"
	"github.com/lamplight/lamplight/osn"
)

// Picker is the part of a form that chooses an audience: the field "audience"
// names a preset, and the custom one reads "level" and "group".
type Picker struct {
	subject       Subject
	preset, level string
	groups        []string
	offered       []string
}

// Option is one of a picker's choices.
type Option struct {
	Value, Name, Icon string
	Chosen            bool
}

// NewPicker returns a picker as a fresh form shows it. No group is ticked, so that
// ticking one never leaves a wider one in by oversight.
func NewPicker(subject Subject) Picker {
	return Picker{subject: subject, preset: presets(subject)[0].Value, level: labels.Medium.String()}
}

// ReadPicker returns a picker as it was sent, right or wrong.
func ReadPicker(subject Subject, form url.Values) Picker {
	return Picker{subject: subject, preset: form.Get("audience"), level: form.Get("level"), groups: form["group"]}
}

// Offer sets the groups to choose from.
func (p *Picker) Offer(groups []string) { p.offered = groups }

// Chosen returns the audience, or an [osn.Error] that says what to change. It never
// falls back on a default. Whether the groups exist is for osn to say.
func (p Picker) Chosen() (osn.Audience, error) {
	if p.preset == custom.Value {
		level, err := labels.ParseLevel(p.level)
		switch {
		case err != nil || level == labels.Unclassified:
			return refuse("choose how much trust it needs")
		case len(p.groups) == 0:
			return refuse("tick at least one group, or choose “" + onlyMe.Name + "”")
		}
		return osn.Audience{Level: level, Groups: p.groups}, nil
	}
	for _, preset := range presets(p.subject) {
		if preset.Value == p.preset {
			return preset.audience, nil
		}
	}
	return refuse("choose who can see it")
}

func refuse(advice string) (osn.Audience, error) {
	return osn.Audience{}, &osn.Error{Code: osn.BadInput, Message: advice}
}

// UnderParent reports whether readers must also see something above.
func (p Picker) UnderParent() bool { return p.subject == Comment || p.subject == Reply }

// Presets lists the plain choices, and last the one that opens the full label.
func (p Picker) Presets() []Option {
	var options []Option
	for _, preset := range presets(p.subject) {
		options = append(options, Option{preset.Value, preset.Name, preset.Icon, preset.Value == p.preset})
	}
	return options
}

// Levels lists the levels, lowest first. The public one is a preset, since it takes no groups.
func (p Picker) Levels() []Option { return AllLevels(p.level)[1:] }

// Groups lists the groups on offer.
func (p Picker) Groups() []Option { return Groups(p.offered, p.groups) }

// AllLevels lists the levels from the public one up, and marks the one whose value is chosen.
func AllLevels(chosen string) []Option {
	var options []Option
	for level := labels.Unclassified; level.Valid(); level++ {
		options = append(options, Option{Value: level.String(), Name: levelNames[level], Chosen: level.String() == chosen})
	}
	return options
}

// Groups lists the groups offered, and marks those chosen.
func Groups(offered, chosen []string) []Option {
	var options []Option
	for _, group := range offered {
		options = append(options, Option{Value: group, Name: groupName(group), Chosen: slices.Contains(chosen, group)})
	}
	return options
}
