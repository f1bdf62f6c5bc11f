package report

import (
	"encoding/xml"
	"slices"
	"strings"
	"testing"
)

var (
	lineFigure = Figure{Title: "Chains <&>", X: "shares", Unit: "ms", Ticks: []float64{1, 50}, LogY: true, Series: []Series{
		{Name: "ours", Points: []Point{{X: 1, Value: 0.01234}, {X: 2, Value: 1}, {X: 3, Value: 1234.5}}},
		{Name: "theirs take 80 ms", Published: "an old PC", Points: []Point{{X: 50, Value: 80}}},
	}}
	example = Report{
		Seconds: 61.4, Seed: 7, Graph: &Graph{Synthetic, 15_000, 200_000},
		Machine: Machine{CPU: "a CPU", Cores: 2, OS: "linux", Go: "go1", PostgreSQL: "15"},
		Experiments: []Experiment{
			{
				Name: "chain", Title: "Chains", OnGraph: true, Figures: []Figure{lineFigure}, Notes: []string{"A note."},
				Ratios: []Ratio{{Key: "fast", What: "a over b", Value: 3, Goal: 3, Milliseconds: []float64{6, 2}}, {Key: "slow", What: "c over d", Value: 1.31, Goal: 1.3}},
			},
			{Name: "scale", Title: "Scale", Omitted: []string{"it needs more users"}},
		},
	}
)

func TestTables(t *testing.T) {
	t.Parallel()
	const want = `Graph:    synthetic, with 15,000 users and 200,000 friendships
Machine:  2 cores (a CPU), linux, go1, PostgreSQL 15
Run:      61 s, seed 7; times are medians unless named otherwise

Chains
    shares    ours  (ms)
         1  0.0123
         3   1,234
  On other hardware: theirs take 80 ms, for 50 shares.
  A note.

Ratios
  key   ratio  goal           what
  fast  3.00   ≤ 3    met     a over b (6.00 and 2.00 ms)
  slow  1.31   ≤ 1.3  MISSED  c over d

Not measured
  scale: it needs more users.
`
	var got strings.Builder
	if err := example.WriteTables(&got); err != nil || got.String() != want {
		t.Errorf("got %v and\n%s", err, &got)
	}
}

func TestPlotsAreWellFormedAndSayWhoseFiguresTheyShow(t *testing.T) {
	t.Parallel()
	lonePoint := Figure{Title: "One", X: "x", LogX: true, LogY: true, Series: []Series{{Points: []Point{{X: 1, Value: 10}}}}}
	bars := Figure{Title: "Bars", Series: []Series{{Points: []Point{{Case: "a < b", Value: 2.5}}}}}
	for _, c := range []struct {
		figure Figure
		want   []string
	}{
		{lineFigure, []string{"Chains <&>", "theirs take 80 ms (other hardware)", "from other hardware (an old PC)", "Graph: synthetic", "1,234"}},
		{lonePoint, []string{"10.0"}},
		{bars, []string{"a < b", "2.50"}},
	} {
		svg := plot(c.figure, example.caption(example.Experiments[0], c.figure))
		var parsed struct {
			Texts []string `xml:"text"`
		}
		if err := xml.Unmarshal([]byte(svg), &parsed); err != nil || strings.Contains(svg, "NaN") || strings.Contains(svg, "Inf") {
			t.Errorf("%v in\n%s", err, svg)
		}
		for _, want := range c.want {
			if !strings.Contains(strings.Join(parsed.Texts, " "), want) {
				t.Errorf("%q is missing from %q", want, parsed.Texts)
			}
		}
	}
}

func TestAxesSpanTheirValues(t *testing.T) {
	t.Parallel()
	if got := valueTicks([]float64{0.3, 80}, true); !slices.Equal(got, []float64{0.1, 1, 10, 100}) {
		t.Errorf("log ticks are %v", got)
	}
	if got := valueTicks([]float64{18, 143}, false); !slices.Equal(got, []float64{0, 50, 100, 150}) {
		t.Errorf("even ticks are %v", got)
	}
	if got := (scale{low: 1, high: 100, start: 300, end: 100, log: true}).at(10); got != 200 {
		t.Errorf("10 lies at %v, want halfway", got)
	}
}
