package store

import (
	"github.com/lamplight/lamplight/objects"
)

// Involved reads everyone whom deleting user's account concerns: those with a tie
// to them, the owners of the posts and share chains above what they own or wrote,
// and the admins if they are one.
func (tx *Tx) Involved(user objects.UserID, each func(objects.UserID)) {
	tx.queryKeys(each, `
		WITH elsewhere AS MATERIALIZED (SELECT DISTINCT o.wall, coalesce(o.root, o.id) AS post`+ownObjects+`
			AND (o.wall <> $1 OR o.sources IS NOT NULL))
		SELECT wall FROM elsewhere
		UNION SELECT owner FROM objects WHERE id = ANY (ARRAY(
			SELECT unnest(sources) FROM objects WHERE id = ANY (ARRAY(SELECT post FROM elsewhere))))
		UNION SELECT owner FROM clearances WHERE friend = $1
		UNION SELECT other FROM blocks WHERE member = $1
		UNION SELECT recipient FROM friend_requests WHERE sender = $1
		UNION SELECT sender FROM friend_requests WHERE recipient = $1
		UNION SELECT id FROM users WHERE admin AND (SELECT admin FROM users WHERE id = $1)`, user)
}

// SomeOwn reads up to limit of the objects that user owns or wrote, in no order.
func (tx *Tx) SomeOwn(user objects.UserID, limit int, each func(*Object)) {
	tx.queryObjects(each, `SELECT `+objectColumns+`, 1`+ownObjects+`LIMIT $2`, int64(user), limit)
}

// TakeTime lifts the timeout on each of the transaction's later statements, for work
// that grows with all that a member has made. The caller's context still bounds it.
func (tx *Tx) TakeTime() { tx.exec(`SET LOCAL statement_timeout = 0`) }

// DeleteUser deletes an account whose objects and apps are gone, with every row
// that refers to it. Tables that are keyed by the member may leave that to a cascade.
func (tx *Tx) DeleteUser(a Account, lowerHandle string) {
	tx.dropRules(`maker = $1 OR licensee = $1 AND licensee <> 0`, int64(a.ID))
	tx.leaveCollections(a.ID)
	for _, sql := range []string{
		`DELETE FROM clearances WHERE owner = $1 AND friend = ANY (ARRAY(SELECT owner FROM clearances WHERE friend = $1))`,
		`DELETE FROM clearances WHERE friend = $1`,
		`DELETE FROM blocks WHERE other = $1 AND member = ANY (ARRAY(SELECT other FROM blocks WHERE member = $1))`,
		`DELETE FROM blocks WHERE member = $1`,
		`DELETE FROM friend_requests WHERE sender = $1 OR recipient = $1`,
		`DELETE FROM notifications WHERE actor = $1`,
		`DELETE FROM credentials WHERE user_id = $1`,
		`DELETE FROM invitations WHERE maker = $1`,
		`DELETE FROM grants WHERE user_id = $1`,
		`DELETE FROM walls WHERE user_id = $1`,
		`DELETE FROM profile_fields WHERE owner = $1`,
		`DELETE FROM groups WHERE owner = $1`,
		`DELETE FROM reports WHERE author = $1 OR original_author = $1`,
		`UPDATE reports SET reporter = NULL, reason = '' WHERE reporter = $1`,
		`UPDATE reports SET owner = NULL WHERE owner = $1`,
		`DELETE FROM users WHERE id = $1`,
	} {
		tx.exec(sql, int64(a.ID))
	}
	tx.exec(`DELETE FROM user_handles WHERE handle = $1`, lowerHandle)
	tx.exec(`DELETE FROM user_ids WHERE public_id = $1`, uuidOf(a.PublicID))
}
