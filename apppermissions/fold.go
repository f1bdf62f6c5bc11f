package apppermissions

import "math/bits"

// maxFoldSteps bounds the search for redundant atoms in one query.
const maxFoldSteps = 1 << 20

// Fold returns the equivalent query that has no redundant atoms (section 5.2).
//
// The search gives up after about a million steps, which only a contrived query
// takes. What is left is still equivalent, and its label may be too high but
// never too low.
func (q Query) Fold() Query {
	kept := q.fold()
	folded, index := Query{name: q.name, head: q.head}, map[Term]int32{}
	for i, a := range q.Body() {
		if kept.has(i) {
			folded.add(q.atoms[i].relation, a.Terms, index)
		}
	}
	return folded
}

func (s atomSet) has(i int) bool        { return s&(1<<i) != 0 }
func (s atomSet) first() int            { return bits.TrailingZeros32(uint32(s)) }
func (s atomSet) last() int             { return bits.Len32(uint32(s)) - 1 }
func (s atomSet) without(i int) atomSet { return s &^ (1 << uint(i)) }

// fold returns the atoms to keep.
func (q *Query) fold() atomSet {
	var movable atomSet
	for i := range q.atoms {
		if q.candidates(i).without(i) != 0 {
			movable |= 1 << uint(i)
		}
	}
	all := atomSet(uint64(1)<<len(q.atoms) - 1)
	if movable == 0 {
		return all
	}
	return q.drop(all, movable)
}

// candidates returns atom i, and others to which it might be sent. Most atoms are
// alone in their relation, or in having their last constant or head variable.
func (q *Query) candidates(i int) atomSet {
	a := &q.atoms[i]
	if a.anchor == unconstrained {
		return a.peers
	}
	return a.peers & q.occurs[a.anchor]
}

// A folder searches for homomorphisms from a query into itself.
type folder struct {
	query    *Query
	allowed  atomSet   // where atoms may land
	fixed    atomSet   // the atoms that must stay where they are
	bindings []binding // by term
	steps    int
}

// A binding says where an existential variable is sent. The zero one says nothing yet.
type binding struct {
	image int32   // a term, or an unconstrained column of one atom, counted from -1
	by    atomSet // the atom that chose it
}

// drop returns kept without those of movable that are redundant. An atom can go
// if all those that remain map into the rest. One that cannot go now never can,
// so one pass is enough. Nor need it ever move: a homomorphism, applied often
// enough, gives one that moves only the atoms that it gets rid of.
func (q *Query) drop(kept, movable atomSet) atomSet {
	var room [64]binding // enough for most queries to be folded without allocating
	f := folder{query: q, fixed: kept &^ movable, bindings: room[:]}
	if len(q.terms) > len(room) {
		f.bindings = make([]binding, len(q.terms))
	}
	for movable != 0 {
		i := movable.last()
		movable = movable.without(i)
		if f.allowed = kept.without(i); f.send(i, 0, movable) {
			kept = f.allowed
		} else {
			f.fixed |= 1 << uint(i)
		}
	}
	return kept
}

// send reports whether the bindings can be extended to atom i, and then to all of
// pending. It leaves them as they were. Only the disturbed atoms, which hold a
// variable that moves, need a search: the others stay where they are.
func (f *folder) send(i int, disturbed, pending atomSet) (sent bool) {
	for targets := f.query.candidates(i) & f.allowed; targets != 0 && !sent; targets &= targets - 1 {
		if f.steps++; f.steps > maxFoldSteps {
			return false
		}
		to := f.query.atoms[targets.first()].columns
		moved, ok := f.moves(i, to)
		if !ok {
			continue
		}
		if f.bind(i, targets.first()) {
			next := (disturbed | moved) & pending
			sent = next == 0 || f.send(next.first(), next, pending.without(next.first()))
		}
		f.unbind(i)
	}
	return sent
}

// moves returns the atoms that are disturbed if atom i takes the given terms. It
// is false if that would move a constant, a head variable or a fixed atom.
func (f *folder) moves(i int, to []int32) (disturbed atomSet, ok bool) {
	for _, u := range f.query.atoms[i].uses {
		if to[u.column] == u.term {
			continue
		}
		if disturbed |= f.query.occurs[u.term]; !u.free() || disturbed&f.fixed != 0 {
			return 0, false
		}
	}
	return disturbed, true
}

// bind sends the existential variables of atom i to the terms of atom j, unless
// one is already sent elsewhere.
func (f *folder) bind(i, j int) bool {
	to := f.query.atoms[j].columns
	for _, u := range f.query.atoms[i].uses {
		if !u.free() {
			continue
		}
		image := to[u.column]
		if image == unconstrained {
			image = -1 - narrow(j) - u.column*MaxAtoms
		}
		if b := &f.bindings[u.term]; b.by == 0 {
			*b = binding{image: image, by: 1 << uint(i)}
		} else if b.image != image {
			return false
		}
	}
	return true
}

func (f *folder) unbind(i int) {
	for _, u := range f.query.atoms[i].uses {
		if b := &f.bindings[u.term]; b.by == 1<<uint(i) {
			b.by = 0
		}
	}
}
