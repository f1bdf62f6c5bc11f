package resolve

import (
	"context"

	graphql "github.com/graph-gophers/graphql-go"

	"github.com/lamplight/lamplight/osn"
)

// sighting resolves the type Sighting.
type sighting struct {
	Who   *user
	At    graphql.Time
	Place *spot
}

func (*query) Whereabouts(ctx context.Context, _ struct {
	pageArgs
	Country, City, Venue *string
}) (*connection[sighting], error) {
	return loaded[*connection[sighting]](ctx, 0)
}

func (l loader) whereabouts(ctx context.Context, p *place) error {
	filter := osn.PlaceFilter{Country: p.arguments["country"].Text, City: p.arguments["city"].Text, Venue: p.arguments["venue"].Text}
	return connect(ctx, p, l.sightings, func(page osn.Page) ([]osn.List[osn.Sighting], error) {
		return alone(l.snapshot.Whereabouts(ctx, filter, page))
	})
}

func (l loader) sightings(ctx context.Context, p *place, items []osn.Sighting) ([]*sighting, error) {
	who, err := held(ctx, p.find("who", nil), l.users, items, func(s osn.Sighting) *osn.Member { return s.Who })
	if err != nil {
		return nil, err
	}
	all := make([]*sighting, len(items))
	for i, s := range items {
		all[i] = &sighting{who[i], timeOf(s.Place.At), spotOf(&s.Place)}
	}
	return all, nil
}
