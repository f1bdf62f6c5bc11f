package apppermissions

import "math/bits"

// vectors is a list of single-atom labels in one slice. Each is a header, then
// a bit for each view of its relation that determines the atom. An atom that
// more views determine discloses less, so no vector of the list includes another.
type vectors []uint64

// A header holds the relation's index, and below that the number of words that follow.
const lengthBits = 32

func header(b *block) uint64 {
	return uint64(b.relation.index)<<lengthBits | uint64(len(b.banks))
}

// A vector is one entry of vectors, header first.
type vector []uint64

func (v vector) relation() int   { return int(v[0] >> lengthBits) }
func (v vector) words() []uint64 { return v[1:] }

// cut returns the first vector, and the rest.
func (vs vectors) cut() (vector, vectors) {
	n := 1 + vs[0]&(1<<lengthBits-1)
	return vector(vs[:n]), vs[n:]
}

// each yields the vectors in turn.
func (vs vectors) each(yield func(vector) bool) {
	for len(vs) > 0 {
		var v vector
		if v, vs = vs.cut(); !yield(v) {
			return
		}
	}
}

// below reports whether v discloses no more than w: every view in w is in v.
func (v vector) below(w vector) bool {
	if v[0] != w[0] {
		return false
	}
	for i := 1; i < len(w); i++ {
		if w[i]&^v[i] != 0 {
			return false
		}
	}
	return true
}

// above reports whether some vector of the list discloses as much as v.
func (vs vectors) above(v vector) bool {
	for len(vs) > 0 {
		var w vector
		if w, vs = vs.cut(); v.below(w) {
			return true
		}
	}
	return false
}

// settle takes in the vector that was appended at start. It drops that one if
// it adds nothing, and otherwise those that it makes redundant.
func (vs vectors) settle(start int) vectors {
	last := vector(vs[start:])
	if vs[:start].above(last) {
		return vs[:start]
	}
	end := 0
	for rest := vs[:start]; len(rest) > 0; {
		var v vector
		at := start - len(rest)
		if v, rest = rest.cut(); v.below(last) {
			continue
		}
		if end != at {
			copy(vs[end:], v)
		}
		end += len(v)
	}
	if end == start {
		return vs
	}
	return append(vs[:end], last...)
}

// viewsOf returns the indexes of the views in v, in order.
func (l *Labeler) viewsOf(v vector) []int {
	var indexes []int
	for i, word := range v.words() {
		for ; word != 0; word &= word - 1 {
			indexes = append(indexes, l.blocks[v.relation()].views[i*wordBits+bits.TrailingZeros64(word)])
		}
	}
	return indexes
}

// A viewSet has a bit for each view of a labeler.
type viewSet []uint64

// determines reports whether, for each atom, the set holds a view that determines it.
func (l *Labeler) determines(set viewSet, vs vectors) bool {
	for len(vs) > 0 {
		var v vector
		if v, vs = vs.cut(); !l.meets(set, v) {
			return false
		}
	}
	return true
}

func (l *Labeler) meets(set viewSet, v vector) bool {
	set = set[l.blocks[v.relation()].offset:]
	for i, word := range v.words() {
		if word&set[i] != 0 {
			return true
		}
	}
	return false
}
