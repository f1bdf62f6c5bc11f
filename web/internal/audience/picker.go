package audience

import (
	"net/url"
	"slices"

	"github.com/google/uuid"

	"github.com/lamplight/lamplight/labels"
	"github.com/lamplight/lamplight/osn"
)

// Picker is the part of a form that chooses an audience: the field "audience"
// names a preset, and the custom one reads "level" and "group".
//
// Start from [NewPicker] or [ReadPicker], and say more with the methods that return a Picker.
type Picker struct {
	subject       Subject
	preset, level string
	groups        []string
	offered       []string
	lowest        labels.Level

	// name tells the picker from others in its form, and sent is that form, if it was sent.
	name, legend string
	sent         url.Values
	// kind, on and of are as in an [osn.Plan].
	kind   labels.Type
	on, of uuid.UUID
}

// Option is one of a picker's choices.
type Option struct {
	Value, Name, Icon string
	Chosen            bool
}

// NewPicker returns a picker as a fresh form shows it. No group is ticked, so that
// ticking one never leaves a wider one in by oversight.
func NewPicker(subject Subject) Picker {
	p := Picker{subject: subject, kind: subjects[subject].kind, level: labels.Medium.String()}
	p.preset = p.presets()[0].Value
	return p
}

// ReadPicker returns a picker as it was sent, right or wrong.
func ReadPicker(subject Subject, form url.Values) Picker {
	return Picker{subject: subject, kind: subjects[subject].kind, sent: form}.read()
}

func (p Picker) read() Picker {
	p.preset, p.level, p.groups = p.sent.Get(p.Field("audience")), p.sent.Get(p.Field("level")), p.sent[p.Field("group")]
	// The presets mean what they did when they were shown, even if a lower level has become possible since.
	p.lowest = labels.Unclassified
	if lowest, err := labels.ParseLevel(p.sent.Get(p.Field("lowest"))); err == nil {
		p.lowest = lowest
	}
	return p
}

// Named is for one of several pickers in a form. Its fields become NAME-audience,
// NAME-level and NAME-group, and one from [ReadPicker] reads those.
func (p Picker) Named(name string) Picker {
	if p.name = name; p.sent != nil {
		return p.read()
	}
	return p
}

// Titled replaces the words "Who can see it".
func (p Picker) Titled(legend string) Picker {
	p.legend = legend
	return p
}

// On names the parent of a new dependent, or the source of a new copy, so that the
// names shown leave out whom the member's own labels keep from that.
func (p Picker) On(id uuid.UUID) Picker {
	p.on = id
	return p
}

// Typed says that a new post is a photo or a video.
func (p Picker) Typed(t labels.Type) Picker {
	p.kind = t
	return p
}

// AtLeast offers no level below lowest, and raises the presets to it.
func (p Picker) AtLeast(lowest labels.Level) Picker {
	p.lowest = lowest
	if level, err := labels.ParseLevel(p.level); err == nil && level < lowest {
		p.level = lowest.String()
	}
	if p.preset == openPreset(p.subject).Value && lowest != labels.Unclassified {
		p.preset = friends.Value
	}
	return p
}

// Showing starts from an audience that something has now.
func (p Picker) Showing(a osn.Audience) Picker {
	p.preset = presetFor(p.subject, a, p.lowest).Value
	if p.preset == custom.Value {
		p.level, p.groups = a.Level.String(), a.Groups
	}
	return p.AtLeast(p.lowest)
}

// Of is for relabelling an object.
func (p Picker) Of(l osn.Labelled) Picker {
	p.of = l.ID
	return p.AtLeast(l.Lowest)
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
	preset, ok := parsePreset(p.subject, p.preset)
	if !ok {
		return refuse("choose who can see it")
	}
	return osn.Audience{Level: max(preset.audience.Level, p.lowest), Groups: preset.audience.Groups}, nil
}

func refuse(advice string) (osn.Audience, error) {
	return osn.Audience{}, &osn.Error{Code: osn.BadInput, Message: advice}
}

// Field returns the name in the form of one of the picker's fields.
func (p Picker) Field(field string) string {
	if p.name == "" {
		return field
	}
	return p.name + "-" + field
}

// Legend returns the picker's title, or "" for the usual one.
func (p Picker) Legend() string { return p.legend }

// Answers reports whether it is for an answer, whose readers must also see what it answers.
func (p Picker) Answers() bool { return p.subject == Comment || p.subject == Reply }

// Lowest returns the lowest level on offer, or nil if all are.
func (p Picker) Lowest() *Option {
	if p.lowest == labels.Unclassified {
		return nil
	}
	return &AllLevels("")[p.lowest]
}

// Presets lists the plain choices, and last the one that opens the full label.
func (p Picker) Presets() []Option {
	var options []Option
	for _, preset := range p.presets() {
		options = append(options, Option{preset.Value, preset.Name, preset.Icon, preset.Value == p.preset})
	}
	return options
}

// Levels lists the levels on offer, lowest first. The public one is a preset, since it takes no groups.
func (p Picker) Levels() []Option { return AllLevels(p.level)[max(p.lowest, labels.VeryLow):] }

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
