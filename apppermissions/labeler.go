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
	schema     *Schema // nil if there are no views
	views      []View
	places     map[string]place // by the view's name
	banks      []bank
	byRelation [][]bank // the same banks
}

// A place says where a view is.
type place struct {
	index int // among the views
	bank  int
	bit   uint32
}

// NewLabeler indexes views of one schema, which must have different names.
// Their order is that in which labels list them.
func NewLabeler(views ...View) (*Labeler, error) {
	l := &Labeler{views: slices.Clone(views), places: map[string]place{}}
	for _, v := range views {
		if err := l.admit(v); err != nil {
			return nil, err
		}
	}
	if l.schema != nil {
		l.index()
	}
	return l, nil
}

// admit checks a view against those before it, and reserves its name.
func (l *Labeler) admit(v View) error {
	if v.relation == nil {
		return errors.New("the zero View is no security view")
	}
	if l.schema = l.views[0].relation.schema; v.relation.schema != l.schema {
		return fmt.Errorf("%s and %s are views of different schemas", l.views[0].Name(), v.Name())
	}
	if err := v.checkKey(); err != nil {
		return err
	}
	if _, taken := l.places[v.Name()]; taken {
		return fmt.Errorf("two views are named %s", v.Name())
	}
	l.places[v.Name()] = place{}
	return nil
}

// index deals each relation's views out to banks.
func (l *Labeler) index() {
	byRelation := make([][]int, len(l.schema.relations))
	for i, v := range l.views {
		byRelation[v.relation.index] = append(byRelation[v.relation.index], i)
	}
	for _, indexes := range byRelation {
		first := len(l.banks)
		for len(indexes) > 0 {
			n, tag := len(indexes), word(len(l.banks))<<bankSize
			if n > bankSize {
				n, tag = bankSize, tag|continued
			}
			for bit, i := range indexes[:n] {
				l.places[l.views[i].Name()] = place{index: i, bank: len(l.banks), bit: 1 << bit}
			}
			l.banks, indexes = append(l.banks, newBank(tag, l.views, indexes[:n])), indexes[n:]
		}
		l.byRelation = append(l.byRelation, l.banks[first:])
	}
}

// Views returns the security views, in their order.
func (l *Labeler) Views() []View { return slices.Clone(l.views) }

// View returns the view of that name. The error for an unknown name suggests a known one.
func (l *Labeler) View(name string) (View, error) {
	if at, ok := l.places[name]; ok {
		return l.views[at.index], nil
	}
	return View{}, l.unknown(name)
}

func (l *Labeler) unknown(name string) error {
	return fmt.Errorf("there is no view named %q%s", name, hint(name, slices.Sorted(maps.Keys(l.places))))
}

// Label returns what the queries disclose together. With none, it is ⊥.
func (l *Labeler) Label(queries ...Query) (label Label) {
	var room [16]word // enough for most labels to be built without allocating
	words := vectors(room[:0])
	for p := range pieces(queries) {
		r := p.atom.relation
		if r.schema != l.schema {
			return Label{}
		}
		banks, found := l.byRelation[r.index], uint32(0)
		for i := range banks {
			views := banks[i].cover(p)
			words, found = append(words, banks[i].tag|word(views)), found|views
		}
		if found == 0 {
			return Label{}
		}
	}
	label.labeler = l
	label.atoms.set(words)
	return label
}

func (l *Labeler) names(indexes []int) []string {
	names := make([]string, len(indexes))
	for i, index := range indexes {
		names[i] = l.views[index].Name()
	}
	return names
}
