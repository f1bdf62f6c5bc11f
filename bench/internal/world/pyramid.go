package world

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/lamplight/lamplight/enforcement/collection"
	"github.com/lamplight/lamplight/objects"
)

// The shape of a [Pyramid], which the paper calls MAF(10/2/1).
const (
	Followers   = 10
	Aggregators = 2
)

// Master is the key of a pyramid's top. The aggregators come next, then the followers, and then the values.
const Master objects.UserID = 1

const (
	firstFollower = Master + 1 + Aggregators
	firstValue    = firstFollower + Followers
)

// Pyramid is the WebdamLog paper's master-aggregators-followers, in memory. The paper's
// r@follower is friend@follower here, the base relation whose values several peers can share.
type Pyramid struct {
	// Sources hold the same facts under each policy.
	Sources [policies]collection.Memory
	Top     *collection.Definition
	// Facts is how many the followers have in all.
	Facts int
	// Items are what Top holds, in order.
	Items []objects.UserID
}

// NewPyramid gives each follower size draws from as many values. The master takes the union of
// the aggregators' joins or, with joinOfUnions, the join of their unions.
func NewPyramid(seed uint64, size int, joinOfUnions bool) (*Pyramid, error) {
	var (
		p    = new(Pyramid)
		dice = rand.New(rand.NewPCG(seed, 0)) //nolint:gosec // Runs must be repeatable.
		// derived counts, for each value, the aggregators that have it.
		derived    = make([]int, size)
		aggregates []string
	)
	for i := range objects.UserID(Aggregators) {
		aggregator, held := Master+1+i, make([]int, size)
		// As in the paper, the followers of one aggregator know each other, and all aggregators know them.
		var followers, readers []objects.UserID
		for u := Master; u < firstValue; u++ {
			if u >= firstFollower && (u-firstFollower)%Aggregators == i {
				followers = append(followers, u)
			} else if u < firstFollower {
				readers = append(readers, u)
			}
		}
		var atoms []string
		for _, follower := range followers {
			p.fill(dice, follower, collection.Only(slices.Concat(readers, followers)...), held)
			atoms = append(atoms, fmt.Sprintf("friend@u%d($x)", follower))
		}
		for value, n := range held {
			if combines(n, len(followers), !joinOfUnions) {
				derived[value]++
			}
		}
		if _, err := p.define(aggregator, "s", atoms, !joinOfUnions, collection.Only(readers...)); err != nil {
			return nil, err
		}
		aggregates = append(aggregates, fmt.Sprintf("s@u%d($x)", aggregator))
	}
	for value, n := range derived {
		if combines(n, Aggregators, joinOfUnions) {
			p.Items = append(p.Items, firstValue+objects.UserID(value))
		}
	}
	var err error
	p.Top, err = p.define(Master, "t", aggregates, joinOfUnions, collection.Only(Master))
	return p, err
}

// combines reports whether a value that is in some of so many relations is in their join, or else in their union.
func combines(some, all int, join bool) bool { return some == all || some > 0 && !join }

// fill draws a follower's facts, and counts each value that it has in held.
func (p *Pyramid) fill(dice *rand.Rand, follower objects.UserID, known collection.Audience, held []int) {
	drawn := make([]bool, len(held))
	for range held {
		value := dice.IntN(len(held))
		if drawn[value] {
			continue
		}
		drawn[value] = true
		held[value]++
		p.Facts++
		fact := collection.Fact{Relation: collection.Friends, Peer: follower, Args: [2]collection.Value{collection.Person(firstValue + objects.UserID(value))}}
		p.Sources[Public].Add(fact, collection.Say{Who: follower, Readers: collection.AllBut()})
		p.Sources[Known].Add(fact, collection.Say{Who: follower, Readers: known})
	}
}

// define gives owner a collection that is the join of the atoms, or else their union.
func (p *Pyramid) define(owner objects.UserID, name string, atoms []string, join bool, known collection.Audience) (*collection.Definition, error) {
	if join {
		atoms = []string{strings.Join(atoms, ", ")}
	}
	rules := make([]string, len(atoms))
	for i, body := range atoms {
		rules[i] = fmt.Sprintf("%s@u%d($x) :- %s", name, owner, body)
	}
	d, err := define(owner, name, rules, func(node int) objects.UserID { return objects.UserID(node) })
	if err != nil {
		return nil, err
	}
	p.Sources[Public].Define(d, collection.AllBut())
	p.Sources[Known].Define(d, known)
	return d, nil
}
