package precision

import (
	"slices"

	"github.com/lamplight/lamplight/labels"
)

// Gain returns the finest level at which the owner's own rules would show v more of
// some location, were v in these groups instead, and [None] if they would show no more.
// It errs towards a gain: it does not notice several conditions adding up to another.
//
// Leaving a group can be a gain, since the default takes over from the last rule.
func (p Policy) Gain(v Viewer, groups labels.Groups) Level {
	if v.User == p.Owner || p.has(ByPersonalRule, &v) {
		return None
	}
	fallback := []*Rule{{Token: p.fallback()}}
	before, after := p.groupRules(v.Groups, fallback), p.groupRules(groups, fallback)
	if slices.Equal(before, after) {
		return None
	}
	// A named rule hides finer ones without a name, which come to light when it goes.
	lostName := Exact
	for _, r := range before {
		if r.Token.Named && !r.Token.hides() && !slices.Contains(after, r) {
			lostName = min(lostName, r.Token.Level)
		}
	}

	gain := None
	for _, now := range after {
		seenAlready := func(then *Rule) bool {
			return now.Token.within(then.Token) && (then.Token.Named || now.Token.Level <= lostName) &&
				(then == now || then.Condition.covers(&now.Condition))
		}
		if !now.Token.hides() && now.Token.Level > gain && !slices.ContainsFunc(before, seenAlready) {
			gain = now.Token.Level
		}
	}
	return gain
}

// groupRules returns the rules for these groups, or otherwise if there are none.
func (p Policy) groupRules(groups labels.Groups, otherwise []*Rule) []*Rule {
	var rules []*Rule
	for _, r := range p.Rules {
		if r.bearing(&Viewer{Groups: groups}) == ByGroupRule {
			rules = append(rules, r)
		}
	}
	if rules == nil {
		return otherwise
	}
	return rules
}
