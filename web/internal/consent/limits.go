package consent

import (
	"net/url"

	"github.com/lamplight/lamplight/labels"
	"github.com/lamplight/lamplight/osn"
	"github.com/lamplight/lamplight/web/internal/audience"
)

// Limits is the part of a form that bounds an app: the fields "ceiling" and, for an
// app that writes, "floor" and "group".
type Limits struct {
	// Writes says that the form has the last two.
	Writes bool

	ceiling, floor  string
	groups, offered []string
}

// LimitsOf returns a grant's limits, with the member's groups to choose from.
func LimitsOf(g osn.Grant, writes bool, groups []string) Limits {
	l := Limits{Writes: writes, ceiling: labels.Medium.String(), floor: labels.Low.String(), groups: g.Groups}
	if g.Ceiling != nil && g.Floor != nil {
		l.ceiling, l.floor = g.Ceiling.String(), g.Floor.String()
	}
	for _, group := range groups {
		if group != osn.FriendsGroup { // which an app may always name
			l.offered = append(l.offered, group)
		}
	}
	return l
}

// Read takes the limits that were sent, right or wrong. What the form did not show stays as it was.
func (l *Limits) Read(form url.Values) {
	l.ceiling = form.Get("ceiling")
	if l.Writes && form.Has("floor") {
		l.floor, l.groups = form.Get("floor"), form["group"]
	}
}

// Chosen returns a grant that holds only the limits, or an [osn.Error] that says what to change.
func (l Limits) Chosen() (osn.Grant, error) {
	ceiling, err := labels.ParseLevel(l.ceiling)
	if err != nil {
		return osn.Grant{}, mend("choose the highest level that it may read")
	}
	floor, err := labels.ParseLevel(l.floor)
	if err != nil {
		return osn.Grant{}, mend("choose the lowest level at which it may post")
	}
	return osn.Grant{Ceiling: &ceiling, Floor: &floor, Groups: l.groups}, nil
}

// Ceilings lists the choices for the highest level that the app reads.
func (l Limits) Ceilings() []audience.Option { return audience.AllLevels(l.ceiling) }

// Floors lists the choices for the lowest level at which it writes.
func (l Limits) Floors() []audience.Option { return audience.AllLevels(l.floor) }

// Groups lists the groups that it could be let to post to.
func (l Limits) Groups() []audience.Option { return audience.Groups(l.offered, l.groups) }

// mend returns an error that the member can put right in the form.
func mend(advice string) error { return &osn.Error{Code: osn.BadInput, Message: advice} }
