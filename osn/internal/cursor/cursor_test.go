package cursor_test

import (
	"testing"
	"time"

	"github.com/google/uuid"

	"github.com/lamplight/lamplight/osn/internal/cursor"
)

var (
	someID   = uuid.MustParse("0b6f5c1e-2d3a-4b7c-8e9f-a1b2c3d4e5f6")
	someTime = time.Date(2026, 3, 1, 12, 0, 0, 123456000, time.UTC)
)

func TestACursorParsesOnlyAsItsOwnKind(t *testing.T) {
	member, object := cursor.Member(someID), cursor.Object(someTime, someID)
	if id, ok := cursor.ParseMember(member); !ok || id != someID {
		t.Errorf("member: got %v, %v", id, ok)
	}
	if at, id, ok := cursor.ParseObject(object); !ok || id != someID || !at.Equal(someTime) {
		t.Errorf("object: got %v, %v, %v", at, id, ok)
	}
	if _, ok := cursor.ParseMember(object); ok {
		t.Error("an object's cursor parsed as a member's")
	}
	for _, text := range []string{member, object[1:], object + "\n", cursor.Object(someTime.AddDate(9000, 0, 0), someID)} {
		if _, _, ok := cursor.ParseObject(text); ok {
			t.Errorf("%q parsed", text)
		}
	}
}

func TestAPlacesCursorHoldsAnyYear(t *testing.T) {
	for year, valid := range map[int]bool{0: false, 1: true, 1969: true, 9999: true, 10000: false} {
		want := time.Date(year, time.January, 1, 0, 0, 0, 0, time.UTC)
		if at, tie, ok := cursor.ParsePlace(cursor.Place(want, someID)); ok != valid || ok && (tie != someID || !at.Equal(want)) {
			t.Errorf("the year %d: got %v, %v, %v", year, at, tie, ok)
		}
	}
}

func FuzzWhatParsesPrintsTheSame(f *testing.F) {
	for _, seed := range []string{"", "=", cursor.Member(someID), cursor.Object(someTime, someID), cursor.Place(someTime, someID)} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		if id, ok := cursor.ParseMember(text); ok && cursor.Member(id) != text {
			t.Errorf("%q came back as %q", text, cursor.Member(id))
		}
		if at, id, ok := cursor.ParseObject(text); ok && cursor.Object(at, id) != text {
			t.Errorf("%q came back as %q", text, cursor.Object(at, id))
		}
		if at, tie, ok := cursor.ParsePlace(text); ok && cursor.Place(at, tie) != text {
			t.Errorf("%q came back as %q", text, cursor.Place(at, tie))
		}
	})
}
