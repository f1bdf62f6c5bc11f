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
	Tally  Tally
	// OfPeople says that the page lists people. Of a collection that has both kinds, it lists one.
	OfPeople bool
	// Costly names the rules that were left out, of those that the viewer may see.
	Costly []uuid.UUID
	// TakenAt is when a snapshot was last taken, or zero.
	TakenAt time.Time
	Paging  view.Paging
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

// Contents returns a page of the collection's posts or, if they are asked for or it has no posts, of its people.
func (c Collection) Contents(ctx context.Context, snap *osn.Snapshot, ofPeople bool, first int, after string) (Contents, error) {
	postsPage, peoplePage := osn.Page{First: first, After: after, Count: true}, osn.Page{First: first, Count: true}
	if ofPeople {
		postsPage, peoplePage = peoplePage, postsPage
	}
	one := []osn.Collection{c.Collection}
	allPosts, postsErr := snap.CollectionItems(ctx, one, postsPage)
	allPeople, peopleErr := snap.CollectionPeople(ctx, one, peoplePage)
	err := cmp.Or(postsErr, peopleErr)
	if err != nil {
		return Contents{}, err
	}
	posts, people := allPosts[0], allPeople[0]
	contents := Contents{
		Tally: c.tally(posts, people), OfPeople: people.Total > 0 && (ofPeople || posts.Total == 0), Costly: posts.LeftOut, TakenAt: posts.TakenAt,
	}
	whyURL := func(item uuid.UUID) string { return c.URL() + "/why/" + item.String() }
	if contents.OfPeople {
		contents.Paging = view.PagingOf(c.PeopleURL(), after, people.List)
		contents.People, err = gather(ctx, snap, people.Items, whyURL)
	} else {
		contents.Paging = view.PagingOf(c.URL(), after, posts.List)
		contents.Posts, err = tiles(ctx, snap, posts.Items, whyURL)
	}
	return contents, err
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
