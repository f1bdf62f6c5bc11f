package osn

import (
	"cmp"
	"context"
	"slices"
	"sort"

	"github.com/lamplight/lamplight/enforcement"
	"github.com/lamplight/lamplight/labels"
	"github.com/lamplight/lamplight/objects"
	"github.com/lamplight/lamplight/osn/internal/store"
)

// Dependents lists the objects of type t just below each parent, oldest first.
// The first call for a parent loads all four types, so the others are free.
func (s *Snapshot) Dependents(ctx context.Context, parents []Object, t labels.Type, page Page) ([]List[Object], error) {
	return serve(s, func() ([]List[Object], error) {
		after, err := page.objectsAfter(maxPageSize)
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
		return s.showPages(ctx, mapped(nodes, func(parent *node) List[*node] {
			if parent == nil {
				return List[*node]{}
			}
			all := slices.DeleteFunc(slices.Clone(s.children[parent.ID]), func(n *node) bool { return n.Label.Type != t })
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
	children, err := s.loadDependents(ctx, s.tx.Children, missing.ids)
	if err != nil {
		return err
	}
	for _, n := range children {
		if n.parent = missing.nodes[n.Parent][0]; n.visible() {
			s.children[n.Parent] = append(s.children[n.Parent], n)
		}
	}
	return nil
}

// loadDependents returns the rows of a query with their facts loaded, tree by
// tree and oldest first. The caller links each to its parent.
func (q *inquiry) loadDependents(ctx context.Context, query func([]objects.ID, func(*store.Object)), ids []objects.ID) ([]*node, error) {
	if len(ids) == 0 {
		return nil, nil
	}
	var nodes []*node
	query(ids, func(o *store.Object) {
		n := &node{Object: o, inquiry: q}
		q.want(n)
		nodes = append(nodes, n)
	})
	if err := q.tx.Flush(ctx); err != nil {
		return nil, err
	}
	slices.SortFunc(nodes, func(a, b *node) int { return cmp.Or(cmp.Compare(a.Root, b.Root), a.Compare(b.Position)) })
	return nodes, q.facts.load(ctx)
}

// Threads lists everything visible below each object, depth first, with siblings
// oldest first. A cursor stops working once its object is no longer in the thread.
func (s *Snapshot) Threads(ctx context.Context, tops []Object, page Page) ([]List[Object], error) {
	return serve(s, func() ([]List[Object], error) {
		after, err := page.objectsAfter(maxThreadPageSize)
		if err != nil {
			return nil, err
		}
		nodes, err := s.visibleNodes(ctx, tops)
		if err != nil {
			return nil, err
		}
		if err := s.loadTrees(ctx, nodes); err != nil {
			return nil, err
		}
		pages := make([]List[*node], len(nodes))
		for i, top := range nodes {
			if top == nil {
				continue
			}
			thread, start := s.trees[top.Tree()].below(top), 0
			if after != nil {
				start = 1 + slices.IndexFunc(thread, func(n *node) bool { return n.PublicID == after.PublicID })
				if start == 0 {
					return nil, badInput("the cursor's object is not in this thread; start from the first page")
				}
			}
			pages[i] = cutNodes(page, thread[start:], len(thread))
		}
		return s.showPages(ctx, pages)
	})
}

// tree is all that hangs under one post, visible or not.
type tree struct {
	nodes []*node
	index objects.Tree
}

func (s *Snapshot) loadTrees(ctx context.Context, tops []*node) error {
	var roots []objects.ID
	for _, n := range tops {
		if n != nil && s.trees[n.Tree()] == nil {
			s.trees[n.Tree()] = &tree{}
			roots = append(roots, n.Tree())
		}
	}
	nodes, err := s.loadDependents(ctx, s.tx.Trees, roots)
	if err != nil {
		return err
	}
	slices.Sort(roots)
	for _, root := range roots {
		size := sort.Search(len(nodes), func(i int) bool { return nodes[i].Root > root })
		t := s.trees[root]
		t.nodes, nodes = nodes[:size:size], nodes[size:]
		t.index = objects.NewTree(mapped(t.nodes, func(n *node) objects.Object { return n.Object.Object }))
	}
	return nil
}

// below propagates the read of top through the tree, and returns what is granted.
func (t *tree) below(top *node) []*node {
	var granted []*node
	if top.Parent == 0 {
		granted = make([]*node, 0, len(t.nodes))
	}
	last := top
	top.inquiry.monitor.Propagate(top.read(), t.index, func(i int, d enforcement.Decision) {
		n := t.nodes[i]
		// In depth-first order, a node's parent is the node before it or one above that.
		for n.parent = last; n.parent.ID != n.Parent; {
			n.parent = n.parent.parent
		}
		n.decision, n.decided, last = d, true, n
		if d.Granted() {
			granted = append(granted, n)
		}
	})
	return granted
}
