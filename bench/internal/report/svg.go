package report

import (
	"fmt"
	"html"
	"strings"
	"unicode/utf8"
)

// Sizes are in pixels. Text is not measured, so charWidth is a generous mean.
const (
	plotWidth    = 760
	margin       = 28
	charWidth    = 7.6
	captionChars = 118
)

// colours are Okabe and Ito's, which people with any common colour blindness can tell apart.
var colours = []string{"#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00"}

const (
	ink   = "#1f2430"
	style = `text{font:13px system-ui,-apple-system,"Segoe UI",Helvetica,Arial,sans-serif;fill:` + ink + `}` +
		`.title{font-size:19px;font-weight:600}.caption{font-size:11.5px}.caption,.tick{fill:#596070}` +
		`.middle{text-anchor:middle}.end{text-anchor:end}.grid{stroke:#e4e6eb}.axis{stroke:#8a90a0}`
)

// canvas is an SVG that is drawn from the top down.
type canvas struct {
	strings.Builder
	// y is how far down the drawing has come.
	y float64
}

// plot returns a whole SVG file.
func plot(f Figure, caption []string) string {
	c := &canvas{y: margin + 12}
	c.text(margin, c.y, "title", f.Title)
	c.y += 8
	if len(f.Series) > 1 {
		c.legend(f)
	}
	if f.X == "" {
		c.bars(f)
	} else {
		c.lines(f)
	}
	for _, paragraph := range caption {
		for _, line := range wrap(paragraph, captionChars) {
			c.y += 16
			c.text(margin, c.y, "caption", line)
		}
	}
	return fmt.Sprintf(`<svg xmlns="http://www.w3.org/2000/svg" role="img" width="%[1]d" height="%.0[2]f" viewBox="0 0 %[1]d %.0[2]f">
<title>%s</title>
<style>%s</style>
<rect width="100%%" height="100%%" fill="#fff"/>
%s</svg>
`, plotWidth, c.y+margin-6, html.EscapeString(f.Title), style, c.String())
}

func (c *canvas) legend(f Figure) {
	x := float64(margin)
	c.y += 22
	entry := func(name string, mark func(x, y float64)) {
		width := 18 + textWidth(name) + 14
		if x+width > plotWidth && x > margin {
			x, c.y = margin, c.y+20
		}
		mark(x+6, c.y-4.5)
		c.text(x+18, c.y, "", name)
		x += width
	}
	for i, s := range f.measured() {
		entry(s.Name, func(x, y float64) { c.dot(x, y, 5, colour(i)) })
	}
	for i, s := range f.published() {
		entry(s.Name+" (other hardware)", func(x, y float64) { c.hollow(x, y, i) })
	}
}

func colour(series int) string { return colours[series%len(colours)] }

func textWidth(text string) float64 { return charWidth * float64(utf8.RuneCountInString(text)) }

func (c *canvas) text(x, y float64, class, text string) {
	fmt.Fprintf(c, `<text x="%.1f" y="%.1f" class="%s">%s</text>`+"\n", x, y, class, html.EscapeString(text))
}

func (c *canvas) line(x1, y1, x2, y2 float64, class string) {
	fmt.Fprintf(c, `<path d="M%.1f %.1fL%.1f %.1f" class="%s"/>`+"\n", x1, y1, x2, y2, class)
}

func (c *canvas) dot(x, y, radius float64, fill string) {
	fmt.Fprintf(c, `<circle cx="%.1f" cy="%.1f" r="%.1f" fill="%s"/>`+"\n", x, y, radius, fill)
}

// hollow marks a published figure, with a diamond or a square.
func (c *canvas) hollow(x, y float64, series int) {
	shape := []string{"m0-7l7 7l-7 7l-7-7z", "m-5-5h10v10h-10z"}[series%2]
	fmt.Fprintf(c, `<path d="M%.1f %.1f%s" fill="none" stroke="%s" stroke-width="1.8"/>`+"\n", x, y, shape, ink)
}
