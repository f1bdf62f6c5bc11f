package apppermissions

import (
	"fmt"
	"slices"
)

// A View is a query of one atom, in a normal form that forgets the names and
// the order of its variables. It never changes. The zero View discloses
// nothing and determines nothing.
type View struct {
	line     int
	name     string
	relation *relation
	cells    []cell // by column
}

// A cell is a term of a view. An existential variable that occurs once is blank.
type cell struct {
	role  role
	back  int32  // how many columns earlier a variable first occurs
	value string // of a constant
}

// View returns q as a security view. It must have one atom. If its relation has
// a key, it must expose or fix each key column, and select on no other column.
func (q Query) View() (View, error) {
	if len(q.atoms) != 1 {
		return View{}, fmt.Errorf("%s has %d atoms, and a view has exactly one", q.name, len(q.atoms))
	}
	p := piece{query: &q, atom: &q.atoms[0], uses: q.atoms[0].uses}
	v := p.wholeView(nil)
	v.name = q.name
	if err := v.checkKey(); err != nil {
		return View{}, err
	}
	return v, nil
}

func (v View) checkKey() error {
	if !v.relation.keyed() {
		return nil
	}
	for i, c := range v.cells {
		column, first := v.relation.Columns[i], v.relation.Columns[i-int(c.back)]
		switch {
		case column.Key && c.role != distinguished && c.role != constant:
			return fmt.Errorf("%s must expose or fix %s, which is in the key of %s", v.name, column.Name, v.relation.Name)
		case !column.Key && (c.role == constant || c.back != 0):
			return v.selectsOn(column)
		case !first.Key && c.back != 0:
			return v.selectsOn(first)
		}
	}
	return nil
}

func (v View) selectsOn(c Column) error {
	return fmt.Errorf("%s selects on %s, but a view of %s may select only on its key", v.name, c.Name, v.relation.Name)
}

// Name returns the view's name. One that [Dissect] or [GLB] made is named V.
func (v View) Name() string {
	if v.name == "" {
		return "V"
	}
	return v.name
}

// Query returns the view as a query, with each variable named after the first
// column that holds it.
func (v View) Query() Query {
	if v.relation == nil {
		return Query{}
	}
	q := Query{name: v.Name()}
	terms := map[string]Term{}
	for i, c := range v.cells {
		column := v.relation.Columns[i].Name
		switch c.role {
		case constant:
			terms[column] = Const(c.value)
		case existential, distinguished:
			terms[column] = Var(v.relation.Columns[i-int(c.back)].Name)
		case blank:
		}
		if c == (cell{role: distinguished}) {
			q.head = append(q.head, column)
		}
	}
	q.add(v.relation, terms, map[Term]int32{})
	return q
}

// String writes the view in the text form. Equivalent views with one name have
// one text, which keeps its meaning when the relation gains a column.
func (v View) String() string { return v.Query().String() }

// include adds v to a set of views, unless an equivalent one is there.
func include(views []View, v View) []View {
	for _, other := range views {
		if other.relation == v.relation && slices.Equal(other.cells, v.cells) {
			return views
		}
	}
	return append(views, v)
}

// Line returns where [Schema.ParseViews] found the view, or 0 if it was made otherwise.
func (v View) Line() int { return v.line }
