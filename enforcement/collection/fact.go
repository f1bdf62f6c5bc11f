package collection

import (
	"cmp"
	"strings"

	"github.com/lamplight/lamplight/objects"
)

// Relation is a base relation: one that the site keeps, and no rule defines.
type Relation uint8

// The base relations. Their numbers are stored in snapshots.
const (
	Friends  Relation = iota + 1 // friend@u(person)
	Posts                        // post@u(post)
	Photos                       // photo@u(post)
	Videos                       // video@u(post)
	Tags                         // tag@u(post, person)
	Likes                        // like@u(post, person)
	Comments                     // comment@u(post, person)
	Members                      // group@u(group, person)
)

var relations = [...]struct {
	name    string
	columns []Type
}{
	Friends:  {"friend", []Type{PersonType}},
	Posts:    {"post", []Type{PostType}},
	Photos:   {"photo", []Type{PostType}},
	Videos:   {"video", []Type{PostType}},
	Tags:     {"tag", []Type{PostType, PersonType}},
	Likes:    {"like", []Type{PostType, PersonType}},
	Comments: {"comment", []Type{PostType, PersonType}},
	Members:  {"group", []Type{GroupType, PersonType}},
}

// BaseRelation returns the base relation of this name, in any case. No
// collection may have such a name.
func BaseRelation(name string) (Relation, bool) {
	for r := Friends; r <= Members; r++ {
		if strings.EqualFold(name, relations[r].name) {
			return r, true
		}
	}
	return 0, false
}

// String returns the name that rules call the relation by.
func (r Relation) String() string {
	if r > Members {
		return ""
	}
	return relations[r].name
}

func (r Relation) columns() []Type { return relations[r].columns }

// Fact is a row of a base relation. A post or group in it is always Peer's.
type Fact struct {
	Relation Relation
	Peer     objects.UserID
	// Args ends in the zero Value where the relation has one column.
	Args [2]Value
}

// OwnedBy reports whether u has GRANT on the fact, and so may hide it. Both
// ends own a friendship, and a tag, like or comment is its person's.
func (f Fact) OwnedBy(u objects.UserID) bool {
	switch f.Relation {
	case Friends:
		return u == f.Peer || u == f.Args[0].user
	case Tags, Likes, Comments:
		return u == f.Args[1].user
	default:
		return u == f.Peer
	}
}

// compareFacts orders the facts of one relation.
func compareFacts(a, b Fact) int {
	if a.Peer != b.Peer {
		return cmp.Compare(a.Peer, b.Peer)
	}
	if a.Args[0] != b.Args[0] {
		return compareValues(a.Args[0], b.Args[0])
	}
	return compareValues(a.Args[1], b.Args[1])
}
