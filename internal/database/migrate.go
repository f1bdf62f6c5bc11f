package database

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"log/slog"

	"github.com/golang-migrate/migrate/v4"
	migratedb "github.com/golang-migrate/migrate/v4/database"
	"github.com/golang-migrate/migrate/v4/source"
	"github.com/golang-migrate/migrate/v4/source/iofs"
	"github.com/jackc/pgerrcode"
	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"
)

// migrationLock is the key of the advisory lock under which one process at a
// time migrates: "lamplite" in ASCII.
const migrationLock int64 = 0x6c616d706c697465

// migrateUp applies the migrations that the database lacks. The caller must
// close conn afterwards, which frees the lock and undoes a failed migration.
func migrateUp(ctx context.Context, conn *pgx.Conn, files fs.FS, log *slog.Logger) error {
	steps, err := iofs.New(files, ".")
	if err != nil {
		return fmt.Errorf("read the migrations: %w", err)
	}
	newest, err := lastVersion(steps)
	if err != nil {
		return fmt.Errorf("read the migrations: %w", err)
	}
	// golang-migrate would give up on its own lock after 15 seconds, which
	// another process's migration may well outlast.
	if _, err := conn.Exec(ctx, `SELECT pg_advisory_lock($1)`, migrationLock); err != nil {
		return fmt.Errorf("wait for other migrations: %w", err)
	}
	driver := &atomicDriver{ctx: ctx, conn: conn}
	current, _, err := driver.Version()
	if err != nil {
		return fmt.Errorf("read the schema's version: %w", err)
	}
	if current > newest {
		return fmt.Errorf("the database is newer than this program: its schema is version %d, and this Lamplight knows up to %d; upgrade Lamplight", current, newest)
	}
	if current > 0 && current < newest {
		log.Info("migrating the database", "from", current, "to", newest)
	}
	migrator, err := migrate.NewWithInstance("iofs", steps, "postgres", driver)
	if err == nil {
		err = migrator.Up()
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

func lastVersion(steps source.Driver) (int, error) {
	last, err := steps.First()
	for err == nil {
		var next uint
		if next, err = steps.Next(last); errors.Is(err, fs.ErrNotExist) {
			return int(last), nil
		}
		last = next
	}
	return 0, err
}

// atomicDriver is a golang-migrate driver that commits each migration together
// with its version. The stock driver commits a dirty flag first, and a crash
// then leaves it for someone to clear by hand. The table is the stock one.
type atomicDriver struct {
	ctx     context.Context //nolint:containedctx // the interface passes none
	conn    *pgx.Conn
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
func (d *atomicDriver) SetVersion(version int, dirty bool) error {
	if dirty {
		d.pending = version
		_, err := d.conn.Exec(d.ctx, `
			BEGIN;
			SET LOCAL statement_timeout = 0;
			CREATE TABLE IF NOT EXISTS schema_migrations (version bigint PRIMARY KEY, dirty boolean NOT NULL);
			DELETE FROM schema_migrations`)
		return err
	}
	if _, err := d.conn.Exec(d.ctx, `INSERT INTO schema_migrations VALUES ($1, false)`, version); err != nil {
		return err
	}
	_, err := d.conn.Exec(d.ctx, `COMMIT`)
	return err
}

func (d *atomicDriver) Run(migration io.Reader) error {
	sql, err := io.ReadAll(migration)
	if err == nil {
		_, err = d.conn.Exec(d.ctx, string(sql))
	}
	if err != nil {
		return fmt.Errorf("migration %d: %w", d.pending, err)
	}
	return nil
}

// migrateUp holds the lock, and its caller owns the connection.
func (*atomicDriver) Lock() error   { return nil }
func (*atomicDriver) Unlock() error { return nil }
func (*atomicDriver) Close() error  { return nil }

func (*atomicDriver) Open(string) (migratedb.Driver, error) { return nil, errors.ErrUnsupported }
func (*atomicDriver) Drop() error                           { return errors.ErrUnsupported }
