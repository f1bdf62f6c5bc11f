package workbench

import (
	"cmp"
	"slices"

	"github.com/lamplight/lamplight/osn"
)

// Usage tells a developer which scopes an app holds for nothing. It names no member.
type Usage struct {
	Grants int
	// Unneeded starts with the scopes that most grants could do without.
	Unneeded []Unneeded
}

// Unneeded is a scope that some grants hold and have never needed in full.
type Unneeded struct {
	Scope string
	// Held counts the grants that hold it, and Idle those of them that have not needed it.
	Held, Idle int
	// Enough are the lesser scopes that would have done for all the idle ones.
	Enough []string
}

// Usage sums up an app's grants by scope.
func (a *Analyser) Usage(groups []osn.AppUsage) Usage {
	var usage Usage
	held, idle, instead := map[string]int{}, map[string]int{}, map[string][]string{}
	for _, group := range groups {
		usage.Grants += group.Grants
		// A scope on both sides of a wall counts once.
		granted := slices.Compact(slices.Sorted(slices.Values(group.Granted)))
		for _, scope := range granted {
			held[scope] += group.Grants
		}
		for _, scope := range a.views.Unneeded(granted, group.Seen) {
			idle[scope.Name] += group.Grants
			instead[scope.Name] = append(instead[scope.Name], scope.Instead...)
		}
	}
	for scope, grants := range idle {
		usage.Unneeded = append(usage.Unneeded, Unneeded{scope, held[scope], grants, a.views.Least(instead[scope])})
	}
	slices.SortFunc(usage.Unneeded, func(x, y Unneeded) int { return cmp.Or(y.Idle-x.Idle, cmp.Compare(x.Scope, y.Scope)) })
	return usage
}
