package labels

import "iter"

// Type is the kind of an object (the paper's Table 1).
type Type uint8

// The first four types stand alone and are called posts. The others depend on
// a parent. Their numbers are stored.
const (
	Text Type = iota
	Photo
	Video
	FriendPost
	Comment
	Like
	Tag
	Location
)

var typeNames = names[Type]{
	kind: "type",
	list: []string{"TEXT", "PHOTO", "VIDEO", "FRIEND_POST", "COMMENT", "LIKE", "TAG", "LOCATION"},
}

// ParseType returns the type with a name such as "FRIEND_POST" or "friend-post".
func ParseType(name string) (Type, error) { return typeNames.parse(name) }

// String returns the type's name in the API, such as "FRIEND_POST".
func (t Type) String() string { return typeNames.name(t) }

// Valid reports whether t is one of the eight types.
func (t Type) Valid() bool { return t <= Location }

// IsPost reports whether objects of this type stand alone.
func (t Type) IsPost() bool { return t <= FriendPost }

// TakesDependents reports whether objects of this type can be parents: posts
// and comments can.
func (t Type) TakesDependents() bool { return t <= Comment }

// Types is a set of types.
type Types uint8

// AllTypes holds every type.
const AllTypes Types = 1<<(Location+1) - 1

// TypesOf returns the set of the given types.
func TypesOf(types ...Type) Types {
	var set Types
	for _, t := range types {
		set |= 1 << t
	}
	return set
}

// Has reports whether t is in the set.
func (s Types) Has(t Type) bool { return s&(1<<t) != 0 }

// All yields the set's types in ascending order.
func (s Types) All() iter.Seq[Type] {
	return func(yield func(Type) bool) {
		for t := Text; t.Valid(); t++ {
			if s.Has(t) && !yield(t) {
				return
			}
		}
	}
}
