package table

import (
	"context"
	"fmt"
	"io"
	"strings"
	"time"

	"github.com/jackc/pgx/v5"

	"github.com/lamplight/lamplight/internal/database"
	"github.com/lamplight/lamplight/loader/internal/progress"
)

const (
	// Many is the fewest rows for which indexes are worth building afresh.
	Many = 10_000
	// sortMemory is what PostgreSQL may use to build an index.
	sortMemory = "256MB"
)

// A Batch is rows for one table.
type Batch struct {
	Table   string
	Columns []string
	// What names the rows in the progress display.
	What  string
	Count int
	// Write gives the rows, on a goroutine of its own. It may stop, with no
	// error, when [Rows.End] returns false.
	Write func(*Rows) error
}

// A Filler adds batches to tables.
type Filler struct {
	Tx       pgx.Tx
	Progress io.Writer
	// Alone lets it take a table's indexes away, and build them again after a
	// batch that at least doubles the table. That is much faster, but nobody else
	// can read the table until the transaction ends.
	Alone bool
}

// Fill adds a batch. The table's indexes and constraints end as they began.
func (f Filler) Fill(ctx context.Context, b Batch) error {
	if b.Count == 0 {
		return nil
	}
	if err := f.fill(ctx, b); err != nil {
		return fmt.Errorf("write %s: %w", b.What, err)
	}
	return nil
}

func (f Filler) fill(ctx context.Context, b Batch) error {
	bare, err := f.strip(ctx, b)
	if err != nil {
		return err
	}
	sql := fmt.Sprintf(`COPY %s (%s) FROM STDIN (FORMAT binary, FREEZE %t)`, b.Table, strings.Join(b.Columns, ", "), bare.fresh)
	step := progress.Rows(f.Progress, "Writing "+b.What, b.Count)
	err = copyIn(ctx, f.Tx, sql, &Rows{columns: uint16(len(b.Columns)), report: step.Add}, b.Write)
	step.End()
	if err != nil || bare.restore == "" {
		return err
	}
	progress.Say(f.Progress, "Indexing "+b.What)
	// A foreign key is checked by a join, which must be free to scan.
	_, err = f.Tx.Exec(ctx, `SET LOCAL maintenance_work_mem = '`+sortMemory+`'; SET LOCAL enable_seqscan = on;`+
		bare.restore+`; SET LOCAL enable_seqscan TO DEFAULT`)
	return err
}

// stripped says what was done to a table before a batch.
type stripped struct {
	// restore is SQL that puts back what was taken away.
	restore string
	// fresh says that the table is as if new, so its rows can be written frozen:
	// reads then use its indexes alone without waiting for a vacuum.
	fresh bool
}

// removable lists how to drop and restore a table's indexes, keys and foreign
// keys, but for those that other tables refer to. The catalog is the source, so
// that what a migration or an operator has added is kept. Only an owner may.
const removable = `
	WITH parts AS (
		SELECT format('DROP INDEX %s', indexrelid::regclass) AS drop, pg_get_indexdef(indexrelid) AS restore
		FROM pg_index WHERE indrelid = $1::text::regclass AND NOT EXISTS (SELECT FROM pg_constraint WHERE conindid = indexrelid)
		UNION ALL
		SELECT format('ALTER TABLE %s DROP CONSTRAINT %I', $1::text, conname),
			format('ALTER TABLE %s ADD CONSTRAINT %I %s', $1::text, conname, pg_get_constraintdef(c.oid))
		FROM pg_constraint c WHERE conrelid = $1::text::regclass AND (contype = 'f' OR contype IN ('p', 'u')
			AND NOT EXISTS (SELECT FROM pg_constraint other WHERE other.contype = 'f' AND other.conindid = c.conindid))
	)
	SELECT coalesce(string_agg(drop, ';'), ''), coalesce(string_agg(restore, ';'), ''),
		EXISTS (SELECT FROM pg_constraint WHERE confrelid = $1::text::regclass)
	FROM parts WHERE (SELECT pg_has_role(relowner, 'USAGE') FROM pg_class WHERE oid = $1::text::regclass)`

func (f Filler) strip(ctx context.Context, b Batch) (bare stripped, err error) {
	if !f.Alone || b.Count < Many {
		return bare, nil
	}
	if larger, err := f.hasMore(ctx, b.Table, b.Count); larger || err != nil {
		return bare, err
	}
	var drop string
	var referredTo bool
	if err := f.Tx.QueryRow(ctx, removable, b.Table).Scan(&drop, &bare.restore, &referredTo); err != nil || drop == "" {
		return bare, err
	}
	if _, err := f.Tx.Exec(ctx, drop); err != nil || referredTo {
		return bare, err
	}
	// The drop has locked the table, so one that is empty now stays so.
	if filled, err := f.hasMore(ctx, b.Table, 0); filled || err != nil {
		return bare, err
	}
	bare.fresh = true
	_, err = f.Tx.Exec(ctx, `TRUNCATE `+b.Table)
	return bare, err
}

func (f Filler) hasMore(ctx context.Context, table string, rows int) (more bool, err error) {
	err = f.Tx.QueryRow(ctx, `SELECT count(*) > $1 FROM (SELECT FROM `+table+` LIMIT $1 + 1) AS some_rows`, int64(rows)).Scan(&more)
	return more, err
}

// IsAlone reports whether the database has no connections but the caller's own,
// of which there are so many. On a Citus cluster, others may be connected to any node.
func IsAlone(ctx context.Context, tx pgx.Tx, own int) (bool, error) {
	if cluster, err := database.IsCluster(ctx, tx); err != nil || cluster {
		return false, err
	}
	// A connection that was just closed, such as that of the migrations, lingers.
	for range 3 {
		var all int
		err := tx.QueryRow(ctx, `SELECT count(*) FROM pg_stat_activity WHERE datname = current_database() AND usesysid IS NOT NULL AND leader_pid IS NULL`).Scan(&all)
		if err != nil || all <= own {
			return err == nil, err
		}
		time.Sleep(30 * time.Millisecond)
		if _, err := tx.Exec(ctx, `SELECT pg_stat_clear_snapshot()`); err != nil {
			return false, err
		}
	}
	return false, nil
}
