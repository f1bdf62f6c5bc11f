package bulk

import (
	"context"
	"fmt"
	"math/bits"

	"github.com/lamplight/lamplight/labels"
	"github.com/lamplight/lamplight/loader/internal/graph"
	"github.com/lamplight/lamplight/loader/internal/spool"
	"github.com/lamplight/lamplight/loader/internal/table"
)

// fieldsToGive returns the fields of a node's profile that no load has offered.
func (w *writer) fieldsToGive(n graph.Node) spool.Fields {
	fields := w.Profiles.Profile(n).Fields
	if m := &w.members[n]; m.deleted {
		return 0
	} else if m.given != nil {
		return fields &^ m.given.fields
	}
	return fields
}

// addProfiles writes those fields, but for the ones that their owner has set.
func (w *writer) addProfiles(ctx context.Context) error {
	wanted := make([]spool.Fields, len(w.members))
	var owners []int64
	for n := range graph.Node(len(w.members)) {
		if wanted[n] = w.fieldsToGive(n); wanted[n] != 0 && w.members[n].given != nil {
			owners = append(owners, w.members[n].key)
		}
	}
	var (
		owner int64
		name  string
	)
	err := forEach(ctx, w.tx, `SELECT owner, field FROM profile_fields WHERE owner = ANY($1)`, owners, []any{&owner, &name}, func() error {
		wanted[w.locked[owner]] &^= spool.FieldsOf(name)
		return nil
	})
	if err != nil {
		return fmt.Errorf("read profiles: %w", err)
	}
	for _, fields := range wanted {
		w.NewFields += bits.OnesCount16(uint16(fields))
	}
	return w.fill(ctx, table.Batch{
		Table: "profile_fields", Columns: []string{"owner", "groups", "level", "field", "value"},
		What: "profile fields", Count: w.NewFields,
		Write: func(rows *table.Rows) error {
			return w.Profiles.Each(func(n graph.Node, field spool.Field, text []byte) bool {
				m := &w.members[n]
				return !wanted[n].Has(field) ||
					rows.Next().Bigint(m.key).Bigint(int64(labels.Friends)).Smallint(int16(w.fieldLevel(m, field))).Text(field.String()).Bytes(text).End()
			})
		},
	})
}
