package osn

import (
	"cmp"
	"context"
	"maps"
	"slices"
	"time"

	"github.com/google/uuid"

	"github.com/lamplight/lamplight/enforcement/collection"
	"github.com/lamplight/lamplight/osn/internal/store"
)

// CollectionRule is a rule of a collection. Whoever is shown one may delete it.
type CollectionRule struct {
	ID uuid.UUID
	// Collection is nil where the viewer wrote the rule, but no longer knows of its collection.
	Collection *Collection
	// Author is nil across a block.
	Author *Member
	// Text is on one line, with the names of today. It has "?" for each person, group
	// or collection that is gone, or that the viewer may not know of.
	Text string
	// Stopped says that it derives nothing, since its author holds no right now. Its
	// author is also told so where it names a group that they have deleted.
	Stopped   bool
	CreatedAt time.Time
}

// unknownName stands in a rule's text for what the viewer cannot be told.
const unknownName = "?"

// CollectionRules lists each collection's rules, oldest first: all of them for a viewer
// with [GrantRight], and otherwise their own.
func (s *Snapshot) CollectionRules(ctx context.Context, collections []Collection) ([][]CollectionRule, error) {
	return serveInPerson(s, func() ([][]CollectionRule, error) {
		rows, err := s.collectionRows(ctx, collections, NoRight)
		if err != nil {
			return nil, err
		}
		byID := collectionsByID(rows)
		var rules []*store.CollectionRule
		s.tx.CollectionRules(slices.Collect(maps.Values(byID)), func(r *store.CollectionRule) { rules = append(rules, r) })
		if err := s.tx.Flush(ctx); err != nil {
			return nil, err
		}
		rules = slices.DeleteFunc(rules, func(r *store.CollectionRule) bool { return !s.listsRule(byID[r.Collection], r) })
		shown, err := s.showCollectionRules(ctx, rules, byID)
		lists := map[uuid.UUID][]CollectionRule{}
		for i, rule := range shown {
			lists[rules[i].Collection] = append(lists[rules[i].Collection], rule)
		}
		return mapped(collections, func(c Collection) []CollectionRule { return lists[c.ID] }), err
	})
}

// MyCollectionRules lists all rules that the viewer wrote, oldest first, so that they can
// delete even those in a collection that is now hidden from them.
func (s *Snapshot) MyCollectionRules(ctx context.Context) ([]CollectionRule, error) {
	return serveInPerson(s, func() ([]CollectionRule, error) {
		var rules []*store.CollectionRule
		s.tx.CollectionRulesBy(s.viewer.user, func(r *store.CollectionRule) { rules = append(rules, r) })
		if err := s.tx.Flush(ctx); err != nil || len(rules) == 0 {
			return nil, err
		}
		rows, err := s.findCollections(ctx, mapped(rules, func(r *store.CollectionRule) uuid.UUID { return r.Collection })...)
		if err != nil {
			return nil, err
		}
		return s.showCollectionRules(ctx, rules, collectionsByID(rows))
	})
}

// showCollectionRules returns rules that the viewer may list. Their collections have been loaded.
func (s *Snapshot) showCollectionRules(
	ctx context.Context, rules []*store.CollectionRule, rows map[uuid.UUID]*store.Collection,
) ([]CollectionRule, error) {
	bound, shown := make([]collection.Rule, len(rules)), make([]CollectionRule, len(rules))
	var used []uuid.UUID
	s.facts.wantGroups()
	for i, r := range rules {
		rule, armed, err := boundRule(r)
		if err != nil {
			return nil, err
		}
		bound[i], shown[i] = rule, CollectionRule{ID: r.ID, CreatedAt: r.CreatedAt, Stopped: !armed && r.Author == s.viewer.user}
		for _, atom := range rule.Body {
			if atom.Collection != uuid.Nil {
				used = append(used, atom.Collection)
			}
		}
		for _, v := range rule.Values() {
			s.facts.wantUser(v.User())
		}
		s.facts.wantUser(r.Author)
		s.facts.wantClearance(r.Owner, r.Author)
	}
	known, err := s.namesKnown(ctx, used)
	if err != nil {
		return nil, err
	}
	for i, r := range rules {
		row, rule := rows[r.Collection], &shown[i]
		if bound[i].Head.Relation = unknownName; s.knowsCollection(row) {
			bound[i].Head.Relation, rule.Collection = row.Name, new(s.collectionOf(row))
		}
		if author := s.facts.users[r.Author]; s.sees(author) {
			rule.Author = new(memberOf(author))
		}
		rule.Text = s.printRule(r, bound[i], known)
		rule.Stopped = rule.Stopped || row == nil || s.rightOn(row, r.Author) == NoRight
	}
	return shown, nil
}

// namesKnown returns the names of those collections that the viewer knows of, and loads the facts that are wanted.
func (q *inquiry) namesKnown(ctx context.Context, ids []uuid.UUID) (map[uuid.UUID]string, error) {
	known := map[uuid.UUID]string{}
	if len(ids) == 0 {
		return known, q.facts.load(ctx)
	}
	rows, err := q.findCollections(ctx, ids...)
	if err != nil {
		return nil, err
	}
	for _, row := range rows {
		if q.knowsCollection(row) {
			known[row.ID] = row.Name
		}
	}
	return known, nil
}

// printRule returns a rule with only such names as the viewer may be told.
func (q *inquiry) printRule(r *store.CollectionRule, rule collection.Rule, known map[uuid.UUID]string) string {
	named := rule.Named(func(v collection.Value) string {
		if u := q.facts.users[v.User()]; v.Type() == collection.PersonType && q.sees(u) {
			return u.Handle
		}
		if group := v.Group() & r.Groups; group != 0 && v.User() == q.viewer.user {
			if names := q.groupNames(group); len(names) > 0 {
				return names[0]
			}
		}
		return unknownName
	})
	for i, atom := range rule.Body {
		if atom.Collection != uuid.Nil {
			named.Body[i].Relation = cmp.Or(known[atom.Collection], unknownName)
		}
	}
	return named.String()
}
