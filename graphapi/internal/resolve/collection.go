package resolve

import (
	"context"

	"github.com/google/uuid"
	graphql "github.com/graph-gophers/graphql-go"

	"github.com/lamplight/lamplight/osn"
)

// collection resolves the type Collection.
type collection struct {
	ID                 graphql.ID
	Name               string
	Owner              *user
	CreatedAt          graphql.Time
	Snapshot           bool
	TakenAt            *graphql.Time
	Partial            bool
	Rules, CostlyRules []*collectionRule
	Rights             []*givenRight
	MyRight            *string
	Audience           *audience

	index int // among the collections at its place
}

// collectionRule resolves the type CollectionRule.
type collectionRule struct {
	ID         graphql.ID
	Collection *collection
	Author     *user
	Stopped    bool
	CreatedAt  graphql.Time

	run  *run
	text string
}

// givenRight resolves the type GivenRight.
type givenRight struct {
	User  *user
	Group *string
	Right string
}

func (*query) Collection(ctx context.Context, _ struct{ ID graphql.ID }) (*collection, error) {
	return loaded[*collection](ctx, 0)
}

func (*query) Contributions(ctx context.Context, _ pageArgs) (*connection[collection], error) {
	return loaded[*connection[collection]](ctx, 0)
}

func (*query) MyCollectionRules(ctx context.Context) ([]*collectionRule, error) {
	return loaded[[]*collectionRule](ctx, 0)
}

func (u *user) Collections(ctx context.Context, _ pageArgs) (*connection[collection], error) {
	return loaded[*connection[collection]](ctx, u.index)
}

func (u *user) Collection(ctx context.Context, _ struct{ ID graphql.ID }) (*collection, error) {
	return loaded[*collection](ctx, u.index)
}

func (r *collectionRule) Text() string { return valueOf(r.run.text(r.text)) }

// collection looks up the argument `id`.
func (l loader) collection(ctx context.Context, p *place) ([]*osn.Collection, error) {
	id, err := parseID("id", p.arguments["id"].Text)
	if err != nil {
		return nil, err
	}
	return found(l.snapshot.Collection(ctx, id))
}

// collectionOfEach gives that collection to its owner, if they are among members, and nil to the others.
func (l loader) collectionOfEach(ctx context.Context, p *place, members []osn.Member) ([]*osn.Collection, error) {
	sought, err := l.collection(ctx, p)
	if err != nil {
		return nil, err
	}
	each := make([]*osn.Collection, len(members))
	for i, m := range members {
		if sought[0] != nil && sought[0].Owner.ID == m.ID {
			each[i] = sought[0]
		}
	}
	return each, nil
}

func (l loader) collections(ctx context.Context, p *place, items []osn.Collection) ([]*collection, error) {
	if len(items) == 0 {
		return nil, nil
	}
	all, items, nodes := distinct(items, func(c osn.Collection) uuid.UUID { return c.ID }, func(i int, c osn.Collection) *collection {
		node := &collection{
			ID: idOf(c.ID), Name: c.Name, CreatedAt: timeOf(c.CreatedAt), Snapshot: c.Snapshot, Audience: audienceOf(c.Audience, false), index: i,
		}
		if c.Right != osn.NoRight {
			node.MyRight = new(c.Right.String())
		}
		return node
	})
	for _, field := range p.below {
		if err := l.collectionField(ctx, field, items, nodes, p.name == "nodes"); err != nil {
			return nil, err
		}
	}
	return all, nil
}

func (l loader) collectionField(ctx context.Context, p *place, items []osn.Collection, nodes []*collection, listed bool) error {
	s := l.snapshot
	switch p.name {
	case "owner":
		owners, err := held(ctx, p, l.users, items, func(c osn.Collection) *osn.Member { return &c.Owner })
		for i, owner := range owners {
			nodes[i].Owner = owner
		}
		return err
	case "items":
		return connectContents(ctx, p, l.objects, items, listed, s.CollectionItems)
	case "people":
		return connectContents(ctx, p, l.users, items, listed, s.CollectionPeople)
	case "partial", "takenAt":
		return l.outcomes(ctx, items, nodes)
	case "costlyRules":
		rules, err := lists(ctx, p, l.collectionRules, func() ([][]osn.CollectionRule, error) { return l.costlyRules(ctx, items) })
		for i, list := range rules {
			nodes[i].CostlyRules = list
		}
		return err
	case "rules":
		rules, err := lists(ctx, p, l.collectionRules, func() ([][]osn.CollectionRule, error) { return s.CollectionRules(ctx, items) })
		for i, list := range rules {
			nodes[i].Rules = list
		}
		return err
	case "rights":
		rights, err := lists(ctx, p, l.givenRights, func() ([][]osn.GivenRight, error) { return s.CollectionRights(ctx, items) })
		for i, list := range rights {
			nodes[i].Rights = list
		}
		return err
	}
	return nil
}

func (l loader) collectionRules(ctx context.Context, p *place, items []osn.CollectionRule) ([]*collectionRule, error) {
	authors, err := held(ctx, p.find("author", nil), l.users, items, func(r osn.CollectionRule) *osn.Member { return r.Author })
	if err != nil {
		return nil, err
	}
	filled, err := held(ctx, p.find("collection", nil), l.collections, items, func(r osn.CollectionRule) *osn.Collection { return r.Collection })
	if err != nil {
		return nil, err
	}
	all := make([]*collectionRule, len(items))
	for i, r := range items {
		all[i] = &collectionRule{idOf(r.ID), filled[i], authors[i], r.Stopped, timeOf(r.CreatedAt), p.run, r.Text}
	}
	return all, nil
}

func (l loader) givenRights(ctx context.Context, p *place, items []osn.GivenRight) ([]*givenRight, error) {
	holders, err := held(ctx, p.find("user", nil), l.users, items, func(r osn.GivenRight) *osn.Member { return r.Member })
	if err != nil {
		return nil, err
	}
	all := make([]*givenRight, len(items))
	for i, r := range items {
		all[i] = &givenRight{holders[i], nonEmpty(r.Group), r.Right.String()}
	}
	return all, nil
}
