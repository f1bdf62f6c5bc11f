package database_test

import (
	"fmt"
	"io/fs"
	"log/slog"
	"os"
	"os/exec"
	"strings"
	"testing"
	"testing/fstest"
	"time"

	"github.com/jackc/pgx/v5"

	"github.com/lamplight/lamplight/internal/database"
	"github.com/lamplight/lamplight/internal/testdb"
	"github.com/lamplight/lamplight/migrations"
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

func TestProcessesThatStartAtOnceMigrateOnce(t *testing.T) {
	t.Parallel()
	const processes = 4
	for name, from := range map[string]int{"a new site": 0, "an upgrade": 1} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			ctx, url := t.Context(), testdb.EmptyURL(t)
			gate, watcher := connect(t, url), connect(t, url)
			check(t, database.LockSchema(ctx, gate))
			if from > 0 {
				check(t, database.MigrateTo(ctx, gate, from))
				check(t, database.Distribute(ctx, gate, slog.New(slog.DiscardHandler)))
			}
			// The wait for a turn must outlast whatever limit the operator has set.
			_, err := gate.Exec(ctx, `ALTER DATABASE `+gate.Config().Database+` SET lock_timeout = '1s'`)
			check(t, err)

			ended := make(chan error, processes)
			for range processes {
				opener := exec.CommandContext(ctx, os.Args[0])
				opener.Env, opener.Stderr = append(os.Environ(), asOpener+"="+url), t.Output()
				go func() { ended <- opener.Run() }()
			}
			for waiting := 0; waiting < processes && len(ended) == 0; time.Sleep(10 * time.Millisecond) {
				check(t, watcher.QueryRow(ctx, `
					SELECT count(*) FROM pg_stat_activity
					WHERE datname = current_database() AND wait_event = 'advisory' AND query_start < now() - interval '1.1s'`).Scan(&waiting))
			}
			check(t, gate.Close(ctx))
			for range processes {
				if err := <-ended; err != nil {
					t.Error(err)
				}
			}

			var version, opened int
			check(t, watcher.QueryRow(ctx, `SELECT version FROM schema_migrations`).Scan(&version))
			check(t, watcher.QueryRow(ctx, `SELECT count(*) FROM site`).Scan(&opened))
			if version != database.NewestVersion() || opened != processes {
				t.Errorf("version %d, opened by %d", version, opened)
			}
		})
	}
}

func TestMigrationsAreNumberedWithoutGaps(t *testing.T) {
	t.Parallel()
	names, err := fs.Glob(migrations.FS, "*")
	check(t, err)
	for i, name := range names {
		if !strings.HasPrefix(name, fmt.Sprintf("%04d_", i+1)) || !strings.HasSuffix(name, ".up.sql") {
			t.Errorf("%s should be named %04d_subject.up.sql", name, i+1)
		}
	}
}

func TestAScriptIsSplitOnlyBetweenStatements(t *testing.T) {
	t.Parallel()
	conn := connect(t, testdb.EmptyURL(t))
	check(t, database.ExecEach(t.Context(), conn, `
		CREATE TABLE "a;b" (x text); -- it's; a comment
		INSERT INTO "a;b" VALUES ('it'';s'), /* don't; */ ($$--';$$);
		INSERT INTO "a;b" VALUES (current_query())`))
	var got string
	check(t, conn.QueryRow(t.Context(), `SELECT string_agg(x, '|') FROM "a;b"`).Scan(&got))
	if want := "it';s|--';|\n\t\tINSERT INTO \"a;b\" VALUES (current_query())"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}
