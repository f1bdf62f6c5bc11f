package apppermissions

import "slices"

// Determines reports whether w has an equivalent rewriting in terms of v, so
// that whoever knows v's answer knows w's.
func (v View) Determines(w View) bool {
	if v.relation != w.relation {
		return w.relation == nil
	}
	return determines(v.cells, w.cells)
}

// determines is Determines for the cells of two views of one relation.
func determines(v, w []cell) bool {
	for i := range v {
		have, want := &v[i], &w[i]
		switch have.role {
		case distinguished:
			// A rewriting can do anything with an exposed column, but it cannot
			// get back the rows that v left out by repeating a variable.
			if have.back != 0 && !same(w, i, i-int(have.back)) {
				return false
			}
			if want.role == existential && v[i-int(want.back)].role != distinguished {
				return false
			}
		case blank, existential, constant:
			if *have != *want {
				return false
			}
		}
	}
	return true
}

// same reports whether two different columns hold one term.
func same(cells []cell, i, j int) bool {
	a, b := cells[i], cells[j]
	if a.role != b.role || a.role == blank {
		return false
	}
	if a.role == constant {
		return a.value == b.value
	}
	return i-int(a.back) == j-int(b.back)
}

// Below reports whether w1 ⪯ w2 in the disclosure order (section 3.1): the
// views of w2 determine each view of w1.
func Below(w1, w2 []View) bool {
	for _, v := range w1 {
		if !v.below(w2) {
			return false
		}
	}
	return true
}

func (v View) below(views []View) bool {
	determined := func(part View) bool {
		return slices.ContainsFunc(views, func(w View) bool { return w.Determines(part) })
	}
	if v.relation == nil || determined(v) {
		return true
	}
	if !v.relation.keyed() {
		return false
	}
	for p := range pieces([]Query{v.Query()}) {
		if !determined(p.view(nil)) {
			return false
		}
	}
	return true
}

// GLB returns the greatest lower bound of two sets of views: what can be
// learned from either set alone (section 5.1).
func GLB(w1, w2 []View) []View {
	var overlap []View
	for _, a := range w1 {
		for _, b := range w2 {
			if v, ok := meet(a, b); ok {
				overlap = include(overlap, v)
			}
		}
	}
	return overlap
}

// meet is the paper's GLBSingleton. It is false where the views share nothing.
func meet(a, b View) (View, bool) {
	if a.relation != b.relation || a.relation == nil {
		return View{}, false
	}
	v := View{relation: a.relation, cells: unify(a.cells, b.cells)}
	// The unifier may put a constant, or an equality, on a column that one of
	// the views hides (Examples 5.1 and 5.3).
	return v, a.Determines(v) && b.Determines(v)
}

// unify is the paper's GenMGU. Where it should fail it picks one side, which
// the other then does not determine.
func unify(a, b []cell) []cell {
	cells := make([]cell, len(a))
	// Columns that share a variable on either side form a class. Each column's
	// back leads towards the first of its class, whose cell speaks for it.
	first := func(i int) int {
		for cells[i].back != 0 {
			i -= int(cells[i].back)
		}
		return i
	}
	link := func(i, j int) {
		low, high := min(first(i), first(j)), max(first(i), first(j))
		if low != high {
			cells[low], cells[high] = stricter(cells[low], cells[high]), cell{back: narrow(high - low)}
		}
	}
	for i := range cells {
		cells[i] = stricter(a[i], b[i])
		if a[i].back != 0 || b[i].back != 0 {
			link(i, i-int(a[i].back))
			link(i, i-int(b[i].back))
		}
	}
	for i := range cells {
		if cells[i].back == 0 {
			continue
		}
		j := first(i)
		if cells[j].role == blank {
			cells[j].role = existential
		}
		if cells[i] = cells[j]; cells[j].role != constant {
			cells[i].back = narrow(i - j)
		}
	}
	return cells
}

// stricter unifies two terms: a distinguished variable yields to anything else.
func stricter(a, b cell) cell {
	if a.role == distinguished {
		a = b
	}
	a.back = 0
	return a
}
