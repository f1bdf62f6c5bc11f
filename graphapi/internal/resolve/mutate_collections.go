package resolve

import (
	"context"
	"fmt"

	"github.com/google/uuid"
	graphql "github.com/graph-gophers/graphql-go"

	"github.com/lamplight/lamplight/osn"
)

// The mutations of collections, and of their rights and rules.

func (m *mutation) CreateCollection(ctx context.Context, args struct {
	Name     string
	Audience audienceInput
	Snapshot bool
}) (*collection, error) {
	return produce(ctx, m, loader.collections, func(v osn.Viewer) (osn.Collection, error) {
		return m.service.CreateCollection(ctx, v, osn.NewCollection{Name: args.Name, Audience: *args.Audience.audience(), Snapshot: args.Snapshot})
	})
}

func (m *mutation) RenameCollection(ctx context.Context, args struct {
	Collection graphql.ID
	Name       string
}) (*collection, error) {
	return m.changeCollection(ctx, args.Collection, osn.CollectionChange{Name: &args.Name})
}

func (m *mutation) SetCollectionAudience(ctx context.Context, args struct {
	Collection graphql.ID
	Audience   audienceInput
}) (*collection, error) {
	return m.changeCollection(ctx, args.Collection, osn.CollectionChange{Audience: args.Audience.audience()})
}

func (m *mutation) changeCollection(ctx context.Context, id graphql.ID, to osn.CollectionChange) (*collection, error) {
	return produceOn(ctx, m, loader.collections, "collection", id, func(v osn.Viewer, id uuid.UUID) (osn.Collection, error) {
		return m.service.ChangeCollection(ctx, v, id, to)
	})
}

func (m *mutation) DeleteCollection(ctx context.Context, args struct{ ID graphql.ID }) (bool, error) {
	return changeOn(ctx, "id", args.ID, m.service.DeleteCollection)
}

func (m *mutation) TakeSnapshot(ctx context.Context, args struct{ Collection graphql.ID }) (*collection, error) {
	return produceOn(ctx, m, loader.collections, "collection", args.Collection, func(v osn.Viewer, id uuid.UUID) (osn.Collection, error) {
		return m.service.TakeSnapshot(ctx, v, id)
	})
}

type holderArgs struct {
	Collection graphql.ID
	User       *graphql.ID
	Group      *string
}

func (m *mutation) GrantOnCollection(ctx context.Context, args struct {
	holderArgs
	Right collectionRight
}) (bool, error) {
	return m.setRight(ctx, args.holderArgs, args.Right.CollectionRight)
}

func (m *mutation) RevokeOnCollection(ctx context.Context, args holderArgs) (bool, error) {
	return m.setRight(ctx, args, osn.NoRight)
}

func (m *mutation) setRight(ctx context.Context, args holderArgs, right osn.CollectionRight) (bool, error) {
	return changeOn(ctx, "collection", args.Collection, func(ctx context.Context, v osn.Viewer, id uuid.UUID) error {
		var given optionals
		holder := osn.RightHolder{User: given.id("user", args.User), Group: given.text("group", args.Group)}
		if given.err != nil {
			return given.err
		}
		return m.service.SetCollectionRight(ctx, v, id, holder, right)
	})
}

func (m *mutation) AddCollectionRule(ctx context.Context, args struct {
	Collection graphql.ID
	Rule       string
}) (graphql.ID, error) {
	var ids []uuid.UUID
	_, err := changeOn(ctx, "collection", args.Collection, func(ctx context.Context, v osn.Viewer, id uuid.UUID) (err error) {
		ids, err = m.service.AddCollectionRules(ctx, v, id, args.Rule)
		return err
	})
	if err != nil {
		return "", err
	}
	return idOf(ids[0]), nil
}

func (m *mutation) DeleteCollectionRule(ctx context.Context, args struct{ ID graphql.ID }) (bool, error) {
	return changeOn(ctx, "id", args.ID, m.service.DeleteCollectionRule)
}

// collectionRight reads the enum CollectionRight.
type collectionRight struct{ osn.CollectionRight }

func (collectionRight) ImplementsGraphQLType(name string) bool { return name == "CollectionRight" }

func (r *collectionRight) UnmarshalGraphQL(input any) error {
	name, _ := input.(string)
	for _, r.CollectionRight = range []osn.CollectionRight{osn.WriteRight, osn.GrantRight} {
		if name == r.String() {
			return nil
		}
	}
	return fmt.Errorf("%q is no right", name)
}
