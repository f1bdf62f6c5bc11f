package store

import (
	"encoding/binary"
	"fmt"
	"time"

	"github.com/google/uuid"
	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgtype"
)

// queryRaw is [Tx.query] for the statements that return rows by the thousand.
// pgx's Scan takes longer over such a row than PostgreSQL takes to send it.
func (tx *Tx) queryRaw(each func(*row), sql string, args ...any) {
	tx.batch.Queue(sql, args...).Query(func(rows pgx.Rows) error {
		var r row
		for first := true; rows.Next(); first = false {
			if first {
				if err := checkBinary(rows); err != nil {
					return err
				}
			}
			if err := tx.meter.count(); err != nil {
				return err
			}
			r.columns = rows.RawValues()
			each(&r)
		}
		return rows.Err()
	})
}

// checkBinary fails unless all but texts come in binary, as they do from a
// prepared statement.
func checkBinary(rows pgx.Rows) error {
	for _, field := range rows.FieldDescriptions() {
		if field.Format != pgtype.BinaryFormatCode && field.DataTypeOID != pgtype.TextOID {
			return fmt.Errorf("the column %s did not come in binary", field.Name)
		}
	}
	return nil
}

// row is what is left of a row in PostgreSQL's binary format. Each method takes
// the next column.
type row struct{ columns [][]byte }

func (r *row) more() bool { return len(r.columns) > 0 }

// next returns nil for null. The bytes last until the next row.
func (r *row) next() []byte {
	column := r.columns[0]
	r.columns = r.columns[1:]
	return column
}

// int reads an integer of any size, and null as zero.
func (r *row) int() int64 {
	switch column := r.next(); len(column) {
	case 8:
		return int64(binary.BigEndian.Uint64(column))
	case 4:
		return int64(int32(binary.BigEndian.Uint32(column)))
	case 2:
		return int64(int16(binary.BigEndian.Uint16(column)))
	default:
		return 0
	}
}

func (r *row) bool() bool { return r.next()[0] != 0 }

func (r *row) uuid() uuid.UUID { return uuid.UUID(r.next()) }

// uuidOrNil is uuid for a column that may be null.
func (r *row) uuidOrNil() (id uuid.UUID) {
	copy(id[:], r.next())
	return id
}

// postgresEpoch is the start of the year 2000, in microseconds since 1970.
const postgresEpoch = 946_684_800_000_000

func (r *row) time() time.Time { return time.UnixMicro(postgresEpoch + r.int()).UTC() }

// bigints reads the elements of a bigint array of any dimensions, which must
// hold no null. It returns nil where there are none.
func (r *row) bigints() []int64 {
	// The header is three words and two more for each dimension. An element
	// follows its length.
	const word, element = 4, 4 + 8
	column := r.next()
	if column == nil {
		return nil
	}
	dimensions := int(binary.BigEndian.Uint32(column))
	if dimensions == 0 {
		return nil
	}
	column = column[(3+2*dimensions)*word:]
	values := make([]int64, len(column)/element)
	for i := range values {
		values[i] = int64(binary.BigEndian.Uint64(column[i*element+word:]))
	}
	return values
}

// uuids reads the elements of a uuid array of one dimension, which must hold no null.
func (r *row) uuids() (ids []uuid.UUID) {
	const header, length, element = 5 * 4, 4, 4 + 16
	column := r.next()
	for at := header; at+element <= len(column); at += element {
		ids = append(ids, uuid.UUID(column[at+length:at+element]))
	}
	return ids
}
