package osn

import (
	"slices"
	"strings"

	"github.com/lamplight/lamplight/internal/words"
	"github.com/lamplight/lamplight/labels"
	"github.com/lamplight/lamplight/osn/internal/store"
)

// FriendsGroup names the group that every member has.
const FriendsGroup = "friends"

// Audience is an object's label, with its owner's groups by name. With no
// groups it means "only me". At the level Unclassified it means every member,
// and the groups must be exactly [FriendsGroup].
type Audience struct {
	Level  labels.Level
	Groups []string
}

// Clearance is a friend's label, with the groups by name.
type Clearance struct {
	Level  labels.Level
	Types  labels.Types
	Groups []string
}

// groupList is one member's groups, friends first.
type groupList []store.Group

var friendsGroup = store.Group{Name: FriendsGroup, Folded: FriendsGroup}

func (l groupList) find(name string) (store.Group, bool) {
	folded := words.WithoutCase(strings.TrimSpace(name))
	i := slices.IndexFunc(l, func(g store.Group) bool { return g.Folded == folded })
	if i < 0 {
		return store.Group{}, false
	}
	return l[i], true
}

func (l groupList) names(set labels.Groups) []string {
	names := []string{}
	for _, g := range l {
		if set.Meets(labels.Group(g.Bit)) {
			names = append(names, g.Name)
		}
	}
	return names
}

// groupNames names a set of the viewer's groups. They need not have been loaded
// for a set that holds no more than friends.
func (q *inquiry) groupNames(set labels.Groups) []string {
	if q.facts.groups == nil {
		q.facts.need(set.Within(labels.Friends))
		return groupList{friendsGroup}.names(set)
	}
	return q.facts.groups.names(set)
}

func (q *inquiry) audienceOf(label labels.OSL) Audience {
	return Audience{Level: label.Level, Groups: q.groupNames(label.Groups)}
}

func (q *inquiry) clearanceOf(label labels.FCL) Clearance {
	return Clearance{Level: label.Level, Types: label.Types, Groups: q.groupNames(label.Groups)}
}

// groupsNamed returns the viewer's groups with these names. An app gets one
// answer for all that were not picked for it, so that it cannot probe for names.
func (q *inquiry) groupsNamed(names []string) (labels.Groups, error) {
	var set labels.Groups
	for _, name := range names {
		g, exists := q.facts.groups.find(name)
		if app := q.monitor.App; app != nil && (!exists || !labels.Group(g.Bit).Within(app.Groups)) {
			return 0, denied("the app may not post to a group called %s", quote(name))
		}
		if !exists {
			return 0, errNoGroup(name)
		}
		set |= labels.Group(g.Bit)
	}
	return set, nil
}

func errNoGroup(name string) error { return badInput("you have no group called %s", quote(name)) }

// label vets an audience, and returns it as the label of an object of type t.
func (c *change) label(a Audience, t labels.Type) (labels.OSL, error) {
	if err := checkLevel(a.Level); err != nil {
		return labels.OSL{}, err
	}
	groups, err := c.groupsNamed(a.Groups)
	if err != nil {
		return labels.OSL{}, err
	}
	label := labels.OSL{Level: a.Level, Type: t, Groups: groups}
	if !label.Valid() {
		return labels.OSL{}, badInput("UNCLASSIFIED means every member, so its groups must be exactly [%q]", FriendsGroup)
	}
	return label, nil
}

// clearance vets a clearance. Nil stays nil.
func (c *change) clearance(given *Clearance) (*labels.FCL, error) {
	if given == nil {
		return nil, nil //nolint:nilnil // No clearance was given.
	}
	if err := checkLevel(given.Level); err != nil {
		return nil, err
	}
	groups, err := c.groupsNamed(given.Groups)
	return settled(&labels.FCL{Level: given.Level, Types: given.Types, Groups: groups}, err)
}

func checkLevel(level labels.Level) error {
	if !level.Valid() {
		return badInput("%v is not a level", level)
	}
	return nil
}
