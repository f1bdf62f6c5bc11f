package world

import (
	"context"
	"fmt"
	"time"

	"github.com/google/uuid"
	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgtype"

	"github.com/lamplight/lamplight/internal/words"
	"github.com/lamplight/lamplight/labels"
	"github.com/lamplight/lamplight/objects"
)

// Object is a post, a copy or a comment.
type Object struct {
	objects.Object
	PublicID uuid.UUID
	// Text is what a reader is shown. On a copy that is the original's.
	Text string
	// Sources is the share chain above a copy, from the original down.
	Sources []int64

	sourceOwners []int64
	// root is the post above a comment.
	root      *Object
	createdAt time.Time
}

// firstServiceID is the first key of the objects that a site's Service makes.
// Those below it are for drafts.
const firstServiceID = 1 << 30

// draft makes an object that is newer than all before it, for [Site.publish] to write.
func (s *Site) draft(owner objects.UserID, label labels.OSL) *Object {
	s.lastID++
	s.clock = s.clock.Add(time.Millisecond)
	o := &Object{
		Object:   objects.Object{ID: s.lastID, Owner: owner, Author: owner, Label: label, Shareable: label.Type.IsPost()},
		PublicID: uuid.New(), Text: fmt.Sprint("message number ", s.lastID), createdAt: s.clock,
	}
	s.drafts = append(s.drafts, o)
	return o
}

// publish writes the drafts in bulk, as the rows that package osn would have made,
// and leaves the tables as autovacuum soon would. It is the only place that writes
// objects, and names its tables in full so that it cannot reach the real ones.
func (s *Site) publish(ctx context.Context) error {
	drafts := s.drafts
	s.drafts = nil
	err := pgx.BeginFunc(ctx, s.Pool, func(tx pgx.Tx) error {
		rows := pgx.CopyFromSlice(len(drafts), func(i int) ([]any, error) { return drafts[i].row(), nil })
		if _, err := tx.CopyFrom(ctx, pgx.Identifier{s.schema, "objects"}, objectColumns, rows); err != nil {
			return err
		}
		_, err := tx.Exec(ctx, fmt.Sprintf(`
			WITH made AS (SELECT id, wall, root, public_id FROM %[1]s.objects WHERE id BETWEEN $1 AND $2),
			listed AS (INSERT INTO %[1]s.object_ids (public_id, wall, object_id) SELECT public_id, wall, id FROM made)
			INSERT INTO %[1]s.trees (root, wall, size) SELECT root, wall, count(*) FROM made WHERE root IS NOT NULL GROUP BY 1, 2`,
			s.schema), int64(s.lastID)-int64(len(drafts))+1, int64(s.lastID))
		return err
	})
	if err == nil {
		_, err = s.Pool.Exec(ctx, fmt.Sprintf(`VACUUM ANALYZE %[1]s.objects, %[1]s.object_ids, %[1]s.trees`, s.schema))
	}
	if err != nil {
		return fmt.Errorf("write the experiment's objects: %w", err)
	}
	return nil
}

var objectColumns = []string{
	"id", "wall", "root", "parent", "owner", "author", "created_at", "public_id",
	"level", "type", "groups", "shareable", "sources", "source_owners", "body", "words", "original_words",
}

func (o *Object) row() []any {
	var (
		wall, body         = o.Owner, o.Text
		root, parent       pgtype.Int8
		own, originalWords []string
	)
	switch {
	case o.root != nil:
		wall = o.root.Owner
		root, parent = pgtype.Int8{Int64: int64(o.root.ID), Valid: true}, pgtype.Int8{Int64: int64(o.Parent), Valid: true}
	case o.Sources != nil:
		body, own, originalWords = "", []string{}, words.Of(o.Text)
	default:
		own = words.Of(o.Text)
	}
	return []any{
		int64(o.ID), int64(wall), root, parent, int64(o.Owner), int64(o.Author), o.createdAt, pgtype.UUID{Bytes: o.PublicID, Valid: true},
		int16(o.Label.Level), int16(o.Label.Type), int64(o.Label.Groups), o.Shareable, o.Sources, o.sourceOwners, body, own, originalWords,
	}
}
