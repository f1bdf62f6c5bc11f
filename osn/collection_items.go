package osn

import (
	"context"
	"maps"
	"slices"
	"time"

	"github.com/google/uuid"

	"github.com/lamplight/lamplight/enforcement/collection"
	"github.com/lamplight/lamplight/internal/limits"
	"github.com/lamplight/lamplight/objects"
	"github.com/lamplight/lamplight/osn/internal/cursor"
	"github.com/lamplight/lamplight/osn/internal/store"
)

// Items is a page of what a collection holds for the viewer.
type Items[T any] struct {
	List[T]
	// Partial says that some may be missing: a rule was too costly, here or in a collection
	// that this one uses, or too much was asked for at once. A snapshot's owner is also told
	// of what was left out when it was taken.
	Partial bool
	// OwnersRuleLeftOut says that a rule by this collection's owner is too costly to read it by.
	OwnersRuleLeftOut bool
	// LeftOut are those of this collection's rules that are too costly or lead to one that is,
	// as far as [Snapshot.CollectionRules] lists them for the viewer.
	LeftOut []uuid.UUID
	// TakenAt is when a snapshot was last taken, or zero.
	TakenAt time.Time
}

// CollectionItems lists the posts in each collection, newest first. A post is there if the
// viewer may read it and the collection, and it has a derivation whose every fact both the
// viewer and the collection's owner may read.
//
// A snapshot evaluates a collection once, however often it is asked. Viewing as someone
// else is denied, since the answer turns on other people's labels.
func (s *Snapshot) CollectionItems(ctx context.Context, collections []Collection, page Page) ([]Items[Object], error) {
	return serve(s, func() ([]Items[Object], error) {
		after, err := page.objectsAfter(limits.Page)
		if err != nil {
			return nil, err
		}
		all, err := s.contentsOf(ctx, collections)
		if err != nil {
			return nil, err
		}
		lists, err := s.pagePosts(ctx, all, page, after)
		return itemsOf(all, lists), err
	})
}

// CollectionPeople is [Snapshot.CollectionItems] for the people in each collection, by id.
func (s *Snapshot) CollectionPeople(ctx context.Context, collections []Collection, page Page) ([]Items[Member], error) {
	return serve(s, func() ([]Items[Member], error) {
		after, err := page.membersAfter()
		if err != nil {
			return nil, err
		}
		all, err := s.contentsOf(ctx, collections)
		if err != nil {
			return nil, err
		}
		lists, err := s.pagePeople(ctx, all, page, after)
		return itemsOf(all, lists), err
	})
}

// contents is all that a collection holds for the viewer.
type contents struct {
	// posts are visible, and newest first. Of people, some may be behind a block.
	posts  []datedPost
	people []objects.UserID

	partial, ownersRuleLeftOut bool
	leftOut                    []uuid.UUID
	takenAt                    time.Time
}

type datedPost struct {
	store.Key
	store.Position
}

func itemsOf[T any](all []*contents, lists []List[T]) []Items[T] {
	items := make([]Items[T], len(lists))
	for i, list := range lists {
		c := all[i]
		items[i] = Items[T]{list, c.partial, c.ownersRuleLeftOut, slices.Clone(c.leftOut), c.takenAt}
	}
	return items
}

// contentsOf evaluates the collections that this snapshot has not yet.
func (s *Snapshot) contentsOf(ctx context.Context, collections []Collection) ([]*contents, error) {
	if s.viewer.as != nil {
		return nil, errOnlyLooking
	}
	if s.contents == nil {
		s.contents = map[uuid.UUID]*contents{}
	}
	var ids []uuid.UUID
	for _, c := range collections {
		if s.contents[c.ID] == nil {
			s.contents[c.ID], ids = new(contents), append(ids, c.ID)
		}
	}
	var err error
	if len(ids) > 0 {
		err = s.evaluate(unmetered(ctx), ids)
	}
	return mapped(collections, func(c Collection) *contents { return s.contents[c.ID] }), err
}

func (s *Snapshot) evaluate(ctx context.Context, ids []uuid.UUID) error {
	rows, err := s.findCollections(ctx, ids...)
	if err != nil {
		return err
	}
	source := s.newFactSource()
	defined, err := source.define(ctx, slices.DeleteFunc(rows, func(row *store.Collection) bool { return !s.readsCollection(row) }))
	if err != nil {
		return err
	}
	results, err := source.evaluate(ctx, defined...)
	if err != nil {
		return err
	}
	all, err := source.contentsOf(ctx, results)
	if err != nil {
		return err
	}
	for i, d := range defined {
		c := all[i]
		s.contents[d.row.ID], c.takenAt = c, d.takenAt
		leftOut := results[i].LeftOut
		c.ownersRuleLeftOut = slices.ContainsFunc(leftOut, d.isOwners)
		if s.viewer.IsApp() {
			continue
		}
		if d.Snapshot != nil && d.Owner == s.viewer.user {
			leftOut = slices.Concat(leftOut, d.Snapshot.LeftOut())
		}
		for _, out := range leftOut {
			c.partial = true
			if at := d.placeOf(out); at >= 0 && s.listsRule(d.row, d.rules[at]) && !slices.Contains(c.leftOut, d.rules[at].ID) {
				c.leftOut = append(c.leftOut, d.rules[at].ID)
			}
		}
	}
	return nil
}

func (s *factSource) evaluate(ctx context.Context, defined ...*definition) ([]*collection.Result, error) {
	return collection.Evaluator{Source: s, Viewer: s.viewer.user}.Evaluate(ctx,
		mapped(defined, func(d *definition) *collection.Definition { return &d.Definition })...)
}

// contentsOf holds each post among the results to its own label, as it is now.
func (s *factSource) contentsOf(ctx context.Context, results []*collection.Result) ([]*contents, error) {
	all, sieves := make([]*contents, len(results)), make([]*postSieve, len(results))
	for i, result := range results {
		c := &contents{partial: result.Partial}
		query := collection.Query{
			Relation: collection.Posts, Demand: collection.Demand{Full: []objects.UserID{s.viewer.user}}, Bound: [2]bool{true},
		}
		for _, item := range result.Items() {
			if v := item.Values[0]; v.Type() == collection.PostType {
				query.Patterns = append(query.Patterns, collection.Fact{Relation: collection.Posts, Peer: v.User(), Args: [2]collection.Value{v}})
			} else if v.Type() == collection.PersonType {
				c.people = append(c.people, v.User())
			}
		}
		all[i], sieves[i] = c, s.newPostSieve(query).whole()
		sieves[i].asked.Dated = true
	}
	if err := fill(ctx, s, sieves); err != nil {
		return nil, err
	}
	for i, each := range sieves {
		each.decide()
		for j, row := range each.found {
			if row.met {
				all[i].posts = append(all[i].posts, datedPost{store.Key{ID: row.post, Wall: row.Wall}, each.positions[j]})
			}
		}
		slices.SortFunc(all[i].posts, func(a, b datedPost) int { return b.Compare(a.Position) })
	}
	return all, nil
}

func (q *inquiry) pagePosts(ctx context.Context, all []*contents, page Page, after *store.Position) ([]List[Object], error) {
	var keys []store.Key
	pages := mapped(all, func(c *contents) List[datedPost] {
		rest := c.posts
		if after != nil {
			rest = following(rest, *after, func(p datedPost, at store.Position) int { return at.Compare(p.Position) })
		}
		list := cut(page, rest, len(c.posts), func(p datedPost) string { return cursor.Object(p.CreatedAt, p.PublicID) })
		keys = append(keys, mapped(list.Items, func(p datedPost) store.Key { return p.Key })...)
		return list
	})
	nodes, err := q.visiblePosts(ctx, keys)
	if err != nil {
		return nil, err
	}
	for _, key := range keys {
		if nodes[key.ID] == nil {
			return nil, errPostGone(key)
		}
	}
	return q.showPages(ctx, page, mapped(pages, func(list List[datedPost]) List[*node] {
		return List[*node]{mapped(list.Items, func(p datedPost) *node { return nodes[p.ID] }), list.More, list.Cursor, list.Total}
	}))
}

// visiblePosts returns those of these posts that the viewer may read.
func (q *inquiry) visiblePosts(ctx context.Context, keys []store.Key) (map[objects.ID]*node, error) {
	h, nodes := q.newHaul(), map[objects.ID]*node{}
	if len(keys) > 0 {
		q.tx.Posts(keys, h.pick(func(n *node, _ int) { nodes[n.ID] = n }))
	}
	if err := h.finish(ctx); err != nil {
		return nil, err
	}
	maps.DeleteFunc(nodes, func(_ objects.ID, n *node) bool { return !n.visible() })
	return nodes, nil
}

func (s *Snapshot) pagePeople(ctx context.Context, all []*contents, page Page, after uuid.UUID) ([]List[Member], error) {
	members, err := s.members(unmetered(ctx), slices.Concat(mapped(all, func(c *contents) []objects.UserID { return c.people })...))
	if err != nil {
		return nil, err
	}
	return mapped(all, func(c *contents) List[Member] {
		var shown []Member
		for _, m := range members[:len(c.people)] {
			if m != nil {
				shown = append(shown, *m)
			}
		}
		members = members[len(c.people):]
		return cutMembers(page, after, shown)
	}), nil
}
