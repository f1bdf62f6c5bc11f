package disclosure

import (
	"github.com/lamplight/lamplight/apppermissions"
	"github.com/lamplight/lamplight/osn"
)

// A Grant is the questions that an app may ask. It is cheap enough to make for
// each request.
type Grant struct {
	views  *Views
	policy apppermissions.Policy
	// remains holds what is left of the scopes whose views have changed since
	// the member consented.
	remains []apppermissions.View
}

// Grant returns the policy of a stored grant, which always holds my_id.
//
// A scope allows only what both its stored definition and today's view of that
// name allow. So a new views file can narrow a grant, and never widens it. A
// scope that is gone, or whose definition no longer parses, allows nothing.
func (v *Views) Grant(scopes []osn.Scope) Grant {
	g := Grant{views: v}
	current := append(make([]string, 0, 1+len(scopes)), alwaysHeld)
	for _, scope := range scopes {
		if definition, ok := v.definitions[scope.Name]; ok && definition == scope.Definition {
			current = append(current, scope.Name)
		} else {
			g.remains = append(g.remains, v.remains(scope)...)
		}
	}
	g.policy, _ = v.labeler.Policy(current) // The names are known, and the zero policy refuses.
	return g
}

func (v *Views) remains(scope osn.Scope) []apppermissions.View {
	now, err := v.labeler.View(scope.Name)
	if err != nil {
		return nil
	}
	then, err := v.schema.ParseViews(scope.Name, []byte(scope.Definition))
	if err != nil {
		return nil
	}
	return apppermissions.GLB(then, []apppermissions.View{now})
}

// Check returns nil if the grant covers the whole operation, and otherwise what
// it lacks. The analysis must be by the same views. Accepting allocates
// nothing, unless it takes a scope whose view has changed.
func (g Grant) Check(a *Analysis) *Shortfall {
	if verdict, _ := g.policy.Check(g.policy.Start(), a.label); verdict == apppermissions.Allowed {
		return nil
	}
	s := a.shortfall(g.excess)
	if len(s.Paths) == 0 && a.views == g.views {
		return nil
	}
	return s
}

// excess returns the part of a read that the grant does not cover.
func (g Grant) excess(r read) apppermissions.Label {
	if len(g.remains) == 0 || !r.label.Answerable() {
		return g.policy.Excess(r.label)
	}
	var rest []apppermissions.Query
	for _, piece := range apppermissions.Dissect(r.queries()...) {
		if !apppermissions.Below([]apppermissions.View{piece}, g.remains) {
			rest = append(rest, piece.Query())
		}
	}
	return g.policy.Excess(g.views.labeler.Label(rest...))
}
