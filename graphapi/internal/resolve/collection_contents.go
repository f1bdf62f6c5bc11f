package resolve

import (
	"context"
	"slices"

	"github.com/lamplight/lamplight/osn"
)

// The fields of a collection that come from running its rules. osn runs them once
// in a snapshot, however many of these are selected.

// contents is a page of one collection's items or people, or else why it has none.
type contents[N any] struct {
	page *connection[N]
	err  error
}

var errTooCostly = &osn.Error{Code: osn.Limit, Message: "a rule of this collection's owner is too costly to run; its field costlyRules tells them which"}

func (c *collection) Items(ctx context.Context, _ pageArgs) (*connection[object], error) {
	return pageOf[object](ctx, c)
}

func (c *collection) People(ctx context.Context, _ pageArgs) (*connection[user], error) {
	return pageOf[user](ctx, c)
}

func pageOf[N any](ctx context.Context, c *collection) (*connection[N], error) {
	found, err := loaded[contents[N]](ctx, c.index)
	if err != nil {
		return nil, err
	}
	return found.page, found.err
}

// connectContents is connect for what collections hold, where one may fail and the others not.
// Those that are listed are only partial, since an error would take the whole list with it.
func connectContents[T, N any](ctx context.Context, p *place, build builder[T, N], items []osn.Collection, listed bool,
	read func(context.Context, []osn.Collection, osn.Page) ([]osn.Items[T], error),
) error {
	results, err := read(ctx, items, p.page())
	if err != nil {
		return p.settle(nil, err)
	}
	all, pages := make([]contents[N], len(results)), make([]osn.List[T], len(results))
	for i, result := range results {
		if result.OwnersRuleLeftOut && !listed {
			all[i].err = errTooCostly
		} else {
			pages[i] = result.List
		}
	}
	built, err := connections(ctx, p, build, pages)
	for i, page := range built {
		all[i].page = page
	}
	return p.settle(all, err)
}

// outcomes loads `partial` and `takenAt`.
func (l loader) outcomes(ctx context.Context, items []osn.Collection, nodes []*collection) error {
	results, err := l.snapshot.CollectionPeople(ctx, items, osn.Page{})
	for i, result := range results {
		nodes[i].Partial = result.Partial
		if !result.TakenAt.IsZero() {
			nodes[i].TakenAt = new(timeOf(result.TakenAt))
		}
	}
	return err
}

// costlyRules returns those of each collection's rules that were left out.
func (l loader) costlyRules(ctx context.Context, items []osn.Collection) ([][]osn.CollectionRule, error) {
	results, err := l.snapshot.CollectionPeople(ctx, items, osn.Page{})
	if err != nil {
		return nil, err
	}
	rules, err := l.snapshot.CollectionRules(ctx, items)
	for i := range rules {
		rules[i] = slices.DeleteFunc(rules[i], func(r osn.CollectionRule) bool { return !slices.Contains(results[i].LeftOut, r.ID) })
	}
	return rules, err
}
