// Package place reads from a form where a member was, as finely as they chose to say.
package place

import (
	"cmp"
	"net/url"
	"strconv"
	"strings"
	"time"

	"github.com/lamplight/lamplight/osn"
	"github.com/lamplight/lamplight/web/internal/audience"
	"github.com/lamplight/lamplight/web/internal/locations"
)

const (
	// prefix starts the name of each field, so that a place can share a form with a post.
	prefix = "place"
	legend = "Who can see the place"
	// whenLayout is what browsers send for a date and a time.
	whenLayout = "2006-01-02T15:04"
)

// Form is a place and its audience, as they were typed.
type Form struct {
	Town, Country string
	// Exact says that the venue and the coordinates count.
	Exact                      bool
	Venue, Latitude, Longitude string
	Audience                   audience.Picker
	// When is the time of the visit on the clock of Zone, or empty for now. A nil Zone is UTC.
	When string
	Zone *time.Location
	// Standing is nil where the page has not read the member's rules.
	Standing *locations.Standing
}

// NewForm returns an empty form, which asks for the town alone.
func NewForm() Form {
	return Form{Audience: audience.NewPicker(audience.Location).Named(prefix).Titled(legend)}
}

// ReadForm returns a form as it was sent, right or wrong, or an empty one if it was not sent.
func ReadForm(sent url.Values) Form {
	get := func(name string) string { return strings.TrimSpace(sent.Get(prefix + "-" + name)) }
	form := Form{
		When: get("when"), Town: get("town"), Country: get("country"), Exact: get("precision") == "exact",
		Venue: get("venue"), Latitude: get("latitude"), Longitude: get("longitude"),
		Audience: audience.ReadPicker(audience.Location, sent).Named(prefix).Titled(legend),
	}
	if !form.Filled() && get("audience") == "" {
		return NewForm()
	}
	return form
}

// Filled reports whether the member has said anything that counts.
func (f Form) Filled() bool { return f.When != "" || f.saysWhere() }

func (f Form) saysWhere() bool {
	return f.Town+f.Country != "" || f.Exact && f.Venue+f.Latitude+f.Longitude != ""
}

// Chosen returns the place and its audience, or an [osn.Error] that says what to
// change. Unless the form is exact, the place holds nothing finer than the town,
// whatever else a device has filled in.
func (f Form) Chosen() (osn.Place, osn.Audience, error) {
	if !f.saysWhere() {
		return refuse("say which town or place it was")
	}
	place := osn.Place{City: f.Town, Country: f.Country}
	if f.When != "" {
		at, err := time.ParseInLocation(whenLayout, f.When, cmp.Or(f.Zone, time.UTC))
		if err != nil || len(f.When) != len(whenLayout) || at.Year() <= 1 {
			return refuse("write when you were there as a date and a time, such as 2026-03-02T10:30")
		}
		if at.Format(whenLayout) != f.When {
			return refuse("the clocks skipped that time in your time zone, so choose another")
		}
		place.At = at
	}
	if f.Exact {
		latitude, latitudeOK := degrees(f.Latitude)
		longitude, longitudeOK := degrees(f.Longitude)
		if !latitudeOK || !longitudeOK {
			return refuse("write latitude and longitude as numbers, such as 45.82 and 8.83")
		}
		place.Venue, place.Latitude, place.Longitude = f.Venue, latitude, longitude
	}
	if err := place.Check(); err != nil {
		return osn.Place{}, osn.Audience{}, err
	}
	chosen, err := f.Audience.Chosen()
	return place, chosen, err
}

// degrees reads a number with a decimal point or comma. No text is nil.
func degrees(text string) (*float64, bool) {
	if text == "" {
		return nil, true
	}
	value, err := strconv.ParseFloat(strings.Replace(text, ",", ".", 1), 64)
	return &value, err == nil
}

func refuse(advice string) (osn.Place, osn.Audience, error) {
	return osn.Place{}, osn.Audience{}, &osn.Error{Code: osn.BadInput, Message: advice}
}
