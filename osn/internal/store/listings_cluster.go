package store

import "github.com/lamplight/lamplight/objects"

// On a cluster, the reader's clearances lie on the reader's node and the posts on
// their walls'. Citus sends a materialized CTE to each shard that the query goes to.
const (
	withHeld = withBlocked + `, held AS MATERIALIZED (SELECT owner, level, types, groups FROM clearances WHERE friend = $1`
	joinHeld = ` FROM objects o LEFT JOIN held c ON c.owner = o.wall WHERE `
)

var (
	clusterWallSQL   = listingOf(withHeld+` AND owner = $5) `, joinHeld+onOneWall)
	clusterSearchSQL = listingOf(withHeld+`) `, joinHeld+hasWords)
	clusterFeedSQL   = clusterFeedListing()
)

// clusterFeedListing takes the walls as its scope, and reads at most a page of each.
func clusterFeedListing() *listingSQL {
	const with = withHeld + `) `
	sql := listingOf(with, joinHeld+`o.wall = ANY($5)`)
	sql.page = withSources(with + `
		SELECT o.* FROM users u, LATERAL (
			SELECT ` + objectColumns + `, 1` + joinHeld + `o.wall = u.id AND ` + isCandidate + isBefore + newestFirst + `$8) o
		WHERE u.id = ANY($5)` + newestFirst + `$8`)
	return sql
}

func (tx *Tx) feedWalls(reader objects.UserID, mine bool, queue func(walls []int64)) {
	var walls []int64
	if mine {
		walls = append(walls, int64(reader))
	}
	tx.queryKeys(func(friend objects.UserID) { walls = append(walls, int64(friend)) }, selectFriends, reader)
	tx.then(func() { queue(walls) })
}
