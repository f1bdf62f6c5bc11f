package store

import (
	"time"

	"github.com/google/uuid"
	"github.com/jackc/pgx/v5/pgtype"

	"github.com/lamplight/lamplight/labels"
	"github.com/lamplight/lamplight/objects"
)

// Collection is a collection with its label and rights.
type Collection struct {
	ID    uuid.UUID
	Owner objects.UserID
	// Folded is Name without case.
	Name, Folded string
	Label        labels.OSL
	Snapshot     bool
	// PostsBy and PeopleBy wrote rules that derive posts and people. They are never saved.
	PostsBy, PeopleBy []objects.UserID
	// Writers hold WRITE or GRANT, and Granters are those of them that hold GRANT.
	Writers, Granters Holders
	CreatedAt         time.Time
}

// Holders are friends and groups of a collection's owner.
type Holders struct {
	People []objects.UserID
	Groups labels.Groups
}

func (tx *Tx) queryCollections(each func(*Collection), where string, args ...any) {
	var (
		c                        Collection
		id                       pgtype.UUID
		label                    labelColumns
		writers, granters        pgtype.FlatArray[int64]
		postsBy, peopleBy        pgtype.FlatArray[int64]
		writeGroups, grantGroups int64
	)
	tx.guard(labelled, []any{
		&id, &c.Owner, &c.Name, &c.Folded, &label.level, &label.groups, &c.Snapshot, &c.CreatedAt,
		&writers, &granters, &writeGroups, &grantGroups, nil, &postsBy, &peopleBy,
	}, func() {
		c.ID, c.Label = id.Bytes, label.osl()
		c.Writers = Holders{keys[objects.UserID](writers), labels.Groups(writeGroups)}
		c.Granters = Holders{keys[objects.UserID](granters), labels.Groups(grantGroups)}
		c.PostsBy, c.PeopleBy = keys[objects.UserID](postsBy), keys[objects.UserID](peopleBy)
		each(new(c))
	}, `
		SELECT id, owner, name, folded, level, groups, snapshot, created_at, writers, granters, write_groups, grant_groups, xmin,
			ARRAY(SELECT DISTINCT author FROM collection_rules r WHERE r.owner = c.owner AND r.collection = c.id AND holds = 1),
			ARRAY(SELECT DISTINCT author FROM collection_rules r WHERE r.owner = c.owner AND r.collection = c.id AND holds = 2)
		FROM collections c WHERE `+where, args...)
}

// Collections reads the collections with these ids.
func (tx *Tx) Collections(ids []uuid.UUID, each func(*Collection)) {
	tx.queryCollections(each, `id = ANY($1)`, uuidsOf(ids))
}

// CollectionsOf reads all collections of these owners.
func (tx *Tx) CollectionsOf(owners []objects.UserID, each func(*Collection)) {
	tx.queryCollections(each, `owner = ANY($1)`, bigints(owners))
}

// CollectionsNamed reads the collections that have one of these owners and one of these folded names.
func (tx *Tx) CollectionsNamed(owners []objects.UserID, folded []string, each func(*Collection)) {
	tx.queryCollections(each, `owner = ANY($1) AND folded = ANY($2)`, bigints(owners), folded)
}

// FriendsCollectionsNamed reads the collections of user's friends that have one of these folded names.
func (tx *Tx) FriendsCollectionsNamed(user objects.UserID, folded []string, each func(*Collection)) {
	tx.byFriends(user, func(friends string, args []any) {
		tx.queryCollections(each, `owner <> $1 AND folded = ANY($2) AND owner = ANY `+friends, args...)
	}, folded)
}

// CollectionsOpenTo reads the collections of user's friends that give a right to user, or to any group.
func (tx *Tx) CollectionsOpenTo(user objects.UserID, each func(*Collection)) {
	tx.byFriends(user, func(friends string, args []any) {
		tx.queryCollections(each, `(write_groups <> 0 OR $1 = ANY(writers)) AND owner = ANY `+friends, args...)
	})
}

// SaveCollection creates a collection, or changes its name, label and rights.
func (tx *Tx) SaveCollection(c *Collection) {
	tx.exec(`
		INSERT INTO collections (id, owner, name, folded, level, groups, snapshot, writers, granters, write_groups, grant_groups)
		VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $11)
		ON CONFLICT (owner, id) DO UPDATE SET name = $3, folded = $4, level = $5, groups = $6,
			writers = $8, granters = $9, write_groups = $10, grant_groups = $11`,
		uuidOf(c.ID), int64(c.Owner), c.Name, c.Folded, small(c.Label.Level), mask(c.Label.Groups), c.Snapshot,
		append([]int64{}, bigints(c.Writers.People)...), append([]int64{}, bigints(c.Granters.People)...),
		mask(c.Writers.Groups), mask(c.Granters.Groups))
}

// DeleteCollection deletes a collection with all that hangs on it.
func (tx *Tx) DeleteCollection(c *Collection) {
	tx.exec(`DELETE FROM collections WHERE owner = $1 AND id = $2`, int64(c.Owner), uuidOf(c.ID))
}

const withoutHolder = `
	UPDATE collections SET writers = array_remove(writers, $1), granters = array_remove(granters, $1)
	WHERE $1 = ANY(writers) AND owner = `

// endRights takes from a friend the rights that were given to them by name.
func (tx *Tx) endRights(p Pair) { tx.exec(withoutHolder+`$2`, int64(p.Friend), int64(p.Owner)) }

// dropGroupFromCollections takes a group out of its owner's collections and rules. Those rules derive nothing again.
func (tx *Tx) dropGroupFromCollections(g Group) {
	owner, bit := int64(g.Owner), mask(labels.Group(g.Bit))
	tx.exec(`
		UPDATE collections
		SET groups = groups & ~$2::bigint, write_groups = write_groups & ~$2::bigint, grant_groups = grant_groups & ~$2::bigint
		WHERE owner = $1 AND (groups | write_groups) & $2 <> 0`, owner, bit)
	tx.changeRulesBy(g.Owner, `UPDATE collection_rules SET groups = groups & ~$2::bigint, holds = 0 WHERE groups & $2 <> 0 AND author = $1`, bit)
}

// leaveCollections deletes user's rights and rules in other people's collections. It must
// be queued before their friendships are deleted.
func (tx *Tx) leaveCollections(user objects.UserID) {
	tx.byFriends(user, func(friends string, args []any) { tx.exec(withoutHolder+`ANY `+friends, args...) })
	tx.changeRulesBy(user, `DELETE FROM collection_rules WHERE author = $1`)
}
