package testdb

import (
	"fmt"
	"os"
	"testing"

	"github.com/jackc/pgx/v5/pgxpool"
)

// Long reports whether LAMPLIGHT_TEST_LONG asks for the long form of the fault tests.
func Long() bool { return os.Getenv("LAMPLIGHT_TEST_LONG") != "" }

// An invariant says that each row of one query is a row of another. The tables'
// own constraints cannot say these, since most span distribution keys.
type invariant struct {
	name, rows, among string
	// mutual says that it holds the other way too.
	mutual bool
}

var invariants = []invariant{
	{"members are found by id", `SELECT id, public_id FROM users`, `SELECT user_id, public_id FROM user_ids`, true},
	{"members are found by handle", `SELECT id, lower(handle) COLLATE "C" FROM users`, `SELECT user_id, handle FROM user_handles`, true},
	{"objects are found by id", `SELECT id, wall, public_id FROM objects`, `SELECT object_id, wall, public_id FROM object_ids`, true},
	{"trees know their size", `SELECT root, count(*) FROM objects WHERE root IS NOT NULL GROUP BY root`, `SELECT root, size FROM trees WHERE size > 0`, true},
	{"locations have places", `SELECT id FROM objects WHERE type = 7`, `SELECT object_id FROM places`, true},
	{"copies have their sources", `SELECT unnest(sources), unnest(source_owners) FROM objects`, `SELECT id, owner FROM objects`, false},
	{"copies have their original's words", `SELECT sources[1], original_words FROM objects WHERE sources IS NOT NULL`, `SELECT id, words FROM objects`, false},
	{"objects have their people", `SELECT unnest(ARRAY[owner, author]) FROM objects`, `SELECT id FROM users`, false},
	{"friendships have two sides", `SELECT owner, friend FROM clearances`, `SELECT friend, owner FROM clearances`, false},
	{"blocks have two sides", `SELECT member, other, made FROM blocks`, `SELECT other, member, NOT made FROM blocks`, false},
	{"a block ends a friendship", `SELECT member, other FROM blocks`, `SELECT member, other FROM blocks EXCEPT SELECT owner, friend FROM clearances`, false},
	{
		"friends and the blocked have no requests", `SELECT sender, recipient FROM friend_requests`,
		`SELECT sender, recipient FROM friend_requests EXCEPT SELECT owner, friend FROM clearances EXCEPT SELECT member, other FROM blocks`, false,
	},
	{"notifications have their objects", `SELECT object FROM notifications WHERE object IS NOT NULL`, `SELECT public_id FROM objects`, false},
	{"credentials have their members", `SELECT user_id FROM credentials`, `SELECT id FROM users`, false},
	{"tokens have their grants", `SELECT user_id, app_id, connection FROM credentials WHERE app_id IS NOT NULL`, `SELECT user_id, app_id, connection FROM grants`, false},
	{"grants have their apps", `SELECT app_id FROM grants`, `SELECT id FROM apps`, false},
	{"rules have their apps", `SELECT app FROM precision_rules WHERE app IS NOT NULL`, `SELECT id FROM apps`, false},
	{"rules have their groups", `SELECT owner, groups FROM precision_rules WHERE groups NOT IN (0, 1)`, `SELECT owner, 1::bigint << bit FROM groups`, false},
	{"rules have their people", `SELECT licensee FROM precision_rules WHERE licensee <> 0`, `SELECT id FROM users`, false},
	{
		"rules are passed on between friends",
		`SELECT maker, licensee FROM precision_rules WHERE licensee <> 0 AND (delegable OR source IS NOT NULL)`,
		`SELECT owner, friend FROM clearances`, false,
	},
	{
		"delegations have their sources",
		`SELECT owner, source, CASE source_groups WHEN 0 THEN maker ELSE 0 END, source_groups FROM precision_rules WHERE source IS NOT NULL`,
		`SELECT owner, id, licensee, groups FROM precision_rules WHERE delegable`, false,
	},
	{
		"delegates are in their source's group", `SELECT owner, maker, source_groups FROM precision_rules WHERE source_groups <> 0`,
		`SELECT owner, friend, groups & (1::bigint << bit) FROM clearances, generate_series(0, 63) bit
		WHERE owner = ANY (ARRAY(SELECT owner FROM precision_rules WHERE source_groups <> 0))`, false,
	},
	{"rights are for friends", `SELECT owner, unnest(writers) FROM collections`, `SELECT owner, friend FROM clearances`, false},
	{"collections' rules have their authors", `SELECT author FROM collection_rules`, `SELECT id FROM users`, false},
	{
		"collections and their rules have their groups",
		`SELECT owner, bit FROM collections, generate_series(1, 63) bit WHERE (groups | write_groups) & (1::bigint << bit) <> 0
		UNION SELECT author, bit FROM collection_rules, generate_series(1, 63) bit WHERE groups & (1::bigint << bit) <> 0`,
		`SELECT owner, bit FROM groups`, false,
	},
	// An upload that was cut off has an id that nobody knows, and expires.
	{
		"posted files are whole", `SELECT id, bytes + thumbnail_bytes FROM media WHERE expires_at IS NULL`,
		`SELECT media, sum(length(data)) FROM media_chunks GROUP BY media`, false,
	},
}

// CheckInvariants fails the test if the tables disagree with each other, as they
// would after half a change. Nothing may be writing meanwhile.
func CheckInvariants(t testing.TB, pool *pgxpool.Pool) {
	t.Helper()
	for _, in := range invariants {
		var strays int
		err := pool.QueryRow(t.Context(), fmt.Sprintf(`
			WITH a AS MATERIALIZED (%s), b AS MATERIALIZED (%s)
			SELECT (SELECT count(*) FROM (TABLE a EXCEPT TABLE b) extra) + (SELECT count(*) FROM (TABLE b EXCEPT TABLE a) missing WHERE %t)`,
			in.rows, in.among, in.mutual)).Scan(&strays)
		if err != nil || strays > 0 {
			t.Errorf("%d rows break the rule that %s (%v)", strays, in.name, err)
		}
	}
}
