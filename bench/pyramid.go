package bench

import (
	"context"
	"fmt"
	"slices"

	"github.com/lamplight/lamplight/bench/internal/report"
	"github.com/lamplight/lamplight/bench/internal/world"
	"github.com/lamplight/lamplight/enforcement/collection"
	"github.com/lamplight/lamplight/objects"
)

func measurePyramids(ctx context.Context, s *session, out *report.Experiment) error {
	for _, flavour := range []struct {
		key, file, what string
		joinOfUnions    bool
	}{{"unionOfJoins", "maf-uoj", "a union of joins", false}, {"joinOfUnions", "maf-jou", "a join of unions", true}} {
		sc := scenario{key: flavour.key, what: flavour.what, figure: report.Figure{
			Name: flavour.file, Title: "Master, aggregators and followers: " + flavour.what, X: "draws for each follower", Unit: "ms",
		}}
		for _, size := range s.sizes.followerFacts {
			p, err := world.NewPyramid(s.Seed, size, flavour.joinOfUnions)
			if err != nil {
				return err
			}
			sc.cases = append(sc.cases, scenarioCase{size, p.Facts, [...]side{
				evaluatePyramid(ctx, p, collection.Evaluator{Source: &p.Sources[world.Public], Viewer: world.Master, Unguarded: true}),
				evaluatePyramid(ctx, p, collection.Evaluator{Source: &p.Sources[world.Public], Viewer: world.Master}),
				evaluatePyramid(ctx, p, collection.Evaluator{Source: &p.Sources[world.Known], Viewer: world.Master}),
			}})
		}
		if err := s.compareConditions(ctx, sc, out); err != nil {
			return err
		}
	}
	out.Note("%d followers feed %d aggregators, one each. A follower's facts are so many draws from as many values, of which about 63%% are distinct.",
		world.Followers, world.Aggregators)
	out.Note("It runs on the evaluator alone, in memory. A follower's facts share one set of readers, which is checked once for each batch of them.")
	return nil
}

func evaluatePyramid(ctx context.Context, p *world.Pyramid, e collection.Evaluator) side {
	return timed([]*world.Pyramid{p}, func(p *world.Pyramid) ([]collection.Item, error) {
		results, err := e.Evaluate(ctx, p.Top)
		if err != nil {
			return nil, err
		}
		return results[0].Items(), nil
	}, func(p *world.Pyramid, items []collection.Item) error {
		got := make([]objects.UserID, len(items))
		for i, item := range items {
			got[i] = item.Values[0].User()
		}
		if slices.Sort(got); !slices.Equal(got, p.Items) {
			return fmt.Errorf("the master has %d items that are not the %d that the rules derive", len(got), len(p.Items))
		}
		return nil
	})
}
