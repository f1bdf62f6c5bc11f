package world

import (
	"context"
	"maps"
	"slices"

	"github.com/jackc/pgx/v5"

	"github.com/lamplight/lamplight/objects"
)

// A neighbourhood is two friends and all their friends, who are numbered from 0 with the two first.
type neighbourhood struct {
	size int
	// edges are the friendships among them.
	edges [][2]int
}

type friendLists map[objects.UserID][]objects.UserID

// neighbourhoods looks among the friendships of some members for the neighbourhood that is
// nearest each size, in rising order. It leaves out one that is no larger than the one before,
// or more than twice what was asked.
func (s *Site) neighbourhoods(ctx context.Context, sizes []int) ([]neighbourhood, error) {
	drawn, err := s.sample(ctx, 200)
	if err != nil {
		return nil, err
	}
	friends := friendLists{}
	if err := s.listFriends(ctx, friends, drawn); err != nil {
		return nil, err
	}
	if err := s.listFriends(ctx, friends, slices.Concat(slices.Collect(maps.Values(friends))...)); err != nil {
		return nil, err
	}
	var found []neighbourhood
	last := 0
	for _, size := range sizes {
		peers := friends.nearest(drawn, size)
		if len(peers) <= last {
			continue
		}
		if err := s.listFriends(ctx, friends, peers); err != nil {
			return nil, err
		}
		found, last = append(found, friends.among(peers)), len(peers)
	}
	if found == nil {
		return nil, &TooSmallError{"two friends with a neighbourhood of the right size"}
	}
	return found, nil
}

// listFriends adds the lists that are missing.
func (s *Site) listFriends(ctx context.Context, lists friendLists, members []objects.UserID) error {
	missing := slices.DeleteFunc(slices.Clone(members), func(m objects.UserID) bool { return lists[m] != nil })
	rows, _ := s.Pool.Query(ctx, `SELECT friend, owner FROM clearances WHERE friend = ANY($1) ORDER BY friend, owner`, missing)
	var member, friend objects.UserID
	_, err := pgx.ForEachRow(rows, []any{&member, &friend}, func() error {
		lists[member] = append(lists[member], friend)
		return nil
	})
	return err
}

// nearest returns one of the members, a friend of theirs, and then the others whom either knows.
func (lists friendLists) nearest(members []objects.UserID, size int) (best []objects.UserID) {
	miss := func(peers []objects.UserID) int { return max(len(peers)-size, size-len(peers)) }
	for _, a := range members {
		for _, b := range lists[a] {
			if max(len(lists[a]), len(lists[b])) > 2*size {
				continue
			}
			others := slices.DeleteFunc(slices.Concat(lists[a], lists[b]), func(u objects.UserID) bool { return u == a || u == b })
			slices.Sort(others)
			if peers := append([]objects.UserID{a, b}, slices.Compact(others)...); miss(peers) < miss(best) {
				best = peers
			}
		}
	}
	return best
}

func (lists friendLists) among(peers []objects.UserID) neighbourhood {
	n := neighbourhood{size: len(peers)}
	for i, peer := range peers {
		for j, other := range peers[:i] {
			if _, friends := slices.BinarySearch(lists[peer], other); friends {
				n.edges = append(n.edges, [2]int{j, i})
			}
		}
	}
	return n
}
