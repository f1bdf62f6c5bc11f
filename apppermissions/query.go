package apppermissions

import (
	"errors"
	"fmt"
	"slices"
	"strings"
)

// MaxAtoms is the most atoms that a query may have, since folding is NP-hard.
const MaxAtoms = 32

// ErrTooManyAtoms is wrapped by the error for a query beyond [MaxAtoms].
var ErrTooManyAtoms = errors.New("too many atoms")

// A Term is a variable or a constant. Constants are equal when their texts are.
type Term struct {
	Text     string
	Constant bool
}

// Var returns the variable of that name.
func Var(name string) Term { return Term{Text: name} }

// Const returns the constant with that text.
func Const(text string) Term { return Term{Text: text, Constant: true} }

// String writes the term in the text form.
func (t Term) String() string {
	if t.Constant {
		return quote(t.Text)
	}
	return t.Text
}

// An Atom is a pattern for rows of one relation.
type Atom struct {
	Relation string
	// Terms holds a term by column name. A column left out is unconstrained.
	Terms map[string]Term
}

// A Query is a conjunctive query that has been checked against its schema. It
// never changes. The zero Query has no atoms and discloses nothing.
type Query struct {
	atoms  []atom
	terms  []term
	occurs []atomSet // by term: the atoms that have it
	name   string
	head   []string
}

// atomSet has a bit for each atom of a query.
type atomSet uint32

// A term is one of the distinct variables and constants of a query.
type term struct {
	text string
	role role
}

// role says what a term asks of its column. Each asks more than the one before.
type role uint8

const (
	blank         role = iota // nothing
	existential               // a variable that is not in the head
	distinguished             // a variable that is
	constant
)

// unconstrained stands in an atom for a column that has no term.
const unconstrained = -1

type atom struct {
	relation *relation
	columns  []int32 // by column: an index into Query.terms, or unconstrained
	uses     []use   // the columns that have a term, in order
	peers    atomSet // the atoms over its relation, itself among them
	anchor   int32   // its last constant or head variable, or unconstrained
}

type use struct {
	column, term int32
	back         int32 // how many columns earlier the term first occurs in the atom
	role         role  // the term's, but blank for an existential variable that the atom has only once
}

// free reports whether the term is an existential variable.
func (u use) free() bool { return u.role <= existential }

// NewQuery returns the query name(head...) :- body.
func (s *Schema) NewQuery(name string, head []string, body ...Atom) (Query, error) {
	switch {
	case !isName(name):
		return Query{}, fmt.Errorf("%q cannot name a query", name)
	case len(body) == 0:
		return Query{}, fmt.Errorf("%s has no atoms", name)
	case len(body) > MaxAtoms:
		return Query{}, fmt.Errorf("%s has %w: %d, and the limit is %d", name, ErrTooManyAtoms, len(body), MaxAtoms)
	}
	terms := 0
	for _, a := range body {
		terms += len(a.Terms)
	}
	q := Query{name: name, head: slices.Clone(head), atoms: make([]atom, 0, len(body))}
	q.terms, q.occurs = make([]term, 0, terms), make([]atomSet, 0, terms)
	index := make(map[Term]int32, terms)
	for _, a := range body {
		r, err := s.relation(a.Relation)
		if err != nil {
			return Query{}, err
		}
		if err := r.checkTerms(a.Terms); err != nil {
			return Query{}, err
		}
		q.add(r, a.Terms, index)
	}
	for _, variable := range head {
		if _, ok := index[Var(variable)]; !ok {
			return Query{}, fmt.Errorf("%s is in the head of %s but not in its body", variable, name)
		}
	}
	return q, nil
}

// checkTerms reports a fault in an atom over r: of several, that whose column sorts first.
func (r *relation) checkTerms(terms map[string]Term) (fault error) {
	var first string
	for name, t := range terms {
		if err := r.checkTerm(name, t); err != nil && (fault == nil || name < first) {
			first, fault = name, err
		}
	}
	return fault
}

func (r *relation) checkTerm(column string, t Term) error {
	i, err := r.column(column)
	if err != nil {
		return err
	}
	if !t.Constant && !isName(t.Text) {
		return fmt.Errorf("%q cannot name a variable", t.Text)
	}
	return r.Columns[i].check(t)
}

// add appends an atom. index finds the terms that the query already has.
func (q *Query) add(r *relation, terms map[string]Term, index map[Term]int32) {
	a := atom{relation: r, columns: make([]int32, len(r.Columns)), uses: make([]use, 0, len(terms)), anchor: unconstrained}
	bit := atomSet(1) << len(q.atoms)
	a.peers = bit
	for i := range q.atoms {
		if peer := &q.atoms[i]; peer.relation == r {
			peer.peers |= bit
			a.peers = peer.peers
		}
	}
	for i, c := range r.Columns {
		t, ok := terms[c.Name]
		if !ok {
			a.columns[i] = unconstrained
			continue
		}
		id := q.intern(t, index)
		u := use{column: narrow(i), term: id, role: q.terms[id].role}
		switch {
		case q.occurs[id]&bit != 0 && !t.Constant:
			first := &a.uses[slices.IndexFunc(a.uses, func(u use) bool { return u.term == id })]
			first.role, u.back = u.role, u.column-first.column
		case u.role == existential:
			u.role = blank
		}
		if !u.free() {
			a.anchor = id
		}
		q.occurs[id] |= bit
		a.columns[i], a.uses = id, append(a.uses, u)
	}
	q.atoms = append(q.atoms, a)
}

func (q *Query) intern(t Term, index map[Term]int32) int32 {
	id, ok := index[t]
	if !ok {
		id = narrow(len(q.terms))
		index[t] = id
		q.terms, q.occurs = append(q.terms, term{text: t.Text, role: existential}), append(q.occurs, 0)
		if t.Constant {
			q.terms[id].role = constant
		} else if slices.Contains(q.head, t.Text) {
			q.terms[id].role = distinguished
		}
	}
	return id
}

func narrow(index int) int32 { return int32(index) }

// Name returns the name in the query's head.
func (q Query) Name() string { return q.name }

// Head returns the variables whose values the query gives.
func (q Query) Head() []string { return slices.Clone(q.head) }

// Body returns the query's atoms.
func (q Query) Body() []Atom {
	body := make([]Atom, len(q.atoms))
	for i, a := range q.atoms {
		body[i] = Atom{Relation: a.relation.Name, Terms: make(map[string]Term, len(a.uses))}
		for _, u := range a.uses {
			body[i].Terms[a.relation.Columns[u.column].Name] = q.terms[u.term].public()
		}
	}
	return body
}

func (t term) public() Term { return Term{Text: t.text, Constant: t.role == constant} }

// String writes the query in the text form. Its atoms name their columns, so
// the text keeps its meaning when a relation gains a column.
func (q Query) String() string {
	atoms := make([]string, len(q.atoms))
	for i, a := range q.atoms {
		terms := make([]string, len(a.uses))
		for j, u := range a.uses {
			terms[j] = a.relation.Columns[u.column].Name
			if t := q.terms[u.term].public(); t != Var(terms[j]) {
				terms[j] += ": " + t.String()
			}
		}
		atoms[i] = a.relation.Name + "{" + strings.Join(terms, ", ") + "}"
	}
	return q.name + "(" + strings.Join(q.head, ", ") + ") :- " + strings.Join(atoms, ", ") + "."
}
