package resolve

import (
	"context"

	graphql "github.com/graph-gophers/graphql-go"

	"github.com/lamplight/lamplight/osn"
)

// notification resolves the type Notification.
type notification struct {
	ID        graphql.ID
	Event     osn.Event
	CreatedAt graphql.Time
	Unread    bool
	Actor     *user
	Object    *object
}

func (*query) Notifications(ctx context.Context, _ pageArgs) (*connection[notification], error) {
	return loaded[*connection[notification]](ctx, 0)
}

func (l loader) notifications(ctx context.Context, p *place, items []osn.Notification) ([]*notification, error) {
	actors, err := held(ctx, p.find("actor", nil), l.users, items, func(n osn.Notification) *osn.Member { return n.Actor })
	if err != nil {
		return nil, err
	}
	made, err := held(ctx, p.find("object", nil), l.objects, items, func(n osn.Notification) *osn.Object { return n.Object })
	if err != nil {
		return nil, err
	}
	all := make([]*notification, len(items))
	for i, n := range items {
		all[i] = &notification{ID: idOf(n.ID), Event: n.Event, CreatedAt: timeOf(n.At), Unread: n.Unread, Actor: actors[i], Object: made[i]}
	}
	return all, nil
}
