package backup

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"slices"
	"time"

	"github.com/jackc/pgerrcode"
	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"

	"github.com/lamplight/lamplight/internal/database"
)

var errNoSite = errors.New("there is no site in this database")

// holdStill begins a transaction that sees the site at one moment.
func holdStill(ctx context.Context, conn *pgx.Conn, log *slog.Logger) (pgx.Tx, error) {
	version, err := database.Version(ctx, conn)
	if err != nil {
		return nil, err
	}
	tables, err := listTables(ctx, conn)
	if err != nil {
		return nil, fmt.Errorf("list the tables: %w", err)
	}
	if version == 0 || !slices.Contains(namesOf(tables), "users") {
		return nil, errNoSite
	}
	cluster, err := database.IsCluster(ctx, conn)
	if err != nil {
		return nil, fmt.Errorf("look for Citus: %w", err)
	}
	if cluster {
		log.Info("a cluster has no snapshots, so writes wait until the backup is done")
	}

	for attempt := 1; ; attempt++ {
		tx, err := conn.BeginTx(ctx, pgx.TxOptions{IsoLevel: pgx.RepeatableRead})
		if err != nil {
			return nil, fmt.Errorf("begin the backup: %w", err)
		}
		locked, err := lock(ctx, tx, tables, cluster)
		if locked {
			return tx, nil
		}
		_ = tx.Rollback(ctx) // if this fails, so does the next attempt
		if err != nil {
			return nil, fmt.Errorf("lock the tables: %w", err)
		}
		if attempt%20 == 3 {
			log.Info("waiting for a load, a migration or another transaction to end")
		}
		select {
		case <-ctx.Done():
			return nil, ctx.Err()
		case <-time.After(patience):
		}
	}
}

// patience is how long the backup waits for a lock before it lets those behind it
// pass. It is below PostgreSQL's deadlock_timeout, so the backup is the one to give way.
const patience = 300 * time.Millisecond

// noneInDoubt is false while a node has yet to learn the outcome of a commit, as
// after a crash. The others may show that write already. A node that does not answer
// is left for COPY to report.
const noneInDoubt = `
	SELECT bool_and(NOT success OR result = '0')
	FROM run_command_on_all_nodes('SELECT count(*) FROM pg_prepared_xacts WHERE database = current_database()')`

// lock comes before the transaction's snapshot, since a snapshot does not hide what
// migrations and large loads do to a table. On a cluster it keeps all writers out.
func lock(ctx context.Context, tx pgx.Tx, tables []table, cluster bool) (locked bool, err error) {
	mode := "ACCESS SHARE"
	if cluster {
		mode = "EXCLUSIVE"
	}
	err = database.ExecEach(ctx, tx, fmt.Sprintf(`%s; SET LOCAL lock_timeout = %d; LOCK TABLE %s IN %s MODE; SET LOCAL lock_timeout = 0`,
		settings, patience.Milliseconds(), quoted(namesOf(tables)...), mode))
	if refusal, ok := errors.AsType[*pgconn.PgError](err); ok &&
		(refusal.Code == pgerrcode.LockNotAvailable || refusal.Code == pgerrcode.DeadlockDetected) {
		return false, nil
	}
	if err != nil || !cluster {
		return err == nil, err
	}
	err = tx.QueryRow(ctx, noneInDoubt).Scan(&locked)
	return locked, err
}
