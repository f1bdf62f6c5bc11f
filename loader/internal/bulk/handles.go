package bulk

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/jackc/pgx/v5"

	"github.com/lamplight/lamplight/loader/internal/graph"
	"github.com/lamplight/lamplight/loader/internal/handles"
)

// chooseHandles gives each newcomer the first of their choices that is free.
// Whoever has a handle already is someone else, and is left alone.
func (w *writer) chooseHandles(ctx context.Context) error {
	taken, err := w.takenHandles(ctx)
	if err != nil {
		return fmt.Errorf("look up handles: %w", err)
	}
	var renamed, nameless []graph.Node
	for _, n := range w.newcomers {
		choices := handles.Choices(w.Graph.IDs[n])
		free := slices.IndexFunc(choices, func(handle string) bool { return !taken[strings.ToLower(handle)] })
		if free < 0 {
			nameless = append(nameless, n)
			continue
		}
		if free > 0 {
			renamed = append(renamed, n)
		}
		w.members[n].handle = choices[free]
		if !handles.IsNumber(w.Graph.IDs[n]) { // which no other node can ask for
			taken[strings.ToLower(choices[free])] = true
		}
	}
	if len(renamed) > 0 {
		w.warn("names whose handles were taken got longer ones: %d, such as %q, who is %s",
			len(renamed), w.Graph.IDs[renamed[0]], w.members[renamed[0]].handle)
	}
	return w.refuse(nameless)
}

// takenHandles returns at least those of the newcomers' choices that are in use,
// in lower case.
func (w *writer) takenHandles(ctx context.Context) (map[string]bool, error) {
	var handle string
	taken := map[string]bool{}
	note := func() error {
		taken[handle] = true
		return nil
	}
	// If the site has fewer members than the load brings, it is quicker to read them all.
	rows, _ := w.tx.Query(ctx, `SELECT handle FROM user_handles LIMIT $1`, len(w.newcomers))
	if _, err := pgx.ForEachRow(rows, []any{&handle}, note); err != nil || len(taken) < len(w.newcomers) {
		return taken, err
	}
	var sought []string
	for _, n := range w.newcomers {
		for _, choice := range handles.Choices(w.Graph.IDs[n]) {
			sought = append(sought, strings.ToLower(choice))
		}
	}
	return taken, forEach(ctx, w.tx, `SELECT handle FROM user_handles WHERE handle = ANY($1)`, sought, []any{&handle}, note)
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
