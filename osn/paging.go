package osn

import (
	"bytes"
	"context"
	"slices"

	"github.com/google/uuid"

	"github.com/lamplight/lamplight/internal/limits"
	"github.com/lamplight/lamplight/osn/internal/cursor"
	"github.com/lamplight/lamplight/osn/internal/store"
)

// Page asks for part of a list.
type Page struct {
	// First is how many items to return: up to 100, or 10,000 of a thread.
	First int
	// After is the Cursor of the page before, or empty for the first page.
	After string
	// Count asks for [List.Total], which can cost more than the page.
	Count bool
	// Outline lets a list of objects leave out long texts, for a caller who will
	// show few of them or none. [Snapshot.Whole] fills them in.
	Outline bool
}

// List is a page of what the viewer may see. Nothing in it depends on what they
// may not: it is short only at the end.
type List[T any] struct {
	Items []T
	// More says that there is a next page.
	More bool
	// Cursor continues after the last item. It is empty if there are no items.
	Cursor string
	// Total is the length of the whole list, where [Page.Count] asked for it.
	Total int
}

var errBadCursor = badInput("the cursor is not one that this list gave out")

func (p Page) checkSize(maxSize int) error {
	switch {
	case p.First < 0:
		return badInput("first cannot be negative")
	case p.First > maxSize:
		return pastLimit("first is at most %d here", maxSize)
	}
	return nil
}

// objectsAfter vets a page of objects. It returns nil for the first page.
func (p Page) objectsAfter(maxSize int) (*store.Position, error) {
	if err := p.checkSize(maxSize); err != nil || p.After == "" {
		return nil, err
	}
	at, id, ok := cursor.ParseObject(p.After)
	if !ok {
		return nil, errBadCursor
	}
	return &store.Position{CreatedAt: at, PublicID: id}, nil
}

// membersAfter vets a page of members. It returns uuid.Nil for the first page.
func (p Page) membersAfter() (uuid.UUID, error) {
	if err := p.checkSize(limits.Page); err != nil || p.After == "" {
		return uuid.Nil, err
	}
	id, ok := cursor.ParseMember(p.After)
	if !ok {
		return uuid.Nil, errBadCursor
	}
	return id, nil
}

// cut returns the page at the start of rest, which is what follows the cursor
// in a list of total items.
func cut[T any](p Page, rest []T, total int, cursorOf func(T) string) List[T] {
	list := List[T]{Items: rest[:min(len(rest), p.First)], More: len(rest) > p.First}
	if len(list.Items) > 0 {
		list.Cursor = cursorOf(list.Items[len(list.Items)-1])
	}
	if p.Count {
		list.Total = total
	}
	return list
}

// following returns the part of a sorted list that comes after key.
func following[T, K any](sorted []T, key K, compare func(T, K) int) []T {
	i, found := slices.BinarySearchFunc(sorted, key, compare)
	if found {
		i++
	}
	return sorted[i:]
}

func cutNodes(p Page, rest []*node, total int) List[*node] {
	return cut(p, rest, total, func(n *node) string { return cursor.Object(n.CreatedAt, n.PublicID) })
}

// cutMembers sorts members and returns their page. People are listed by id: any
// other order would tell an app something about a field that it may not read.
func cutMembers(p Page, after uuid.UUID, members []Member) List[Member] {
	compare := func(m Member, id uuid.UUID) int { return bytes.Compare(m.ID[:], id[:]) }
	slices.SortFunc(members, func(a, b Member) int { return compare(a, b.ID) })
	return cut(p, following(members, after, compare), len(members), func(m Member) string { return cursor.Member(m.ID) })
}

// showPages is show for several pages at once.
func (q *inquiry) showPages(ctx context.Context, asked Page, pages []List[*node]) ([]List[Object], error) {
	nodes := slices.Concat(mapped(pages, func(page List[*node]) []*node { return page.Items })...)
	if err := q.loadContent(ctx, nodes, !asked.Outline); err != nil {
		return nil, err
	}
	shown := mapped(nodes, q.objectOf)
	return mapped(pages, func(page List[*node]) List[Object] {
		n := len(page.Items)
		items := shown[:n:n]
		shown = shown[n:]
		return List[Object]{Items: items, More: page.More, Cursor: page.Cursor, Total: page.Total}
	}), nil
}

func newestFirst(a, b *node) int { return b.Compare(a.Position) }
