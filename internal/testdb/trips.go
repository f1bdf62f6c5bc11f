package testdb

import (
	"testing"

	"github.com/jackc/pgx/v5/pgxpool"

	"github.com/lamplight/lamplight/internal/trips"
)

// Trips counts a pool's round trips.
type Trips = trips.Counter

// Counted is like New, and counts the pool's round trips.
func Counted(t testing.TB) (*pgxpool.Pool, *Trips) {
	t.Helper()
	counter := new(Trips)
	return connect(t, counter.Watch), counter
}
