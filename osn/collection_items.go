package osn

import (
	"context"
	"errors"
	"time"

	"github.com/google/uuid"

	"github.com/lamplight/lamplight/enforcement/collection"
)

// Items is a page of what a collection holds for the viewer.
type Items[T any] struct {
	List[T]
	// Partial says that a rule was too costly and was left out, here or in a
	// collection that this one uses.
	Partial bool
	// OwnersRuleLeftOut says that one such rule is this collection's, and by its owner.
	OwnersRuleLeftOut bool
	// LeftOut are those of this collection's that [Snapshot.CollectionRules] lists for the viewer.
	LeftOut []uuid.UUID
	// TakenAt is when a snapshot was last taken, or zero.
	TakenAt time.Time
}

var errUnwritten = errors.New("collections cannot be read yet")

// CollectionItems lists the posts in each collection, newest first.
func (s *Snapshot) CollectionItems(ctx context.Context, collections []Collection, page Page) ([]Items[Object], error) {
	return nil, errUnwritten
}

// CollectionPeople lists the people in each collection, by id.
func (s *Snapshot) CollectionPeople(ctx context.Context, collections []Collection, page Page) ([]Items[Member], error) {
	return nil, errUnwritten
}

// DerivationStep is one use of a rule on the way to an item. All of it may be shown to the viewer.
type DerivationStep struct {
	// Collection is the one that the rule belongs to.
	Collection Collection
	// Post or Person is what the rule derived. Neither is set if the viewer may not see that.
	Post   uuid.UUID
	Person *Member
	// Author wrote the rule, and is nil across a block.
	Author *Member
	// Facts are what the rule found, apart from the items of later steps.
	Facts []BaseFact
	// Hides says that the author keeps a part to themselves.
	Hides bool
}

// BaseFact is a row of a base relation, such as tag@Peer(Post, Person).
type BaseFact struct {
	Relation collection.Relation
	Peer     Member
	// These are set where the relation has such a column.
	Post   uuid.UUID
	Person *Member
	Group  string
}

// WhyInCollection returns one derivation of the post or member with this id, the item's own step first.
func (s *Snapshot) WhyInCollection(ctx context.Context, c Collection, item uuid.UUID) ([]DerivationStep, error) {
	return nil, errUnwritten
}

// RulePreview is what a rule alone would show the viewer.
type RulePreview struct {
	// Posts and People are first pages, and always counted.
	Posts  List[Object]
	People List[Member]
	// TooCostly says that the rule would be left out, and Partial that it or a rule that it draws on would.
	TooCostly, Partial bool
}

// PreviewCollectionRule evaluates a rule without saving it.
func (s *Snapshot) PreviewCollectionRule(ctx context.Context, c Collection, rule string, first int) (RulePreview, error) {
	return RulePreview{}, errUnwritten
}

// TakeSnapshot replaces the items of a snapshot collection.
func (s *Service) TakeSnapshot(ctx context.Context, v Viewer, id uuid.UUID) (Collection, error) {
	return Collection{}, errUnwritten
}
