package audience

import (
	"github.com/lamplight/lamplight/labels"
	"github.com/lamplight/lamplight/osn"
)

// Preset is a label with a plain name.
type Preset struct {
	// Value is what the form sends.
	Value, Name, Icon string

	audience osn.Audience
}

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
	default:
		return Preset{"everyone", "Everyone here", "globe", public}
	}
}

// presets has the default first.
func presets(subject Subject) []Preset {
	if subject == Comment || subject == Reply {
		return []Preset{openPreset(subject), friends, onlyMe, custom}
	}
	return []Preset{friends, onlyMe, openPreset(subject), custom}
}
