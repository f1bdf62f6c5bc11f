package store

import (
	"github.com/jackc/pgx/v5/pgtype"

	"github.com/lamplight/lamplight/labels"
	"github.com/lamplight/lamplight/objects"
)

// Listing is a list of posts, newest first: a wall, a feed or a search.
//
// It yields candidates. To page without reading what the viewer cannot see, the
// SQL repeats the test of a post's own label. It is exact on originals, ignores
// the chain above a copy, and never leaves out a visible post.
type Listing struct {
	sql, onCluster *listingSQL
	scope          any
}

// Reader is whom a [Listing] is for.
type Reader struct {
	User objects.UserID
	// App says that an app reads for User, up to Ceiling.
	App     bool
	Ceiling labels.Level
	// Types are the types that were asked for.
	Types labels.Types
}

// Wall lists the posts that owner owns.
func Wall(owner objects.UserID) Listing { return Listing{wallSQL, clusterWallSQL, int64(owner)} }

// Feed lists the posts of the reader's friends and, with mine, the reader's own.
func Feed(mine bool) Listing { return Listing{feedSQL, clusterFeedSQL, mine} }

// Search lists the posts that have all of these words.
func Search(words []string) Listing { return Listing{searchSQL, clusterSearchSQL, words} }

// In these statements $1 to $4 are the Reader, $5 is the listing's scope, $6 and
// $7 are the position to start before, and $8 is the limit.
const (
	withBlocked = `WITH blocked AS MATERIALIZED (SELECT other FROM blocks WHERE member = $1) `

	// isCandidate tests the post o against c, the clearance that its owner gave the reader.
	isCandidate = `
		o.parent IS NULL AND $4::int & (1 << o.type) <> 0
		AND (o.wall = $1 OR (
			   o.level = 0
			OR c.level >= o.level AND c.groups & o.groups <> 0 AND c.types & (1 << o.type) <> 0
			OR o.author = $1 AND c.level IS NOT NULL AND o.groups <> 0
		) AND o.wall NOT IN (TABLE blocked) AND o.author NOT IN (TABLE blocked))
		AND (NOT $2 OR o.level <= $3 AND (o.wall = $1 OR o.level <= (SELECT app_ceiling FROM users WHERE id = o.wall))) `

	isBefore    = ` AND (o.created_at, o.public_id) < ($6, $7) `
	newestFirst = ` ORDER BY o.created_at DESC, o.public_id DESC LIMIT `

	// Posts that agree in all of these are decided alike.
	selectKinds = `SELECT o.wall, min(o.id) AS id, count(*) AS size `
	byKind      = ` GROUP BY o.wall, o.author, o.level, o.type, o.groups, o.sources`
)

type listingSQL struct{ page, count picking }

const (
	onOneWall = `o.wall = $5`
	hasWords  = `(o.words || o.original_words) @> $5::text[]`

	joinClearance = ` FROM objects o LEFT JOIN clearances c ON c.friend = $1 AND c.owner = o.wall WHERE `
)

var (
	wallSQL   = listingOf(withBlocked, joinClearance+onOneWall)
	searchSQL = listingOf(withBlocked, joinClearance+hasWords)
	feedSQL   = feedListing()
)

func listingOf(with, from string) *listingSQL {
	from += ` AND ` + isCandidate
	return &listingSQL{
		page:  withSources(with + `SELECT ` + objectColumns + `, 1` + from + isBefore + newestFirst + `$8`),
		count: withSources(with + oneOfEach(selectKinds+from+byKind)),
	}
}

// feedListing finds a page in one of two ways, however much has been posted.
//
// By walls, it looks at each friend's newest post, and then only at the walls that
// came out on top, since n posts can come from no more than n walls. That is one
// probe per friend.
//
// Someone with many friends first tries the whole site's newest posts, one probe
// each, for the more friends they have, the sooner those fill the page. It gives up
// after as many posts as they have friends, so at worst it doubles the probes.
func feedListing() *listingSQL {
	const (
		friends = `SELECT owner, level, types, groups FROM clearances WHERE friend = $1`
		self    = ` UNION ALL SELECT $1, NULL, NULL, NULL WHERE $5`
		walls   = withBlocked + `, walls AS NOT MATERIALIZED (` + friends + self + `) `
		onWall  = ` FROM objects o WHERE o.wall = c.owner AND ` + isCandidate

		// Fewer friends than four pages hold are quick to go through.
		patience = `coalesce((SELECT count(*) FROM clearances WHERE friend = $1 HAVING count(*) > 4 * $8::bigint), 0)`
		byTime   = `
			SELECT ` + objectColumns + `, 1
			FROM (SELECT * FROM objects o WHERE o.root IS NULL` + isBefore + newestFirst + patience + `) o,
				LATERAL (` + friends + ` AND owner = o.wall` + self + ` AND o.wall = $1 OFFSET 0) c
			WHERE ` + isCandidate + newestFirst + `$8`

		topWalls = `
			SELECT c.*, o.created_at AS newest
			FROM walls c, LATERAL (SELECT o.created_at, o.public_id` + onWall + isBefore + newestFirst + `1) o` + newestFirst + `$8`
		byWalls = `
			SELECT o.* FROM (` + topWalls + `) c,
				LATERAL (SELECT ` + objectColumns + `, 1` + onWall + isBefore + `AND o.created_at <= c.newest` + newestFirst + `$8) o` +
			newestFirst + `$8`
	)
	return &listingSQL{
		page: withSources(walls + `, recent AS MATERIALIZED (` + byTime + `)
			SELECT * FROM recent WHERE (SELECT count(*) FROM recent) = $8
			UNION ALL SELECT * FROM (` + byWalls + `) o WHERE (SELECT count(*) FROM recent) < $8`),
		count: withSources(walls + oneOfEach(`SELECT kind.* FROM walls c, LATERAL (`+selectKinds+onWall+byKind+`) kind`)),
	}
}

// oneOfEach selects the example of each kind. The LIMIT holds the planner to one probe each.
func oneOfEach(kinds string) string {
	return `SELECT ` + objectColumns + `, kinds.size FROM (` + kinds + `) kinds,
		LATERAL (SELECT * FROM objects WHERE id = kinds.id AND wall = kinds.wall LIMIT 1) o`
}

// list calls queue with the SQL of l and its first five arguments.
func (tx *Tx) list(l Listing, r Reader, queue func(*listingSQL, []any)) {
	args := func(scope any) []any { return []any{int64(r.User), r.App, small(r.Ceiling), small(r.Types), scope} }
	switch {
	case !tx.cluster:
		queue(l.sql, args(l.scope))
	case l.sql == feedSQL:
		tx.feedWalls(r.User, l.scope == true, func(walls []int64) { queue(l.onCluster, args(walls)) })
	default:
		queue(l.onCluster, args(l.scope))
	}
}

// Candidates reads the newest limit candidates before a position, or from the
// start where that is nil, and their sources. They come in no order.
func (tx *Tx) Candidates(l Listing, r Reader, before *Position, limit int, each func(*Object)) {
	at, id := before.columns()
	tx.list(l, r, func(sql *listingSQL, args []any) { tx.pick(each, sql.page, append(args, at, id, limit)...) })
}

// CandidateKinds reads one of each set of candidates that must be decided alike,
// with the size of the set in Stands, and their sources.
func (tx *Tx) CandidateKinds(l Listing, r Reader, each func(*Object)) {
	tx.list(l, r, func(sql *listingSQL, args []any) {
		tx.pick(each, sql.count, args...)
		tx.guardLast(labelled) // the rest of each set has no sighting
	})
}

const ownObjects = ` FROM objects o WHERE (o.owner = $1 OR o.author = $1 AND o.author <> o.owner) `

var selectOwn = withSources(`SELECT ` + objectColumns + `, 1` + ownObjects + `
	AND (o.created_at, o.public_id) < ($2, $3)` + newestFirst + `$4`)

// Own is like [Tx.Candidates], for the objects of any type that user owns or wrote.
func (tx *Tx) Own(user objects.UserID, before *Position, limit int, each func(*Object)) {
	at, id := before.columns()
	tx.pick(each, selectOwn, int64(user), at, id, limit)
}

// CountOwn counts the objects that user owns or wrote.
func (tx *Tx) CountOwn(user objects.UserID, total *int) {
	tx.query([]any{total}, func() {}, `SELECT count(*)`+ownObjects, int64(user))
}

// columns returns p as arguments. Nil is after everything.
func (p *Position) columns() (pgtype.Timestamptz, pgtype.UUID) {
	if p == nil {
		return pgtype.Timestamptz{InfinityModifier: pgtype.Infinity, Valid: true}, pgtype.UUID{Valid: true}
	}
	return pgtype.Timestamptz{Time: p.CreatedAt, Valid: true}, uuidOf(p.PublicID)
}
