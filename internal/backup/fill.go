package backup

import (
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"slices"

	"github.com/jackc/pgerrcode"
	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"

	"github.com/lamplight/lamplight/internal/database"
)

// fill copies the rows into bare tables, and indexes them afterwards. That is faster,
// and lets a row come before the one that it refers to.
func (r *Reader) fill(ctx context.Context, tx pgx.Tx, log *slog.Logger) error {
	drop, create, err := listIndexes(ctx, tx)
	if err == nil {
		err = database.ExecEach(ctx, tx, drop)
	}
	if err != nil {
		return fmt.Errorf("set the indexes aside: %w", err)
	}
	if err := database.Distribute(ctx, tx, log); err != nil {
		return err
	}
	f, err := newFiller(ctx, tx)
	if err != nil {
		return fmt.Errorf("list the tables: %w", err)
	}
	all := quoted(namesOf(f.tables)...)

	_, err = r.walk(
		func(t table, rows io.Reader) error { return f.copy(ctx, t, rows) },
		func(name string, next int64) error { return f.setSequence(ctx, name, next) })
	if err != nil {
		return err
	}
	if lacking := append(namesOf(f.tables), f.sequences...); len(lacking) > 0 {
		return damaged("it lacks %s", lacking[0])
	}
	if err := database.ExecEach(ctx, tx, create+`; ANALYZE `+all); err != nil {
		return fmt.Errorf("index the rows: %w", err)
	}
	return nil
}

// A filler holds the tables and sequences that the backup has yet to give. No other
// name from a backup gets into SQL.
type filler struct {
	tx        pgx.Tx
	tables    []table
	sequences []string
	cluster   bool
}

func newFiller(ctx context.Context, tx pgx.Tx) (f *filler, err error) {
	f = &filler{tx: tx}
	if f.tables, err = listTables(ctx, tx); err != nil {
		return nil, err
	}
	if f.sequences, err = listSequences(ctx, tx); err != nil {
		return nil, err
	}
	f.cluster, err = database.IsCluster(ctx, tx)
	return f, err
}

func (f *filler) copy(ctx context.Context, t table, rows io.Reader) error {
	i := slices.Index(namesOf(f.tables), t.Name)
	if i < 0 || !slices.Equal(slices.Sorted(slices.Values(t.Columns)), slices.Sorted(slices.Values(f.tables[i].Columns))) {
		return damaged("its table %.70q is not as in its version of the schema", t.Name)
	}
	f.tables = slices.Delete(f.tables, i, i+1)
	// Frozen rows can be read from an index alone, without waiting for a vacuum.
	_, err := f.tx.Conn().PgConn().CopyFrom(ctx, rows, fmt.Sprintf(`COPY %s FROM STDIN (FREEZE %t)`, t, !f.cluster))
	if refusal, ok := errors.AsType[*pgconn.PgError](err); ok &&
		(pgerrcode.IsDataException(refusal.Code) || pgerrcode.IsIntegrityConstraintViolation(refusal.Code)) {
		// The database meets a changed byte long before the checksum does.
		return damaged("in %s: %.200s", t.Name, refusal.Message)
	}
	if err != nil {
		return fmt.Errorf("fill %s: %w", t.Name, err)
	}
	return nil
}

func (f *filler) setSequence(ctx context.Context, name string, next int64) error {
	i := slices.Index(f.sequences, name)
	if i < 0 {
		return damaged("its sequence %.70q is not in its version of the schema", name)
	}
	f.sequences = slices.Delete(f.sequences, i, i+1)
	if _, err := f.tx.Exec(ctx, `SELECT setval($1::text::regclass, $2, false)`, quoted(name), next); err != nil {
		return fmt.Errorf("set %s: %w", name, err)
	}
	return nil
}
