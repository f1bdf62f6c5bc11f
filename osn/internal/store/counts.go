package store

import "github.com/lamplight/lamplight/objects"

// These count what a limit bounds. Each count holds while its member is locked.

// CountFriends counts user's friends.
func (tx *Tx) CountFriends(user objects.UserID, total *int) {
	tx.query([]any{total}, func() {}, `SELECT count(*) FROM clearances WHERE friend = $1`, int64(user))
}

// CountOtherRequests counts sender's open requests, but for one to recipient.
func (tx *Tx) CountOtherRequests(sender, recipient objects.UserID, total *int) {
	tx.query([]any{total}, func() {},
		`SELECT count(*) FROM friend_requests WHERE sender = $1 AND recipient <> $2`, int64(sender), int64(recipient))
}

// CountCopies counts the copies of an original that owner has made.
func (tx *Tx) CountCopies(original objects.ID, owner objects.UserID, total *int) {
	tx.query([]any{total}, func() {},
		`SELECT count(*) FROM objects WHERE wall = $2 AND parent IS NULL AND sources @> ARRAY[$1::bigint]`, int64(original), int64(owner))
}

// CountPostedBytes adds up the files that uploader has posted on a wall.
func (tx *Tx) CountPostedBytes(wall, uploader objects.UserID, total *int64) {
	tx.query([]any{total}, func() {}, `
		SELECT coalesce(sum(bytes), 0)::bigint FROM media WHERE wall = $1 AND uploader = $2 AND post IS NOT NULL`,
		int64(wall), int64(uploader))
}
