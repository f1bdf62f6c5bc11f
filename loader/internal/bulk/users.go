package bulk

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/google/uuid"
	"github.com/jackc/pgerrcode"
	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"
	"github.com/jackc/pgx/v5/pgtype"

	"github.com/lamplight/lamplight/internal/words"
	"github.com/lamplight/lamplight/loader/internal/graph"
	"github.com/lamplight/lamplight/loader/internal/progress"
)

// origin marks the accounts that a load made, and that a later one may add to.
const origin = "loaded"

func (w *writer) handle(n graph.Node) string { return "u" + w.graph.IDs[n] }

// findUsers finds the nodes whose handles are in use.
func (w *writer) findUsers(ctx context.Context) error {
	for first := 0; first < len(w.keys); first += chunk {
		nodes := map[string]graph.Node{}
		for n := graph.Node(first); int(n) < min(first+chunk, len(w.keys)); n++ {
			nodes[w.handle(n)] = n
		}
		var handle string
		var key int64
		err := forEach(ctx, w.tx, `SELECT handle, user_id FROM user_handles WHERE handle = ANY($1)`,
			slices.Collect(maps.Keys(nodes)), []any{&handle, &key}, func() error {
				w.existing[key] = nodes[handle]
				return nil
			})
		if err != nil {
			return fmt.Errorf("look up handles: %w", err)
		}
	}
	w.existingKeys = slices.Sorted(maps.Keys(w.existing))
	return nil
}

// lockUsers locks the existing accounts and reads their default clearances. An
// account that was deleted in the meantime keeps no key, and is made anew.
func (w *writer) lockUsers(ctx context.Context) error {
	var (
		key    int64
		loaded bool
		c      clearance
		taken  []string
	)
	err := forEach(ctx, w.tx, `
		SELECT id, origin = '`+origin+`', default_groups, default_level, default_types
		FROM users WHERE id = ANY($1) ORDER BY id FOR NO KEY UPDATE`,
		w.existingKeys, []any{&key, &loaded, &c.groups, &c.level, &c.types}, func() error {
			n := w.existing[key]
			w.keys[n], w.defaults[n] = key, c
			if !loaded {
				taken = append(taken, w.handle(n))
			}
			return nil
		})
	switch {
	case err != nil:
		return fmt.Errorf("lock the existing users: %w", err)
	case len(taken) == 1:
		return fmt.Errorf("the handle %s belongs to an account that no load made; nothing was loaded: take that node out of the file, or load into another database", taken[0])
	case len(taken) > 1:
		return fmt.Errorf("%d handles, such as %s and %s, belong to accounts that no load made; nothing was loaded: take those nodes out of the file, or load into another database", len(taken), taken[0], taken[1])
	}
	return nil
}

// addUsers makes an account for each node that has none.
func (w *writer) addUsers(ctx context.Context) error {
	var nodes []graph.Node
	for n, key := range w.keys {
		if key == 0 {
			nodes = append(nodes, graph.Node(n))
		}
	}
	if w.NewUsers = len(nodes); w.NewUsers == 0 {
		return nil
	}
	keys, err := w.newKeys(ctx, len(nodes))
	if err != nil {
		return fmt.Errorf("reserve keys: %w", err)
	}
	if err := w.copyUsers(ctx, nodes, keys); err != nil {
		if pgErr, ok := errors.AsType[*pgconn.PgError](err); ok && pgErr.Code == pgerrcode.UniqueViolation {
			return errors.New("someone took one of the file's handles during the load; nothing was loaded")
		}
		return err
	}

	// The schema decides what a new member's default is.
	var c clearance
	err = w.tx.QueryRow(ctx, `SELECT default_groups, default_level, default_types FROM users WHERE id = $1`, keys[0]).Scan(&c.groups, &c.level, &c.types)
	if err != nil {
		return fmt.Errorf("read the default clearance: %w", err)
	}
	for i, n := range nodes {
		w.keys[n], w.defaults[n] = keys[i], c
	}
	return nil
}

// newKeys returns unused keys of users, in rising order.
func (w *writer) newKeys(ctx context.Context, count int) ([]int64, error) {
	rows, err := w.tx.Query(ctx, `SELECT nextval((SELECT pg_get_serial_sequence('users', 'id')::regclass)) FROM generate_series(1, $1::bigint)`, count)
	if err != nil {
		return nil, err
	}
	return pgx.CollectRows(rows, pgx.RowTo[int64])
}

func (w *writer) copyUsers(ctx context.Context, nodes []graph.Node, keys []int64) error {
	publicIDs := make([]pgtype.UUID, len(nodes))
	for i := range publicIDs {
		publicIDs[i] = pgtype.UUID{Bytes: uuid.New(), Valid: true}
	}
	tables := []struct {
		name    string
		columns []string
		row     func(i int) []any
	}{
		{"user_handles", []string{"handle", "user_id"}, func(i int) []any { return []any{w.handle(nodes[i]), keys[i]} }},
		{"user_ids", []string{"public_id", "user_id"}, func(i int) []any { return []any{publicIDs[i], keys[i]} }},
		{"users", []string{"id", "public_id", "origin", "handle", "name", "words"}, func(i int) []any {
			handle := w.handle(nodes[i])
			return []any{keys[i], publicIDs[i], origin, handle, handle, words.Of(handle)}
		}},
	}

	step := progress.Rows(w.progress, "Writing users", len(tables)*len(nodes))
	defer step.End()
	for _, table := range tables {
		i := -1
		err := w.copyRows(ctx, step, table.name, table.columns, func() []any {
			if i++; i == len(nodes) {
				return nil
			}
			return table.row(i)
		})
		if err != nil {
			return err
		}
	}
	return nil
}
