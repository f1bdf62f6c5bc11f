package apppermissions_test

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	ap "github.com/lamplight/lamplight/apppermissions"
)

// The relations and the values are few, so that random views often overlap.
var (
	smallRelations = []ap.Relation{
		{Name: "R", Columns: []ap.Column{{Name: "a"}, {Name: "b"}}},
		{Name: "S", Columns: []ap.Column{{Name: "a"}, {Name: "b"}, {Name: "c"}}},
		{Name: "K", Columns: []ap.Column{{Name: "a", Key: true}, {Name: "b"}, {Name: "k", Key: true}, {Name: "c"}}},
	}
	smallValues = []string{"0", "1"}
)

// A generator makes random queries, views and databases over the small relations.
type generator struct {
	fixture
	*rand.Rand
	relations []ap.Relation
}

// seeded runs a property with each of n seeds, on one relation or on all.
func seeded(t *testing.T, n int, property func(g generator)) {
	t.Helper()
	schema, err := ap.NewSchema(smallRelations...)
	if err != nil {
		t.Fatal(err)
	}
	for seed := range n {
		g := generator{fixture{t, schema}, rand.New(rand.NewPCG(uint64(seed), 0)), smallRelations}
		if i := seed % (len(smallRelations) + 1); i < len(smallRelations) {
			g.relations = smallRelations[i : i+1]
		}
		if property(g); t.Failed() {
			t.Fatalf("with seed %d", seed)
		}
	}
}

func pick[T any](r *rand.Rand, from []T) T { return from[r.IntN(len(from))] }

// query has up to that many atoms. Each variable is in the head with the given chance.
func (g generator) query(name string, atoms int, exposed float64) ap.Query {
	body := make([]ap.Atom, 1+g.IntN(atoms))
	var head []string
	seen := map[string]bool{}
	for i := range body {
		r := pick(g.Rand, g.relations)
		body[i] = ap.Atom{Relation: r.Name, Terms: map[string]ap.Term{}}
		for _, c := range r.Columns {
			switch n := g.IntN(8); n {
			case 0:
			case 1:
				body[i].Terms[c.Name] = ap.Const(pick(g.Rand, smallValues))
			default:
				variable := fmt.Sprint("x", g.IntN(5))
				body[i].Terms[c.Name] = ap.Var(variable)
				if !seen[variable] && g.Float64() < exposed {
					head = append(head, variable)
				}
				seen[variable] = true
			}
		}
	}
	q, err := g.schema.NewQuery(name, head, body...)
	if err != nil {
		g.t.Fatal(err)
	}
	return q
}

func (g generator) someViews(n int) []ap.View {
	var views []ap.View
	for len(views) < n {
		if v, err := g.query(fmt.Sprint("V", len(views)), 1, 0.8).View(); err == nil {
			views = append(views, v)
		}
	}
	return views
}

// A database holds rows by relation.
type database map[string][]map[string]string

// database respects the keys.
func (g generator) database() database {
	db := database{}
	for _, r := range g.relations {
		keys := map[string]bool{}
		for range g.IntN(5) {
			row, key := map[string]string{}, ""
			for _, c := range r.Columns {
				if row[c.Name] = pick(g.Rand, smallValues); c.Key {
					key += row[c.Name]
				}
			}
			if key == "" || !keys[key] {
				db[r.Name], keys[key] = append(db[r.Name], row), true
			}
		}
	}
	return db
}

// answer evaluates a query by trying every row for every atom.
func (db database) answer(q ap.Query) string {
	tuples := map[string]bool{}
	var search func(body []ap.Atom, bound map[string]string)
	search = func(body []ap.Atom, bound map[string]string) {
		if len(body) == 0 {
			var tuple []string
			for _, variable := range q.Head() {
				tuple = append(tuple, bound[variable])
			}
			tuples[fmt.Sprint(tuple)] = true
			return
		}
		for _, row := range db[body[0].Relation] {
			if next, ok := matchRow(body[0], row, bound); ok {
				search(body[1:], next)
			}
		}
	}
	search(q.Body(), map[string]string{})
	return strings.Join(slices.Sorted(maps.Keys(tuples)), "")
}

func matchRow(a ap.Atom, row, bound map[string]string) (map[string]string, bool) {
	bound = maps.Clone(bound)
	for column, term := range a.Terms {
		want, known := bound[term.Text]
		if term.Constant {
			want, known = term.Text, true
		}
		if known && want != row[column] {
			return nil, false
		}
		if !term.Constant {
			bound[term.Text] = row[column]
		}
	}
	return bound, true
}
