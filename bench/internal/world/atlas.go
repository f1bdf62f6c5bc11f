package world

import (
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/google/uuid"

	"github.com/lamplight/lamplight/enforcement/precision"
	"github.com/lamplight/lamplight/internal/synthetic"
	"github.com/lamplight/lamplight/labels"
	"github.com/lamplight/lamplight/objects"
	"github.com/lamplight/lamplight/osn"
)

// The shape of an [Atlas]. The first is the Bouncer paper's.
const (
	LocationsPerMember = 150
	LocationsPerPost   = 10

	countries, citiesPerCountry, venuesPerCity = 10, 5, 4
	venues                                     = countries * citiesPerCountry * venuesPerCity

	atlasYear = 365 * 24 * time.Hour
	atlasZone = "America/New_York"
)

var atlasStart = time.Date(2009, time.January, 1, 0, 0, 0, 0, time.UTC)

// Atlas is the data of the Bouncer paper's experiment, with its building, floor and
// room as country, city and venue. All of a member's friends pass the labels.
type Atlas struct {
	*Site
	// Unruled reads the very same members and locations, but no precision rules.
	Unruled          *osn.Service
	Locations, Rules int

	// visits has LocationsPerMember for each member in turn.
	visits   []visit
	policies map[objects.UserID]precision.Policy
	places   [venues]precision.Place
}

type visit struct {
	second int32
	venue  int16
}

func (a *Atlas) placeOf(v visit) precision.Place {
	p := a.places[v.venue]
	p.At = atlasStart.Add(time.Duration(v.second) * time.Second)
	return p
}

func (a *Atlas) visitsOf(member objects.UserID) []visit {
	start := min((int(member)-int(a.first))*LocationsPerMember, len(a.visits))
	return a.visits[start:min(start+LocationsPerMember, len(a.visits))]
}

// Everyone has a group for each role, and puts their friends in that of theirs.
const (
	faculty  labels.Groups = 1 << 1
	students labels.Groups = 1 << 2
)

// Atlas makes a site with this many locations, on a synthetic graph.
func (l *Lab) Atlas(ctx context.Context, locations int) (*Atlas, error) {
	site, err := l.Generate(ctx, max((locations+LocationsPerMember-1)/LocationsPerMember, synthetic.MinUsers))
	if err != nil {
		return nil, err
	}
	a := &Atlas{Site: site, Locations: min(locations, site.Users*LocationsPerMember), policies: map[objects.UserID]precision.Policy{}}
	for i := range a.places {
		city := i / venuesPerCity
		a.places[i] = precision.Place{
			Country: fmt.Sprint("Country ", city/citiesPerCountry), City: fmt.Sprint("Città ", city), Venue: fmt.Sprint("Café ", i),
			Latitude: new(site.dice.Float64()*180 - 90), Longitude: new(site.dice.Float64()*360 - 180),
		}
	}
	for range a.Locations {
		a.visits = append(a.visits, visit{site.dice.Int32N(int32(atlasYear / time.Second)), int16(site.dice.Int32N(venues))})
	}
	if err := a.drawRules(); err != nil {
		return nil, err
	}
	if err := a.write(ctx); err != nil {
		return nil, fmt.Errorf("write the experiment's locations: %w", err)
	}
	a.Unruled, err = l.without(ctx, site, "precision_rules")
	return a, err
}

// drawRules follows section 5.1 of the paper: one rule for each member on average, at
// a random precision, and a quarter of them with conditions. The paper does not say
// how many leave out the name; here a quarter do.
func (a *Atlas) drawRules() error {
	zone, err := time.LoadLocation(atlasZone)
	chance := func(p float64) bool { return a.dice.Float64() < p }
	perhaps := func(p float64, name string) precision.Name {
		if chance(p) {
			return precision.NameOf(name)
		}
		return precision.Name{}
	}
	for owner := objects.UserID(a.first); owner <= objects.UserID(a.last); owner++ {
		policy := precision.Policy{Owner: owner, Default: precision.Initial}
		for _, role := range []labels.Groups{faculty, students} {
			if chance(0.5) {
				continue
			}
			r := &precision.Rule{
				ID: uuid.New(), Licensee: precision.Licensee{Group: role},
				Token: precision.Token{Level: precision.Level(a.dice.UintN(uint(precision.Exact) + 1)), Named: chance(0.75)},
			}
			if place := a.places[a.dice.IntN(venues)]; chance(0.25) {
				from := precision.Clock(60 * a.dice.UintN(12))
				r.Condition = precision.Condition{
					Days: precision.Days(1 + a.dice.UintN(127)), From: from, Until: from + 12*60, Zone: zone,
					Country: perhaps(0.5, place.Country), City: perhaps(0.3, place.City), Venue: perhaps(0.2, place.Venue),
				}
			}
			policy.Rules = append(policy.Rules, r)
		}
		a.policies[owner], a.Rules = policy, a.Rules+len(policy.Rules)
	}
	return err
}

// Search is a query for whereabouts, with what it should find under the rules and
// without them: the times as they are shown, newest first.
type Search struct {
	Reader         Member
	Filter         osn.PlaceFilter
	Ruled, Unruled []time.Time
}

// Searches draws up to n, each by another member for a random country, city or venue.
func (a *Atlas) Searches(ctx context.Context, n int) ([]Search, error) {
	readers, err := a.readers(ctx, n)
	if err != nil {
		return nil, err
	}
	searches := make([]Search, len(readers))
	for i, r := range readers {
		sought := a.places[a.dice.IntN(venues)]
		s := Search{Reader: r.Member, Filter: []osn.PlaceFilter{{Country: sought.Country}, {City: sought.City}, {Venue: sought.Venue}}[i%3]}
		s.Ruled = a.find(r, s.Filter, func(owner objects.UserID) precision.Policy { return a.policies[owner] })
		s.Unruled = a.find(r, s.Filter, func(owner objects.UserID) precision.Policy {
			return precision.Policy{Owner: owner, Default: precision.Initial}
		})
		searches[i] = s
	}
	return searches, nil
}

// find goes the slow and plain way: it coarsens every row, and then filters.
func (a *Atlas) find(r reader, f osn.PlaceFilter, policyOf func(objects.UserID) precision.Policy) []time.Time {
	var times []time.Time
	fits := func(sought, name string) bool { return sought == "" || sought == name }
	for _, t := range r.ties {
		policy := policyOf(t.friend)
		for _, v := range a.visitsOf(t.friend) {
			place := a.placeOf(v)
			d := policy.Decide(precision.Viewer{User: r.Key, Groups: t.Groups}, place)
			if p := d.Coarsen(place); d.Level != precision.None && fits(f.Country, p.Country) && fits(f.City, p.City) && fits(f.Venue, p.Venue) {
				times = append(times, p.At)
			}
		}
	}
	slices.SortFunc(times, func(a, b time.Time) int { return b.Compare(a) })
	return times
}
