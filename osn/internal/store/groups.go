package store

import (
	"github.com/lamplight/lamplight/labels"
	"github.com/lamplight/lamplight/objects"
)

// Group is a group that a member made.
type Group struct {
	Owner objects.UserID
	// Bit is the group's place in its owner's [labels.Groups].
	Bit int
	// Folded is Name without case.
	Name, Folded string
}

// Groups reads the groups of these owners, in the order of their names.
func (tx *Tx) Groups(owners []objects.UserID, each func(Group)) {
	var g Group
	tx.query([]any{&g.Owner, &g.Bit, &g.Name, &g.Folded}, func() { each(g) },
		`SELECT owner, bit, name, folded FROM groups WHERE owner = ANY($1) ORDER BY folded`, bigints(owners))
}

// SaveGroup creates or renames a group.
func (tx *Tx) SaveGroup(g Group) {
	tx.exec(`
		INSERT INTO groups (owner, bit, name, folded) VALUES ($1, $2, $3, $4)
		ON CONFLICT (owner, bit) DO UPDATE SET name = $3, folded = $4`,
		int64(g.Owner), g.Bit, g.Name, g.Folded)
}

// DeleteGroup deletes a group and takes its bit out of every label, so that a
// later group with the same bit inherits nothing.
func (tx *Tx) DeleteGroup(g Group) {
	owner, bit := int64(g.Owner), mask(labels.Group(g.Bit))
	tx.exec(`DELETE FROM groups WHERE owner = $1 AND bit = $2`, owner, g.Bit)
	tx.exec(`
		UPDATE users SET wall_groups = wall_groups & ~$2::bigint, list_groups = list_groups & ~$2::bigint,
			default_groups = default_groups & ~$2::bigint
		WHERE id = $1`, owner, bit)
	for _, rows := range []struct{ table, owned string }{
		{"clearances", "owner = $1 AND friend = ANY (ARRAY(SELECT owner FROM clearances WHERE friend = $1))"},
		{"friend_requests", "sender = $1"},
		{"grants", "user_id = $1"},
		{"objects", "owner = $1"},
		{"profile_fields", "owner = $1"},
	} {
		tx.exec(`UPDATE `+rows.table+` SET groups = groups & ~$2::bigint WHERE groups & $2 <> 0 AND `+rows.owned, owner, bit)
	}
}
