package store

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"sync/atomic"

	"github.com/jackc/pgx/v5/pgxpool"

	"github.com/lamplight/lamplight/objects"
)

// On a Citus cluster, a statement goes to the shards whose keys it names, and to all
// of them if it names none or finds them by a subquery. So there the store takes one
// more round trip to learn a key, where on a single server it uses a subquery.

// A layout remembers whether the database is a cluster.
type layout struct{ isCluster atomic.Pointer[bool] }

// askCluster also heeds a setting with which tests take the cluster's paths on one server.
const askCluster = `
	SELECT EXISTS (SELECT 1 FROM pg_extension WHERE extname = 'citus')
		OR current_setting('lamplight.as_cluster', true) IS NOT DISTINCT FROM 'on'`

func (l *layout) cluster(ctx context.Context, conn *pgxpool.Conn) (bool, error) {
	if known := l.isCluster.Load(); known != nil {
		return *known, nil
	}
	var cluster bool
	if err := conn.QueryRow(ctx, askCluster).Scan(&cluster); err != nil {
		return false, fmt.Errorf("database: %w", err)
	}
	l.isCluster.Store(&cluster)
	return cluster, nil
}

// then runs next once the queued statements have run. What it queues is part of the same flush.
func (tx *Tx) then(next func()) { tx.next = append(tx.next, next) }

// byKey queues a statement about the member whose key a directory gives for $1.
// queue gets an expression for that key, and its argument.
func (tx *Tx) byKey(directory string, arg any, queue func(key string, arg any)) {
	if !tx.cluster {
		queue(`(`+directory+`)`, arg)
		return
	}
	var key int64 // which stays 0, and so finds nobody, if the directory has none
	tx.query([]any{&key}, func() {}, directory, arg)
	tx.then(func() { queue(`$1`, key) })
}

const selectFriends = `SELECT owner FROM clearances WHERE friend = $1`

// byFriends is byKey for an array of the keys of user's friends. The expression
// does not use $1, which is user.
func (tx *Tx) byFriends(user objects.UserID, queue func(friends string, args []any), args ...any) {
	args = append([]any{int64(user)}, args...)
	if !tx.cluster {
		queue(`(ARRAY(`+selectFriends+`))`, args)
		return
	}
	var friends []objects.UserID
	tx.queryKeys(func(friend objects.UserID) { friends = append(friends, friend) }, selectFriends, user)
	tx.then(func() { queue(`(`+placeholder(len(args)+1)+`::bigint[])`, append(args, bigints(friends))) })
}

// near returns a further condition, and all arguments, for a statement about objects
// that the transaction has read. On a cluster it names their walls.
func (tx *Tx) near(ids []objects.ID, args ...any) (string, []any) {
	if !tx.cluster {
		return "", args
	}
	walls := map[int64]bool{}
	for _, id := range ids {
		sighting, seen := tx.sightings[id]
		if !seen {
			return "", args
		}
		walls[int64(sighting.wall)] = true
	}
	return ` AND wall = ANY(` + placeholder(len(args)+1) + `)`, append(args, slices.Collect(maps.Keys(walls)))
}

func placeholder(n int) string { return "$" + strconv.Itoa(n) }

// maxTurns keeps a change that locks thousands of members, as deleting an account
// can, from filling PostgreSQL's table of locks. The rest have only their rows locked.
const maxTurns = 256

// takeTurns backs the locks on users' rows. The nodes of a cluster do not commit at
// one instant, so a row can be free while what it guards is not yet changed on
// another node. The coordinator frees these locks only after all have committed.
func (tx *Tx) takeTurns(users []objects.UserID) {
	keys := distinct(bigints(users[:min(len(users), maxTurns)]))
	tx.exec(`SELECT pg_advisory_xact_lock(key) FROM unnest($1::bigint[]) AS key`, keys)
}
