package locations

import (
	"slices"
	"testing"
	"time"

	"github.com/lamplight/lamplight/osn"
)

func at(latitude, longitude float64) osn.Place {
	return osn.Place{Latitude: &latitude, Longitude: &longitude}
}

func TestMap(t *testing.T) {
	for name, c := range map[string]struct {
		places  []osn.Place
		pins    [][2]float64
		letters []string
		scale   string
	}{
		"no coordinates":       {[]osn.Place{{City: "Como"}}, nil, []string{""}, ""},
		"one spot, twice":      {[]osn.Place{at(45, 9), {City: "Como"}, at(45, 9)}, [][2]float64{{50, 50}}, []string{"A", "", "A"}, "100 m"},
		"north is up":          {[]osn.Place{at(46, 9), at(45, 9), at(45.01, 9)}, [][2]float64{{50, 15}, {50, 85}}, []string{"A", "B", "B"}, "50 km"},
		"across the date line": {[]osn.Place{at(0, -179.5), at(0, 179.5)}, [][2]float64{{85, 50}, {15, 50}}, []string{"A", "B"}, "20 km"},
		"at the pole":          {[]osn.Place{at(90, 0), at(90, 120)}, [][2]float64{{50, 50}}, []string{"A", "A"}, "100 m"},
	} {
		m, letters := drawMap(c.places)
		var pins [][2]float64
		for _, pin := range m.Pins {
			pins = append(pins, [2]float64{pin.X, pin.Y})
		}
		if !slices.Equal(pins, c.pins) || !slices.Equal(letters, c.letters) || m.Scale != c.scale {
			t.Errorf("%s: pins %v, letters %q, scale %q; want %v, %q, %q", name, pins, letters, m.Scale, c.pins, c.letters, c.scale)
		}
	}
}

func TestTimelineGathersATownHoweverItIsSpelt(t *testing.T) {
	places := []osn.Place{{Country: "Peru"}, {City: "Zürich"}, {City: "zurich"}}
	sightings := make([]Sighting, len(places))
	for i, hours := range []int64{4, 1, 0} {
		places[i].At = time.Unix(hours*3600, 0)
		sightings[i].At = places[i].At
	}
	lanes := drawTimeline(places, sightings).Lanes
	if len(lanes) != 2 || lanes[0].City != "Zürich" || lanes[0].Dots[0].X != 25 || lanes[0].Dots[1].X != 0 || lanes[1].Dots[0].X != 100 {
		t.Errorf("the lanes are %+v", lanes)
	}
}
