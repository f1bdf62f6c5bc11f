package modeltest

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/lamplight/lamplight/internal/rows"
	"github.com/lamplight/lamplight/osn"
)

// The last of the usual place histories takes a cluster's paths.
const usualPlaceHistories = 4

// Each history also shows that nothing finer than a viewer's precision reaches them.
func TestHistoriesOfPlacesAgreeWithTheModel(t *testing.T) {
	corners := append(cornersOf(placeCorners, placeMoves), movedFinerPart, movedWithinDay, movedHidden)
	playHistories(t, *histories-usualHistories+usualPlaceHistories, usualPlaceHistories, corners, func(h *history) {
		for _, p := range h.people {
			h.playOpenPost(viewer{p, false})
			h.playRule(viewer{p, false})
		}
		for range 2 {
			h.play(placeMoves, 130)
			h.comparePlaces()
			h.expectNoInterference(viewer{pick(h, h.people), false})
			h.expectNoInterference(viewer{pick(h, h.people), true})
		}
	})
}

const (
	movedFinerPart = "a part finer than the viewer's precision changes"
	movedWithinDay = "an unnamed location moves within its day"
	movedHidden    = "a location that the viewer gets nothing of changes"
)

// expectNoInterference changes all that v may not know of every place, as far as the
// same rules still match. Nothing that v receives may change, down to the cursors.
func (h *history) expectNoInterference(v viewer) {
	before := h.received(v)
	for _, t := range h.locations() {
		was, got, now := t.place, v.tokenFor(t), h.aPlace()
		if v.passesLabels(t) && got.fineness != none {
			now = likeTo(got, was, now)
		}
		if now == was || slices.ContainsFunc(t.owner.rules, func(r *rule) bool { return r.matches(was) != r.matches(now) }) {
			continue
		}
		h.reached.count(movedHidden, got.fineness == none)
		h.reached.count(movedWithinDay, got.fineness != none && v.passesLabels(t) && !now.at.Equal(was.at))
		h.reached.count(movedFinerPart, v.sees(t) && now.venue != was.venue)
		h.relocate(t, now)
	}
	h.same(fmt.Sprint("what ", v, " receives once finer parts have changed, against what they did before"), h.received(v), before)
}

// likeTo returns other with as much of p as the token shows.
func likeTo(t token, p, other place) place {
	other.country = p.country
	if t.fineness >= byCity {
		other.city = p.city
	}
	if t.fineness >= byVenue {
		other.venue = p.venue
	}
	if t.fineness == exactly {
		other.degrees = p.degrees
	}
	if other.at = t.shows(p).at.Add(other.at.Sub(firstDay) % (24 * time.Hour)); t.named {
		other.at = p.at
	}
	return other
}

// relocate goes behind the site's back, since no member can change a place.
func (h *history) relocate(t *thing, p place) {
	h.note("%s moves from %v to %v", h.name(t), t.place, p)
	t.place = p
	changed := must(h.pool.Exec(h.Context(), `
		UPDATE places SET country = $2, city = $3, venue = $4, latitude = $5, longitude = $5, at = $6,
			country_key = $7, city_key = $8, venue_key = $9
		WHERE object_id = (SELECT object_id FROM object_ids WHERE public_id = $1)`,
		h.objects[t].ID, p.country, p.city, p.venue, p.degrees, p.at, rows.NameKey(p.country), rows.NameKey(p.city), rows.NameKey(p.venue)))
	h.same("the rows that moved", fmt.Sprint(changed.RowsAffected()), "1")
}

// received prints every thread, and whereabouts under each filter, page by page.
func (h *history) received(v viewer) string {
	filters := []names{{}, {"peru", "LIMA", "cafe uno"}}
	for _, i := range []int{0, 2} {
		filters = append(filters, names{country: countries[i]}, names{city: cities[i]}, names{venue: venues[i]})
	}
	var out strings.Builder
	h.compare(v, func(r reading) []func() {
		out.Reset()
		return []func(){func() {
			for _, o := range r.fresh().objects {
				fmt.Fprintln(&out, h.showObject(&o))
			}
			for _, filter := range filters {
				for page, more := (osn.Page{First: 2, Count: true}), true; more; page.Count, page.First = false, page.First*3 {
					list := must(r.snap.Whereabouts(r.Context(), filter.real(), page))
					fmt.Fprintln(&out, filter, each(list.Items, showSighting), list.Total, list.More, list.Cursor)
					more, page.After = list.More, list.Cursor
				}
			}
		}}
	})
	return out.String()
}

// placeCorners hold of a location whose labels the reader passes.
var placeCorners = map[string]func(t *thing, p *person) bool{
	"no rule of a friend's matches": func(t *thing, p *person) bool {
		return t.owner.groupRules(p) != nil && !slices.ContainsFunc(t.owner.heldBy(p), func(r *rule) bool { return r.matches(t.place) })
	},
	"a rule for the person sets a group's better one aside": func(t *thing, p *person) bool {
		return mostGenerous(t.owner.groupRules(p), t.place).beats(inPerson(t, p))
	},
	"a named rule beats a finer one": func(t *thing, p *person) bool {
		return slices.ContainsFunc(t.owner.heldBy(p), func(r *rule) bool { return r.matches(t.place) && r.token.fineness > inPerson(t, p).fineness })
	},
	"a delegated rule gives the most": func(t *thing, p *person) bool {
		best := mostGenerous(t.owner.delegatedRules(p), t.place)
		return best == inPerson(t, p) && best != token{t.owner.fineness, true} && best.beats(mostGenerous(t.owner.groupRules(p), t.place))
	},
	"a condition up the chain fails": func(t *thing, p *person) bool {
		return slices.ContainsFunc(t.owner.delegatedRules(p), func(r *rule) bool { return !r.source.matches(t.place) })
	},
	"a stranger gets the default": func(t *thing, p *person) bool {
		return !knows(t.owner, p) && inPerson(t, p).fineness < byVenue
	},
	"an app gets less than its user": func(t *thing, p *person) bool {
		return t.owner != p && inPerson(t, p).beats(viewer{p, true}.tokenFor(t))
	},
	"an owner's own app gets less": func(t *thing, p *person) bool {
		return t.owner == p && inPerson(t, p).beats(viewer{p, true}.tokenFor(t))
	},
	"a ceiling hides an unnamed location": func(t *thing, p *person) bool {
		return isUnnamed(t, p) && !viewer{p, true}.passesLabels(t)
	},
	"an unnamed location hangs under a comment or a copy": func(t *thing, p *person) bool {
		return isUnnamed(t, p) && (!t.parent.isPost() || isCopy(t.parent))
	},
}

func inPerson(t *thing, p *person) token { return viewer{p, false}.tokenFor(t) }

func isUnnamed(t *thing, p *person) bool {
	return friends(t.owner, p) && inPerson(t, p).fineness != none && !inPerson(t, p).named
}

func (c tally) surveyPlaces(w *world, p *person) {
	for _, t := range where(w.locations(), viewer{p, false}.passesLabels) {
		for corner, holds := range placeCorners {
			c.count(corner, holds(t, p))
		}
	}
}
