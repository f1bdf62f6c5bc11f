package layout

import (
	"slices"
	"testing"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgxpool"

	"github.com/lamplight/lamplight/internal/testdb"
)

func TestMain(m *testing.M) { testdb.Main(m) }

// faultsQuery lists what would stop a table being spread over several machines,
// each of which can check uniqueness and references only among its own rows.
const faultsQuery = `
	WITH tables AS (
		SELECT c.oid, c.relname, a.attnum AS key
		FROM pg_class c LEFT JOIN pg_attribute a
			ON a.attrelid = c.oid AND obj_description(c.oid, 'pg_class') = 'distributed by ' || a.attname
		WHERE c.relkind IN ('r', 'p') AND c.relnamespace = current_schema()::regnamespace
			AND c.relname <> 'schema_migrations'
	)
	SELECT relname || ' has no comment "distributed by COLUMN"' FROM tables WHERE key IS NULL
	UNION ALL
	SELECT indexrelid::regclass || ' lacks the key of ' || relname
	FROM tables JOIN pg_index ON indrelid = oid
	WHERE (indisunique OR indisexclusion) AND key <> ALL ((indkey::int2[])[0:indnkeyatts - 1])
	UNION ALL
	SELECT conname || ' does not join the keys of ' || child.relname || ' and ' || parent.relname
	FROM pg_constraint JOIN tables child ON child.oid = conrelid JOIN tables parent ON parent.oid = confrelid
	WHERE contype = 'f' AND NOT EXISTS (
		SELECT FROM unnest(conkey, confkey) AS pair (here, there) WHERE here = child.key AND there = parent.key)`

func faults(t *testing.T, pool *pgxpool.Pool) []string {
	t.Helper()
	rows, _ := pool.Query(t.Context(), faultsQuery)
	found, err := pgx.CollectRows(rows, pgx.RowTo[string])
	if err != nil {
		t.Fatal(err)
	}
	slices.Sort(found)
	return found
}

func TestEveryTableCarriesItsDistributionKey(t *testing.T) {
	t.Parallel()
	for _, fault := range faults(t, testdb.New(t)) {
		t.Error(fault)
	}
}

func TestFaultyTablesAreFound(t *testing.T) {
	t.Parallel()
	pool := testdb.New(t)
	_, err := pool.Exec(t.Context(), `
		CREATE TABLE bare (x int);
		CREATE TABLE misnamed (x int);
		COMMENT ON TABLE misnamed IS 'distributed by y';
		CREATE TABLE pets (owner bigint REFERENCES users, vet bigint REFERENCES users, name text, UNIQUE (name, owner));
		COMMENT ON TABLE pets IS 'distributed by owner';
		CREATE UNIQUE INDEX pets_by_name ON pets (name) INCLUDE (owner)`)
	if err != nil {
		t.Fatal(err)
	}
	want := []string{
		`bare has no comment "distributed by COLUMN"`,
		`misnamed has no comment "distributed by COLUMN"`,
		"pets_by_name lacks the key of pets",
		"pets_vet_fkey does not join the keys of pets and users",
	}
	if got := faults(t, pool); !slices.Equal(got, want) {
		t.Errorf("got  %q\nwant %q", got, want)
	}
}
