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
	// demo lets the demo's accounts sign in, and makes new accounts such.
	demo bool
}

// New returns the site in a database that has been migrated.
func New(pool *pgxpool.Pool) *Service {
	return &Service{db: store.New(pool)}
}

// Ping reports whether the database answers.
func (s *Service) Ping(ctx context.Context) error {
	return s.db.Once(ctx, (*store.Tx).Ping)
}
