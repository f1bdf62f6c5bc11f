package main

import (
	"context"
	"time"

	"github.com/google/uuid"
	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgtype"
	"github.com/jackc/pgx/v5/pgxpool"

	"github.com/lamplight/lamplight/osn"
)

// question asks what a member sees of a post and of the tree under it.
type question struct {
	handle string
	viewer osn.Viewer
	post   *object
}

// reader answers with what is visible, in any order.
type reader struct {
	name string
	read func(context.Context, question) ([]uuid.UUID, error)
}

// lamplight reads as a request does: from an id to the content.
func lamplight(service *osn.Service) reader {
	return reader{"Lamplight", func(ctx context.Context, q question) (seen []uuid.UUID, err error) {
		if len(q.post.tree) == 0 {
			var post osn.Object
			post, err = service.Object(ctx, q.viewer, q.post.id)
			seen = []uuid.UUID{post.ID}
		} else {
			err = service.Read(ctx, q.viewer, func(s *osn.Snapshot) error {
				seen, err = readThread(ctx, s, q.post)
				return err
			})
		}
		if err != nil && osn.Describe(err).Code == osn.NotFound {
			return nil, nil
		}
		return seen, err
	}}
}

func readThread(ctx context.Context, s *osn.Snapshot, o *object) ([]uuid.UUID, error) {
	post, err := s.Object(ctx, o.id)
	if err != nil {
		return nil, err
	}
	threads, err := s.Threads(ctx, []osn.Object{post}, osn.Page{First: len(o.tree)})
	if err != nil {
		return nil, err
	}
	items := threads[0].Items
	seen := append(make([]uuid.UUID, 0, 1+len(items)), post.ID)
	for i := range items {
		seen = append(seen, items[i].ID)
	}
	return seen, nil
}

// unchecked fetches a post with its sources or its tree, and decides nothing. An
// application of SpiceDB would have this to do besides its checks.
func unchecked(pool *pgxpool.Pool) reader {
	return reader{"rows alone", func(ctx context.Context, q question) ([]uuid.UUID, error) {
		const query = `SELECT public_id, parent, owner, level, type, groups, created_at, body FROM objects WHERE `
		var (
			seen                 []uuid.UUID
			id                   pgtype.UUID
			parent, owner, level pgtype.Int8
			kind, groups         pgtype.Int8
			createdAt            time.Time
			body                 string
			rows                 pgx.Rows
		)
		switch {
		case len(q.post.tree) > 0:
			rows, _ = pool.Query(ctx, query+`id = $1 UNION ALL `+query+`root = $1`, q.post.key)
		case len(q.post.sources) > 0:
			rows, _ = pool.Query(ctx, query+`id = ANY((SELECT sources || id FROM objects WHERE id = $1)::bigint[])`, q.post.key)
		default:
			rows, _ = pool.Query(ctx, query+`id = $1`, q.post.key)
		}
		_, err := pgx.ForEachRow(rows, []any{&id, &parent, &owner, &level, &kind, &groups, &createdAt, &body}, func() error {
			if parent.Valid || id.Bytes == q.post.id {
				seen = append(seen, id.Bytes)
			}
			return nil
		})
		return seen, err
	}}
}
