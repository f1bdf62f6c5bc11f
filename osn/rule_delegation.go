package osn

import (
	"bytes"
	"cmp"
	"context"
	"maps"
	"slices"

	"github.com/google/uuid"

	"github.com/lamplight/lamplight/enforcement/precision"
	"github.com/lamplight/lamplight/internal/limits"
	"github.com/lamplight/lamplight/labels"
	"github.com/lamplight/lamplight/objects"
	"github.com/lamplight/lamplight/osn/internal/cursor"
	"github.com/lamplight/lamplight/osn/internal/store"
)

// PassableRule is a rule that the viewer may pass on, with no more of it than that takes.
// Its conditions, its earlier links, and whether it is for a group stay its owner's secret.
type PassableRule struct {
	ID uuid.UUID
	// Owner's are the locations. From gave the rule to the viewer, and may be the owner.
	Owner, From Member
	// Precision and Named are the most that can be passed on.
	Precision precision.Level
	Named     bool
	// Further says that what the viewer passes on is short enough to be passed on again.
	Further bool
}

// PassableRules lists the rules that the viewer may pass on, in the order of their ids.
func (s *Snapshot) PassableRules(ctx context.Context, page Page) (List[PassableRule], error) {
	return serveInPerson(s, func() (List[PassableRule], error) {
		after, err := page.membersAfter()
		if err != nil {
			return List[PassableRule]{}, err
		}
		groups := map[objects.UserID]labels.Groups{}
		s.tx.OwnersDelegableTo(s.viewer.user, func(owner objects.UserID) { groups[owner] = 0 })
		s.tx.ClearancesHeldBy([]objects.UserID{s.viewer.user}, func(p store.Pair, c labels.FCL) { groups[p.Owner] = c.Groups })
		if err := s.facts.load(ctx); err != nil {
			return List[PassableRule]{}, err
		}
		rules, err := s.passable(ctx, groups)
		if err != nil {
			return List[PassableRule]{}, err
		}
		rules = slices.DeleteFunc(rules, isSpent)
		compare := func(r *store.Rule, id uuid.UUID) int { return bytes.Compare(r.ID[:], id[:]) }
		slices.SortFunc(rules, func(a, b *store.Rule) int { return compare(a, b.ID) })
		list := cut(page, following(rules, after, compare), len(rules), func(r *store.Rule) string { return cursor.Member(r.ID) })
		items, err := s.showPassable(ctx, list.Items...)
		return List[PassableRule]{Items: items, More: list.More, Cursor: list.Cursor, Total: list.Total}, err
	})
}

// PassableRule returns one of [Snapshot.PassableRules], or [ErrNotFound].
func (s *Snapshot) PassableRule(ctx context.Context, id uuid.UUID) (PassableRule, error) {
	return serveInPerson(s, func() (PassableRule, error) {
		rule, err := s.findRule(ctx, id)
		if err != nil {
			return PassableRule{}, err
		}
		if err := s.holds(ctx, rule); err != nil || isSpent(rule) {
			return PassableRule{}, cmp.Or(err, ErrNotFound)
		}
		return only(s.showPassable(ctx, rule))
	})
}

func (s *Snapshot) showPassable(ctx context.Context, rules ...*store.Rule) ([]PassableRule, error) {
	people, err := s.peopleOf(ctx, rules)
	if err != nil {
		return nil, err
	}
	return mapped(rules, func(r *store.Rule) PassableRule {
		token := r.Gives()
		return PassableRule{
			ID: r.ID, Owner: valueOr(people(r.Owner), Member{}), From: valueOr(people(r.Maker), Member{}),
			Precision: token.Level, Named: token.Named, Further: r.Depth()+1 < limits.DelegationDepth,
		}
	}), nil
}

// isSpent reports whether a rule has been passed on as often as any may be.
func isSpent(r *store.Rule) bool { return r.Depth() >= limits.DelegationDepth }

// passable returns the delegable rules that the viewer holds of some owners, given which
// groups of each the viewer is in.
func (q *inquiry) passable(ctx context.Context, groups map[objects.UserID]labels.Groups) ([]*store.Rule, error) {
	me := q.viewer.user
	owners := slices.DeleteFunc(slices.Collect(maps.Keys(groups)), func(owner objects.UserID) bool { return q.facts.Blocked(me, owner) })
	var held []*store.Rule
	q.tx.StoredPolicies(owners, me, func(p precision.Policy, stored []*store.Rule) {
		// Passable keeps the order of the rules, so one pass finds their stored forms.
		rest := p.Passable(precision.Viewer{User: me, Groups: groups[p.Owner]})
		for _, r := range stored {
			if len(rest) > 0 && rest[0] == &r.Rule {
				held, rest = append(held, r), rest[1:]
			}
		}
	})
	err := q.tx.Flush(ctx)
	return held, err
}

// holds returns [ErrNotFound] unless r is a delegable rule that the viewer holds. Any other
// rule is unknown even to its licensee.
func (q *inquiry) holds(ctx context.Context, r *store.Rule) error {
	if r == nil {
		return ErrNotFound
	}
	q.facts.wantClearance(r.Owner, q.viewer.user)
	if err := q.facts.load(ctx); err != nil {
		return err
	}
	given, _ := q.facts.Clearance(r.Owner, q.viewer.user)
	held, err := q.passable(ctx, map[objects.UserID]labels.Groups{r.Owner: given.Groups})
	if err == nil && !slices.ContainsFunc(held, func(h *store.Rule) bool { return h.ID == r.ID }) {
		return ErrNotFound
	}
	return err
}

func (c *change) mayPassOn(ctx context.Context, source *store.Rule) error {
	if c.oversees(source) {
		return badInput("only a rule that you were given can be passed on")
	}
	if err := c.holds(ctx, source); err != nil {
		return err
	}
	if isSpent(source) {
		return pastLimit("a rule is passed on at most %d times, each from the one before", limits.DelegationDepth)
	}
	return nil
}

// checkDelegation holds a rule to its source. It looks at nothing that [PassableRule] does not
// show, and so not at how the friend stands with the owner.
func checkDelegation(rule *store.Rule, terms RuleTerms, friend *store.User) error {
	most := rule.Source.Gives()
	tells := rule.Condition.Tells(most)
	switch {
	case terms.User == uuid.Nil:
		return badInput("a rule is passed on to a friend, and not to a group or an app")
	case friend != nil && friend.ID == rule.Owner:
		return badInput("a rule cannot be passed on to the owner of the locations")
	case rule.Token.Level > most.Level:
		return badInput("a delegation cannot be finer than its source, which gives %s", most.Level)
	case rule.Token.Named && !most.Named:
		return badInput("a delegation cannot be named, since its source does not name the owner")
	case tells.City || tells.Venue:
		return badInput("a delegation cannot ask for a place that is finer than its source, which gives %s", most.Level)
	case tells.Hours:
		return badInput("a delegation cannot ask for hours, or for days outside UTC, since its source gives only the day")
	}
	return nil
}
