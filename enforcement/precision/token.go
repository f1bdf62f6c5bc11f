// Package precision decides how exactly someone sees a location, after Bouncer
// (Opyrchal, Cooper, Poyar, Lenahan and Zeinner, "Bouncer: Policy-Based Fine Grained
// Access Control in Large Databases").
//
// A location's label says who sees it. Its owner's [Policy] says how exactly:
// [Policy.Decide] returns an access [Token] with its reason, and [Token.Coarsen]
// takes from the location what the token does not give. Filter, order and count only
// what Coarsen returns, or the answers will tell what it took.
//
// The package does no I/O. A rule that cannot be evaluated gives nothing.
package precision

import (
	"fmt"
	"strings"
	"time"
)

// Level is how exactly a location is seen. Levels compare with < and >.
type Level uint8

// The levels, from coarsest to finest. Their numbers are stored.
const (
	None Level = iota
	Country
	City
	Venue
	Exact
)

// Initial is a member's default until they choose one.
const Initial = Venue

var levelNames = [...]string{"NONE", "COUNTRY", "CITY", "VENUE", "EXACT"}

// ParseLevel returns the level with a name such as "CITY" or "city".
func ParseLevel(name string) (Level, error) {
	for level, known := range levelNames {
		if strings.EqualFold(name, known) {
			return Level(level), nil
		}
	}
	return None, fmt.Errorf("the precision %.40q is not one of %s", name, strings.Join(levelNames[:], ", "))
}

// String returns the level's name in the API, such as "CITY".
func (l Level) String() string {
	if !l.Valid() {
		return fmt.Sprintf("precision(%d)", uint8(l))
	}
	return levelNames[l]
}

// Valid reports whether l is one of the five levels.
func (l Level) Valid() bool { return l <= Exact }

// Token is what a rule gives. The zero Token gives nothing.
type Token struct {
	Level Level
	// Named says that the location may be shown with its owner, its post and its exact time.
	Named bool
	// Delegable says that the licensee may pass the rule on.
	Delegable bool
}

func (t Token) hides() bool { return t.Level == None || !t.Level.Valid() }

// beats reports whether t is more generous than other. A name counts for more than
// a level, since only a named location is shown under its post.
func (t Token) beats(other Token) bool {
	switch {
	case t.hides() || other.hides():
		return !t.hides()
	case t.Named != other.Named:
		return t.Named
	case t.Level != other.Level:
		return t.Level > other.Level
	}
	return t.Delegable && !other.Delegable
}

// within reports whether t shows nothing that other does not.
func (t Token) within(other Token) bool {
	return t.hides() || !other.hides() && t.Level <= other.Level && (other.Named || !t.Named)
}

// cappedBy returns t without whatever limit does not show.
func (t Token) cappedBy(limit Token) Token {
	return Token{Level: min(t.Level, limit.Level), Named: t.Named && limit.Named, Delegable: t.Delegable}
}

// Place is where someone was, and when. Any part may be missing.
type Place struct {
	Country, City, Venue string
	Latitude, Longitude  *float64
	At                   time.Time
}

// Coarsen returns what the token's holder sees of p. Finer parts are empty, and
// without a name the time is the start of its day in UTC. At [None] nothing is left.
func (t Token) Coarsen(p Place) Place {
	if t.hides() {
		return Place{}
	}
	seen := Place{Country: p.Country, At: p.At}
	if t.Level >= City {
		seen.City = p.City
	}
	if t.Level >= Venue {
		seen.Venue = p.Venue
	}
	if t.Level >= Exact {
		seen.Latitude, seen.Longitude = p.Latitude, p.Longitude
	}
	if !t.Named {
		seen.At = p.At.UTC().Truncate(24 * time.Hour)
	}
	return seen
}
