package collection

import (
	"math/bits"
	"slices"
)

// Snapshot is the fixed items of a collection, with what each rests on: the
// ground AND/OR graph of their derivations, through every collection that
// they used. Each leaf names who passed it then, in a set that leaves share.
// A viewer sees an item if, for one derivation, they passed every leaf then and
// still do. A Snapshot does not change, and can be shared.
type Snapshot struct {
	width int
	// nodes are the derived tuples. The first of them are the items.
	nodes  [][]Value
	items  int32
	proofs []proof
	leaves []leaf

	credits   []credit
	demands   []Demand
	audiences []Audience

	// The rest is worked out by index.
	leafUsers, nodeUsers [][]int32 // the proofs that have each as a part
	alike                [][]int32 // leaves with the same demand and audience
}

// proof derives a node from all of its parts.
type proof struct {
	node, credit int32
	parts        []part
}

// part is a node or a leaf.
type part struct {
	n             int32
	isNode, shown bool
}

type leaf struct {
	ground
	// demand is the one under which the snapshot's owner reached it.
	demand, audience int32
}

func (s *Snapshot) index() {
	s.leafUsers, s.nodeUsers = make([][]int32, len(s.leaves)), make([][]int32, len(s.nodes))
	for n, p := range s.proofs {
		for _, part := range p.parts {
			users := s.leafUsers
			if part.isNode {
				users = s.nodeUsers
			}
			users[part.n] = append(users[part.n], int32(n))
		}
	}
	kinds := map[[2]int32]int{}
	for n, l := range s.leaves {
		kind, isKnown := kinds[[2]int32{l.demand, l.audience}]
		if !isKnown {
			kind, s.alike = len(s.alike), append(s.alike, nil)
			kinds[[2]int32{l.demand, l.audience}] = kind
		}
		s.alike[kind] = append(s.alike[kind], int32(n))
	}
}

// fee pays for the memory of a thaw. It tells nothing of a small snapshot's
// size, and of a large one's only the power of two.
func (s *Snapshot) fee() int {
	return max(snapshotFee, 1<<bits.Len(uint(len(s.nodes)+len(s.proofs)))/16)
}

// thaw is a snapshot being read under one demand.
type thaw struct {
	relation *relation
	met      []int32 // for each proof, how many of its parts hold
	provedBy []int32 // for each node, one more than its first proof, or zero
}

// thaw asks the source about the leaves that the relation's demand passed then.
func (ev *evaluation) thaw(rel *relation, account *account) {
	s := rel.Snapshot
	rel.tuples.width = s.width
	if !account.spend(ev.budget.fee(s.fee())) {
		return
	}
	var passed []int32
	for _, alike := range s.alike {
		if then := s.audiences[s.leaves[alike[0]].audience]; then.hasAll(rel.demand.Full) && then.hasAll(rel.demand.Waived) {
			passed = append(passed, alike...)
		}
	}
	if !account.spend(len(passed)) {
		return
	}
	slices.Sort(passed) // the order of the sets would tell of people who are not the viewer
	t := &thaw{rel, make([]int32, len(s.proofs)), make([]int32, len(s.nodes))}
	rel.thawed = t

	type kind struct {
		demand   int32
		relation Relation
	}
	var kinds []kind
	byKind := map[kind][]int32{}
	for _, n := range passed {
		k := kind{s.leaves[n].demand, s.leaves[n].fact.Relation}
		if byKind[k] == nil {
			kinds = append(kinds, k)
		}
		byKind[k] = append(byKind[k], n)
	}
	for _, k := range kinds {
		demand := ev.guarded(rel.demand.then(s.demands[k.demand]))
		if k.relation == 0 {
			t.askGates(ev, account, demand, byKind[k])
		} else {
			t.askFacts(ev, account, Query{Relation: k.relation, Demand: demand, Remembered: s.demands[k.demand].Hider != 0}, byKind[k])
		}
	}
}

func (t *thaw) askGates(ev *evaluation, account *account, demand Demand, leaves []int32) {
	for _, n := range leaves {
		gate := t.relation.Snapshot.leaves[n]
		entry := Entry{Owner: gate.owner, ID: gate.collection, Demand: demand}
		ev.entries = append(ev.entries, pendingEntry{entry, account, func(d *Definition) error {
			if d != nil && (gate.rule == RuleID{} || slices.ContainsFunc(d.Rules, func(c Contribution) bool { return c.ID == gate.rule })) {
				t.hold(ev, []int32{n})
			}
			return nil
		}})
	}
}

func (t *thaw) askFacts(ev *evaluation, account *account, query Query, leaves []int32) {
	all := t.relation.Snapshot.leaves
	slices.SortStableFunc(leaves, func(a, b int32) int { return compareFacts(all[a].fact, all[b].fact) })
	for _, n := range leaves {
		query.Patterns = append(query.Patterns, all[n].fact)
	}
	query.Patterns = slices.Compact(query.Patterns)
	query.Bound = [2]bool{true, len(query.Relation.columns()) > 1}
	ev.queries = append(ev.queries, pendingQuery{query, account, func(facts []Fact) {
		t.hold(ev, slices.DeleteFunc(leaves, func(n int32) bool {
			_, found := slices.BinarySearchFunc(facts, all[n].fact, compareFacts)
			return !found
		}))
	}})
}

// hold derives all that follows now that these leaves are known to hold.
func (t *thaw) hold(ev *evaluation, leaves []int32) {
	rel, s := t.relation, t.relation.Snapshot
	var queue [][]int32
	for _, n := range leaves {
		queue = append(queue, s.leafUsers[n])
	}
	for ; len(queue) > 0; queue = queue[1:] {
		for _, n := range queue[0] {
			p := s.proofs[n]
			if t.met[n]++; int(t.met[n]) < len(p.parts) || t.provedBy[p.node] != 0 {
				continue
			}
			t.provedBy[p.node] = n + 1
			if p.node < s.items {
				rel.derive(s.nodes[p.node], origin{n: n})
			} else {
				queue = append(queue, s.nodeUsers[p.node])
			}
		}
	}
	ev.announce(rel)
}
