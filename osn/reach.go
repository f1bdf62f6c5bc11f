package osn

import (
	"cmp"
	"context"
	"slices"

	"github.com/google/uuid"

	"github.com/lamplight/lamplight/enforcement"
	"github.com/lamplight/lamplight/enforcement/precision"
	"github.com/lamplight/lamplight/internal/words"
	"github.com/lamplight/lamplight/labels"
	"github.com/lamplight/lamplight/objects"
	"github.com/lamplight/lamplight/osn/internal/store"
)

// Plan is a label that the viewer is thinking of giving to something of their own.
type Plan struct {
	Audience Audience
	// Of is the object to be relabelled. Without it the plan is for a new one.
	Of uuid.UUID
	// On is the parent of a new dependent, or the source of a new copy. A dependent
	// without one is judged by its own label alone.
	On uuid.UUID
	// Type is that of a new object, and Text for a profile field. A copy takes its source's.
	Type labels.Type
}

// Reach is who would see something, by the viewer's own labels alone.
type Reach struct {
	// Admitted and KeptOut hold all of the viewer's friends, by name. That those
	// kept out will not see it is certain.
	Admitted, KeptOut []Member
	// Strangers says that members who are not the viewer's friends are admitted.
	Strangers bool
	// AtMost says that some who are admitted may yet be kept out: by someone else who
	// has a say or, from a new location, by the viewer's precision rules.
	AtMost bool
}

// Reach foresees who would see what a plan describes. It does not say whether the
// plan is allowed. Apps are denied.
func (s *Snapshot) Reach(ctx context.Context, plan Plan) (Reach, error) {
	return serveInPerson(s, func() (Reach, error) {
		var friends []objects.UserID
		s.facts.wantGroups()
		s.tx.ClearancesHeldBy([]objects.UserID{s.viewer.user}, func(p store.Pair, _ labels.FCL) { friends = append(friends, p.Owner) })
		seen, err := s.outlookOnPlan(ctx, plan)
		if err != nil {
			return Reach{}, err
		}
		for _, friend := range friends {
			s.wantStandingOf(friend)
		}
		members, err := s.members(ctx, friends)
		if err != nil {
			return Reach{}, err
		}

		reach := Reach{Strangers: s.monitor.Foresee(seen.path, enforcement.AnyStranger).Granted(), AtMost: !seen.certain}
		for _, friend := range inOrderOfName(members) {
			if s.monitor.Foresee(seen.path, friend.key).Granted() {
				reach.Admitted = append(reach.Admitted, friend)
			} else {
				reach.KeptOut = append(reach.KeptOut, friend)
			}
		}
		return reach, nil
	})
}

// outlook is as much of the way to an object as the viewer may reason from.
type outlook struct {
	path objects.Path
	// certain says that the viewer's labels on path are all that count.
	certain bool
}

// outlookOn leaves out all that is above a hidden object: even which of the viewer's
// own posts it hangs under is not theirs to know.
func (q *inquiry) outlookOn(n *node) outlook {
	if !n.visible() {
		return outlook{path: objects.Path{Chain: objects.Chain{n.Object.Object}}}
	}
	return outlook{n.path(), q.monitor.Certain(n.path())}
}

func (s *Snapshot) outlookOnPlan(ctx context.Context, plan Plan) (outlook, error) {
	draft := &node{inquiry: s.inquiry, Object: &store.Object{Object: objects.Object{Owner: s.viewer.user, Author: s.viewer.user}}}
	draft.Label.Type = plan.Type
	known := true
	switch {
	case plan.Of != uuid.Nil:
		n, err := s.findOwn(ctx, plan.Of)
		if err != nil {
			return outlook{}, err
		}
		draft.Object.Object, known = n.Object.Object, n.visible()
		if known {
			draft.parent, draft.source = n.parent, n.source
		}
	case !plan.Type.Valid():
		return outlook{}, badInput("%v is not a type", plan.Type)
	case plan.On != uuid.Nil:
		above, err := only(s.find(ctx, plan.On))
		switch {
		case err != nil:
			return outlook{}, err
		case !above.visible():
			return outlook{}, ErrNotFound
		case !plan.Type.IsPost():
			draft.under(above)
		case above.parent != nil:
			return outlook{}, badInput("only a post can be shared")
		default:
			draft.source, draft.Label.Type = above, above.Label.Type
		}
	default:
		known = plan.Type.IsPost()
	}

	err := s.loadOwnRules(ctx, draft)
	if err == nil {
		draft.Label, err = (&change{inquiry: s.inquiry}).label(plan.Audience, draft.Label.Type)
	}
	if !known {
		return outlook{path: objects.Path{Chain: objects.Chain{draft.Object.Object}}}, err
	}
	if err != nil {
		return outlook{}, err
	}
	certain := s.monitor.Certain(draft.path())
	if draft.Label.Type == labels.Location && draft.ID == 0 {
		// Which rules match depends on a place that is not known yet.
		policy := s.facts.Policy(s.viewer.user)
		certain = certain && policy.Default != precision.None && len(policy.Rules) == 0
	}
	return outlook{draft.path(), certain}, nil
}

// loadOwnRules loads what is wanted and, if n is a location of the viewer's, what
// foreseeing its precision takes.
func (q *inquiry) loadOwnRules(ctx context.Context, n *node) error {
	if n.Label.Type == labels.Location && n.Owner == q.viewer.user {
		q.facts.wantPolicy(n.Owner)
		if n.ID != 0 {
			q.facts.wantPlace(n.ID)
		}
	}
	return q.facts.load(ctx)
}

// findOwn returns an object that the viewer owns, visible or not. Any other is not found.
func (q *inquiry) findOwn(ctx context.Context, id uuid.UUID) (*node, error) {
	n, err := only(q.find(ctx, id))
	if err == nil && (n == nil || q.monitor.ListOwn(n.Object.Object).Reason != enforcement.Owner) {
		return nil, ErrNotFound
	}
	return n, err
}

// inOrderOfName sorts members, and leaves out nil.
func inOrderOfName(members []*Member) []Member {
	names := make(map[objects.UserID]string, len(members))
	var sorted []Member
	for _, m := range members {
		if m != nil {
			names[m.key], sorted = words.WithoutCase(m.Name), append(sorted, *m)
		}
	}
	slices.SortFunc(sorted, func(a, b Member) int {
		return cmp.Or(cmp.Compare(names[a.key], names[b.key]), cmp.Compare(a.Handle, b.Handle))
	})
	return sorted
}
