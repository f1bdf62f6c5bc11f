// Package bulk writes a graph to the database, through COPY.
//
// It keeps osn's rule, so it is safe beside a running server: whatever a member
// controls changes only while their row in users is locked, and rows are locked
// in the order of their keys. New members need no lock, since nobody else sees
// them before the commit.
//
// Each statement reads or changes one table by its distribution key.
package bulk

import (
	"context"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgxpool"

	"github.com/lamplight/lamplight/loader/internal/circles"
	"github.com/lamplight/lamplight/loader/internal/graph"
	"github.com/lamplight/lamplight/loader/internal/progress"
	"github.com/lamplight/lamplight/loader/internal/spool"
	"github.com/lamplight/lamplight/loader/internal/table"
)

const (
	// loadLock is the key of the advisory lock under which loads take turns:
	// "lampload" in ASCII.
	loadLock int64 = 0x6c616d706c6f6164
	// chunk is how many keys one statement carries, or statements one batch.
	chunk = 20_000
)

// Input is what to write.
type Input struct {
	Graph    *graph.Graph
	Profiles *spool.Spool
	Circles  []circles.Circle
	// RandomLabels draws labels from Seed, in place of the defaults.
	RandomLabels bool
	Seed         uint64
	// Progress may be nil.
	Progress io.Writer
}

// Result says what a write changed.
type Result struct {
	NewUsers, NewFriendships, NewFields, NewGroups, NewMemberships int
	// Blocked counts the pairs left out because a block stands between them, and
	// Deleted those left out because one of the two has deleted their account.
	Blocked, Deleted int
	Warnings         []string
}

type writer struct {
	Input
	Result
	tx     pgx.Tx
	filler table.Filler
	// filled names the tables that have got rows.
	filled []string

	// members has an entry for each node.
	members []member
	// newcomers are the nodes that no load has seen, in the order of their keys.
	newcomers []graph.Node
	// locked has the other nodes to which there is something to add, by key, and
	// lockedKeys the keys in order.
	locked     map[int64]graph.Node
	lockedKeys []int64

	// leftOut has the sides of friendships that are not to be written. Of the
	// others, chosen has those whose label a friend request has settled, and
	// joined those that are in more groups than their label says.
	leftOut sideSet
	chosen  map[int]clearance
	joined  map[int]int64
}

// Write adds what no load has added before and the database lacks, all or none.
func Write(ctx context.Context, pool *pgxpool.Pool, in Input) (Result, error) {
	// Each statement must see what was committed before its locks were granted.
	tx, err := pool.BeginTx(ctx, pgx.TxOptions{IsoLevel: pgx.ReadCommitted})
	if err != nil {
		return Result{}, fmt.Errorf("begin the load: %w", err)
	}
	defer tx.Rollback(ctx)

	w := &writer{
		Input: in, tx: tx, filler: table.Filler{Tx: tx, Progress: in.Progress},
		members: make([]member, len(in.Graph.IDs)), locked: map[int64]graph.Node{},
		leftOut: make(sideSet, 2*in.Graph.Friendships()/64+1), chosen: map[int]clearance{}, joined: map[int]int64{},
	}
	progress.Say(in.Progress, "Comparing with the site")
	for _, step := range []func(context.Context) error{
		w.takeTurn, w.recall, w.chooseHandles, w.reserveKeys, w.lockMembers, w.planFriendships,
		func(ctx context.Context) error { return w.lookAround(ctx, int(pool.Stat().TotalConns())) },
		w.addUsers, w.addGroups, w.addFriendships, w.addProfiles, w.warnOfPrivateLists, w.remember,
	} {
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
	w.analyze(ctx, pool)
	return w.Result, nil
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

// lookAround lets a large load have its tables to itself, unless that would stop
// a server from reading them.
func (w *writer) lookAround(ctx context.Context, connections int) (err error) {
	if max(len(w.newcomers)+len(w.locked), 2*w.NewFriendships) < table.Many {
		return nil
	}
	if w.filler.Alone, err = table.IsAlone(ctx, w.tx, connections); err != nil {
		return fmt.Errorf("look for other connections: %w", err)
	}
	if !w.filler.Alone {
		progress.Say(w.Progress, "Others are using the database, so taking the slower way that lets them go on")
	}
	return nil
}

// analyze tells the planner of the new rows, so that the first reads are fast.
func (w *writer) analyze(ctx context.Context, pool *pgxpool.Pool) {
	if len(w.filled) == 0 {
		return
	}
	if _, err := pool.Exec(ctx, `ANALYZE `+strings.Join(w.filled, ", ")); err != nil {
		w.warn("the load is complete, but reads may be slow at first: ANALYZE failed: %v", err)
	}
}

func (w *writer) warn(format string, args ...any) {
	w.Warnings = append(w.Warnings, fmt.Sprintf(format, args...))
}

func (w *writer) fill(ctx context.Context, b table.Batch) error {
	if b.Count > 0 {
		w.filled = append(w.filled, b.Table)
	}
	return w.filler.Fill(ctx, b)
}

// forEach runs a query whose $1 is an array, with the keys a chunk at a time.
// Each row is scanned into columns, and then each is called.
func forEach[Key string | int64 | [16]byte](ctx context.Context, tx pgx.Tx, sql string, keys []Key, columns []any, each func() error) error {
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

// pipeline runs the statements that queue adds for each item, in order.
func pipeline[Item any](ctx context.Context, tx pgx.Tx, items []Item, queue func(*pgx.Batch, Item)) error {
	for some := range slices.Chunk(items, chunk) {
		var batch pgx.Batch
		for _, item := range some {
			queue(&batch, item)
		}
		if err := tx.SendBatch(ctx, &batch).Close(); err != nil {
			return err
		}
	}
	return nil
}
