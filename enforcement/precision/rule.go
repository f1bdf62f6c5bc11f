package precision

import (
	"github.com/google/uuid"

	"github.com/lamplight/lamplight/labels"
	"github.com/lamplight/lamplight/objects"
)

// Licensee is whom a rule is for. Exactly one field is set.
type Licensee struct {
	User objects.UserID
	// Group is one of the owner's.
	Group labels.Groups
	App   uuid.UUID
}

// Rule gives a licensee a token for those of an owner's locations that meet a condition.
type Rule struct {
	// ID is the caller's, and decides nothing.
	ID        uuid.UUID
	Licensee  Licensee
	Token     Token
	Condition Condition
	// Source is the rule that this one was delegated from, and nil on the owner's own.
	// A delegated rule is for a user. Whoever keeps the rules must drop it once its
	// maker no longer finds the source in [Policy.Passable].
	Source *Rule
}

// Gives returns the rule's token, capped by that of each rule up its chain. It is
// the zero Token if one of those may not be delegated.
func (r *Rule) Gives() Token {
	if !r.Token.Level.Valid() {
		return Token{}
	}
	token := r.Token
	for source := r.Source; source != nil; source = source.Source {
		if !source.Token.Delegable || !source.Token.Level.Valid() {
			return Token{}
		}
		token = token.cappedBy(source.Token)
	}
	return token
}

// Depth returns how many times the rule has been passed on: 0 for the owner's own.
func (r *Rule) Depth() int {
	depth := 0
	for ; r.Source != nil; r = r.Source {
		depth++
	}
	return depth
}

// matches reports whether s meets every condition of the chain. A delegate's condition
// is never met if it is finer than what their source shows: they could otherwise find
// a venue by passing a friend one rule for each guess.
func (r *Rule) matches(s *subject) bool {
	for ; r != nil; r = r.Source {
		if r.Source != nil && r.Condition.Tells(r.Source.Gives()).anything() || !r.Condition.holds(s) {
			return false
		}
	}
	return true
}

// bearing returns the reason under which the rule would decide for v, or [NoMatch]
// if it is not for them.
func (r *Rule) bearing(v *Viewer) Reason {
	to := r.Licensee
	switch {
	case v.User != 0 && to == Licensee{User: v.User}:
		if r.Source != nil {
			return ByDelegatedRule
		}
		return ByPersonalRule
	case r.Source != nil:
		return NoMatch
	case to == Licensee{Group: to.Group} && to.Group.Meets(v.Groups):
		return ByGroupRule
	case v.App != uuid.Nil && to == Licensee{App: v.App}:
		return ByAppRule
	}
	return NoMatch
}
