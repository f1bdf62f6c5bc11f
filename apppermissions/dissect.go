package apppermissions

import (
	"iter"
	"slices"
)

// Dissect folds each query and returns single-atom views that together
// determine them all (section 5.2). A variable that joins two atoms becomes
// distinguished. An atom over a relation with a key is split further, into one
// view for each column that it uses beside the key.
func Dissect(queries ...Query) []View {
	var views []View
	for p := range pieces(queries) {
		views = include(views, p.view(nil))
	}
	return views
}

// A piece is an atom of a folded query or, if its relation has a key, the key
// and at most one other column. It points into the query and copies nothing.
type piece struct {
	query  *Query
	atom   *atom
	uses   []use   // those of the atom that it holds, but for the key
	others atomSet // the other atoms that folding left
}

// pieces yields the pieces of the queries, each of which lasts until the next.
// All three labelers get their atoms from here.
func pieces(queries []Query) iter.Seq[*piece] {
	return func(yield func(*piece) bool) {
		var p piece
		for i := range queries {
			p.query = &queries[i]
			kept := p.query.fold()
			for rest := kept; rest != 0; rest &= rest - 1 {
				p.atom, p.others = &p.query.atoms[rest.first()], kept.without(rest.first())
				for todo, more := p.atom.uses, true; more; more = len(todo) > 0 {
					if p.uses, todo = todo, nil; p.atom.relation.keyed() {
						p.uses, todo = p.split(p.uses)
					}
					if !yield(&p) {
						return
					}
				}
			}
		}
	}
}

// split returns the first of the uses that makes a piece with the key, if any
// does, and the uses from the next such one on.
func (p *piece) split(uses []use) (first, rest []use) {
	uses = p.skip(uses)
	if len(uses) == 0 {
		return nil, nil
	}
	return uses[:1], p.skip(uses[1:])
}

// skip drops the leading uses that are blank or in the key.
func (p *piece) skip(uses []use) []use {
	for len(uses) > 0 && (p.standing(uses[0]) == blank || p.atom.relation.Columns[uses[0].column].Key) {
		uses = uses[1:]
	}
	return uses
}

// joins reports whether another atom has the term too.
func (p *piece) joins(u use) bool { return p.query.occurs[u.term]&p.others != 0 }

// standing returns the role of a term once its atom stands alone.
func (p *piece) standing(u use) role {
	if u.free() && p.joins(u) {
		return distinguished
	}
	return u.role
}

// view returns the piece as a view, whose cells take over room if they fit.
func (p *piece) view(room []cell) View {
	r := p.atom.relation
	if !r.keyed() {
		return p.wholeView(room)
	}
	// Split pieces are joined again, so all their variables are distinguished.
	v := blankView(r, room)
	for i, column := range r.key {
		v.cells[column] = p.rejoined(column, r.key[:i])
	}
	for _, u := range p.uses {
		v.cells[u.column] = p.rejoined(u.column, nil)
	}
	return v
}

// wholeView is view for a piece that was not split.
func (p *piece) wholeView(room []cell) View {
	v := blankView(p.atom.relation, room)
	for _, u := range p.uses {
		c := &v.cells[u.column]
		if c.role, c.back = p.standing(u), u.back; u.role == constant {
			c.value = p.query.terms[u.term].text
		}
	}
	return v
}

// rejoined returns a cell of a split piece, which may repeat the variable of an earlier column.
func (p *piece) rejoined(column int32, earlier []int32) cell {
	id := p.atom.columns[column]
	if id == unconstrained {
		return cell{role: distinguished}
	}
	if t := &p.query.terms[id]; t.role == constant {
		return cell{role: constant, value: t.text}
	}
	if i := slices.IndexFunc(earlier, func(other int32) bool { return p.atom.columns[other] == id }); i >= 0 {
		return cell{role: distinguished, back: column - earlier[i]}
	}
	return cell{role: distinguished}
}

func blankView(r *relation, room []cell) View {
	return View{relation: r, cells: append(room[:0], make([]cell, len(r.Columns))...)}
}
