// Package testdb gives each test a migrated PostgreSQL database of its own.
// A package that uses it needs
//
//	func TestMain(m *testing.M) { testdb.Main(m) }
//
// The first test to ask starts one server for the whole test binary, unless
// LAMPLIGHT_TEST_DATABASE holds the URL of a server where databases may be
// created. Where that is the coordinator of a Citus cluster, each test's database
// is spread over the same nodes.
package testdb

import (
	"context"
	"fmt"
	"os"
	"testing"

	"github.com/jackc/pgx/v5/pgxpool"

	"github.com/lamplight/lamplight/internal/database"
)

// shared is set by Main.
var shared *server

// Main runs the tests, removes their databases and exits.
func Main(m *testing.M) {
	shared = new(server)
	code := m.Run()
	if err := shared.close(); err != nil {
		fmt.Fprintln(os.Stderr, "testdb:", err)
		code = 1
	}
	os.Exit(code)
}

// New returns a pool, configured as the product's is, on a fresh migrated
// database that lasts until the test ends.
func New(t testing.TB) *pgxpool.Pool {
	t.Helper()
	return connect(t, func(*pgxpool.Config) {})
}

// AsCluster is like New, but has the product treat even a single server as a
// cluster, which has no snapshots.
func AsCluster(t testing.TB) *pgxpool.Pool {
	t.Helper()
	return connect(t, func(config *pgxpool.Config) { config.ConnConfig.RuntimeParams["lamplight.as_cluster"] = "on" })
}

// OnCluster reports whether the tests' server is a Citus cluster. Ask for a database first.
func OnCluster() bool { return len(shared.cluster) > 0 }

// URL returns the URL of a fresh migrated database that lasts until the test
// ends. Subprocesses can use it too.
func URL(t testing.TB) string {
	t.Helper()
	return create(t, true)
}

// EmptyURL is like URL, but no migration has been applied.
func EmptyURL(t testing.TB) string {
	t.Helper()
	return create(t, false)
}

func create(t testing.TB, migrated bool) string {
	t.Helper()
	if shared == nil {
		t.Fatal("testdb: this package needs func TestMain(m *testing.M) { testdb.Main(m) }")
	}
	if err := shared.ready(); err != nil {
		t.Fatalf("testdb: %v", err)
	}
	template := pristine
	if migrated {
		template = shared.template
	}
	name, err := shared.create(template)
	if err != nil {
		t.Fatalf("testdb: %v", err)
	}
	t.Cleanup(func() {
		if err := shared.drop(name); err != nil {
			t.Errorf("testdb: %v", err)
		}
	})
	return shared.urlOf(name)
}

func connect(t testing.TB, adjust func(*pgxpool.Config)) *pgxpool.Pool {
	t.Helper()
	config, err := database.PoolConfig(URL(t))
	if err != nil {
		t.Fatalf("testdb: %v", err)
	}
	config.ConnConfig.Tracer = tracer{}
	adjust(config)
	pool, err := pgxpool.NewWithConfig(context.Background(), config)
	if err != nil {
		t.Fatalf("testdb: %v", err)
	}
	t.Cleanup(pool.Close)
	return pool
}
