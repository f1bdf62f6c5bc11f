package bulk

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/lamplight/lamplight/loader/internal/graph"
	"github.com/lamplight/lamplight/loader/internal/handles"
)

// chooseHandles gives each newcomer the first of their choices that is free.
// Whoever has a handle already is someone else, and is left alone.
func (w *writer) chooseHandles(ctx context.Context) error {
	var (
		// claimed has the handles of named newcomers, in lower case.
		claimed           = map[string]bool{}
		renamed, nameless []graph.Node
	)
	for some := range slices.Chunk(w.newcomers, chunk) {
		choices := make([][]string, len(some))
		var sought []string
		for i, n := range some {
			choices[i] = handles.Choices(w.Graph.IDs[n])
			for _, handle := range choices[i] {
				sought = append(sought, strings.ToLower(handle))
			}
		}
		var found string
		err := forEach(ctx, w.tx, `SELECT handle FROM user_handles WHERE handle = ANY($1)`, sought, []any{&found}, func() error {
			claimed[found] = true
			return nil
		})
		if err != nil {
			return fmt.Errorf("look up handles: %w", err)
		}
		for i, n := range some {
			free := slices.IndexFunc(choices[i], func(handle string) bool { return !claimed[strings.ToLower(handle)] })
			if free < 0 {
				nameless = append(nameless, n)
				continue
			}
			if free > 0 {
				renamed = append(renamed, n)
			}
			w.members[n].handle = choices[i][free]
			if !handles.IsNumber(w.Graph.IDs[n]) {
				claimed[strings.ToLower(choices[i][free])] = true
			}
		}
	}
	if len(renamed) > 0 {
		w.warn("names whose handles were taken got longer ones: %d, such as %q, who is %s",
			len(renamed), w.Graph.IDs[renamed[0]], w.members[renamed[0]].handle)
	}
	return w.refuse(nameless)
}

func (w *writer) refuse(nameless []graph.Node) error {
	wanted := func(i int) string { return handles.Choices(w.Graph.IDs[nameless[i]])[0] }
	switch len(nameless) {
	case 0:
		return nil
	case 1:
		return fmt.Errorf("the handle %s belongs to an account that no load made; nothing was loaded: take that node out of the file, or load into another database", wanted(0))
	}
	return fmt.Errorf("%d handles, such as %s and %s, belong to accounts that no load made; nothing was loaded: take those nodes out of the file, or load into another database", len(nameless), wanted(0), wanted(1))
}
