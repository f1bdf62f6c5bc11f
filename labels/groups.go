package labels

// Groups is a set of one member's groups, as a bit mask. Each member numbers
// their own, so the sets of two members must never be compared.
type Groups uint64

// Friends is the group that every member has.
const Friends Groups = 1

// MaxGroups is how many groups a member can have, Friends included.
const MaxGroups = 64

// Group returns the set that holds only group n, where 0 <= n < MaxGroups.
// Group 0 is Friends.
func Group(n int) Groups { return 1 << n }

// Meets reports whether the two sets have a group in common.
func (g Groups) Meets(other Groups) bool { return g&other != 0 }

// Within reports whether every group of g is in other.
func (g Groups) Within(other Groups) bool { return g&^other == 0 }
