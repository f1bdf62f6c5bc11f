package locations

import (
	"slices"

	"github.com/google/uuid"

	"github.com/lamplight/lamplight/enforcement/precision"
	"github.com/lamplight/lamplight/osn"
	"github.com/lamplight/lamplight/web/internal/view"
)

// Gain names the friends whom a change would show more of the viewer's places, up to Sight.
type Gain struct {
	Sight  Sight
	People []view.Person
}

// Gains lists who would see more, finest first.
func Gains(effect osn.Effect) []Gain {
	var gains []Gain
	for level := precision.Exact; level > precision.None; level-- {
		gain := Gain{Sight: Sight(level)}
		for _, friend := range effect.Friends {
			if friend.Finer == level {
				gain.People = append(gain.People, view.PersonOf(&friend.Member))
			}
		}
		if gain.People != nil {
			gains = append(gains, gain)
		}
	}
	return gains
}

// GainAsStranger returns what a friend in these groups would see of public places once
// they are no friend, if that can be more than their rules give them now. Otherwise it returns nil.
func GainAsStranger(rules osn.PrecisionRules, friend uuid.UUID, groups []string) *Sight {
	if slices.ContainsFunc(rules.Own, func(r osn.Rule) bool { return r.User == friend }) {
		return nil // Rules for the person outlast the friendship.
	}
	theirs := slices.DeleteFunc(slices.Clone(rules.Own), func(r osn.Rule) bool { return !slices.Contains(groups, r.Group) })
	asMuch := func(r osn.Rule) bool {
		words := Describe(r)
		return r.Named && r.Precision >= rules.Default && words.When+words.Where == ""
	}
	if rules.Default == precision.None || len(theirs) == 0 || slices.ContainsFunc(theirs, asMuch) {
		return nil
	}
	return new(Sight(rules.Default))
}

// Standing sums up a member's rules, for the form that adds a place.
type Standing struct {
	Default Sight
	Rules   int
}
