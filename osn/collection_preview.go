package osn

import (
	"context"
	"slices"

	"github.com/google/uuid"

	"github.com/lamplight/lamplight/enforcement/collection"
	"github.com/lamplight/lamplight/internal/limits"
	"github.com/lamplight/lamplight/osn/internal/store"
)

// RulePreview is what a rule alone would show the viewer.
type RulePreview struct {
	// Posts and People are first pages, and always counted.
	Posts  List[Object]
	People List[Member]
	// TooCostly says that the rule would be left out, and Partial that it or a rule that it draws on would.
	TooCostly, Partial bool
}

// PreviewCollectionRule checks a rule as [Service.AddCollectionRules] would, and returns the
// first of what it would derive, without saving it. The viewer gets what they would as a reader
// of the collection, and so nothing unless it is [Collection.Readable].
func (s *Snapshot) PreviewCollectionRule(ctx context.Context, c Collection, rule string, first int) (RulePreview, error) {
	return serveInPerson(s, func() (RulePreview, error) {
		page := Page{First: first, Count: true}
		if err := page.checkSize(limits.Page); err != nil {
			return RulePreview{}, err
		}
		row, err := s.collectionWith(ctx, c.ID, WriteRight)
		if err != nil {
			return RulePreview{}, err
		}
		draft, err := s.draft(ctx, row, rule)
		if err != nil || !s.readsCollection(row) {
			return RulePreview{}, err
		}
		return s.previewDraft(ctx, draft, page)
	})
}

// draft returns a live collection like row, which is not stored and has just this rule.
func (q *inquiry) draft(ctx context.Context, row *store.Collection, text string) (*definition, error) {
	stored, err := q.bindRule(ctx, row, text)
	if err != nil {
		return nil, err
	}
	rule, _, err := boundRule(stored)
	for i, atom := range rule.Body {
		if row.Snapshot && atom.Mark != collection.Preserve {
			rule.Body[i].Mark = collection.Hide
		}
	}
	return &definition{Definition: collection.Definition{
		Owner: row.Owner, Name: row.Name, Rules: []collection.Contribution{{ID: uuid.Max, Author: q.viewer.user, Rule: rule}},
	}}, err
}

func (s *Snapshot) previewDraft(ctx context.Context, draft *definition, page Page) (RulePreview, error) {
	source := s.newFactSource()
	results, err := source.evaluate(unmetered(ctx), draft)
	if err != nil {
		return RulePreview{}, err
	}
	all, err := source.contentsOf(unmetered(ctx), results)
	if err != nil {
		return RulePreview{}, err
	}
	p := RulePreview{
		Partial:   all[0].partial,
		TooCostly: slices.ContainsFunc(results[0].LeftOut, func(out collection.LeftOut) bool { return out.Author == s.viewer.user }),
	}
	if p.Posts, err = only(s.pagePosts(ctx, all, page, nil)); err == nil {
		p.People, err = only(s.pagePeople(ctx, all, page, uuid.Nil))
	}
	return p, err
}
