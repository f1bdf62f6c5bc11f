package store

import (
	"github.com/lamplight/lamplight/labels"
	"github.com/lamplight/lamplight/objects"
)

// Pair is one side of a friendship: Owner gives Friend a clearance.
type Pair struct{ Owner, Friend objects.UserID }

func (tx *Tx) queryClearances(each func(Pair, labels.FCL), where string, args ...any) {
	var (
		owner, friend int64
		c             labelColumns
	)
	columns, sql := []any{&owner, &friend, &c.level, &c.types, &c.groups}, `SELECT owner, friend, level, types, groups`
	if tx.rechecking { // elsewhere the index alone can answer
		columns, sql = append(columns, nil), sql+`, xmin`
	}
	tx.guard(ties, columns, func() {
		each(Pair{Owner: objects.UserID(owner), Friend: objects.UserID(friend)}, c.fcl())
	}, sql+` FROM clearances `+where, args...)
}

// Clearances reads the clearances of those pairs who are friends.
func (tx *Tx) Clearances(pairs []Pair, each func(Pair, labels.FCL)) {
	owners, friends := make([]int64, len(pairs)), make([]int64, len(pairs))
	for i, p := range pairs {
		owners[i], friends[i] = int64(p.Owner), int64(p.Friend)
	}
	which := `JOIN unnest($1::bigint[], $2::bigint[]) AS wanted (owner, friend) USING (owner, friend)`
	if tx.cluster {
		which = `WHERE friend = ANY($2) AND (owner, friend) IN (SELECT unnest($1::bigint[]), unnest($2::bigint[]))`
	}
	tx.queryClearances(each, which, owners, friends)
}

// ClearancesHeldBy reads every clearance given to these users, and so their friend lists.
func (tx *Tx) ClearancesHeldBy(friends []objects.UserID, each func(Pair, labels.FCL)) {
	tx.queryClearances(each, `WHERE friend = ANY($1)`, bigints(friends))
}

// ClearancesForTrees reads clearances given to reader, if the trees under these posts
// hold at least so many objects, and no more than they hold. It only saves looking
// those up later, and on a cluster reads none.
func (tx *Tx) ClearancesForTrees(reader objects.UserID, roots []objects.ID, atLeast int, each func(Pair, labels.FCL)) {
	if !tx.cluster {
		tx.queryClearances(each, `
			WHERE friend = $1 LIMIT coalesce((SELECT sum(size) FROM trees WHERE root = ANY($2) HAVING sum(size) >= $3), 0)`,
			int64(reader), bigints(roots), atLeast)
	}
}

// SaveClearance stores one side of a friendship. The friend loses what they have
// passed on from a group that they are no longer in.
func (tx *Tx) SaveClearance(p Pair, c labels.FCL) {
	tx.dropDelegationsOutside(p.Owner, []objects.UserID{p.Friend}, c.Groups)
	tx.exec(`
		INSERT INTO clearances (owner, friend, level, types, groups) VALUES ($1, $2, $3, $4, $5)
		ON CONFLICT (friend, owner) DO UPDATE SET level = $3, types = $4, groups = $5`,
		int64(p.Owner), int64(p.Friend), small(c.Level), small(c.Types), mask(c.Groups))
}

// Separate deletes the friendship of a and b with the rights and precision that were given for its sake,
// any request between them, and the news of either.
func (tx *Tx) Separate(a, b objects.UserID) {
	tx.endRulesBetween(a, b)
	for _, p := range []Pair{{a, b}, {b, a}} {
		tx.endRights(p)
		tx.exec(`DELETE FROM clearances WHERE owner = $1 AND friend = $2`, int64(p.Owner), int64(p.Friend))
		tx.exec(`DELETE FROM notifications WHERE recipient = $1 AND actor = $2 AND object IS NULL`, int64(p.Owner), int64(p.Friend))
		tx.exec(`DELETE FROM friend_requests WHERE sender = $1 AND recipient = $2`, int64(p.Owner), int64(p.Friend))
	}
}

// FriendRequest reads the request from sender to recipient, if there is one.
// Its clearance is nil where the sender left that to their default.
func (tx *Tx) FriendRequest(sender, recipient objects.UserID, found func(*labels.FCL)) {
	var (
		chosen bool
		c      labelColumns
	)
	tx.guard(ties, []any{&chosen, &c.level, &c.types, &c.groups}, func() {
		if chosen {
			found(new(c.fcl()))
		} else {
			found(nil)
		}
	}, `
		SELECT level IS NOT NULL, coalesce(level, 0), coalesce(types, 0), coalesce(groups, 0)
		FROM friend_requests WHERE sender = $1 AND recipient = $2`, int64(sender), int64(recipient))
}

// SaveFriendRequest stores a request, in place of an earlier one.
func (tx *Tx) SaveFriendRequest(sender, recipient objects.UserID, c *labels.FCL) {
	var (
		level, types *int16
		groups       *int64
	)
	if c != nil {
		level, types, groups = new(small(c.Level)), new(small(c.Types)), new(mask(c.Groups))
	}
	tx.exec(`
		INSERT INTO friend_requests (sender, recipient, level, types, groups) VALUES ($1, $2, $3, $4, $5)
		ON CONFLICT (sender, recipient) DO UPDATE SET level = $3, types = $4, groups = $5`,
		int64(sender), int64(recipient), level, types, groups)
}

// RequestsTo reads who has asked to be user's friend.
func (tx *Tx) RequestsTo(user objects.UserID, each func(objects.UserID)) {
	tx.queryKeys(each, `SELECT sender FROM friend_requests WHERE recipient = $1`, user)
}

// RequestsFrom reads whom user has asked.
func (tx *Tx) RequestsFrom(user objects.UserID, each func(objects.UserID)) {
	tx.queryKeys(each, `SELECT recipient FROM friend_requests WHERE sender = $1`, user)
}

// BlockedBy reads whom user has blocked.
func (tx *Tx) BlockedBy(user objects.UserID, each func(objects.UserID)) {
	tx.queryKeys(each, `SELECT other FROM blocks WHERE member = $1 AND made`, user)
}

func (tx *Tx) queryKeys(each func(objects.UserID), sql string, user objects.UserID) {
	var id int64
	tx.guard(ties, []any{&id}, func() { each(objects.UserID(id)) }, sql, int64(user))
}

// Blocks reads every block that involves one of members, and whether the member made it.
func (tx *Tx) Blocks(members []objects.UserID, each func(member, other objects.UserID, made bool)) {
	var (
		member, other int64
		made          bool
	)
	tx.guard(ties, []any{&member, &other, &made}, func() { each(objects.UserID(member), objects.UserID(other), made) },
		`SELECT member, other, made FROM blocks WHERE member = ANY($1)`, bigints(members))
}

// InsertBlock stores a new block. Each side loses the rules of the other's that were passed on by them or to them.
func (tx *Tx) InsertBlock(blocker, blocked objects.UserID) {
	tx.dropDelegationsAcross(blocker, blocked)
	tx.exec(`INSERT INTO blocks (member, other, made) VALUES ($1, $2, true), ($2, $1, false)`,
		int64(blocker), int64(blocked))
}

// DeleteBlock lifts the block between a and b. What was passed on across it meanwhile
// goes too, since its owner could neither see nor revoke it.
func (tx *Tx) DeleteBlock(a, b objects.UserID) {
	tx.dropDelegationsAcross(a, b)
	tx.exec(`DELETE FROM blocks WHERE member = $1 AND other = $2 OR member = $2 AND other = $1`, int64(a), int64(b))
}
