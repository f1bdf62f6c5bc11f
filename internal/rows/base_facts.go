package rows

import (
	"slices"
	"strconv"

	"github.com/lamplight/lamplight/labels"
)

// BaseFacts asks for the rows behind a base relation of collections: posts, or the
// tags, likes or comments just under posts.
//
// A row has the post's id, wall, version, author, level, type, groups, sources and
// source_owners. A dependent's id, owner, version, author, level and groups follow.
type BaseFacts struct {
	// Types are types of post, or the one type of dependent.
	Types labels.Types
	// Walls, Posts and People have an element for each pattern. The last two are nil where any will do.
	Walls, Posts, People []int64
	// Reader, unless zero, lets a search of whole walls leave out posts whose own label
	// cannot admit that member. It only saves work, and a cluster does without.
	Reader int64
	// Dated adds a post's created_at and public_id.
	Dated bool
	Limit int
}

const (
	postColumns      = `SELECT p.id, p.wall, p.version, p.author, p.level, p.type, p.groups, p.sources, p.source_owners`
	dependentColumns = `, d.id, d.owner, d.version, d.author, d.level, d.groups`

	// postsPerPerson is where looking under each post becomes dearer than going
	// through all that each person owns.
	postsPerPerson = 100
)

// SQL returns the statement and its arguments. Each kind of pattern leaves the planner
// one index to start from, since a plan that was made for a tiny table is kept.
func (b BaseFacts) SQL(cluster bool) (string, []any) {
	args := []any{int32(b.Types), int64(b.Limit)}
	array := func(keys []int64) string {
		args = append(args, keys)
		return "$" + strconv.Itoa(len(args)) + "::bigint[]"
	}
	among := func(column string, keys []int64) string { return column + ` = ANY(` + array(distinct(keys)) + `)` }
	shards := func(column string) string {
		if !cluster {
			return ""
		}
		return ` AND ` + among(column, b.Walls)
	}
	posts := func() string {
		if b.Posts != nil {
			return among("p.id", b.Posts) + shards("p.wall")
		}
		walls := array(distinct(b.Walls))
		sql := `p.wall = ANY(` + walls + `) AND p.parent IS NULL`
		if b.Reader == 0 || cluster {
			return sql
		}
		// A row is held to all of the walls' clearances together, since looking
		// up its own would cost as much as sending it.
		args = append(args, b.Reader)
		reader := "$" + strconv.Itoa(len(args)) + "::bigint"
		held := ` FROM clearances WHERE friend = ` + reader + ` AND owner = ANY(` + walls + `))`
		return sql + ` AND (p.level = 0 OR p.wall = ` + reader + ` OR p.author = ` + reader + `
			OR p.groups & (SELECT bit_or(groups)` + held + ` <> 0 AND p.level <= (SELECT max(level)` + held + `)`
	}

	if !b.Types.Has(labels.Tag) && !b.Types.Has(labels.Like) && !b.Types.Has(labels.Comment) {
		sql := postColumns
		if b.Dated {
			sql += `, p.created_at, p.public_id`
		}
		sql += ` FROM objects p WHERE $1::int & (1 << p.type) <> 0 AND ` + posts() + ` LIMIT $2`
		return sql, args
	}

	// IS TRUE makes the patterns a hash table to look in, and never a side of a join. The
	// inner SELECTs hide their number, at which the planner might go through them for each row.
	withPeople := func(column string, keys []int64) string {
		return ` AND ((` + column + `, d.owner) IN (SELECT unnest((SELECT ` + array(keys) + `)), unnest((SELECT ` + array(b.People) + `)))) IS TRUE`
	}
	matches := `$1::int & (1 << d.type) <> 0`
	switch {
	case b.People == nil:
	case b.Posts == nil:
		matches += withPeople("d.wall", b.Walls)
	default:
		matches += withPeople("d.parent", b.Posts)
	}
	sql := postColumns + dependentColumns
	if b.startsFromPeople() {
		sql += ` FROM objects d, LATERAL (SELECT * FROM objects p WHERE p.id = d.parent AND p.wall = d.wall OFFSET 0) p
			WHERE p.type < 4 AND ` + among("d.owner", b.People) + shards("d.wall") + ` AND ` + matches
	} else {
		sql += ` FROM objects p, LATERAL (SELECT * FROM objects d WHERE d.parent = p.id AND d.wall = p.wall AND ` + matches + ` OFFSET 0) d
			WHERE ` + posts()
	}
	return sql + ` LIMIT $2`, args
}

func (b BaseFacts) startsFromPeople() bool {
	people := len(distinct(b.People))
	if b.Posts == nil {
		return people > 0 && people <= len(distinct(b.Walls))
	}
	return people > 0 && people*postsPerPerson <= len(b.Posts)
}

func distinct(keys []int64) []int64 {
	keys = slices.Clone(keys)
	slices.Sort(keys)
	return slices.Compact(keys)
}
