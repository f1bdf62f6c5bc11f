package labelling

import (
	"fmt"
	"testing"
)

// The benchmarks run the experiments at their default size, for profiling.

func BenchmarkLabelers(b *testing.B) {
	for b.Loop() {
		result, err := Labelers(b.Context(), Options{})
		if err != nil {
			b.Fatal(err)
		}
		for _, p := range result.Points {
			b.Logf("up to %2d atoms: LabelGen %.3f s, bit vectors %.3f s, ratio %.3f", p.MaxAtoms, p.LabelGen, p.BitVectors, p.Ratio)
		}
		b.ReportMetric(result.Ratio, "labelerVsBaseline")
	}
}

func BenchmarkPolicies(b *testing.B) {
	for b.Loop() {
		points, err := Policies(b.Context(), Options{})
		if err != nil {
			b.Fatal(err)
		}
		for _, p := range points {
			b.ReportMetric(p.Seconds, fmt.Sprintf("s/%dx%dx%d", p.MaxPartitions, p.MaxViews, p.Principals))
		}
	}
}
