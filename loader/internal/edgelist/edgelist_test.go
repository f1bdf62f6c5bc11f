package edgelist

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"reflect"
	"regexp"
	"strings"
	"testing"

	"github.com/lamplight/lamplight/loader/internal/textfile"
)

func fileOf(text string) textfile.File {
	return textfile.File{Name: "edges.txt", Content: strings.NewReader(text)}
}

// read returns the edges as "18>22 22>7", and checks that the counts add up.
func read(t *testing.T, text string, opts Options) (string, Counts, error) {
	t.Helper()
	var edges []string
	counts, err := Read(t.Context(), fileOf(text), opts, func(from, to []byte) { edges = append(edges, string(from)+">"+string(to)) })
	if err == nil && (counts.Edges != len(edges) || counts.Lines != counts.Edges+counts.Skipped()) {
		t.Errorf("%.80q: %d edges, and the counts do not add up: %+v", text, len(edges), counts)
	}
	return strings.Join(edges, " "), counts, err
}

func TestCountsAccountForEveryLine(t *testing.T) {
	t.Parallel()
	_, got, err := read(t, "sep=,\n# made up\nTitle\nfrom,to,note,time\n1,2,\"a\nb\",5\n\n,,,\n% more\n2,3,c,6", Options{})
	want := Counts{
		Lines: 10, Edges: 2, BlankLines: 2, CommentLines: 2, HeaderLines: 3, ContinuedLines: 1, IgnoredColumns: 2,
		Warnings: []string{"edges.txt:10: the last line has no newline; check that the file was not cut off"},
	}
	if err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("got  %+v, %v\nwant %+v", got, err, want)
	}
}

func TestWarnings(t *testing.T) {
	t.Parallel()
	for text, want := range map[string]string{
		"# Nodes: 9 Edges: 5\n1 2\n":       "edges.txt:1: this line announces 5 edges and the file has 1",
		"% sym unweighted\n% 5 9 9\n1 2\n": "edges.txt:2: this line announces 5 edges and the file has 1",
		"% bip unweighted\n1 2\n":          "edges.txt:1: the graph is bipartite",
		"go,c\n#rust,go\n#zig,c\n":         `edges.txt:2: lines such as "#rust,go" were skipped as comments`,
	} {
		if _, c, err := read(t, text, Options{}); err != nil || len(c.Warnings) != 1 || !strings.HasPrefix(c.Warnings[0], want) {
			t.Errorf("%q: got %q, %v; want %q", text, c.Warnings, err, want)
		}
	}
}

func TestOptionsAreChecked(t *testing.T) {
	t.Parallel()
	for _, opts := range []Options{{Separator: "colon"}, {Header: "true"}, {Nodes: "name"}, {Columns: "2"}, {Columns: "0,1"}, {Columns: "2,2"}, {Columns: "1,2,3"}} {
		if err := opts.Check(); err == nil || !strings.HasPrefix(err.Error(), "--") {
			t.Errorf("%+v: got error %v", opts, err)
		}
	}
	for _, separator := range []string{"tab", "\t", `\t`} {
		opts := Options{Separator: separator, Header: "yes", Columns: "3, 1", Nodes: "auto"}
		if got, _, err := read(t, "0\t1\t2\n5\tx y\t6\n", opts); err != nil || got != "6>5" {
			t.Errorf("%+v: got %q, %v", opts, got, err)
		}
	}
}

// Past the sample, most lines take a shorter way, which must change nothing.
func TestLinesReadTheSameAfterTheSample(t *testing.T) {
	t.Parallel()
	random := rand.New(rand.NewPCG(1, 2))
	pieces := []string{"0", "1", "23", "1", "0", " ", "\t", ",", ";", `"`, "#", "x", "\n", ".0"}
	lineNumber := regexp.MustCompile(`:\d+:`)
	for range 200 {
		first := "5" + []string{" ", "\t", ",", ";"}[random.IntN(4)] + "6\n"
		parts := make([]string, 3+random.IntN(4))
		for i := range parts {
			parts[i] = pieces[random.IntN(len(pieces))]
		}
		tail := strings.Join(parts, "")
		outcome := func(rows int) string {
			edges, _, err := read(t, strings.Repeat(first, rows)+tail+"\n", Options{})
			return strings.TrimSpace(edges[4*rows-1:]) + lineNumber.ReplaceAllString(fmt.Sprint(err), "")
		}
		if early, late := outcome(maxHeaderRows), outcome(sampleRows); early != late {
			t.Fatalf("%q after %q gives %q early and %q late", tail, first, early, late)
		}
	}
}

var speedForms = map[string]string{
	"SNAP":    "%d\t%d\n",
	"weights": "%d,%d,0.5\r\n",
	"names":   "\"ada %d\";zoë %d\n",
	"old Mac": "%d %d {'weight': 1}\r",
}

func chain(form string, edges int) string {
	var text bytes.Buffer
	for i := range edges {
		fmt.Fprintf(&text, form, 100_000+i, 100_001+i)
	}
	return text.String()
}

func TestLinesAllocateNothing(t *testing.T) {
	for name, form := range speedForms {
		allocations := func(edges int) float64 {
			text := chain(form, edges)
			return testing.AllocsPerRun(1, func() {
				if _, err := Read(t.Context(), fileOf(text), Options{}, func(_, _ []byte) {}); err != nil {
					t.Fatal(err)
				}
			})
		}
		// The sample's share varies with the pools that regexp keeps.
		if few, many := allocations(sampleRows), allocations(5_000); many > few+2_500 {
			t.Errorf("%s: %v allocations for %d lines, and %v for 5,000", name, few, sampleRows, many)
		}
	}
}

func BenchmarkRead(b *testing.B) {
	const edges = 1_000_000
	for name, form := range speedForms {
		b.Run(name, func(b *testing.B) {
			text := chain(form, edges)
			b.SetBytes(int64(len(text)))
			for b.Loop() {
				if _, err := Read(b.Context(), fileOf(text), Options{}, func(_, _ []byte) {}); err != nil {
					b.Fatal(err)
				}
			}
			b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N)/edges, "ns/line")
		})
	}
}

// An error names the file. Whatever is accepted adds up, and reads the same when
// it is written out plainly.
func FuzzRead(f *testing.F) {
	for _, forms := range []map[string]string{numberForms, nameForms} {
		for _, text := range forms {
			f.Add(text, uint8(0))
		}
	}
	for i, c := range ambiguous {
		f.Add(c.text, uint8(7*i))
	}
	for _, c := range malformed {
		f.Add(c.text, uint8(0))
	}
	f.Fuzz(func(t *testing.T, text string, flags uint8) {
		opts := Options{
			Separator: []string{"", "tab", "space", "comma"}[flags&3],
			Header:    []string{"", "", "yes", "no"}[flags>>2&3],
			Columns:   []string{"", "", "1,2", "3,2"}[flags>>4&3],
			Nodes:     []string{"", "", "names", "numbers"}[flags>>6],
		}
		edges, _, err := read(t, text, opts)
		if err != nil {
			if !strings.HasPrefix(err.Error(), "edges.txt:") || strings.ContainsAny(err.Error(), "\x1b\n") {
				t.Fatalf("the error is %q", err)
			}
			return
		}
		plain := "from,to\n"
		quoted := func(id []byte) string { return `"` + strings.ReplaceAll(string(id), `"`, `""`) + `"` }
		if _, err := Read(t.Context(), fileOf(text), opts, func(from, to []byte) { plain += quoted(from) + "," + quoted(to) + "\n" }); err != nil {
			t.Fatal(err)
		}
		if again, _, err := read(t, plain, Options{Separator: "comma", Header: "yes", Nodes: "names"}); err != nil || again != edges {
			t.Fatalf("%q reads back as %q and not %q: %v", plain, again, edges, err)
		}
	})
}
