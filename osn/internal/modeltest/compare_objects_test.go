package modeltest

import (
	"fmt"
	"slices"

	"github.com/lamplight/lamplight/osn"
)

func (r reading) show(t *thing) string { return r.showObject(r.seen(r.v, t)) }

// A handful is objects as the viewer holds them, beside the things that they are.
type handful struct {
	things  []*thing
	objects []osn.Object
}

// fresh returns all that is visible, as read from this snapshot.
func (r reading) fresh() handful {
	var all handful
	for i, wall := range must(r.snap.Walls(r.Context(), r.everyone(), realTypes(allKinds), osn.Page{First: 100})) {
		all.things = append(all.things, r.wall(r.v, r.people[i], allKinds)...)
		all.objects = append(all.objects, wall.Items...)
	}
	r.sameObjects("all walls", all)
	for i, thread := range must(r.snap.Threads(r.Context(), all.objects, osn.Page{First: 1000})) {
		all.things = append(all.things, r.thread(r.v, all.things[i])...)
		all.objects = append(all.objects, thread.Items...)
	}
	r.sameObjects("all threads", all)
	return all
}

func (r reading) sameObjects(what string, h handful) {
	for i, t := range h.things[:min(len(h.things), len(h.objects))] {
		r.same(what, r.showObject(&h.objects[i]), r.show(t))
	}
	r.same("the size of "+what, fmt.Sprint(len(h.objects)), fmt.Sprint(len(h.things)))
}

// withStale adds some objects as their makers got them, hidden and deleted ones too.
func (r reading) withStale(h handful) handful {
	h = handful{slices.Clone(h.things), slices.Clone(h.objects)}
	for range 6 {
		t := prefer(r.history, r.things, sometimes(r.history, 50, r.hasChildren))
		h.things, h.objects = append(h.things, t), append(h.objects, r.objects[t])
	}
	return h
}

func (r reading) singleObjects() {
	for i := range 12 {
		t := prefer(r.history, r.things, (*thing).exists)
		o, err := r.snap.Object(r.Context(), r.objects[t].ID)
		r.same(r.name(t), r.showObject(found(r, o, err)), r.show(t))
		o, err = r.site.Object(r.Context(), r.as(r.v), r.objects[t].ID)
		r.same(r.name(t)+" alone", r.showObject(found(r, o, err)), r.show(t))
		if i%4 != 0 {
			continue
		}
		for i, got := range must(r.snap.WallPosts(r.Context(), r.everyone(), r.objects[t].ID)) {
			want := nothing
			if t.isPost() && t.owner == r.people[i] {
				want = r.show(t)
			}
			r.same(r.name(t)+" on the wall of "+r.people[i].handle, r.showObject(got), want)
		}
	}
}

func (r reading) aroundObjects() {
	all := r.fresh()
	r.peopleBehind(all)
	r.above(r.withStale(all))
	r.below(r.withStale(all))
}

func (r reading) above(h handful) {
	parents, sources := must(r.snap.Parents(r.Context(), h.objects)), must(r.snap.Sources(r.Context(), h.objects))
	for i, t := range h.things {
		parent, source := nothing, nothing
		if r.v.sees(t) {
			parent, source = r.show(t.parent), r.show(t.source)
		}
		r.same("the parent of "+r.name(t), r.showObject(parents[i]), parent)
		r.same("the source of "+r.name(t), r.showObject(sources[i]), source)
	}
}

func (r reading) peopleBehind(h handful) {
	owners, authors := must(r.snap.Owners(r.Context(), h.objects)), must(r.snap.Authors(r.Context(), h.objects))
	firstOwners := must(r.snap.OriginalOwners(r.Context(), h.objects))
	for i, t := range h.things {
		firstOwner := nothing
		if isCopy(t) {
			firstOwner = showMember(r.met(r.v, t.original().owner))
		}
		r.same("the owner of "+r.name(t), showMember(owners[i]), showMember(r.met(r.v, t.owner)))
		r.same("the author of "+r.name(t), showMember(authors[i]), showMember(r.met(r.v, t.author)))
		r.same("the first owner of "+r.name(t), showMember(firstOwners[i]), firstOwner)
	}
}

func (r reading) below(h handful) {
	for _, kind := range dependentKinds {
		sameLists(r, func(i int) string { return "each " + kind + " on " + r.name(h.things[i]) },
			each(h.things, func(t *thing) []string { return each(r.children(r.v, t, set{kind}), r.show) }),
			r.showObject, func(from, to int, page osn.Page) ([]osn.List[osn.Object], error) {
				return r.snap.Dependents(r.Context(), h.objects[from:to], realType(kind), page)
			})
	}
	sameLists(r, func(i int) string { return "the thread of " + r.name(h.things[i]) },
		each(h.things, func(t *thing) []string { return each(r.thread(r.v, t), r.show) }),
		r.showObject, func(from, to int, page osn.Page) ([]osn.List[osn.Object], error) {
			return r.snap.Threads(r.Context(), h.objects[from:to], page)
		})
}

func (r reading) someKinds() set {
	if r.chance(70) {
		return allKinds
	}
	return r.some(allKinds, 50).with(pick(r.history, postKinds))
}

func (r reading) walls() {
	kinds := r.someKinds()
	sameLists(r, func(i int) string { return fmt.Sprint(kinds, " on the wall of ", r.people[i].handle) },
		each(r.people, func(p *person) []string { return each(r.wall(r.v, p, kinds), r.show) }),
		r.showObject, func(from, to int, page osn.Page) ([]osn.List[osn.Object], error) {
			return r.snap.Walls(r.Context(), r.everyone()[from:to], realTypes(kinds), page)
		})
}

func (r reading) feeds() {
	kinds, mine := r.someKinds(), r.chance(50)
	sameLists(r, called(fmt.Sprint(kinds, " in the feed, own posts ", mine)),
		[][]string{each(r.feed(r.v, kinds, mine), r.show)},
		r.showObject, single(func(page osn.Page) (osn.List[osn.Object], error) {
			return r.snap.Feed(r.Context(), realTypes(kinds), mine, page)
		}))
}

func (r reading) searches() {
	text := pick(r.history, vocabulary)
	if r.chance(40) {
		text += " " + pick(r.history, vocabulary)
	}
	sameLists(r, called("a search for "+text), [][]string{each(r.search(r.v, text), r.show)},
		r.showObject, single(func(page osn.Page) (osn.List[osn.Object], error) {
			return r.snap.Search(r.Context(), text, page)
		}))
}

func (r reading) ownObjects() {
	want := each(r.ownThings(r.v.person), func(t *thing) string {
		return fmt.Sprintf("%s %s %q %s", r.name(t), t.kind, t.text+t.place.city, r.show(t))
	})
	sameLists(r, called("their own objects"), [][]string{want},
		func(o *osn.OwnObject) string {
			text := o.Text
			if o.Place != nil {
				text += o.Place.City
			}
			return fmt.Sprintf("%s %v %q %s", r.names[o.ID], o.Type, text, r.showObject(o.Object))
		},
		single(func(page osn.Page) (osn.List[osn.OwnObject], error) { return r.snap.OwnObjects(r.Context(), page) }))
}
