package apppermissions

import (
	"errors"
	"fmt"
	"maps"
	"slices"
)

// A Labeler labels queries with a fixed list of security views, as bit vectors
// (section 6.1). It takes any number of views, and is safe for concurrent use.
type Labeler struct {
	views  []View
	byName map[string]int
	places []place  // by view
	blocks []*block // by relation; nil where there is no view
	words  int      // the length of a vector over all the views
}

// A place is a view's bit among all the labeler's words.
type place struct {
	word int
	bit  uint64
}

// A block indexes the views of one relation. They have words of their own, so
// an atom's vector is as long as its relation needs, however many others exist.
type block struct {
	relation *relation
	views    []int // by bit
	offset   int   // of its first word among all the labeler's
	banks    []bank
}

// A bank indexes one word's worth of views by what each allows in a column.
type bank struct {
	plain     uint64   // the views that repeat no variable, of which the rest speaks
	knowing   []uint64 // by column: the views that expose or fix it
	selectors []selector
	repeating []int // the other views' bits, which are tried one by one
}

// A selector is a column that some view fixes to a constant.
type selector struct {
	column int
	fixing uint64 // the views that fix it
	values []selection
}

type selection struct {
	value string
	views uint64
}

const wordBits = 64

// NewLabeler indexes views of one schema, which must have different names.
// Their order is that in which labels list them.
func NewLabeler(views ...View) (*Labeler, error) {
	l := &Labeler{views: slices.Clone(views), byName: map[string]int{}, places: make([]place, len(views))}
	for i, v := range views {
		if err := l.add(i, v); err != nil {
			return nil, err
		}
	}
	for _, b := range l.blocks {
		if b == nil {
			continue
		}
		b.offset = l.words
		for bit, i := range b.views {
			if bit%wordBits == 0 {
				b.banks = append(b.banks, bank{knowing: make([]uint64, len(b.relation.Columns))})
			}
			b.banks[bit/wordBits].add(bit%wordBits, views[i])
			l.places[i] = place{word: b.offset + bit/wordBits, bit: 1 << (bit % wordBits)}
		}
		l.words += len(b.banks)
	}
	return l, nil
}

func (l *Labeler) add(i int, v View) error {
	if v.relation == nil {
		return errors.New("the zero View is no security view")
	}
	if v.relation.schema != l.views[0].relation.schema {
		return fmt.Errorf("%s and %s are views of different schemas", l.views[0].Name(), v.Name())
	}
	if err := v.checkKey(); err != nil {
		return err
	}
	if _, taken := l.byName[v.Name()]; taken {
		return fmt.Errorf("two views are named %s", v.Name())
	}
	l.byName[v.Name()] = i
	if l.blocks == nil {
		l.blocks = make([]*block, len(v.relation.schema.relations))
	}
	if l.blocks[v.relation.index] == nil {
		l.blocks[v.relation.index] = &block{relation: v.relation}
	}
	b := l.blocks[v.relation.index]
	b.views = append(b.views, i)
	return nil
}

func (b *bank) add(bit int, v View) {
	if slices.ContainsFunc(v.cells, func(c cell) bool { return c.back != 0 }) {
		b.repeating = append(b.repeating, bit)
		return
	}
	b.plain |= 1 << bit
	for column, c := range v.cells {
		if c.role != blank {
			b.knowing[column] |= 1 << bit
		}
		if c.role == constant {
			s := entry(&b.selectors, selector{column: column}, func(s selector) bool { return s.column == column })
			s.fixing |= 1 << bit
			entry(&s.values, selection{value: c.value}, func(s selection) bool { return s.value == c.value }).views |= 1 << bit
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

// Views returns the security views, in their order.
func (l *Labeler) Views() []View { return slices.Clone(l.views) }

// View returns the view of that name. The error for an unknown name suggests a known one.
func (l *Labeler) View(name string) (View, error) {
	if i, ok := l.byName[name]; ok {
		return l.views[i], nil
	}
	return View{}, fmt.Errorf("there is no view named %q%s", name, hint(name, slices.Sorted(maps.Keys(l.byName))))
}

// Label returns what the queries disclose together. With none, it is ⊥.
func (l *Labeler) Label(queries ...Query) Label {
	var (
		room    [32]uint64 // enough for most labels to be built without allocating
		vectors = vectors(room[:0])
	)
	covered := dissect(queries, func(p *piece) bool {
		if p.relation.index >= len(l.blocks) {
			return false
		}
		b := l.blocks[p.relation.index]
		if b == nil || b.relation != p.relation {
			return false
		}
		start, found := len(vectors), uint64(0)
		vectors = append(vectors, header(b))
		for i := range b.banks {
			word := l.cover(b, i, p)
			vectors, found = append(vectors, word), found|word
		}
		vectors = vectors.settle(start)
		return found != 0
	})
	if !covered {
		return Label{}
	}
	return Label{labeler: l, vectors: append([]uint64(nil), vectors...)}
}

// cover returns the views in one bank of b that determine p: those that expose
// or agree with each of its columns, and fix no other.
func (l *Labeler) cover(b *block, i int, p *piece) uint64 {
	bank := &b.banks[i]
	views := bank.plain
	for _, u := range p.uses {
		views &= bank.knowing[u.column]
	}
	for j := range bank.selectors {
		s := &bank.selectors[j]
		views &^= s.fixing &^ s.agreeing(p)
	}
	if len(bank.repeating) > 0 {
		atom := p.view()
		for _, bit := range bank.repeating {
			if l.views[b.views[i*wordBits+bit]].Determines(atom) {
				views |= 1 << bit
			}
		}
	}
	return views
}

// agreeing returns the views that fix the column to the constant that p has there.
func (s *selector) agreeing(p *piece) uint64 {
	// Views select only on keys where there are any, so splitting never drops the column.
	if id := p.columns[s.column]; id != unconstrained && p.terms[id].role == constant {
		for _, selected := range s.values {
			if selected.value == p.terms[id].text {
				return selected.views
			}
		}
	}
	return 0
}

func (l *Labeler) names(indexes []int) []string {
	names := make([]string, len(indexes))
	for i, index := range indexes {
		names[i] = l.views[index].Name()
	}
	return names
}
