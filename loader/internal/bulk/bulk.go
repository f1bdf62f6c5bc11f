// Package bulk writes a graph to the database, through COPY.
//
// It keeps osn's rule, so it is safe beside a running server: whatever a member
// controls changes only while their row in users is locked, and rows are locked
// in the order of their keys. New members need no lock, since nobody else sees
// them before the commit.
package bulk

import (
	"context"
	"fmt"
	"io"
	"slices"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgxpool"

	"github.com/lamplight/lamplight/loader/internal/graph"
	"github.com/lamplight/lamplight/loader/internal/progress"
)

const (
	// loadLock is the key of the advisory lock under which loads take turns:
	// "lampload" in ASCII.
	loadLock int64 = 0x6c616d706c6f6164
	// chunk is how many keys one statement carries.
	chunk = 20_000
)

// Result says what a write changed.
type Result struct {
	NewUsers, NewFriendships int
	// Blocked counts the pairs left out because a block stands between them.
	Blocked int
}

type writer struct {
	Result
	tx       pgx.Tx
	graph    *graph.Graph
	progress io.Writer

	// keys and defaults hold each node's row in users, and the clearance that it
	// gives a new friend. A key is 0 until the node has an account.
	keys     []int64
	defaults []clearance
	// existing has the nodes that had an account before, and existingKeys their
	// keys in order.
	existing     map[int64]graph.Node
	existingKeys []int64
}

// Write adds the users and friendships that the database lacks, all or none.
func Write(ctx context.Context, pool *pgxpool.Pool, g *graph.Graph, progress io.Writer) (Result, error) {
	// Each statement must see what was committed before its locks were granted.
	tx, err := pool.BeginTx(ctx, pgx.TxOptions{IsoLevel: pgx.ReadCommitted})
	if err != nil {
		return Result{}, fmt.Errorf("begin the load: %w", err)
	}
	defer tx.Rollback(ctx)

	w := &writer{
		tx: tx, graph: g, progress: progress,
		keys: make([]int64, len(g.IDs)), defaults: make([]clearance, len(g.IDs)), existing: map[int64]graph.Node{},
	}
	for _, step := range []func(context.Context) error{w.takeTurn, w.findUsers, w.lockUsers, w.addUsers, w.addFriendships} {
		if err := step(ctx); err != nil {
			if ctx.Err() != nil {
				return Result{}, ctx.Err()
			}
			return Result{}, err
		}
	}
	// An interrupted commit would leave it unknown whether the load happened.
	if err := tx.Commit(context.WithoutCancel(ctx)); err != nil {
		return Result{}, fmt.Errorf("commit the load: %w", err)
	}
	return w.Result, nil
}

// Analyze tells the planner of the new rows, so that the first reads are fast.
func Analyze(ctx context.Context, pool *pgxpool.Pool) error {
	_, err := pool.Exec(ctx, `ANALYZE users, user_handles, user_ids, clearances`)
	return err
}

func (w *writer) takeTurn(ctx context.Context) error {
	_, err := w.tx.Exec(ctx, `SET LOCAL statement_timeout = 0; SET LOCAL idle_in_transaction_session_timeout = 0`)
	if err == nil {
		_, err = w.tx.Exec(ctx, `SELECT pg_advisory_xact_lock($1)`, loadLock)
	}
	if err != nil {
		return fmt.Errorf("wait for other loads: %w", err)
	}
	return nil
}

// forEach runs a query whose $1 is an array, with the keys a chunk at a time.
// Each row is scanned into columns, and then each is called.
func forEach[Key string | int64](ctx context.Context, tx pgx.Tx, sql string, keys []Key, columns []any, each func() error) error {
	for some := range slices.Chunk(keys, chunk) {
		rows, err := tx.Query(ctx, sql, some)
		if err != nil {
			return err
		}
		if _, err := pgx.ForEachRow(rows, columns, each); err != nil {
			return err
		}
	}
	return nil
}

// copyRows sends rows to a table. next returns nil after the last.
func (w *writer) copyRows(ctx context.Context, step *progress.Step, table string, columns []string, next func() []any) error {
	_, err := w.tx.CopyFrom(ctx, pgx.Identifier{table}, columns, pgx.CopyFromFunc(func() ([]any, error) {
		row := next()
		if row != nil {
			step.Add(1)
		}
		return row, nil
	}))
	if err != nil {
		return fmt.Errorf("write %s: %w", table, err)
	}
	return nil
}
