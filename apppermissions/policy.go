package apppermissions

import (
	"fmt"
	"math/bits"
)

// MaxPartitions is the most partitions that a policy may have.
const MaxPartitions = 64

// A Policy says what a principal may learn over time: all that they ask must
// stay below one of its partitions (section 6.2). It never changes, and the
// caller keeps the state. The zero Policy refuses everything.
type Policy struct {
	labeler    *Labeler
	partitions int
	sets       []uint32 // a viewSet for each partition, and then their union
}

// set returns the views of partition i, or after the last, those of them all.
func (p Policy) set(i int) viewSet {
	n := len(p.labeler.banks)
	return p.sets[i*n : (i+1)*n]
}

func (p Policy) granted() viewSet { return p.set(p.partitions) }

// Partitions is a principal's state: bit i is set while partition i covers all
// that they have been answered.
type Partitions uint64

// A Verdict is a policy's answer.
type Verdict uint8

// The verdicts. The zero Verdict refuses.
const (
	// Insufficient means that not even all the partitions together cover the label.
	Insufficient Verdict = iota
	// WalledOff means that together they do, but no one that is still open does.
	WalledOff
	// Allowed means that the query may be answered.
	Allowed
)

// String names the verdict in lower case.
func (v Verdict) String() string {
	switch v {
	case Allowed:
		return "allowed"
	case WalledOff:
		return "walled off"
	case Insufficient:
	}
	return "insufficient"
}

// Policy returns the policy with these partitions, each a list of view names.
// With one partition it has no state that matters.
func (l *Labeler) Policy(partitions ...[]string) (Policy, error) {
	if len(partitions) == 0 || len(partitions) > MaxPartitions {
		return Policy{}, fmt.Errorf("a policy has 1 to %d partitions, not %d", MaxPartitions, len(partitions))
	}
	p := Policy{labeler: l, partitions: len(partitions), sets: make([]uint32, (len(partitions)+1)*len(l.banks))}
	for i, names := range partitions {
		set, granted := p.set(i), p.granted()
		for _, name := range names {
			at, ok := l.places[name]
			if !ok {
				return Policy{}, l.unknown(name)
			}
			set[at.bank] |= at.bit
			granted[at.bank] |= at.bit
		}
	}
	return p, nil
}

// Start returns the state of a principal who has asked nothing.
func (p Policy) Start() Partitions { return 1<<p.partitions - 1 }

// Check decides on a query, given the partitions that are still open, and
// returns those that stay open. A refusal leaves them as they are. The caller
// must record the new state before it answers. Check allocates nothing.
func (p Policy) Check(open Partitions, label Label) (Verdict, Partitions) {
	if !p.knows(&label) {
		return Insufficient, open
	}
	asked, remaining := label.atoms.vectors(), Partitions(0)
	for rest := open & p.Start(); rest != 0; rest &= rest - 1 {
		if i := bits.TrailingZeros64(uint64(rest)); p.set(i).determines(asked) {
			remaining |= 1 << i
		}
	}
	switch {
	case remaining != 0:
		return Allowed, remaining
	case p.granted().determines(asked):
		return WalledOff, open
	}
	return Insufficient, open
}

// Excess returns the part of a label that no partition covers. Its [Label.Least]
// is what the principal would have to be granted as well.
func (p Policy) Excess(label Label) Label {
	if !p.knows(&label) {
		return Label{}
	}
	var uncovered vectors
	for v := range label.atoms.vectors().each {
		if !p.granted().determines(vectors(v)) {
			uncovered = append(uncovered, v...)
		}
	}
	excess := Label{labeler: p.labeler}
	excess.atoms.set(uncovered)
	return excess
}

func (p Policy) knows(label *Label) bool { return label.labeler != nil && label.labeler == p.labeler }
