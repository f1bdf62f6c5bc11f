package osn

import (
	"context"

	"github.com/google/uuid"

	"github.com/lamplight/lamplight/enforcement/collection"
	"github.com/lamplight/lamplight/labels"
	"github.com/lamplight/lamplight/objects"
	"github.com/lamplight/lamplight/osn/internal/store"
)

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

// WhyInCollection returns one derivation of the post or member with this id, the item's own
// step first. Nothing that a rule hides is in it. What is not an item for the viewer gives
// [ErrNotFound]. Apps are denied, since a derivation tells of the rules.
func (s *Snapshot) WhyInCollection(ctx context.Context, c Collection, item uuid.UUID) ([]DerivationStep, error) {
	return serveInPerson(s, func() ([]DerivationStep, error) {
		row, err := s.collectionWith(ctx, c.ID, NoRight)
		if err != nil {
			return nil, err
		}
		value, err := s.valueWithID(ctx, item)
		if err != nil {
			return nil, err
		}
		if !s.readsCollection(row) {
			return nil, ErrNotFound
		}
		source := s.newFactSource()
		defined, err := source.define(ctx, []*store.Collection{row})
		if err != nil {
			return nil, err
		}
		result, err := only(source.evaluate(unmetered(ctx), defined...))
		if err != nil {
			return nil, err
		}
		steps := result.Why(value)
		if len(steps) == 0 {
			return nil, ErrNotFound
		}
		return source.tell(ctx, steps)
	})
}

// valueWithID returns the post or member with this id, if the viewer sees one.
func (q *inquiry) valueWithID(ctx context.Context, id uuid.UUID) (collection.Value, error) {
	var user *store.User
	q.tx.UserByPublicID(id, func(u *store.User) { user = u })
	switch n, err := only(q.find(ctx, id)); {
	case err != nil:
		return collection.Value{}, err
	case n.visible() && n.Parent == 0:
		return collection.Post(n.Owner, n.ID), nil
	case q.sees(user):
		return collection.Person(user.ID), nil
	}
	return collection.Value{}, ErrNotFound
}

// A teller names the values of a derivation, as far as the viewer may know them.
type teller struct {
	*inquiry
	posts map[objects.ID]*node
}

func (s *factSource) tell(ctx context.Context, steps []collection.Step) ([]DerivationStep, error) {
	t := teller{inquiry: s.inquiry}
	var posts []store.Key
	want := func(values ...collection.Value) {
		for _, v := range values {
			if v.Type() == collection.PostType {
				posts = append(posts, store.Key{ID: v.Post(), Wall: v.User()})
			}
			if v.User() != 0 {
				s.facts.wantUser(v.User())
			}
		}
	}
	s.facts.wantGroups()
	for _, step := range steps {
		s.wantCollectionsOf(step.Owner)
		want(step.Values[0], collection.Person(step.Author))
		for _, f := range step.Facts {
			want(collection.Person(f.Peer), f.Args[0], f.Args[1])
		}
	}
	var err error
	if t.posts, err = s.visiblePosts(ctx, posts); err != nil {
		return nil, err
	}

	var told []DerivationStep
	for _, step := range steps {
		if d := s.defined[step.Collection]; d != nil && s.readsCollection(d.row) {
			told = append(told, t.step(d.row, step))
		}
	}
	return told, nil
}

func (t teller) step(row *store.Collection, step collection.Step) DerivationStep {
	var item BaseFact
	t.name(step.Values[0], &item)
	told := DerivationStep{Collection: t.collectionOf(row), Post: item.Post, Person: item.Person, Author: t.member(step.Author), Hides: step.Hides}
	for _, f := range step.Facts {
		fact := BaseFact{Relation: f.Relation}
		if peer := t.member(f.Peer); peer != nil && t.name(f.Args[0], &fact) && t.name(f.Args[1], &fact) {
			fact.Peer = *peer
			told.Facts = append(told.Facts, fact)
		} else {
			told.Hides = true
		}
	}
	return told
}

// name puts v in its column of f, and reports whether the viewer may know it.
func (t teller) name(v collection.Value, f *BaseFact) bool {
	switch v.Type() {
	case collection.PersonType:
		f.Person = t.member(v.User())
		return f.Person != nil
	case collection.PostType:
		if n := t.posts[v.Post()]; n != nil {
			f.Post = n.PublicID
		}
		return f.Post != uuid.Nil
	case collection.GroupType:
		for _, g := range t.facts.groups {
			if v == collection.Group(t.viewer.user, labels.Group(g.Bit)) {
				f.Group = g.Name
			}
		}
		return f.Group != ""
	default:
		return true
	}
}

func (t teller) member(key objects.UserID) *Member {
	if u := t.facts.users[key]; t.sees(u) {
		return new(memberOf(u))
	}
	return nil
}
