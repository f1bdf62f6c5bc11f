package resolve

import (
	"testing"

	"github.com/lamplight/lamplight/graphapi/internal/operation"
	"github.com/lamplight/lamplight/graphapi/internal/schema"
	"github.com/lamplight/lamplight/osn"
)

func TestAPageAsksOnlyForWhatIsSelected(t *testing.T) {
	analysis := must(operation.NewSchema(schema.Source))
	for query, want := range map[string]osn.Page{
		`{ feed(first: 5, after: "c") { nodes { id } } }`:                  {First: 5, After: "c", Outline: true},
		`{ feed { pageInfo { hasNextPage } totalCount @skip(if: true) } }`: {First: 20, Outline: true},
		`{ feed(first: 5) { n: totalCount } }`:                             {Count: true, Outline: true},
		`{ a: feed { totalCount } b: feed(first: 20) { nodes { id } } }`:   {First: 20, Count: true, Outline: true},
		`{ feed { nodes { id } again: nodes { note } } }`:                  {First: 20},
		`{ feed { nodes { text } } }`:                                      {First: 20},
	} {
		top := new(place)
		top.add(must(must(analysis.Parse(query)).Bind("", nil)).Fields)
		if got := top.below[0].page(); got != want || len(top.below) != 1 {
			t.Errorf("%s asks for %+v at %d places, want %+v at one", query, got, len(top.below), want)
		}
	}
}
