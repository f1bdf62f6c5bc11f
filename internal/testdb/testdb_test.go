package testdb_test

import (
	"fmt"
	"testing"

	"github.com/jackc/pgx/v5"

	"github.com/lamplight/lamplight/internal/testdb"
)

func TestMain(m *testing.M) { testdb.Main(m) }

func TestEachTestHasItsOwnMigratedDatabase(t *testing.T) {
	t.Parallel()
	for i := range 6 {
		t.Run(fmt.Sprint(i), func(t *testing.T) {
			t.Parallel()
			// The key would collide in a shared database.
			if _, err := testdb.New(t).Exec(t.Context(), `INSERT INTO user_handles VALUES ('ada', 1)`); err != nil {
				t.Fatal(err)
			}
		})
	}
}

func TestTripsAreTheSameColdAndWarm(t *testing.T) {
	t.Parallel()
	pool, trips := testdb.Counted(t)
	ctx := t.Context()
	exec := func(args ...any) error {
		_, err := pool.Exec(ctx, `SELECT $1::int`, args...)
		return err
	}
	batch := func(size int) error {
		var b pgx.Batch
		for i := range size {
			b.Queue(fmt.Sprintf(`SELECT $1::int + %d`, i%7), i)
		}
		return pool.SendBatch(ctx, &b).Close()
	}
	for _, c := range []struct {
		name string
		want int
		run  func() error
	}{
		{"one statement", 1, func() error { return exec(1) }},
		{"a ping", 0, func() error { return pool.Ping(ctx) }},
		{"a batch of 3", 1, func() error { return batch(3) }},
		{"a batch of 20,000", 1, func() error { return batch(20_000) }},
		{"a statement that is described each time", 2, func() error { return exec(pgx.QueryExecModeDescribeExec, 1) }},
		{"a transaction of one statement", 3, func() error {
			return pgx.BeginFunc(ctx, pool, func(tx pgx.Tx) error {
				_, err := tx.Exec(ctx, `SELECT $1::text`, "x")
				return err
			})
		}},
	} {
		pool.Reset()
		for _, state := range []string{"cold", "warm"} {
			var err error
			if got := trips.During(func() { err = c.run() }); err != nil || got != c.want {
				t.Errorf("%s, %s: %d trips, error %v; want %d", c.name, state, got, err, c.want)
			}
		}
	}
}

func BenchmarkNew(b *testing.B) {
	testdb.New(b)
	for b.Loop() {
		testdb.New(b)
	}
}
