package bench

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/lamplight/lamplight/bench/internal/report"
	"github.com/lamplight/lamplight/bench/internal/world"
	"github.com/lamplight/lamplight/osn"
)

const (
	// The paper's queries find about as many as sightingsPage.
	sightingsPage = 100
	rulesGoal     = 1.2
)

func measureWhereabouts(ctx context.Context, s *session, out *report.Experiment) error {
	atlas, err := s.lab.Atlas(ctx, cmp.Or(s.Locations, s.sizes.locations))
	if err != nil {
		return err
	}
	searches, err := atlas.Searches(ctx, s.sizes.searches)
	if err != nil {
		return err
	}
	var sides []side
	for _, page := range []osn.Page{{First: sightingsPage}, {First: sightingsPage, Count: true}} {
		sides = append(sides,
			readWhereabouts(ctx, atlas.Unruled, searches, page, func(q world.Search) []time.Time { return q.Unruled }),
			readWhereabouts(ctx, atlas.Service, searches, page, func(q world.Search) []time.Time { return q.Ruled }))
	}
	m, err := s.compare(ctx, s.Time, sides...)
	if err != nil {
		return err
	}
	out.Ratios = append(out.Ratios,
		m.ratio("precisionVsNoRules", "a page of whereabouts under precision rules, over the same with none", 1, 0, rulesGoal),
		m.ratio("precisionCountVsNoRules", "that page with its count, over the same with no rules", 3, 2, rulesGoal))
	out.Figures = append(out.Figures, m.bars("whereabouts", "Searching friends' locations",
		"a page, no rules", "a page, rules", "with the count, no rules", "with the count, rules"))

	var ruled, unruled int
	for _, q := range searches {
		ruled, unruled = ruled+len(q.Ruled), unruled+len(q.Unruled)
	}
	out.Note("%d members of a synthetic graph have %d locations, %d to a post, and %d rules drawn as in the paper.",
		atlas.Users, atlas.Locations, world.LocationsPerPost, atlas.Rules)
	out.Note("Each of %d members searches for a random country, city or venue, and finds %d on average, or %d with no rules. A page holds %d.",
		len(searches), ruled/len(searches), unruled/len(searches), sightingsPage)
	out.Note("Both sides read the same tables and check labels. A ratio can be below 1, since a search skips the friends " +
		"whose rules could show no match. In the paper, enforcement doubles the time of a bare query.")
	return nil
}

func readWhereabouts(ctx context.Context, site *osn.Service, searches []world.Search, page osn.Page, expected func(world.Search) []time.Time) side {
	return timed(searches, func(q world.Search) (list osn.List[osn.Sighting], err error) {
		err = site.Read(ctx, q.Reader.Viewer, func(snap *osn.Snapshot) error {
			list, err = snap.Whereabouts(ctx, q.Filter, page)
			return err
		})
		return list, err
	}, func(q world.Search, list osn.List[osn.Sighting]) error {
		want := expected(q)
		if page.Count && list.Total != len(want) {
			return fmt.Errorf("a search for %v counts %d, and not %d", q.Filter, list.Total, len(want))
		}
		if !slices.EqualFunc(list.Items, want[:min(len(want), page.First)], func(s osn.Sighting, at time.Time) bool { return s.Place.At.Equal(at) }) {
			return fmt.Errorf("a search for %v gives %d sightings that are not the newest of the %d in sight", q.Filter, len(list.Items), len(want))
		}
		return nil
	})
}
