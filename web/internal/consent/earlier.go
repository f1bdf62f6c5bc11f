package consent

import (
	"slices"

	"github.com/lamplight/lamplight/osn"
)

// startFrom sets the choices to those of an earlier grant. Of what that does not
// allow, only a required item that the member has never held back starts ticked, and it is marked.
func (f *Form) startFrom(earlier osn.Connection) {
	always := f.unchanged(earlier.Grant.Scopes)
	for _, side := range earlier.Grant.Sides {
		f.wall = append(f.wall, slices.Sorted(slices.Values(Names(side))))
	}
	walled := slices.Concat(f.wall...)
	f.heldBack = slices.Concat(earlier.Grant.Declined, walled)
	for i := range f.Items {
		if item := &f.Items[i]; !covers(f.views, always, item.Name) || slices.Contains(walled, item.Name) {
			f.place(item, earlier, always)
		}
	}
	if len(f.wall) > 0 && !f.sameWall() {
		f.salvageWall(slices.Contains(earlier.Struck, true))
	}
}

// salvageWall keeps what it can of a wall whose sides are not all asked for again.
// What is left of it would start afresh, so a closed side cannot be part of it.
func (f *Form) salvageWall(settled bool) {
	for i := range f.Items {
		if item := &f.Items[i]; item.Closed {
			item.Allowed, item.Side = false, Always
		}
	}
	if _, err := f.sides(); err == nil && f.Walled() {
		return
	}
	f.WallLost = true
	for i := range f.Items {
		if item := &f.Items[i]; item.Side != Always {
			item.Allowed, item.New, item.Side = item.Allowed && settled, item.New || !settled, Always
		}
	}
}

// place sets the choice on an item that the earlier grant does not always allow.
func (f *Form) place(item *Item, earlier osn.Connection, always []string) {
	var holding []int // the sides that allow it
	for i, side := range earlier.Grant.Sides {
		if covers(f.views, f.unchanged(side), item.Name) {
			holding = append(holding, i)
		}
	}
	switch {
	case len(holding) == 0:
		reopens := f.views.Excess(always, f.common(f.heldBack, []string{item.Name}))
		item.New, item.Allowed = true, item.Required && len(reopens) == 0
	case len(holding) == len(f.wall): // It was allowed either way.
	case len(f.wall) > len(bothSides): // The form cannot show such a wall.
		item.New, item.Allowed = true, false
	default:
		item.Side = bothSides[holding[0]]
		item.Closed = earlier.Struck[holding[0]]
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
