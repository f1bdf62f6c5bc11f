package modeltest

import (
	"errors"
	"fmt"
	"strings"

	"github.com/lamplight/lamplight/osn"
)

// A reading compares what one viewer gets from the site with what the model says.
type reading struct {
	*history
	v    viewer
	snap *osn.Snapshot
}

func (h *history) compareAll() {
	for _, p := range h.people {
		h.reached.survey(&h.world, p)
		for _, v := range []viewer{{p, false}, {p, true}} {
			h.compare(v, func(r reading) []func() {
				ways := []func(){r.singleObjects, r.aroundObjects, r.walls, r.feeds, r.searches, r.members, r.profiles, r.friendLists}
				if !v.app {
					ways = append(ways, r.ownObjects, r.ownSettings)
				}
				return ways
			})
		}
	}
}

// compare goes through some ways of reading in one snapshot of v's.
func (h *history) compare(v viewer, waysOf func(reading) []func()) {
	h.must(h.site.Read(h.Context(), h.as(v), func(snap *osn.Snapshot) error {
		ways := waysOf(reading{h, v, snap})
		// A snapshot remembers what it has loaded, so no way may always go first.
		h.dice.Shuffle(len(ways), func(i, j int) { ways[i], ways[j] = ways[j], ways[i] })
		for _, compare := range ways {
			compare()
		}
		return nil
	}))
}

func (r reading) same(what, got, want string) {
	if got != want {
		r.Helper()
		r.history.same(fmt.Sprintf("%v reads %s", r.v, what), got, want)
	}
}

// found turns ErrNotFound into nil.
func found[T any](r reading, v T, err error) *T {
	if errors.Is(err, osn.ErrNotFound) {
		return nil
	}
	r.must(err)
	return &v
}

// A lister reads a page of the lists with the given indexes, all in one call.
type lister[T any] func(from, to int, page osn.Page) ([]osn.List[T], error)

func single[T any](read func(osn.Page) (osn.List[T], error)) lister[T] {
	return func(_, _ int, page osn.Page) ([]osn.List[T], error) {
		list, err := read(page)
		return []osn.List[T]{list}, err
	}
}

// sameLists reads the first page of every list at once, and follows each to its end.
func sameLists[T any](r reading, what func(int) string, want [][]string, show func(*T) string, read lister[T]) {
	r.Helper()
	page := osn.Page{First: 1 + r.dice.IntN(4), Count: r.chance(70)}
	lists, err := read(0, len(want), page)
	r.must(err)
	r.same("how many lists", fmt.Sprint(len(lists)), fmt.Sprint(len(want)))
	for i, list := range lists {
		for rest, page := want[i], page; ; {
			n := min(page.First, len(rest))
			got := each(list.Items, func(item T) string { return show(&item) })
			r.same(what(i), strings.Join(got, "\n"), strings.Join(rest[:n], "\n"))
			rest = rest[n:]
			r.same("whether there is more of "+what(i), fmt.Sprint(list.More), fmt.Sprint(len(rest) > 0))
			r.same("whether there is a cursor on "+what(i), fmt.Sprint(list.Cursor != ""), fmt.Sprint(n > 0))
			if page.Count {
				r.same("the count of "+what(i), fmt.Sprint(list.Total), fmt.Sprint(len(want[i])))
			}
			if !list.More {
				break
			}
			page = osn.Page{First: min(page.First*4, 100), After: list.Cursor, Count: r.chance(20)}
			next, err := read(i, i+1, page)
			r.must(err)
			list = next[0]
		}
	}
}

func called(what string) func(int) string { return func(int) string { return what } }
