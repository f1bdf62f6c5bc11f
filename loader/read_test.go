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

	"github.com/lamplight/lamplight/loader/internal/graph"
)

func file(text string) File { return File{Name: "edges.txt", Content: strings.NewReader(text)} }

func read(ctx context.Context, text string) (*Graph, error) {
	return Read(ctx, Options{Edges: file(text)})
}

// pairs lists each side of each friendship, as "18-22".
func pairs(g *Graph) []string {
	var found []string
	for n, id := range g.input.Graph.IDs {
		for _, friend := range g.input.Graph.Friends(graph.Node(n)) {
			found = append(found, id+"-"+g.input.Graph.IDs[friend])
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
		Users: 4, Friendships: 2, Lines: 9, Edges: 6, ReversedEdges: 1, DuplicateEdges: 2, SelfLoops: 1, SkippedLines: 3, IgnoredColumns: 1,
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

func TestMutualOnlyLeavesOutOneWayEdges(t *testing.T) {
	t.Parallel()
	g, err := Read(t.Context(), Options{Edges: file("1 2\n1 2\n2 3\n3 2\n3 2\n4 3\n0 9\n9 0\n"), MutualOnly: true})
	if err != nil {
		t.Fatal(err)
	}
	want := Summary{Users: 6, Friendships: 2, Lines: 8, Edges: 8, ReversedEdges: 2, DuplicateEdges: 2, OneWayEdges: 2}
	if !reflect.DeepEqual(g.found, want) || !slices.Equal(pairs(g), []string{"0-9", "2-3", "3-2", "9-0"}) {
		t.Errorf("got %v, %+v", pairs(g), g.found)
	}
}

// Whatever is accepted adds up.
func FuzzRead(f *testing.F) {
	for _, text := range []string{"1 2\n2 1\n1 1\n1 2\n", "source,target\r\nada,bo\r\n", "# none\n9999999 10000000\n\n", gzipped("0 7\n")} {
		f.Add(text, false)
		f.Add(text, true)
	}
	f.Fuzz(func(t *testing.T, text string, mutualOnly bool) {
		g, err := Read(t.Context(), Options{Edges: file(text), MutualOnly: mutualOnly})
		if err != nil {
			if !strings.HasPrefix(err.Error(), "edges.txt:") {
				t.Fatalf("the file is not named: %v", err)
			}
			return
		}
		s := g.found
		if s.Lines != s.Edges+s.SkippedLines || s.Edges != s.Friendships+s.ReversedEdges+s.DuplicateEdges+s.OneWayEdges+s.SelfLoops {
			t.Fatalf("lines are unaccounted for: %+v", s)
		}
	})
}
