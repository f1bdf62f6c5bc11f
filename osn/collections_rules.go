package osn

import (
	"context"
	"slices"

	"github.com/google/uuid"

	"github.com/lamplight/lamplight/internal/limits"
	"github.com/lamplight/lamplight/objects"
	"github.com/lamplight/lamplight/osn/internal/store"
)

// AddCollectionRules adds rules to a collection, all or none, and returns their ids. The
// viewer needs [WriteRight], and the rules run only while they have it. A rule that they
// have there already is not added again. A fault in a text is a [RuleError].
//
// A rule is bound to the people, posts, groups and collections that it names, so that it follows
// a renamed one, and a newcomer with an old name inherits nothing. Only at a variable peer is a
// collection found by its name, and there it cannot be hidden.
func (s *Service) AddCollectionRules(ctx context.Context, v Viewer, collection uuid.UUID, rules ...string) ([]uuid.UUID, error) {
	var ids []uuid.UUID
	err := s.changeCollection(ctx, v, collection, WriteRight, func(c *change, row *store.Collection) (err error) {
		ids, err = c.addCollectionRules(ctx, row, rules)
		return err
	})
	return settled(ids, err)
}

var errTooManyRules = pastLimit("a member has at most %d rules in one collection", limits.RulesInCollection)

func (c *change) addCollectionRules(ctx context.Context, row *store.Collection, texts []string) ([]uuid.UUID, error) {
	if len(texts) > limits.RulesInCollection {
		return nil, errTooManyRules
	}
	room, err := c.loadRuleRoom(ctx, row)
	if err != nil {
		return nil, err
	}
	ids := make([]uuid.UUID, len(texts))
	for i, text := range texts {
		rule, err := c.bindRule(ctx, row, text)
		if err != nil {
			return nil, err
		}
		if ids[i] = room.find(rule); ids[i] != uuid.Nil {
			continue
		}
		if err := room.take(rule); err != nil {
			return nil, err
		}
		rule.ID = uuid.New()
		ids[i] = rule.ID
		noteHolding(row, rule)
		c.tx.InsertCollectionRule(rule)
	}
	return ids, nil
}

// ruleRoom is what the viewer's new rules in one collection are counted against.
type ruleRoom struct {
	mine []*store.CollectionRule
	// contributors have rules there, and are not its owner.
	contributors map[objects.UserID]bool
	// inAll counts the viewer's rules in any collection.
	inAll int
}

func (c *change) loadRuleRoom(ctx context.Context, row *store.Collection) (*ruleRoom, error) {
	room := &ruleRoom{contributors: map[objects.UserID]bool{}}
	c.tx.CountCollectionRulesBy(c.me.ID, &room.inAll)
	c.tx.CollectionRules([]*store.Collection{row}, func(r *store.CollectionRule) {
		if r.Author == c.me.ID {
			room.mine = append(room.mine, r)
		}
		if r.Author != r.Owner {
			room.contributors[r.Author] = true
		}
	})
	return room, c.tx.Flush(ctx)
}

// find returns the id of the same rule, or uuid.Nil.
func (room *ruleRoom) find(rule *store.CollectionRule) uuid.UUID {
	if i := slices.IndexFunc(room.mine, func(r *store.CollectionRule) bool { return r.Text == rule.Text && r.Groups == rule.Groups }); i >= 0 {
		return room.mine[i].ID
	}
	return uuid.Nil
}

func (room *ruleRoom) take(rule *store.CollectionRule) error {
	switch {
	case len(room.mine) >= limits.RulesInCollection:
		return errTooManyRules
	case room.inAll >= limits.RulesInAnyCollection:
		return pastLimit("a member has at most %d rules in all collections together", limits.RulesInAnyCollection)
	case len(room.mine) == 0 && rule.Author != rule.Owner && len(room.contributors) >= limits.Contributors:
		return pastLimit("at most %d people besides its owner have rules in one collection", limits.Contributors)
	}
	room.mine, room.inAll = append(room.mine, rule), room.inAll+1
	return nil
}

// DeleteCollectionRule deletes a rule. Its author always may, and so may anyone with
// [GrantRight] on its collection. To anyone else it is [ErrNotFound].
func (s *Service) DeleteCollectionRule(ctx context.Context, v Viewer, id uuid.UUID) error {
	return s.changeRules(ctx, v, func(c *change) error {
		rule, err := c.findCollectionRule(ctx, id)
		if err != nil {
			return err
		}
		row, err := c.lockCollection(ctx, rule.Collection)
		if err != nil {
			return err
		}
		if rule, err = c.findCollectionRule(ctx, id); err != nil {
			return err
		}
		if !c.listsRule(row, rule) {
			return ErrNotFound
		}
		c.tx.DeleteCollectionRule(rule)
		return nil
	})
}

// findCollectionRule returns the rule with this id, whoever's it is.
func (c *change) findCollectionRule(ctx context.Context, id uuid.UUID) (rule *store.CollectionRule, err error) {
	c.tx.CollectionRule(id, func(r *store.CollectionRule) { rule = r })
	if err = c.tx.Flush(ctx); err == nil && rule == nil {
		err = ErrNotFound
	}
	return rule, err
}

// listsRule reports whether the viewer may see and delete a rule of this collection.
func (q *inquiry) listsRule(row *store.Collection, r *store.CollectionRule) bool {
	return row != nil && (r.Author == q.viewer.user || q.myRight(row) == GrantRight)
}
