package precision

import "github.com/google/uuid"

// Finest returns a level that [Policy.Decide] exceeds for v at no place. It is what
// v would get if every rule for them matched, and names counted for nothing.
func (p Policy) Finest(v Viewer) Level {
	var finest [len(reasonTexts)]Level
	for _, r := range p.Rules {
		kind := r.bearing(&v)
		finest[kind] = max(finest[kind], r.Gives().Level)
	}
	level := max(p.Default, finest[ByDelegatedRule])
	switch {
	case v.User == p.Owner:
		level = Exact
	case p.has(ByPersonalRule, &v):
		level = finest[ByPersonalRule]
	case p.has(ByGroupRule, &v):
		level = max(finest[ByGroupRule], finest[ByDelegatedRule])
	}
	if v.App != uuid.Nil && p.has(ByAppRule, &v) {
		return min(level, finest[ByAppRule])
	}
	return level
}
