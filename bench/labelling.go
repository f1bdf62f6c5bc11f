package bench

import (
	"context"

	"github.com/lamplight/lamplight/bench/internal/labelling"
	"github.com/lamplight/lamplight/bench/internal/report"
)

const (
	disclosureSetup = "Bender et al. 2013: " + labelling.PublishedSetup
	perMillion      = "s per million queries"
)

func (s *session) labelling() labelling.Options {
	opts := s.sizes.labelling
	opts.Seed = s.Seed
	return opts
}

func measureLabelers(ctx context.Context, s *session, out *report.Experiment) error {
	result, err := labelling.Labelers(ctx, s.labelling())
	if err != nil {
		return err
	}
	vectors, baseline := report.Series{Name: "bit vectors"}, report.Series{Name: "LabelGen"}
	for _, p := range result.Points {
		vectors.Add(p.MaxAtoms, p.BitVectors)
		baseline.Add(p.MaxAtoms, p.LabelGen)
	}
	out.Ratios = append(out.Ratios, report.Ratio{Key: "labelerVsBaseline", What: "labelling with bit vectors, over LabelGen", Value: result.Ratio, Goal: 0.2})
	out.Figures = append(out.Figures, report.Figure{
		Name: "labeler", Title: "Labelling queries", X: "atoms at most", Unit: perMillion, LogY: true,
		Series: []report.Series{vectors, baseline, {
			Name: report.Sprintf("the paper's bit vectors take just over %v s", labelling.PublishedBitVectors), Published: disclosureSetup,
			Points: []report.Point{{X: labelling.PublishedMaxAtoms, Value: labelling.PublishedBitVectors}},
		}},
	})
	out.Note("Bit vectors take %.2f of LabelGen's time here, and %.2f to %.2f in the paper.", result.Ratio, labelling.PublishedRatioLow, labelling.PublishedRatioHigh)
	return nil
}

func measurePolicies(ctx context.Context, s *session, out *report.Experiment) error {
	points, err := labelling.Policies(ctx, s.labelling())
	if err != nil {
		return err
	}
	var series []report.Series
	for _, p := range points {
		name := report.Sprintf("%d × %d views", p.MaxPartitions, p.MaxViews)
		if len(series) == 0 || series[len(series)-1].Name != name {
			series = append(series, report.Series{Name: name})
		}
		series[len(series)-1].Add(p.Principals, p.Seconds)
	}
	out.Figures = append(out.Figures, report.Figure{
		Name: "policy", Title: "Checking labels against policies", X: "principals", Unit: perMillion, LogX: true, LogY: true,
		Series: append(series,
			report.Series{
				Name:      report.Sprintf("the paper's simple policies take %v to %v s", labelling.PublishedSimpleLow, labelling.PublishedSimpleHigh),
				Published: disclosureSetup,
				Points:    []report.Point{{X: 1e3, Value: labelling.PublishedSimpleLow}, {X: 1e6, Value: labelling.PublishedSimpleHigh}},
			},
			report.Series{
				Name: report.Sprintf("the paper's 5 × 50 views take about %v s", labelling.PublishedComplex), Published: disclosureSetup,
				Points: []report.Point{{X: 1e6, Value: labelling.PublishedComplex}},
			}),
	})
	out.Note("5 × 50 is a policy of up to 5 partitions of up to 50 views. For simple policies the paper gives a range, which is drawn at its ends.")
	return nil
}
