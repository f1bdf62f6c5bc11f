package apppermissions

import "slices"

// Least returns the names of views that together cover the label, in the
// labeler's order. None can be dropped, or exchanged for one that discloses
// less. Where several such sets exist, equivalent labels give the same one.
// It is empty for ⊥, and for ⊤, which nothing covers.
func (l Label) Least() []string {
	if !l.Answerable() {
		return []string{}
	}
	c := cover{views: l.labeler.views, atoms: l.choices()}
	c.choose()
	for c.lower() {
		// Each round drops a view or moves one down the order, so this ends.
	}
	slices.Sort(c.chosen)
	return l.labeler.names(c.chosen)
}

// A cover is a choice of views with at least one for each atom.
type cover struct {
	views  []View
	atoms  [][]int // for each, the views that determine it
	chosen []int
}

// choose covers each atom with one of its least views. Atoms that leave the
// fewest options go first, since their views may cover others too.
func (c *cover) choose() {
	options := make([][]int, len(c.atoms))
	order := make([]int, len(c.atoms))
	for i, views := range c.atoms {
		order[i] = i
		options[i] = slices.DeleteFunc(slices.Clone(views), func(v int) bool {
			return slices.ContainsFunc(views, func(w int) bool { return c.less(w, v) })
		})
	}
	slices.SortStableFunc(order, func(i, j int) int { return len(options[i]) - len(options[j]) })
	for _, i := range order {
		if !overlap(c.atoms[i], c.chosen) {
			c.chosen = append(c.chosen, options[i][0])
		}
	}
}

// lower drops one view, or exchanges it for a lesser, and reports whether it could.
func (c *cover) lower() bool {
	for i, v := range c.chosen {
		others := slices.Delete(slices.Clone(c.chosen), i, i+1)
		alone := slices.DeleteFunc(slices.Clone(c.atoms), func(views []int) bool { return overlap(views, others) })
		if len(alone) == 0 {
			c.chosen = others
			return true
		}
		for _, w := range alone[0] {
			misses := func(views []int) bool { return !slices.Contains(views, w) }
			if c.less(w, v) && !slices.ContainsFunc(alone, misses) {
				c.chosen[i] = w
				return true
			}
		}
	}
	return false
}

// less reports whether view v discloses strictly less than view w.
func (c *cover) less(v, w int) bool {
	return v != w && c.views[w].Determines(c.views[v]) && !c.views[v].Determines(c.views[w])
}

func overlap(a, b []int) bool {
	return slices.ContainsFunc(a, func(v int) bool { return slices.Contains(b, v) })
}
