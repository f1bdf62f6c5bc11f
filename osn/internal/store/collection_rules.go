package store

import (
	"time"

	"github.com/google/uuid"
	"github.com/jackc/pgx/v5/pgtype"

	"github.com/lamplight/lamplight/labels"
	"github.com/lamplight/lamplight/objects"
)

// CollectionRule is a rule in its stored form.
type CollectionRule struct {
	ID, Collection uuid.UUID
	// Owner is the collection's.
	Owner, Author objects.UserID
	// Text is what the package enforcement/collection encodes a bound rule as.
	Text string
	// Groups are those that Text names, less any that were deleted since.
	Groups labels.Groups
	// Holds is 1 for posts, 2 for people, and 0 where the rule does not say.
	Holds     int16
	CreatedAt time.Time
}

func (tx *Tx) queryCollectionRules(each func(*CollectionRule), where string, args ...any) {
	var (
		r              CollectionRule
		id, collection pgtype.UUID
		groups         int64
	)
	tx.guard(labelled, []any{&id, &collection, &r.Owner, &r.Author, &r.Text, &groups, &r.Holds, &r.CreatedAt, nil}, func() {
		r.ID, r.Collection, r.Groups = id.Bytes, collection.Bytes, labels.Groups(groups)
		each(new(r))
	}, `
		SELECT id, collection, owner, author, text, groups, holds, created_at, xmin
		FROM collection_rules WHERE `+where+` ORDER BY created_at, id`, args...)
}

// CollectionRules reads the rules of these collections, running or not, oldest first.
func (tx *Tx) CollectionRules(of []*Collection, each func(*CollectionRule)) {
	owners, ids := make([]int64, len(of)), make([]pgtype.UUID, len(of))
	for i, c := range of {
		owners[i], ids[i] = int64(c.Owner), uuidOf(c.ID)
	}
	// Two lists would probe the index for each owner with each id.
	which := `(owner, collection) IN (SELECT * FROM unnest($1::bigint[], $2::uuid[]))`
	if tx.cluster {
		which = `owner = ANY($1) AND (owner, collection) IN (SELECT unnest($1::bigint[]), unnest($2::uuid[]))`
	}
	tx.queryCollectionRules(each, which, owners, ids)
}

// CollectionRule reads the rule with this id, if there is one.
func (tx *Tx) CollectionRule(id uuid.UUID, found func(*CollectionRule)) {
	tx.queryCollectionRules(found, `id = $1`, uuidOf(id))
}

// CollectionRulesBy reads the rules that author wrote, oldest first.
func (tx *Tx) CollectionRulesBy(author objects.UserID, each func(*CollectionRule)) {
	tx.queryCollectionRules(each, `author = $1`, int64(author))
}

// CountCollectionRulesBy counts the rules that author wrote.
func (tx *Tx) CountCollectionRulesBy(author objects.UserID, total *int) {
	tx.query([]any{total}, func() {}, `SELECT count(*) FROM collection_rules WHERE author = $1`, int64(author))
}

// InsertCollectionRule creates a rule. It is later than any before it in the same transaction.
func (tx *Tx) InsertCollectionRule(r *CollectionRule) {
	tx.exec(`
		INSERT INTO collection_rules (id, collection, owner, author, text, groups, holds, created_at)
		VALUES ($1, $2, $3, $4, $5, $6, $7, clock_timestamp())`,
		uuidOf(r.ID), uuidOf(r.Collection), int64(r.Owner), int64(r.Author), r.Text, mask(r.Groups), r.Holds)
}

// DeleteCollectionRule deletes a rule.
func (tx *Tx) DeleteCollectionRule(r *CollectionRule) {
	tx.exec(`DELETE FROM collection_rules WHERE owner = $1 AND collection = $2 AND id = $3`,
		int64(r.Owner), uuidOf(r.Collection), uuidOf(r.ID))
}

// changeRulesBy queues a statement about the rules of the author $1, which ends in its
// condition. A cluster finds their owners first, as in [Tx.dropRules].
func (tx *Tx) changeRulesBy(author objects.UserID, sql string, args ...any) {
	args = append([]any{int64(author)}, args...)
	if !tx.cluster {
		tx.exec(sql, args...)
		return
	}
	var owners []objects.UserID
	tx.queryKeys(func(owner objects.UserID) { owners = append(owners, owner) },
		`SELECT DISTINCT owner FROM collection_rules WHERE author = $1`, author)
	tx.then(func() {
		if len(owners) > 0 {
			tx.exec(sql+` AND owner = ANY(`+placeholder(len(args)+1)+`)`, append(args, bigints(owners))...)
		}
	})
}
