// Package database opens Lamplight's PostgreSQL, embedded or external, with its
// schema up to date.
package database

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"os"
	"os/user"
	"path/filepath"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgxpool"

	"github.com/lamplight/lamplight/internal/postgres"
	"github.com/lamplight/lamplight/migrations"
)

// Options says which database to open.
type Options struct {
	// DataDir holds the embedded database. If empty, it is DefaultDataDir.
	DataDir string
	// URL names an external server, and wins over DataDir.
	URL string
	// Log hears of downloads, migrations and restarts. It may be nil.
	Log *slog.Logger
}

// DB is an open database.
type DB struct {
	Pool *pgxpool.Pool
	// embedded is nil for an external server.
	embedded *postgres.Server
}

// Open starts or joins the embedded server, or connects to the external one,
// and migrates it. Any number of processes may do so at once. The context bounds
// only the opening. No error holds a password.
func Open(ctx context.Context, opts Options) (*DB, error) {
	db := new(DB)
	if err := db.open(ctx, opts); err != nil {
		return nil, errors.Join(err, db.Close())
	}
	return db, nil
}

// Connect is [Open] for work on the database as a whole. It migrates nothing, and
// lends use one connection, which has no time limits.
func Connect(ctx context.Context, opts Options, use func(*pgx.Conn) error) error {
	db := new(DB)
	config, err := db.start(ctx, opts)
	if err == nil {
		err = withConn(ctx, config.ConnConfig, use)
	}
	return errors.Join(err, db.Close())
}

func (opts Options) logger() *slog.Logger { return cmp.Or(opts.Log, slog.New(slog.DiscardHandler)) }

func (db *DB) open(ctx context.Context, opts Options) error {
	config, err := db.start(ctx, opts)
	if err != nil {
		return err
	}
	err = withConn(ctx, config.ConnConfig, func(conn *pgx.Conn) error {
		if err := migrateUp(ctx, conn, migrations.FS, opts.logger()); err != nil {
			return err
		}
		return Distribute(ctx, conn, opts.logger())
	})
	if err != nil {
		return err
	}
	db.Pool, err = pgxpool.NewWithConfig(context.WithoutCancel(ctx), config)
	return err
}

// start starts or joins the embedded server if need be, and says how to connect.
func (db *DB) start(ctx context.Context, opts Options) (config *pgxpool.Config, err error) {
	url := opts.URL
	if url == "" {
		dir := cmp.Or(opts.DataDir, DefaultDataDir())
		if db.embedded, err = postgres.Start(ctx, postgres.Options{DataDir: dir, Log: opts.logger()}); err != nil {
			return nil, err
		}
		url = db.embedded.URL()
	}
	return PoolConfig(url)
}

// unhurried lifts what suits requests and would cut long work short, or the wait
// for another process's. Not every version of PostgreSQL has each setting.
const unhurried = `
	SELECT set_config('enable_seqscan', 'on', false)
	UNION ALL SELECT set_config(name, '0', false) FROM pg_settings
	WHERE name IN ('statement_timeout', 'lock_timeout', 'idle_in_transaction_session_timeout', 'transaction_timeout')`

// withConn checks that the server will do, and lends use a connection to it.
// Closing that frees its locks, and undoes what use has not committed.
func withConn(ctx context.Context, config *pgx.ConnConfig, use func(*pgx.Conn) error) error {
	conn, err := pgx.ConnectConfig(ctx, config)
	if err != nil {
		return connectError(config, err)
	}
	defer func() {
		ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), 5*time.Second)
		defer cancel()
		_ = conn.Close(ctx) // all that matters is committed
	}()
	if _, err := conn.Exec(ctx, unhurried); err != nil {
		return fmt.Errorf("lift the database's time limits: %w", err)
	}

	var major int
	var encoding string
	err = conn.QueryRow(ctx, `SELECT current_setting('server_version_num')::int / 10000, current_setting('server_encoding')`).Scan(&major, &encoding)
	switch {
	case err != nil:
		return fmt.Errorf("ask the database's version: %w", err)
	case major < postgres.MinMajor:
		return fmt.Errorf("the server is PostgreSQL %d, and Lamplight needs %d or later", major, postgres.MinMajor)
	case encoding != "UTF8":
		return fmt.Errorf("database %q has the encoding %s, and Lamplight needs UTF8 (createdb --encoding=UTF8 --template=template0)", config.Database, encoding)
	}
	if err := checkCoordinator(ctx, conn); err != nil {
		return err
	}
	return use(conn)
}

// Close waits for the pool's connections to be returned, and stops the embedded
// server if no other process uses it.
func (db *DB) Close() error {
	if db.Pool != nil {
		db.Pool.Close()
	}
	if db.embedded != nil {
		return db.embedded.Close()
	}
	return nil
}

// DefaultDataDir is lamplight under XDG_DATA_HOME, or under ~/.local/share. For
// a user with no home, as in some services, it is /var/lib/lamplight.
func DefaultDataDir() string {
	if base := os.Getenv("XDG_DATA_HOME"); filepath.IsAbs(base) {
		return filepath.Join(base, "lamplight")
	}
	if home := homeDir(); home != "" {
		return filepath.Join(home, ".local", "share", "lamplight")
	}
	return "/var/lib/lamplight"
}

// homeDir does not depend on HOME being set, so that a service and a shell of
// the same user find the same data.
func homeDir() string {
	if home, err := os.UserHomeDir(); err == nil {
		return home
	}
	if u, err := user.Current(); err == nil {
		return u.HomeDir
	}
	return ""
}
