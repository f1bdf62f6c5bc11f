package friends

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/lamplight/lamplight/osn"
	"github.com/lamplight/lamplight/web/internal/view"
)

// namedInOutcome is how many of an outcome's friends are named before the rest fold away.
const namedInOutcome = 6

// Outcome is what a change does to each of some friends alike.
type Outcome struct {
	Named, Others []view.Person
	Before, After Access
	Opens, Closes osn.Tally
	// EndedRules counts the rules on places that each has passed on, and that would end.
	EndedRules  int
	Collections osn.CollectionEffect
}

// Outcomes gathers the friends whom a change affects alike. What opens most comes first.
func Outcomes(effect osn.Effect) []Outcome {
	var outcomes []Outcome
	places := map[string]int{}
	for _, f := range effect.Friends {
		key := fmt.Sprintf("%#v %#v %v %v %d %v", f.Before, f.After, f.Opens, f.Closes, f.LosesDelegations, f.Collections)
		if _, known := places[key]; !known {
			places[key] = len(outcomes)
			outcomes = append(outcomes, Outcome{
				Before: Describe(f.Before), After: Describe(f.After), Opens: f.Opens, Closes: f.Closes, EndedRules: f.LosesDelegations,
				Collections: f.Collections,
			})
		}
		if o := &outcomes[places[key]]; len(o.Named) < namedInOutcome {
			o.Named = append(o.Named, view.PersonOf(&f.Member))
		} else {
			o.Others = append(o.Others, view.PersonOf(&f.Member))
		}
	}
	slices.SortStableFunc(outcomes, func(a, b Outcome) int {
		return cmp.Or(b.Opens.Posts-a.Opens.Posts, b.Closes.Posts-a.Closes.Posts)
	})
	return outcomes
}
