package collections

import (
	"cmp"
	"context"
	"strconv"
	"time"

	"github.com/google/uuid"

	"github.com/lamplight/lamplight/osn"
	"github.com/lamplight/lamplight/web/internal/view"
)

// Contents is a page of what a collection, or one rule, holds for the viewer.
type Contents struct {
	Posts  []Tile
	People []Gathered
	Tally
	// Partial says that a rule was left out, and Costly names those that the viewer may see.
	Partial bool
	Costly  []uuid.UUID
	// TakenAt is when a snapshot was last taken, or zero.
	TakenAt time.Time
	Paging  view.Paging
}

// Tally counts all that the viewer sees in a collection.
type Tally struct {
	Total    int
	OfPeople bool
}

// Tile is a post in a gallery.
type Tile struct {
	URL, WhyURL string
	By          view.Person
	Text        string
	// Media is its first file, if it has any, and Note says what else there is to know of those.
	Media *osn.Media
	Note  string
}

// Gathered is a person in a collection.
type Gathered struct {
	view.Person
	WhyURL string
}

// Contents returns a page of the collection.
func (c Collection) Contents(ctx context.Context, snap *osn.Snapshot, first int, after string) (Contents, error) {
	page, one := osn.Page{First: first, After: after, Count: true}, []osn.Collection{c.Collection}
	whyURL := func(item uuid.UUID) string { return c.URL() + "/why/" + item.String() }
	people, err := c.holdsPeople(ctx, snap)
	if err != nil {
		return Contents{}, err
	}
	if people {
		found, err := snap.CollectionPeople(ctx, one, page)
		if err != nil {
			return Contents{}, err
		}
		contents := contentsOf(c, after, found[0])
		contents.OfPeople = true
		contents.People, err = gather(ctx, snap, found[0].Items, whyURL)
		return contents, err
	}
	found, err := snap.CollectionItems(ctx, one, page)
	if err != nil {
		return Contents{}, err
	}
	contents := contentsOf(c, after, found[0])
	contents.Posts, err = tiles(ctx, snap, found[0].Items, whyURL)
	return contents, err
}

// holdsPeople looks at the items where the rules, which may just copy another collection, have not settled it.
func (c Collection) holdsPeople(ctx context.Context, snap *osn.Snapshot) (bool, error) {
	if c.Holds != osn.HoldsNothingYet {
		return c.Holds == osn.HoldsPeople, nil
	}
	found, err := snap.CollectionPeople(ctx, []osn.Collection{c.Collection}, osn.Page{Count: true})
	return err == nil && found[0].Total > 0, err
}

func contentsOf[T any](c Collection, after string, found osn.Items[T]) Contents {
	return Contents{
		Tally: Tally{Total: found.Total}, Paging: view.PagingOf(c.URL(), after, found.List),
		Partial: found.Partial, Costly: found.LeftOut, TakenAt: found.TakenAt,
	}
}

// unexplained is for items that have no page on why they are there.
func unexplained(uuid.UUID) string { return "" }

func tiles(ctx context.Context, snap *osn.Snapshot, posts []osn.Object, whyURL func(uuid.UUID) string) ([]Tile, error) {
	authors, err := snap.Authors(ctx, posts)
	if err != nil {
		return nil, err
	}
	people, err := view.PersonsOf(ctx, snap, authors)
	all := make([]Tile, len(posts))
	for i, post := range posts {
		tile := Tile{URL: view.PostURL(post.ID), WhyURL: whyURL(post.ID), By: people[i], Text: cmp.Or(post.Text, post.Note, "A post with no words")}
		if len(post.Media) > 0 {
			tile.Media = &post.Media[0]
		}
		switch {
		case tile.Media != nil && tile.Media.IsVideo():
			tile.Note = "video"
		case len(post.Media) > 1:
			tile.Note = strconv.Itoa(len(post.Media)) + " photos"
		case post.IsCopy:
			tile.Note = "shared"
		}
		all[i] = tile
	}
	return all, err
}

func gather(ctx context.Context, snap *osn.Snapshot, members []osn.Member, whyURL func(uuid.UUID) string) ([]Gathered, error) {
	people, err := view.Persons(ctx, snap, members)
	all := make([]Gathered, len(members))
	for i, member := range members {
		all[i] = Gathered{people[i], whyURL(member.ID)}
	}
	return all, err
}
