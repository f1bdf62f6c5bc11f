package collection

import (
	"errors"
	"slices"

	"github.com/lamplight/lamplight/objects"
)

var errUnbound = errors.New("it has not passed Bind")

// plan is a rule with its atoms in the order that they are joined.
type plan struct {
	lookups []lookup
	head    []operand
}

// lookup says how the rows of an atom are found.
type lookup struct {
	*Atom
	written int      // the atom's place in the body
	base    Relation // zero for a collection
	// key gives the peer, and then a value for each of the bound columns.
	key   []operand
	bound []int
	// twins are pairs of columns that hold the same new variable.
	twins [][2]int
}

// operand is a column of an earlier lookup's row, or a constant.
type operand struct {
	lookup, column int
	constant       Value
}

func constant(v Value) operand { return operand{lookup: -1, constant: v} }

// planner knows where each bound variable gets its value.
type planner map[string]operand

func (p planner) operand(t Term) (operand, bool) {
	if t.Variable == "" {
		return constant(t.Value), true
	}
	o, isBound := p[t.Variable]
	return o, isBound
}

// newPlan orders the atoms of a rule in a collection of owner's. The order
// depends on the rule alone: the sizes of relations would tell of hidden facts.
func newPlan(rule *Rule, owner objects.UserID) (*plan, error) {
	p := planner{}
	if rule.Head.Peer.Variable != "" {
		p[rule.Head.Peer.Variable] = constant(Person(owner))
	}
	var made plan
	joined := make([]bool, len(rule.Body))
	for range rule.Body {
		best, bestRank := -1, 0
		for i := range rule.Body {
			if rank := p.rank(&rule.Body[i]); !joined[i] && rank > bestRank {
				best, bestRank = i, rank
			}
		}
		if best < 0 {
			return nil, errUnbound
		}
		joined[best] = true
		l := p.join(&rule.Body[best], len(made.lookups))
		if l.written = best; l.base != 0 && len(l.Args) != len(l.base.columns()) {
			return nil, errUnbound
		}
		made.lookups = append(made.lookups, l)
	}
	for _, t := range rule.Head.Args {
		o, isBound := p.operand(t)
		if !isBound {
			return nil, errUnbound
		}
		made.head = append(made.head, o)
	}
	if len(made.lookups) == 0 {
		return nil, errUnbound
	}
	return &made, nil
}

// rank says how good an atom is to join next, and is zero until its peer is
// known. Best is one that only filters, then one that shares a variable with
// those before it, then the one with the most arguments known.
func (p planner) rank(a *Atom) int {
	peer, isBound := p.operand(a.Peer)
	if !isBound {
		return 0
	}
	known, shares := 0, peer.lookup >= 0
	for _, t := range a.Args {
		if o, isBound := p.operand(t); isBound {
			known++
			shares = shares || o.lookup >= 0
		}
	}
	const sharing, filtering = 1 << 16, 1 << 17
	switch {
	case known == len(a.Args):
		return filtering + known
	case shares:
		return sharing + known
	default:
		return 1 + known
	}
}

// join makes the lookup at this place in the plan, and binds its variables.
func (p planner) join(a *Atom, place int) lookup {
	peer, _ := p.operand(a.Peer)
	l := lookup{Atom: a, key: []operand{peer}}
	l.base, _ = BaseRelation(a.Relation)
	for column, t := range a.Args {
		switch o, isBound := p.operand(t); {
		case !isBound:
			p[t.Variable] = operand{lookup: place, column: column}
		case o.lookup == place:
			l.twins = append(l.twins, [2]int{o.column, column})
		default:
			l.key, l.bound = append(l.key, o), append(l.bound, column)
		}
	}
	return l
}

// namesNothing reports whether the head has a constant that is gone.
func (p *plan) namesNothing() bool { return slices.Contains(p.head, constant(Value{})) }

// pattern returns what to ask the source for a key, unless no fact can have that key.
func (l *lookup) pattern(key []Value) (Fact, bool) {
	f := Fact{Relation: l.base, Peer: key[0].user}
	for i, column := range l.bound {
		v := key[i+1]
		if t := v.Type(); t != l.base.columns()[column] || t != PersonType && v.user != f.Peer {
			return Fact{}, false
		}
		f.Args[column] = v
	}
	return f, key[0].Type() == PersonType
}
