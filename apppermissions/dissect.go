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
		views = include(views, View{relation: p.relation, cells: slices.Clone(p.view().cells)})
		return true
	})
	return views
}

// A piece is some columns of one atom of a folded query. It lasts only until
// the next is made.
type piece struct {
	*atom
	terms []term
	kept  atomSet // the atoms that folding left
	uses  []use   // the columns that are not blank
	cells []cell  // memory for view
}

// A dissector is the memory that dissecting needs.
type dissector struct {
	folder folder
	piece  piece
}

var dissectors = sync.Pool{New: func() any { return new(dissector) }}

// dissect shows each piece to visit, and stops as soon as that returns false.
// All three labelers get their atoms from here.
func dissect(queries []Query, visit func(*piece) bool) bool {
	d := dissectors.Get().(*dissector) //nolint:forcetypeassert // The pool holds nothing else.
	p, ok := &d.piece, true
	for i := 0; ok && i < len(queries); i++ {
		q := &queries[i]
		p.terms, p.kept = q.terms, d.folder.fold(*q)
		for rest := p.kept; ok && rest != 0; rest &= rest - 1 {
			if p.atom = &q.atoms[rest.first()]; len(p.relation.key) > 0 {
				ok = p.split(visit)
			} else {
				ok = visit(p.whole())
			}
		}
	}
	dissectors.Put(d)
	return ok
}

// whole makes p all of its atom.
func (p *piece) whole() *piece {
	uses := p.uses[:0]
	for _, u := range p.atom.uses {
		if u.role = p.standing(u); u.role != blank {
			uses = append(uses, u)
		}
	}
	p.uses = uses
	return p
}

// standing returns the role of a term once its atom stands alone.
func (p *piece) standing(u use) role {
	switch {
	case u.role != existential:
		return u.role
	case (p.terms[u.term].atoms & p.kept).len() > 1:
		return distinguished
	case u.repeated:
		return existential
	}
	return blank
}

// split visits the key with each other column in turn, or alone if there is
// none. The pieces are joined again, so all their variables are distinguished.
func (p *piece) split(visit func(*piece) bool) bool {
	p.uses = p.uses[:0]
	for _, column := range p.relation.key {
		p.uses = append(p.uses, p.keyUse(column))
	}
	key, visited := len(p.uses), false
	for _, u := range p.atom.uses {
		if p.standing(u) == blank || p.relation.Columns[u.column].Key {
			continue
		}
		p.uses = append(p.uses[:key], use{column: u.column, term: u.term, role: max(u.role, distinguished)})
		if visited = true; !visit(p) {
			return false
		}
	}
	return visited || visit(p)
}

// keyUse returns a key column, given those before it in p.uses.
func (p *piece) keyUse(column int32) use {
	u := use{column: column, term: p.columns[column], role: distinguished}
	if u.term == unconstrained {
		return u
	}
	if p.terms[u.term].role == constant {
		u.role = constant
	} else if i := slices.IndexFunc(p.uses, func(earlier use) bool { return earlier.term == u.term }); i >= 0 {
		u.back = column - p.uses[i].column
	}
	return u
}

// view returns the piece as a view, which lasts as long as the piece.
func (p *piece) view() View {
	p.cells = append(p.cells[:0], make([]cell, len(p.columns))...)
	for _, u := range p.uses {
		c := &p.cells[u.column]
		if c.role, c.back = u.role, u.back; u.role == constant {
			c.value = p.terms[u.term].text
		}
	}
	return View{relation: p.relation, cells: p.cells}
}
