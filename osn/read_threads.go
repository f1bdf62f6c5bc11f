package osn

import (
	"context"
	"slices"

	"github.com/google/uuid"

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
	post *node
	// visible holds the granted nodes in depth-first order, so that the thread
	// below any of them is a slice of it. It is nil until it is first needed.
	visible []*node
	// places holds the index in visible just after each node. It is nil, and no
	// descendants are counted, until it is first needed.
	places map[uuid.UUID]int
}

func (s *Snapshot) loadTrees(ctx context.Context, tops []*node) error {
	var roots []objects.ID
	byID := map[objects.ID]*node{}
	for _, n := range tops {
		if n != nil && s.trees[n.Tree()] == nil {
			post := n.post()
			roots, byID[post.ID], s.trees[post.ID] = append(roots, post.ID), post, &tree{post: post}
		}
	}
	if len(roots) == 0 {
		return nil
	}
	s.tx.ClearancesForTrees(s.viewer.user, roots, manyClearances, s.facts.addClearance)
	nodes, err := s.loadDependents(ctx, s.tx.Trees, roots, func(n *node) {
		n.parent, byID[n.ID] = byID[n.Parent], n
		if n.parent != nil && n.parent.decided && !s.facts.pending {
			n.read()
		}
	})
	if err != nil {
		return err
	}
	for _, n := range nodes {
		if n.parent == nil {
			n.parent = byID[n.Parent]
		}
		if n.parent == nil {
			return errNothingAbove(n)
		}
		n.older, n.parent.newest = n.parent.newest, n
	}
	return nil
}

// span returns where in t.visible the thread below a visible node lies.
func (t *tree) span(top *node) (start, end int) {
	if t.visible == nil {
		t.propagate()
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

// propagate carries the read of the post through the tree, depth first. Nothing
// below a denied node is granted.
func (t *tree) propagate() {
	t.visible = []*node{}
	for pending := []*node{t.post}; len(pending) > 0; {
		n := pending[len(pending)-1]
		pending = pending[:len(pending)-1]
		if n != t.post {
			t.visible = append(t.visible, n)
		}
		for child := n.newest; child != nil; child = child.older {
			if child.visible() {
				pending = append(pending, child)
			}
		}
	}
}
