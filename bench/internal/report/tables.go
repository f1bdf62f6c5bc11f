package report

import (
	"fmt"
	"io"
	"slices"
	"strings"
	"text/tabwriter"
)

const lineWidth = 100

// WriteTables writes each experiment's figures, and last the ratios beside their goals.
func (r *Report) WriteTables(w io.Writer) error {
	var text strings.Builder
	if r.Graph != nil {
		fmt.Fprintf(&text, "Graph:    %s\n", r.Graph)
	}
	fmt.Fprintf(&text, "Machine:  %s\nRun:      %.0f s, seed %d; times are medians unless named otherwise\n", r.Machine, r.Seconds, r.Seed)
	for _, e := range r.Experiments {
		if len(e.Figures) > 0 {
			fmt.Fprintf(&text, "\n%s\n", e.Title)
		}
		for _, f := range e.Figures {
			f.writeTable(&text)
		}
		for _, note := range e.Notes {
			writeIndented(&text, note)
		}
	}
	r.writeRatios(&text)
	_, err := io.WriteString(w, text.String())
	return err
}

func (f Figure) writeTable(text *strings.Builder) {
	series := f.measured()
	rows := [][]string{{f.X}}
	for _, s := range series {
		rows[0] = append(rows[0], s.Name)
	}
	rows[0] = append(rows[0], "("+f.Unit+")")
	for i, p := range series[0].Points {
		if f.Ticks != nil && !slices.Contains(f.Ticks, p.X) && i < len(series[0].Points)-1 {
			continue
		}
		row := []string{p.Case}
		if f.X != "" {
			row[0] = Sprintf("%.0f", p.X)
		}
		for _, s := range series {
			row = append(row, number(s.Points[i].Value))
		}
		rows = append(rows, row)
	}
	writeRows(text, rows, tabwriter.AlignRight)
	for _, s := range f.published() {
		writeIndented(text, Sprintf("On other hardware: %s, for %s %s.", s.Name, s.span(), f.X))
	}
}

// span says where on the X axis a series lies.
func (s Series) span() string {
	first, last := s.Points[0].X, s.Points[len(s.Points)-1].X
	if first == last {
		return Sprintf("%.0f", first)
	}
	return Sprintf("%.0f to %.0f", first, last)
}

func (r *Report) writeRatios(text *strings.Builder) {
	rows := [][]string{{"key", "ratio", "goal", "", "what"}}
	for _, ratio := range r.ratios() {
		verdict := "met"
		if ratio.Value > ratio.Goal {
			verdict = "MISSED"
		}
		what := ratio.What
		if ms := ratio.Milliseconds; ms != nil {
			what += fmt.Sprintf(" (%s and %s ms)", number(ms[0]), number(ms[1]))
		}
		rows = append(rows, []string{ratio.Key, number(ratio.Value), fmt.Sprint("≤ ", ratio.Goal), verdict, what})
	}
	if len(rows) > 1 {
		text.WriteString("\nRatios\n")
		writeRows(text, rows, 0)
	}
	heading := "\nNot measured\n"
	for _, e := range r.Experiments {
		for _, why := range e.Omitted {
			text.WriteString(heading)
			heading = ""
			writeIndented(text, e.Name+": "+why+".")
		}
	}
}

func (r *Report) ratios() (all []Ratio) {
	for _, e := range r.Experiments {
		all = append(all, e.Ratios...)
	}
	return all
}

func writeRows(text *strings.Builder, rows [][]string, flags uint) {
	var aligned strings.Builder
	table := tabwriter.NewWriter(&aligned, 0, 0, 2, ' ', flags)
	for _, row := range rows {
		fmt.Fprintln(table, strings.Join(row, "\t")+"\t")
	}
	_ = table.Flush() // a Builder does not fail
	for line := range strings.Lines(aligned.String()) {
		fmt.Fprintln(text, "  "+strings.TrimRight(line, " \n"))
	}
}

func writeIndented(text *strings.Builder, sentence string) {
	for _, line := range wrap(sentence, lineWidth-2) {
		fmt.Fprintln(text, "  "+line)
	}
}

// wrap breaks text between words into lines of at most width bytes.
func wrap(text string, width int) (lines []string) {
	for word := range strings.FieldsSeq(text) {
		if last := len(lines) - 1; last >= 0 && len(lines[last])+1+len(word) <= width {
			lines[last] += " " + word
		} else {
			lines = append(lines, word)
		}
	}
	return lines
}
