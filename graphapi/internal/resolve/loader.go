package resolve

import (
	"context"
	"errors"
	"slices"

	"github.com/google/uuid"

	"github.com/lamplight/lamplight/labels"
	"github.com/lamplight/lamplight/osn"
)

// A loader reads all that a place selects, for all the nodes at that place at once.
type loader struct{ snapshot *osn.Snapshot }

// A builder makes the nodes of a place from what osn gave, one for each and in
// the same order, and loads everything below them.
type builder[T, N any] func(context.Context, *place, []T) ([]*N, error)

// A connection is one page of a list.
type connection[N any] struct {
	Nodes      []*N
	PageInfo   pageInfo
	TotalCount int32
}

type pageInfo struct {
	HasNextPage bool
	EndCursor   *string
}

// pageArgs and postsArgs are for graphql-go, which wants a struct for a field's
// arguments. The loader has read them from the analysed operation by then.
type (
	pageArgs struct {
		First int32
		After *string
	}
	postsArgs struct {
		pageArgs
		Type *string
	}
)

// page asks for as little as the connection at p selects.
func (p *place) page() osn.Page {
	page := osn.Page{After: p.arguments["after"].Text, Count: p.selects("totalCount")}
	if p.selects("nodes") || p.selects("pageInfo") {
		page.First = p.arguments["first"].Int()
	}
	nodes := p.find("nodes", nil)
	page.Outline = nodes == nil || !nodes.selects("text") && !nodes.selects("note")
	return page
}

// types reads the argument `type`, without which a list has every type.
func (p *place) types() labels.Types {
	if name := p.arguments["type"].Text; name != "" {
		return typesNamed(name)
	}
	return labels.AllTypes
}

// connect reads one page for each node above p, and builds the nodes of all
// those pages together.
func connect[T, N any](ctx context.Context, p *place, build builder[T, N], read func(osn.Page) ([]osn.List[T], error)) error {
	pages, err := read(p.page())
	if err != nil {
		return p.settle(nil, err)
	}
	return p.settle(connections(ctx, p, build, pages))
}

func connections[T, N any](ctx context.Context, p *place, build builder[T, N], pages []osn.List[T]) (all []*connection[N], err error) {
	var nodes []*N
	if below := p.find("nodes", nil); below != nil {
		var items []T
		for _, list := range pages {
			items = append(items, list.Items...)
		}
		if nodes, err = build(ctx, below, items); err != nil {
			return nil, err
		}
	}
	all = make([]*connection[N], len(pages))
	for i, list := range pages {
		all[i] = &connection[N]{PageInfo: pageInfo{list.More, nonEmpty(list.Cursor)}, TotalCount: int32(list.Total)}
		if nodes != nil {
			all[i].Nodes, nodes = nodes[:len(list.Items)], nodes[len(list.Items):]
		}
	}
	return all, nil
}

// lists is connect for a list that has no pages.
func lists[T, N any](ctx context.Context, p *place, build builder[T, N], read func() ([][]T, error)) ([][]*N, error) {
	items, err := read()
	if err != nil {
		return nil, err
	}
	built, err := build(ctx, p, slices.Concat(items...))
	if err != nil {
		return nil, err
	}
	nodes := make([][]*N, len(items))
	for i, list := range items {
		nodes[i], built = built[:len(list)], built[len(list):]
	}
	return nodes, nil
}

// follow reads one optional item for each node above p, and builds those that
// are there. The others stay nil.
func follow[T, N any](ctx context.Context, p *place, build builder[T, N], read func() ([]*T, error)) ([]*N, error) {
	items, err := read()
	if err != nil {
		return nil, err
	}
	var present []T
	for _, item := range items {
		if item != nil {
			present = append(present, *item)
		}
	}
	built, err := build(ctx, p, present)
	if err != nil {
		return nil, err
	}
	nodes := make([]*N, len(items))
	for i, item := range items {
		if item != nil {
			nodes[i], built = built[0], built[1:]
		}
	}
	return nodes, nil
}

// held is follow for a field whose value each item above already holds. All its
// nodes are nil where p is, as for a field that is not selected.
func held[A, T, N any](ctx context.Context, p *place, build builder[T, N], above []A, value func(A) *T) ([]*N, error) {
	if p == nil {
		return make([]*N, len(above)), nil
	}
	items := make([]*T, len(above))
	for i, a := range above {
		items[i] = value(a)
	}
	return follow(ctx, p, build, func() ([]*T, error) { return items, nil })
}

// distinct makes one node for each id among items. It returns the node of every
// item, and then the items and the nodes without repeats.
func distinct[T, N any](items []T, id func(T) uuid.UUID, create func(index int, item T) *N) (all []*N, once []T, nodes []*N) {
	all, once = make([]*N, len(items)), make([]T, 0, len(items))
	seen := make(map[uuid.UUID]*N, len(items))
	for i, item := range items {
		if all[i] = seen[id(item)]; all[i] == nil {
			all[i] = create(len(nodes), item)
			seen[id(item)], once, nodes = all[i], append(once, item), append(nodes, all[i])
		}
	}
	return all, once, nodes
}

// alone makes a root field's result look like that of a batch.
func alone[T any](result T, err error) ([]T, error) { return []T{result}, err }

// found is alone for a lookup, where what is hidden or absent is null.
func found[T any](result T, err error) ([]*T, error) {
	if errors.Is(err, osn.ErrNotFound) {
		return []*T{nil}, nil
	}
	return []*T{&result}, err
}
