package bulk

import (
	"cmp"
	"context"
	"encoding/binary"
	"fmt"
	"math/bits"
	"slices"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"

	"github.com/lamplight/lamplight/internal/words"
	"github.com/lamplight/lamplight/labels"
	"github.com/lamplight/lamplight/loader/internal/circles"
	"github.com/lamplight/lamplight/loader/internal/graph"
	"github.com/lamplight/lamplight/loader/internal/handles"
	"github.com/lamplight/lamplight/loader/internal/table"
)

// friendsGroup is the name of the group that every member has.
const friendsGroup = "friends"

// A group is a circle on its way to the database.
type group struct {
	circles.Circle
	owner graph.Node
	// folded is the name without case, and digest stands for that in a record.
	folded string
	digest int64
	bit    int
	// friends are the members whom the graph makes the owner's friends.
	friends []friend
}

// A friend is a node, with the side that holds the clearance that they are given.
type friend struct {
	node graph.Node
	side int
}

// sortCircles parts the circles of the graph's nodes. Of those that no load has
// offered, the unfilled would have none of their members, and wait for a later load.
func (w *writer) sortCircles() (toGive, offered, unfilled []group) {
	for _, c := range w.Circles {
		owner, found := w.Graph.Find(c.Owner)
		if !found || w.members[owner].deleted {
			continue
		}
		g := group{Circle: c, owner: owner, folded: words.WithoutCase(c.Name)}
		digest := handles.DigestOf(g.folded)
		g.digest = int64(binary.BigEndian.Uint64(digest[:]) >> 1)
		for _, id := range c.Members {
			if member, found := w.Graph.Find(id); found {
				if side, friends := w.Graph.Side(member, owner); friends {
					g.friends = append(g.friends, friend{member, side})
				}
			}
		}
		switch given := w.members[owner].given; {
		case given != nil && slices.Contains(given.groups.unpack(nil), g.digest):
			offered = append(offered, g)
		case len(g.friends) == 0 && len(g.Members) > 0:
			unfilled = append(unfilled, g)
		default:
			toGive = append(toGive, g)
		}
	}
	return toGive, offered, unfilled
}

func (w *writer) circlesToGive() []group {
	toGive, _, _ := w.sortCircles()
	return toGive
}

// warnOfMemberships warns if missing counts any in the groups, and names the first.
func (w *writer) warnOfMemberships(groups []group, why string, missing func(group) int) {
	place, total := "", 0
	for _, g := range groups {
		if n := missing(g); n > 0 {
			place, total = cmp.Or(place, g.Place), total+n
		}
	}
	if total > 0 {
		w.warn("%s: %s; memberships left out for that: %d", place, why, total)
	}
}

// newFriends counts the members whom this load makes the owner's friends.
func (w *writer) newFriends(g group) (n int) {
	for _, f := range g.friends {
		if !w.leftOut.has(f.side) {
			n++
		}
	}
	return n
}

// addGroups makes a new group of each circle to give. No label names a new
// group, so joining one opens nothing to anybody.
func (w *writer) addGroups(ctx context.Context) error {
	toGive, offered, unfilled := w.sortCircles()
	groups, err := w.placeGroups(ctx, toGive)
	if err != nil {
		return fmt.Errorf("read groups: %w", err)
	}
	if len(unfilled) > 0 {
		w.warn("%s: the edges make none of the members the owner's friend; circles left for a later load: %d", unfilled[0].Place, len(unfilled))
	}
	w.warnOfMemberships(groups, "the edges do not make every member the owner's friend, and no later load adds to a group", func(g group) int { return len(g.Members) - len(g.friends) })
	w.warnOfMemberships(offered, "an earlier load brought this circle, and no load adds new friends to a group", w.newFriends)
	w.NewGroups = len(groups)
	err = w.fill(ctx, table.Batch{
		Table: "groups", Columns: []string{"owner", "bit", "name", "folded"}, What: "groups", Count: len(groups),
		Write: func(rows *table.Rows) error {
			for _, g := range groups {
				rows.Next().Bigint(w.members[g.owner].key).Smallint(int16(g.bit)).Text(g.Name).Text(g.folded).End()
			}
			return nil
		},
	})
	if err != nil {
		return err
	}
	if err := w.joinGroups(ctx, groups); err != nil {
		return fmt.Errorf("put friends into groups: %w", err)
	}
	return nil
}

// placeGroups returns the groups that their owners have room for, each with its
// bit. A group that the owner has is left alone: adding to it would show people
// what was not written for them.
func (w *writer) placeGroups(ctx context.Context, groups []group) ([]group, error) {
	type name struct {
		owner  int64
		folded string
	}
	var (
		owners []int64
		found  name
		bit    int
	)
	for _, g := range groups {
		owners = append(owners, w.members[g.owner].key)
	}
	used, named := map[int64]labels.Groups{}, map[name]bool{}
	err := forEach(ctx, w.tx, `SELECT owner, folded, bit FROM groups WHERE owner = ANY($1)`, slices.Compact(owners), []any{&found.owner, &found.folded, &bit}, func() error {
		used[found.owner] |= labels.Group(bit)
		named[found] = true
		return nil
	})
	if err != nil {
		return nil, err
	}

	var placed, sameName, noRoom []group
	for _, g := range groups {
		owner := w.members[g.owner].key
		g.bit = bits.TrailingZeros64(uint64(^(used[owner] | labels.Friends)))
		switch {
		case g.folded == friendsGroup || named[name{owner, g.folded}]:
			sameName = append(sameName, g)
		case g.bit == labels.MaxGroups:
			noRoom = append(noRoom, g)
		default:
			used[owner] |= labels.Group(g.bit)
			placed = append(placed, g)
		}
	}
	if len(sameName) > 0 {
		w.warn("%s: the owner has a group called %q already; circles left out for that: %d", sameName[0].Place, sameName[0].Name, len(sameName))
	}
	if len(noRoom) > 0 {
		w.warn("%s: a member has room for %d groups; circles left out for that: %d", noRoom[0].Place, labels.MaxGroups-1, len(noRoom))
	}
	return placed, nil
}

// joinGroups adds the groups to the clearances of those members who are, or are
// about to be, the owner's friends.
func (w *writer) joinGroups(ctx context.Context, groups []group) error {
	type membership struct{ friend, owner, group int64 }
	var ofOldFriends []membership
	for _, g := range groups {
		mask := int64(labels.Group(g.bit))
		for _, f := range g.friends {
			if w.leftOut.has(f.side) {
				ofOldFriends = append(ofOldFriends, membership{w.members[f.node].key, w.members[g.owner].key, mask})
			} else {
				w.joined[f.side] |= mask
				w.NewMemberships++
			}
		}
	}
	return pipeline(ctx, w.tx, ofOldFriends, func(batch *pgx.Batch, m membership) {
		batch.Queue(`UPDATE clearances SET groups = groups | $3 WHERE friend = $1 AND owner = $2`, m.friend, m.owner, m.group).Exec(func(tag pgconn.CommandTag) error {
			w.NewMemberships += int(tag.RowsAffected())
			return nil
		})
	})
}
