package main

import (
	"context"
	"fmt"
	"strconv"

	"github.com/google/uuid"
	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgxpool"

	"github.com/lamplight/lamplight/labels"
	"github.com/lamplight/lamplight/objects"
)

// site is the labels in Lamplight's tables, from which SpiceDB gets its own.
// Members go by their handles.
type site struct {
	// handles holds everyone who has a friend.
	handles map[objects.UserID]string
	// clearances is keyed by owner, then by friend.
	clearances map[string]map[string]labels.FCL
	objects    map[uuid.UUID]*object
	inOrder    []*object
}

type object struct {
	id    uuid.UUID
	key   string // SpiceDB's id for it, which is shorter
	owner string
	label labels.OSL
	// audience is the set of those whom the label admits.
	audience check
	// sources is the share chain above a copy, from the original on.
	sources []*object
	// parent is nil on a post. place is a dependent's index in its post's tree.
	parent *object
	place  int
	// tree is all that hangs under a post, parents before their dependents.
	tree []*object
}

func readSite(ctx context.Context, pool *pgxpool.Pool) (*site, error) {
	s := &site{handles: map[objects.UserID]string{}, clearances: map[string]map[string]labels.FCL{}, objects: map[uuid.UUID]*object{}}
	if err := s.readClearances(ctx, pool); err != nil {
		return nil, err
	}
	return s, s.readObjects(ctx, pool)
}

func (s *site) readClearances(ctx context.Context, pool *pgxpool.Pool) error {
	var (
		key           objects.UserID
		owner, friend string
		label         labels.FCL
	)
	rows, _ := pool.Query(ctx, `
		SELECT o.id, o.handle, f.handle, level, types, groups
		FROM clearances JOIN users o ON o.id = owner JOIN users f ON f.id = friend`)
	_, err := pgx.ForEachRow(rows, []any{&key, &owner, &friend, &label.Level, &label.Types, &label.Groups}, func() error {
		if s.clearances[owner] == nil {
			s.handles[key], s.clearances[owner] = owner, map[string]labels.FCL{}
		}
		s.clearances[owner][friend] = label
		return nil
	})
	return err
}

func (s *site) readObjects(ctx context.Context, pool *pgxpool.Pool) error {
	var (
		row               object
		key, root, parent int64
		sources           []int64
		byKey             = map[int64]*object{}
	)
	// An object's key is higher than those of its parent and its sources.
	rows, _ := pool.Query(ctx, `
		SELECT o.id, coalesce(root, 0), coalesce(parent, 0), sources, o.public_id, handle, level, type, groups
		FROM objects o JOIN users u ON u.id = owner ORDER BY o.id`)
	_, err := pgx.ForEachRow(rows, []any{
		&key, &root, &parent, &sources, &row.id, &row.owner, &row.label.Level, &row.label.Type, &row.label.Groups,
	}, func() error {
		o := new(row)
		o.key, o.parent = strconv.FormatInt(key, 10), byKey[parent]
		o.audience = everyone
		if l := o.label; l.Level != labels.Unclassified {
			o.audience = set(o.owner, fmt.Sprintf("%d-%d-%x", l.Level, l.Type, uint64(l.Groups)))
		}
		for _, source := range sources {
			o.sources = append(o.sources, byKey[source])
		}
		if post := byKey[root]; post != nil {
			o.place, post.tree = len(post.tree), append(post.tree, o)
		}
		byKey[key], s.objects[o.id], s.inOrder = o, o, append(s.inOrder, o)
		return nil
	})
	return err
}
