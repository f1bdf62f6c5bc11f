// Package rows holds the SQL that osn's store shares with the benchmarks, so
// that a floor fetches the very rows and columns that a checked read does.
package rows

// ObjectColumns are those of the object o. A short text comes with its row, which
// saves most reads a step. A long one is null, and waits until it is known to be
// shown, which bounds the memory that judging a large tree takes.
const ObjectColumns = `
	o.id, o.wall, o.root, o.parent, o.owner, o.author, o.level, o.type, o.groups, o.shareable,
	o.created_at, o.public_id, CASE WHEN octet_length(o.body) <= 512 THEN o.body END AS body`

// TreeSQL selects all dependents of the posts whose keys are in the array $1.
const (
	TreeSQL       = SelectObjects + InTrees
	SelectObjects = `SELECT ` + ObjectColumns + ` FROM objects o WHERE `
	InTrees       = `o.root = ANY($1)`
)
