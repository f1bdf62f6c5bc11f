package collection

import "github.com/lamplight/lamplight/objects"

// This file shows the derivations of live relations and of snapshots in one
// form, for Why and for Freeze.

// goal is something derived: a tuple of a live relation, or a node of a snapshot.
type goal struct {
	relation *relation
	n        int32
}

// origin is one derivation of a goal: a match of a run's last stage, or a
// snapshot's proof, which has no run.
type origin struct{ run, n int32 }

// credit names the rule of a derivation.
type credit struct {
	collection ID
	owner      objects.UserID
	name       string
	rule       RuleID
	author     objects.UserID
	hides      bool
}

// premise is one thing that a derivation rests on: another goal, or else a leaf.
type premise struct {
	shown bool
	goal  goal

	leaf   ground
	demand Demand
	// then is who passed the leaf when it went into a snapshot, if it did.
	then *Audience
	// onlyNow marks a leaf that nobody need have passed when the snapshot was taken.
	onlyNow bool
}

// ground is a base fact or, if collection is not zero, a gate: the label of
// owner's collection, and that rule, unless zero, is among its running rules.
type ground struct {
	fact       Fact
	collection ID
	owner      objects.UserID
	rule       RuleID
}

func (g ground) isGate() bool { return g.fact.Relation == 0 }

// isOwnPartOf reports whether the hider may delete the ground, and leave it in a snapshot.
func (g ground) isOwnPartOf(hider objects.UserID) bool {
	return hider != 0 && (!g.isGate() || g.owner == hider && g.rule == RuleID{})
}

// goal returns the goal of the relation's tuple n.
func (rel *relation) goal(n int32) goal {
	if rel.thawed != nil {
		n = rel.Snapshot.proofs[rel.origins[n].n].node
	}
	return goal{rel, n}
}

func (g goal) values() []Value {
	if g.relation.thawed != nil {
		return g.relation.Snapshot.nodes[g.n]
	}
	return g.relation.tuples.row(g.n)
}

// firstOrigin returns the derivation that was found first, whose premises are all older.
func (g goal) firstOrigin() origin {
	if g.relation.thawed != nil {
		return origin{n: g.relation.thawed.provedBy[g.n] - 1}
	}
	return g.relation.origins[g.n]
}

// allOrigins returns every derivation of each of the relation's goals, but none by a rule that
// was stopped. How far that came would tell its author how much the snapshot's owner reads.
func (rel *relation) allOrigins() map[int32][]origin {
	all := map[int32][]origin{}
	if rel.thawed != nil && rel.thawed.account.isWhole() {
		for n, p := range rel.Snapshot.proofs {
			if rel.thawed.met[n] == int32(len(p.parts)) {
				all[p.node] = append(all[p.node], origin{n: int32(n)})
			}
		}
	}
	var tuple []Value
	for _, r := range rel.runs {
		if !r.account.isWhole() {
			continue
		}
		for n := range int32(r.derived) {
			tuple = r.fill(tuple[:0], r.plan.head, len(r.stages)-1, n)
			t, _ := rel.tuples.find(tuple)
			all[t] = append(all[t], origin{r.number, n})
		}
	}
	return all
}

func (rel *relation) credit(o origin) credit {
	if rel.thawed != nil {
		p := rel.Snapshot.proofs[o.n]
		by := rel.Snapshot.credits[p.credit]
		if p.node < rel.Snapshot.items {
			by.name = rel.Name
		}
		return by
	}
	r := rel.runs[o.run]
	by := credit{collection: rel.ID, owner: rel.Owner, name: rel.Name, rule: r.ID, author: r.Author}
	for i := range r.stages {
		by.hides = by.hides || r.stages[i].hidden
	}
	return by
}

// premises returns what a derivation rests on, in the order of its rule's atoms.
func (rel *relation) premises(o origin) []premise {
	if rel.thawed != nil {
		return rel.frozenPremises(rel.Snapshot.proofs[o.n])
	}
	r := rel.runs[o.run]
	premises := make([]premise, len(r.stages))
	for i, n := len(r.stages)-1, o.n; i >= 0; i-- {
		s := &r.stages[i]
		m, p := s.matches[n], &premises[s.written]
		p.shown, n = !s.hidden, m.before
		if s.base != 0 {
			p.leaf, p.demand = ground{fact: s.facts[m.row]}, s.demand.kept
		} else {
			p.goal = s.tuples[m.row].relation.goal(s.tuples[m.row].n)
		}
	}
	return premises
}

func (rel *relation) frozenPremises(p proof) []premise {
	s := rel.Snapshot
	premises := make([]premise, len(p.parts))
	for i, part := range p.parts {
		if part.isNode {
			premises[i] = premise{shown: part.shown, goal: goal{rel, part.n}}
			continue
		}
		l := s.leaves[part.n]
		premises[i] = premise{shown: part.shown, leaf: l.ground, demand: rel.demand.kept.then(s.demands[l.demand]), then: &s.audiences[l.audience]}
	}
	return premises
}
