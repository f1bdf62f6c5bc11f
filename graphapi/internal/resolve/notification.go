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
	all := make([]*notification, len(items))
	actors, made := make([]*osn.Member, len(items)), make([]*osn.Object, len(items))
	for i, n := range items {
		all[i] = &notification{ID: idOf(n.ID), Event: n.Event, CreatedAt: timeOf(n.At), Unread: n.Unread}
		actors[i], made[i] = n.Actor, n.Object
	}
	if field := p.find("actor", nil); field != nil {
		users, err := follow(ctx, field, l.users, func() ([]*osn.Member, error) { return actors, nil })
		if err != nil {
			return nil, err
		}
		for i, u := range users {
			all[i].Actor = u
		}
	}
	if field := p.find("object", nil); field != nil {
		objects, err := follow(ctx, field, l.objects, func() ([]*osn.Object, error) { return made, nil })
		if err != nil {
			return nil, err
		}
		for i, o := range objects {
			all[i].Object = o
		}
	}
	return all, nil
}
