package resolve

import (
	"context"

	"github.com/google/uuid"
	graphql "github.com/graph-gophers/graphql-go"

	"github.com/lamplight/lamplight/osn"
)

// The mutations of friendships, groups, settings and profiles.

type (
	userArgs   struct{ User graphql.ID }
	friendArgs struct {
		User      graphql.ID
		Clearance *clearanceInput
	}
)

func (m *mutation) RequestFriend(ctx context.Context, args friendArgs) (bool, error) {
	return changeOn(ctx, "user", args.User, func(ctx context.Context, v osn.Viewer, id uuid.UUID) error {
		return m.service.RequestFriend(ctx, v, id, args.Clearance.clearance())
	})
}

func (m *mutation) AcceptFriend(ctx context.Context, args friendArgs) (*user, error) {
	return produceOn(ctx, m, loader.users, "user", args.User, func(v osn.Viewer, id uuid.UUID) (osn.Member, error) {
		return m.service.AcceptFriend(ctx, v, id, args.Clearance.clearance())
	})
}

func (m *mutation) RemoveFriend(ctx context.Context, args userArgs) (bool, error) {
	return changeOn(ctx, "user", args.User, m.service.RemoveFriend)
}

func (m *mutation) Block(ctx context.Context, args userArgs) (bool, error) {
	return changeOn(ctx, "user", args.User, m.service.Block)
}

func (m *mutation) Unblock(ctx context.Context, args userArgs) (bool, error) {
	return changeOn(ctx, "user", args.User, m.service.Unblock)
}

func (m *mutation) SetClearance(ctx context.Context, args struct {
	User      graphql.ID
	Clearance clearanceInput
}) (*user, error) {
	return produceOn(ctx, m, loader.users, "user", args.User, func(v osn.Viewer, id uuid.UUID) (osn.Member, error) {
		return m.service.SetClearance(ctx, v, id, *args.Clearance.clearance())
	})
}

func (m *mutation) SetDefaultClearance(ctx context.Context, args struct{ Clearance clearanceInput }) (bool, error) {
	return change(ctx, func(v osn.Viewer) error { return m.service.SetDefaultClearance(ctx, v, *args.Clearance.clearance()) })
}

func (m *mutation) CreateGroup(ctx context.Context, args struct{ Name string }) (bool, error) {
	return change(ctx, func(v osn.Viewer) error { return m.service.CreateGroup(ctx, v, args.Name) })
}

func (m *mutation) RenameGroup(ctx context.Context, args struct{ Name, To string }) (bool, error) {
	return change(ctx, func(v osn.Viewer) error { return m.service.RenameGroup(ctx, v, args.Name, args.To) })
}

func (m *mutation) DeleteGroup(ctx context.Context, args struct{ Name string }) (bool, error) {
	return change(ctx, func(v osn.Viewer) error { return m.service.DeleteGroup(ctx, v, args.Name) })
}

func (m *mutation) SetWallWriters(ctx context.Context, args struct{ Audience audienceInput }) (bool, error) {
	return change(ctx, func(v osn.Viewer) error { return m.service.SetWallWriters(ctx, v, *args.Audience.audience()) })
}

func (m *mutation) SetFriendListAudience(ctx context.Context, args struct{ Audience audienceInput }) (bool, error) {
	return change(ctx, func(v osn.Viewer) error { return m.service.SetFriendListAudience(ctx, v, *args.Audience.audience()) })
}

func (m *mutation) SetAppCeiling(ctx context.Context, args struct{ Level level }) (bool, error) {
	return change(ctx, func(v osn.Viewer) error { return m.service.SetAppCeiling(ctx, v, args.Level.Level) })
}

// SetProfileField only relabels a field when it is given an audience and no
// value. In every other case, no value or a null one empties the field.
func (m *mutation) SetProfileField(ctx context.Context, args struct {
	Field    osn.ProfileField
	Value    graphql.NullString
	Audience *audienceInput
}) (*user, error) {
	value := new(valueOf(args.Value.Value))
	if !args.Value.Set && args.Audience != nil {
		value = nil
	}
	return produce(ctx, m, loader.users, func(v osn.Viewer) (osn.Member, error) {
		return m.service.SetProfileField(ctx, v, args.Field, value, args.Audience.audience())
	})
}
