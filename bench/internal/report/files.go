package report

import (
	"cmp"
	"encoding/csv"
	"encoding/json"
	"errors"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strconv"
)

// WriteJSON writes one object: the report, and at its top the ratios and their goals by key.
func (r *Report) WriteJSON(w io.Writer) error {
	whole := struct {
		Ratios map[string]float64 `json:"ratios"`
		Goals  map[string]float64 `json:"goals"`
		*Report
	}{map[string]float64{}, map[string]float64{}, r}
	for _, ratio := range r.ratios() {
		whole.Ratios[ratio.Key], whole.Goals[ratio.Key] = ratio.Value, ratio.Goal
	}
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	return encoder.Encode(whole)
}

// writeCSV writes a row for each point and each ratio.
func (r *Report) writeCSV(w io.Writer) error {
	exact := func(v float64) string { return strconv.FormatFloat(v, 'f', -1, 64) }
	rows := [][]string{{"experiment", "figure", "series", "x", "value", "unit", "source"}}
	for _, e := range r.Experiments {
		for _, f := range e.Figures {
			for _, s := range f.Series {
				source := "measured"
				if s.Published != "" {
					source = "published, on other hardware: " + s.Published
				}
				for _, p := range s.Points {
					rows = append(rows, []string{e.Name, f.Name, s.Name, cmp.Or(p.Case, exact(p.X)), exact(p.Value), f.Unit, source})
				}
			}
		}
		for _, ratio := range e.Ratios {
			rows = append(rows, []string{e.Name, "ratios", ratio.Key, "", exact(ratio.Value), "ratio", "measured"})
		}
	}
	return csv.NewWriter(w).WriteAll(rows)
}

// Save writes results.json, results.csv and a plot of each figure into a folder,
// in place of any files with those names.
func (r *Report) Save(dir string) error {
	files := map[string]func(io.Writer) error{"results.json": r.WriteJSON, "results.csv": r.writeCSV}
	for _, e := range r.Experiments {
		for _, f := range e.Figures {
			files[f.Name+".svg"] = func(w io.Writer) error {
				_, err := io.WriteString(w, plot(f, r.caption(e, f)))
				return err
			}
		}
	}
	for name, write := range files {
		file, err := os.Create(filepath.Join(dir, name))
		if err != nil {
			return err
		}
		if err := errors.Join(write(file), file.Close()); err != nil {
			return err
		}
	}
	return nil
}

// caption lets a plot stand by itself: it says what was measured, and on what.
func (r *Report) caption(e Experiment, f Figure) []string {
	paragraphs := slices.Clone(e.Notes)
	if e.OnGraph {
		paragraphs = append(paragraphs, "Graph: "+r.Graph.String()+".")
	}
	paragraphs = append(paragraphs, "Machine: "+r.Machine.String()+".")
	if published := f.published(); len(published) > 0 {
		paragraphs = append(paragraphs, "Hollow marks are published figures, from other hardware ("+published[0].Published+").")
	}
	return paragraphs
}
