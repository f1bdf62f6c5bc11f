package locations

import (
	"fmt"
	"math"
	"slices"

	"github.com/lamplight/lamplight/osn"
	"github.com/lamplight/lamplight/web/internal/view"
)

const (
	kmPerDegree = 111.2
	// mapShape is the map's width over its height, as in the style sheet.
	mapShape = 1.6
	// mapFill is how much of the map's width or height the pins take up.
	mapFill = 0.7
	// narrowestMap is in kilometres.
	narrowestMap = 0.5
	// pinWidth is in percent of the map's width, on a phone. Spots nearer than that share a pin.
	pinWidth = 9
)

// Map plots the places that have coordinates, with north up. Lengths are in percent of its width or height.
type Map struct {
	Pins []Pin
	// Scale is the distance that a line of ScaleWidth stands for, halfway up the map.
	Scale      string
	ScaleWidth float64
}

// Pin stands for the places at or near one spot.
type Pin struct {
	// Number counts from 1.
	Number int
	X, Y   float64
	// Name is that of the first of them, and Others counts the rest.
	Name   string
	Others int
}

// drawMap also returns the number of each place's pin, or 0.
func drawMap(places []osn.Place) (Map, []int) {
	numbers := make([]int, len(places))
	var plotted []int
	var north, east []float64
	for i, place := range places {
		if place.Latitude != nil && place.Longitude != nil {
			plotted, north, east = append(plotted, i), append(north, *place.Latitude), append(east, *place.Longitude)
		}
	}
	if len(plotted) == 0 {
		return Map{}, numbers
	}
	unwrap(east)
	midNorth, spanNorth := extent(north)
	midEast, spanEast := extent(east)
	kmEast := kmPerDegree * math.Cos(midNorth*math.Pi/180)
	width := max(narrowestMap, spanEast*kmEast/mapFill, spanNorth*kmPerDegree*mapShape/mapFill)

	var m Map
	m.Scale, m.ScaleWidth = scale(width)
	for n, i := range plotted {
		x := percent(0.5 + (east[n]-midEast)*kmEast/width)
		y := percent(0.5 - (north[n]-midNorth)*kmPerDegree*mapShape/width)
		near := slices.IndexFunc(m.Pins, func(p Pin) bool { return math.Hypot(p.X-x, (p.Y-y)/mapShape) < pinWidth })
		if near >= 0 {
			m.Pins[near].Others++
		} else {
			near = len(m.Pins)
			m.Pins = append(m.Pins, Pin{Number: near + 1, X: x, Y: y, Name: view.PlaceName(&places[i])})
		}
		numbers[i] = m.Pins[near].Number
	}
	return m, numbers
}

// unwrap cuts the globe at the widest gap between longitudes, so that neighbours across the date line stay neighbours.
func unwrap(longitudes []float64) {
	sorted := slices.Sorted(slices.Values(longitudes))
	westmost, widest := sorted[0], sorted[0]+360-sorted[len(sorted)-1]
	for i, longitude := range sorted[1:] {
		if gap := longitude - sorted[i]; gap > widest {
			westmost, widest = longitude, gap
		}
	}
	for i, longitude := range longitudes {
		if longitude < westmost {
			longitudes[i] += 360
		}
	}
}

func extent(values []float64) (middle, span float64) {
	low, high := slices.Min(values), slices.Max(values)
	return (low + high) / 2, high - low
}

// scale picks a round distance of at most a quarter of a map's width in kilometres.
func scale(width float64) (string, float64) {
	km := math.Pow(10, math.Floor(math.Log10(width/4)))
	switch {
	case 5*km <= width/4:
		km *= 5
	case 2*km <= width/4:
		km *= 2
	}
	if km < 1 {
		return fmt.Sprintf("%.0f m", km*1000), percent(km / width)
	}
	return fmt.Sprintf("%.0f km", km), percent(km / width)
}
