package export

import (
	"context"

	"github.com/lamplight/lamplight/osn"
)

// ties is how the member stands to others. How others have labelled or blocked
// the member is their secret.
type ties struct {
	Friends  []friend `json:"friends"`
	Received []person `json:"friendRequestsReceived"`
	Sent     []person `json:"friendRequestsSent"`
	Blocked  []person `json:"blocked"`
}

type friend struct {
	person
	Clearance *label `json:"clearance"`
}

type pager[T any] = func(context.Context, osn.Page) (osn.List[T], error)

func (t *ties) loadTies(ctx context.Context, snap *osn.Snapshot, me osn.Member) error {
	for people, list := range map[*[]person]pager[osn.Member]{
		&t.Received: snap.FriendRequests, &t.Sent: snap.SentFriendRequests, &t.Blocked: snap.Blocked,
	} {
		members, err := all(ctx, list)
		if err != nil {
			return err
		}
		*people = mapped(members, personOf)
	}

	friends, err := allFriends(ctx, snap, me)
	if err != nil {
		return err
	}
	clearances, err := snap.Clearances(ctx, friends)
	t.Friends = make([]friend, len(clearances))
	for i, c := range clearances {
		t.Friends[i] = friend{personOf(friends[i]), clearanceOf(c)}
	}
	return err
}

func allFriends(ctx context.Context, snap *osn.Snapshot, me osn.Member) ([]osn.Member, error) {
	return all(ctx, func(ctx context.Context, page osn.Page) (osn.List[osn.Member], error) {
		return only(snap.Friends(ctx, []osn.Member{me}, page))
	})
}

// only returns the one list of a result.
func only[T any](lists []osn.List[T], err error) (osn.List[T], error) {
	if err != nil {
		return osn.List[T]{}, err
	}
	return lists[0], nil
}

// all reads a list to its end.
func all[T any](ctx context.Context, list pager[T]) ([]T, error) {
	var items []T
	for page := (osn.Page{First: pageSize}); ; {
		found, err := list(ctx, page)
		items = append(items, found.Items...)
		if err != nil || !found.More {
			return items, err
		}
		page.After = found.Cursor
	}
}
