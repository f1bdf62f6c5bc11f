package locations

import (
	"context"
	"net/url"
	"strings"
	"time"

	"github.com/lamplight/lamplight/osn"
	"github.com/lamplight/lamplight/web/internal/view"
)

// Sighting is where a friend was, as far as the viewer may know.
type Sighting struct {
	// Who is "Someone" if Unnamed. At is then a day in UTC, and no moment.
	Who     view.Person
	Unnamed bool
	At      time.Time
	Place   string
	// Pin is its number on the map, or 0.
	Pin int
}

// Whereabouts is a page of sightings, with its plots.
type Whereabouts struct {
	Sightings []Sighting
	Timeline  Timeline
	Map       Map
}

// Survey words and plots a page of sightings.
func Survey(ctx context.Context, snap *osn.Snapshot, found []osn.Sighting) (Whereabouts, error) {
	members, places := make([]*osn.Member, len(found)), make([]osn.Place, len(found))
	for i, s := range found {
		members[i], places[i] = s.Who, s.Place
	}
	people, err := view.PersonsOf(ctx, snap, members)
	if err != nil {
		return Whereabouts{}, err
	}
	plot, pins := drawMap(places)
	sightings := make([]Sighting, len(found))
	for i, s := range found {
		sightings[i] = Sighting{people[i], s.Who == nil, s.Place.At, view.ExactPlace(&s.Place), pins[i]}
	}
	return Whereabouts{sightings, drawTimeline(places, sightings), plot}, nil
}

// ReadFilter returns the filter in the address of the page.
func ReadFilter(query url.Values) osn.PlaceFilter {
	get := func(name string) string { return strings.TrimSpace(query.Get(name)) }
	return osn.PlaceFilter{Country: get("country"), City: get("town"), Venue: get("venue")}
}

// FilterURL is the address of the sightings that pass a filter.
func FilterURL(filter osn.PlaceFilter) string {
	address := "/whereabouts"
	for _, parameter := range [][2]string{{"country", filter.Country}, {"town", filter.City}, {"venue", filter.Venue}} {
		if parameter[1] != "" {
			address = view.WithParameter(address, parameter[0], parameter[1])
		}
	}
	return address
}
