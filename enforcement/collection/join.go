package collection

import "slices"

// run is a rule at work under one demand. It is a pipeline of symmetric hash
// joins, each of which meets only what is new on one side with what it has of
// the other. That is semi-naive evaluation: no match is made twice.
type run struct {
	*Contribution
	plan     *plan
	relation *relation
	number   int32 // among the relation's runs
	account  *account
	stages   []stage
	derived  int // matches of the last stage that have given their tuple
	isReady  bool
}

// stage joins the matches of the stage before it, on the left, with the rows
// of its atom, on the right.
type stage struct {
	*lookup
	hidden bool
	demand trail

	// The rows are facts, or else tuples.
	facts  []Fact
	tuples []tupleRef

	keys        table
	left, right buckets
	matches     []match

	peers  table           // whose collections have been asked for
	behind []*subscription // those that have new tuples
}

// match extends a match of the stage before with a row. It holds no values, so
// it is small, and it is its own provenance.
type match struct{ before, row int32 }

type tupleRef struct {
	relation *relation
	n        int32
}

// subscription is a stage's place in a relation that may still grow.
type subscription struct {
	run      *run
	stage    *stage
	relation *relation
	seen     int32
	isBehind bool
}

// buckets lists, for each key, the entries of one side of a join that have it.
type buckets struct {
	lists []bucket
	// previous links each entry to the one before it in its list.
	previous []int32
}

type bucket struct{ last, size int32 }

const noKey = -1

func (b *buckets) of(key int32) bucket {
	if key == noKey || int(key) >= len(b.lists) {
		return bucket{}
	}
	return b.lists[key]
}

// add files the next entry under its key.
func (b *buckets) add(key int32) {
	b.previous = append(b.previous, b.of(key).last)
	if key == noKey {
		return
	}
	for int(key) >= len(b.lists) {
		b.lists = append(b.lists, bucket{})
	}
	b.lists[key] = bucket{int32(len(b.previous) - 1), b.lists[key].size + 1}
}

func (s *stage) row(n int32) []Value {
	if s.base != 0 {
		return s.facts[n].Args[:]
	}
	return s.tuples[n].relation.tuples.row(s.tuples[n].n)
}

// fill appends the operands' values, as of a match of the stage at.
func (r *run) fill(values []Value, operands []operand, at int, n int32) []Value {
	for _, o := range operands {
		if o.lookup < 0 {
			values = append(values, o.constant)
			continue
		}
		m := r.stages[at].matches[n]
		for i := at - 1; i >= o.lookup; i-- {
			m = r.stages[i].matches[m.before]
		}
		values = append(values, r.stages[o.lookup].row(m.row)[o.column])
	}
	return values
}

// advance carries all that is new through the pipeline.
func (r *run) advance(ev *evaluation) {
	for i := range r.stages {
		if !r.joinLeft(ev, i) || !r.joinRight(&r.stages[i]) {
			return
		}
	}
	last := len(r.stages) - 1
	if !r.account.spend(ev.atomSteps * len(r.stages) * (len(r.stages[last].matches) - r.derived)) {
		return
	}
	before := r.relation.tuples.size
	var tuple []Value
	for ; r.derived < len(r.stages[last].matches); r.derived++ {
		tuple = r.fill(tuple[:0], r.plan.head, last, int32(r.derived))
		r.relation.derive(tuple, origin{r.number, int32(r.derived)})
	}
	if r.relation.tuples.size > before {
		ev.announce(r.relation)
	}
}

// joinLeft takes in the new matches of the stage before, and asks for the rows
// of keys that are new. The first stage follows one empty match.
func (r *run) joinLeft(ev *evaluation, at int) bool {
	s, arrived := &r.stages[at], 1
	if at > 0 {
		arrived = len(r.stages[at-1].matches)
	}
	seen := len(s.left.previous)
	keys := make([]int32, 0, arrived-seen)
	query := Query{Relation: s.base, Demand: s.demand.Demand}
	var key []Value
	for n := seen; n < arrived; n++ {
		key = r.fill(key[:0], s.key, at-1, int32(n))
		k, isNew := s.keys.add(key)
		keys = append(keys, k)
		if s.base == 0 {
			r.subscribe(ev, s, key[:1])
		} else if pattern, possible := s.pattern(key); isNew && possible {
			query.Patterns = append(query.Patterns, pattern)
		}
	}
	if len(query.Patterns) > 0 {
		for _, column := range s.bound {
			query.Bound[column] = true
		}
		ev.queries = append(ev.queries, pendingQuery{query, r.account, func(facts []Fact) {
			if s.facts == nil {
				s.facts = slices.Clip(facts)
			} else {
				s.facts = append(s.facts, facts...)
			}
			ev.wake(r)
		}})
	}
	return r.pair(s, keys, &s.left, &s.right)
}

// subscribe asks once for the stage's collection at a peer, given as a row of one.
func (r *run) subscribe(ev *evaluation, s *stage, peer []Value) {
	s.peers.width = 1
	if _, isNew := s.peers.add(peer); !isNew || peer[0].Type() != PersonType {
		return
	}
	entry := Entry{Owner: peer[0].user, Name: s.Relation, ID: s.Collection, Demand: s.demand.Demand}
	ev.entries = append(ev.entries, pendingEntry{entry, r.account, func(d *Definition) error {
		if d == nil || !r.account.spend(ev.budget.fee(enterFee+len(d.Rules))) {
			return nil
		}
		rel, err := ev.enter(r.account, d, s.demand)
		if err == nil && rel.tuples.width == len(s.Args) {
			sub := &subscription{run: r, stage: s, relation: rel}
			rel.readers = append(rel.readers, sub)
			ev.notify(sub)
		}
		return err
	}})
}

// joinRight takes in the atom's new rows.
func (r *run) joinRight(s *stage) bool {
	for _, sub := range s.behind {
		if !r.account.spend(int(sub.relation.tuples.size - sub.seen)) {
			return false
		}
		for sub.isBehind = false; sub.seen < sub.relation.tuples.size; sub.seen++ {
			s.tuples = append(s.tuples, tupleRef{sub.relation, sub.seen})
		}
	}
	s.behind = nil

	seen, arrived := len(s.right.previous), len(s.facts)+len(s.tuples)
	keys := make([]int32, 0, arrived-seen)
	key := make([]Value, len(s.key))
	for n := seen; n < arrived; n++ {
		keys = append(keys, s.keyOf(int32(n), key))
	}
	return r.pair(s, keys, &s.right, &s.left)
}

// keyOf returns the number of a row's key, which it builds in key.
func (s *stage) keyOf(n int32, key []Value) int32 {
	row := s.row(n)
	for _, twins := range s.twins {
		if row[twins[0]] != row[twins[1]] {
			return noKey
		}
	}
	if s.base != 0 {
		key[0] = Person(s.facts[n].Peer)
	} else {
		key[0] = Person(s.tuples[n].relation.Owner)
	}
	for i, column := range s.bound {
		key[i+1] = row[column]
	}
	k, _ := s.keys.add(key)
	return k
}

// pair files new entries of one side under their keys, and matches each with
// the other side. It counts first, so a cross product is refused unmade.
func (r *run) pair(s *stage, keys []int32, side, other *buckets) bool {
	count := 0
	for _, k := range keys {
		count += int(other.of(k).size)
	}
	if !r.account.spend(count) {
		return false
	}
	s.matches = slices.Grow(s.matches, count)
	side.previous = slices.Grow(side.previous, len(keys))
	for _, k := range keys {
		entry := int32(len(side.previous))
		side.add(k)
		for b := other.of(k); b.size > 0; b = (bucket{other.previous[b.last], b.size - 1}) {
			if side == &s.left {
				s.matches = append(s.matches, match{entry, b.last})
			} else {
				s.matches = append(s.matches, match{b.last, entry})
			}
		}
	}
	return true
}
