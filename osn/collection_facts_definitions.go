package osn

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/google/uuid"

	"github.com/lamplight/lamplight/enforcement"
	"github.com/lamplight/lamplight/enforcement/collection"
	"github.com/lamplight/lamplight/internal/limits"
	"github.com/lamplight/lamplight/internal/words"
	"github.com/lamplight/lamplight/objects"
	"github.com/lamplight/lamplight/osn/internal/store"
)

// definition is a collection as the evaluator takes it.
type definition struct {
	collection.Definition
	row *store.Collection
	// rules are all that it has, oldest first, and running those of them that run.
	rules   []*store.CollectionRule
	running []collection.Contribution
	takenAt time.Time
	// unread says that its snapshot was past what one reading loads.
	unread bool
}

// Collections implements [collection.Source].
func (s *factSource) Collections(ctx context.Context, entries []collection.Entry) ([]*collection.Definition, error) {
	for _, e := range entries {
		s.wantBlocksOf(e.Demand)
		s.wantLabelsFor(e.Demand, e.Owner)
		if e.Demand.Hider != 0 {
			s.facts.wantClearance(e.Owner, e.Demand.Hider)
		}
	}
	rows, err := s.findEntries(ctx, entries)
	if err != nil {
		return nil, err
	}
	for i, row := range rows {
		d := entries[i].Demand
		if row == nil || d.Hider != 0 && s.rightOn(row, d.Hider) != GrantRight || !s.meets(d, testOfCollection(row)) {
			rows[i] = nil
		}
	}
	defined, err := s.define(ctx, rows)
	return mapped(defined, func(d *definition) *collection.Definition {
		if d == nil {
			return nil
		}
		return &d.Definition
	}), err
}

// testOfCollection returns the test of a collection's label, which anyone with GRANT can waive.
func testOfCollection(row *store.Collection) test {
	label := objects.Path{Chain: objects.Chain{{Owner: row.Owner, Author: row.Owner, Label: row.Label}}}
	return func(m enforcement.Monitor, hider objects.UserID) bool {
		if hider != 0 {
			return m.ReadWaived(label, row.Owner).Granted()
		}
		return m.ReadPersonal(row.Owner, row.Label).Granted()
	}
}

// findEntries returns the collections that entries name, or nil, and loads whatever facts are wanted.
func (s *factSource) findEntries(ctx context.Context, entries []collection.Entry) ([]*store.Collection, error) {
	var (
		owners []objects.UserID
		ids    []uuid.UUID
		folded = map[string]string{}
	)
	for _, e := range entries {
		if e.ID != uuid.Nil {
			ids = append(ids, e.ID)
		} else if owners = append(owners, e.Owner); folded[e.Name] == "" {
			folded[e.Name] = words.WithoutCase(e.Name)
		}
	}
	byName, byID := map[collectionName]*store.Collection{}, map[uuid.UUID]*store.Collection{}
	keep := func(row *store.Collection) { byName[collectionName{row.Owner, row.Folded}], byID[row.ID] = row, row }
	if len(owners) > 0 {
		s.tx.CollectionsNamed(owners, slices.Collect(maps.Values(folded)), keep)
	}
	if len(ids) > 0 {
		s.tx.Collections(ids, keep)
	}
	err := s.facts.load(ctx)
	return mapped(entries, func(e collection.Entry) *store.Collection {
		if e.ID != uuid.Nil {
			return byID[e.ID]
		}
		return byName[collectionName{e.Owner, folded[e.Name]}]
	}), err
}

// define returns the definition of each collection that is not nil.
func (s *factSource) define(ctx context.Context, rows []*store.Collection) ([]*definition, error) {
	var fresh []*store.Collection
	defined := mapped(rows, func(row *store.Collection) *definition {
		if row == nil {
			return nil
		}
		if s.defined[row.ID] == nil {
			fresh = append(fresh, row)
			s.defined[row.ID] = &definition{row: row, Definition: collection.Definition{ID: row.ID, Owner: row.Owner, Name: row.Name}}
		}
		return s.defined[row.ID]
	})
	if len(fresh) == 0 {
		return defined, s.facts.err
	}
	if err := s.loadParts(ctx, fresh); err != nil {
		return nil, err
	}
	for _, row := range fresh {
		if err := s.arm(s.defined[row.ID]); err != nil {
			return nil, err
		}
	}
	return defined, s.facts.err
}

// loadParts reads the rules and snapshots of collections, and the rights of the rules' authors.
func (s *factSource) loadParts(ctx context.Context, rows []*store.Collection) error {
	s.tx.CollectionRules(rows, func(r *store.CollectionRule) {
		d := s.defined[r.Collection]
		d.rules = append(d.rules, r)
		s.facts.wantClearance(r.Owner, r.Author)
	})
	sizes := map[uuid.UUID]int{}
	if slices.ContainsFunc(rows, func(row *store.Collection) bool { return row.Snapshot }) {
		s.tx.SnapshotsTaken(rows, func(id uuid.UUID, at time.Time, size int) { s.defined[id].takenAt, sizes[id] = at, size })
	}
	if err := s.tx.Flush(ctx); err != nil {
		return err
	}

	var (
		taken  []*store.Collection
		broken error
	)
	for _, row := range rows {
		switch size := sizes[row.ID]; {
		case size == 0:
		case s.snapshotBytes+size > limits.SnapshotBytes:
			s.defined[row.ID].unread = true
		default:
			taken, s.snapshotBytes = append(taken, row), s.snapshotBytes+size
		}
	}
	if len(taken) > 0 {
		s.tx.SnapshotItems(taken, func(id uuid.UUID, items []byte) {
			var err error
			if s.defined[id].Snapshot, err = collection.DecodeSnapshot(items); err != nil {
				broken = fmt.Errorf("read the snapshot of %v: %w", id, err)
			}
		})
	}
	err := s.facts.load(ctx)
	return errors.Join(err, broken)
}

// arm finds the rules that run.
func (s *factSource) arm(d *definition) error {
	for _, r := range d.rules {
		rule, armed, err := boundRule(r)
		if err != nil {
			return err
		}
		if armed && s.rightOn(d.row, r.Author) != NoRight {
			d.running = append(d.running, collection.Contribution{ID: r.ID, Author: r.Author, Rule: rule})
		}
	}
	if !d.row.Snapshot {
		d.Rules = d.running
	}
	return nil
}

// placeOf returns the index among d's rules of one that was left out, or -1 if it is not d's.
func (d *definition) placeOf(out collection.LeftOut) int {
	return slices.IndexFunc(d.rules, func(r *store.CollectionRule) bool { return r.ID == out.Rule })
}

// someUnread reports whether a snapshot was left out for its size.
func (s *factSource) someUnread() bool {
	for _, d := range s.defined {
		if d.unread {
			return true
		}
	}
	return false
}
