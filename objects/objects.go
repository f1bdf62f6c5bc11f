// Package objects describes what members publish, as far as access to it is
// concerned: labelled objects, the trees that hang under posts, and the chains
// that sharing makes. Content is no part of it.
package objects

import "github.com/lamplight/lamplight/labels"

// UserID identifies a member. Zero is nobody.
type UserID int64

// ID identifies an object. Zero is none.
type ID int64

// Object is an object of the LAMP paper's Definition 1, with its label. The
// paper's children and copyof are given by a [Tree] and a [Chain].
type Object struct {
	ID ID
	// Parent is the post or comment that this object depends on, or zero on a post.
	Parent ID
	// Owner is whose label guards the object.
	Owner UserID
	// Author is who made it: the owner, except on wall posts and tags.
	Author UserID
	Label  labels.OSL
	// Shareable says that the owner lets readers share this post.
	Shareable bool
}

// Path is an object with everything above it that has a say in who reads it.
type Path struct {
	// Chain ends in the post at the top of the object's tree.
	Chain Chain
	// Dependents lead from that post's child down to the object. There are none
	// where the object is the post itself.
	Dependents []Object
}

// Target returns the object that the path leads to, or the zero Object if the
// path is empty.
func (p Path) Target() Object {
	if len(p.Dependents) > 0 {
		return p.Dependents[len(p.Dependents)-1]
	}
	return p.Chain.Post()
}
