package apppermissions

import "slices"

// A bank indexes up to bankSize views of one relation by what each allows in a
// column, so that an atom is compared with all of them at once. A relation has
// banks of its own, so its labels are short however many others exist.
type bank struct {
	tag       word     // what its words hold beside their views
	plain     uint32   // the views that repeat no variable, of which the next two speak
	knowing   []uint32 // by column: the views that expose or fix it
	selectors []selector
	repeaters []repeater
	views     []int // by bit: the index in the labeler
}

// A selector is a column that some view fixes to a constant.
type selector struct {
	column int
	fixing uint32 // the views that fix it
	values []selection
}

type selection struct {
	value string
	views uint32
}

// A repeater is a view that repeats a variable. Such views are tried one by one.
type repeater struct {
	cells []cell
	bit   uint32
}

// newBank indexes those of the views whose indexes are given.
func newBank(tag word, views []View, indexes []int) bank {
	b := bank{tag: tag, knowing: make([]uint32, len(views[indexes[0]].cells)), views: indexes}
	for bit, i := range indexes {
		b.add(1<<bit, views[i].cells)
	}
	return b
}

func (b *bank) add(bit uint32, cells []cell) {
	if slices.ContainsFunc(cells, func(c cell) bool { return c.back != 0 }) {
		b.repeaters = append(b.repeaters, repeater{cells: cells, bit: bit})
		return
	}
	b.plain |= bit
	for column, c := range cells {
		if c.role != blank {
			b.knowing[column] |= bit
		}
		if c.role == constant {
			s := entry(&b.selectors, selector{column: column}, func(s selector) bool { return s.column == column })
			s.fixing |= bit
			entry(&s.values, selection{value: c.value}, func(s selection) bool { return s.value == c.value }).views |= bit
		}
	}
}

// entry finds the wanted element of a list, after appending fresh if there is none.
func entry[T any](list *[]T, fresh T, wanted func(T) bool) *T {
	i := slices.IndexFunc(*list, wanted)
	if i < 0 {
		i, *list = len(*list), append(*list, fresh)
	}
	return &(*list)[i]
}

// cover returns the views that determine p: those that expose or agree with each
// of its columns, and fix no other. Every view knows the key, if there is one.
func (b *bank) cover(p *piece) uint32 {
	views, knowing := b.plain, b.knowing
	for _, u := range p.uses {
		if u.role != blank || p.joins(u) {
			views &= knowing[u.column]
		}
	}
	for i := range b.selectors {
		s := &b.selectors[i]
		views &^= s.fixing &^ s.agreeing(p)
	}
	if len(b.repeaters) > 0 {
		views |= b.coverByRepeaters(p)
	}
	return views
}

// agreeing returns the views that fix the column to the constant that p has there.
func (s *selector) agreeing(p *piece) uint32 {
	// Views select only on keys where there are any, so splitting never drops the column.
	id := p.atom.columns[s.column]
	if id == unconstrained {
		return 0
	}
	if t := &p.query.terms[id]; t.role == constant {
		for _, selected := range s.values {
			if selected.value == t.text {
				return selected.views
			}
		}
	}
	return 0
}

func (b *bank) coverByRepeaters(p *piece) (views uint32) {
	var room [16]cell
	atom := p.view(room[:])
	for _, v := range b.repeaters {
		if determines(v.cells, atom.cells) {
			views |= v.bit
		}
	}
	return views
}
