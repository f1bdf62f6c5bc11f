package collections

import (
	"cmp"
	"context"

	"github.com/lamplight/lamplight/osn"
	"github.com/lamplight/lamplight/web/internal/view"
)

// A cover shows the first onCover pictures or people. It looks for pictures in nearTop posts.
const (
	onCover = 3
	nearTop = 6
)

// Cover stands for a collection in a list.
type Cover struct {
	Collection
	Tally
	// Pictures are the addresses of thumbnails.
	Pictures []string
	People   []view.Person
}

// Covers returns the cover of each collection, from what the viewer sees in it.
func Covers(ctx context.Context, snap *osn.Snapshot, found []osn.Collection) ([]Cover, error) {
	posts, postsErr := snap.CollectionItems(ctx, found, osn.Page{First: nearTop, Count: true})
	members, membersErr := snap.CollectionPeople(ctx, found, osn.Page{First: onCover, Count: true})
	if err := cmp.Or(postsErr, membersErr); err != nil {
		return nil, err
	}
	var everyone []osn.Member
	for _, list := range members {
		everyone = append(everyone, list.Items...)
	}
	people, err := view.Persons(ctx, snap, everyone)

	covers := make([]Cover, len(found))
	for i, c := range Named(found) {
		n := len(members[i].Items)
		cover := Cover{Collection: c, Tally: c.tally(posts[i], members[i])}
		cover.People, people = people[:n], people[n:]
		for _, post := range posts[i].Items {
			if len(post.Media) > 0 && len(cover.Pictures) < onCover {
				cover.Pictures = append(cover.Pictures, post.Media[0].ThumbnailURL())
			}
		}
		covers[i] = cover
	}
	return covers, err
}
