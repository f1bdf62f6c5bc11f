package precision

import (
	"slices"

	"github.com/google/uuid"

	"github.com/lamplight/lamplight/labels"
	"github.com/lamplight/lamplight/objects"
)

// Policy is what one member has said of their locations. The zero Policy gives nothing.
type Policy struct {
	Owner objects.UserID
	// Default is for all who have no rules, strangers included. It names the owner.
	Default Level
	// Rules must hold every rule that is for the viewer, for a group of theirs or for
	// their app, since leaving one out can give more. Others may be there too. Their
	// order never changes a token.
	Rules []*Rule
}

// Viewer is who looks.
type Viewer struct {
	User objects.UserID
	// Groups are those of the owner's that the user is in. A stranger is in none.
	Groups labels.Groups
	// App is uuid.Nil for a member in person.
	App uuid.UUID
}

// Decide returns how exactly v sees one of the owner's locations, if its label admits them.
//
// The owner sees it exactly. Anyone else gets the most generous matching rule, or
// nothing, from the first of these that has any: the owner's rules for that very
// person; those for their groups; the default. Of two tokens that show anything, one
// with a name is the more generous, and otherwise the finer. A matching delegated rule
// can raise the last two, if it takes away neither a level nor the name. Of several
// such rules the finest counts.
//
// An app gets what its user does. Where the owner has rules for the app, it gets no
// more than the most generous of those that match.
func (p Policy) Decide(v Viewer, place Place) Decision {
	s := subjectOf(place)
	d := p.decideInPerson(&v, &s)
	if v.App != uuid.Nil && !d.hides() && p.has(ByAppRule, &v) {
		switch limit := p.best(ByAppRule, &v, &s); {
		case limit.Rule == nil:
			d = Decision{Reason: NoMatchForApp}
		case !d.within(limit.Token):
			d = Decision{Token: d.cappedBy(limit.Token), Reason: ByAppRule, Rule: limit.Rule}
		}
	}
	if d.hides() {
		d.Token = Token{}
	}
	d.Delegable = d.Delegable && v.App == uuid.Nil
	return d
}

func (p Policy) decideInPerson(v *Viewer, place *subject) Decision {
	if v.User != 0 && v.User == p.Owner {
		return Decision{Token: Token{Level: Exact, Named: true, Delegable: true}, Reason: Own}
	}
	d := Decision{Token: p.fallback(), Reason: ByDefault}
	switch {
	case p.has(ByPersonalRule, v):
		return p.best(ByPersonalRule, v, place)
	case p.has(ByGroupRule, v):
		d = p.best(ByGroupRule, v, place)
	}
	return p.raised(d, v, place)
}

// raised returns the finest matching delegated rule that shows all that own does, or own.
// A name does not outrank a level here: a delegate could otherwise turn unnamed places
// into named ones and back, and so tell whose they are.
func (p Policy) raised(own Decision, v *Viewer, place *subject) Decision {
	d := own
	for _, r := range p.Rules {
		if r.bearing(v) != ByDelegatedRule {
			continue
		}
		token := r.Gives()
		better := token.Level > d.Level || token.Level == d.Level && token.beats(d.Token)
		if better && own.within(token) && r.matches(place) {
			d = Decision{Token: token, Reason: ByDelegatedRule, Rule: r}
		}
	}
	return d
}

func (p Policy) fallback() Token { return Token{Level: p.Default, Named: true} }

func (p Policy) has(kind Reason, v *Viewer) bool {
	return slices.ContainsFunc(p.Rules, func(r *Rule) bool { return r.bearing(v) == kind })
}

// best returns the most generous of v's rules of one kind that match, or the zero Decision.
func (p Policy) best(kind Reason, v *Viewer, place *subject) Decision {
	var d Decision
	for _, r := range p.Rules {
		if r.bearing(v) != kind {
			continue
		}
		if token := r.Gives(); (d.Rule == nil || token.beats(d.Token)) && r.matches(place) {
			d = Decision{Token: token, Reason: kind, Rule: r}
		}
	}
	if d.hides() {
		d.Token = Token{}
	}
	return d
}

// Passable returns, in their order, the rules that v may delegate: those that count in [Policy.Decide]
// for them, and are delegable. So a rule for that very person takes away what they
// could pass on from a group. An app has none.
func (p Policy) Passable(v Viewer) []*Rule {
	if v.App != uuid.Nil || v.User == p.Owner {
		return nil
	}
	var passable []*Rule
	personal := p.has(ByPersonalRule, &v)
	for _, r := range p.Rules {
		kind := r.bearing(&v)
		if kind != NoMatch && personal == (kind == ByPersonalRule) && r.Gives().Delegable {
			passable = append(passable, r)
		}
	}
	return passable
}
