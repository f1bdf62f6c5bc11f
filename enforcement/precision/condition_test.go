package precision

import (
	"testing"
	"time"

	"github.com/lamplight/lamplight/internal/zones"
)

func zone(t testing.TB, name string) *time.Location {
	found, ok := zones.Find(name)
	if !ok {
		t.Fatalf("%s is unknown", name)
	}
	return found
}

func meets(c Condition, p Place) bool {
	return Policy{Owner: owner, Rules: []*Rule{rule(toReader, named(Exact)).when(c)}}.Decide(Viewer{User: reader}, p).Level == Exact
}

func TestDaysAndHours(t *testing.T) {
	rome := zone(t, "Europe/Rome")
	// In 2026, 13 March is a Friday. Rome skips 02:00 to 03:00 on 29 March, and has that hour twice on 25 October.
	for name, c := range map[string]struct {
		Condition
		in, out []string
	}{
		"until is excluded": {
			Condition{From: 9 * 60, Until: 17 * 60, Zone: time.UTC},
			[]string{"03-13T09:00:00", "03-13T16:59:59"}, []string{"03-13T08:59:59", "03-13T17:00:00"},
		},
		"until midnight": {
			Condition{Days: DaysOf(time.Friday), From: 22 * 60, Zone: time.UTC},
			[]string{"03-13T23:59:59"}, []string{"03-13T00:00:00", "03-14T00:00:00"},
		},
		"past midnight": {
			Condition{Days: DaysOf(time.Saturday), From: 22 * 60, Until: 2 * 60, Zone: time.UTC},
			[]string{"03-14T22:00:00", "03-15T01:59:59"}, []string{"03-14T01:00:00", "03-14T21:59:00", "03-15T02:00:00", "03-15T22:00:00"},
		},
		"the zone's own day": {
			Condition{Days: DaysOf(time.Friday), Zone: zone(t, "Asia/Kathmandu")},
			[]string{"03-12T18:15:00", "03-13T18:14:59"}, []string{"03-12T18:14:59", "03-13T18:15:00"},
		},
		"nine in winter and in summer": {
			Condition{From: 9 * 60, Until: 10 * 60, Zone: rome},
			[]string{"03-28T08:00:00", "03-29T07:00:00", "10-25T08:59:00"}, []string{"03-28T07:00:00", "03-29T08:00:00", "10-25T07:59:00"},
		},
		"an hour that is skipped, and one that comes twice": {
			Condition{From: 2 * 60, Until: 3 * 60, Zone: rome},
			[]string{"10-25T00:30:00", "10-25T01:30:00"}, []string{"03-29T00:59:59", "03-29T01:00:00", "10-25T02:00:00"},
		},
		"a short night": {
			Condition{Days: DaysOf(time.Saturday), From: 23 * 60, Until: 4 * 60, Zone: rome},
			[]string{"03-28T22:00:00", "03-29T01:59:00"}, []string{"03-29T02:00:00"},
		},
		"no zone":       {Condition{Days: DaysOf(time.Friday)}, nil, []string{"03-13T12:00:00"}},
		"no such clock": {Condition{Until: 25 * 60, Zone: time.UTC}, nil, []string{"03-13T12:00:00"}},
	} {
		for want, times := range map[bool][]string{true: c.in, false: c.out} {
			for _, at := range times {
				if meets(c.Condition, Place{At: instant("2026-" + at + "Z")}) != want {
					t.Errorf("%s: at %s it should be %t", name, at, want)
				}
			}
		}
	}
}

func TestNames(t *testing.T) {
	for pair, want := range map[[2]string]bool{
		{"porto", "PORTO"}: true, {"Košice", "KOSICE"}: true, {"Łódź", "lodz"}: true, {"Café", "cafe\u0301"}: true,
		{"Gießen", "GIESSEN"}: true, {"İzmir", "izmir"}: true, {"Αθήνα", "ΑΘΗΝΑ"}: true,
		{"L’Aquila", "l'aquila"}: true, {"Hawaiʻi", "Hawai‘i"}: true, {"New  York", "new york"}: true, {"New\u00a0York ", "New\tYork"}: true,
		{"New York", "NewYork"}: false, {"Porto", "Porto Alegre"}: false, {"Košice", "Kočise"}: false, {"東京", "京都"}: false,
	} {
		a, b := pair[0], pair[1]
		if SameName(a, b) != want || meets(Condition{City: NameOf(a)}, Place{City: b}) != want || meets(Condition{Venue: NameOf(b)}, Place{Venue: a}) != want {
			t.Errorf("whether %q is %q should be %t", a, b, want)
		}
	}
	for _, wanted := range []string{"Porto", "\u0301"} {
		if meets(Condition{Country: NameOf(wanted)}, Place{City: wanted}) {
			t.Errorf("a place with no country is in %q", wanted)
		}
	}
}

func TestTells(t *testing.T) {
	all := Condition{From: 60, Zone: time.UTC, Country: NameOf("a"), City: NameOf("b"), Venue: NameOf("c")}
	for token, want := range map[Token]Tells{
		named(None): {}, named(Country): {City: true, Venue: true}, named(City): {Venue: true}, named(Venue): {}, unnamed(Exact): {Hours: true},
	} {
		if got := all.Tells(token); got != want {
			t.Errorf("%+v: got %+v, want %+v", token, got, want)
		}
	}
	for name, want := range map[string]bool{
		"UTC": false, "Etc/UTC": false, "GMT": false, "Etc/GMT+1": true, "Europe/London": true, "Asia/Tokyo": true,
	} {
		if days := (Condition{Days: DaysOf(time.Friday), Zone: zone(t, name)}); days.Tells(unnamed(City)).anything() != want {
			t.Errorf("whether a day in %s tells should be %t", name, want)
		}
	}
}

func TestParseClock(t *testing.T) {
	for text, want := range map[string]Clock{"00:00": 0, "09:05": 545, "9:05": 545, "23:59": 1439, "24:00": EndOfDay} {
		if got, err := ParseClock(text); got != want || err != nil {
			t.Errorf("%q gives %v, %v", text, got, err)
		}
	}
	for _, text := range []string{"", "25:00", "24:01", "09:60", "9", "09:5", "-1:00", "+9:00", "09:00:00", "9am", " 09:00", "09.00"} {
		if got, err := ParseClock(text); err == nil {
			t.Errorf("%q gives %v", text, got)
		}
	}
}

func FuzzParseClock(f *testing.F) {
	f.Add("09:00")
	f.Add("24:00")
	f.Fuzz(func(t *testing.T, text string) {
		if clock, err := ParseClock(text); err == nil {
			if again, err := ParseClock(clock.String()); again != clock || clock > EndOfDay || err != nil {
				t.Errorf("%q gives %v, and then %v, %v", text, clock, again, err)
			}
		}
	})
}
