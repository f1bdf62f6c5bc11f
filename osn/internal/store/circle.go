package store

import (
	"github.com/jackc/pgx/v5/pgtype"

	"github.com/lamplight/lamplight/labels"
	"github.com/lamplight/lamplight/objects"
)

// FriendsOf reads a user's friends.
func (tx *Tx) FriendsOf(user objects.UserID, each func(*User)) {
	tx.byFriends(user, func(friends string, args []any) { tx.queryUsers(each, `WHERE id <> $1 AND id = ANY `+friends, args...) })
}

// ClearancesGivenBy reads the clearance that owner gave each friend.
func (tx *Tx) ClearancesGivenBy(owner objects.UserID, each func(Pair, labels.FCL)) {
	tx.byFriends(owner, func(friends string, args []any) {
		tx.queryClearances(each, `WHERE owner = $1 AND friend = ANY `+friends, args...)
	})
}

// ReplaceClearances gives one clearance to those of friends who are owner's, as [Tx.SaveClearance] does.
func (tx *Tx) ReplaceClearances(owner objects.UserID, friends []objects.UserID, c labels.FCL) {
	tx.dropDelegationsOutside(owner, friends, c.Groups)
	tx.exec(`UPDATE clearances SET level = $3, types = $4, groups = $5 WHERE owner = $1 AND friend = ANY($2)`,
		int64(owner), bigints(friends), small(c.Level), small(c.Types), mask(c.Groups))
}

// PostLabel is what a post's owner has said of who reads it.
type PostLabel struct {
	ID      objects.ID
	Author  objects.UserID
	Label   labels.OSL
	Sources []objects.ID
}

// PostLabels reads the label of every post that owner owns.
func (tx *Tx) PostLabels(owner objects.UserID, each func(PostLabel)) {
	var (
		id, author int64
		c          labelColumns
		sources    pgtype.FlatArray[int64]
	)
	tx.query([]any{&id, &author, &c.level, &c.types, &c.groups, &sources}, func() {
		post := PostLabel{ID: objects.ID(id), Author: objects.UserID(author), Label: c.osl()}
		for _, source := range sources {
			post.Sources = append(post.Sources, objects.ID(source))
		}
		each(post)
	}, `SELECT id, author, level, type, groups, sources FROM objects WHERE wall = $1 AND parent IS NULL`, int64(owner))
}
