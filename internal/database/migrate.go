package database

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"log/slog"
	"regexp"

	"github.com/golang-migrate/migrate/v4"
	migratedb "github.com/golang-migrate/migrate/v4/database"
	"github.com/golang-migrate/migrate/v4/source/iofs"
	"github.com/jackc/pgerrcode"
	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"

	"github.com/lamplight/lamplight/migrations"
)

// migrationLock is the key of the advisory lock under which one process at a
// time migrates: "lamplite" in ASCII.
const migrationLock int64 = 0x6c616d706c697465

// Conn is a connection, or a transaction of which all that is done becomes a part.
type Conn interface {
	Begin(ctx context.Context) (pgx.Tx, error)
	Exec(ctx context.Context, sql string, args ...any) (pgconn.CommandTag, error)
	Query(ctx context.Context, sql string, args ...any) (pgx.Rows, error)
	QueryRow(ctx context.Context, sql string, args ...any) pgx.Row
}

// NewestVersion is the version of the schema that this program works with.
func NewestVersion() int { return lastVersion(migrations.FS) }

// lastVersion relies on migrations being numbered from 1 without gaps.
func lastVersion(files fs.FS) int {
	names, _ := fs.Glob(files, "*.up.sql") // the pattern is sound
	return len(names)
}

// Version returns the version of the database's schema, or 0 if it has none. One
// that is newer than this program is an error.
func Version(ctx context.Context, conn Conn) (int, error) {
	return knownVersion(ctx, conn, NewestVersion())
}

func knownVersion(ctx context.Context, conn Conn, newest int) (int, error) {
	current, _, err := (&atomicDriver{ctx: ctx, conn: conn}).Version()
	switch {
	case err != nil:
		return 0, fmt.Errorf("read the schema's version: %w", err)
	case current > newest:
		return 0, fmt.Errorf("the database is newer than this program: its schema is version %d, and this Lamplight knows up to %d; upgrade Lamplight", current, newest)
	}
	return max(current, 0), nil
}

// LockSchema waits until no other process migrates, and keeps them all from
// opening the database until conn is closed.
func LockSchema(ctx context.Context, conn Conn) error {
	// golang-migrate would give up on its own lock after 15 seconds, which
	// another process's migration may well outlast.
	if _, err := conn.Exec(ctx, `SELECT pg_advisory_lock($1)`, migrationLock); err != nil {
		return fmt.Errorf("wait for other migrations: %w", err)
	}
	return nil
}

// migrateUp applies the migrations that the database lacks. The caller must
// close conn afterwards, which frees the lock and undoes a failed migration.
func migrateUp(ctx context.Context, conn Conn, files fs.FS, log *slog.Logger) error {
	if err := LockSchema(ctx, conn); err != nil {
		return err
	}
	newest := lastVersion(files)
	current, err := knownVersion(ctx, conn, newest)
	if err != nil {
		return err
	}
	if current > 0 && current < newest {
		log.Info("migrating the database", "from", current, "to", newest)
	}
	return migrateTo(ctx, conn, files, newest)
}

// MigrateTo brings an older schema up to a version. The caller has called [LockSchema].
func MigrateTo(ctx context.Context, conn Conn, version int) error {
	return migrateTo(ctx, conn, migrations.FS, version)
}

func migrateTo(ctx context.Context, conn Conn, files fs.FS, version int) error {
	steps, err := iofs.New(files, ".")
	if err != nil {
		return fmt.Errorf("read the migrations: %w", err)
	}
	migrator, err := migrate.NewWithInstance("iofs", steps, "postgres", &atomicDriver{ctx: ctx, conn: conn})
	if err == nil {
		err = migrator.Migrate(uint(version))
	}
	if err != nil && !errors.Is(err, migrate.ErrNoChange) {
		return fmt.Errorf("migrate the database: %w%s", err, remedy(err))
	}
	return nil
}

// remedy advises on the usual mistakes in choosing a database.
func remedy(err error) string {
	if refusal, ok := errors.AsType[*pgconn.PgError](err); ok {
		switch refusal.Code {
		case pgerrcode.InsufficientPrivilege:
			return "; make the role the database's owner (ALTER DATABASE name OWNER TO role)"
		case pgerrcode.DuplicateTable:
			return "; this database is in use by something else, so name an empty one"
		}
	}
	return ""
}

// semicolons finds those of a script, and the comments and quotes that may hide some.
var semicolons = regexp.MustCompile(`(?s)--[^\n]*|/\*.*?\*/|'[^']*'|"[^"]*"|\$\$.*?\$\$|;`)

// ExecEach runs a script one statement at a time. Citus passes a statement to its
// workers as the text that it came in, so it fails on a text that holds several.
func ExecEach(ctx context.Context, conn Conn, script string) error {
	start := 0
	for _, match := range semicolons.FindAllStringIndex(script, -1) {
		if script[match[0]] == ';' {
			if _, err := conn.Exec(ctx, script[start:match[0]]); err != nil {
				return err
			}
			start = match[1]
		}
	}
	_, err := conn.Exec(ctx, script[start:])
	return err
}

// atomicDriver is a golang-migrate driver that commits each migration together
// with its version. The stock driver commits a dirty flag first, and a crash
// then leaves it for someone to clear by hand. The table is the stock one.
type atomicDriver struct {
	ctx  context.Context //nolint:containedctx // the interface passes none
	conn Conn
	// tx is the transaction of the migration to the version pending.
	tx      pgx.Tx
	pending int
}

// Version reads the version, or NilVersion from an empty database.
func (d *atomicDriver) Version() (version int, dirty bool, err error) {
	var exists bool
	if err := d.conn.QueryRow(d.ctx, `SELECT to_regclass('schema_migrations') IS NOT NULL`).Scan(&exists); err != nil || !exists {
		return migratedb.NilVersion, false, err
	}
	err = d.conn.QueryRow(d.ctx, `SELECT version, dirty FROM schema_migrations`).Scan(&version, &dirty)
	if errors.Is(err, pgx.ErrNoRows) {
		return migratedb.NilVersion, false, nil
	}
	return version, dirty, err
}

// SetVersion is called with dirty set before each migration, and clear after it.
func (d *atomicDriver) SetVersion(version int, dirty bool) (err error) {
	if dirty {
		d.pending = version
		if d.tx, err = d.conn.Begin(d.ctx); err != nil {
			return err
		}
		_, err = d.tx.Exec(d.ctx, `
			CREATE TABLE IF NOT EXISTS schema_migrations (version bigint PRIMARY KEY, dirty boolean NOT NULL);
			DELETE FROM schema_migrations`)
		return err
	}
	if _, err := d.tx.Exec(d.ctx, `INSERT INTO schema_migrations VALUES ($1, false)`, version); err != nil {
		return err
	}
	return d.tx.Commit(d.ctx)
}

func (d *atomicDriver) Run(migration io.Reader) error {
	sql, err := io.ReadAll(migration)
	if err == nil {
		err = ExecEach(d.ctx, d.tx, string(sql))
	}
	if err != nil {
		return fmt.Errorf("migration %d: %w", d.pending, err)
	}
	return nil
}

// The caller holds the lock, and owns the connection.
func (*atomicDriver) Lock() error   { return nil }
func (*atomicDriver) Unlock() error { return nil }
func (*atomicDriver) Close() error  { return nil }

func (*atomicDriver) Open(string) (migratedb.Driver, error) { return nil, errors.ErrUnsupported }
func (*atomicDriver) Drop() error                           { return errors.ErrUnsupported }
