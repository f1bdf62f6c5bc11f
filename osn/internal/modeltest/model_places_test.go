package modeltest

import (
	"slices"
	"strings"
	"time"
)

const pastLimit = "LIMIT"

type fineness int

const (
	none fineness = iota
	byCountry
	byCity
	byVenue
	exactly
)

func (f fineness) String() string { return []string{"NONE", "COUNTRY", "CITY", "VENUE", "EXACT"}[f] }

type place struct {
	country, city, venue string
	// degrees is both coordinates, or zero for none.
	degrees float64
	at      time.Time
}

type token struct {
	fineness fineness
	named    bool
}

// beats puts nothing last, and then what has no name.
func (t token) beats(other token) bool {
	switch {
	case t.fineness == none || other.fineness == none:
		return t.fineness > other.fineness
	case t.named != other.named:
		return t.named
	}
	return t.fineness > other.fineness
}

func (t token) shows(p place) place {
	if t.fineness < exactly {
		p.degrees = 0
	}
	if t.fineness < byVenue {
		p.venue = ""
	}
	if t.fineness < byCity {
		p.city = ""
	}
	if !t.named {
		year, month, day := p.at.UTC().Date()
		p.at = time.Date(year, month, day, 0, 0, 0, 0, time.UTC)
	}
	return p
}

// names are those of a condition or a filter. An empty one asks for nothing.
type names struct{ country, city, venue string }

func (n names) fit(p place) bool {
	same := func(asked, name string) bool {
		return asked == "" || strings.Join(words(asked), " ") == strings.Join(words(name), " ")
	}
	return same(n.country, p.country) && same(n.city, p.city) && same(n.venue, p.venue)
}

// A window is so many hours from a start, on some days or on all. The zero window is always open.
type window struct {
	days         []time.Weekday
	start, hours int
	zone         *time.Location
}

// holds winds the wall clock back to the window's start, so that a night belongs to its evening.
func (w window) holds(at time.Time) bool {
	if w.zone == nil {
		return true
	}
	local := at.In(w.zone)
	back := time.Date(local.Year(), local.Month(), local.Day(), local.Hour()-w.start, 0, 0, 0, time.UTC)
	return back.Hour() < w.hours && (w.days == nil || slices.Contains(w.days, back.Weekday()))
}

// A rule is for one of friend, group and app. Everyone uses the same app.
type rule struct {
	owner, maker *person
	friend       *person
	group        set
	app          bool
	token        token
	delegable    bool
	when         window
	where        names
	source       *rule
}

func (r *rule) matches(p place) bool {
	return r == nil || r.when.holds(p.at) && r.where.fit(p) && r.source.matches(p)
}

func (r *rule) timesPassedOn() int {
	if r.source == nil {
		return 0
	}
	return 1 + r.source.timesPassedOn()
}

func (p *person) personalRules(reader *person) []*rule {
	return where(p.rules, func(r *rule) bool { return r.source == nil && r.friend == reader })
}

func (p *person) groupRules(reader *person) []*rule {
	return where(p.rules, func(r *rule) bool { return friends(p, reader) && r.group.meets(p.gave[reader].groups) })
}

func (p *person) delegatedRules(reader *person) []*rule {
	return where(p.rules, func(r *rule) bool { return r.source != nil && r.friend == reader })
}

func (p *person) appRules() []*rule { return where(p.rules, func(r *rule) bool { return r.app }) }

// heldBy returns the rules of p's that count for reader.
func (p *person) heldBy(reader *person) []*rule {
	if personal := p.personalRules(reader); personal != nil {
		return personal
	}
	return append(p.groupRules(reader), p.delegatedRules(reader)...)
}

func mostGenerous(rules []*rule, p place) (best token) {
	for _, r := range rules {
		if r.matches(p) && r.token.beats(best) {
			best = r.token
		}
	}
	return best
}

// raised lets the finest of the delegated rules count that take nothing from own.
func raised(own token, delegated []*rule, p place) token {
	for f := exactly; f >= max(own.fineness, byCountry); f-- {
		best := mostGenerous(where(delegated, func(r *rule) bool { return r.token.fineness == f }), p)
		if best.beats(own) {
			return best
		}
	}
	return own
}

// tokenFor says how exactly v knows a location, its label aside.
func (v viewer) tokenFor(t *thing) token {
	var got token
	o := t.owner
	switch {
	case o == v.person:
		got = token{exactly, true}
	case o.personalRules(v.person) != nil:
		got = mostGenerous(o.personalRules(v.person), t.place)
	case o.groupRules(v.person) != nil:
		got = raised(mostGenerous(o.groupRules(v.person), t.place), o.delegatedRules(v.person), t.place)
	default:
		got = raised(token{o.fineness, true}, o.delegatedRules(v.person), t.place)
	}
	if v.app && o.appRules() != nil {
		most := mostGenerous(o.appRules(), t.place)
		got = token{min(got.fineness, most.fineness), got.named && most.named}
	}
	if got.fineness == none {
		return token{}
	}
	return got
}

// A sighting has no who where it is not named.
type sighting struct {
	who      *person
	place    place
	fineness fineness
}

func (t token) sighting(of *thing) sighting {
	s := sighting{place: t.shows(of.place), fineness: t.fineness}
	if t.named {
		s.who = of.owner
	}
	return s
}

func (w *world) locations() []*thing {
	return where(w.things, func(t *thing) bool { return t.kind == "LOCATION" && t.exists() })
}

// whereabouts leaves sightings of one time in no particular order.
func (w *world) whereabouts(v viewer, filter names) []sighting {
	var all []sighting
	for _, t := range w.locations() {
		if got := v.tokenFor(t); friends(v.person, t.owner) && v.passesLabels(t) && got.fineness != none {
			all = append(all, got.sighting(t))
		}
	}
	all = where(all, func(s sighting) bool { return filter.fit(s.place) })
	slices.SortFunc(all, func(a, b sighting) int { return b.place.at.Compare(a.place.at) })
	return all
}

func (v viewer) setFineness(f fineness) faults {
	return v.inPerson().orElse(func() {
		v.fineness = f
		for _, r := range v.rules {
			if r.source == nil && r.friend != nil && !friends(v.person, r.friend) {
				r.token.fineness = min(r.token.fineness, f)
			}
		}
	})
}

// lowerRulesFor is what the end of a friendship does to p's rules for that friend.
func (p *person) lowerRulesFor(former *person) {
	personal := p.personalRules(former)
	if slices.ContainsFunc(personal, func(r *rule) bool {
		return r.token == token{exactly, true} && r.when.zone == nil && r.where == names{}
	}) {
		p.rules = where(p.rules, func(r *rule) bool { return !slices.Contains(personal, r) })
		return
	}
	for _, r := range personal {
		r.token.fineness, r.delegable = min(r.token.fineness, p.fineness), false
	}
}

func (v viewer) mayPassOn(r *rule) bool {
	return r.delegable && r.owner != v.person && !blocked(v.person, r.owner) && slices.Contains(r.owner.heldBy(v.person), r)
}

func (v viewer) addRule(r *rule) faults {
	f := v.inPerson().or(badInput, !r.group.within(v.groups) || r.delegable && (r.app || r.token.fineness == none))
	if r.friend != nil {
		f = append(f, v.towards(r.friend)...).or(denied, !knows(v.person, r.friend))
	}
	if s := r.source; s != nil {
		mine := s.owner == v.person || s.maker == v.person
		f = f.or(notFound, !v.mayPassOn(s)).or(pastLimit, s.timesPassedOn() == 3).
			or(badInput, mine || r.friend == s.owner || r.token.fineness > s.token.fineness || r.token.named && !s.token.named)
	}
	return f.orElse(func() { r.owner.rules = append(r.owner.rules, r) })
}

// deleteRule is for a rule's maker and for the owner of the locations. One who could
// pass it on knows that it exists.
func (v viewer) deleteRule(r *rule) faults {
	stands, theirs := slices.Contains(r.owner.rules, r), r.owner == v.person || r.maker == v.person
	return v.inPerson().or(notFound, !stands || !theirs).or(denied, stands && !theirs && v.mayPassOn(r)).
		orElse(func() { r.owner.rules = where(r.owner.rules, func(other *rule) bool { return other != r }) })
}

func (p *person) dropDelegationsTo(other *person) {
	p.rules = where(p.rules, func(r *rule) bool { return r.source == nil || r.friend != other })
}

// dropBrokenRules takes away for good each rule that has lost a link.
func (w *world) dropBrokenRules() {
	for _, o := range w.people {
		for before := -1; before != len(o.rules); {
			before = len(o.rules)
			o.rules = where(o.rules, func(r *rule) bool {
				hasLicensee := r.app || len(r.group) > 0 || r.friend != nil && (r.source == nil || friends(r.maker, r.friend))
				return hasLicensee && (r.source == nil || viewer{r.maker, false}.mayPassOn(r.source))
			})
		}
	}
}
