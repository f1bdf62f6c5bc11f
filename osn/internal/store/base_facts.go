package store

import (
	"github.com/lamplight/lamplight/internal/rows"
	"github.com/lamplight/lamplight/labels"
	"github.com/lamplight/lamplight/objects"
)

// BaseRow is a post, or a tag, like or comment just under one.
type BaseRow struct {
	Post objects.ID
	Guard
	// Position is the post's, where it was asked for.
	Position
}

// Guard is all about a [BaseRow] that a decision turns on, so rows with equal guards are decided alike.
type Guard struct {
	Wall, Author objects.UserID
	Label        labels.OSL
	// Source is what the post is a copy of, if anything.
	Source Key
	// Person owns the dependent, if the row is one, and Maker is its author.
	Person, Maker objects.UserID
	PersonsLabel  labels.OSL
}

// Key says where a post is stored.
type Key struct {
	ID   objects.ID
	Wall objects.UserID
}

// BaseRows reads the rows that b asks for, in no order. The row lasts until each
// returns, which reports whether an answer may come to rest on it.
func (tx *Tx) BaseRows(b rows.BaseFacts, each func(*BaseRow) (used bool)) {
	var dependent labels.Type
	for _, t := range []labels.Type{labels.Tag, labels.Like, labels.Comment} {
		if b.Types.Has(t) {
			dependent = t
		}
	}
	var found BaseRow
	sql, args := b.SQL(tx.cluster)
	tx.queryRaw(func(r *row) {
		found = BaseRow{Post: objects.ID(r.int())}
		found.Wall = objects.UserID(r.int())
		version := r.int()
		found.Author = objects.UserID(r.int())
		found.Label = labelColumns{level: int16(r.int()), types: int16(r.int()), groups: r.int()}.osl()
		if sources, owners := r.bigints(), r.bigints(); len(sources) > 0 {
			found.Source = Key{objects.ID(sources[len(sources)-1]), objects.UserID(owners[len(owners)-1])}
		}
		id, itsVersion := found.Post, version
		if dependent != 0 {
			id, found.Person, itsVersion, found.Maker = objects.ID(r.int()), objects.UserID(r.int()), r.int(), objects.UserID(r.int())
			found.PersonsLabel = labelColumns{level: int16(r.int()), types: int16(dependent), groups: r.int()}.osl()
		} else if b.Dated {
			found.Position = Position{r.time(), r.uuid()}
		}
		if each(&found) && tx.cluster {
			tx.sight(&Object{Object: objects.Object{ID: found.Post}, Wall: found.Wall}, version)
			tx.sight(&Object{Object: objects.Object{ID: id}, Wall: found.Wall}, itsVersion)
		}
	}, sql, args...)
}

// Posts reads the posts with these keys, and their sources.
func (tx *Tx) Posts(posts []Key, each func(*Object)) {
	ids, walls := make([]int64, len(posts)), make([]int64, len(posts))
	for i, key := range posts {
		ids[i], walls[i] = int64(key.ID), int64(key.Wall)
	}
	if tx.cluster {
		tx.pick(each, selectByKey, distinct(ids), distinct(walls))
	} else {
		tx.pick(each, selectByID, distinct(ids))
	}
}

var selectByID = withSources(selectPicked + `o.id = ANY($1)`)

// Friendships reads the first limit of these members' friendships.
func (tx *Tx) Friendships(members []objects.UserID, limit int, each func(member, friend objects.UserID)) {
	tx.queryRaw(func(r *row) { each(objects.UserID(r.int()), objects.UserID(r.int())) },
		`SELECT friend, owner FROM clearances WHERE friend = ANY($1) ORDER BY friend, owner LIMIT $2`, distinct(bigints(members)), limit)
	tx.guardLast(ties)
}
