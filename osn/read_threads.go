package osn

import (
	"context"
	"slices"
	"sort"

	"github.com/google/uuid"

	"github.com/lamplight/lamplight/enforcement"
	"github.com/lamplight/lamplight/internal/limits"
	"github.com/lamplight/lamplight/objects"
)

// Threads lists everything visible below each object, depth first, with siblings
// oldest first. A cursor stops working once its object is no longer in the thread.
func (s *Snapshot) Threads(ctx context.Context, tops []Object, page Page) ([]List[Object], error) {
	return serve(s, func() ([]List[Object], error) {
		after, err := page.objectsAfter(limits.ThreadPage)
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
			t := s.trees[top.Tree()]
			start, end := t.span(top)
			next := start
			if after != nil {
				if next = t.after(after.PublicID); next <= start || next > end {
					return nil, badInput("the cursor's object is not in this thread; start from the first page")
				}
			}
			pages[i] = cutNodes(page, t.visible[next:end], end-start)
		}
		return s.showPages(ctx, page, pages)
	})
}

// tree is all that hangs under one post.
type tree struct {
	nodes []*node
	index objects.Tree
	// visible holds the granted nodes in depth-first order, so that the thread
	// below any of them is a slice of it. It is nil until it is first needed.
	visible []*node
	// places holds the index in visible just after each node. It is nil, and no
	// descendants are counted, until it is first needed.
	places map[uuid.UUID]int
}

func (s *Snapshot) loadTrees(ctx context.Context, tops []*node) error {
	var roots []objects.ID
	for _, n := range tops {
		if n != nil && s.trees[n.Tree()] == nil {
			s.trees[n.Tree()] = &tree{}
			roots = append(roots, n.Tree())
		}
	}
	if len(roots) > 0 {
		s.tx.ClearancesForTrees(s.viewer.user, roots, manyClearances, s.facts.addClearance)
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

// span returns where in t.visible the thread below a visible node lies.
func (t *tree) span(top *node) (start, end int) {
	if t.visible == nil {
		t.visible = t.propagate(top.post())
	}
	if top.Parent == 0 {
		return 0, len(t.visible)
	}
	start = t.after(top.PublicID)
	return start, start + t.visible[start-1].descendants
}

// after returns the index in t.visible that follows an object, or 0 if it is not there.
func (t *tree) after(id uuid.UUID) int {
	if t.places == nil {
		t.places = make(map[uuid.UUID]int, len(t.visible))
		for i, n := range slices.Backward(t.visible) {
			t.places[n.PublicID] = i + 1
			n.parent.descendants += n.descendants + 1
		}
	}
	return t.places[id]
}

// propagate carries the read of top through the tree, and returns what is granted.
func (t *tree) propagate(top *node) []*node {
	granted, last := make([]*node, 0, len(t.nodes)), top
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
