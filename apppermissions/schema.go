package apppermissions

import (
	"fmt"
	"slices"
	"strings"
)

// A Relation declares a table.
type Relation struct {
	Name    string
	Columns []Column
}

// A Column declares an attribute of a relation.
type Column struct {
	Name string
	// Key says that the column is one of those that together identify a row.
	Key bool
	// Values, unless empty, are the only constants that queries may give it.
	Values []string
}

// A Schema is a set of relations. It never changes. Queries, views and labels
// of different schemas never cover each other, however alike the schemas are.
type Schema struct {
	relations []*relation
	byName    map[string]*relation
}

type relation struct {
	Relation
	schema   *Schema
	index    int     // in the schema
	key      []int32 // the positions of the key's columns
	position map[string]int
}

// NewSchema checks and copies the declarations.
func NewSchema(relations ...Relation) (*Schema, error) {
	s := &Schema{byName: map[string]*relation{}}
	for _, r := range relations {
		if err := s.declare(r); err != nil {
			return nil, err
		}
	}
	return s, nil
}

func (s *Schema) declare(declared Relation) error {
	switch {
	case !isName(declared.Name):
		return fmt.Errorf("%q cannot name a relation", declared.Name)
	case s.byName[declared.Name] != nil:
		return fmt.Errorf("the relation %s is declared twice", declared.Name)
	}
	r := &relation{Relation: Relation{Name: declared.Name}, schema: s, index: len(s.relations), position: map[string]int{}}
	for i, c := range declared.Columns {
		if !isName(c.Name) {
			return fmt.Errorf("%q cannot name a column of %s", c.Name, r.Name)
		}
		if _, taken := r.position[c.Name]; taken {
			return fmt.Errorf("%s has two columns named %s", r.Name, c.Name)
		}
		c.Values = slices.Clone(c.Values)
		r.Columns = append(r.Columns, c)
		r.position[c.Name] = i
		if c.Key {
			r.key = append(r.key, narrow(i))
		}
	}
	s.relations = append(s.relations, r)
	s.byName[r.Name] = r
	return nil
}

func (s *Schema) relation(name string) (*relation, error) {
	if r := s.byName[name]; r != nil {
		return r, nil
	}
	names := make([]string, len(s.relations))
	for i, r := range s.relations {
		names[i] = r.Name
	}
	return nil, fmt.Errorf("there is no relation %s%s", name, hint(name, names))
}

func (r *relation) keyed() bool { return len(r.key) > 0 }

func (r *relation) column(name string) (int, error) {
	if i, ok := r.position[name]; ok {
		return i, nil
	}
	return 0, fmt.Errorf("%s has no column %s%s", r.Name, name, hint(name, r.columnNames()))
}

func (r *relation) columnNames() []string {
	names := make([]string, len(r.Columns))
	for i, c := range r.Columns {
		names[i] = c.Name
	}
	return names
}

// check catches a misspelt constant, and one that lacks its quotes. As a
// variable, the latter would select every row.
func (c Column) check(t Term) error {
	switch listed := slices.Contains(c.Values, t.Text); {
	case t.Constant && !listed && len(c.Values) > 0:
		return fmt.Errorf("%s is never %s; its values are %s", c.Name, quote(t.Text), strings.Join(c.Values, ", "))
	case !t.Constant && listed && t.Text != c.Name:
		return fmt.Errorf("%s is a value of %s, so it needs quotes: %s", t.Text, c.Name, quote(t.Text))
	}
	return nil
}
