// Package table fills a table with many rows, inside the caller's transaction.
package table

import (
	"context"
	"encoding/binary"
	"fmt"
	"io"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgtype"
)

const (
	// signature opens PostgreSQL's binary format: a mark, no flags and no extension.
	signature = "PGCOPY\n\xff\r\n\x00" + "\x00\x00\x00\x00" + "\x00\x00\x00\x00"
	trailer   = "\xff\xff"
	// flushAt keeps a write within one of the messages in which pgx sends it.
	flushAt = 60_000
)

// Rows encodes rows in COPY's binary format. It does the work of [pgx.Tx.CopyFrom]
// without boxing each value, which would cost as much as the server's side does.
//
// A row is [Rows.Next], one call for each column in order, and [Rows.End].
type Rows struct {
	out     io.Writer
	buffer  []byte
	columns uint16
	// unreported counts the rows in the buffer.
	unreported int
	report     func(rows int)
	err        error
}

// Next begins a row.
func (r *Rows) Next() *Rows {
	r.buffer = binary.BigEndian.AppendUint16(r.buffer, r.columns)
	return r
}

// Bigint adds a bigint.
func (r *Rows) Bigint(n int64) *Rows {
	r.buffer = binary.BigEndian.AppendUint64(append(r.buffer, 0, 0, 0, 8), uint64(n))
	return r
}

// Smallint adds a smallint.
func (r *Rows) Smallint(n int16) *Rows {
	r.buffer = append(r.buffer, 0, 0, 0, 2, byte(n>>8), byte(n))
	return r
}

// Text adds a text.
func (r *Rows) Text(text string) *Rows {
	r.integers(len(text))
	r.buffer = append(r.buffer, text...)
	return r
}

// Bytes adds a bytea, a uuid or a text.
func (r *Rows) Bytes(value []byte) *Rows {
	r.integers(len(value))
	r.buffer = append(r.buffer, value...)
	return r
}

// Texts adds a text[].
func (r *Rows) Texts(texts ...string) *Rows {
	size := 5 * 4
	for _, text := range texts {
		size += 4 + len(text)
	}
	const dimensions, nulls, firstIndex = 1, 0, 1
	r.integers(size, dimensions, nulls, pgtype.TextOID, len(texts), firstIndex)
	for _, text := range texts {
		r.Text(text)
	}
	return r
}

func (r *Rows) integers(values ...int) {
	for _, n := range values {
		r.buffer = binary.BigEndian.AppendUint32(r.buffer, uint32(n))
	}
}

// End ends a row, and reports whether the server still takes more.
func (r *Rows) End() bool {
	if r.unreported++; len(r.buffer) >= flushAt {
		r.flush()
	}
	return r.err == nil
}

func (r *Rows) flush() {
	if r.err == nil {
		_, r.err = r.out.Write(r.buffer)
		r.report(r.unreported)
	}
	r.buffer, r.unreported = r.buffer[:0], 0
}

// copyIn runs a COPY statement on the rows that write gives.
func copyIn(ctx context.Context, tx pgx.Tx, sql string, rows *Rows, write func(*Rows) error) error {
	from, to := io.Pipe()
	rows.out, rows.buffer = to, []byte(signature)
	failed := make(chan error, 1)
	go func() {
		err := write(rows)
		if err == nil {
			rows.buffer = append(rows.buffer, trailer...)
			rows.flush()
		}
		to.CloseWithError(err)
		failed <- err
	}()
	_, err := tx.Conn().PgConn().CopyFrom(ctx, from, sql)
	_ = from.Close() // it cannot fail
	if cause := <-failed; cause != nil {
		return fmt.Errorf("make the rows: %w", cause)
	}
	return err
}
