package collection

import (
	"cmp"
	"fmt"
	"math/bits"

	"github.com/lamplight/lamplight/labels"
	"github.com/lamplight/lamplight/objects"
)

// Type says what a [Value] is.
type Type uint8

// The types of values. The zero Value has the zero Type.
const (
	PersonType Type = iota + 1
	PostType
	GroupType
)

// String returns the type as a noun.
func (t Type) String() string {
	switch t {
	case PersonType:
		return "person"
	case PostType:
		return "post"
	case GroupType:
		return "group"
	default:
		return "nothing"
	}
}

// Value is a person, a post or a group. Values can be compared with ==.
type Value struct {
	user objects.UserID
	key  int64 // zero for a person, a post's key, or -1 less a group's number
}

// Person returns the value of a member.
func Person(u objects.UserID) Value { return Value{user: u} }

// Post returns the value of a post, which knows whose it is.
func Post(owner objects.UserID, id objects.ID) Value { return Value{owner, int64(id)} }

// Group returns the value of one of owner's groups, given as a set of one.
func Group(owner objects.UserID, group labels.Groups) Value {
	return Value{owner, -1 - int64(bits.TrailingZeros64(uint64(group)))}
}

// Type returns what v is.
func (v Value) Type() Type {
	switch {
	case v.user == 0:
		return 0
	case v.key > 0:
		return PostType
	case v.key < 0:
		return GroupType
	default:
		return PersonType
	}
}

// User returns the person, or the owner of the post or group.
func (v Value) User() objects.UserID { return v.user }

// Post returns the post's key, or zero if v is no post.
func (v Value) Post() objects.ID { return objects.ID(max(v.key, 0)) }

// Group returns the group as a set of one, which is empty if v is no group.
func (v Value) Group() labels.Groups {
	if v.key >= 0 {
		return 0
	}
	return 1 << (-1 - v.key)
}

// String shows the value's keys. It is for logs and tests, not for members.
func (v Value) String() string {
	switch v.Type() {
	case PostType:
		return fmt.Sprintf("post %d of %d", v.key, v.user)
	case GroupType:
		return fmt.Sprintf("group %d of %d", -1-v.key, v.user)
	default:
		return fmt.Sprintf("person %d", v.user)
	}
}

func compareValues(a, b Value) int {
	if a.user != b.user {
		return cmp.Compare(a.user, b.user)
	}
	return cmp.Compare(a.key, b.key)
}
