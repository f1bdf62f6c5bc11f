package osn

import (
	"context"

	"github.com/google/uuid"

	"github.com/lamplight/lamplight/enforcement"
	"github.com/lamplight/lamplight/labels"
	"github.com/lamplight/lamplight/objects"
	"github.com/lamplight/lamplight/osn/internal/store"
)

// Explanation is how Algorithm 1 decided a read.
type Explanation struct {
	Decision enforcement.Decision
	// Steps led to the decision.
	Steps []Step
	// Propagation carried a granted read through the object's tree, depth first.
	Propagation []Step
}

// Step is one test of a member against an object.
type Step struct {
	Check  enforcement.Check
	Passed bool
	Reason enforcement.Reason

	Object uuid.UUID
	Type   labels.Type
	// Depth is zero for a post, and one more than its parent's for a dependent.
	Depth int
	// Owner and Tested are handles.
	Owner, Tested string
	Audience      Audience
	// LevelInForce is above the audience's where a source has been raised.
	LevelInForce labels.Level
	// Clearance is what Owner gave Tested, or nil if they are not friends.
	Clearance *Clearance
}

// Explain retraces the decision on the viewer reading an object. It shows no
// content, but it does show hidden objects and other people's labels. So it is
// for the operator's commands, and never for a request.
func (s *Service) Explain(ctx context.Context, v Viewer, id uuid.UUID) (Explanation, error) {
	var e Explanation
	err := s.Read(ctx, v, func(snap *Snapshot) (err error) {
		e, err = serve(snap, func() (Explanation, error) { return snap.explain(ctx, id) })
		return err
	})
	return settled(e, err)
}

func (s *Snapshot) explain(ctx context.Context, id uuid.UUID) (Explanation, error) {
	n, err := only(s.find(ctx, id))
	if err != nil {
		return Explanation{}, err
	}
	if n == nil {
		return Explanation{}, &Error{NotFound, "there is no object with the id " + id.String()}
	}
	below, err := s.loadDependents(ctx, s.tx.Trees, []objects.ID{n.Tree()}, func(*node) {})
	if err != nil {
		return Explanation{}, err
	}
	tree := objects.NewTree(mapped(below, func(n *node) objects.Object { return n.Object.Object }))

	var trace []enforcement.Step
	s.monitor.Trace = func(step enforcement.Step) { trace = append(trace, step) }
	decision := n.read()
	deciding := len(trace)
	s.monitor.Propagate(decision, tree, func(int, enforcement.Decision) {})

	steps, err := s.describe(ctx, trace, append(n.lineage(), below...))
	if err != nil {
		return Explanation{}, err
	}
	return Explanation{Decision: decision, Steps: steps[:deciding:deciding], Propagation: steps[deciding:]}, nil
}

// describe puts names to the steps of a trace, whose objects are among nodes.
func (s *Snapshot) describe(ctx context.Context, trace []enforcement.Step, nodes []*node) ([]Step, error) {
	byID := map[objects.ID]*node{}
	for _, n := range nodes {
		byID[n.ID] = n
	}
	var owners []objects.UserID
	groups := map[objects.UserID]groupList{}
	for _, step := range trace {
		owner := step.Object.Owner
		s.facts.wantUser(owner)
		s.facts.wantUser(step.User)
		s.facts.wantClearance(owner, step.User)
		if groups[owner] == nil {
			groups[owner], owners = groupList{friendsGroup}, append(owners, owner)
		}
	}
	s.tx.Groups(owners, func(g store.Group) { groups[g.Owner] = append(groups[g.Owner], g) })
	if err := s.facts.load(ctx); err != nil {
		return nil, err
	}

	depths := map[objects.ID]int{}
	return mapped(trace, func(step enforcement.Step) Step {
		n, names := byID[step.Object.ID], groups[step.Object.Owner].names
		out := Step{
			Check: step.Check, Passed: step.Passed(), Reason: step.Reason,
			Object: n.PublicID, Type: n.Label.Type,
			Owner: s.facts.users[n.Owner].Handle, Tested: s.facts.users[step.User].Handle,
			Audience: Audience{Level: n.Label.Level, Groups: names(n.Label.Groups)}, LevelInForce: n.Label.Level,
		}
		if n.Parent == 0 {
			out.LevelInForce = n.path().Chain.Level()
		} else {
			out.Depth = depths[n.Parent] + 1
			depths[n.ID] = out.Depth
		}
		if label, friends := s.facts.Clearance(n.Owner, step.User); friends {
			out.Clearance = &Clearance{Level: label.Level, Types: label.Types, Groups: names(label.Groups)}
		}
		return out
	}), nil
}
