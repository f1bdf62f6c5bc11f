// Package report holds the results of a run, and writes them as tables, JSON, CSV
// and SVG. It knows nothing of any one experiment.
package report

import (
	"math"
	"slices"
	"time"

	"golang.org/x/text/language"
	"golang.org/x/text/message"
)

// Report is one run.
type Report struct {
	Started time.Time `json:"started"`
	Seconds float64   `json:"seconds"`
	Seed    uint64    `json:"seed"`
	Machine Machine   `json:"machine"`
	// Graph is nil if no experiment needed one.
	Graph       *Graph       `json:"graph,omitempty"`
	Experiments []Experiment `json:"experiments"`
}

// Machine is what a run was measured on. The database may be on another.
type Machine struct {
	CPU           string `json:"cpu"`
	Cores         int    `json:"cores"`
	OS            string `json:"os"`
	Go            string `json:"go"`
	PostgreSQL    string `json:"postgresql"`
	SharedBuffers string `json:"sharedBuffers"`
}

func (m Machine) String() string {
	return Sprintf("%d cores (%s), %s, %s, PostgreSQL %s", m.Cores, m.CPU, m.OS, m.Go, m.PostgreSQL)
}

// Source is where a graph came from.
type Source string

// The sources. A graph that was generated to a file and then loaded counts as loaded,
// unless the researcher says what it is.
const (
	Loaded    Source = "loaded"
	Synthetic Source = "synthetic"
)

// Graph is the graph under test.
type Graph struct {
	Source      Source `json:"source"`
	Users       int    `json:"users"`
	Friendships int    `json:"friendships"`
}

func (g *Graph) String() string {
	return Sprintf("%s, with %d users and %d friendships", g.Source, g.Users, g.Friendships)
}

// Experiment is what one experiment found.
type Experiment struct {
	Name  string `json:"name"`
	Title string `json:"title"`
	// OnGraph says that it ran on the graph under test.
	OnGraph bool     `json:"onGraph"`
	Ratios  []Ratio  `json:"ratios,omitempty"`
	Figures []Figure `json:"figures,omitempty"`
	Notes   []string `json:"notes,omitempty"`
	// Omitted says what could not be measured, and why.
	Omitted []string `json:"omitted,omitempty"`
}

// Note adds a sentence on the method.
func (e *Experiment) Note(format string, args ...any) {
	e.Notes = append(e.Notes, Sprintf(format, args...))
}

// Omit adds a reason that something was not measured.
func (e *Experiment) Omit(format string, args ...any) {
	e.Omitted = append(e.Omitted, Sprintf(format, args...))
}

// Ratio is one median over another. Its goal is the most that it should be.
type Ratio struct {
	Key    string  `json:"key"`
	What   string  `json:"what"`
	Value  float64 `json:"value"`
	Goal   float64 `json:"goal"`
	Rounds int     `json:"rounds,omitempty"`
	// Milliseconds holds the two medians, where it is a ratio of reads.
	Milliseconds []float64 `json:"milliseconds,omitempty"`
}

// Figure is one table and one plot: of lines if it has an X, and otherwise of bars.
type Figure struct {
	// Name is that of its file.
	Name   string   `json:"name"`
	Title  string   `json:"title"`
	X      string   `json:"x,omitempty"`
	Unit   string   `json:"unit"`
	Series []Series `json:"series"`

	// Ticks are the values of X that the table and the axis show. Nil is all that were measured.
	Ticks      []float64 `json:"-"`
	LogX, LogY bool      `json:"-"`
}

// Series is a line, or one bar in each group. The measured series of a figure all
// have the same X values or cases, in the same order.
type Series struct {
	Name string `json:"name"`
	// Published names the paper and its hardware. It is empty on what was measured here.
	Published string  `json:"publishedOnOtherHardware,omitempty"`
	Points    []Point `json:"points"`
}

// Add adds a point to a line.
func (s *Series) Add(x int, value float64) {
	s.Points = append(s.Points, Point{X: float64(x), Value: value})
}

// Point has an X on a line, and a Case on a bar.
type Point struct {
	X     float64 `json:"x,omitempty"`
	Case  string  `json:"case,omitempty"`
	Value float64 `json:"value"`
}

func (f Figure) measured() []Series {
	return slices.DeleteFunc(slices.Clone(f.Series), func(s Series) bool { return s.Published != "" })
}

func (f Figure) published() []Series {
	return slices.DeleteFunc(slices.Clone(f.Series), func(s Series) bool { return s.Published == "" })
}

var english = message.NewPrinter(language.English)

// Sprintf is fmt's, with commas in large numbers.
func Sprintf(format string, args ...any) string { return english.Sprintf(format, args...) }

// number has at least three significant digits, and no exponent.
func number(v float64) string {
	if v <= 0 {
		return "0"
	}
	return Sprintf("%.*f", max(0, 2-int(math.Floor(math.Log10(v)))), v)
}
