package bulk

import (
	"bytes"
	"context"
	"encoding/binary"
	"fmt"
	"slices"

	"github.com/jackc/pgx/v5"

	"github.com/lamplight/lamplight/loader/internal/graph"
	"github.com/lamplight/lamplight/loader/internal/handles"
	"github.com/lamplight/lamplight/loader/internal/spool"
	"github.com/lamplight/lamplight/loader/internal/table"
)

// A record is a row of loaded_nodes: what loads have offered a node, whether or
// not the member has it now. Nothing is offered twice.
type record struct {
	fields spool.Fields
	// friends has a pair in the record of its higher key, so that a newcomer
	// changes no record but their own.
	friends packed
	groups  packed
}

// packed is a set of numbers, as the varints of the steps up from one to the next.
type packed []byte

// pack appends a set to p, and leaves numbers in disorder.
func (p packed) pack(numbers []int64) packed {
	slices.Sort(numbers)
	var last int64
	for _, n := range slices.Compact(numbers) {
		p, last = binary.AppendUvarint(p, uint64(n-last)), n
	}
	return p
}

// unpack appends the set's numbers, in order.
func (p packed) unpack(numbers []int64) []int64 {
	var last int64
	for step, size := binary.Uvarint(p); size > 0; step, size = binary.Uvarint(p) {
		p, last = p[size:], last+int64(step)
		numbers = append(numbers, last)
	}
	return numbers
}

// recall finds the nodes that earlier loads have seen, and lists the others.
func (w *writer) recall(ctx context.Context) error {
	for n, id := range w.Graph.IDs {
		w.members[n].digest = handles.DigestOf(id)
	}
	if err := w.readRecords(ctx); err != nil {
		return fmt.Errorf("read what was loaded before: %w", err)
	}
	for n, m := range w.members {
		if m.given == nil {
			w.newcomers = append(w.newcomers, graph.Node(n))
		}
	}
	return nil
}

func (w *writer) readRecords(ctx context.Context) error {
	var loadedBefore bool
	if err := w.tx.QueryRow(ctx, `SELECT EXISTS (SELECT 1 FROM loaded_nodes)`).Scan(&loadedBefore); err != nil || !loadedBefore {
		return err
	}
	for some := range slices.Chunk(w.members, chunk) {
		digests, byDigest := make([][16]byte, len(some)), make(map[[16]byte]*member, len(some))
		for i := range some {
			digests[i], byDigest[some[i].digest] = some[i].digest, &some[i]
		}
		var (
			digest [16]byte
			key    int64
			r      record
		)
		err := forEach(ctx, w.tx, `SELECT node, member, fields, friends, groups FROM loaded_nodes WHERE node = ANY($1)`,
			digests, []any{&digest, &key, (*uint16)(&r.fields), (*[]byte)(&r.friends), (*[]byte)(&r.groups)}, func() error {
				byDigest[digest].key, byDigest[digest].given = key, new(r)
				return nil
			})
		if err != nil {
			return err
		}
	}
	return nil
}

// remember adds all that this load has offered to the records.
func (w *writer) remember(ctx context.Context) error {
	groups := map[graph.Node][]int64{}
	for _, c := range w.circlesToGive() {
		groups[c.owner] = append(groups[c.owner], c.digest)
	}
	var (
		r       record
		numbers []int64
	)
	// update sets r to a node's record as it is to be.
	update := func(n graph.Node) {
		m, before := &w.members[n], record{}
		if m.given != nil {
			before = *m.given
		}
		numbers = before.friends.unpack(numbers[:0])
		for _, friend := range w.Graph.Friends(n) {
			if key := w.members[friend].key; key < m.key {
				numbers = append(numbers, key)
			}
		}
		r.fields = before.fields | w.Profiles.Profile(n).Fields
		r.friends = r.friends[:0].pack(numbers)
		r.groups = r.groups[:0].pack(append(before.groups.unpack(numbers[:0]), groups[n]...))
	}

	var changed []graph.Node
	for _, key := range w.lockedKeys {
		n := w.locked[key]
		update(n)
		if m := w.members[n]; !m.deleted && (r.fields != m.given.fields || !bytes.Equal(r.friends, m.given.friends) || !bytes.Equal(r.groups, m.given.groups)) {
			changed = append(changed, n)
		}
	}
	err := pipeline(ctx, w.tx, changed, func(batch *pgx.Batch, n graph.Node) {
		batch.Queue(`DELETE FROM loaded_nodes WHERE node = $1`, [16]byte(w.members[n].digest))
	})
	if err != nil {
		return fmt.Errorf("update the record of loads: %w", err)
	}
	changed = append(changed, w.newcomers...)
	return w.fill(ctx, table.Batch{
		Table: "loaded_nodes", Columns: []string{"node", "member", "fields", "friends", "groups"},
		What: "the record of this load", Count: len(changed),
		Write: func(rows *table.Rows) error {
			for _, n := range changed {
				update(n)
				m := &w.members[n]
				if !rows.Next().Bytes(m.digest[:]).Bigint(m.key).Smallint(int16(r.fields)).Bytes(r.friends).Bytes(r.groups).End() {
					break
				}
			}
			return nil
		},
	})
}
