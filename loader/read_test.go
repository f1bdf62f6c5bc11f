package loader

import (
	"bytes"
	"compress/gzip"
	"context"
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"golang.org/x/text/encoding/unicode"

	"github.com/lamplight/lamplight/loader/internal/graph"
)

func read(ctx context.Context, text string) (*Graph, error) {
	return Read(ctx, Options{Edges: File{Name: "edges.txt", Content: strings.NewReader(text)}})
}

// pairs lists each side of each friendship, as "18-22".
func pairs(g *Graph) []string {
	var found []string
	for n, id := range g.graph.IDs {
		for _, friend := range g.graph.Friends(graph.Node(n)) {
			found = append(found, id+"-"+g.graph.IDs[friend])
		}
	}
	slices.Sort(found)
	return found
}

func gzipped(text string) string {
	var out bytes.Buffer
	w := gzip.NewWriter(&out)
	_, _ = w.Write([]byte(text))
	_ = w.Close()
	return out.String()
}

func utf16(order unicode.Endianness, mark unicode.BOMPolicy, text string) string {
	encoded, _ := unicode.UTF16(order, mark).NewEncoder().String(text)
	return encoded
}

// sameGraph holds many ways to write the edges 18-22 and 22-7.
var sameGraph = map[string]string{
	"tabs":                    "18\t22\n22\t7\n",
	"spaces":                  "  18   22 \n22 7\t\n",
	"tabs and spaces":         "18\t22\n22 7\n",
	"commas, header, CRLF":    "from_id,to_id\r\n18,22\r\n22, 7\r\n",
	"semicolons":              "Od;Komu\n18;22\n22;7\n",
	"CR alone":                "18 22\r22 7\r",
	"quotes":                  "\"from\",\"to\"\n\"18\",\"22\"\n\"22\" , \"7\"\n",
	"names with spaces":       "From Node\tTo Node\n18\t22\n22\t7\n",
	"a title":                 "Friends\n18,22\n22,7\n",
	"comments, blank lines":   "# SNAP, 2012\n% sym\n\n18 22 # first, of two\n  \n22 7\n#end\n",
	"empty cells":             "a,b,,\n18,22,,\n,,,\n22,7\n",
	"Excel's hint":            "sep=;\nfrom;to\n18;22\n22;7\n",
	"weights and times":       "18 22 0.5 1337\n22 7 -1 1338\n",
	"decimal commas":          "18;22;0,5\n22;7;1,5\n",
	"an optional note":        "18,22,\n22,7,\"met, at \"\"work\"\"\"\n",
	"NetworkX attributes":     "18 22 {'weight': 3, 'a': 1}\n22 7 {}\n",
	"a pandas index":          ",source,target\n0,18,22\n1,22,7\n",
	"ends after a label":      "Label,Source,Target\nx,18,22\ny,22,7\n",
	"leading zeros":           "018 22\n0022 007\n",
	"a byte-order mark":       "\ufeff18,22\n22,7\n",
	"a header in a code page": "za\xe8iatok,koniec\n18,22\n22,7\n",
	"UTF-16LE":                utf16(unicode.LittleEndian, unicode.UseBOM, "18\t22\r\n22\t7\r\n"),
	"UTF-16BE in gzip":        gzipped(utf16(unicode.BigEndian, unicode.UseBOM, "18\t22\n22\t7\n")),
	"gzip in two parts":       gzipped("18 22\n") + gzipped("22 7\n"),
}

func TestEveryFormGivesTheSameGraph(t *testing.T) {
	t.Parallel()
	want := []string{"18-22", "22-18", "22-7", "7-22"}
	for name, text := range sameGraph {
		// A byte at a time, so that every line ending meets the end of a buffer.
		g, err := Read(t.Context(), Options{Edges: File{Content: iotest.OneByteReader(strings.NewReader(text))}})
		if err != nil {
			t.Errorf("%s: %v", name, err)
		} else if !slices.Equal(pairs(g), want) || g.found.Users != 3 || g.found.Warnings != nil {
			t.Errorf("%s: got %v, %+v", name, pairs(g), g.found)
		}
	}
}

var refused = []struct{ text, want string }{
	{"", "edges.txt: no edges found"},
	{"from,to\n", "edges.txt: no edges found"},
	{"1 2\n3\n", `edges.txt:2: expected two node numbers separated by a tab or spaces, found "3"`},
	{"1,2\r\n\r\n3;4\r\n", `edges.txt:3: expected two node numbers separated by a comma, found "3;4"`},
	{"1|2\n", "edges.txt:1: expected two node numbers"},
	{"1 2\nx 3\n", `edges.txt:2: "x" is not a node number`},
	{"x,2\n3,4\n", `edges.txt:1: "x" is not a node number`},
	{"-1 -2\n3 4\n", `edges.txt:1: "-1" is not a node number`},
	{"1.0,2.0\n3,4\n", `edges.txt:1: "1.0" is not a node number`},
	{"1e+05,2e+05\n3,4\n", `edges.txt:1: "1e+05" is not a node number`},
	{"1 000\t2 000\n", `edges.txt:1: "1 000" is not a node number`},
	{"1,000\t2,000\n", "is not a node number"},
	{"1 2\n3 \x1b[2J\n", `"\x1b[2J"`},
	{"#N/A,2\n3,4\n", `edges.txt:1: "#N/A" is not a node number`},
	{"1\t2\n#DIV/0!\t4\n", "edges.txt:2: "},
	{"#REF!\t4\n1\t2\n", "edges.txt:1: "},
	{"18,,22\n", "edges.txt:1: a node number is missing"},
	{"1\t\t5\n", "edges.txt:1: a node number is missing"},
	{"1\t2\t5\n\t2\t5\n", "edges.txt:2: a node number is missing"},
	{"1,\"2\n", "edges.txt:1: a quote is not closed"},
	{"1,\"2\"3\n", "edges.txt:1: text follows a closing quote"},
	{"ada,bo\nbo,cy\n", "edges.txt:2: \"bo\" is not a node number: nodes with names"},
	{"My friends\nfrom,to\n1,2\n", "a title above the header"},
	{"1 2 9\n3 4", "edges.txt:2: the line has 2 columns and earlier ones have 3: the file is cut off"},
	{"1 2\n2 3 4 5\n", "edges.txt:2: the line has 4 columns and earlier ones have 2"},
	{"1\t1\t14\t1\tregion\t2012\t2005\t26\tnull\t\n", "a file of profiles"},
	{"\"from\" \"to\"\n\"1\" 18 22\n", "edges.txt:2: the line has 3 columns and the header has 2"},
	{"from node to node weight\n18 22 5\n", "edges.txt:2: the line has 3 columns and the header has 5"},
	{",a,b\n0,18,22\n", "edges.txt:1: the first column may only number the rows"},
	{"user,friend,from,to\n18,22,2001,2005\n", "edges.txt:1: the nodes may be in the first two columns or"},
	{"%%MatrixMarket matrix coordinate pattern symmetric\n9 9 1\n5 1\n", "edges.txt:1: this is Matrix Market"},
	{"%MatrixMarket matrix coordinate real general\n9 9 1\n5 1 2\n", "edges.txt:1: this is Matrix Market"},
	{"*Vertices 2\n1 2\n", "Pajek"},
	{"<?xml version=\"1.0\"?>\n", "GraphML"},
	{"[[1,2]]\n", "JSON"},
	{"PK\x03\x04\x14\x00", "edges.txt: the file is a zip archive"},
	{gzipped(strings.Repeat("x", 257) + "ustar"), "a tar archive"},
	{utf16(unicode.LittleEndian, unicode.IgnoreBOM, "1 2\n"), "UTF-16 with no byte-order mark"},
	{"1 " + strings.Repeat("9", 64) + "\n", "more than 63 digits"},
	{"1 2\n" + strings.Repeat("9", 2<<20), "edges.txt:2: the line is longer than 1 MB"},
}

func TestWhatIsUnclearIsRefusedByName(t *testing.T) {
	t.Parallel()
	for _, c := range refused {
		if _, err := read(t.Context(), c.text); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%.60q: got error %v, want one with %q", c.text, err, c.want)
		}
	}
}

func TestGzipCutAnywhereIsRefused(t *testing.T) {
	t.Parallel()
	var text strings.Builder
	for i := range 200 {
		fmt.Fprintln(&text, i, i*i)
	}
	whole := gzipped(text.String())
	for size := 2; size < len(whole); size++ {
		if _, err := read(t.Context(), whole[:size]); err == nil || !strings.Contains(err.Error(), "gzip stream is cut off") {
			t.Fatalf("cut at %d of %d bytes: got error %v", size, len(whole), err)
		}
	}
	if _, err := read(t.Context(), whole[:len(whole)-1]); !strings.HasPrefix(err.Error(), "edges.txt:201: ") {
		t.Errorf("the line is not named: %v", err)
	}
}

func TestSummaryAccountsForEveryLine(t *testing.T) {
	t.Parallel()
	g, err := read(t.Context(), "# made up\nfrom to weight\n1 2 5\n2 1 5\n1 2 6\n2 1 7\n\n9 9 1\n0 2 1")
	want := Summary{
		Users: 4, Friendships: 2, Edges: 6, ReversedEdges: 1, DuplicateEdges: 2, SelfLoops: 1, SkippedLines: 3, IgnoredColumns: 1,
		Warnings: []string{"edges.txt:9: the last line has no newline; check that the file was not cut off"},
	}
	if err != nil {
		t.Fatal(err)
	}
	if !reflect.DeepEqual(g.found, want) {
		t.Errorf("got  %+v\nwant %+v", g.found, want)
	}
}

func TestReadStopsWhenCancelled(t *testing.T) {
	t.Parallel()
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := read(ctx, strings.Repeat("1 2\n", 100_000)); !errors.Is(err, context.Canceled) {
		t.Errorf("got error %v", err)
	}
}

// Whatever is accepted adds up, and reads the same when written out plainly.
func FuzzRead(f *testing.F) {
	for _, text := range sameGraph {
		f.Add(text)
	}
	for _, c := range refused {
		f.Add(c.text[:min(len(c.text), 200)])
	}
	f.Fuzz(func(t *testing.T, text string) {
		g, err := read(t.Context(), text)
		if err != nil {
			if !strings.HasPrefix(err.Error(), "edges.txt:") {
				t.Fatalf("the file is not named: %v", err)
			}
			return
		}
		if s := g.found; s.Edges != s.Friendships+s.ReversedEdges+s.DuplicateEdges+s.SelfLoops {
			t.Fatalf("edges are unaccounted for: %+v", s)
		}
		plain := "0 0\n" + strings.ReplaceAll(strings.Join(pairs(g), "\n"), "-", " ")
		if again, err := read(t.Context(), plain); err != nil || !slices.Equal(pairs(again), pairs(g)) {
			t.Fatalf("%q does not read back: %v", plain, err)
		}
	})
}
