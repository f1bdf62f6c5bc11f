package modeltest

import "slices"

type level int

const (
	public level = iota
	veryLow
	low
	medium
	high
	veryHigh
)

func (l level) String() string {
	return []string{"UNCLASSIFIED", "VERY_LOW", "LOW", "MEDIUM", "HIGH", "VERY_HIGH"}[l]
}

// A set is never changed in place, so it can be shared.
type set []string

func (s set) has(x string) bool { return slices.Contains(s, x) }

func (s set) meets(other set) bool { return slices.ContainsFunc(s, other.has) }

func (s set) within(other set) bool {
	return !slices.ContainsFunc(s, func(x string) bool { return !other.has(x) })
}

func (s set) with(x string) set { return append(s.without(x), x) }

func (s set) without(x string) set { return where(s, func(y string) bool { return y != x }) }

func where[T any](all []T, keep func(T) bool) []T {
	var kept []T
	for _, x := range all {
		if keep(x) {
			kept = append(kept, x)
		}
	}
	return kept
}

var (
	postKinds      = set{"TEXT", "PHOTO", "VIDEO", "FRIEND_POST"}
	dependentKinds = set{"COMMENT", "LIKE", "TAG", "LOCATION"}
	allKinds       = slices.Concat(postKinds, dependentKinds)
	justFriends    = set{"friends"}
)

type label struct {
	level  level
	groups set
}

type clearance struct {
	level         level
	kinds, groups set
}

type grant struct {
	ceiling, floor level
	groups         set
}

type field struct {
	value string
	label label
}

type person struct {
	handle, name string
	groups       set
	// gave has a clearance for each friend, and offered one for each open
	// request, which is nil where it is left to the default.
	gave, offered map[*person]*clearance
	blocks        map[*person]bool
	usual         clearance
	wall, list    label
	ceiling       level
	profile       map[string]*field
	grant         grant
	fineness      fineness
	// rules are all that stand on the person's locations, whoever made them.
	rules []*rule
}

func newPerson(handle, name string) *person {
	return &person{
		handle: handle, name: name, groups: justFriends,
		gave: map[*person]*clearance{}, offered: map[*person]*clearance{}, blocks: map[*person]bool{},
		usual: clearance{medium, allKinds, justFriends},
		wall:  label{veryLow, justFriends}, list: label{veryLow, justFriends},
		ceiling:  low,
		profile:  map[string]*field{},
		grant:    grant{ceiling: medium, floor: low},
		fineness: byVenue,
	}
}

// A viewer is a person, or their one app.
type viewer struct {
	*person
	app bool
}

func (v viewer) String() string {
	if v.app {
		return v.handle + "'s app"
	}
	return v.handle
}

type thing struct {
	kind           string
	owner, author  *person
	label          label
	shareable      bool
	parent, source *thing
	// text is the note on a copy.
	text    string
	place   place
	deleted bool
}

func (t *thing) isPost() bool { return postKinds.has(t.kind) }

func (t *thing) original() *thing {
	if t.source == nil {
		return t
	}
	return t.source.original()
}

// sources has the original first.
func (t *thing) sources() []*thing {
	if t.source == nil {
		return nil
	}
	return append(t.source.sources(), t.source)
}

// post is the one at the top of t's tree.
func (t *thing) post() *thing {
	if t.parent == nil {
		return t
	}
	return t.parent.post()
}

func (t *thing) exists() bool {
	return !t.deleted && (t.parent == nil || t.parent.exists()) && (t.source == nil || t.source.exists())
}

type world struct {
	people []*person
	// things has all that was ever made, oldest first.
	things []*thing
}
