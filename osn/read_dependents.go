package osn

import (
	"context"
	"slices"

	"github.com/lamplight/lamplight/internal/limits"
	"github.com/lamplight/lamplight/labels"
	"github.com/lamplight/lamplight/objects"
	"github.com/lamplight/lamplight/osn/internal/store"
)

// Dependents lists the objects of type t just below each parent, oldest first.
// The first call for a parent loads all four types, so the others are free.
func (s *Snapshot) Dependents(ctx context.Context, parents []Object, t labels.Type, page Page) ([]List[Object], error) {
	return serve(s, func() ([]List[Object], error) {
		after, err := page.objectsAfter(limits.Page)
		if err != nil {
			return nil, err
		}
		nodes, err := s.visibleNodes(ctx, parents)
		if err != nil {
			return nil, err
		}
		if err := s.loadChildren(ctx, nodes); err != nil {
			return nil, err
		}
		return s.showPages(ctx, page, mapped(nodes, func(parent *node) List[*node] {
			if parent == nil {
				return List[*node]{}
			}
			all := s.children[parent.ID][t]
			if after == nil {
				return cutNodes(page, all, len(all))
			}
			return cutNodes(page, following(all, *after, (*node).Compare), len(all))
		}))
	})
}

func (s *Snapshot) loadChildren(ctx context.Context, parents []*node) error {
	var missing nodeSet
	for _, n := range parents {
		if n == nil || !n.Label.Type.TakesDependents() {
			continue
		}
		if _, loaded := s.children[n.ID]; !loaded {
			s.children[n.ID] = nil
			missing.add(n)
		}
	}
	children, err := s.loadDependents(ctx, s.tx.Children, missing.ids, func(n *node) { n.parent = missing.nodes[n.Parent][0] })
	if err != nil {
		return err
	}
	for _, n := range children {
		if n.visible() {
			if s.children[n.Parent] == nil {
				s.children[n.Parent] = map[labels.Type][]*node{}
			}
			s.children[n.Parent][n.Label.Type] = append(s.children[n.Parent][n.Label.Type], n)
		}
	}
	return nil
}

// loadDependents returns the rows of a query with their facts loaded, oldest first.
// It calls arrived with each as it comes. That adds nothing to the time, for the
// database is slower to send the next.
func (q *inquiry) loadDependents(ctx context.Context, query func([]objects.ID, func(*store.Object)), ids []objects.ID, arrived func(*node)) ([]*node, error) {
	if len(ids) == 0 {
		return nil, nil
	}
	var nodes []*node
	inOrder := true
	query(ids, func(o *store.Object) {
		n := q.newNode(o)
		q.want(n)
		arrived(n)
		inOrder = inOrder && (len(nodes) == 0 || oldestFirst(nodes[len(nodes)-1], n) < 0)
		nodes = append(nodes, n)
	})
	if err := q.tx.Flush(ctx); err != nil {
		return nil, err
	}
	if !inOrder {
		slices.SortFunc(nodes, oldestFirst)
	}
	return nodes, q.facts.load(ctx)
}

func oldestFirst(a, b *node) int { return a.Compare(b.Position) }
