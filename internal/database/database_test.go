package database_test

import (
	"context"
	"fmt"
	"log"
	"net"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgxpool"

	"github.com/lamplight/lamplight/internal/database"
	"github.com/lamplight/lamplight/internal/testdb"
)

// With this variable set to a URL, the test binary opens that database and exits.
const asOpener = "LAMPLIGHT_TEST_OPEN"

func TestMain(m *testing.M) {
	if url := os.Getenv(asOpener); url != "" {
		db, err := database.Open(context.Background(), database.Options{URL: url})
		if err == nil {
			_, err = db.Pool.Exec(context.Background(), `INSERT INTO site VALUES ($1, '')`, fmt.Sprint(os.Getpid()))
		}
		if err != nil {
			log.Fatal(err)
		}
		return
	}
	testdb.Main(m)
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func wantError(t *testing.T, err error, part string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), part) {
		t.Errorf("got error %v, want one with %q", err, part)
	}
}

func connect(t *testing.T, url string) *pgx.Conn {
	t.Helper()
	conn, err := pgx.Connect(t.Context(), url)
	check(t, err)
	t.Cleanup(func() { _ = conn.PgConn().Conn().Close() })
	return conn
}

func TestManyOpenAtOnce(t *testing.T) {
	t.Parallel()
	for _, opts := range []database.Options{{DataDir: t.TempDir()}, {URL: testdb.EmptyURL(t)}} {
		var commands sync.WaitGroup
		for i := range 5 {
			commands.Go(func() {
				db, err := database.Open(t.Context(), opts)
				if err != nil {
					t.Error(err)
					return
				}
				var jit string
				err = db.Pool.QueryRow(t.Context(), `INSERT INTO user_handles VALUES ($1, 1) RETURNING current_setting('jit')`, fmt.Sprint("u", i)).Scan(&jit)
				if err != nil || jit != "off" {
					t.Errorf("jit is %q, error %v", jit, err)
				}
				if err := db.Close(); err != nil {
					t.Error(err)
				}
			})
		}
		commands.Wait()
	}
}

func TestPoolReplacesDeadConnectionsBeforeUse(t *testing.T) {
	t.Parallel()
	ctx, pool := t.Context(), testdb.New(t)
	var held []*pgxpool.Conn
	for range 4 {
		conn, err := pool.Acquire(ctx)
		check(t, err)
		held = append(held, conn)
	}
	_, err := held[0].Exec(ctx, `
		SELECT pg_terminate_backend(pid, 30000) FROM pg_stat_activity
		WHERE datname = current_database() AND backend_type = 'client backend' AND pid <> pg_backend_pid()`)
	check(t, err)
	for _, conn := range held {
		conn.Release() // so none has been idle for long
	}
	for range 4 {
		conn, err := pool.Acquire(ctx)
		check(t, err)
		defer conn.Release()
		_, err = conn.Exec(ctx, `SELECT 1`)
		check(t, err)
	}
}

func TestErrorsNameTheCauseAndNeverThePassword(t *testing.T) {
	t.Parallel()
	listener, err := new(net.ListenConfig).Listen(t.Context(), "tcp", "127.0.0.1:0")
	check(t, err)
	closed := listener.Addr().String()
	check(t, listener.Close())

	for _, c := range []struct{ url, want string }{
		{"postgres://ada:hunter2@" + closed + "/site", "at " + closed + ` as "ada": connect: connection refused`},
		{"postgres://" + closed + "/site?password=hunter2", "connection refused"},
		{"mysql://ada:hunter2@" + closed + "/site", "must have the form postgres://"},
		{"ada:hunter2@" + closed, "must have the form postgres://"},
		{"password=hunter2 port=x", "must have the form postgres://"},
		{"postgres://ada:hunter2@127.0.0.1:port/site", "invalid port"},
		{"postgres://ada:hunter2@" + closed + "/site?sslmode=maybe", "sslmode"},
		{"postgres://ada:hunter2@" + closed + "/site?pool_max_conns=many", "pool_max_conns"},
		{"postgres://ada:x@hunter2@" + closed + "/site", "%40"},
		{"postgres://ada:12/hunter2@" + closed + "/site", "%2F"},
		{"postgres://ada:hunter2%zz@" + closed + "/site", "percent"},
		{"postgres://" + closed + "/site?password=x&hunter2", "separator"},
		{strings.Replace(testdb.URL(t), "/lamplight_test_", "/absent_", 1), "does not exist"},
	} {
		_, err := database.Open(t.Context(), database.Options{URL: c.url})
		wantError(t, err, c.want)
		if err != nil && strings.Contains(err.Error(), "hunter2") {
			t.Errorf("the password shows in: %v", err)
		}
	}
}

func TestOtherEncodingsAreRefused(t *testing.T) {
	t.Parallel()
	url := testdb.EmptyURL(t)
	conn := connect(t, url)
	name := conn.Config().Database
	_, err := conn.Exec(t.Context(), `CREATE DATABASE `+name+`_latin TEMPLATE template0 ENCODING 'LATIN1' LOCALE 'C'`)
	check(t, err)
	_, err = database.Open(t.Context(), database.Options{URL: strings.Replace(url, name, name+"_latin", 1)})
	wantError(t, err, "has the encoding LATIN1")
	_, err = conn.Exec(t.Context(), `DROP DATABASE `+name+`_latin WITH (FORCE)`)
	check(t, err)
}

func TestDefaultDataDir(t *testing.T) {
	for _, c := range []struct{ xdg, want string }{
		{"/srv/data", "/srv/data/lamplight"},
		{"", "/home/ada/.local/share/lamplight"},
		{"relative", "/home/ada/.local/share/lamplight"},
	} {
		t.Setenv("HOME", "/home/ada")
		t.Setenv("XDG_DATA_HOME", c.xdg)
		if got := database.DefaultDataDir(); got != c.want {
			t.Errorf("with XDG_DATA_HOME=%s: got %s, want %s", c.xdg, got, c.want)
		}
	}
	t.Setenv("HOME", "")
	if got := database.DefaultDataDir(); !filepath.IsAbs(got) {
		t.Errorf("with no HOME: got %q, which depends on the working directory", got)
	}
}

func TestTheEmbeddedServerIgnoresVariablesMeantForAnother(t *testing.T) {
	t.Setenv("PGSERVICE", "work")
	t.Setenv("PGOPTIONS", "-c synchronous_commit=off")
	db, err := database.Open(t.Context(), database.Options{DataDir: t.TempDir()})
	if err != nil {
		t.Fatal(err)
	}
	defer db.Close()
	var setting string
	if err := db.Pool.QueryRow(t.Context(), `SHOW synchronous_commit`).Scan(&setting); err != nil || setting != "on" {
		t.Errorf("synchronous_commit is %q, %v", setting, err)
	}
}

func TestAnotherProgramsDatabaseIsRefusedWithAdvice(t *testing.T) {
	url := testdb.EmptyURL(t)
	conn, err := pgx.Connect(t.Context(), url)
	if err != nil {
		t.Fatal(err)
	}
	defer conn.Close(t.Context())
	if _, err := conn.Exec(t.Context(), `CREATE TABLE users ()`); err != nil {
		t.Fatal(err)
	}
	if _, err := database.Open(t.Context(), database.Options{URL: url}); err == nil || !strings.Contains(err.Error(), "name an empty one") {
		t.Errorf("got %v", err)
	}
}
