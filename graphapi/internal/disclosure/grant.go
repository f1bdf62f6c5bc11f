package disclosure

import (
	"slices"

	"github.com/lamplight/lamplight/apppermissions"
	"github.com/lamplight/lamplight/osn"
)

// A Grant is the questions that an app may ask: a policy with one partition for
// each side of its wall, or one in all where it has no wall. It knows nothing of
// which sides are struck out, and never changes, so it can be cached and shared.
type Grant struct {
	views  *Views
	policy apppermissions.Policy
	// remains holds, by partition, what is left of the scopes whose views have
	// come to reveal more since the member consented.
	remains [][]apppermissions.View
}

// Grant returns the policy of a stored grant. Each partition holds my_id, the
// common scopes, and those of its side.
//
// A scope allows only what both its stored definition and today's view of that
// name allow. So a new views file can narrow a grant, and never widens it. A
// scope that is gone, or whose definition no longer parses, allows nothing.
func (v *Views) Grant(common []osn.Scope, sides ...[]osn.Scope) *Grant {
	if len(sides) == 0 {
		sides = [][]osn.Scope{nil}
	}
	g := &Grant{views: v, remains: make([][]apppermissions.View, len(sides))}
	partitions := make([][]string, len(sides))
	for i, side := range sides {
		partitions[i] = []string{alwaysHeld}
		for _, scope := range slices.Concat(common, side) {
			if left, whole := v.left(scope); whole {
				partitions[i] = append(partitions[i], scope.Name)
			} else {
				g.remains[i] = append(g.remains[i], left...)
			}
		}
	}
	g.policy, _ = v.labeler.Policy(partitions...) // The names are known, and the zero policy refuses.
	return g
}

// left returns what a stored scope allows today, and whether that is all of today's view.
func (v *Views) left(scope osn.Scope) (views []apppermissions.View, whole bool) {
	view, err := v.labeler.View(scope.Name)
	if err != nil {
		return nil, false
	}
	now := []apppermissions.View{view}
	if scope.Definition == v.definitions[scope.Name] {
		return now, true
	}
	then, err := v.schema.ParseViews(scope.Name, []byte(scope.Definition))
	switch {
	case err != nil:
		return nil, false
	case apppermissions.Below(now, then):
		return now, true
	}
	return apppermissions.GLB(then, now), false
}

// Check returns what the grant lacks for an operation, or else the partitions
// that cover it, with bit i for side i. There are none if it takes several sides
// at once. The analysis must be by the same views. Accepting allocates nothing,
// unless a view of the grant has been widened since the member consented.
func (g *Grant) Check(a *Analysis) (covering uint64, lacking *Shortfall) {
	verdict, open := g.policy.Check(g.policy.Start(), a.label)
	if verdict == apppermissions.Allowed {
		covering = uint64(open)
	}
	for i, remains := range g.remains {
		if covering>>i&1 == 0 && len(remains) > 0 && g.coversWithRemains(i, a) {
			covering |= 1 << i
		}
	}
	if covering != 0 || verdict == apppermissions.WalledOff {
		return covering, nil
	}
	remains := slices.Concat(g.remains...)
	s := a.shortfall(func(r read) apppermissions.Label { return g.policy.Excess(a.beyond(r, remains)) })
	if len(s.Paths) == 0 && a.views == g.views {
		return 0, nil
	}
	return 0, s
}

func (g *Grant) coversWithRemains(partition int, a *Analysis) bool {
	return a.views == g.views && !slices.ContainsFunc(a.reads, func(r read) bool {
		verdict, _ := g.policy.Check(1<<partition, a.beyond(r, g.remains[partition]))
		return verdict != apppermissions.Allowed
	})
}

// beyond labels the part of a read that these views do not determine.
func (a *Analysis) beyond(r read, views []apppermissions.View) apppermissions.Label {
	if len(views) == 0 || !r.label.Answerable() {
		return r.label
	}
	var rest []apppermissions.Query
	for _, piece := range apppermissions.Dissect(r.queries()...) {
		if !apppermissions.Below([]apppermissions.View{piece}, views) {
			rest = append(rest, piece.Query())
		}
	}
	return a.views.labeler.Label(rest...)
}
