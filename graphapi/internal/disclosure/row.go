package disclosure

import (
	"strings"

	"github.com/lamplight/lamplight/apppermissions"
)

// A row is what the path to a GraphQL value says about it: which relation it
// comes from, and which enumerated columns are known. There are few different
// rows, which keeps the analysis linear in the operation. The zero row stands
// for a root.
type row struct {
	relation *relation
	known    string // a byte for each column: 0, or 1 + the index of its value
	// depth is how many steps it hangs under its post, or 0 if the path does not tell.
	depth int
}

func (r row) isOf(relation string) bool { return r.relation != nil && r.relation.name == relation }

// rowOf returns what the constants of an atom say about the rows that match it.
func rowOf(a apppermissions.Atom) row {
	r := relationNamed(a.Relation)
	known := make([]byte, len(r.columns))
	for i, c := range r.columns {
		if t := a.Terms[c.name]; t.Constant {
			known[i] = byte(1 + c.index(t.Text))
		}
	}
	return row{relation: r, known: string(known)}
}

// value returns the value of column i, if it is known.
func (r row) value(i int) (apppermissions.Term, bool) {
	if r.known[i] == 0 {
		return apppermissions.Term{}, false
	}
	return apppermissions.Const(r.relation.columns[i].values[r.known[i]-1].text), true
}

// isMine reports whether the path has settled that the row is the member's own.
func (r row) isMine() bool {
	i := r.relation.index("whose")
	if i < 0 {
		return false
	}
	whose, known := r.value(i)
	return known && whose.Text == me
}

// atom returns the atom that selects such rows, as far as a view can: by their key.
func (r row) atom() apppermissions.Atom {
	a := apppermissions.Atom{Relation: r.relation.name, Terms: map[string]apppermissions.Term{}}
	for i, c := range r.relation.columns {
		if t, ok := r.value(i); ok && c.key {
			a.Terms[c.name] = t
		}
	}
	return a
}

// cases returns a row for each combination of the enumerated values that r leaves open.
func (r row) cases() []row {
	if r.relation != nil {
		for i, c := range r.relation.columns {
			if r.known[i] != 0 || len(c.values) == 0 {
				continue
			}
			var cases []row
			for v := range c.values {
				known := []byte(r.known)
				known[i] = byte(1 + v)
				cases = append(cases, row{relation: r.relation, known: string(known)}.cases()...)
			}
			return cases
		}
	}
	return []row{r}
}

func (r row) String() string {
	if r.relation == nil {
		return "the root"
	}
	var terms []string
	for i, c := range r.relation.columns {
		if t, ok := r.value(i); ok {
			terms = append(terms, c.name+": "+t.String())
		}
	}
	return r.relation.name + "{" + strings.Join(terms, ", ") + "}"
}
