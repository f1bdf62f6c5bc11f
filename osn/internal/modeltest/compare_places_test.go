package modeltest

import (
	"fmt"
	"slices"
	"strings"

	"github.com/google/uuid"

	"github.com/lamplight/lamplight/osn"
)

func (h *history) comparePlaces() {
	for _, p := range h.people {
		h.reached.surveyPlaces(&h.world, p)
		for _, v := range []viewer{{p, false}, {p, true}} {
			h.compare(v, func(r reading) []func() { return []func(){r.locationsInPlace, r.locationsByID, r.sightings} })
		}
		h.foresight(p, prefer(h, h.people, func(other *person) bool { return other != p && !blocked(p, other) }))
	}
}

func (r reading) locationsInPlace() {
	all := r.fresh()
	for i, list := range must(r.snap.Dependents(r.Context(), all.objects, realType("LOCATION"), osn.Page{First: 100, Count: true})) {
		want := r.children(r.v, all.things[i], set{"LOCATION"})
		r.sameObjects("the locations on "+r.name(all.things[i]), handful{want, list.Items})
		r.same("the count of locations on "+r.name(all.things[i]), fmt.Sprint(list.Total), fmt.Sprint(len(want)))
	}
}

func (r reading) locationsByID() {
	all := r.locations()
	for i, got := range must(r.snap.Whole(r.Context(), each(all, func(t *thing) osn.Object { return r.objects[t] }))) {
		r.same(r.name(all[i]), r.showObject(got), r.show(all[i]))
	}
	t := prefer(r.history, r.things, func(t *thing) bool { return t.kind == "LOCATION" }, r.v.passesLabels)
	o, err := r.site.Object(r.Context(), r.as(r.v), r.objects[t].ID)
	r.same(r.name(t)+" alone", r.showObject(found(r, o, err)), r.show(t))
}

// sightings pages through whereabouts. Only the order within one time is the site's to choose.
func (r reading) sightings() {
	for _, filter := range []names{{}, r.someNames(40)} {
		what, want := fmt.Sprint("whereabouts in ", filter), r.whereabouts(r.v, filter)
		var got []osn.Sighting
		for page, more := (osn.Page{First: 1 + r.dice.IntN(4)}), true; more; page.First *= 2 {
			page.Count = r.chance(30)
			list := must(r.snap.Whereabouts(r.Context(), filter.real(), page))
			r.same("the size of a page of "+what, fmt.Sprint(len(list.Items)), fmt.Sprint(min(page.First, len(want)-len(got))))
			got, more, page.After = append(got, list.Items...), list.More, list.Cursor
			r.same("whether there is more of "+what, fmt.Sprint(more), fmt.Sprint(len(got) < len(want)))
			if page.Count {
				r.same("the count of "+what, fmt.Sprint(list.Total), fmt.Sprint(len(want)))
			}
		}
		r.same("whether "+what+" is in order", fmt.Sprint(slices.IsSortedFunc(got, func(a, b osn.Sighting) int {
			return b.Place.At.Compare(a.Place.At)
		})), "true")
		r.same(what, strings.Join(sorted(each(got, showSighting)), "\n"),
			strings.Join(sorted(each(want, func(s sighting) string { return showSighting(r.sighted(s)) })), "\n"))
	}
}

// foresight compares all that p is told of what other gets of p's locations, where that
// is up to p alone.
func (h *history) foresight(p, other *person) {
	if other == p || blocked(p, other) {
		return
	}
	me, them := viewer{p, false}, viewer{other, false}
	own := where(h.locations(), func(t *thing) bool {
		return t.owner == p && t.parent.isPost() && !isCopy(t.parent) && !isOnOthers(t.parent)
	})
	h.compare(me, func(r reading) []func() {
		return []func(){func() {
			previews := map[uuid.UUID]osn.LocationPreview{}
			for page, more := (osn.Page{First: 4}), true; more; {
				list := must(r.snap.PreviewLocations(r.Context(), h.members[other].ID, page))
				for _, preview := range list.Items {
					previews[preview.Location.ID] = preview
				}
				more, page.After = list.More, list.Cursor
			}
			for _, t := range own {
				got, want := nothing, nothing
				if seen := previews[h.objects[t].ID].Seen; seen != nil {
					got = showSighting(*seen)
				}
				if token := them.tokenFor(t); them.sees(t) || them.passesLabels(t) && token.fineness != none && friends(p, other) {
					want = showSighting(h.sighted(token.sighting(t)))
				}
				r.same(h.name(t)+" as "+other.handle+" would", got, want)
				verdicts := must(r.snap.Verdicts(r.Context(), h.objects[t].ID, []osn.Member{h.members[other]}))
				r.same("whether "+other.handle+" sees "+h.name(t), fmt.Sprint(verdicts[0].Admitted), fmt.Sprint(them.sees(t)))
			}
		}}
	})

	as := must(h.site.ViewAs(h.Context(), h.as(me), h.members[other].ID))
	h.must(h.site.Read(h.Context(), as, func(snap *osn.Snapshot) error {
		placeOf := func(o *osn.Object) string {
			if o == nil {
				return nothing
			}
			return showPlace(o.Place)
		}
		for i, got := range must(snap.Whole(h.Context(), each(own, func(t *thing) osn.Object { return h.objects[t] }))) {
			h.same(p.handle+" views "+h.name(own[i])+" as "+other.handle, placeOf(got), placeOf(h.seen(them, own[i])))
		}
		return nil
	}))
}
