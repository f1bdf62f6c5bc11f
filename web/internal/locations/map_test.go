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
		numbers []int
		scale   string
	}{
		"no coordinates":       {[]osn.Place{{City: "Como"}}, nil, []int{0}, ""},
		"one spot, twice":      {[]osn.Place{at(45, 9), {City: "Como"}, at(45, 9)}, [][2]float64{{50, 50}}, []int{1, 0, 1}, "100 m"},
		"north is up":          {[]osn.Place{at(46, 9), at(45, 9), at(45.01, 9)}, [][2]float64{{50, 15}, {50, 85}}, []int{1, 2, 2}, "50 km"},
		"across the date line": {[]osn.Place{at(0, -179.5), at(0, 179.5)}, [][2]float64{{85, 50}, {15, 50}}, []int{1, 2}, "20 km"},
		"at the pole":          {[]osn.Place{at(90, 0), at(90, 120)}, [][2]float64{{50, 50}}, []int{1, 1}, "100 m"},
	} {
		m, numbers := drawMap(c.places)
		var pins [][2]float64
		for _, pin := range m.Pins {
			pins = append(pins, [2]float64{pin.X, pin.Y})
		}
		if !slices.Equal(pins, c.pins) || !slices.Equal(numbers, c.numbers) || m.Scale != c.scale {
			t.Errorf("%s: pins %v, numbers %v, scale %q; want %v, %v, %q", name, pins, numbers, m.Scale, c.pins, c.numbers, c.scale)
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
