package store

import (
	"github.com/lamplight/lamplight/labels"
	"github.com/lamplight/lamplight/objects"
)

// ProfileField is one field of a profile.
type ProfileField struct {
	Owner        objects.UserID
	Field, Value string
	Label        labels.OSL
}

// ProfileFields reads all fields of these owners.
func (tx *Tx) ProfileFields(owners []objects.UserID, each func(ProfileField)) {
	var (
		f ProfileField
		c labelColumns
	)
	tx.guard(labelled, []any{&f.Owner, &f.Field, &f.Value, &c.level, &c.groups, nil}, func() {
		f.Label = c.osl()
		each(f)
	}, `SELECT owner, field, value, level, groups, xmin FROM profile_fields WHERE owner = ANY($1)`, bigints(owners))
}

// DeleteProfileField deletes a field with its label.
func (tx *Tx) DeleteProfileField(f ProfileField) {
	tx.exec(`DELETE FROM profile_fields WHERE owner = $1 AND field = $2`, int64(f.Owner), f.Field)
}

// SaveProfileField stores a field. One with no value holds a label for later.
func (tx *Tx) SaveProfileField(f ProfileField) {
	tx.exec(`
		INSERT INTO profile_fields (owner, field, value, level, groups) VALUES ($1, $2, $3, $4, $5)
		ON CONFLICT (owner, field) DO UPDATE SET value = $3, level = $4, groups = $5`,
		int64(f.Owner), f.Field, f.Value, small(f.Label.Level), mask(f.Label.Groups))
}
