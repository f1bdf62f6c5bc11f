package osn

import (
	"cmp"
	"context"
	"crypto/sha256"
	"fmt"

	"github.com/google/uuid"

	"github.com/lamplight/lamplight/enforcement/precision"
	"github.com/lamplight/lamplight/internal/limits"
	"github.com/lamplight/lamplight/objects"
	"github.com/lamplight/lamplight/osn/internal/store"
)

// SetDefaultPrecision sets how exactly the viewer's locations are seen by those for
// whom there is no rule, strangers included. Rules for former friends are lowered to it.
func (s *Service) SetDefaultPrecision(ctx context.Context, v Viewer, level precision.Level) error {
	return s.changeSettings(ctx, v, func(c *change) error {
		if err := checkPrecision(level); err != nil {
			return err
		}
		c.tx.SavePrecisionDefault(c.me.ID, level)
		return c.lowerFormerFriends(ctx, level)
	})
}

// lowerFormerFriends keeps those who are friends no more from seeing more than strangers do.
func (c *change) lowerFormerFriends(ctx context.Context, level precision.Level) error {
	var own precision.Policy
	c.tx.RulesBy(c.me.ID, func(p precision.Policy, _ []*store.Rule) { own = p })
	if err := c.tx.Flush(ctx); err != nil {
		return err
	}
	finer := map[objects.UserID]bool{}
	for _, r := range own.Rules {
		if person := r.Licensee.User; person != 0 && r.Token.Level > level {
			finer[person] = true
			c.facts.wantClearance(c.me.ID, person)
		}
	}
	if err := c.facts.load(ctx); err != nil {
		return err
	}
	for person := range finer {
		if _, friends := c.facts.Clearance(c.me.ID, person); !friends {
			c.tx.LowerRules(store.Pair{Owner: c.me.ID, Friend: person})
		}
	}
	return nil
}

// AddPrecisionRule adds a rule for the viewer's own locations, and returns its id. It
// heeds [Viewer.Once]. When a friendship ends, the rules for that friend are lowered to the
// default and are no longer delegable. They are deleted only if one showed everything.
//
// Unless derivedFrom is uuid.Nil, it passes one of [Snapshot.PassableRules] on to a friend
// instead. Neither the token nor the condition may then be finer than what the source
// gives. Every condition of the chain applies, and the rule is deleted when a link is.
func (s *Service) AddPrecisionRule(ctx context.Context, v Viewer, terms RuleTerms, derivedFrom uuid.UUID) (uuid.UUID, error) {
	id := uuid.New()
	if v.once != "" {
		id = uuid.NewHash(sha256.New(), uuid.Nil, fmt.Appendf(nil, "%d %s", v.user, v.once), 4)
	}
	return settled(id, s.changeRules(ctx, v, func(c *change) error {
		rule, err := terms.vet()
		if err != nil {
			return err
		}
		source, friend, err := c.lockRule(ctx, derivedFrom, terms.User)
		if err != nil {
			return err
		}
		var (
			own, passedOn int
			repeated      bool
		)
		c.tx.CountRulesBy(c.me.ID, &own, &passedOn)
		if v.once != "" {
			c.tx.Rule(id, func(*store.Rule) { repeated = true })
		}
		if err := c.tx.Flush(ctx); err != nil || repeated {
			return err
		}

		rule.ID, rule.Owner, rule.Maker = id, c.me.ID, c.me.ID
		if derivedFrom != uuid.Nil {
			if err := c.mayPassOn(ctx, source); err != nil {
				return err
			}
			rule.DeriveFrom(source)
		}
		switch err := c.address(ctx, rule, terms, friend); {
		case err != nil:
			return err
		case source == nil && own >= limits.PrecisionRules:
			return pastLimit("a member has at most %d rules for their own locations", limits.PrecisionRules)
		case source != nil && passedOn >= limits.Delegations:
			return pastLimit("a member passes on at most %d rules", limits.Delegations)
		}
		c.tx.SaveRule(rule)
		return nil
	}))
}

// ChangePrecisionRule replaces the terms of a rule that the viewer made. What is derived
// from it is held to the new terms. It is deleted if the rule gets another licensee, or
// is no longer delegable.
func (s *Service) ChangePrecisionRule(ctx context.Context, v Viewer, id uuid.UUID, terms RuleTerms) error {
	return s.changeRules(ctx, v, func(c *change) error {
		rule, err := terms.vet()
		if err != nil {
			return err
		}
		old, friend, err := c.lockRule(ctx, id, terms.User)
		if err != nil {
			return err
		}
		if old == nil || old.Maker != c.me.ID {
			return c.refuseRule(ctx, old, "only whoever made a rule can change it")
		}
		rule.ID, rule.Owner, rule.Maker = old.ID, old.Owner, old.Maker
		if old.Above != nil {
			rule.DeriveFrom(old.Above)
		}
		if old.Above == nil && c.sees(friend) && friend.ID == old.Licensee.User && !c.isFriend(friend) {
			rule.Licensee, err = old.Licensee, c.checkForFormerFriend(ctx, rule.Token)
		} else {
			err = c.address(ctx, rule, terms, friend)
		}
		if err != nil {
			return err
		}
		if rule.Licensee != old.Licensee || !rule.Token.Delegable {
			c.tx.DeleteDerived(old)
		}
		c.tx.SaveRule(rule)
		return nil
	})
}

// checkForFormerFriend holds a kept rule to what the end of the friendship left of it.
func (c *change) checkForFormerFriend(ctx context.Context, token precision.Token) error {
	var most precision.Level
	c.tx.RulesBy(c.me.ID, func(p precision.Policy, _ []*store.Rule) { most = p.Default })
	if err := c.tx.Flush(ctx); err != nil {
		return err
	}
	if token.Level > most || token.Delegable {
		return denied("not allowed: a rule for a former friend cannot be finer than your default, or be passed on")
	}
	return nil
}

// DeletePrecisionRule deletes a rule with all that are derived from it. Its maker may,
// and so may the owner of the locations, however far it has been passed on.
func (s *Service) DeletePrecisionRule(ctx context.Context, v Viewer, id uuid.UUID) error {
	return s.changeRules(ctx, v, func(c *change) error {
		rule, _, err := c.lockRule(ctx, id, uuid.Nil)
		if err != nil {
			return err
		}
		if !c.oversees(rule) {
			return c.refuseRule(ctx, rule, "only whoever made a rule, or the owner of the locations, can delete it")
		}
		c.tx.DeleteRule(rule)
		return nil
	})
}

// changeRules runs a change that no app may make, and that begins with [change.lockRule].
func (s *Service) changeRules(ctx context.Context, v Viewer, use func(*change) error) error {
	if err := v.inPerson(); err != nil {
		return err
	}
	return s.change(ctx, v, use)
}

// lockRule locks the viewer, a member, and everyone on a rule's chain, and returns the
// rule and the member. Either is nil if it does not exist, or was asked for as uuid.Nil.
// The makers above a rule never change, so they can be found out beforehand.
func (c *change) lockRule(ctx context.Context, id, member uuid.UUID) (*store.Rule, *store.User, error) {
	var (
		key    objects.UserID
		others []objects.UserID
	)
	if member != uuid.Nil {
		c.tx.UserByPublicID(member, func(u *store.User) { key = u.ID })
	}
	rule, err := c.findRule(ctx, id)
	if err != nil {
		return nil, nil, err
	}
	if key != 0 {
		others = append(others, key)
	}
	for _, link := range rule.Chain() {
		others = append(others, link.Maker)
	}
	if err := c.lock(ctx, others...); err != nil {
		return nil, nil, err
	}
	if rule != nil {
		rule, err = c.findRule(ctx, id)
	}
	return rule, c.facts.users[key], err
}

// findRule returns the rule with this id whoever's it is, or nil.
func (q *inquiry) findRule(ctx context.Context, id uuid.UUID) (rule *store.Rule, err error) {
	if id != uuid.Nil {
		q.tx.Rule(id, func(r *store.Rule) { rule = r })
	}
	err = q.tx.Flush(ctx)
	return rule, err
}

// oversees reports whether a rule exists, and is in one of the viewer's own lists.
func (c *change) oversees(r *store.Rule) bool {
	return r != nil && (r.Maker == c.me.ID || r.Owner == c.me.ID && !c.facts.Blocked(c.me.ID, r.Licensee.User))
}

// refuseRule says why only to a viewer who knows of the rule.
func (c *change) refuseRule(ctx context.Context, r *store.Rule, why string) error {
	if !c.oversees(r) {
		if err := c.holds(ctx, r); err != nil {
			return err
		}
	}
	return denied("not allowed: %s", why)
}

// address gives a rule its licensee, and holds a delegated one to its source. friend is
// the member that the terms name, if there is one.
func (c *change) address(ctx context.Context, rule *store.Rule, terms RuleTerms, friend *store.User) (err error) {
	if rule.Above != nil {
		if err := checkDelegation(rule, terms, friend); err != nil {
			return err
		}
	}
	switch {
	case terms.Group != "":
		rule.Licensee.Group, err = c.groupsNamed([]string{terms.Group})
		return err
	case terms.App != uuid.Nil:
		c.tx.HoldApp(terms.App, func(app *store.App) { rule.Licensee.App = app.ID })
		if err := c.tx.Flush(ctx); err != nil || rule.Licensee.App == uuid.Nil {
			return cmp.Or(err, ErrNotFound)
		}
		return nil
	case !c.sees(friend):
		return ErrNotFound
	case friend.ID == c.me.ID:
		return badInput("a rule cannot be for yourself")
	case !c.isFriend(friend):
		return denied("not allowed: only a friend can be given a rule")
	}
	rule.Licensee.User = friend.ID
	return nil
}
