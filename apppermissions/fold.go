package apppermissions

import (
	"math/bits"
	"slices"
)

// maxFoldSteps bounds the search for redundant atoms in one query.
const maxFoldSteps = 1 << 20

// Fold returns the equivalent query that has no redundant atoms (section 5.2).
//
// The search gives up after about a million steps, which only a contrived query
// takes. What is left is still equivalent, and its label may be too high but
// never too low.
func (q Query) Fold() Query {
	var f folder
	kept := f.fold(q)
	folded := Query{name: q.name, head: q.head, terms: slices.Clone(q.terms)}
	for i := range folded.terms {
		folded.terms[i].atoms = 0
	}
	for i, a := range q.atoms {
		if kept.has(i) {
			for _, u := range a.uses {
				folded.terms[u.term].atoms |= 1 << len(folded.atoms)
			}
			folded.atoms = append(folded.atoms, a)
		}
	}
	return folded
}

func (s atomSet) has(i int) bool { return s&(1<<i) != 0 }
func (s atomSet) first() int     { return bits.TrailingZeros32(uint32(s)) }
func (s atomSet) len() int       { return bits.OnesCount32(uint32(s)) }

// A folder searches for homomorphisms from a query into itself. It keeps its
// memory from one query to the next.
type folder struct {
	query   Query
	targets [MaxAtoms]atomSet // for each atom, those that agree with its constants and head variables
	images  []image           // by term
	trail   []int32           // the terms that have an image, to undo
	steps   int
}

// An image is what an existential variable is sent to: a term, counted from 1,
// or an unconstrained column of one atom, counted from -1. Zero is none yet.
type image int

// fold returns the atoms to keep. An atom can go if all those that remain map
// into the rest. One that cannot go now never can, so one pass is enough.
func (f *folder) fold(q Query) atomSet {
	kept := atomSet(uint64(1)<<len(q.atoms) - 1)
	if !f.findTargets(&q, kept) {
		return kept
	}
	f.query, f.steps = q, 0
	f.images = append(f.images[:0], make([]image, len(q.terms))...)
	for i := range slices.Backward(q.atoms) {
		if rest := kept &^ (1 << i); f.targets[i]&rest != 0 && f.send(i, rest, rest) {
			kept = rest
		}
		f.undo(0)
	}
	return kept
}

// findTargets reports whether any atom has a target other than itself.
func (f *folder) findTargets(q *Query, all atomSet) (found bool) {
	for i := range q.atoms {
		from := &q.atoms[i]
		// Most atoms are alone in having one of their constants or head variables.
		others := all &^ (1 << i)
		for u := len(from.uses) - 1; u >= 0 && others != 0; u-- {
			if from.uses[u].role != existential {
				others &= q.terms[from.uses[u].term].atoms
			}
		}
		for f.targets[i] = 1 << i; others != 0; others &= others - 1 {
			if from.agrees(&q.atoms[others.first()]) {
				f.targets[i] |= 1 << others.first()
				found = true
			}
		}
	}
	return found
}

func (a *atom) agrees(to *atom) bool {
	if a.relation != to.relation {
		return false
	}
	for _, u := range a.uses {
		if u.role != existential && to.columns[u.column] != u.term {
			return false
		}
	}
	return true
}

// send extends the images so that atom i, and then all of pending, land in allowed.
func (f *folder) send(i int, pending, allowed atomSet) bool {
	for targets := f.targets[i] & allowed; targets != 0; targets &= targets - 1 {
		if f.steps++; f.steps > maxFoldSteps {
			return false
		}
		mark := len(f.trail)
		if f.match(i, targets.first()) {
			// An atom with no bound variable can stay where it is, and so needs no search.
			next := f.touched() & pending
			if next == 0 || f.send(next.first(), pending&^(1<<next.first()), allowed) {
				return true
			}
		}
		f.undo(mark)
	}
	return false
}

// touched returns the atoms that hold a variable with an image.
func (f *folder) touched() (atoms atomSet) {
	for _, t := range f.trail {
		atoms |= f.query.terms[t].atoms
	}
	return atoms
}

// match sends the existential variables of atom i to the terms of atom j.
func (f *folder) match(i, j int) bool {
	to := &f.query.atoms[j]
	for _, u := range f.query.atoms[i].uses {
		if u.role != existential {
			continue
		}
		want := image(to.columns[u.column] + 1)
		if to.columns[u.column] == unconstrained {
			want = image(-1 - j - int(u.column)*MaxAtoms)
		}
		switch f.images[u.term] {
		case want:
		case 0:
			f.images[u.term] = want
			f.trail = append(f.trail, u.term)
		default:
			return false
		}
	}
	return true
}

func (f *folder) undo(mark int) {
	for _, t := range f.trail[mark:] {
		f.images[t] = 0
	}
	f.trail = f.trail[:mark]
}
