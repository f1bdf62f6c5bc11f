package osn

import (
	"cmp"
	"context"
	"maps"
	"math/bits"
	"slices"
	"time"

	"github.com/google/uuid"

	"github.com/lamplight/lamplight/enforcement"
	"github.com/lamplight/lamplight/enforcement/collection"
	"github.com/lamplight/lamplight/internal/words"
	"github.com/lamplight/lamplight/labels"
	"github.com/lamplight/lamplight/objects"
	"github.com/lamplight/lamplight/osn/internal/store"
)

// definition is a collection as the evaluator takes it.
type definition struct {
	collection.Definition
	row *store.Collection
	// rules are all that it has, oldest first, whether they run or not.
	rules   []*store.CollectionRule
	takenAt time.Time
}

// Collections implements [collection.Source].
func (s *factSource) Collections(ctx context.Context, entries []collection.Entry) ([]*collection.Definition, error) {
	for _, e := range entries {
		s.wantBlocksOf(e.Demand)
		s.wantLabelsFor(e.Demand, e.Owner)
		if e.Demand.Hider != 0 {
			s.facts.wantClearance(e.Owner, e.Demand.Hider)
		}
		if e.Remembered {
			s.facts.wantUser(e.Owner)
		}
	}
	rows, err := s.findEntries(ctx, entries)
	if err != nil {
		return nil, err
	}
	answers := make([]*collection.Definition, len(entries))
	for i, e := range entries {
		switch row, d := rows[i], e.Demand; {
		case row == nil && e.Remembered && s.facts.users[e.Owner] != nil && s.meets(d, testOfCollection(goneCollection(e.Owner))):
			answers[i] = &collection.Definition{ID: e.ID, Owner: e.Owner}
		case row == nil || d.Hider != 0 && s.rightOn(row, d.Hider) != GrantRight || !s.meets(d, testOfCollection(row)):
			rows[i] = nil
		}
	}
	defined, err := s.define(ctx, rows)
	for i, d := range defined {
		if d != nil {
			answers[i] = &d.Definition
		}
	}
	return answers, err
}

// goneCollection stands for one that a snapshot remembers. Its label went with it, so it has the strictest.
func goneCollection(owner objects.UserID) *store.Collection {
	return &store.Collection{Owner: owner, Label: labels.OSL{Level: labels.VeryHigh}}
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
		s.tx.SnapshotsTaken(rows, func(id uuid.UUID, at time.Time, size int) { s.defined[id].takenAt, sizes[id] = at, roughly(size) })
	}
	if err := s.tx.Flush(ctx); err != nil {
		return err
	}
	s.wantSnapshots(rows, sizes)
	return s.facts.load(ctx)
}

// roughly rounds the size of a snapshot up, since which ones are loaded must not tell of each hidden fact in them.
func roughly(size int) int { return max(16<<10, 1<<bits.Len(uint(size))) }

// wantSnapshots asks for the snapshots that the reading can afford, smallest first. A damaged one is
// only left unread, so that it takes no other collection with it and a manager can take it anew.
func (s *factSource) wantSnapshots(rows []*store.Collection, sizes map[uuid.UUID]int) {
	var afforded []*store.Collection
	for _, row := range slices.SortedStableFunc(slices.Values(rows), func(a, b *store.Collection) int { return cmp.Compare(sizes[a.ID], sizes[b.ID]) }) {
		switch size, isTaken := sizes[row.ID]; {
		case !row.Snapshot:
		case !isTaken:
			s.defined[row.ID].Snapshot = new(collection.Snapshot)
		case size > s.snapshotBytes:
			s.defined[row.ID].Unread = true
		default:
			afforded, s.snapshotBytes = append(afforded, row), s.snapshotBytes-size
		}
	}
	if len(afforded) > 0 {
		s.tx.SnapshotItems(afforded, func(id uuid.UUID, items []byte) {
			snapshot, err := collection.DecodeSnapshot(items)
			s.defined[id].Snapshot, s.defined[id].Unread = snapshot, err != nil
		})
	}
}

// arm finds the rules that run.
func (s *factSource) arm(d *definition) error {
	for _, r := range d.rules {
		rule, armed, err := boundRule(r)
		if err != nil {
			return err
		}
		if armed && s.rightOn(d.row, r.Author) != NoRight {
			d.Rules = append(d.Rules, collection.Contribution{ID: r.ID, Author: r.Author, Rule: rule})
		}
	}
	return nil
}

func (d *definition) isOwners(out collection.LeftOut) bool { return out.Author == d.Owner }

// placeOf returns the index among d's rules of one that was left out, or else of the one
// that led to it. It is -1 if there is none.
func (d *definition) placeOf(out collection.LeftOut) int {
	place := func(id uuid.UUID) int {
		return slices.IndexFunc(d.rules, func(r *store.CollectionRule) bool { return r.ID == id })
	}
	if at := place(out.Rule); at >= 0 {
		return at
	}
	return place(out.Via)
}
