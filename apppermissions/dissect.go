package apppermissions

import (
	"slices"
	"sync"
)

// Dissect folds each query and returns single-atom views that together
// determine them all (section 5.2). A variable that joins two atoms becomes
// distinguished. An atom over a relation with a key is split further, into one
// view for each column that it uses beside the key.
func Dissect(queries ...Query) []View {
	var views []View
	dissect(queries, func(p *piece) bool {
		views = include(views, View{relation: p.relation, cells: slices.Clone(p.cells)})
		return true
	})
	return views
}

// A piece is a view that lasts only until the next one is made.
type piece struct {
	View
	used []int32 // the columns that are not blank
}

// A dissector is the memory that dissecting needs.
type dissector struct {
	folder
	piece
	blanks []cell // blank between atoms; piece.cells is a prefix of it
}

var dissectors = sync.Pool{New: func() any { return new(dissector) }}

// dissect shows each piece to visit, and stops as soon as that returns false.
// All three labelers get their atoms from here.
func dissect(queries []Query, visit func(*piece) bool) bool {
	d := dissectors.Get().(*dissector) //nolint:errcheck,forcetypeassert // The pool holds nothing else.
	ok := true
	for i := 0; ok && i < len(queries); i++ {
		q := &queries[i]
		kept := d.fold(q)
		for rest := kept; ok && rest != 0; rest &= rest - 1 {
			ok = d.visitAtom(q, &q.atoms[rest.first()], kept, visit)
		}
	}
	dissectors.Put(d)
	return ok
}

func (d *dissector) visitAtom(q *Query, a *atom, kept atomSet, visit func(*piece) bool) bool {
	if len(d.blanks) < len(a.terms) {
		d.blanks = make([]cell, len(a.terms))
	}
	d.relation, d.cells = a.relation, d.blanks[:len(a.terms)]
	defer d.keep(0)
	if len(a.relation.key) > 0 {
		return d.split(q, a, kept, visit)
	}
	for _, u := range a.uses {
		if c := q.cell(u, kept); c.role != blank {
			d.set(u.column, c)
		}
	}
	return visit(&d.piece)
}

// split visits the key with each other column in turn, or alone if there is none.
func (d *dissector) split(q *Query, a *atom, kept atomSet, visit func(*piece) bool) bool {
	for _, column := range a.relation.key {
		d.set(column, q.keyCell(a, column))
	}
	visited := false
	for _, u := range a.uses {
		c := q.cell(u, kept)
		if c.role == blank || a.relation.Columns[u.column].Key {
			continue
		}
		if c.role != constant {
			// A repeated variable now joins two pieces.
			c = cell{role: distinguished}
		}
		d.set(u.column, c)
		if visited = true; !visit(&d.piece) {
			return false
		}
		d.keep(len(a.relation.key))
	}
	return visited || visit(&d.piece)
}

// cell returns what a term becomes once its atom stands alone.
func (q *Query) cell(u use, kept atomSet) cell {
	switch t := &q.terms[u.term]; {
	case t.role == constant:
		return cell{role: constant, value: t.text}
	case t.role == distinguished || (t.atoms&kept).len() > 1:
		return cell{role: distinguished, back: u.back}
	case u.repeated:
		return cell{role: existential, back: u.back}
	}
	return cell{}
}

// keyCell returns what stands in a key column of every piece of a. The pieces
// are joined on the key, so its variables are all distinguished.
func (q *Query) keyCell(a *atom, column int32) cell {
	id := a.terms[column]
	if id == unconstrained {
		return cell{role: distinguished}
	}
	if t := &q.terms[id]; t.role == constant {
		return cell{role: constant, value: t.text}
	}
	first := a.relation.key[slices.IndexFunc(a.relation.key, func(k int32) bool { return a.terms[k] == id })]
	return cell{role: distinguished, back: column - first}
}

func (p *piece) set(column int32, c cell) {
	p.cells[column] = c
	p.used = append(p.used, column)
}

// keep blanks all but the first n columns that were set.
func (p *piece) keep(n int) {
	for _, column := range p.used[n:] {
		p.cells[column] = cell{}
	}
	p.used = p.used[:n]
}
