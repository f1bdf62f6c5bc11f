// Package store holds all of osn's SQL. It decides nothing: what it returns has
// not been checked against any viewer.
//
// Methods of [Tx] only queue statements. [Tx.Flush] sends all that is queued in
// one round trip, and calls their callbacks in order.
package store

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"
	"github.com/jackc/pgx/v5/pgxpool"

	"github.com/lamplight/lamplight/objects"
)

// DB is where transactions run.
type DB struct {
	pool   *pgxpool.Pool
	layout *layout
	// writers has a slot for each write under way. Writes that wait for a lock must
	// not take every connection, or reads would wait with them.
	writers chan struct{}
	// outer, unless nil, is the one transaction that all others are part of.
	outer *Tx
	// demo is set by [DB.AsDemo].
	demo bool
}

// New returns a DB on a migrated database.
func New(pool *pgxpool.Pool) DB {
	size := pool.Stat().MaxConns()
	return DB{pool: pool, layout: new(layout), writers: make(chan struct{}, size-size/4)}
}

// Within returns a DB whose transactions run one after another as parts of tx.
// If one of them fails, tx must be given up.
func Within(tx *Tx) DB { return DB{outer: tx} }

// Tx is a transaction. It is not safe for concurrent use.
type Tx struct {
	conn  *pgxpool.Conn
	batch pgx.Batch
	// next is what to do once the batch has run. See [Tx.then].
	next []func()
	// begin starts the transaction. It travels with the first statements.
	begin string
	// glancing is set in [DB.Glance], and sent counts the statements so far.
	glancing bool
	sent     int
	meter    meter
	// failure is the error of the first flush that failed.
	failure error
	// demo is set by [DB.AsDemo].
	demo bool

	// The rest is used only on a cluster.
	cluster, rechecking bool
	rechecks            []*recheck
	sightings           map[objects.ID]sighting
}

var (
	// ErrMore says that one statement was not enough for a [DB.Glance].
	ErrMore = errors.New("the read takes more than one statement")
	// ErrDuplicate says that a write ran into a unique index.
	ErrDuplicate = errors.New("duplicate key")
)

// SQLSTATE codes.
const (
	uniqueViolation = "23505"
	deadlock        = "40P01"
)

const (
	maxAttempts     = 4
	rollbackTimeout = 5 * time.Second
)

// A mode is a kind of transaction.
type mode int

const (
	once mode = iota
	glance
	read
	write
)

// Read runs use in one read-only snapshot. A cluster has none, so there use runs
// again if what it read has changed.
func (db DB) Read(ctx context.Context, use func(*Tx) error) error { return db.run(ctx, read, use) }

// Glance is Read for a use that sends one statement, which is a snapshot by
// itself and needs no round trip to end it. A second may give [ErrMore].
func (db DB) Glance(ctx context.Context, use func(*Tx) error) error { return db.run(ctx, glance, use) }

// Write runs use in a transaction, and commits what it queued unless it fails.
// Each statement sees the latest data, so use must first lock whatever it
// relies on (see [Tx.Lock]). After a deadlock, use runs again.
func (db DB) Write(ctx context.Context, use func(*Tx) error) error {
	if db.outer == nil {
		select {
		case db.writers <- struct{}{}:
			defer func() { <-db.writers }()
		case <-ctx.Done():
			return fmt.Errorf("wait for other writes: %w", ctx.Err())
		}
	}
	for attempt := 1; ; attempt++ {
		err := db.run(ctx, write, use)
		if attempt == maxAttempts || !hasCode(err, deadlock) && !errors.Is(err, ErrChanged) {
			return err
		}
	}
}

// Once runs the statements that queue adds, in a single round trip. They commit
// together, but each has a snapshot of its own.
func (db DB) Once(ctx context.Context, queue func(*Tx)) error {
	return db.run(ctx, once, func(tx *Tx) error {
		queue(tx)
		return nil
	})
}

func (db DB) run(ctx context.Context, m mode, use func(*Tx) error) error {
	if db.outer != nil {
		if err := use(db.outer); err != nil {
			return err
		}
		return db.outer.Flush(ctx)
	}

	conn, err := db.pool.Acquire(ctx)
	if err != nil {
		return fmt.Errorf("connect to the database: %w", err)
	}
	tx := &Tx{demo: db.demo, conn: conn}
	defer tx.release(ctx)
	if tx.cluster, err = db.layout.cluster(ctx, conn); err != nil {
		return err
	}
	if tx.cluster {
		tx.sightings = map[objects.ID]sighting{}
	}

	switch {
	case m == write:
		tx.begin = "BEGIN ISOLATION LEVEL READ COMMITTED"
	case m != once && tx.cluster:
		return tx.readRechecked(ctx, use)
	case m == read:
		tx.begin = "BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY"
	}
	tx.glancing = m == glance
	if err := use(tx); err != nil {
		return err
	}
	return tx.commit(ctx)
}

func (tx *Tx) commit(ctx context.Context) error {
	if len(tx.next) > 0 {
		if err := tx.Flush(ctx); err != nil {
			return err
		}
	}
	if tx.open() {
		tx.exec("COMMIT")
	} else {
		tx.begin = "" // one pipeline is a transaction by itself
	}
	return tx.Flush(ctx)
}

// Flush sends the queued statements, if there are any, and those that they lead to.
func (tx *Tx) Flush(ctx context.Context) error {
	for {
		if err := tx.send(ctx); err != nil {
			tx.failure = cmp.Or(tx.failure, err)
			return err
		}
		next := tx.next
		if tx.next = nil; len(next) == 0 {
			return nil
		}
		for _, queue := range next {
			queue()
		}
	}
}

func (tx *Tx) send(ctx context.Context) error {
	batch := tx.batch
	tx.batch = pgx.Batch{}
	if batch.Len() == 0 {
		return nil
	}
	if tx.sent += batch.Len(); tx.glancing && tx.sent > 1 {
		return ErrMore
	}
	if tx.begin != "" {
		batch.QueuedQueries = append([]*pgx.QueuedQuery{{SQL: tx.begin}}, batch.QueuedQueries...)
		tx.begin = ""
	}
	err := tx.conn.SendBatch(tx.meter.start(ctx), &batch).Close()
	tx.meter.stop()
	switch {
	case err == nil:
		return nil
	case hasCode(err, uniqueViolation):
		return fmt.Errorf("%w: %w", ErrDuplicate, err)
	default:
		return fmt.Errorf("database: %w", err)
	}
}

// Ping queues a statement that needs the database to answer: on a cluster, every worker.
func (tx *Tx) Ping() { tx.exec(`SELECT count(*) FROM site`) }

func (tx *Tx) open() bool { return tx.conn.Conn().PgConn().TxStatus() != 'I' }

// release gives the connection back. If the rollback fails, the pool sees an
// open transaction and closes the connection, which has the same effect.
func (tx *Tx) release(ctx context.Context) {
	if tx.open() {
		ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), rollbackTimeout)
		defer cancel()
		_, _ = tx.conn.Exec(ctx, "ROLLBACK")
	}
	tx.conn.Release()
}

func (tx *Tx) exec(sql string, args ...any) { tx.batch.Queue(sql, args...) }

// query queues a statement. Each row is scanned into columns, and then each is called.
func (tx *Tx) query(columns []any, each func(), sql string, args ...any) {
	tx.batch.Queue(sql, args...).Query(func(rows pgx.Rows) error {
		_, err := pgx.ForEachRow(rows, columns, func() error {
			if err := tx.meter.count(); err != nil {
				return err
			}
			each()
			return nil
		})
		return err
	})
}

func hasCode(err error, code string) bool {
	pgErr, ok := errors.AsType[*pgconn.PgError](err)
	return ok && pgErr.Code == code
}
