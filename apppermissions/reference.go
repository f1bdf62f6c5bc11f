package apppermissions

import (
	"cmp"
	"slices"
)

// NaiveLabel is the labeler of section 3.3: of the given labels, it returns the
// least that is above the queries, or false for ⊤. The labels must be closed
// under [GLB], which takes exponentially many, so it serves only as an oracle.
func NaiveLabel(labels [][]View, queries ...Query) ([]View, bool) {
	type ranked struct {
		label []View
		rank  int // the number of labels below it, which sorts them by disclosure
	}
	asked := Dissect(queries...)
	var above []ranked
	for _, label := range labels {
		if Below(asked, label) {
			above = append(above, ranked{label: label})
		}
	}
	if len(above) == 0 {
		return nil, false
	}
	for i := range above {
		for _, other := range above {
			if Below(other.label, above[i].label) {
				above[i].rank++
			}
		}
	}
	return slices.MinFunc(above, func(a, b ranked) int { return cmp.Compare(a.rank, b.rank) }).label, true
}

// LabelGen is the labeler of section 4.2: for each atom of the queries, the
// [GLB] of the security views that determine it, or false for ⊤. A view may come
// more than once. It folds and dissects with the same code as [Labeler], whose
// baseline it is.
func LabelGen(views []View, queries ...Query) ([]View, bool) {
	var cells [40]cell // enough for most atoms to be compared without allocating
	atoms := 0
	for i := range queries {
		atoms += len(queries[i].atoms)
	}
	label := make([]View, 0, atoms)
	for p := range pieces(queries) {
		least, found := glbLabel(views, p.atom.relation, p.view(cells[:]).cells)
		if !found {
			return nil, false
		}
		label = append(label, View{relation: p.atom.relation, cells: least})
	}
	return label, true
}

// glbLabel is GLBLabel of section 4.1, on the cells of an atom over r. It is false for ⊤.
func glbLabel(views []View, r *relation, atom []cell) (least []cell, found bool) {
	for i := range views {
		switch v := &views[i]; {
		case v.relation != r || !determines(v.cells, atom):
		case !found:
			least, found = v.cells, true
		default:
			least = unify(least, v.cells) // They share the atom, so this cannot fail.
		}
	}
	return least, found
}
