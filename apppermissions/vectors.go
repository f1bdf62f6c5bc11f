package apppermissions

import "math/bits"

// A word has a bit for each view of one bank that determines an atom, and above
// those the bank's index (section 6.1).
type word uint64

const (
	// bankSize is the most views in a bank.
	bankSize = 32
	// continued marks a word after which the atom has another.
	continued word = 1 << 63
)

func (w word) views() uint32 { return uint32(w & (1<<bankSize - 1)) }
func (w word) bank() int     { return int(w &^ continued >> bankSize) }

// A vector is the label of one atom: a word for each bank of its relation, so as
// a rule just one. An atom that more views determine discloses less.
type vector []word

// vectors is a list of them in one slice. One may add nothing to another:
// finding that out would cost more than it saves a policy.
type vectors []word

// packed holds vectors in place if they are few, as most labels' are, so that
// making a label allocates nothing.
type packed struct {
	few  [8]word
	n    int // of few
	many vectors
}

// set stores a copy of vs.
func (p *packed) set(vs vectors) {
	if len(vs) > len(p.few) {
		p.n, p.many = 0, append(vectors(nil), vs...)
	} else {
		p.n, p.many = copy(p.few[:], vs), nil
	}
}

func (p *packed) vectors() vectors {
	if p.many != nil {
		return p.many
	}
	return p.few[:p.n]
}

// each yields the vectors in turn.
func (vs vectors) each(yield func(vector) bool) {
	start := 0
	for i, w := range vs {
		if w&continued != 0 {
			continue
		}
		if !yield(vector(vs[start : i+1])) {
			return
		}
		start = i + 1
	}
}

// below reports whether v discloses no more than w: every view in w is in v.
func (v vector) below(w vector) bool {
	if v[0].bank() != w[0].bank() {
		return false
	}
	for i := range w {
		if w[i]&^v[i] != 0 {
			return false
		}
	}
	return true
}

// above reports whether some vector of the list discloses as much as v.
func (vs vectors) above(v vector) bool {
	for w := range vs.each {
		if v.below(w) {
			return true
		}
	}
	return false
}

// union returns vs with each of others that adds something, and without those
// that this makes redundant. It never writes to vs.
func (vs vectors) union(others vectors) vectors {
	for v := range others.each {
		if vs.above(v) {
			continue
		}
		next := make(vectors, 0, len(vs)+len(v))
		for w := range vs.each {
			if !w.below(v) {
				next = append(next, w...)
			}
		}
		next = append(next, v...)
		vs = next
	}
	return vs
}

// viewsOf returns the indexes of the views in v, in order.
func (l *Labeler) viewsOf(v vector) []int {
	var indexes []int
	for _, w := range v {
		for rest := w.views(); rest != 0; rest &= rest - 1 {
			indexes = append(indexes, l.banks[w.bank()].views[bits.TrailingZeros32(rest)])
		}
	}
	return indexes
}

// A viewSet has, for each bank of a labeler, a bit for each view.
type viewSet []uint32

// determines reports whether, for each atom, the set holds a view that determines it.
func (s viewSet) determines(vs vectors) bool {
	var held uint32
	for _, w := range vs {
		if held |= s[w.bank()] & w.views(); w&continued != 0 {
			continue
		}
		if held == 0 {
			return false
		}
		held = 0
	}
	return true
}
