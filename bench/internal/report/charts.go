package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
)

// scale maps values from low to high onto pixels from start to end.
type scale struct {
	low, high, start, end float64
	log                   bool
}

func (s scale) at(v float64) float64 {
	part := (v - s.low) / (s.high - s.low)
	if s.log {
		part = math.Log(v/s.low) / math.Log(s.high/s.low)
	}
	return s.start + part*(s.end-s.start)
}

// valueTicks returns at least two round numbers that span the values, which are
// positive: powers of ten, or else even steps from zero.
func valueTicks(values []float64, log bool) (ticks []float64) {
	high := slices.Max(values)
	if log {
		for power := int(math.Floor(math.Log10(slices.Min(values)))); len(ticks) < 2 || ticks[len(ticks)-1] < high; power++ {
			ticks = append(ticks, math.Pow10(power))
		}
		return ticks
	}
	step := math.Pow10(int(math.Floor(math.Log10(high / 2))))
	for _, factor := range []float64{2, 2.5, 2} {
		if high/step > 6 {
			step *= factor
		}
	}
	for i := range int(math.Ceil(high/step)) + 1 {
		ticks = append(ticks, float64(i)*step)
	}
	return ticks
}

// tickLabel is number without the zeros at its end.
func tickLabel(v float64) string {
	label := number(v)
	if strings.Contains(label, ".") {
		label = strings.TrimSuffix(strings.TrimRight(label, "0"), ".")
	}
	return label
}

func coordinates(series []Series) (xs, values []float64) {
	for _, s := range series {
		for _, p := range s.Points {
			xs, values = append(xs, p.X), append(values, p.Value)
		}
	}
	return xs, values
}

func (c *canvas) lines(f Figure) {
	const (
		left, right = margin + 52, plotWidth - margin
		height      = 300
		// inset keeps the first and last marks off the axis, and leaves room for the last one's value.
		insetLeft, insetRight = 24, 56
	)
	unit := f.Unit
	if f.LogY {
		unit += ", log scale"
	}
	c.y += 30
	c.text(margin, c.y, "tick", unit)
	top := c.y + 18
	bottom := top + height

	xs, values := coordinates(f.Series)
	ticks := valueTicks(values, f.LogY)
	y := scale{ticks[0], ticks[len(ticks)-1], bottom, top, f.LogY}
	for _, tick := range ticks {
		c.line(left, y.at(tick), right, y.at(tick), "grid")
		c.text(left-8, y.at(tick)+4.5, "tick end", tickLabel(tick))
	}
	x := scale{slices.Min(xs), max(slices.Max(xs), slices.Min(xs)+1), left + insetLeft, right - insetRight, f.LogX}
	if ticks = f.Ticks; ticks == nil {
		ticks = slices.Compact(slices.Sorted(slices.Values(xs)))
	}
	c.line(left, bottom, right, bottom, "axis")
	for _, tick := range ticks {
		c.line(x.at(tick), bottom, x.at(tick), bottom+5, "axis")
		c.text(x.at(tick), bottom+20, "tick middle", tickLabel(tick))
	}
	c.text((left+right)/2, bottom+42, "middle", f.X)

	var ends []label
	for i, s := range f.measured() {
		var path []string
		for _, p := range s.Points {
			path = append(path, fmt.Sprintf("%.1f,%.1f", x.at(p.X), y.at(p.Value)))
			c.dot(x.at(p.X), y.at(p.Value), 3.2, colour(i))
		}
		fmt.Fprintf(c, `<polyline points="%s" fill="none" stroke="%s" stroke-width="2" stroke-linejoin="round"/>`+"\n", strings.Join(path, " "), colour(i))
		last := s.Points[len(s.Points)-1]
		ends = append(ends, label{x.at(last.X), y.at(last.Value), number(last.Value)})
	}
	for i, s := range f.published() {
		for _, p := range s.Points {
			c.hollow(x.at(p.X), y.at(p.Value), i)
		}
		last := s.Points[len(s.Points)-1]
		ends = append(ends, label{x.at(last.X), y.at(last.Value), tickLabel(last.Value)})
	}
	c.labels(ends)
	c.y = bottom + 54
}

// label is the value of the mark at x and y.
type label struct {
	x, y float64
	text string
}

// labels writes each to the right of its mark, moved down as far as keeps them apart.
func (c *canvas) labels(all []label) {
	slices.SortFunc(all, func(a, b label) int { return cmp.Or(cmp.Compare(a.x, b.x), cmp.Compare(a.y, b.y)) })
	for i := range all {
		if i > 0 && all[i-1].x == all[i].x {
			all[i].y = max(all[i].y, all[i-1].y+14)
		}
		c.text(all[i].x+12, all[i].y+4.5, "", all[i].text)
	}
}

func (c *canvas) bars(f Figure) {
	const gap = 14
	thickness := 26.0
	if len(f.Series) > 1 {
		thickness = 17
	}
	cases, left := f.Series[0].Points, 0.0
	for _, p := range cases {
		left = max(left, margin+textWidth(p.Case)+10)
	}
	group := thickness * float64(len(f.Series))
	top := c.y + 16
	bottom := top + gap + (group+gap)*float64(len(cases))

	_, values := coordinates(f.Series)
	ticks := valueTicks(values, false)
	x := scale{0, ticks[len(ticks)-1], left, plotWidth - margin - 40, false}
	for _, tick := range ticks {
		c.line(x.at(tick), top, x.at(tick), bottom, "grid")
		c.text(x.at(tick), bottom+18, "tick middle", tickLabel(tick))
	}
	c.text((x.start+x.end)/2, bottom+40, "middle", f.Unit)
	for i, p := range cases {
		y := top + gap + (group+gap)*float64(i)
		c.text(left-10, y+group/2+4.5, "end", p.Case)
		for j, s := range f.Series {
			value, y := s.Points[i].Value, y+thickness*float64(j)
			fmt.Fprintf(c, `<rect x="%.1f" y="%.1f" width="%.1f" height="%.1f" fill="%s"/>`+"\n", left, y+1, x.at(value)-left, thickness-2, colour(j))
			c.text(x.at(value)+6, y+thickness/2+4.5, "", number(value))
		}
	}
	c.line(left, top, left, bottom, "axis")
	c.y = bottom + 52
}
