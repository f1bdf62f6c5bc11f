package collection

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/lamplight/lamplight/internal/limits"
	"github.com/lamplight/lamplight/objects"
)

// Evaluator finds what collections hold for one viewer. It keeps nothing
// between calls.
type Evaluator struct {
	Source Source
	Viewer objects.UserID
	// Unguarded makes every demand empty. It is the baseline of benchmarks.
	Unguarded bool
	// Steps, unless zero, replaces the budget of one rule. The others scale with it.
	Steps int
}

// Evaluate returns a result for each collection. The caller has checked that
// their labels admit the viewer.
//
// A rule that passes its budget is left out from then on, which is no error.
// The whole call is bounded, and each contributor to each collection has a
// part of its budget that nobody else can take.
func (e Evaluator) Evaluate(ctx context.Context, collections ...*Definition) ([]*Result, error) {
	if e.Viewer == 0 && !e.Unguarded {
		return nil, errors.New("evaluate collections: there is no viewer")
	}
	ev := e.newEvaluation()
	owned := map[objects.UserID]int{}
	for _, d := range collections {
		owned[d.Owner]++
	}
	results := make([]*Result, len(collections))
	for i, d := range collections {
		root := &relation{Definition: d, demand: ev.guarded(trail{}.entering(e.Viewer).entering(d.Owner))}
		results[i] = &Result{root: root}
		shareOf, authors := map[objects.UserID]*share{}, d.contributors()
		for _, author := range authors {
			shareOf[author] = ev.budget.newShare(results[i], author, 2*ev.budget.rule/len(authors), len(owned)*owned[d.Owner], ev.budget.rule)
		}
		if err := ev.start(root, func(rule LeftOut) *account { return shareOf[rule.Author].account(rule) }); err != nil {
			return nil, err
		}
	}
	if err := ev.finish(ctx); err != nil {
		return nil, fmt.Errorf("evaluate collections: %w", err)
	}
	return results, nil
}

// evaluation is the state of one call.
type evaluation struct {
	Evaluator
	budget *budget
	plans  map[*Contribution]*plan
	// atomSteps is what it costs to keep an atom of a derivation, and is zero unless a snapshot is being taken.
	atomSteps int
	// manager is who takes that snapshot, unless its owner does.
	manager objects.UserID
	// ready are the runs that have something new to join.
	ready []*run
	// entries and queries wait for the source.
	entries []pendingEntry
	queries []pendingQuery
}

// relation is a collection under a demand.
type relation struct {
	*Definition
	demand trail
	// freezing marks the rules of a snapshot that is being taken.
	freezing bool
	tuples   table
	// origins has the first derivation of each tuple.
	origins []origin
	runs    []*run
	thawed  *thaw // in place of runs, for a snapshot
	readers []*subscription
}

type relationKey struct {
	id     ID
	demand [2]string
	payer  objects.UserID
}

func (e Evaluator) newEvaluation() *evaluation {
	e.Source = &recall{e.Source, map[question]map[Fact]*recalled{}}
	return &evaluation{Evaluator: e, budget: newBudget(cmp.Or(e.Steps, limits.RuleSteps)), plans: map[*Contribution]*plan{}}
}

// contributors returns those who need a share if the collection is asked for.
func (d *Definition) contributors() []objects.UserID {
	if d.Snapshot != nil || d.Unread {
		return []objects.UserID{d.Owner}
	}
	return d.authors()
}

func (d *Definition) authors() (authors []objects.UserID) {
	for _, c := range d.Rules {
		authors = appendNew(authors, c.Author)
	}
	return authors
}

func (ev *evaluation) guarded(t trail) trail {
	if ev.Unguarded {
		return trail{}
	}
	return t
}

// finish takes turns with the source until nothing new is derived.
func (ev *evaluation) finish(ctx context.Context) error {
	for range limits.RuleRounds {
		if err := ev.join(ctx); err != nil || len(ev.entries)+len(ev.queries) == 0 {
			return err
		}
		if err := ev.askForCollections(ctx); err != nil {
			return err
		}
		if err := ev.join(ctx); err != nil {
			return err
		}
		if err := ev.askForFacts(ctx); err != nil {
			return err
		}
	}
	err := ev.join(ctx)
	for _, p := range ev.entries {
		p.account.leaveOut()
	}
	for _, p := range ev.queries {
		p.account.leaveOut()
	}
	return err
}

// join derives all that can be derived without the source.
func (ev *evaluation) join(ctx context.Context) error {
	for len(ev.ready) > 0 && ctx.Err() == nil {
		r := ev.ready[0]
		ev.ready, r.isReady = ev.ready[1:], false
		r.advance(ev)
	}
	return ctx.Err()
}

func (ev *evaluation) wake(r *run) {
	if !r.isReady {
		r.isReady = true
		ev.ready = append(ev.ready, r)
	}
}

// enter returns a collection that has met the demand, for the rule of an account.
func (ev *evaluation) enter(by *account, d *Definition, demand trail) (*relation, error) {
	demand = ev.guarded(demand.entering(d.Owner))
	s, key := by.share, relationKey{d.ID, demand.key(), by.payer}
	if root := s.result.root; root.ID == d.ID && !root.freezing && root.demand.key() == key.demand {
		return root, nil
	}
	if rel := s.relations[key]; rel != nil {
		return rel, nil
	}
	rel := &relation{Definition: d, demand: demand}
	s.relations[key] = rel
	return rel, ev.start(rel, by.account)
}

// start sets a relation's rules running, or its snapshot thawing.
func (ev *evaluation) start(rel *relation, accountOf func(rule LeftOut) *account) error {
	if rel.Unread {
		accountOf(LeftOut{Collection: rel.ID, Author: rel.Owner}).cutShort()
		return nil
	}
	if rel.Snapshot != nil {
		ev.thaw(rel, accountOf(LeftOut{Collection: rel.ID, Author: rel.Owner}))
		return nil
	}
	for i := range rel.Rules {
		c := &rel.Rules[i]
		if i == 0 {
			rel.tuples.width = len(c.Rule.Head.Args)
		}
		p, err := ev.plan(c, rel)
		if err != nil {
			return fmt.Errorf("rule %v of collection %v: %w", c.ID, rel.ID, err)
		}
		if !rel.demand.letsHide(c.Author) && slices.ContainsFunc(c.Rule.Body, rel.hides) {
			continue
		}
		demand := rel.demand
		if c.Author == ev.manager {
			demand.Demand = demand.Demand.entering(ev.manager)
		}
		account := accountOf(LeftOut{Collection: rel.ID, Rule: c.ID, Author: c.Author})
		if p.namesNothing() || !account.spend(ev.budget.fee(atomFee*len(p.lookups))) {
			continue
		}
		r := &run{Contribution: c, plan: p, relation: rel, number: int32(len(rel.runs)), account: account, stages: make([]stage, len(p.lookups))}
		for i := range r.stages {
			s := &r.stages[i]
			s.lookup, s.demand = &p.lookups[i], demand
			s.keys.width = len(s.key)
			if s.hidden = rel.hides(*s.Atom); s.hidden {
				s.demand = ev.guarded(demand.hiddenBy(c.Author))
			}
		}
		rel.runs = append(rel.runs, r)
		ev.wake(r)
	}
	return nil
}

func (rel *relation) hides(a Atom) bool { return a.Mark == Hide || rel.freezing && a.Mark != Preserve }

func (ev *evaluation) plan(c *Contribution, rel *relation) (p *plan, err error) {
	if c.Author == 0 || len(c.Rule.Head.Args) != rel.tuples.width {
		return nil, errors.New("it has no author, or not the columns of the first rule")
	}
	if p = ev.plans[c]; p == nil {
		p, err = newPlan(&c.Rule, rel.Owner)
		ev.plans[c] = p
	}
	return p, err
}

// derive adds a tuple to a relation, unless it is there.
func (rel *relation) derive(tuple []Value, o origin) {
	if _, isNew := rel.tuples.add(tuple); isNew {
		rel.origins = append(rel.origins, o)
	}
}

// announce wakes the rules that have not seen all of a relation's tuples.
func (ev *evaluation) announce(rel *relation) {
	for _, sub := range rel.readers {
		ev.notify(sub)
	}
}

func (ev *evaluation) notify(sub *subscription) {
	if !sub.isBehind && sub.seen < sub.relation.tuples.size && !sub.run.account.closed {
		sub.isBehind = true
		sub.stage.behind = append(sub.stage.behind, sub)
		ev.wake(sub.run)
	}
}
