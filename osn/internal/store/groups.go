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
	tx.guard(ties, []any{&g.Owner, &g.Bit, &g.Name, &g.Folded}, func() { each(g) },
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
// later group with the same bit inherits nothing. Its precision rules and rights go with it.
func (tx *Tx) DeleteGroup(g Group) {
	owner, bit := int64(g.Owner), mask(labels.Group(g.Bit))
	tx.exec(`DELETE FROM groups WHERE owner = $1 AND bit = $2`, owner, g.Bit)
	tx.exec(`DELETE FROM precision_rules WHERE owner = $1 AND licensee = 0 AND groups = $2`, owner, bit)
	tx.exec(`
		UPDATE users SET wall_groups = wall_groups & ~$2::bigint, list_groups = list_groups & ~$2::bigint,
			default_groups = default_groups & ~$2::bigint
		WHERE id = $1`, owner, bit)
	tx.dropGroupFromCollections(g)
	const without = ` groups = groups & ~$2::bigint WHERE groups & $2 <> 0 AND `
	tx.byFriends(g.Owner, func(friends string, args []any) {
		tx.exec(`UPDATE clearances SET`+without+`owner = $1 AND friend = ANY `+friends, args...)
	}, bit)
	for _, sql := range []string{
		`UPDATE friend_requests SET` + without + `sender = $1`,
		`UPDATE grants SET` + without + `user_id = $1`,
		`UPDATE objects SET version = version + 1,` + without + `owner = $1`,
		`UPDATE profile_fields SET` + without + `owner = $1`,
	} {
		tx.exec(sql, owner, bit)
	}
}
