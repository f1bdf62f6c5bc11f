package locations

import (
	"cmp"
	"math"
	"slices"
	"time"

	"github.com/lamplight/lamplight/enforcement/precision"
	"github.com/lamplight/lamplight/osn"
)

// Timeline plots sightings by town and time, and so needs no coordinates.
type Timeline struct {
	// First and Last are the sightings at its ends.
	First, Last Sighting
	// Lanes has the busiest first.
	Lanes []Lane
}

// Lane holds the sightings in one town, or those known only to be in one country.
type Lane struct {
	Country, City string
	Dots          []Dot
}

// URL leads to all sightings there. It is empty if nothing is known of where that is.
func (l Lane) URL() string {
	if l.Country+l.City == "" {
		return ""
	}
	return FilterURL(osn.PlaceFilter{Country: l.Country, City: l.City})
}

// Dot is a sighting, X percent of the way along its lane.
type Dot struct {
	Sighting
	X float64
}

// drawTimeline takes sightings, newest first, and the place of each.
func drawTimeline(places []osn.Place, sightings []Sighting) Timeline {
	if len(sightings) == 0 {
		return Timeline{}
	}
	t := Timeline{First: sightings[len(sightings)-1], Last: sightings[0]}
	// A Duration holds only 292 years.
	since := func(at time.Time) float64 { return float64(at.UnixMilli() - t.First.At.UnixMilli()) }
	for i, place := range places {
		lane := slices.IndexFunc(t.Lanes, func(l Lane) bool {
			return precision.SameName(l.Country, place.Country) && precision.SameName(l.City, place.City)
		})
		if lane < 0 {
			lane, t.Lanes = len(t.Lanes), append(t.Lanes, Lane{Country: place.Country, City: place.City})
		}
		dot := Dot{sightings[i], 50}
		if span := since(t.Last.At); span > 0 {
			dot.X = percent(since(place.At) / span)
		}
		t.Lanes[lane].Dots = append(t.Lanes[lane].Dots, dot)
	}
	slices.SortStableFunc(t.Lanes, func(a, b Lane) int { return cmp.Compare(len(b.Dots), len(a.Dots)) })
	return t
}

// percent has one decimal, which is finer than any screen draws.
func percent(share float64) float64 { return math.Round(share*1000) / 10 }
