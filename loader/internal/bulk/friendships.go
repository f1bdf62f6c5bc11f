package bulk

import (
	"context"
	"fmt"
	"slices"

	"github.com/jackc/pgx/v5"

	"github.com/lamplight/lamplight/loader/internal/graph"
	"github.com/lamplight/lamplight/loader/internal/table"
)

// A sideSet is a set of the graph's sides of friendships, one bit for each.
type sideSet []uint64

func (s sideSet) has(side int) bool { return s[side/64]>>(side%64)&1 == 1 }
func (s sideSet) add(side int)      { s[side/64] |= 1 << (side % 64) }

// leaveOut keeps a pair from being written, and returns 1 if it would have been.
func (w *writer) leaveOut(a, b graph.Node) (pairs int) {
	side, ok := w.Graph.Side(a, b)
	if !ok || w.leftOut.has(side) {
		return 0
	}
	other, _ := w.Graph.Side(b, a)
	w.leftOut.add(side)
	w.leftOut.add(other)
	w.NewFriendships--
	return 1
}

// leaveOutGiven leaves out the pairs that a load has offered before, and marks
// both nodes of each other pair as concerned.
func (w *writer) leaveOutGiven(concerned []bool) {
	w.NewFriendships = w.Graph.Friendships()
	if len(w.newcomers) == len(w.members) {
		return
	}
	var given []int64
	for n, m := range w.members {
		if given = given[:0]; m.given != nil {
			given = m.given.friends.unpack(given)
		}
		for _, friend := range w.Graph.Friends(graph.Node(n)) {
			key := w.members[friend].key
			if _, before := slices.BinarySearch(given, key); before {
				w.leaveOut(graph.Node(n), friend)
			} else if key < m.key {
				concerned[n], concerned[friend] = true, true
			}
		}
	}
}

// planFriendships also leaves out each pair that has a deleted account in it, is
// kept apart by a block, or are friends already.
func (w *writer) planFriendships(ctx context.Context) (err error) {
	for _, n := range w.locked {
		if w.members[n].deleted {
			for _, friend := range w.Graph.Friends(n) {
				w.Deleted += w.leaveOut(n, friend)
			}
		}
	}
	if w.NewFriendships == 0 {
		return nil
	}
	if w.Blocked, err = w.leaveOutFound(ctx, `SELECT member, other FROM blocks WHERE member = ANY($1)`); err != nil {
		return fmt.Errorf("read blocks: %w", err)
	}
	if _, err := w.leaveOutFound(ctx, `SELECT friend, owner FROM clearances WHERE friend = ANY($1)`); err != nil {
		return fmt.Errorf("read friendships: %w", err)
	}
	if err := w.settleRequests(ctx); err != nil {
		return fmt.Errorf("settle friend requests: %w", err)
	}
	return nil
}

// lockedPair returns the nodes with two keys, if both are locked.
func (w *writer) lockedPair(first, second int64) (a, b graph.Node, ok bool) {
	a, hasA := w.locked[first]
	b, hasB := w.locked[second]
	return a, b, hasA && hasB
}

// leaveOutFound leaves out the pairs that a query finds among the locked users.
func (w *writer) leaveOutFound(ctx context.Context, sql string) (pairs int, err error) {
	var first, second int64
	err = forEach(ctx, w.tx, sql, w.lockedKeys, []any{&first, &second}, func() error {
		if a, b, ok := w.lockedPair(first, second); ok {
			pairs += w.leaveOut(a, b)
		}
		return nil
	})
	return pairs, err
}

// settleRequests deletes the requests between those who are about to be friends.
// As when a request is accepted, a clearance that its sender chose stands.
func (w *writer) settleRequests(ctx context.Context) error {
	type request struct{ sender, recipient int64 }
	var (
		r        request
		settled  []request
		hasLabel bool
		c        clearance
	)
	err := forEach(ctx, w.tx, `
		SELECT sender, recipient, level IS NOT NULL, coalesce(groups, 0), coalesce(level, 0), coalesce(types, 0)
		FROM friend_requests WHERE sender = ANY($1)`,
		w.lockedKeys, []any{&r.sender, &r.recipient, &hasLabel, &c.groups, &c.level, &c.types}, func() error {
			friend, owner, locked := w.lockedPair(r.recipient, r.sender)
			if side, ok := w.Graph.Side(friend, owner); locked && ok && !w.leftOut.has(side) {
				settled = append(settled, r)
				if hasLabel {
					w.chosen[side] = c
				}
			}
			return nil
		})
	if err != nil {
		return err
	}
	return pipeline(ctx, w.tx, settled, func(batch *pgx.Batch, r request) {
		batch.Queue(`DELETE FROM friend_requests WHERE sender = $1 AND recipient = $2`, r.sender, r.recipient)
	})
}

// addFriendships writes the sides that are not left out. In a first load, their
// order is that of the table's index.
func (w *writer) addFriendships(ctx context.Context) error {
	return w.fill(ctx, table.Batch{
		Table: "clearances", Columns: []string{"friend", "owner", "groups", "level", "types"},
		What: "friendships", Count: 2 * w.NewFriendships,
		Write: func(rows *table.Rows) error {
			for n := range graph.Node(len(w.members)) {
				friend, first := &w.members[n], w.Graph.FirstSide(n)
				for i, other := range w.Graph.Friends(n) {
					side, owner := first+i, &w.members[other]
					if w.leftOut.has(side) {
						continue
					}
					c, ok := w.chosen[side]
					if !ok {
						c = w.clearanceOf(owner, friend)
					}
					if !rows.Next().Bigint(friend.key).Bigint(owner.key).Bigint(c.groups | w.joined[side]).Smallint(c.level).Smallint(c.types).End() {
						return nil
					}
				}
			}
			return nil
		},
	})
}
