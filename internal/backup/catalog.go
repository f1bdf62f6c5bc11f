package backup

import (
	"context"
	"strings"

	"github.com/jackc/pgx/v5"

	"github.com/lamplight/lamplight/internal/database"
)

type table struct {
	Name    string
	Columns []string
}

// String is the table and its columns as COPY takes them.
func (t table) String() string { return quoted(t.Name) + " (" + quoted(t.Columns...) + ")" }

func quoted(names ...string) string {
	list := make([]string, len(names))
	for i, name := range names {
		list[i] = pgx.Identifier{name}.Sanitize()
	}
	return strings.Join(list, ", ")
}

func namesOf(tables []table) (names []string) {
	for _, t := range tables {
		names = append(names, t.Name)
	}
	return names
}

// catalog opens a query. Its relations are those of the schema that no extension owns.
// Lamplight's tables among them are known by the comment that every migration gives.
const catalog = `
	WITH relations AS (
		SELECT oid, relname, relkind FROM pg_class c
		WHERE relnamespace = (SELECT oid FROM pg_namespace WHERE nspname = current_schema())
			AND NOT EXISTS (SELECT 1 FROM pg_depend WHERE classid = 'pg_class'::regclass AND objid = c.oid AND deptype = 'e')
	), ours AS (
		SELECT oid, relname FROM relations WHERE relkind = 'r' AND obj_description(oid, 'pg_class') LIKE 'distributed by %'
	)`

// listTables puts users first, since that is where writers take their first lock.
func listTables(ctx context.Context, conn database.Conn) ([]table, error) {
	rows, _ := conn.Query(ctx, catalog+`
		SELECT relname::text, ARRAY(
			SELECT attname::text FROM pg_attribute
			WHERE attrelid = ours.oid AND attnum > 0 AND NOT attisdropped AND attgenerated = '' ORDER BY attnum)
		FROM ours ORDER BY relname <> 'users', relname`)
	return pgx.CollectRows(rows, pgx.RowToStructByPos[table])
}

// listSequences leaves out those that belong to a table of someone else's.
func listSequences(ctx context.Context, conn database.Conn) ([]string, error) {
	return texts(ctx, conn, catalog+`
		SELECT relname::text FROM relations WHERE relkind = 'S' AND NOT EXISTS (
			SELECT 1 FROM pg_depend WHERE classid = 'pg_class'::regclass AND objid = relations.oid
				AND refclassid = classid AND refobjid NOT IN (SELECT oid FROM ours))
		ORDER BY relname`)
}

func listOtherTables(ctx context.Context, conn database.Conn) ([]string, error) {
	return texts(ctx, conn, catalog+`
		SELECT relname::text FROM relations
		WHERE relkind IN ('r', 'p') AND relname <> 'schema_migrations' AND oid NOT IN (SELECT oid FROM ours) ORDER BY relname`)
}

// listIndexes returns SQL that drops the tables' indexes, keys and foreign keys, and
// SQL that makes them again.
func listIndexes(ctx context.Context, conn database.Conn) (drop, create string, err error) {
	err = conn.QueryRow(ctx, catalog+`, parts AS (
			SELECT false AS refers, indexrelid AS oid,
				format('DROP INDEX %s', indexrelid::regclass) AS take, pg_get_indexdef(indexrelid) AS give
			FROM ours JOIN pg_index ON indrelid = ours.oid
			WHERE NOT EXISTS (SELECT 1 FROM pg_constraint WHERE conindid = indexrelid AND contype <> 'f')
			UNION ALL
			SELECT contype = 'f', c.oid, format('ALTER TABLE %I DROP CONSTRAINT %I', relname, conname),
				format('ALTER TABLE %I ADD CONSTRAINT %I %s', relname, conname, pg_get_constraintdef(c.oid))
			FROM ours JOIN pg_constraint c ON conrelid = ours.oid AND contype IN ('p', 'u', 'f')
		)
		SELECT string_agg(take, ';' ORDER BY NOT refers), string_agg(give, ';' ORDER BY refers, oid) FROM parts`).Scan(&drop, &create)
	return drop, create, err
}

func texts(ctx context.Context, conn database.Conn, sql string) ([]string, error) {
	rows, _ := conn.Query(ctx, sql)
	return pgx.CollectRows(rows, pgx.RowTo[string])
}

// settings make a transaction write and read values in one exact form, and take its
// time, whatever the server is set to. The first has Citus pass them to its workers.
const settings = `
	SET LOCAL citus.propagate_set_commands = 'local';
	SET LOCAL statement_timeout = 0; SET LOCAL idle_in_transaction_session_timeout = 0;
	SET LOCAL DateStyle = 'ISO, YMD'; SET LOCAL IntervalStyle = 'postgres'; SET LOCAL TimeZone = 'UTC';
	SET LOCAL extra_float_digits = 3; SET LOCAL bytea_output = 'hex'; SET LOCAL array_nulls = on;
	SET LOCAL row_security = off`
