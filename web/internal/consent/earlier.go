package consent

import (
	"slices"

	"github.com/lamplight/lamplight/osn"
)

// startFrom sets the choices to those of an earlier grant. Of what that does not
// allow, only a required item that no wall has closed starts ticked, and it is marked.
func (f *Form) startFrom(earlier osn.Connection) {
	always := f.unchanged(earlier.Grant.Scopes)
	for _, side := range earlier.Grant.Sides {
		f.wall = append(f.wall, slices.Sorted(slices.Values(Names(side))))
	}
	for i := range f.Items {
		item := &f.Items[i]
		if covers(f.views, always, item.Name) && !slices.Contains(slices.Concat(f.wall...), item.Name) {
			continue
		}
		f.place(item, earlier)
	}
	if len(f.wall) == 0 || f.sameWall() {
		return
	}

	// What is left of the wall would start afresh, so a closed side cannot be part of it.
	for i := range f.Items {
		if item := &f.Items[i]; item.Closed {
			item.Allowed, item.Side = false, Always
		}
	}
	if _, err := f.sides(); err == nil && f.Walled() {
		return
	}
	f.WallLost = true
	settled := slices.Contains(earlier.Struck, true)
	for i := range f.Items {
		if item := &f.Items[i]; item.Side != Always {
			item.Allowed, item.New, item.Side = item.Allowed && settled, item.New || !settled, Always
		}
	}
}

// place sets the choice on an item that the earlier grant does not always allow.
func (f *Form) place(item *Item, earlier osn.Connection) {
	var holding, touching []int // the sides that allow all of it, and those that it would open
	for i, side := range earlier.Grant.Sides {
		if covers(f.views, f.unchanged(side), item.Name) {
			holding = append(holding, i)
		} else if len(f.common(Names(side), []string{item.Name})) > 0 {
			touching = append(touching, i)
		}
	}
	isOpen := func(side int) bool { return !earlier.Struck[side] }
	switch {
	case len(holding) == 0:
		item.New, item.Allowed = true, item.Required && len(touching) == 0
	case len(holding) == len(f.wall):
	case len(f.wall) > len(bothSides): // The form cannot show such a wall.
		item.New, item.Allowed = true, false
	default:
		item.Side = bothSides[holding[0]]
		item.Closed = !isOpen(holding[0])
		item.New = item.Closed
	}
}

// unchanged names the scopes whose views read today as they did when they were granted.
func (f *Form) unchanged(scopes []osn.Scope) []string {
	var names []string
	for _, scope := range scopes {
		if today, err := f.views.Scopes([]string{scope.Name}); err == nil && slices.Contains(today, scope) {
			names = append(names, scope.Name)
		}
	}
	return names
}
