package collection

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/lamplight/lamplight/internal/limits"
	"github.com/lamplight/lamplight/objects"
)

// Freeze takes a snapshot of what d's Rules give its owner now. The Source must
// be a [Census]. The Viewer is who takes it, and the Viewer's own rules find only
// what the Viewer may read too, so that they cannot probe what the owner reads.
//
// In these rules an atom is hidden unless it is marked [Preserve]. One that
// names the collection itself reads the snapshot that the source still has.
//
// Each rule has a fixed part of the budget, for its steps and for what it stores,
// so no rule changes what another gives. One that passes it is left out whole.
// That is no error: see [Snapshot.LeftOut].
func (e Evaluator) Freeze(ctx context.Context, d *Definition) (*Snapshot, error) {
	census, isCensus := e.Source.(Census)
	if !isCensus || e.Unguarded || e.Viewer == 0 {
		return nil, errors.New("freeze: a snapshot is taken from a Census, with access control, by someone")
	}
	results, parts, err := e.evaluateApart(ctx, d)
	if err != nil {
		return nil, fmt.Errorf("freeze: %w", err)
	}
	var (
		kept    []*relation
		leftOut []LeftOut
		now     = map[Guard]*Audience{}
	)
	for i, result := range results {
		rule := LeftOut{Collection: d.ID, Rule: d.Rules[i].ID, Author: d.Rules[i].Author}
		err := ErrTooCostly
		if !slices.Contains(result.LeftOut, rule) {
			err = copyGraph(result.root).takeCensus(ctx, census, now, parts[i])
		}
		switch {
		case errors.Is(err, ErrTooCostly):
			leftOut = append(leftOut, rule)
			continue
		case err != nil:
			return nil, fmt.Errorf("freeze: %w", err)
		case result.Partial && len(result.LeftOut) == 0:
			leftOut = append(leftOut, LeftOut{Collection: d.ID, Rule: rule.Rule})
		}
		kept, leftOut = append(kept, result.root), append(leftOut, result.LeftOut...)
	}
	f := copyGraph(kept...)
	f.makeLeaves(now, math.MaxInt)
	f.snapshot.leftOut = leftOut
	f.snapshot.index()
	return &f.snapshot, nil
}

// evaluateApart gives each of d's rules a result of its own, and says how many steps each had.
// Half of the budget is for the owner's rules, and half in equal parts for the other authors'.
func (e Evaluator) evaluateApart(ctx context.Context, d *Definition) (results []*Result, parts []int, err error) {
	ev := e.newEvaluation()
	if ev.atomSteps = limits.SnapshotAtomSteps; e.Viewer != d.Owner {
		ev.manager = e.Viewer
	}
	written := map[objects.UserID]int{d.Owner: 0}
	for _, c := range d.Rules {
		if written[c.Author]++; len(c.Rule.Head.Args) != len(d.Rules[0].Rule.Head.Args) {
			return nil, nil, fmt.Errorf("rule %v has not the columns of the first", c.ID)
		}
	}
	for i, c := range d.Rules {
		part := ev.budget.total() / 2 / written[c.Author]
		if c.Author != d.Owner {
			part /= len(written) - 1
		}
		alone := &Definition{ID: d.ID, Owner: d.Owner, Name: d.Name, Rules: d.Rules[i : i+1]}
		result := &Result{root: &relation{Definition: alone, demand: Demand{}.entering(d.Owner), freezing: true}}
		if err := ev.start(result.root, ev.budget.newShare(result, c.Author, part, 1, 0).account); err != nil {
			return nil, nil, err
		}
		results, parts = append(results, result), append(parts, part)
	}
	return results, parts, ev.finish(ctx)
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

// freezer copies what leads to the tuples of some relations into a snapshot.
type freezer struct {
	snapshot Snapshot
	// goals wait for their proofs, and nodeOf has the node of each goal met so far.
	goals  []goal
	nodeOf map[goal]int32

	leaves  numbering[openLeaf]
	credits numbering[credit]
	demands numbering[string]
}

// openLeaf is a leaf whose audience is not yet known.
type openLeaf struct {
	ground
	demand  int32
	then    *Audience
	onlyNow bool
}

// copyGraph makes all of a snapshot but its leaves.
func copyGraph(roots ...*relation) *freezer {
	f := &freezer{nodeOf: map[goal]int32{}}
	s := &f.snapshot
	var items table
	for _, root := range roots {
		items.width = root.tuples.width
		for n := range root.tuples.size {
			g := goal{root, n}
			node, isNew := items.add(g.values())
			if f.goals, f.nodeOf[g] = append(f.goals, g), node; isNew {
				s.nodes = append(s.nodes, g.values())
			}
		}
	}
	s.width, s.items = items.width, items.size

	origins := map[*relation]map[int32][]origin{}
	for len(f.goals) > 0 { // a proof can add goals
		g := f.goals[0]
		f.goals = f.goals[1:]
		if origins[g.relation] == nil {
			origins[g.relation] = g.relation.allOrigins()
		}
		for _, o := range origins[g.relation][g.n] {
			by := g.relation.credit(o)
			p := proof{node: f.nodeOf[g], credit: f.credits.of(by)}
			for _, premise := range append(g.relation.premises(o), g.gate(by)...) {
				p.parts = append(p.parts, f.part(premise))
			}
			s.proofs = append(s.proofs, p)
		}
	}
	s.credits = f.credits.all
	return f
}

// gate returns the say that a collection and its rule keep in a derivation of g.
func (g goal) gate(by credit) []premise {
	rel := g.relation
	gate := premise{leaf: ground{collection: rel.ID, owner: rel.Owner, rule: by.rule}, demand: rel.demand}
	switch {
	case rel.freezing && by.hides && by.author != rel.Owner:
		gate.onlyNow = true // a contributor can take back what they hid
	case rel.freezing, rel.thawed != nil && g.n >= rel.Snapshot.items:
		return nil
	case rel.thawed != nil, rel.demand.Hider != 0:
		gate.leaf.rule = RuleID{} // a snapshot has its own gates, and under a hider no rule discloses anything of another's
	}
	return []premise{gate}
}

func (f *freezer) part(p premise) part {
	s := &f.snapshot
	if p.goal.relation != nil {
		node, isKnown := f.nodeOf[p.goal]
		if !isKnown {
			node, s.nodes = int32(len(s.nodes)), append(s.nodes, p.goal.values())
			f.goals, f.nodeOf[p.goal] = append(f.goals, p.goal), node
		}
		return part{n: node, isNode: true, shown: p.shown}
	}
	if p.leaf.isOwnPartOf(p.demand.Hider) {
		// Of what need not last, only the other people's parts can be asked again.
		p.demand = p.demand.hiddenBy(p.demand.Hider)
	}
	demand := f.demands.of(p.demand.key())
	if int(demand) == len(s.demands) {
		s.demands = append(s.demands, p.demand)
	}
	return part{n: f.leaves.of(openLeaf{p.leaf, demand, p.then, p.onlyNow}), shown: p.shown}
}

func (f *freezer) guardOf(l openLeaf) Guard {
	return Guard{l.fact, l.collection, l.owner, f.snapshot.demands[l.demand].Hider}
}

// takeCensus adds to now who passes each leaf, unless that costs more than goes with so many steps.
func (f *freezer) takeCensus(ctx context.Context, census Census, now map[Guard]*Audience, steps int) error {
	var guards numbering[Guard]
	for _, l := range f.leaves.all {
		guards.of(f.guardOf(l))
	}
	if len(guards.all) == 0 {
		return nil
	}
	partOf := func(limit int64) int { return int(limit * int64(steps) / int64(newBudget(limits.RuleSteps).total())) }
	found, err := census.Audiences(ctx, guards.all, partOf(limits.SnapshotPeople), partOf(limits.SnapshotDecisions))
	if err := answered(len(guards.all), len(found), err); err != nil {
		return err
	}
	if slices.Contains(found, nil) {
		return errors.New("the source left a guard without an audience")
	}
	for i, g := range guards.all {
		now[g] = found[i]
	}
	if !f.makeLeaves(now, partOf(limits.SnapshotPeople)) {
		return ErrTooCostly
	}
	return nil
}

// makeLeaves keeps each distinct audience once. It gives up once those name too many people.
func (f *freezer) makeLeaves(now map[Guard]*Audience, people int) bool {
	s, everyone := &f.snapshot, new(AllBut())
	known := map[[2]*Audience]int32{}
	var distinct numbering[string]
	for _, l := range f.leaves.all {
		both := [2]*Audience{now[f.guardOf(l)], l.then}
		if l.onlyNow {
			both[0] = everyone
		}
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
				people -= len(audience.People)
			}
			known[both] = n
		}
		if people < 0 {
			return false
		}
		s.leaves = append(s.leaves, leaf{l.ground, l.demand, n})
	}
	return true
}
