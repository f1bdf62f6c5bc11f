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

type memberList func(context.Context, osn.Page) (osn.List[osn.Member], error)

func (t *ties) loadTies(ctx context.Context, snap *osn.Snapshot, me osn.Member) error {
	for people, list := range map[*[]person]memberList{
		&t.Received: snap.FriendRequests, &t.Sent: snap.SentFriendRequests, &t.Blocked: snap.Blocked,
	} {
		members, err := list.all(ctx)
		if err != nil {
			return err
		}
		*people = mapped(members, personOf)
	}

	friends, err := memberList(func(ctx context.Context, page osn.Page) (osn.List[osn.Member], error) {
		lists, err := snap.Friends(ctx, []osn.Member{me}, page)
		if err != nil {
			return osn.List[osn.Member]{}, err
		}
		return lists[0], nil
	}).all(ctx)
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

func (list memberList) all(ctx context.Context) ([]osn.Member, error) {
	var members []osn.Member
	for page := (osn.Page{First: pageSize}); ; {
		found, err := list(ctx, page)
		members = append(members, found.Items...)
		if err != nil || !found.More {
			return members, err
		}
		page.After = found.Cursor
	}
}
