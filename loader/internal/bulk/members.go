package bulk

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/jackc/pgx/v5"

	"github.com/lamplight/lamplight/loader/internal/graph"
	"github.com/lamplight/lamplight/loader/internal/handles"
)

// A member is what a load knows of a node's account.
type member struct {
	digest handles.Digest
	// key is that of the row in users.
	key int64
	// fallback is the clearance that they give a new friend.
	fallback clearance
	// handle is set for a newcomer, and given for anyone else.
	handle string
	given  *record
	// deleted is set once their row is found to be gone.
	deleted bool
}

// reserveKeys gives the newcomers keys, each higher than all before it.
func (w *writer) reserveKeys(ctx context.Context) error {
	rows, _ := w.tx.Query(ctx, `SELECT nextval((SELECT pg_get_serial_sequence('users', 'id')::regclass)) FROM generate_series(1, $1::bigint)`, len(w.newcomers))
	keys, err := pgx.CollectRows(rows, pgx.RowTo[int64])
	if err != nil {
		return fmt.Errorf("reserve keys: %w", err)
	}
	for i, n := range w.newcomers {
		w.members[n].key = keys[i]
	}
	return nil
}

// lockMembers locks the existing accounts to which there is something to add,
// and reads their default clearances. So a repeated load holds nobody up.
func (w *writer) lockMembers(ctx context.Context) error {
	concerned := make([]bool, len(w.members))
	w.leaveOutGiven(concerned)
	for n := range w.members {
		concerned[n] = concerned[n] || w.fieldsToGive(graph.Node(n)) != 0
	}
	for _, c := range w.circlesToGive() {
		concerned[c.owner] = true
	}
	for n, m := range w.members {
		if concerned[n] && m.given != nil {
			w.locked[m.key] = graph.Node(n)
		}
	}
	w.lockedKeys = slices.Sorted(maps.Keys(w.locked))

	err := pipeline(ctx, w.tx, w.lockedKeys, func(batch *pgx.Batch, key int64) {
		batch.Queue(selectDefault+` FOR NO KEY UPDATE`, key).QueryRow(func(row pgx.Row) error {
			m := &w.members[w.locked[key]]
			err := m.fallback.scan(row)
			if m.deleted = errors.Is(err, pgx.ErrNoRows); m.deleted {
				return nil
			}
			return err
		})
	})
	if err != nil {
		return fmt.Errorf("lock the existing users: %w", err)
	}
	return nil
}

const selectDefault = `SELECT default_groups, default_level, default_types FROM users WHERE id = $1`
