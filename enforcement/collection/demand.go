package collection

import (
	"encoding/binary"
	"slices"

	"github.com/lamplight/lamplight/objects"
)

// Demand says who must be able to read a fact for it to count. It takes the
// place of the paper's reader sets: where those flow up from the facts, a
// demand flows down from the viewer, who is always in Full or Waived.
//
// Its lists are sorted and shared, and must not be changed.
type Demand struct {
	// Full are those who must be able to read the whole fact.
	Full []objects.UserID
	// Waived are those who must pass only the parts that are not the Hider's.
	Waived []objects.UserID
	// Hider, unless zero, must have GRANT on the fact.
	Hider objects.UserID
}

// entering returns the demand inside a collection of owner's.
func (d Demand) entering(owner objects.UserID) Demand {
	d.Full = union(d.Full, []objects.UserID{owner})
	return d
}

// letsHide reports whether what author hides can count. A hider needs GRANT on every
// fact of a derivation, and has none on what someone else hid in it.
func (d Demand) letsHide(author objects.UserID) bool { return d.Hider == 0 || d.Hider == author }

// hiddenBy returns the demand on an atom that author hides.
func (d Demand) hiddenBy(author objects.UserID) Demand {
	return Demand{Waived: union(d.Waived, d.Full), Hider: author}
}

// then returns what d becomes along a path that led a snapshot's owner to inner.
func (d Demand) then(inner Demand) Demand {
	if inner.Hider != 0 {
		d = d.hiddenBy(inner.Hider)
	}
	return Demand{union(d.Full, inner.Full), union(d.Waived, inner.Waived), d.Hider}
}

// key is equal for equal demands.
func (d Demand) key() string {
	key := binary.AppendVarint(nil, int64(d.Hider))
	key = binary.AppendVarint(key, int64(len(d.Full)))
	for _, u := range slices.Concat(d.Full, d.Waived) {
		key = binary.AppendVarint(key, int64(u))
	}
	return string(key)
}

// trail is the demand at some point of an evaluation, and what a snapshot keeps of it. The two differ
// under the rules of a manager who takes one: the manager must read each fact then, but not ever after.
type trail struct {
	Demand
	kept Demand
}

func (t trail) entering(owner objects.UserID) trail {
	return trail{t.Demand.entering(owner), t.kept.entering(owner)}
}

func (t trail) hiddenBy(author objects.UserID) trail {
	return trail{t.Demand.hiddenBy(author), t.kept.hiddenBy(author)}
}

func (t trail) key() [2]string { return [2]string{t.Demand.key(), t.kept.key()} }

func union(a, b []objects.UserID) []objects.UserID {
	both := slices.Concat(a, b)
	slices.Sort(both)
	return slices.Compact(both)
}

// Audience is a set of people. The zero Audience is nobody.
type Audience struct {
	// AllBut makes it everyone except People.
	AllBut bool
	// People is sorted.
	People []objects.UserID
}

// Only returns the audience of these people.
func Only(people ...objects.UserID) Audience { return Audience{People: union(people, nil)} }

// AllBut returns the audience of everyone except these people.
func AllBut(people ...objects.UserID) Audience { return Audience{true, union(people, nil)} }

// Has reports whether u is in the audience.
func (a Audience) Has(u objects.UserID) bool {
	_, listed := slices.BinarySearch(a.People, u)
	return listed != a.AllBut
}

// And returns those who are in both audiences.
func (a Audience) And(b Audience) Audience {
	if a.AllBut && b.AllBut {
		return Audience{true, union(a.People, b.People)}
	}
	if a.AllBut {
		a, b = b, a
	}
	return Audience{People: slices.DeleteFunc(slices.Clone(a.People), func(u objects.UserID) bool { return !b.Has(u) })}
}

func (a Audience) hasAll(people []objects.UserID) bool {
	for _, u := range people {
		if !a.Has(u) {
			return false
		}
	}
	return true
}
