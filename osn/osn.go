// Package osn is the social network itself: every use case, run as a named
// [Viewer] and decided by package enforcement.
//
// Reading happens in a [Snapshot], which sees the database at one moment.
// Changing happens through the methods of [Service], each a transaction of its
// own that holds the decision and the write together. No decision outlives its
// transaction, so once a change has returned, no later call on any server is
// answered by the old state.
//
// What a viewer may not see is reported exactly as what does not exist. An
// error that is the caller's doing is an [*Error]; see [Describe].
package osn

import (
	"context"

	"github.com/jackc/pgx/v5/pgxpool"

	"github.com/lamplight/lamplight/osn/internal/store"
)

// Service is one site. It keeps no state of its own, and is safe for concurrent use.
type Service struct {
	db store.DB
	// demo lets the demo's accounts sign in, and fillingDemo makes new accounts such.
	demo, fillingDemo bool
}

// New returns the site in a database that has been migrated.
func New(pool *pgxpool.Pool) *Service {
	return &Service{db: store.New(pool)}
}

// Ping reports whether the database answers.
func (s *Service) Ping(ctx context.Context) error {
	return s.db.Once(ctx, (*store.Tx).Ping)
}

// Demo returns the site as a demo. If the site is empty, fill gives it content,
// all or nothing. If it was filled before, it is left as it is. Any other site
// is refused.
//
// The demo's passwords are no secret, so they work only on the returned Service.
func (s *Service) Demo(ctx context.Context, fill func(*Service) error) (*Service, error) {
	err := s.db.Write(ctx, func(tx *store.Tx) error {
		var filled, inUse bool
		tx.Origins(&filled, &inUse)
		if err := tx.Flush(ctx); err != nil || filled {
			return err
		}
		if inUse {
			return denied("this site has real accounts, so the demo will not be added to it")
		}
		return fill(&Service{db: store.Within(tx), fillingDemo: true})
	})
	if err != nil {
		return nil, err
	}
	return &Service{db: s.db, demo: true}, nil
}
