package backup

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"slices"

	"github.com/jackc/pgx/v5"

	"github.com/lamplight/lamplight/internal/database"
)

// ErrNotEmpty says that a restore would have replaced something.
var ErrNotEmpty = errors.New("the target has data")

// startUp are the tables that a server writes to before the site has an account.
var startUp = []string{"site", "invitations"}

// Restore fills an empty database and brings its schema up to date, in one
// transaction: after an error, the database is as it was. Nobody else can open the
// database until conn is closed.
func (r *Reader) Restore(ctx context.Context, conn *pgx.Conn, log *slog.Logger) (Summary, error) {
	if err := database.LockSchema(ctx, conn); err != nil {
		return Summary{}, err
	}
	tx, err := conn.BeginTx(ctx, pgx.TxOptions{IsoLevel: pgx.ReadCommitted})
	if err != nil {
		return Summary{}, fmt.Errorf("begin the restore: %w", err)
	}
	defer tx.Rollback(ctx)

	if err := database.ExecEach(ctx, tx, settings+`; SET LOCAL maintenance_work_mem = '256MB'`); err != nil {
		return Summary{}, fmt.Errorf("begin the restore: %w", err)
	}
	if err := dropEmptySchema(ctx, tx); err != nil {
		return Summary{}, err
	}
	if err := database.MigrateTo(ctx, tx, r.summary.Schema); err != nil {
		return Summary{}, err
	}
	if err := r.fill(ctx, tx, log); err != nil {
		return Summary{}, err
	}
	if err := database.MigrateTo(ctx, tx, database.NewestVersion()); err != nil {
		return Summary{}, err
	}
	if err := database.Distribute(ctx, tx, log); err != nil {
		return Summary{}, err
	}
	// An interrupted commit would leave it unknown whether the restore happened.
	if err := tx.Commit(context.WithoutCancel(ctx)); err != nil {
		return Summary{}, fmt.Errorf("commit the restore: %w", err)
	}
	return r.summary, nil
}

// dropEmptySchema takes back the migrations, which may have gone past the backup's.
func dropEmptySchema(ctx context.Context, tx pgx.Tx) error {
	others, err := listOtherTables(ctx, tx)
	if err != nil {
		return fmt.Errorf("list the tables: %w", err)
	}
	if len(others) > 0 {
		return fmt.Errorf("%w: the table %q is not Lamplight's", ErrNotEmpty, others[0])
	}
	if _, err := database.Version(ctx, tx); err != nil {
		return err
	}
	tables, err := listTables(ctx, tx)
	if err != nil || len(tables) == 0 {
		return err
	}
	sequences, err := listSequences(ctx, tx)
	if err != nil {
		return fmt.Errorf("list the sequences: %w", err)
	}
	// The first look spares a live site the lock, and the second counts.
	all := quoted(namesOf(tables)...)
	for _, next := range []string{
		`LOCK TABLE ` + all,
		`DROP TABLE schema_migrations, ` + all + `; DROP SEQUENCE IF EXISTS ` + quoted(sequences...),
	} {
		if err := checkEmpty(ctx, tx, tables); err != nil {
			return err
		}
		if err := database.ExecEach(ctx, tx, next); err != nil {
			return fmt.Errorf("clear the empty tables away: %w", err)
		}
	}
	return nil
}

func checkEmpty(ctx context.Context, tx pgx.Tx, tables []table) error {
	for _, t := range tables {
		if slices.Contains(startUp, t.Name) {
			continue
		}
		var filled bool
		if err := tx.QueryRow(ctx, `SELECT EXISTS (SELECT 1 FROM `+quoted(t.Name)+`)`).Scan(&filled); err != nil {
			return fmt.Errorf("look into %s: %w", t.Name, err)
		}
		if filled {
			return fmt.Errorf("%w: there are rows in %s", ErrNotEmpty, t.Name)
		}
	}
	return nil
}
