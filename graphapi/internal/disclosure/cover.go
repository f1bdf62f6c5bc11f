package disclosure

import (
	"slices"

	"github.com/lamplight/lamplight/apppermissions"
)

// holding returns the policy of a grant with those of these scopes that are known.
func (v *Views) holding(names []string) apppermissions.Policy {
	known := []string{alwaysHeld}
	for _, name := range names {
		if _, ok := v.labels[name]; ok {
			known = append(known, name)
		}
	}
	policy, _ := v.labeler.Policy(known) // The names are known, and the zero policy refuses.
	return policy
}

// Excess returns, without repeats, the wanted scopes that are unknown or that
// the held ones do not cover between them.
func (v *Views) Excess(held, wanted []string) []string {
	policy, excess := v.holding(held), []string{}
	for _, name := range wanted {
		// An unknown name has the zero label, which is ⊤.
		if verdict, _ := policy.Check(policy.Start(), v.labels[name]); verdict != apppermissions.Allowed {
			excess = appendNew(excess, name)
		}
	}
	return excess
}

func (v *Views) covers(held []string, wanted ...string) bool { return len(v.Excess(held, wanted)) == 0 }

// Least returns the known scopes among names, in the order of the views file,
// less those that the rest cover.
func (v *Views) Least(names []string) []string {
	least := []string{}
	for _, view := range v.labeler.Views() {
		if slices.Contains(names, view.Name()) {
			least = append(least, view.Name())
		}
	}
	for i, name := range slices.Backward(least) {
		if rest := slices.Concat(least[:i], least[i+1:]); v.covers(rest, name) {
			least = append([]string{}, rest...) // empty, but never nil
		}
	}
	return least
}

// Lacking returns what the held scopes lack for an operation, whatever their
// definitions once were. It has no paths if they lack nothing.
func (a *Analysis) Lacking(held []string) *Shortfall {
	policy := a.views.holding(held)
	return a.shortfall(func(r read) apppermissions.Label { return policy.Excess(r.label) })
}

// Spare reports whether a granted scope could be given up for lesser ones, which
// may be none, with no loss to the operations that have needed the seen scopes.
func (v *Views) Spare(name string, granted, seen []string) (lesser []string, ok bool) {
	if v.covers(seen, name) {
		return nil, false
	}
	lesser = slices.DeleteFunc(v.Least(seen), func(s string) bool { return !v.covers([]string{name}, s) })
	rest := slices.DeleteFunc(slices.Clone(granted), func(s string) bool { return s == name })
	return lesser, len(v.Excess(append(rest, lesser...), seen)) == len(v.Excess(granted, seen))
}
