package precision

import (
	"fmt"
	"time"
)

// Days is a set of weekdays, in which bit 0 is Sunday. In a [Condition] the empty
// set stands for every day.
type Days uint8

// DaysOf returns the set of these days.
func DaysOf(days ...time.Weekday) Days {
	var set Days
	for _, day := range days {
		set |= 1 << day
	}
	return set
}

// Has reports whether day is in the set.
func (d Days) Has(day time.Weekday) bool { return d&DaysOf(day) != 0 }

// Clock is a time of day, in minutes after midnight.
type Clock uint16

// EndOfDay is the clock at 24:00.
const EndOfDay Clock = 24 * 60

// ParseClock reads a time from "00:00" to "24:00".
func ParseClock(text string) (Clock, error) {
	if text == EndOfDay.String() {
		return EndOfDay, nil
	}
	t, err := time.Parse("15:04", text)
	if err != nil {
		return 0, fmt.Errorf("%.40q is not a time of day such as 09:00 or 17:30", text)
	}
	return clockOf(t), nil
}

func clockOf(t time.Time) Clock {
	hour, minute, _ := t.Clock()
	return Clock(hour*60 + minute)
}

// String returns the time as [ParseClock] reads it.
func (c Clock) String() string { return fmt.Sprintf("%02d:%02d", uint16(c/60), uint16(c%60)) }

// Condition says of which locations a rule speaks. Every part that is set must
// hold, so the zero Condition always does.
type Condition struct {
	Days Days
	// From is included and Until is not. Where Until is not after From, the window
	// runs past midnight and belongs to the day on which it starts: Friday from 22:00
	// until 02:00 holds at one on Saturday morning. Both zero is thus the whole day.
	From, Until Clock
	// Zone is whose wall clock tells the day and the time, so that 09:00 is 09:00 in
	// summer too. Without a zone, a condition with days or hours never holds.
	Zone *time.Location
	// Names compare as in [SameName].
	Country, City, Venue Name
}

func (c *Condition) hasHours() bool { return c.From != 0 || c.Until != 0 }

func (c *Condition) isTimed() bool { return c.Days != 0 || c.hasHours() }

// A subject is what conditions look at in a place.
type subject struct {
	country, city, venue Name
	at                   time.Time
}

func subjectOf(p Place) subject {
	return subject{Name{text: p.Country}, Name{text: p.City}, Name{text: p.Venue}, p.At}
}

func (c *Condition) holds(s *subject) bool { return c.holdsIn(s) && c.holdsAt(s.at) }

func (c *Condition) holdsIn(s *subject) bool {
	return c.Country.fits(&s.country) && c.City.fits(&s.city) && c.Venue.fits(&s.venue)
}

func (c *Condition) holdsAt(at time.Time) bool {
	if !c.isTimed() {
		return true
	}
	if c.Zone == nil || c.From >= EndOfDay || c.Until > EndOfDay {
		return false
	}
	at = at.In(c.Zone)
	clock, day, wraps := clockOf(at), at.Weekday(), c.Until <= c.From
	switch {
	case clock >= c.From && (wraps || clock < c.Until):
	case wraps && clock < c.Until:
		day = (day + 6) % 7
	default:
		return false
	}
	return c.Days == 0 || c.Days.Has(day)
}

// covers reports whether c is sure to hold wherever other does. It may miss that it is.
func (c *Condition) covers(other *Condition) bool {
	sameTimes := c.Days == other.Days && c.From == other.From && c.Until == other.Until &&
		c.Zone != nil && c.Zone.String() == other.Zone.String()
	return (!c.isTimed() || sameTimes) && c.holdsIn(&subject{country: other.Country, city: other.City, venue: other.Venue})
}

// Tells lists the parts of a condition that are finer than what its rule gives. A
// licensee who knows or guesses the condition learns them from each location shown.
type Tells struct{ City, Venue, Hours bool }

func (t Tells) anything() bool { return t != Tells{} }

// Tells returns what a match of c gives away beyond the token.
func (c *Condition) Tells(t Token) Tells {
	if t.hides() {
		return Tells{}
	}
	return Tells{
		City:  c.City.text != "" && t.Level < City,
		Venue: c.Venue.text != "" && t.Level < Venue,
		// The day that is shown is that of UTC, and another zone's day cuts it in two.
		Hours: !t.Named && (c.hasHours() || c.Days != 0 && !isUTC(c.Zone)),
	}
}

// isUTC reports whether a zone's clock is that of UTC at all times, whatever its name.
func isUTC(zone *time.Location) bool {
	if zone == nil {
		return false
	}
	at := time.Unix(0, 0).In(zone)
	_, offset := at.Zone()
	since, until := at.ZoneBounds()
	return offset == 0 && since.IsZero() && until.IsZero()
}
