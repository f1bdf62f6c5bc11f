package osn

import (
	"context"
	"slices"

	"github.com/google/uuid"

	"github.com/lamplight/lamplight/enforcement"
	"github.com/lamplight/lamplight/enforcement/collection"
	"github.com/lamplight/lamplight/internal/allowance"
	"github.com/lamplight/lamplight/internal/limits"
	"github.com/lamplight/lamplight/objects"
	"github.com/lamplight/lamplight/osn/internal/store"
)

// factSource answers the evaluator of collections from one transaction. Unlike any
// other read it decides for people besides the viewer: all whom a demand names.
type factSource struct {
	*inquiry
	// sources are the posts that the copies met so far were made from.
	sources map[objects.ID]*node
	// defined are the collections met so far that someone could enter.
	defined map[uuid.UUID]*definition
	// snapshotBytes is how much more of their snapshots it may load.
	snapshotBytes int
}

func (q *inquiry) newFactSource() *factSource {
	return &factSource{inquiry: q, sources: map[objects.ID]*node{}, defined: map[uuid.UUID]*definition{}, snapshotBytes: limits.SnapshotBytes}
}

// unmetered lifts a request's allowance of rows, in favour of the evaluator's budgets.
// The allowance counts hidden rows, and would let one costly rule fail the whole request.
func unmetered(ctx context.Context) context.Context { return (*allowance.Rows)(nil).In(ctx) }

// A factSieve finds the facts of one query. All sieves of a round take each step together.
type factSieve interface {
	// ask queues the statements for its rows.
	ask()
	// arrived is told that they have come, and returns the sources of the copies among them.
	arrived() []store.Key
	// want asks for what deciding them takes.
	want()
	// sift returns the facts that meet the demand. It is not done if the rows were
	// cut short, and so many were hidden that it cannot tell whether the limit is passed.
	sift() (met []collection.Fact, done bool)
}

// firstRows is how many rows a sieve asks for: some more than its limit, in case they are hidden.
// If those will not do, it asks for rowGrowth times as many.
func firstRows(query collection.Query) int { return query.Limit + query.Limit/4 + 1 }

const rowGrowth = 4

// Facts implements [collection.Source].
func (s *factSource) Facts(ctx context.Context, queries []collection.Query) ([][]collection.Fact, error) {
	answers, sieves := make([][]collection.Fact, len(queries)), map[int]factSieve{}
	for i, query := range queries {
		if isTie(query.Relation) {
			sieves[i] = s.newTieSieve(query)
		} else {
			sieves[i] = s.newPostSieve(query)
		}
	}
	for len(sieves) > 0 {
		var round []factSieve
		for i := range queries {
			if open := sieves[i]; open != nil {
				round = append(round, open)
			}
		}
		if err := fill(ctx, s, round); err != nil {
			return nil, err
		}
		for i, open := range sieves {
			if met, done := open.sift(); done {
				answers[i] = met
				delete(sieves, i)
			}
		}
	}
	return answers, s.facts.err
}

// fill loads the rows of the sieves, and the facts to decide them.
func fill[S factSieve](ctx context.Context, s *factSource, sieves []S) error {
	for _, each := range sieves {
		each.ask()
	}
	if err := s.tx.Flush(ctx); err != nil {
		return err
	}
	if err := s.loadSources(ctx, slices.Concat(mapped(sieves, S.arrived)...)); err != nil {
		return err
	}
	for _, each := range sieves {
		each.want()
	}
	return s.facts.load(ctx)
}

func (s *factSource) loadSources(ctx context.Context, keys []store.Key) error {
	keys = slices.DeleteFunc(keys, func(key store.Key) bool { return s.sources[key.ID] != nil })
	if len(keys) == 0 {
		return nil
	}
	h := s.newHaul()
	s.tx.Posts(keys, h.pick(func(*node, int) {}))
	if err := s.tx.Flush(ctx); err != nil {
		return err
	}
	for _, key := range keys {
		n := h.nodes[key.ID]
		if n == nil || !h.link(n) {
			return errPostGone(key)
		}
		s.sources[key.ID] = n
	}
	return nil
}

// monitorOf returns who decides for a reader. An app's bounds are on the viewer's side alone.
func (q *inquiry) monitorOf(reader objects.UserID) enforcement.Monitor {
	if reader == q.viewer.user {
		return q.monitor
	}
	return enforcement.Monitor{Facts: q.facts, User: reader}
}

// A test says whether a monitor's user passes something: all of it or, with a hider, what is not theirs.
type test func(m enforcement.Monitor, hider objects.UserID) bool

// meets reports whether everyone in a demand passes their part of a test.
func (q *inquiry) meets(d collection.Demand, passes test) bool {
	for _, reader := range d.Full {
		m := q.monitorOf(reader)
		if slices.Contains(d.Waived, reader) {
			m.App = nil // The app is held to its bounds below. Here its member is an owner.
		}
		if !passes(m, 0) {
			return false
		}
	}
	for _, reader := range d.Waived {
		if !passes(q.monitorOf(reader), d.Hider) {
			return false
		}
	}
	return len(d.Full)+len(d.Waived) > 0
}

// wantLabelsFor asks for the facts that a demand's people need to pass one of owner's labels.
func (q *inquiry) wantLabelsFor(d collection.Demand, owner objects.UserID) {
	for _, readers := range [...][]objects.UserID{d.Full, d.Waived} {
		for _, reader := range readers {
			q.facts.wantClearance(owner, reader)
		}
	}
	if q.viewer.IsApp() {
		q.facts.wantUser(owner)
	}
}

// wantBlocksOf asks for the blocks of a demand's people.
func (q *inquiry) wantBlocksOf(d collection.Demand) {
	for _, reader := range slices.Concat(d.Full, d.Waived) {
		q.facts.wantBlocks(reader)
	}
}
