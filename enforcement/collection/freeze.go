package collection

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/lamplight/lamplight/internal/limits"
)

// ErrSnapshotTooLarge is returned by [Evaluator.Freeze].
var ErrSnapshotTooLarge = errors.New("the snapshot would be too large")

// Freeze takes a snapshot of what d's Rules give now, and says which rules it
// left out. The Source must be a [Census], and the Viewer the collection's owner.
//
// In these rules an atom is hidden unless it is marked [Preserve]. One that
// names the collection itself reads the snapshot that the source still has.
func (e Evaluator) Freeze(ctx context.Context, d *Definition) (*Snapshot, []LeftOut, error) {
	census, isCensus := e.Source.(Census)
	if !isCensus || e.Unguarded || e.Viewer != d.Owner {
		return nil, nil, errors.New("freeze: a snapshot is taken from a Census, with access control, as the collection's owner")
	}
	rules := *d
	rules.Snapshot = nil
	results, err := e.evaluate(ctx, []*Definition{&rules}, true)
	if err != nil {
		return nil, nil, err
	}
	f := freezer{root: results[0].root, origins: map[*relation]map[int32][]origin{}}
	if err := f.copyGraph(); err != nil {
		return nil, nil, err
	}
	if err := f.recordAudiences(ctx, census); err != nil {
		return nil, nil, err
	}
	f.snapshot.index()
	return &f.snapshot, results[0].LeftOut, nil
}

// numbering gives each distinct thing a number, in the order of their arrival.
type numbering[T comparable] struct {
	all     []T
	numbers map[T]int32
}

func (n *numbering[T]) of(x T) int32 {
	number, isKnown := n.numbers[x]
	if !isKnown {
		if n.numbers == nil {
			n.numbers = map[T]int32{}
		}
		number, n.all = int32(len(n.all)), append(n.all, x)
		n.numbers[x] = number
	}
	return number
}

// freezer copies what leads to the root's tuples into a snapshot.
type freezer struct {
	root     *relation
	origins  map[*relation]map[int32][]origin
	snapshot Snapshot

	goals   numbering[goal]
	leaves  numbering[openLeaf]
	credits numbering[credit]
	demands numbering[string]
}

// openLeaf is a leaf whose audience is not yet known.
type openLeaf struct {
	ground
	demand int32
	then   *Audience
}

func (f *freezer) copyGraph() error {
	s := &f.snapshot
	s.width, s.items = f.root.tuples.width, f.root.tuples.size
	for n := range s.items {
		f.goals.of(goal{f.root, n})
	}
	atoms := 0
	for len(s.nodes) < len(f.goals.all) { // a proof can add goals
		node := len(s.nodes)
		g := f.goals.all[node]
		s.nodes = append(s.nodes, g.values())
		if f.origins[g.relation] == nil {
			f.origins[g.relation] = g.relation.allOrigins()
		}
		for _, o := range f.origins[g.relation][g.n] {
			by := g.relation.credit(o)
			p := proof{node: int32(node), credit: f.credits.of(by)}
			for _, premise := range append(g.relation.premises(o), f.gate(g, by)...) {
				p.parts = append(p.parts, f.part(premise))
			}
			if atoms += len(p.parts); atoms > limits.SnapshotAtoms {
				return ErrSnapshotTooLarge
			}
			s.proofs = append(s.proofs, p)
		}
	}
	s.credits = f.credits.all
	return nil
}

// gate returns the say that an inner collection keeps in a derivation of its own.
func (f *freezer) gate(g goal, by credit) []premise {
	rel := g.relation
	gate := ground{collection: rel.ID, owner: rel.Owner, rule: by.rule}
	hider := rel.demand.Hider
	switch {
	case rel == f.root, rel.thawed != nil && g.n >= rel.Snapshot.items:
		return nil
	case rel.thawed != nil:
		gate.rule = RuleID{} // a snapshot outlives its rules
	case hider != 0 && (by.author == hider || !by.hides):
		gate.rule = RuleID{} // the rule discloses nothing of another's
	}
	if hider == rel.Owner && gate.rule == (RuleID{}) {
		return nil // the collection is the hider's own part, and need not last
	}
	return []premise{{leaf: gate, demand: rel.demand}}
}

func (f *freezer) part(p premise) part {
	if p.goal.relation != nil {
		return part{n: f.goals.of(p.goal), isNode: true, shown: p.shown}
	}
	if p.demand.Hider != 0 && !p.leaf.isGate() {
		// Of a fact that need not last, only the other people's parts can be asked again.
		p.demand = p.demand.hiddenBy(p.demand.Hider)
	}
	demand := f.demands.of(p.demand.key())
	if int(demand) == len(f.snapshot.demands) {
		f.snapshot.demands = append(f.snapshot.demands, p.demand)
	}
	return part{n: f.leaves.of(openLeaf{p.leaf, demand, p.then}), shown: p.shown}
}

// recordAudiences makes the leaves, and keeps each distinct audience once.
func (f *freezer) recordAudiences(ctx context.Context, census Census) error {
	s := &f.snapshot
	var guards numbering[Guard]
	guardOf := make([]int32, len(f.leaves.all))
	for i, l := range f.leaves.all {
		guardOf[i] = guards.of(Guard{l.fact, l.collection, l.owner, s.demands[l.demand].Hider})
	}
	if len(guards.all) == 0 {
		return nil
	}
	now, err := census.Audiences(ctx, guards.all)
	if err := answered(len(guards.all), len(now), err); err != nil {
		return fmt.Errorf("freeze: %w", err)
	}
	if slices.Contains(now, nil) {
		return errors.New("freeze: the source left a guard without an audience")
	}

	known := map[[2]*Audience]int32{}
	var distinct numbering[string]
	people := 0
	for i, l := range f.leaves.all {
		both := [2]*Audience{now[guardOf[i]], l.then}
		n, isKnown := known[both]
		if !isKnown {
			audience := Audience{both[0].AllBut, union(both[0].People, nil)}
			if l.then != nil {
				audience = audience.And(*l.then)
			}
			var key encoder
			key.audience(audience)
			if n = distinct.of(string(key)); int(n) == len(s.audiences) {
				s.audiences = append(s.audiences, audience)
				people += len(audience.People)
			}
			known[both] = n
		}
		if people > limits.SnapshotPeople {
			return ErrSnapshotTooLarge
		}
		s.leaves = append(s.leaves, leaf{l.ground, l.demand, n})
	}
	return nil
}
