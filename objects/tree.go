package objects

import "slices"

// Tree indexes dependents by their parents, so that they can be walked depth
// first.
type Tree struct {
	dependents []Object
	// Siblings form linked lists of positions in dependents. Positions count
	// from 1, so that 0 ends a list.
	firstChild  map[ID]int
	nextSibling []int
}

// NewTree indexes dependents, which it keeps and which must have distinct IDs.
// Siblings are walked in the order in which they are given.
func NewTree(dependents []Object) Tree {
	t := Tree{dependents: dependents, firstChild: map[ID]int{}, nextSibling: make([]int, len(dependents))}
	for i := range slices.Backward(dependents) {
		parent := dependents[i].Parent
		t.nextSibling[i] = t.firstChild[parent]
		t.firstChild[parent] = i + 1
	}
	return t
}

// Walk visits the objects below top, each before its children, with its index
// in the slice given to [NewTree]. Where visit returns false, everything below
// that object is left out. Walk does not recurse, so any depth is safe.
func (t Tree) Walk(top ID, visit func(index int, o Object) bool) {
	pending := []int{t.firstChild[top]}
	for len(pending) > 0 {
		last := len(pending) - 1
		index := pending[last] - 1
		if index < 0 {
			pending = pending[:last]
			continue
		}
		pending[last] = t.nextSibling[index]
		// A cycle that a walk can reach leads through top.
		if o := t.dependents[index]; o.ID != top && visit(index, o) {
			pending = append(pending, t.firstChild[o.ID])
		}
	}
}
