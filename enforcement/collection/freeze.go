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
// Each author has a fixed part of the budget, for their rules' steps and for what
// those store, so nobody's rules change what another's give. A rule that is too
// costly is left out whole. That is no error: see [Snapshot.LeftOut].
func (e Evaluator) Freeze(ctx context.Context, d *Definition) (*Snapshot, error) {
	census, isCensus := e.Source.(Census)
	if !isCensus || e.Unguarded || e.Viewer == 0 {
		return nil, errors.New("freeze: a snapshot is taken from a Census, with access control, by someone")
	}
	for _, c := range d.Rules {
		if len(c.Rule.Head.Args) != len(d.Rules[0].Rule.Head.Args) {
			return nil, fmt.Errorf("freeze: rule %v has not the columns of the first", c.ID)
		}
	}
	t := e.newTaking(d, census)
	for range 2 { // The second time, rules that needed more share what their author's others have left.
		if err := t.tryRules(ctx); err != nil {
			return nil, fmt.Errorf("freeze: %w", err)
		}
	}
	return t.snapshot(), nil
}

// taking is the state of one call to Freeze.
type taking struct {
	*evaluation
	of     *Definition
	census Census
	// now has who passes each guard.
	now map[Guard]*Audience
	// left is what remains of each author's steps.
	left map[objects.UserID]int
	// attempts has the latest for each rule.
	attempts []attempt
}

// attempt is what one rule gave by itself, with so many steps.
type attempt struct {
	steps int
	// kept is nil if the rule was too costly.
	kept    *relation
	leftOut []LeftOut
}

func (a attempt) isWhole() bool { return a.kept != nil && len(a.leftOut) == 0 }

// newTaking gives half of the budget to the owner, and half in equal parts to the other authors.
func (e Evaluator) newTaking(d *Definition, census Census) *taking {
	ev := e.newEvaluation()
	if ev.atomSteps = limits.SnapshotAtomSteps; e.Viewer != d.Owner {
		ev.manager = e.Viewer
	}
	half := ev.budget.total() / 2
	left := map[objects.UserID]int{d.Owner: half}
	others := slices.DeleteFunc(d.authors(), func(u objects.UserID) bool { return u == d.Owner })
	for _, author := range others {
		left[author] = half / len(others)
	}
	return &taking{ev, d, census, map[Guard]*Audience{}, left, make([]attempt, len(d.Rules))}
}

// tryRules runs the rules that are not whole yet, each apart and with an equal part of what its author has left.
func (t *taking) tryRules(ctx context.Context) error {
	d, open := t.of, map[objects.UserID]int{}
	for i, c := range d.Rules {
		if !t.attempts[i].isWhole() {
			open[c.Author]++
		}
	}
	shares := make([]*share, len(d.Rules))
	for i, c := range d.Rules {
		if t.attempts[i].isWhole() {
			continue
		}
		steps := max(1, t.left[c.Author]/open[c.Author])
		if steps <= t.attempts[i].steps {
			continue
		}
		alone := &Definition{ID: d.ID, Owner: d.Owner, Name: d.Name, Rules: d.Rules[i : i+1]}
		root := &relation{Definition: alone, demand: trail{}.entering(d.Owner), freezing: true}
		t.attempts[i], shares[i] = attempt{steps: steps}, t.budget.newShare(&Result{root: root}, c.Author, steps, 1, 0)
		if err := t.start(root, shares[i].account); err != nil {
			return err
		}
	}
	err := t.finish(ctx)
	for i, s := range shares {
		if err == nil && s != nil {
			err = t.settle(ctx, &t.attempts[i], s)
		}
	}
	return err
}

// settle records how a rule has fared. A whole one is paid for: its steps, or its names if those are dearer.
func (t *taking) settle(ctx context.Context, a *attempt, s *share) error {
	result := s.result
	rule := LeftOut{Collection: t.of.ID, Rule: result.root.Rules[0].ID, Author: s.contributor}
	if slices.Contains(result.LeftOut, rule) {
		a.leftOut = []LeftOut{rule}
		return nil
	}
	names, err := t.takeCensus(ctx, copyGraph(result.root), a.steps)
	switch {
	case errors.Is(err, ErrTooCostly):
		a.leftOut = []LeftOut{rule}
	case err != nil:
		return err
	case len(result.LeftOut) > 0:
		a.kept, a.leftOut = result.root, result.LeftOut
	case result.Partial:
		a.kept, a.leftOut = result.root, []LeftOut{{Collection: rule.Collection, Rule: rule.Rule}}
	default:
		a.kept = result.root
		t.left[s.contributor] -= max(a.steps-s.alone.left, scale(names, readingSteps, limits.SnapshotPeople))
	}
	return nil
}

// scale returns n * times / over, which may not fit an int on the way.
func scale(n, times, over int) int { return int(int64(n) * int64(times) / int64(over)) }

// takeCensus finds who passes each leaf, and counts the names that would be stored.
// It gives up if that costs more than goes with so many steps.
func (t *taking) takeCensus(ctx context.Context, f *freezer, steps int) (names int, err error) {
	guards := f.guards()
	if len(guards) == 0 {
		return 0, nil
	}
	people, decisions := scale(limits.SnapshotPeople, steps, readingSteps), scale(limits.SnapshotDecisions, steps, readingSteps)
	found, err := t.census.Audiences(ctx, guards, people, decisions)
	if err := answered(len(guards), len(found), err); err != nil {
		return 0, err
	}
	if slices.Contains(found, nil) {
		return 0, errors.New("the source left a guard without an audience")
	}
	for i, g := range guards {
		t.now[g] = found[i]
	}
	if names = f.makeLeaves(t.now, people); names > people {
		return 0, ErrTooCostly
	}
	return names, nil
}

func (t *taking) snapshot() *Snapshot {
	var (
		kept    []*relation
		leftOut []LeftOut
	)
	for _, a := range t.attempts {
		if leftOut = append(leftOut, a.leftOut...); a.kept != nil {
			kept = append(kept, a.kept)
		}
	}
	f := copyGraph(kept...)
	f.makeLeaves(t.now, math.MaxInt)
	f.snapshot.leftOut = leftOut
	f.snapshot.index()
	return &f.snapshot
}
