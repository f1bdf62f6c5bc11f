package collection

import (
	"math/bits"
	"slices"
)

// table is a set of rows of one width, numbered in the order of their arrival.
// A Go map would need a key type for each width.
type table struct {
	width  int
	size   int32
	values []Value
	slots  []int32 // open addressing: one more than a row's number, or zero
}

func (t *table) row(n int32) []Value {
	start := int(n) * t.width
	return t.values[start : start+t.width : start+t.width]
}

// slot returns where row is, or where it would go.
func (t *table) slot(row []Value) *int32 {
	const odd = 0x9e3779b97f4a7c15
	var hash uint64
	for _, v := range row {
		high, low := bits.Mul64((hash+uint64(v.user))*odd^uint64(v.key), odd)
		hash = high ^ low
	}
	for mask := uint64(len(t.slots) - 1); ; hash++ {
		if slot := &t.slots[hash&mask]; *slot == 0 || slices.Equal(t.row(*slot-1), row) {
			return slot
		}
	}
}

func (t *table) find(row []Value) (n int32, found bool) {
	if t.size == 0 {
		return 0, false
	}
	n = *t.slot(row) - 1
	return n, n >= 0
}

func (t *table) add(row []Value) (n int32, isNew bool) {
	if 2*int(t.size) >= len(t.slots) {
		t.slots = make([]int32, max(4, 4*len(t.slots)))
		t.values = slices.Grow(t.values, len(t.slots)/4*t.width)
		for n := range t.size {
			*t.slot(t.row(n)) = n + 1
		}
	}
	slot := t.slot(row)
	if isNew = *slot == 0; isNew {
		t.values = append(t.values, row...)
		t.size++
		*slot = t.size
	}
	return *slot - 1, isNew
}
