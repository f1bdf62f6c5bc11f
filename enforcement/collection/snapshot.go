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
	leftOut   []LeftOut

	// The rest is worked out by index.
	leafUsers, nodeUsers [][]int32 // the proofs that have each as a part
	alike                [][]int32 // leaves with the same demand and audience
}

// LeftOut returns the rules that were too costly when the snapshot was taken. One with
// no Author was cut short by what it uses. They tell of all that the collection's
// owner may read, and so are for the owner alone.
func (s *Snapshot) LeftOut() []LeftOut { return slices.Clone(s.leftOut) }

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
	account  *account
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
		then, hider := s.audiences[s.leaves[alike[0]].audience], s.demands[s.leaves[alike[0]].demand].Hider
		if then.hasAll(rel.demand.Full) && then.hasAll(rel.demand.Waived) && (hider == 0 || rel.demand.letsHide(hider)) {
			passed = append(passed, alike...)
		}
	}
	if passed = s.leadingToItems(passed); !account.spend(len(passed)) {
		return
	}
	t := &thaw{rel, account, make([]int32, len(s.proofs)), make([]int32, len(s.nodes))}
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
		var demand Demand
		if !ev.Unguarded {
			demand = rel.demand.then(s.demands[k.demand])
		}
		if k.relation == 0 {
			t.askGates(ev, demand, byKind[k])
		} else {
			t.askFacts(ev, Query{Relation: k.relation, Demand: demand, Remembered: s.demands[k.demand].Hider != 0}, byKind[k])
		}
	}
}

// leadingToItems returns, in order, those of some leaves that are part of an item's derivation
// from them alone. The others are there for facts that the reader may not know of, and
// so must cost no steps.
func (s *Snapshot) leadingToItems(leaves []int32) []int32 {
	met, whole := make([]int32, len(s.proofs)), make([][]int32, len(s.nodes))
	var queue [][]int32
	for _, n := range leaves {
		queue = append(queue, s.leafUsers[n])
	}
	var needed []int32 // nodes
	for ; len(queue) > 0; queue = queue[1:] {
		for _, n := range queue[0] {
			p := s.proofs[n]
			if met[n]++; int(met[n]) < len(p.parts) {
				continue
			}
			if whole[p.node] = append(whole[p.node], n); len(whole[p.node]) > 1 {
				continue
			}
			if p.node < s.items {
				needed = append(needed, p.node)
			} else {
				queue = append(queue, s.nodeUsers[p.node])
			}
		}
	}
	leaves = leaves[:0]
	for ; len(needed) > 0; needed = needed[1:] {
		for _, n := range whole[needed[0]] {
			for _, part := range s.proofs[n].parts {
				if part.isNode {
					needed = append(needed, part.n)
				} else {
					leaves = append(leaves, part.n)
				}
			}
		}
		whole[needed[0]] = nil
	}
	slices.Sort(leaves)
	return slices.Compact(leaves)
}

func (t *thaw) askGates(ev *evaluation, demand Demand, leaves []int32) {
	for _, n := range leaves {
		gate := t.relation.Snapshot.leaves[n]
		entry := Entry{Owner: gate.owner, ID: gate.collection, Demand: demand, Remembered: gate.isOwnPartOf(t.relation.Snapshot.demands[gate.demand].Hider)}
		ev.entries = append(ev.entries, pendingEntry{entry, t.account, func(d *Definition) error {
			if d != nil && (gate.rule == RuleID{} || slices.ContainsFunc(d.Rules, func(c Contribution) bool { return c.ID == gate.rule })) {
				t.hold(ev, []int32{n})
			}
			return nil
		}})
	}
}

func (t *thaw) askFacts(ev *evaluation, query Query, leaves []int32) {
	all := t.relation.Snapshot.leaves
	slices.SortStableFunc(leaves, func(a, b int32) int { return compareFacts(all[a].fact, all[b].fact) })
	for _, n := range leaves {
		query.Patterns = append(query.Patterns, all[n].fact)
	}
	query.Patterns = slices.Compact(query.Patterns)
	query.Bound = [2]bool{true, len(query.Relation.columns()) > 1}
	ev.queries = append(ev.queries, pendingQuery{query, t.account, func(facts []Fact) {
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
			if int(t.met[n]) == len(p.parts)-1 && !t.account.spend(ev.atomSteps*len(p.parts)) {
				continue
			}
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
