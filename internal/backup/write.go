package backup

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"context"
	"fmt"
	"io"
	"log/slog"
	"strings"
	"time"

	"github.com/jackc/pgx/v5"

	"github.com/lamplight/lamplight/internal/database"
)

// Write writes a backup of the site as it is at one moment, and changes nothing. What it
// has written before an error is no whole backup. On a Citus cluster, the site's
// writers wait until it returns.
func Write(ctx context.Context, conn *pgx.Conn, to io.Writer, log *slog.Logger) (Summary, error) {
	tx, err := holdStill(ctx, conn, log)
	if err != nil {
		return Summary{}, err
	}
	defer tx.Rollback(ctx)

	// COPY hands over a row at a time, and gzip a few hundred bytes.
	packed := bufio.NewWriterSize(to, bufferSize)
	packer, _ := gzip.NewWriterLevel(packed, gzip.BestSpeed) // the level is one of gzip's
	out := bufio.NewWriterSize(packer, bufferSize)
	summary, err := writeSite(ctx, tx, out)
	if err != nil {
		return Summary{}, err
	}
	for _, finish := range []func() error{out.Flush, packer.Close, packed.Flush} {
		if err := finish(); err != nil {
			return Summary{}, err
		}
	}
	return summary, nil
}

// writeSite leaves it to out to remember a failed write.
func writeSite(ctx context.Context, tx pgx.Tx, out *bufio.Writer) (s Summary, err error) {
	s = Summary{Taken: time.Now().UTC().Truncate(time.Second), Rows: map[string]int64{}}
	if s.Schema, err = database.Version(ctx, tx); err != nil {
		return s, err
	}
	fmt.Fprintf(out, "%s %d\nschema %d\ntaken %s\n", signature, formatVersion, s.Schema, s.Taken.Format(time.RFC3339))

	tables, err := listTables(ctx, tx)
	if err != nil {
		return s, fmt.Errorf("list the tables: %w", err)
	}
	for _, t := range tables {
		fmt.Fprintln(out, "table", t.Name, strings.Join(t.Columns, " "))
		rows := &lineCounter{Writer: out}
		if _, err := tx.Conn().PgConn().CopyTo(ctx, rows, `COPY `+t.String()+` TO STDOUT`); err != nil {
			return s, fmt.Errorf("copy %s: %w", t.Name, err)
		}
		fmt.Fprint(out, endOfRows)
		s.Rows[t.Name] = rows.lines
	}

	// No snapshot holds a sequence still, but it only runs ahead of the rows.
	sequences, err := listSequences(ctx, tx)
	if err != nil {
		return s, fmt.Errorf("list the sequences: %w", err)
	}
	for _, name := range sequences {
		var next int64
		if err := tx.QueryRow(ctx, `SELECT last_value + is_called::int FROM `+quoted(name)).Scan(&next); err != nil {
			return s, fmt.Errorf("read %s: %w", name, err)
		}
		fmt.Fprintln(out, "sequence", name, next)
	}
	fmt.Fprintln(out, "end")
	return s, nil
}

type lineCounter struct {
	io.Writer
	lines int64
}

func (c *lineCounter) Write(p []byte) (int, error) {
	c.lines += int64(bytes.Count(p, []byte{'\n'}))
	return c.Writer.Write(p)
}
