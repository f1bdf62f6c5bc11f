package tree

import (
	"iter"
	"math/bits"
	"slices"
)

// A Set holds numbers below a fixed size. Sets that are combined have the same size.
type Set []uint64

// NewSet returns a set of the members, with room for every number below size.
func NewSet(size Node, members ...Node) Set {
	s := make(Set, (size+63)/64)
	for _, v := range members {
		s.Add(v)
	}
	return s
}

// FullSet returns the set of every number below size.
func FullSet(size Node) Set {
	s := NewSet(size)
	for i := range s {
		s[i] = ^uint64(0) >> max(0, 64*(i+1)-int(size))
	}
	return s
}

// Add puts v in the set.
func (s Set) Add(v Node) { s[v/64] |= 1 << (uint32(v) % 64) }

// Has reports whether v is in the set.
func (s Set) Has(v Node) bool { return s[v/64]&(1<<(uint32(v)%64)) != 0 }

// Len returns the number of members.
func (s Set) Len() (n int) {
	for _, word := range s {
		n += bits.OnesCount64(word)
	}
	return n
}

// All yields the members in order.
func (s Set) All() iter.Seq[Node] {
	return func(yield func(Node) bool) {
		for i, word := range s {
			for ; word != 0; word &= word - 1 {
				if !yield(Node(64*i + bits.TrailingZeros64(word))) {
					return
				}
			}
		}
	}
}

// And returns the intersection, as a new set.
func (s Set) And(other Set) Set { return s.combine(other, func(a, b uint64) uint64 { return a & b }) }

// Or returns the union, as a new set.
func (s Set) Or(other Set) Set { return s.combine(other, func(a, b uint64) uint64 { return a | b }) }

// Without returns the difference, as a new set.
func (s Set) Without(other Set) Set {
	return s.combine(other, func(a, b uint64) uint64 { return a &^ b })
}

func (s Set) combine(other Set, op func(a, b uint64) uint64) Set {
	s = slices.Clone(s)
	for i := range s {
		s[i] = op(s[i], other[i])
	}
	return s
}
