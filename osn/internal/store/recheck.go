package store

import (
	"context"
	"errors"
	"hash/maphash"
	"maps"
	"slices"

	"github.com/jackc/pgx/v5"

	"github.com/lamplight/lamplight/objects"
)

// No snapshot spans the nodes of a cluster. A read there could pair a new post with
// a clearance from before it was lowered, or a post from before it was narrowed with
// a clearance raised since. So when it has read all that it will, it reads the ties
// between members again, and after those the version of all that has a label. If
// nothing differs, everything was as read at the moment of that second look at the
// ties, and each decision was right then. Otherwise the read starts again.

// ErrChanged says that what a read relied on changed under it. Only a cluster gives it.
var ErrChanged = errors.New("the data changed during a read")

const maxReadAttempts = 10

// A phase says when a statement is sent again.
type phase int

const (
	// ties say how members stand to each other. A clearance selects its xmin, and
	// the others are compared by value.
	ties phase = iota
	// labelled is what the ties open. A row whose label can change selects its xmin,
	// so that a change which was undone shows too.
	labelled
)

// A recheck is a statement with a digest of what it returned.
type recheck struct {
	phase  phase
	sql    string
	args   []any
	digest uint64
}

// A sighting is an object as the transaction first read it.
type sighting struct {
	wall    objects.UserID
	version int64
}

// guard is [Tx.query] for a statement that decisions rest on.
func (tx *Tx) guard(p phase, columns []any, each func(), sql string, args ...any) {
	tx.query(columns, each, sql, args...)
	tx.guardLast(p)
}

// guardLast has the query that was queued last rechecked.
func (tx *Tx) guardLast(p phase) {
	if !tx.rechecking {
		return
	}
	last := tx.batch.QueuedQueries[tx.batch.Len()-1]
	r, read := &recheck{phase: p, sql: last.SQL, args: last.Arguments}, last.Fn
	tx.rechecks = append(tx.rechecks, r)
	last.Fn = func(results pgx.BatchResults) error { return read(digestedResults{results, r}) }
}

// digestedResults adds each row that is read from it to a recheck.
type digestedResults struct {
	pgx.BatchResults
	recheck *recheck
}

func (d digestedResults) Query() (pgx.Rows, error) {
	rows, err := d.BatchResults.Query()
	return digestedRows{rows, d.recheck}, err
}

type digestedRows struct {
	pgx.Rows
	recheck *recheck
}

func (d digestedRows) Next() bool {
	more := d.Rows.Next()
	if more {
		d.recheck.digest += digest(d.RawValues())
	}
	return more
}

var digestSeed = maphash.MakeSeed()

// digest hashes a row. The sum of such hashes does not depend on the rows' order.
func digest(columns [][]byte) uint64 {
	var h maphash.Hash
	h.SetSeed(digestSeed)
	for _, column := range columns {
		maphash.WriteComparable(&h, len(column))
		_, _ = h.Write(column) // it never fails
	}
	return h.Sum64()
}

func (tx *Tx) sight(o *Object, version int64) {
	if _, seen := tx.sightings[o.ID]; tx.cluster && !seen {
		tx.sightings[o.ID] = sighting{o.Wall, version}
	}
}

// readRechecked is [DB.Read] on a cluster. An error of use is rechecked too, since
// "not found" is a decision like any other.
func (tx *Tx) readRechecked(ctx context.Context, use func(*Tx) error) error {
	for attempt := 1; ; attempt++ {
		try := &Tx{conn: tx.conn, demo: tx.demo, cluster: true, rechecking: true, sightings: map[objects.ID]sighting{}}
		err := use(try)
		if err == nil {
			err = try.Flush(ctx)
		}
		if try.failure != nil {
			// Even if use has carried on, nothing that it read has been checked.
			return try.failure
		}
		if changed := try.recheck(ctx); changed != nil {
			err = changed
		}
		if attempt == maxReadAttempts || !errors.Is(err, ErrChanged) {
			return err
		}
	}
}

// recheck takes one round trip, and returns [ErrChanged] if anything differs.
func (tx *Tx) recheck(ctx context.Context) error {
	tx.batch, tx.next = pgx.Batch{}, nil
	slices.SortStableFunc(tx.rechecks, func(a, b *recheck) int { return int(a.phase - b.phase) })
	for _, r := range tx.rechecks {
		tx.queryRaw(func(again *row) { r.digest -= digest(again.columns) }, r.sql, r.args...)
	}

	// Versions only grow, and a deleted object stays so. Two sums thus show any change.
	var count, versions int64
	if len(tx.sightings) > 0 {
		ids := slices.Collect(maps.Keys(tx.sightings))
		near, args := tx.near(ids, bigints(ids))
		tx.query([]any{&count, &versions}, func() {},
			`SELECT count(*), coalesce(sum(version), 0) FROM objects WHERE id = ANY($1)`+near, args...)
	}
	if err := tx.Flush(ctx); err != nil {
		return err
	}
	for _, s := range tx.sightings {
		count, versions = count-1, versions-s.version
	}
	if count != 0 || versions != 0 || slices.ContainsFunc(tx.rechecks, func(r *recheck) bool { return r.digest != 0 }) {
		return ErrChanged
	}
	return nil
}
