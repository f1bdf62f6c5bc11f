package audience

import (
	"slices"
	"strings"

	"github.com/lamplight/lamplight/labels"
	"github.com/lamplight/lamplight/osn"
)

// Preset is a label with a plain name.
type Preset struct {
	// Value is what the form sends.
	Value, Name, Icon string

	audience osn.Audience
}

// groupPresets is how many of a member's groups get a preset. The rest are one click further.
const groupPresets = 4

var (
	public = osn.Audience{Level: labels.Unclassified, Groups: []string{osn.FriendsGroup}}

	// friends has the lowest level that is not public, to leave out as few as it can.
	friends = Preset{"friends", "Friends", "people", osn.Audience{Level: labels.VeryLow, Groups: public.Groups}}
	// onlyMe has the highest level, to stay above the ceilings of the member's apps too.
	onlyMe = Preset{"me", "Only me", "lock", osn.Audience{Level: labels.VeryHigh}}
	// custom stands for the level and groups in the rest of the form.
	custom = Preset{Value: "custom", Name: "Choose…", Icon: "sliders"}
)

// openPreset names the public label, which under a parent adds no limit of its own.
func openPreset(subject Subject) Preset {
	switch subject {
	case Comment:
		return Preset{"thread", "Whoever sees the post", "eye", public}
	case Reply:
		return Preset{"thread", "Whoever sees the comment", "eye", public}
	case Like, Tag, Location:
		return Preset{"thread", "Whoever sees what it is on", "eye", public}
	default:
		return Preset{"everyone", "Everyone here", "globe", public}
	}
}

func groupPreset(group string) Preset {
	return Preset{"group:" + group, group, "people", osn.Audience{Level: friends.audience.Level, Groups: []string{group}}}
}

// onlyMeAt is "only me" for a label that has it at a level which the member's apps
// may rely on, so that saving the form again does not change it.
func onlyMeAt(level labels.Level) Preset {
	if level == onlyMe.audience.Level {
		return onlyMe
	}
	return Preset{onlyMe.Value + ":" + level.String(), onlyMe.Name, onlyMe.Icon, osn.Audience{Level: level}}
}

// parsePreset returns the preset that a form's value stands for.
func parsePreset(subject Subject, value string) (Preset, bool) {
	if group, ok := strings.CutPrefix(value, "group:"); ok {
		return groupPreset(group), true
	}
	if name, ok := strings.CutPrefix(value, onlyMe.Value+":"); ok {
		level, err := labels.ParseLevel(name)
		return onlyMeAt(level), err == nil && level != labels.Unclassified
	}
	fixed := []Preset{friends, onlyMe, openPreset(subject)}
	if i := slices.IndexFunc(fixed, func(p Preset) bool { return p.Value == value }); i >= 0 {
		return fixed[i], true
	}
	return Preset{}, false
}

// presetFor returns the preset that gives exactly this audience, or else the custom one.
func presetFor(subject Subject, a osn.Audience, lowest labels.Level) Preset {
	switch {
	case a.Level == labels.Unclassified:
		return openPreset(subject)
	case len(a.Groups) == 0:
		return onlyMeAt(a.Level)
	case len(a.Groups) > 1 || a.Level > max(friends.audience.Level, lowest):
		return custom
	case a.Groups[0] == osn.FriendsGroup:
		return friends
	default:
		return groupPreset(a.Groups[0])
	}
}

// opensFirst reports whether the subject is by default for whoever sees its parent.
func opensFirst(subject Subject) bool { return subject.underParent() && subject != Location }

// presets lists what the picker offers, with the default first.
func (p Picker) presets() []Preset {
	list, private := []Preset{friends}, onlyMe
	for _, group := range p.offered {
		if preset := groupPreset(group); group != osn.FriendsGroup && (len(list) <= groupPresets || preset.Value == p.preset) {
			list = append(list, preset)
		}
	}
	if chosen, ok := parsePreset(p.subject, p.preset); ok && len(chosen.audience.Groups) == 0 {
		private = chosen
	}
	list = append(list, private)
	switch {
	case opensFirst(p.subject):
		list = slices.Insert(list, 0, openPreset(p.subject))
	case p.lowest == labels.Unclassified:
		list = append(list, openPreset(p.subject))
	}
	return append(list, custom)
}
