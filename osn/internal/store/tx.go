// Package store holds all of osn's SQL. It decides nothing: what it returns has
// not been checked against any viewer.
//
// Methods of [Tx] only queue statements. [Tx.Flush] sends all that is queued in
// one round trip, and calls their callbacks in order.
package store

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"
	"github.com/jackc/pgx/v5/pgxpool"
)

// DB is where transactions run.
type DB struct {
	pool *pgxpool.Pool
	// outer, unless nil, is the one transaction that all others are part of.
	outer *Tx
}

// New returns a DB on a migrated database.
func New(pool *pgxpool.Pool) DB { return DB{pool: pool} }

// Within returns a DB whose transactions run one after another as parts of tx.
// If one of them fails, tx must be given up.
func Within(tx *Tx) DB { return DB{outer: tx} }

// Tx is a transaction. It is not safe for concurrent use.
type Tx struct {
	conn  *pgxpool.Conn
	batch pgx.Batch
	// begin starts the transaction. It travels with the first statements.
	begin string
	// glancing is set in [DB.Glance], and sent counts the statements so far.
	glancing bool
	sent     int
}

// ErrMore says that one statement was not enough for a [DB.Glance].
var ErrMore = errors.New("the read takes more than one statement")

// ErrDuplicate says that a write ran into a unique index.
var ErrDuplicate = errors.New("duplicate key")

// SQLSTATE codes.
const (
	uniqueViolation = "23505"
	deadlock        = "40P01"
)

const (
	maxAttempts     = 4
	rollbackTimeout = 5 * time.Second
)

// Read runs use in one read-only snapshot.
func (db DB) Read(ctx context.Context, use func(*Tx) error) error {
	return db.run(ctx, "BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY", use)
}

// Glance is Read for a use that sends one statement, which is a snapshot by
// itself and needs no round trip to end it. A second gives [ErrMore].
func (db DB) Glance(ctx context.Context, use func(*Tx) error) error {
	return db.run(ctx, "", func(tx *Tx) error {
		tx.glancing = db.outer == nil
		return use(tx)
	})
}

// Write runs use in a transaction, and commits what it queued unless it fails.
// Each statement sees the latest data, so use must first lock whatever it
// relies on (see [Tx.Lock]). After a deadlock, use runs again.
func (db DB) Write(ctx context.Context, use func(*Tx) error) error {
	for attempt := 1; ; attempt++ {
		err := db.run(ctx, "BEGIN ISOLATION LEVEL READ COMMITTED", use)
		if attempt == maxAttempts || !hasCode(err, deadlock) {
			return err
		}
	}
}

// Once runs the statements that queue adds, in a single round trip. They commit
// together, but each has a snapshot of its own.
func (db DB) Once(ctx context.Context, queue func(*Tx)) error {
	return db.run(ctx, "", func(tx *Tx) error {
		queue(tx)
		return nil
	})
}

func (db DB) run(ctx context.Context, begin string, use func(*Tx) error) error {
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
	tx := &Tx{conn: conn, begin: begin}
	defer tx.release(ctx)

	if err := use(tx); err != nil {
		return err
	}
	if tx.open() {
		tx.exec("COMMIT")
	} else {
		tx.begin = "" // one pipeline is a transaction by itself
	}
	return tx.Flush(ctx)
}

// Flush sends the queued statements, if there are any.
func (tx *Tx) Flush(ctx context.Context) error {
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
	err := tx.conn.SendBatch(ctx, &batch).Close()
	switch {
	case err == nil:
		return nil
	case hasCode(err, uniqueViolation):
		return fmt.Errorf("%w: %w", ErrDuplicate, err)
	default:
		return fmt.Errorf("database: %w", err)
	}
}

// Ping queues a statement that only needs the database to answer.
func (tx *Tx) Ping() { tx.exec(`SELECT 1`) }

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
