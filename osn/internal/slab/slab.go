// Package slab allocates many values of one type in few blocks. A large thread
// would otherwise spend more time in the allocator than in being decided.
package slab

// Of hands out zero values. One that is still in use keeps its whole block alive.
type Of[T any] struct{ block []T }

const maxBlock = 128

// New is like the built-in new. Blocks start at one value, and double.
func (s *Of[T]) New() *T {
	if len(s.block) == cap(s.block) {
		s.block = make([]T, 0, min(max(2*cap(s.block), 1), maxBlock))
	}
	s.block = s.block[:len(s.block)+1]
	return &s.block[len(s.block)-1]
}
