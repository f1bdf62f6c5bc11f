// Package collections loads what the pages on collections show, and reads their forms.
package collections

import (
	"context"
	"strings"

	"github.com/google/uuid"

	"github.com/lamplight/lamplight/osn"
	"github.com/lamplight/lamplight/web/internal/audience"
	"github.com/lamplight/lamplight/web/internal/view"
)

// Collection is a collection as pages name it.
type Collection struct {
	osn.Collection
	By view.Person
}

// Load returns the collection with this id, if the viewer holds a right on it.
func Load(ctx context.Context, snap *osn.Snapshot, id uuid.UUID, needed osn.CollectionRight) (Collection, error) {
	found, err := snap.Collection(ctx, id)
	if err != nil {
		return Collection{}, err
	}
	if found.Right < needed {
		return Collection{}, &osn.Error{Code: osn.Denied, Message: "its owner has not given you the right to do that to this collection"}
	}
	owner, err := view.Persons(ctx, snap, []osn.Member{found.Owner})
	return Collection{found, owner[0]}, err
}

// Named returns collections without their owners' pictures.
func Named(found []osn.Collection) []Collection {
	all := make([]Collection, len(found))
	for i, c := range found {
		all[i] = Collection{c, view.PersonOf(&c.Owner)}
	}
	return all
}

// URL is the address of a collection's gallery. Its other pages are below that.
func URL(id uuid.UUID) string { return "/collections/" + id.String() }

// URL is the address of its gallery.
func (c Collection) URL() string { return URL(c.ID) }

// PeopleURL is the address of the people in it.
func (c Collection) PeopleURL() string { return c.URL() + "?of=people" }

// Mine reports whether the viewer owns it: nobody else is told its audience.
func (c Collection) Mine() bool { return c.Audience != nil }

// Writes reports whether the viewer may add rules.
func (c Collection) Writes() bool { return c.Right >= osn.WriteRight }

// Manages reports whether the viewer may give rights, delete any rule and take snapshots.
func (c Collection) Manages() bool { return c.Right >= osn.GrantRight }

// TakesRecipes reports whether recipes, which all find posts, suit it.
func (c Collection) TakesRecipes() bool { return c.Holds != osn.HoldsPeople }

// Summary is the badge of its label, or nil for all but its owner.
func (c Collection) Summary() *audience.Summary { return audience.Describe(audience.Field, c.Audience) }

// Tabs lists the pages of it that the viewer may open, and marks the one that holds path.
// One who can only look gets none.
func (c Collection) Tabs(path string) []audience.Option {
	if !c.Writes() {
		return nil
	}
	tabs := []audience.Option{{Name: "Gallery", Value: c.URL()}, {Name: "Rules", Value: c.URL() + "/rules"}}
	if c.Manages() {
		tabs = append(tabs, audience.Option{Name: "Contributors", Value: c.URL() + "/contributors"})
	}
	if c.Mine() {
		tabs = append(tabs, audience.Option{Name: "Settings", Value: c.URL() + "/settings"})
	}
	current := 0
	for i, tab := range tabs {
		if strings.HasPrefix(path, tab.Value) {
			current = i
		}
	}
	tabs[current].Chosen = true
	return tabs
}
