package database_test

import (
	"log/slog"
	"testing"
	"testing/fstest"
	"time"

	"github.com/jackc/pgx/v5"

	"github.com/lamplight/lamplight/internal/database"
	"github.com/lamplight/lamplight/internal/testdb"
)

// migrate applies a fixed first migration and the given second one.
func migrate(t *testing.T, conn *pgx.Conn, second string) error {
	defer conn.Close(t.Context())
	return database.MigrateUp(t.Context(), conn, fstest.MapFS{
		"0001_first.up.sql":  {Data: []byte(`CREATE TABLE one ()`)},
		"0002_second.up.sql": {Data: []byte(second)},
	}, slog.New(slog.DiscardHandler))
}

func wantVersion(t *testing.T, conn *pgx.Conn, want int) {
	t.Helper()
	var version int
	var dirty, two bool
	check(t, conn.QueryRow(t.Context(), `SELECT version, dirty, to_regclass('two') IS NOT NULL FROM schema_migrations`).Scan(&version, &dirty, &two))
	if version != want || dirty || two != (want == 2) {
		t.Fatalf("version %d, dirty %v, second table %v; want a clean version %d", version, dirty, two, want)
	}
}

func TestFailedMigrationLeavesNoTrace(t *testing.T) {
	t.Parallel()
	url := testdb.EmptyURL(t)
	wantError(t, migrate(t, connect(t, url), `CREATE TABLE two (); SELECT 1 / 0`), "migration 2: ERROR: division by zero")
	wantVersion(t, connect(t, url), 1)
	check(t, migrate(t, connect(t, url), `CREATE TABLE two ()`))
	wantVersion(t, connect(t, url), 2)
}

// To the server, a client that was killed is a socket that closed.
func TestKilledMigrationNeedsNoRepair(t *testing.T) {
	t.Parallel()
	ctx, url := t.Context(), testdb.EmptyURL(t)
	gate, victim := connect(t, url), connect(t, url)
	socket, pid := victim.PgConn().Conn(), victim.PgConn().PID()
	_, err := gate.Exec(ctx, `SELECT pg_advisory_lock(1)`)
	check(t, err)

	ended := make(chan error, 1)
	go func() { ended <- migrate(t, victim, `CREATE TABLE two (); SELECT pg_advisory_xact_lock(1)`) }()
	for stuck := false; !stuck && len(ended) == 0; time.Sleep(time.Millisecond) {
		check(t, gate.QueryRow(ctx, `SELECT pg_backend_pid() = ANY (pg_blocking_pids($1))`, pid).Scan(&stuck))
	}
	check(t, socket.Close())
	wantError(t, <-ended, "migration 2")
	_, err = gate.Exec(ctx, `SELECT pg_advisory_unlock(1)`)
	check(t, err)

	wantVersion(t, gate, 1)
	check(t, migrate(t, connect(t, url), `CREATE TABLE two ()`))
	wantVersion(t, gate, 2)
}

func TestNewerDatabaseIsRefused(t *testing.T) {
	t.Parallel()
	url := testdb.URL(t)
	_, err := connect(t, url).Exec(t.Context(), `UPDATE schema_migrations SET version = version + 1`)
	check(t, err)
	_, err = database.Open(t.Context(), database.Options{URL: url})
	wantError(t, err, "newer than this program")
}
