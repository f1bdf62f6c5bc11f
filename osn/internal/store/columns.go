package store

import (
	"github.com/google/uuid"
	"github.com/jackc/pgx/v5/pgtype"

	"github.com/lamplight/lamplight/labels"
)

// PostgreSQL has no unsigned integers, so labels are stored as the same bits in
// signed columns, which CHECK constraints keep in range. All conversions are here.

// labelColumns receives the columns of an FCL or an OSL.
type labelColumns struct {
	groups int64
	level  int16
	// types is a set in an FCL, and one type in an OSL.
	types int16
}

func (c labelColumns) fcl() labels.FCL {
	return labels.FCL{Level: labels.Level(c.level), Types: labels.Types(c.types), Groups: labels.Groups(c.groups)}
}

func (c labelColumns) osl() labels.OSL {
	return labels.OSL{Level: labels.Level(c.level), Type: labels.Type(c.types), Groups: labels.Groups(c.groups)}
}

func levelOf(column int16) labels.Level { return labels.Level(column) }

func mask(groups labels.Groups) int64 { return int64(groups) }

// small is a level, a type or a set of types as a column. Left as they are, pgx
// would send those that have a String method by name.
func small[T ~uint8](value T) int16 { return int16(value) }

func uuidOf(id uuid.UUID) pgtype.UUID { return pgtype.UUID{Bytes: id, Valid: true} }

func uuidsOf(ids []uuid.UUID) []pgtype.UUID {
	columns := make([]pgtype.UUID, len(ids))
	for i, id := range ids {
		columns[i] = uuidOf(id)
	}
	return columns
}

func keys[T ~int64](column []int64) []T {
	if column == nil {
		return nil
	}
	out := make([]T, len(column))
	for i, key := range column {
		out[i] = T(key)
	}
	return out
}

func bigints[T ~int64](keys []T) []int64 {
	if keys == nil {
		return nil
	}
	out := make([]int64, len(keys))
	for i, key := range keys {
		out[i] = int64(key)
	}
	return out
}
