package apppermissions

import (
	"errors"
	"fmt"
	"slices"
	"strings"
)

// ParseSchema reads relations in the text form. The file's name is used only in
// errors, which are of type [*ParseError].
func ParseSchema(file string, text []byte) (*Schema, error) {
	s := &Schema{byName: map[string]*relation{}}
	p := newParser(file, text)
	for p.more() {
		p.expect("relation")
		name := p.name("a relation's name")
		r := Relation{Name: name.text}
		p.expect("(")
		p.list(")", func() { r.Columns = append(r.Columns, p.column()) })
		p.accept(".")
		p.check(name, s.declare(r))
	}
	if p.err != nil {
		return nil, p.err
	}
	return s, nil
}

func (p *parser) column() Column {
	c := Column{Name: p.name("a column's name").text, Key: p.accept("key")}
	if p.accept("{") {
		p.list("}", func() {
			if p.token.kind != constantToken {
				p.expected("a number, or text in quotes")
			}
			c.Values = append(c.Values, p.advance().text)
		})
	}
	return c
}

// ParseQueries reads rules in the text form. Its errors are of type [*ParseError].
func (s *Schema) ParseQueries(file string, text []byte) ([]Query, error) {
	var queries []Query
	p := newParser(file, text)
	for p.more() {
		queries = append(queries, p.rule(s))
	}
	if p.err != nil {
		return nil, p.err
	}
	return queries, nil
}

// ParseViews reads rules that are security views (see [Query.View]) with
// different names. Each view must also pass the checks, if any are given. Its
// errors are of type [*ParseError].
func (s *Schema) ParseViews(file string, text []byte, checks ...func(View) error) ([]View, error) {
	var views []View
	lines := map[string]int{}
	p := newParser(file, text)
	for p.more() {
		start := p.token
		v, err := p.rule(s).View()
		if line, taken := lines[start.text]; taken {
			err = fmt.Errorf("%s is already defined on line %d", start.text, line)
		}
		for _, check := range checks {
			if p.check(start, err) {
				err = check(v)
			}
		}
		p.check(start, err)
		v.line = start.line
		views, lines[start.text] = append(views, v), start.line
	}
	if p.err != nil {
		return nil, p.err
	}
	return views, nil
}

func (p *parser) rule(s *Schema) Query {
	name := p.name("a rule, such as V(x) :- R(x, y)")
	if name.text == "relation" && p.token.kind == nameToken {
		p.check(name, errors.New("relations are declared in the schema, not among the rules"))
	}
	var head []string
	p.expect("(")
	everything := p.accept("*")
	if everything {
		p.expect(")")
	} else {
		p.list(")", func() { head = append(head, p.name("a variable").text) })
	}
	p.expect(":-")
	var (
		body      []Atom
		variables []string
	)
	for more := true; more; more = p.accept(",") {
		body = append(body, p.atom(s, &variables))
	}
	p.accept(".")
	if everything {
		head = distinct(variables)
	}
	if p.err != nil {
		return Query{}
	}
	q, err := s.NewQuery(name.text, head, body...)
	p.check(name, err)
	return q
}

func distinct(names []string) []string {
	seen := map[string]bool{}
	return slices.DeleteFunc(names, func(name string) bool {
		repeat := seen[name]
		seen[name] = true
		return repeat
	})
}

// atom reads an atom, and appends its variables to the list.
func (p *parser) atom(s *Schema, variables *[]string) Atom {
	name := p.name("a relation's name")
	r, err := s.relation(name.text)
	if !p.check(name, err) {
		return Atom{}
	}
	a := Atom{Relation: r.Name, Terms: map[string]Term{}}
	put := func(column int, at token) {
		t := Term{Text: at.text, Constant: at.kind == constantToken}
		if t != Var("_") && p.check(at, r.Columns[column].check(t)) {
			if a.Terms[r.Columns[column].Name] = t; !t.Constant {
				*variables = append(*variables, t.Text)
			}
		}
	}
	switch {
	case p.accept("{"):
		p.termsByName(r, put)
	case p.accept("("):
		p.termsByPosition(name, r, put)
	default:
		p.expected(`"(" or "{"`)
	}
	return a
}

func (p *parser) termsByName(r *relation, put func(column int, term token)) {
	given := map[int]bool{}
	p.list("}", func() {
		name := p.name("a column's name")
		column, err := r.column(name.text)
		if err == nil && given[column] {
			err = fmt.Errorf("the column %s is given twice", name.text)
		}
		if !p.check(name, err) {
			return
		}
		if given[column] = true; p.accept(":") {
			name = p.term()
		}
		put(column, name)
	})
}

func (p *parser) termsByPosition(name token, r *relation, put func(column int, term token)) {
	var terms []token
	p.list(")", func() { terms = append(terms, p.term()) })
	if len(terms) != len(r.Columns) {
		p.check(name, fmt.Errorf("%s has %d columns (%s), not %d; to give only some, name them in braces",
			r.Name, len(r.Columns), strings.Join(r.columnNames(), ", "), len(terms)))
		return
	}
	for column, t := range terms {
		put(column, t)
	}
}

func (p *parser) term() token {
	if p.token.kind != nameToken && p.token.kind != constantToken {
		p.expected("a variable or a constant")
	}
	return p.advance()
}
