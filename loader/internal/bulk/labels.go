package bulk

import (
	"encoding/binary"
	"math/rand/v2"

	"github.com/jackc/pgx/v5"

	"github.com/lamplight/lamplight/labels"
	"github.com/lamplight/lamplight/loader/internal/spool"
)

// A clearance is a friend label, as its columns hold it.
type clearance struct {
	groups       int64
	level, types int16
}

func (c *clearance) scan(row pgx.Row) error { return row.Scan(&c.groups, &c.level, &c.types) }

// clearanceOf returns the clearance that owner gives a new friend.
func (w *writer) clearanceOf(owner, friend *member) clearance {
	if !w.RandomLabels {
		return owner.fallback
	}
	bits := w.draw(owner, binary.BigEndian.Uint64(friend.digest[:]))
	// A type is in three times out of four.
	types := labels.Types(bits>>32|bits>>40) & labels.AllTypes
	return clearance{groups: int64(labels.Friends), level: int16(levelFrom(bits)), types: int16(types)}
}

// fieldLevel returns the level of a new profile field, which is for friends.
func (w *writer) fieldLevel(owner *member, field spool.Field) labels.Level {
	if !w.RandomLabels {
		return labels.Low
	}
	return levelFrom(w.draw(owner, uint64(field)))
}

// draw returns random bits that depend on the seed, the owner's id and subject
// alone. So neither the order of a file nor the state of a site changes a label.
func (w *writer) draw(owner *member, subject uint64) uint64 {
	var source rand.PCG
	source.Seed(subject, binary.BigEndian.Uint64(owner.digest[:])+w.Seed)
	source.Uint64() // the first step spreads small differences over the whole state
	return source.Uint64()
}

// levelFrom turns the low half of some random bits into a level that is not public.
func levelFrom(bits uint64) labels.Level {
	return labels.VeryLow + labels.Level(uint32(bits)%uint32(labels.VeryHigh))
}
