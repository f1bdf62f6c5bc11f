package consent

import (
	"fmt"
	"slices"

	"github.com/lamplight/lamplight/osn"
)

// Side is where an item stands in "either this or that".
type Side string

// The sides, as the form sends them.
const (
	Always Side = ""
	This   Side = "this"
	That   Side = "that"
)

var bothSides = []Side{This, That}

// Walled reports whether any item has been put on a side.
func (f *Form) Walled() bool {
	return slices.ContainsFunc(f.Items, func(i Item) bool { return i.Side != Always })
}

// on lists the allowed items on one side.
func (f *Form) on(side Side) []Item {
	return f.where(func(i Item) bool { return i.Allowed && i.Side == side })
}

// sides returns the wall that was chosen, or nil.
func (f *Form) sides() ([][]osn.Scope, error) {
	this, that := f.on(This), f.on(That)
	if len(f.on(Always)) == len(f.where(func(i Item) bool { return i.Allowed })) {
		return nil, nil
	}
	if len(this) == 0 || len(that) == 0 || slices.ContainsFunc(f.Items, Item.misplaced) {
		return nil, mend("“Either this or that” needs something that you allow on each side. Fill both, or set all to “always”")
	}
	for _, item := range slices.Concat(this, that) {
		elsewhere := f.where(func(i Item) bool { return i.Allowed && i.Side != item.Side })
		if wider, ok := f.including(elsewhere, item); ok {
			return nil, mend(fmt.Sprintf("“%s” includes “%s”, so they cannot be kept apart. Put them on one side", wider.Title, item.Title))
		}
		// Another wall starts with both sides open.
		if item.Closed && !f.sameWall() {
			return nil, mend(fmt.Sprintf("a different “either this or that” would open “%s” again. Untick it, or set it to “always”", item.Title))
		}
	}
	return [][]osn.Scope{scopesOf(this), scopesOf(that)}, nil
}

func (i Item) misplaced() bool { return i.Side != Always && !slices.Contains(bothSides, i.Side) }

// sameWall reports whether the chosen wall is the earlier one, whose state it then keeps.
func (f *Form) sameWall() bool {
	for _, side := range bothSides {
		chosen := slices.Sorted(slices.Values(Names(scopesOf(f.on(side)))))
		if len(chosen) == 0 || !slices.ContainsFunc(f.wall, func(earlier []string) bool { return slices.Equal(earlier, chosen) }) {
			return false
		}
	}
	return len(f.wall) == len(bothSides)
}
