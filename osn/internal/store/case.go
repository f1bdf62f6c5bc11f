package store

import (
	"slices"

	"github.com/google/uuid"

	"github.com/lamplight/lamplight/internal/rows"
	"github.com/lamplight/lamplight/labels"
	"github.com/lamplight/lamplight/objects"
	"github.com/lamplight/lamplight/osn/internal/slab"
)

// Case is an object with the facts that a reader's access to it turns on, all
// from one statement and so from one moment.
type Case struct {
	// Objects is the object and its sources, in no order. It is empty if there is no such object.
	Objects []*Object
	// Clearances holds those of Pairs who are friends.
	Pairs      []Pair
	Clearances []Clearance
	// Blocks holds all that involve one of Members.
	Members []objects.UserID
	Blocks  []Block
}

// Clearance is one side of a friendship, with its label.
type Clearance struct {
	Pair
	labels.FCL
}

// Block is one side of a block. Made says that Member is the blocker.
type Block struct {
	Member, Other objects.UserID
	Made          bool
}

// Each scan in a statement costs some microseconds to set up, even if it never
// runs, so this has as few as a chain of 50 allows. Pairs that share a side are
// one scan, and the others, the post's own among them, are one probe each.
const (
	selectClearance = ` SELECT ARRAY[owner, friend, level, types, groups] FROM clearances WHERE `
	selectCase      = `
		SELECT ` + rows.ObjectColumns + `,
			CASE WHEN o.id = t.id THEN t.sources END,
			CASE WHEN o.id = t.id THEN t.source_owners END,
			CASE WHEN o.id = t.id THEN ARRAY(
				SELECT c.* FROM unnest(t.source_owners || t.owner, (t.source_owners || t.owner || $2::bigint)[2:]) AS link (giver, taker),
					LATERAL (` + selectClearance + `friend = taker AND owner = giver OFFSET 0) c
				UNION ALL` + selectClearance + `t.sources IS NOT NULL AND friend = $2 AND owner = ANY (t.source_owners)
				UNION ALL` + selectClearance + `friend = ANY (t.source_owners || t.owner) AND owner = t.source_owners[1]) END,
			CASE WHEN o.id = t.id THEN ARRAY(
				SELECT ARRAY[member, other, made::int] FROM blocks WHERE member = ANY (t.source_owners || t.owner || $2::bigint)) END
		FROM objects t, LATERAL (SELECT * FROM objects WHERE id = ANY (t.sources || t.id) OFFSET 0) o
		WHERE t.id = (SELECT object_id FROM object_ids WHERE public_id = $1)`
)

// Case reads the case of the object with this public id. On a cluster, where the
// facts lie on other nodes, it covers none.
func (tx *Tx) Case(id uuid.UUID, reader objects.UserID, c *Case) {
	if tx.cluster {
		tx.Objects([]uuid.UUID{id}, func(o *Object) { c.Objects = append(c.Objects, o) })
		return
	}
	var made slab.Of[Object]
	tx.queryRaw(func(r *row) {
		o := made.New()
		o.read(r)
		o.Sources = keys[objects.ID](r.bigints())
		if c.Objects = append(c.Objects, o); o.PublicID != id {
			return
		}
		o.Stands = 1
		c.cover(append(keys[objects.UserID](r.bigints()), o.Owner), reader)
		for f := range slices.Chunk(r.bigints(), 5) {
			label := labelColumns{level: int16(f[2]), types: int16(f[3]), groups: f[4]}
			c.Clearances = append(c.Clearances, Clearance{Pair{objects.UserID(f[0]), objects.UserID(f[1])}, label.fcl()})
		}
		for f := range slices.Chunk(r.bigints(), 3) {
			c.Blocks = append(c.Blocks, Block{objects.UserID(f[0]), objects.UserID(f[1]), f[2] != 0})
		}
	}, selectCase, uuidOf(id), int64(reader))
}

// cover lists what selectCase looks for, given the owners from the original down.
func (c *Case) cover(owners []objects.UserID, reader objects.UserID) {
	c.Pairs = make([]Pair, 0, 3*len(owners))
	for i, owner := range owners {
		c.Pairs = append(c.Pairs, Pair{owner, reader})
		if i > 0 {
			c.Pairs = append(c.Pairs, Pair{owners[i-1], owner}, Pair{owners[0], owner})
		}
	}
	c.Members = slices.Concat(owners, []objects.UserID{reader})
}
