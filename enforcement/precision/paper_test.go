package precision

import (
	"fmt"
	"slices"
	"testing"
	"time"

	"github.com/lamplight/lamplight/objects"
)

// The paper's building, floor and room are country, city and venue here.

const alice, bob, eve objects.UserID = 1020, 1021, 1022

func forAlice(level Level, from, until Clock, building string) *Rule {
	return &Rule{
		Licensee: Licensee{User: alice}, Token: named(level),
		Condition: Condition{From: from * 60, Until: until * 60, Zone: time.UTC, Country: NameOf(building)},
	}
}

var (
	figure5 = Policy{Owner: bob, Default: Initial, Rules: []*Rule{forAlice(Country, 0, 23, "")}}
	figure6 = Policy{Owner: eve, Default: Initial, Rules: []*Rule{forAlice(Exact, 6, 13, "Benton"), forAlice(City, 0, 13, "Kreger")}}
)

func event(building, floor, room, clock string) Place {
	return Place{Country: building, City: floor, Venue: room, At: instant("2009-03-13T" + clock + ":00Z")}
}

// events is the table behind Figure 8. What the figure withholds is made up.
var events = []struct {
	policy Policy
	Place
}{
	{figure5, event("Benton", "2", "201", "10:40")},
	{figure5, event("Benton", "2", "201", "10:41")},
	{figure5, event("Benton", "1", "105", "11:41")},
	{figure5, event("Laws", "1", "100", "12:00")},
	{figure6, event("Benton", "1", "105", "10:42")},
	{figure6, event("Benton", "2", "201", "11:42")},
	{figure6, event("Benton", "2", "205", "11:44")},
	{figure6, event("Kreger", "1", "110", "12:43")},
	{figure6, event("Kreger", "2", "222", "12:43")},
	{figure6, event("Benton", "2", "201", "13:43")},
}

// askAsAlice filters what is left after coarsening, as section 6.1 does.
func askAsAlice(where func(Place) bool) (rows []string) {
	for _, e := range events {
		if seen := e.policy.Decide(Viewer{User: alice}, e.Place).Coarsen(e.Place); where(seen) {
			rows = append(rows, fmt.Sprintf("%d %s room=%s floor=%s %s", e.policy.Owner, seen.Country, seen.Venue, seen.City, seen.At.Format("15:04")))
		}
	}
	return rows
}

func wantLevels(t *testing.T, p Policy, want map[Place]Level) {
	t.Helper()
	for place, level := range want {
		if got := p.Decide(Viewer{User: alice}, place); got.Level != level {
			t.Errorf("%+v gives %v (%v), want %v", place, got.Level, got.Reason, level)
		}
	}
}

func TestFigure5BobsRuleForAlice(t *testing.T) {
	wantLevels(t, figure5, map[Place]Level{
		event("Benton", "2", "201", "00:00"): Country,
		event("Laws", "1", "100", "22:59"):   Country,
		event("Benton", "2", "201", "23:00"): None,
	})
}

func TestFigure6EvesRulesForAlice(t *testing.T) {
	wantLevels(t, figure6, map[Place]Level{
		event("Benton", "2", "201", "05:59"): None,
		event("Benton", "2", "201", "06:00"): Exact,
		event("Benton", "2", "201", "13:00"): None,
		event("Kreger", "1", "110", "05:59"): City,
		event("Kreger", "1", "110", "13:00"): None,
		event("Laws", "1", "100", "10:00"):   None,
	})
}

func TestFigure7AlicesQueryGivesFigure8(t *testing.T) {
	got := askAsAlice(func(p Place) bool { return SameName(p.Country, "Benton") || SameName(p.Country, "Kreger") })
	// The figure's last row is there only to show what Alice does not get.
	want := []string{
		"1021 Benton room= floor= 10:40",
		"1021 Benton room= floor= 10:41",
		"1021 Benton room= floor= 11:41",
		"1022 Benton room=105 floor=1 10:42",
		"1022 Benton room=201 floor=2 11:42",
		"1022 Benton room=205 floor=2 11:44",
		"1022 Kreger room= floor=1 12:43",
		"1022 Kreger room= floor=2 12:43",
	}
	if !slices.Equal(got, want) {
		t.Errorf("got  %q\nwant %q", got, want)
	}
}

func TestSection44ARoomIsNotFoundByAsking(t *testing.T) {
	got := askAsAlice(func(p Place) bool { return p.Country == "Benton" && p.Venue == "201" })
	if want := []string{"1022 Benton room=201 floor=2 11:42"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}
