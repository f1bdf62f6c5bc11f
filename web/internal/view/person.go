package view

import (
	"context"
	"hash/crc32"
	"unicode"

	"github.com/lamplight/lamplight/osn"
)

// tints is how many colours the stylesheet has for avatars.
const tints = 6

// Person is a member as pages name them.
type Person struct {
	Name, Handle string
	// Picture is the address of their picture, if the viewer may see one.
	Picture string
}

// PersonOf names a member, without their picture. Nil, which is one behind a block, is just "Someone".
func PersonOf(m *osn.Member) Person {
	if m == nil {
		return Person{Name: "Someone"}
	}
	return Person{Name: m.Name, Handle: m.Handle}
}

// Persons names members, with their pictures.
func Persons(ctx context.Context, snap *osn.Snapshot, members []osn.Member) ([]Person, error) {
	known := make([]*osn.Member, len(members))
	for i := range members {
		known[i] = &members[i]
	}
	return PersonsOf(ctx, snap, known)
}

// PersonsOf is [Persons] for a list in which nil stands for one behind a block.
func PersonsOf(ctx context.Context, snap *osn.Snapshot, members []*osn.Member) ([]Person, error) {
	people, known := make([]Person, len(members)), make([]osn.Member, len(members))
	for i, m := range members {
		if people[i] = PersonOf(m); m != nil {
			known[i] = *m
		}
	}
	pictures, err := snap.Pictures(ctx, known)
	for i, picture := range pictures {
		if picture != nil {
			people[i].Picture = picture.ThumbnailURL()
		}
	}
	return people, err
}

// URL is the address of their profile. A handle needs no escaping.
func (p Person) URL() string { return "/people/" + p.Handle }

// Initial is the letter on their avatar.
func (p Person) Initial() string {
	for _, r := range p.Name + p.Handle {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return string(unicode.ToUpper(r))
		}
	}
	return ""
}

// Tint is the number of their avatar's colour.
func (p Person) Tint() uint32 { return crc32.ChecksumIEEE([]byte(p.Handle)) % tints }

// People is the start of a list of people, and how many more it has.
type People struct {
	Named  []Person
	Others int
}

// Count is the length of the whole list.
func (p People) Count() int { return len(p.Named) + p.Others }

// pictured names, with their pictures, the members whom who finds behind objs.
func pictured(ctx context.Context, snap *osn.Snapshot, who behind, objs []osn.Object) ([]Person, error) {
	members, err := who(ctx, objs)
	if err != nil {
		return nil, err
	}
	return PersonsOf(ctx, snap, members)
}

// behind is a method like [osn.Snapshot.Owners].
type behind func(context.Context, []osn.Object) ([]*osn.Member, error)

// owners names the owner of each object, without their picture.
func owners(ctx context.Context, snap *osn.Snapshot, objs []osn.Object) ([]Person, error) {
	members, err := snap.Owners(ctx, objs)
	people := make([]Person, len(members))
	for i, m := range members {
		people[i] = PersonOf(m)
	}
	return people, err
}
