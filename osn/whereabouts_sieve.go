package osn

import (
	"bytes"
	"cmp"
	"crypto/sha256"
	"encoding/binary"
	"slices"
	"time"

	"github.com/google/uuid"

	"github.com/lamplight/lamplight/enforcement/precision"
	"github.com/lamplight/lamplight/objects"
	"github.com/lamplight/lamplight/osn/internal/cursor"
)

// glimpse is a coarsened location. It holds nothing that its viewer may not know.
type glimpse struct {
	// who is zero where the owner is not named.
	who   objects.UserID
	place precision.Place
	level precision.Level
	tie   uuid.UUID
}

// placeMark is a position in a list of places: a time, and what orders those that share it.
type placeMark struct {
	at  time.Time
	tie uuid.UUID
}

// compare orders marks as lists have them, newest first.
func (m placeMark) compare(other placeMark) int {
	return cmp.Or(other.at.Compare(m.at), bytes.Compare(other.tie[:], m.tie[:]))
}

func (g glimpse) mark() placeMark { return placeMark{g.place.At, g.tie} }

func (g glimpse) cursor() string { return cursor.Place(g.place.At, g.tie) }

// placesAfter vets a page of places. It returns nil for the first page.
func (p Page) placesAfter(maxSize int) (*placeMark, error) {
	if err := p.checkSize(maxSize); err != nil || p.After == "" {
		return nil, err
	}
	at, tie, ok := cursor.ParsePlace(p.After)
	if !ok {
		return nil, errBadCursor
	}
	return &placeMark{at, tie}, nil
}

// sieve filters, counts and orders glimpses, and keeps a page of them. It never
// gets a true place, so none of that can depend on one.
type sieve struct {
	viewer               Viewer
	country, city, venue soughtName
	after                *placeMark
	counts               bool
	// room is one more than the page, which tells whether there is a next.
	room  int
	kept  []glimpse
	total int
}

func newSieve(v Viewer, f PlaceFilter, page Page, after *placeMark) *sieve {
	return &sieve{
		viewer: v, country: soughtName(f.Country), city: soughtName(f.City), venue: soughtName(f.Venue),
		after: after, counts: page.Count, room: page.First + 1,
	}
}

// floor returns the time before which nothing matters any more, or nil.
func (s *sieve) floor() *time.Time {
	if s.counts || len(s.kept) < s.room {
		return nil
	}
	return &s.kept[s.room-1].place.At
}

func (s *sieve) offer(g glimpse, secret uuid.UUID) {
	if !s.country.matches(g.place.Country) || !s.city.matches(g.place.City) || !s.venue.matches(g.place.Venue) {
		return
	}
	s.total++
	if len(s.kept) == s.room && g.place.At.Before(s.kept[s.room-1].place.At) {
		return
	}
	if g.tie = s.tieOf(g, secret); s.after != nil && g.mark().compare(*s.after) <= 0 {
		return
	}
	i, _ := slices.BinarySearchFunc(s.kept, g.mark(), func(kept glimpse, m placeMark) int { return kept.mark().compare(m) })
	s.kept = slices.Insert(s.kept, i, g)
	s.kept = s.kept[:min(len(s.kept), s.room)]
}

// tieOf differs for each viewer, app and token, so that no two cursors can show an
// unnamed sighting to be one that somebody knows by name.
func (s *sieve) tieOf(g glimpse, secret uuid.UUID) uuid.UUID {
	app := s.viewer.App()
	text := append(append(make([]byte, 0, sha256.BlockSize), secret[:]...), app[:]...)
	text = binary.BigEndian.AppendUint64(text, uint64(s.viewer.user))
	text = binary.BigEndian.AppendUint64(text, uint64(g.who))
	sum := sha256.Sum256(append(text, byte(g.level)))
	return uuid.UUID(sum[:len(uuid.UUID{})])
}

// soughtName is a part of a filter.
type soughtName string

// matches takes on the spelling that matched, which the next is likely to have too.
func (n *soughtName) matches(name string) bool {
	if *n == "" || name == string(*n) {
		return true
	}
	if name == "" || !precision.SameName(name, string(*n)) {
		return false
	}
	*n = soughtName(name)
	return true
}
