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

// warnOfPrivateLists tells of the members whose first profile comes after their
// account, and calls public a friend list that is not. A load changes no label.
func (w *writer) warnOfPrivateLists(ctx context.Context) error {
	var keys []int64
	for n := range graph.Node(len(w.members)) {
		if m := &w.members[n]; m.given != nil && m.given.fields == 0 && w.Profiles.Profile(n).PublicFriends {
			keys = append(keys, m.key)
		}
	}
	var level int16
	private := 0
	err := forEach(ctx, w.tx, `SELECT list_level FROM users WHERE id = ANY($1)`, keys, []any{&level}, func() error {
		if level != int16(labels.Unclassified) {
			private++
		}
		return nil
	})
	if err != nil {
		return fmt.Errorf("read the labels of friend lists: %w", err)
	}
	if private > 0 {
		w.warn("a profile makes only a new member's friend list public, so load edges and profiles together; lists left as they were: %d", private)
	}
	return nil
}
