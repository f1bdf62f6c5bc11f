package osn

import (
	"context"
	"fmt"
	"slices"

	"github.com/google/uuid"

	"github.com/lamplight/lamplight/enforcement"
	"github.com/lamplight/lamplight/enforcement/precision"
	"github.com/lamplight/lamplight/labels"
	"github.com/lamplight/lamplight/objects"
	"github.com/lamplight/lamplight/osn/internal/slab"
	"github.com/lamplight/lamplight/osn/internal/store"
)

// inquiry is one viewer's transaction: it loads objects and facts from the
// store, and puts them before the monitor.
type inquiry struct {
	tx      *store.Tx
	viewer  Viewer
	facts   *facts
	monitor enforcement.Monitor
	// textRead is how many bytes of long texts it has loaded.
	textRead int
	made     slab.Of[node]
}

func newInquiry(tx *store.Tx, v Viewer) *inquiry {
	q := &inquiry{tx: tx, viewer: v, facts: newFacts(tx, v.user, v.App())}
	q.monitor = enforcement.Monitor{Facts: q.facts, User: v.user}
	if v.IsApp() {
		q.holdTo(v.grant)
	}
	if v.as != nil {
		q.lookAs(v.as.key)
	}
	return q
}

// holdTo has the monitor decide for an app with this grant.
func (q *inquiry) holdTo(grant *store.Grant) {
	app := grant.Bounds
	app.ID = grant.App
	q.monitor.App = &app
}

// node is a loaded object, linked to what is above it.
type node struct {
	*store.Object
	inquiry *inquiry
	// A dependent has a parent, and a copy has a source.
	parent, source *node
	// place is what the viewer is shown of a location, and never holds more than level allows.
	place *Place
	// In a [tree], a node's children are a list from the newest, and descendants
	// counts what is visible below it.
	newest, older *node
	descendants   int

	decision enforcement.Decision
	decided  bool
	level    precision.Level
}

func (q *inquiry) newNode(o *store.Object) *node {
	n := q.made.New()
	n.Object, n.inquiry = o, q
	return n
}

// read returns the decision on the viewer reading n.
func (n *node) read() enforcement.Decision {
	if !n.decided {
		monitor := n.inquiry.monitor
		if n.parent != nil {
			n.decision = monitor.ReadChild(n.parent.read(), n.Object.Object)
		} else {
			n.decision = monitor.Decide(enforcement.Request{Privilege: enforcement.Read, Path: n.path()})
		}
		n.decided = true
	}
	return n.decision
}

// visible reports whether n exists and the viewer may read it.
func (n *node) visible() bool { return n != nil && n.read().Granted() }

// lineage returns the original of n's post, its copies down to that post, and
// the dependents down to n.
func (n *node) lineage() []*node {
	var nodes []*node
	for ; n.parent != nil; n = n.parent {
		nodes = append(nodes, n)
	}
	for ; n != nil; n = n.source {
		nodes = append(nodes, n)
	}
	slices.Reverse(nodes)
	return nodes
}

func (n *node) path() objects.Path {
	var path objects.Path
	for _, above := range n.lineage() {
		if above.Parent == 0 {
			path.Chain = append(path.Chain, above.Object.Object)
		} else {
			path.Dependents = append(path.Dependents, above.Object.Object)
		}
	}
	return path
}

// post returns the post at the top of n's tree, which may be n.
func (n *node) post() *node {
	for n.parent != nil {
		n = n.parent
	}
	return n
}

// original returns the post whose content n shows: n itself, unless it is a copy.
func (n *node) original() *node {
	for n.source != nil {
		n = n.source
	}
	return n
}

// want asks for the facts that deciding n takes, beyond those of the nodes above it.
func (q *inquiry) want(n *node) {
	if n.Parent == 0 {
		q.facts.wantBlocks(n.Owner)
	}
	if n.Parent == 0 || n.Label.Level != labels.Unclassified {
		q.wantLabelsOf(n.Owner)
	}
	if n.source != nil {
		q.facts.wantClearance(n.source.Owner, n.Owner)
		q.facts.wantClearance(n.original().Owner, n.Owner)
	}
	if n.Owner == q.viewer.user && !n.Label.Groups.Within(labels.Friends) {
		q.facts.wantGroups()
	}
	if n.Label.Type == labels.Location && n.ID != 0 && !q.ownsInPerson(n) {
		q.wantPrecision(n)
	}
}

// wantLabelsOf asks for the facts that the viewer needs to pass one of owner's labels.
func (q *inquiry) wantLabelsOf(owner objects.UserID) {
	q.facts.wantClearance(owner, q.viewer.user)
	if q.viewer.IsApp() {
		q.facts.wantUser(owner)
	}
}

// haul gathers the rows of one or more queries into nodes that can be decided.
type haul struct {
	*inquiry
	nodes map[objects.ID]*node
}

func (q *inquiry) newHaul() haul { return haul{q, map[objects.ID]*node{}} }

// pick returns a callback for a query. It hands on the rows that were asked for,
// with how many each stands for, and keeps those that came along.
func (h haul) pick(picked func(n *node, stands int)) func(*store.Object) {
	return func(o *store.Object) {
		n := h.nodes[o.ID]
		if n == nil {
			n = h.newNode(o)
			h.nodes[o.ID] = n
		}
		if o.Stands > 0 {
			picked(n, o.Stands)
		}
	}
}

// gather runs the queued queries, and loads what is above their rows.
func (h haul) gather(ctx context.Context) error {
	if err := h.tx.Flush(ctx); err != nil {
		return err
	}
	asked := map[objects.ID]bool{}
	for _, n := range h.nodes {
		if n.Parent != 0 && h.nodes[n.Parent] == nil && !asked[n.Parent] {
			asked[n.Parent] = true
			h.tx.Ancestors(n.Object, h.pick(nil))
		}
	}
	return h.tx.Flush(ctx)
}

// finish gathers and links the nodes, and loads their facts. They can then be decided.
func (h haul) finish(ctx context.Context) error {
	if err := h.gather(ctx); err != nil {
		return err
	}
	for _, n := range h.nodes {
		if !h.link(n) {
			return errNothingAbove(n)
		}
	}
	for _, n := range h.nodes {
		h.want(n)
	}
	return h.facts.load(ctx)
}

func errNothingAbove(n *node) error {
	return fmt.Errorf("the parent or a source of object %d is missing: %w", n.ID, store.ErrChanged)
}

// link joins n to its parent, or to its whole chain, and reports whether they are there.
func (h haul) link(n *node) bool {
	if n.Parent != 0 {
		n.parent = h.nodes[n.Parent]
		return n.parent != nil
	}
	for ; len(n.Sources) > 0 && n.source == nil; n = n.source {
		last := len(n.Sources) - 1
		if n.source = h.nodes[n.Sources[last]]; n.source == nil {
			return false
		}
		n.source.Sources = n.Sources[:last:last]
	}
	return true
}

// find returns the objects with these public ids, visible or not, with nil for
// each that does not exist.
func (q *inquiry) find(ctx context.Context, ids ...uuid.UUID) ([]*node, error) {
	if len(ids) == 1 {
		n, err := q.findOne(ctx, ids[0])
		return []*node{n}, err
	}
	h, found := q.newHaul(), map[uuid.UUID]*node{}
	if len(ids) > 0 {
		q.tx.Objects(ids, h.pick(func(n *node, _ int) { found[n.PublicID] = n }))
	}
	err := h.finish(ctx)
	return mapped(ids, func(id uuid.UUID) *node { return found[id] }), err
}

// findOne is find for one object, whose row brings the facts of a post with it.
func (q *inquiry) findOne(ctx context.Context, id uuid.UUID) (found *node, err error) {
	var c store.Case
	q.tx.Case(id, q.viewer.user, &c)
	if err := q.tx.Flush(ctx); err != nil {
		return nil, err
	}
	q.facts.learn(&c)
	h := q.newHaul()
	keep := h.pick(func(n *node, _ int) { found = n })
	for _, o := range c.Objects {
		keep(o)
	}
	return found, h.finish(ctx)
}

// sees reports whether u exists and the viewer may know of them. A handle and a
// name are public, so only a block hides them.
func (q *inquiry) sees(u *store.User) bool {
	return u != nil && q.monitor.ReadPersonal(u.ID, labels.Public(labels.Text)).Granted()
}
