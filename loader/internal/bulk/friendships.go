package bulk

import (
	"context"
	"fmt"

	"github.com/lamplight/lamplight/loader/internal/graph"
	"github.com/lamplight/lamplight/loader/internal/progress"
)

// A clearance is a friend label, as its columns hold it.
type clearance struct {
	groups       int64
	level, types int16
}

// A sideSet is a set of the graph's sides of friendships, one bit for each.
type sideSet []uint64

func (s sideSet) has(side int) bool { return s[side/64]>>(side%64)&1 == 1 }
func (s sideSet) add(side int)      { s[side/64] |= 1 << (side % 64) }

// addFriendships writes both sides of each pair that is neither friends already
// nor kept apart by a block.
func (w *writer) addFriendships(ctx context.Context) error {
	leftOut := make(sideSet, 2*w.graph.Friendships()/64+1)
	blocked, err := w.leaveOut(ctx, leftOut, `SELECT member, other FROM blocks WHERE member = ANY($1)`)
	if err != nil {
		return fmt.Errorf("read blocks: %w", err)
	}
	already, err := w.leaveOut(ctx, leftOut, `SELECT friend, owner FROM clearances WHERE friend = ANY($1)`)
	if err != nil {
		return fmt.Errorf("read friendships: %w", err)
	}
	w.Blocked, w.NewFriendships = blocked, w.graph.Friendships()-blocked-already
	if w.NewFriendships == 0 {
		return nil
	}
	chosen, err := w.settleRequests(ctx, leftOut)
	if err != nil {
		return fmt.Errorf("settle friend requests: %w", err)
	}

	step := progress.Rows(w.progress, "Writing friendships", 2*w.NewFriendships)
	defer step.End()
	// In a first load, the order of the sides is that of the table's index.
	side, friend, owners := -1, graph.Node(0), w.graph.Friends(0)
	row := make([]any, 5)
	return w.copyRows(ctx, step, "clearances", []string{"friend", "owner", "groups", "level", "types"}, func() []any {
		for side++; side < 2*w.graph.Friendships(); side++ {
			for len(owners) == 0 {
				friend++
				owners = w.graph.Friends(friend)
			}
			owner := owners[0]
			if owners = owners[1:]; leftOut.has(side) {
				continue
			}
			c, ok := chosen[side]
			if !ok {
				c = w.defaults[owner]
			}
			return append(row[:0], w.keys[friend], w.keys[owner], c.groups, c.level, c.types)
		}
		return nil
	})
}

// sideOf returns the side of a pair in the graph on which the user with the key
// friend gets a clearance from the one with the key owner.
func (w *writer) sideOf(friend, owner int64) (side int, ok bool) {
	a, aExists := w.existing[friend]
	b, bExists := w.existing[owner]
	if !aExists || !bExists {
		return 0, false
	}
	return w.graph.Side(a, b)
}

// leaveOut adds both sides of the pairs that a query finds among the existing
// users, and returns how many pairs were new to the set.
func (w *writer) leaveOut(ctx context.Context, sides sideSet, sql string) (pairs int, err error) {
	var a, b int64
	err = forEach(ctx, w.tx, sql, w.existingKeys, []any{&a, &b}, func() error {
		if side, ok := w.sideOf(a, b); ok && !sides.has(side) {
			other, _ := w.sideOf(b, a)
			sides.add(side)
			sides.add(other)
			pairs++
		}
		return nil
	})
	return pairs, err
}

// settleRequests deletes the requests between those who are about to be friends.
// As when a request is accepted, a clearance that its sender chose stands in
// for their default; these are returned by side.
func (w *writer) settleRequests(ctx context.Context, leftOut sideSet) (map[int]clearance, error) {
	var (
		sender, recipient   int64
		senders, recipients []int64
		hasLabel            bool
		c                   clearance
	)
	chosen := map[int]clearance{}
	err := forEach(ctx, w.tx, `
		SELECT sender, recipient, level IS NOT NULL, coalesce(groups, 0), coalesce(level, 0), coalesce(types, 0)
		FROM friend_requests WHERE sender = ANY($1)`,
		w.existingKeys, []any{&sender, &recipient, &hasLabel, &c.groups, &c.level, &c.types}, func() error {
			if side, ok := w.sideOf(recipient, sender); ok && !leftOut.has(side) {
				senders, recipients = append(senders, sender), append(recipients, recipient)
				if hasLabel {
					chosen[side] = c
				}
			}
			return nil
		})
	if err != nil || len(senders) == 0 {
		return nil, err
	}
	_, err = w.tx.Exec(ctx, `
		DELETE FROM friend_requests WHERE (sender, recipient) IN (SELECT * FROM unnest($1::bigint[], $2::bigint[]))`,
		senders, recipients)
	return chosen, err
}
