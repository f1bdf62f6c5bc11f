package disclosure

import (
	"maps"
	"slices"

	"github.com/lamplight/lamplight/apppermissions"
	"github.com/lamplight/lamplight/graphapi/internal/operation"
)

type (
	atom  = apppermissions.Atom
	terms = map[string]apppermissions.Term
)

// A rule is one way in which a field gets its value. The field discloses what
// all of its rules that may apply do. Each atom may be nil.
type rule struct {
	// from matches the row that has the field. Its constants are conditions, and
	// its variables carry values to the other atoms. The columns that it names
	// outside the key are read. Without it the rule applies to any row.
	from *atom
	// readsFrom says that all of from is read, even if it names only the key.
	readsFrom bool
	// scan matches other rows that are read, or the change that is made.
	scan *atom
	// yield matches the rows of the field's value, which are not read until
	// their own fields are. Without it, the value is part of the same row.
	yield *atom
	// only names a Boolean argument without which the rule does not apply.
	only string
}

// A binding says how an argument bears on the rows that a field scans.
type binding struct {
	argument string
	columns  []string
	equals   bool // the one column equals the argument; otherwise the columns are searched
}

// matches reports whether the rule may apply to a row.
func (r rule) matches(on row) bool {
	if r.from == nil {
		return true
	}
	if !on.isOf(r.from.Relation) {
		return false
	}
	for i, c := range on.relation.columns {
		if have, known := on.value(i); known && r.from.Terms[c.name].Constant && r.from.Terms[c.name] != have {
			return false
		}
	}
	return true
}

// enabled reports whether these arguments may let the rule apply.
func (r rule) enabled(arguments map[string]operation.Value) bool {
	return r.only == "" || arguments[r.only].Bool() || arguments[r.only].Kind == operation.Unknown
}

// depthFrom returns the depth of the rows that the rule yields on a row which it matches. The way up
// retraces the way down, so possible is false for a rule that would find the wrong kind of parent.
func (r rule) depthFrom(on row) (depth int, possible bool) {
	switch {
	case r.yield == nil:
		return on.depth, true
	case r.carries("id", "parent") && (on.depth > 0 || on.isOf("Post")):
		return on.depth + 1, true
	case r.carries("parent", "id") && on.depth > 0:
		return on.depth - 1, (on.depth == 1) == (r.yield.Relation == "Post")
	}
	return 0, true
}

// carries reports whether a column of the row that has the field equals one of the rows that it yields.
func (r rule) carries(from, to string) bool {
	if r.from == nil {
		return false
	}
	term, named := r.from.Terms[from]
	return named && r.yield.Terms[to] == term
}

// apply returns the bodies of the queries that the rule asks about a row which
// it matches, and the row of the field's value.
func (r rule) apply(on row, given terms) (bodies [][]atom, next row) {
	var (
		body    []atom
		carried = terms{} // by variable
	)
	if r.from != nil {
		from, tested := on.atom(), on.atom()
		reads, tests := r.readsFrom, false
		for i, c := range on.relation.columns {
			term, named := r.from.Terms[c.name]
			if !named {
				continue
			}
			have, known := on.value(i)
			switch {
			case known && !term.Constant:
				carried[term.Text], term = have, have
			case !known && term.Constant:
				// Which rule applies shows in the answer, so the condition is read too.
				tested.Terms[c.name], tests = apppermissions.Var(c.name), true
			}
			from.Terms[c.name], reads = term, reads || !c.key
		}
		if tests {
			bodies = append(bodies, []atom{tested})
		}
		if reads {
			body = append(body, from)
		}
	}
	if r.scan != nil {
		body = append(body, substitute(*r.scan, carried, given))
	}
	if len(body) > 0 {
		bodies = append(bodies, body)
	}
	switch r.yield {
	case nil:
		return bodies, on
	case r.scan:
		return bodies, rowOf(body[len(body)-1])
	}
	return bodies, rowOf(substitute(*r.yield, carried, nil))
}

// substitute returns a with known values in place of its variables, and with the given columns.
func substitute(a atom, known, given terms) atom {
	a.Terms = maps.Clone(a.Terms)
	for column, term := range a.Terms {
		if value, ok := known[term.Text]; ok && !term.Constant {
			a.Terms[column] = value
		}
	}
	maps.Copy(a.Terms, given)
	return a
}

// given returns the terms that arguments put in the columns of a scanned atom.
// A value that is a plain constant of its column selects. Any other, such as a
// variable that is not bound yet, could be anything, so its column is read.
func given(scan *atom, bindings []binding, arguments map[string]operation.Value) terms {
	if scan == nil {
		return nil
	}
	r, found := relationNamed(scan.Relation), terms{}
	for _, b := range bindings {
		value := arguments[b.argument]
		if value.Kind == operation.Null {
			continue
		}
		for _, name := range b.columns {
			c := r.columns[r.index(name)]
			scalar := !slices.Contains([]operation.Kind{operation.Unknown, operation.List, operation.Object}, value.Kind)
			if b.equals && scalar && (len(c.values) == 0 || c.index(value.Text) >= 0) {
				found[name] = apppermissions.Const(value.Text)
			} else {
				found[name] = apppermissions.Var("given_" + name)
			}
		}
	}
	return found
}

// query returns the query with this body. Every variable is in its head: a
// response shows the values that it selects, and nests them by those that join.
func query(schema *apppermissions.Schema, name string, body []atom) (apppermissions.Query, error) {
	var head []string
	for _, a := range body {
		for _, c := range relationNamed(a.Relation).columns {
			if t, ok := a.Terms[c.name]; ok && !t.Constant && !slices.Contains(head, t.Text) {
				head = append(head, t.Text)
			}
		}
	}
	return schema.NewQuery(name, head, body...)
}
