package apppermissions

import (
	"slices"
	"strings"
)

// A Label is what some queries disclose, in terms of one labeler's views. It
// never changes. The zero Label is ⊤: no set of views determines the queries,
// and no policy allows them.
type Label struct {
	labeler *Labeler
	atoms   packed
}

// Answerable reports whether the label is below ⊤.
func (l Label) Answerable() bool { return l.labeler != nil }

// Union returns what the two labels disclose together. For labels of different
// labelers it is ⊤.
func (l Label) Union(other Label) Label {
	if l.labeler != other.labeler {
		return Label{}
	}
	if !other.Below(l) {
		l.atoms.set(l.atoms.vectors().union(other.atoms.vectors()))
	}
	return l
}

// Below reports whether l discloses no more than other. Labels of different
// labelers are not comparable, unless other is ⊤.
func (l Label) Below(other Label) bool {
	if l.labeler != other.labeler {
		return !other.Answerable()
	}
	for v := range l.atoms.vectors().each {
		if !other.atoms.vectors().above(v) {
			return false
		}
	}
	return true
}

// Atoms returns the paper's ℓ⁺: for each atom, the names of all the views that
// determine it. An atom that adds nothing to another is left out. Equivalent
// labels give equal lists, and ⊤ gives none.
func (l Label) Atoms() [][]string {
	var atoms [][]string
	for _, views := range l.choices() {
		atoms = append(atoms, l.labeler.names(views))
	}
	return atoms
}

// choices returns, in a fixed order, the indexes of the views for each atom
// that adds something to the others.
func (l Label) choices() [][]int {
	var choices [][]int
	for v := range vectors(nil).union(l.atoms.vectors()).each {
		choices = append(choices, l.labeler.viewsOf(v))
	}
	slices.SortFunc(choices, slices.Compare)
	return choices
}

// String writes the label as "⊤", "⊥", or its atoms, such as "{V1} {V3 | V6}".
func (l Label) String() string {
	switch {
	case !l.Answerable():
		return "⊤"
	case len(l.atoms.vectors()) == 0:
		return "⊥"
	}
	var atoms []string
	for _, names := range l.Atoms() {
		atoms = append(atoms, "{"+strings.Join(names, " | ")+"}")
	}
	return strings.Join(atoms, " ")
}
