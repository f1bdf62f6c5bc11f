// Package cursor prints and parses the cursors of paged lists.
//
// A cursor holds only what its reader has just been shown: the id of the last
// item and, for an object, when it was made. After a sighting, which has no id, it
// holds a number that means nothing. So it needs no signature, and can tell of
// nothing hidden.
package cursor

import (
	"encoding/base64"
	"encoding/binary"
	"time"

	"github.com/google/uuid"
)

const (
	memberKind = 'm'
	objectKind = 'o'
	placeKind  = 'p'

	idLength   = len(uuid.UUID{})
	timeLength = 8

	// minMicros is the start of the year 1, and maxMicros that of the year 10000.
	minMicros = -62_135_596_800_000_000
	maxMicros = 253_402_300_800_000_000
)

var encoding = base64.RawURLEncoding

// Member returns the cursor after a member.
func Member(id uuid.UUID) string {
	return encoding.EncodeToString(append([]byte{memberKind}, id[:]...))
}

// ParseMember is the inverse of [Member].
func ParseMember(text string) (id uuid.UUID, ok bool) {
	body, ok := decode(text, memberKind, idLength)
	if !ok {
		return uuid.Nil, false
	}
	return uuid.UUID(body), true
}

// Object returns the cursor after an object.
func Object(createdAt time.Time, id uuid.UUID) string {
	micros := uint64(createdAt.UnixMicro())
	return encoding.EncodeToString(binary.BigEndian.AppendUint64(append([]byte{objectKind}, id[:]...), micros))
}

// ParseObject is the inverse of [Object].
func ParseObject(text string) (createdAt time.Time, id uuid.UUID, ok bool) {
	body, ok := decode(text, objectKind, idLength+timeLength)
	if !ok {
		return time.Time{}, uuid.Nil, false
	}
	micros := binary.BigEndian.Uint64(body[idLength:])
	if micros >= maxMicros {
		return time.Time{}, uuid.Nil, false
	}
	return time.UnixMicro(int64(micros)).UTC(), uuid.UUID(body[:idLength]), true
}

// Place returns the cursor after a place, which may be of any year. tie orders
// the places of one time.
func Place(at time.Time, tie uuid.UUID) string {
	return encoding.EncodeToString(binary.BigEndian.AppendUint64(append([]byte{placeKind}, tie[:]...), uint64(at.UnixMicro()-minMicros)))
}

// ParsePlace is the inverse of [Place].
func ParsePlace(text string) (at time.Time, tie uuid.UUID, ok bool) {
	body, ok := decode(text, placeKind, idLength+timeLength)
	if !ok {
		return time.Time{}, uuid.Nil, false
	}
	micros := binary.BigEndian.Uint64(body[idLength:])
	if micros >= maxMicros-minMicros {
		return time.Time{}, uuid.Nil, false
	}
	return time.UnixMicro(int64(micros) + minMicros).UTC(), uuid.UUID(body[:idLength]), true
}

// decode accepts only the one spelling that this package prints.
func decode(text string, kind byte, length int) ([]byte, bool) {
	raw, err := encoding.DecodeString(text)
	if err != nil || len(raw) != 1+length || raw[0] != kind || encoding.EncodeToString(raw) != text {
		return nil, false
	}
	return raw[1:], true
}
