package world

import (
	"context"
	"iter"
	"slices"
	"time"

	"github.com/google/uuid"
	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgtype"

	"github.com/lamplight/lamplight/labels"
	"github.com/lamplight/lamplight/objects"
)

// writePhotos stores each network's photos and tags under each policy, and notes which belong
// in its albums. It leaves out the directories that find an object by its id, which no album reads.
func (s *Site) writePhotos(ctx context.Context, networks []Network, photos [][]photo) error {
	next, stop := iter.Pull(func(yield func([]any) bool) {
		for i := range networks {
			for policy := range policies {
				if !s.photoRows(&networks[i].Albums[policy], policy, photos[i], yield) {
					return
				}
			}
		}
	})
	defer stop()
	err := pgx.BeginFunc(ctx, s.Pool, func(tx pgx.Tx) error {
		return withoutIndexes(ctx, tx, func() error {
			columns := []string{"id", "wall", "root", "parent", "owner", "author", "created_at", "public_id", "level", "type", "groups"}
			_, err := tx.CopyFrom(ctx, pgx.Identifier{s.schema, "objects"}, columns, pgx.CopyFromFunc(func() ([]any, error) {
				row, _ := next()
				return row, nil
			}))
			return err
		})
	})
	if err == nil {
		_, err = s.Pool.Exec(ctx, `VACUUM ANALYZE objects, users, clearances`)
	}
	return err
}

// photoRows yields the rows of one album's network, and reports whether all were taken. Peers tag themselves.
func (s *Site) photoRows(a *Album, policy Policy, photos []photo, yield func([]any) bool) bool {
	row := func(id uuid.UUID, wall, owner objects.UserID, parent pgtype.Int8, kind labels.Type) []any {
		s.lastID++
		s.clock = s.clock.Add(time.Microsecond)
		label := policy.label(kind)
		return []any{
			int64(s.lastID), int64(wall), parent, parent, int64(owner), int64(owner), s.clock, pgtype.UUID{Bytes: id, Valid: true},
			int16(label.Level), int16(kind), int64(label.Groups),
		}
	}
	for _, p := range photos {
		id, wall := uuid.New(), a.peers[p.owner]
		if !yield(row(id, wall, wall, pgtype.Int8{}, labels.Photo)) {
			return false
		}
		parent := pgtype.Int8{Int64: int64(s.lastID), Valid: true}
		for _, peer := range p.tagged {
			if !yield(row(uuid.New(), wall, a.peers[peer], parent, labels.Tag)) {
				return false
			}
		}
		if slices.Contains(p.tagged, 0) && slices.Contains(p.tagged, 1) {
			a.Photos, a.owners = append(a.Photos, id), append(a.owners, wall)
		}
	}
	slices.Reverse(a.Photos)
	slices.Reverse(a.owners)
	return true
}
