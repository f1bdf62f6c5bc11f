package resolve

import (
	"context"

	"github.com/google/uuid"
	graphql "github.com/graph-gophers/graphql-go"

	"github.com/lamplight/lamplight/graphapi/internal/operation"
	"github.com/lamplight/lamplight/osn"
)

func (l loader) query(ctx context.Context, top *place) error {
	for _, p := range top.below {
		if err := l.queryField(ctx, p); err != nil {
			return err
		}
	}
	return nil
}

func (l loader) queryField(ctx context.Context, p *place) error {
	s := l.snapshot
	people := func(read func(context.Context, osn.Page) (osn.List[osn.Member], error)) error {
		return connect(ctx, p, l.users, func(page osn.Page) ([]osn.List[osn.Member], error) { return alone(read(ctx, page)) })
	}
	switch p.name {
	case "me":
		return p.settle(follow(ctx, p, l.users, func() ([]*osn.Member, error) { return found(s.Me(ctx)) }))
	case "user":
		return p.settle(follow(ctx, p, l.users, func() ([]*osn.Member, error) { return found(l.member(ctx, p)) }))
	case "object":
		return l.object(ctx, p, s.Object)
	case "feed":
		return connect(ctx, p, l.objects, func(page osn.Page) ([]osn.List[osn.Object], error) {
			return alone(s.Feed(ctx, p.types(), p.arguments["includeMine"].Bool(), page))
		})
	case "search":
		return connect(ctx, p, l.objects, func(page osn.Page) ([]osn.List[osn.Object], error) {
			return alone(s.Search(ctx, p.arguments["text"].Text, page))
		})
	case "myObjects":
		return connect(ctx, p, l.ownObjects, func(page osn.Page) ([]osn.List[osn.OwnObject], error) {
			return alone(s.OwnObjects(ctx, page))
		})
	case "notifications":
		return connect(ctx, p, l.notifications, func(page osn.Page) ([]osn.List[osn.Notification], error) {
			return alone(s.Notifications(ctx, page))
		})
	case "whereabouts":
		return l.whereabouts(ctx, p)
	case "collection":
		return p.settle(follow(ctx, p, l.collections, func() ([]*osn.Collection, error) { return l.collection(ctx, p) }))
	case "contributions":
		return connect(ctx, p, l.collections, func(page osn.Page) ([]osn.List[osn.Collection], error) {
			return alone(s.Contributions(ctx, page))
		})
	case "myCollectionRules":
		return p.settle(lists(ctx, p, l.collectionRules, func() ([][]osn.CollectionRule, error) { return alone(s.MyCollectionRules(ctx)) }))
	case "apps":
		return p.settle(alone(l.apps(ctx)))
	case "defaultPrecision":
		return p.settle(alone(s.PrecisionRules(ctx)))
	case "precisionRules":
		return p.settle(alone(l.madeRules(ctx, p)))
	case "derivedRules":
		return connect(ctx, p, l.rules, func(page osn.Page) ([]osn.List[osn.Delegation], error) {
			return alone(s.Delegations(ctx, page))
		})
	case "delegableRules":
		return connect(ctx, p, l.delegableRules, func(page osn.Page) ([]osn.List[osn.PassableRule], error) {
			return alone(s.PassableRules(ctx, page))
		})
	case "people":
		return people(func(ctx context.Context, page osn.Page) (osn.List[osn.Member], error) {
			return s.People(ctx, p.arguments["search"].Text, page)
		})
	case "friendRequests":
		return people(s.FriendRequests)
	case "sentFriendRequests":
		return people(s.SentFriendRequests)
	case "blocked":
		return people(s.Blocked)
	case "defaultClearance", "wallWriters", "friendListAudience", "appCeiling":
		return p.settle(alone(s.Settings(ctx)))
	}
	return nil
}

func (l loader) object(ctx context.Context, p *place, read func(context.Context, uuid.UUID) (osn.Object, error)) error {
	return p.settle(follow(ctx, p, l.objects, func() ([]*osn.Object, error) {
		id, err := parseID("id", p.arguments["id"].Text)
		if err != nil {
			return nil, err
		}
		return found(read(ctx, id))
	}))
}

func (l loader) member(ctx context.Context, p *place) (osn.Member, error) {
	id, handle := p.arguments["id"], p.arguments["handle"]
	switch {
	case (id.Kind == operation.Null) == (handle.Kind == operation.Null):
		return osn.Member{}, badInput("give exactly one of id and handle")
	case id.Kind == operation.Null:
		return l.snapshot.MemberByHandle(ctx, handle.Text)
	}
	parsed, err := parseID("id", id.Text)
	if err != nil {
		return osn.Member{}, err
	}
	return l.snapshot.Member(ctx, parsed)
}

// query resolves the type Query.
type query struct{ disclose Discloser }

func (*query) Me(ctx context.Context) (*user, error) { return loaded[*user](ctx, 0) }

func (*query) User(ctx context.Context, _ struct {
	ID     *graphql.ID
	Handle *string
}) (*user, error) {
	return loaded[*user](ctx, 0)
}

func (*query) Object(ctx context.Context, _ struct{ ID graphql.ID }) (*object, error) {
	return loaded[*object](ctx, 0)
}

func (*query) Feed(ctx context.Context, _ struct {
	postsArgs
	IncludeMine bool
}) (*connection[object], error) {
	return loaded[*connection[object]](ctx, 0)
}

func (*query) Search(ctx context.Context, _ struct {
	pageArgs
	Text string
}) (*connection[object], error) {
	return loaded[*connection[object]](ctx, 0)
}

func (*query) MyObjects(ctx context.Context, _ pageArgs) (*connection[ownObject], error) {
	return loaded[*connection[ownObject]](ctx, 0)
}

func (*query) People(ctx context.Context, _ struct {
	pageArgs
	Search string
}) (*connection[user], error) {
	return loaded[*connection[user]](ctx, 0)
}

func (*query) FriendRequests(ctx context.Context, _ pageArgs) (*connection[user], error) {
	return loaded[*connection[user]](ctx, 0)
}

func (*query) SentFriendRequests(ctx context.Context, _ pageArgs) (*connection[user], error) {
	return loaded[*connection[user]](ctx, 0)
}

func (*query) Blocked(ctx context.Context, _ pageArgs) (*connection[user], error) {
	return loaded[*connection[user]](ctx, 0)
}

func (*query) DefaultClearance(ctx context.Context) (*clearance, error) {
	settings, err := loaded[osn.Settings](ctx, 0)
	return clearanceOf(&settings.DefaultClearance), err
}

func (*query) WallWriters(ctx context.Context) (*audience, error) {
	settings, err := loaded[osn.Settings](ctx, 0)
	return audienceOf(&settings.WallWriters, false), err
}

func (*query) FriendListAudience(ctx context.Context) (*audience, error) {
	settings, err := loaded[osn.Settings](ctx, 0)
	return audienceOf(&settings.FriendList, false), err
}

func (*query) AppCeiling(ctx context.Context) (string, error) {
	settings, err := loaded[osn.Settings](ctx, 0)
	return settings.AppCeiling.String(), err
}

func (q *query) Disclosure(args struct {
	Query         string
	OperationName *string
}) (Disclosure, error) {
	return q.disclose(args.Query, valueOf(args.OperationName))
}
