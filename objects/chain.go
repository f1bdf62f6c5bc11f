package objects

import "github.com/lamplight/lamplight/labels"

// Chain is a post with its share chain: the original first, then each copy of
// the one before, ending in the post itself. A post that is no copy is a chain
// of one.
type Chain []Object

// Post returns the post that the chain ends in, or the zero Object if it is empty.
func (c Chain) Post() Object {
	if len(c) == 0 {
		return Object{}
	}
	return c[len(c)-1]
}

// Sources returns the chain of the post that this one is a copy of. It is empty
// for an original.
func (c Chain) Sources() Chain {
	if len(c) == 0 {
		return nil
	}
	return c[: len(c)-1 : len(c)-1]
}

// Level returns the level in force on the post: the highest on the chain. So
// raising an original's level raises that of all its copies.
func (c Chain) Level() labels.Level {
	level := labels.Unclassified
	for i := range c {
		level = max(level, c[i].Label.Level)
	}
	return level
}
