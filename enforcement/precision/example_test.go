package precision_test

import (
	"fmt"
	"time"

	"github.com/google/uuid"

	"github.com/lamplight/lamplight/enforcement/precision"
	"github.com/lamplight/lamplight/labels"
)

// A sister sees the café, colleagues see the city in working hours, and an app sees the country.
func Example() {
	const owner, sister, colleague = 1, 2, 3
	work, app := labels.Group(1), uuid.New()
	policy := precision.Policy{Owner: owner, Default: precision.Country, Rules: []*precision.Rule{
		{Licensee: precision.Licensee{User: sister}, Token: precision.Token{Level: precision.Venue, Named: true}},
		{Licensee: precision.Licensee{App: app}, Token: precision.Token{Level: precision.Country, Named: true}},
		{
			Licensee: precision.Licensee{Group: work}, Token: precision.Token{Level: precision.City, Named: true},
			Condition: precision.Condition{From: 9 * 60, Until: 17 * 60, Zone: time.UTC},
		},
	}}
	show := func(v precision.Viewer, hour int) {
		place := precision.Place{Country: "Portugal", City: "Porto", Venue: "Café Luz", At: time.Date(2026, 3, 13, hour, 0, 0, 0, time.UTC)}
		d := policy.Decide(v, place)
		seen := d.Coarsen(place)
		fmt.Printf("%q: %v\n", []string{seen.Country, seen.City, seen.Venue}, d.Reason)
	}

	show(precision.Viewer{User: sister}, 10)
	show(precision.Viewer{User: sister, App: app}, 10)
	show(precision.Viewer{User: colleague, Groups: work}, 10)
	show(precision.Viewer{User: colleague, Groups: work}, 20)
	// Output:
	// ["Portugal" "Porto" "Café Luz"]: a rule for this person matches
	// ["Portugal" "" ""]: a rule for this app gives it less than its user gets
	// ["Portugal" "Porto" ""]: a rule for one of their groups matches
	// ["" "" ""]: none of the rules for this person matches
}
