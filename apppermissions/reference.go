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
// [GLB] of the security views that determine it, or false for ⊤. It folds and
// dissects with the same code as [Labeler], whose baseline it is.
func LabelGen(views []View, queries ...Query) ([]View, bool) {
	var label []View
	ok := dissect(queries, func(p *piece) bool {
		least, found := glbLabel(views, p.view())
		label = include(label, least)
		return found
	})
	if !ok {
		return nil, false
	}
	return label, true
}

// glbLabel is GLBLabel of section 4.1.
func glbLabel(views []View, atom View) (least View, found bool) {
	for _, v := range views {
		switch {
		case !v.Determines(atom):
		case found:
			least, _ = meet(least, v) // They share the atom at least.
		default:
			least, found = v, true
		}
	}
	return least, found
}
