package store

import (
	"bytes"
	"cmp"
	"slices"
	"time"

	"github.com/google/uuid"

	"github.com/lamplight/lamplight/internal/rows"
	"github.com/lamplight/lamplight/objects"
	"github.com/lamplight/lamplight/osn/internal/slab"
)

// Object is a post or a dependent.
type Object struct {
	objects.Object
	Position
	// Wall owns the post at the top of the tree. Root is that post, or zero on a post.
	Wall objects.UserID
	Root objects.ID
	// Sources is the share chain above a copy, from the original down.
	Sources []objects.ID
	Body    string
	// BodyLeftOut says that Body is long, and must be read with [Tx.Bodies].
	BodyLeftOut bool
	// Media is the files of a post that is no copy. They do not come with its row;
	// MediaRead says that they have been asked for.
	Media     []Media
	MediaRead bool
	// Stands is how many of the rows asked for this one stands for. It is zero
	// on a row that only came along, as a source or an ancestor.
	Stands int
}

// Position is an object's place in a list. It holds nothing that tells of other
// objects, as a sequential key would.
type Position struct {
	CreatedAt time.Time
	PublicID  uuid.UUID
}

// Compare orders positions, oldest first.
func (p Position) Compare(other Position) int {
	if byTime := p.CreatedAt.Compare(other.CreatedAt); byTime != 0 {
		return byTime
	}
	return bytes.Compare(p.PublicID[:], other.PublicID[:])
}

// Tree returns the post at the top of o's tree, which may be o.
func (o *Object) Tree() objects.ID { return cmp.Or(o.Root, o.ID) }

// objectColumns are followed by Stands.
const objectColumns = rows.ObjectColumns + `, o.version, o.sources, o.source_owners`

// A picking selects objectColumns and Stands, for objects that are wanted with their share chains.
type picking struct{ alone, withSources string }

// withSources extends a query on objects to the share chains of what it picks.
// A source's own chain is the start of its copy's, so it is not sent again.
func withSources(picked string) picking {
	return picking{picked, `
		WITH picked AS MATERIALIZED (` + picked + `)
		SELECT * FROM picked
		UNION ALL ` + selectSources + `(ARRAY(SELECT unnest(sources) FROM picked))`}
}

const selectSources = `SELECT ` + rows.ObjectColumns + `, o.version, NULL::bigint[], NULL::bigint[], 0 FROM objects o WHERE o.id = ANY `

func (tx *Tx) pick(each func(*Object), p picking, args ...any) {
	if !tx.cluster {
		tx.queryObjects(each, p.withSources, args...)
		return
	}
	var ids, walls []int64
	tx.queryChains(func(o *Object, sourceOwners []int64) {
		ids, walls = append(ids, bigints(o.Sources)...), append(walls, sourceOwners...)
		each(o)
	}, p.alone, args...)
	tx.then(func() {
		if len(ids) > 0 {
			tx.queryObjects(each, selectSources+`($1) AND wall = ANY($2)`, distinct(ids), distinct(walls))
		}
	})
}

func distinct(keys []int64) []int64 {
	slices.Sort(keys)
	return slices.Compact(keys)
}

// queryObjects queues a statement that selects objectColumns and Stands or, for
// dependents that were all asked for, just [rows.ObjectColumns].
func (tx *Tx) queryObjects(each func(*Object), sql string, args ...any) {
	tx.queryChains(func(o *Object, _ []int64) { each(o) }, sql, args...)
}

func (tx *Tx) queryChains(each func(o *Object, sourceOwners []int64), sql string, args ...any) {
	var made slab.Of[Object]
	tx.queryRaw(func(r *row) {
		var sourceOwners []int64
		o := made.New()
		o.read(r)
		if o.Stands = 1; r.more() {
			tx.sight(o, r.int())
			o.Sources, sourceOwners, o.Stands = keys[objects.ID](r.bigints()), r.bigints(), int(r.int())
		}
		each(o, sourceOwners)
	}, sql, args...)
}

// read takes [rows.ObjectColumns] from r.
func (o *Object) read(r *row) {
	o.ID, o.Wall = objects.ID(r.int()), objects.UserID(r.int())
	o.Root, o.Parent = objects.ID(r.int()), objects.ID(r.int())
	o.Owner, o.Author = objects.UserID(r.int()), objects.UserID(r.int())
	o.Label = labelColumns{level: int16(r.int()), types: int16(r.int()), groups: r.int()}.osl()
	o.Shareable, o.CreatedAt, o.PublicID = r.bool(), r.time(), r.uuid()
	body := r.next()
	o.Body, o.BodyLeftOut = string(body), body == nil
}

const selectPicked = `SELECT ` + objectColumns + `, 1 FROM objects o WHERE `

var (
	selectByPublicID = withSources(selectPicked + `o.id = ANY (ARRAY(SELECT object_id FROM object_ids WHERE public_id = ANY($1)))`)
	selectByKey      = withSources(selectPicked + `o.id = ANY($1) AND o.wall = ANY($2)`)
)

// Objects reads the objects with these public ids, and their sources.
func (tx *Tx) Objects(ids []uuid.UUID, each func(*Object)) {
	if !tx.cluster {
		tx.pick(each, selectByPublicID, uuidsOf(ids))
		return
	}
	var keys, walls []int64
	tx.queryRaw(func(r *row) { keys, walls = append(keys, r.int()), append(walls, r.int()) },
		`SELECT object_id, wall FROM object_ids WHERE public_id = ANY($1)`, uuidsOf(ids))
	tx.then(func() { tx.pick(each, selectByKey, keys, distinct(walls)) })
}

// As a plain join, each step up could be planned as a scan of the whole wall.
var selectAncestors = withSources(`
	WITH RECURSIVE above AS (
		SELECT * FROM objects WHERE wall = $1 AND id = $2
		UNION ALL
		SELECT o.* FROM above, LATERAL (SELECT * FROM objects WHERE wall = $1 AND id = above.parent LIMIT 1) o
	)
	SELECT ` + objectColumns + `, 0 FROM above o`)

// Ancestors reads everything above a dependent, the sources of its post included.
func (tx *Tx) Ancestors(o *Object, each func(*Object)) {
	tx.pick(each, selectAncestors, int64(o.Wall), int64(o.Parent))
}

// Children reads the objects just below these parents.
func (tx *Tx) Children(parents []objects.ID, each func(*Object)) {
	tx.dependents(each, `o.parent = ANY($1)`, parents)
}

// Trees reads all dependents under these posts.
func (tx *Tx) Trees(roots []objects.ID, each func(*Object)) {
	tx.dependents(each, rows.InTrees, roots)
}

// dependents leaves out the columns that only a cluster needs of them.
func (tx *Tx) dependents(each func(*Object), where string, above []objects.ID) {
	sql := rows.SelectObjects
	if tx.cluster {
		sql = selectPicked
	}
	near, args := tx.near(above, bigints(above))
	tx.queryObjects(each, sql+where+near, args...)
}

// Twin reads the like or tag that has the parent, author and owner of o, if there is one.
func (tx *Tx) Twin(o *Object, found func(*Object)) {
	tx.queryObjects(found, `
		SELECT `+objectColumns+`, 1 FROM objects o
		WHERE o.wall = $1 AND o.parent = $2 AND o.author = $3 AND o.owner = $4 AND o.type = $5 AND o.type IN (5, 6)`,
		int64(o.Wall), int64(o.Parent), int64(o.Author), int64(o.Owner), small(o.Label.Type))
}

// Bodies reads the texts of these objects, or none if together they are longer than maxBytes.
func (tx *Tx) Bodies(ids []objects.ID, maxBytes int, each func(objects.ID, string)) {
	var (
		id   int64
		body string
	)
	near, args := tx.near(ids, bigints(ids), maxBytes)
	tx.query([]any{&id, &body}, func() { each(objects.ID(id), body) }, `
		SELECT id, body FROM objects
		WHERE id = ANY($1)`+near+` AND (SELECT sum(octet_length(body)) FROM objects WHERE id = ANY($1)`+near+`) <= $2`, args...)
}
