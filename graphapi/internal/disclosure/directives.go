package disclosure

import (
	"errors"
	"fmt"
	"slices"

	"github.com/vektah/gqlparser/v2/ast"

	"github.com/lamplight/lamplight/apppermissions"
)

// A fieldMapping is what the directives on a field and its arguments say.
type fieldMapping struct {
	rules    []rule
	bindings []binding
	emptyOn  []string // the relations on whose rows it is always null or empty
	personal bool     // no view can cover it
}

// A directiveReader reads one field's directives, and keeps the first fault.
type directiveReader struct {
	schema *apppermissions.Schema
	fieldMapping
	writes bool
	err    error
}

func readDirectives(schema *apppermissions.Schema, field *ast.FieldDefinition, mutation bool) (*fieldMapping, error) {
	r := directiveReader{schema: schema}
	for _, d := range field.Directives {
		r.directive(d)
	}
	switch {
	case r.err != nil:
		return nil, r.err
	case r.personal:
		return &r.fieldMapping, nil
	case len(r.rules) == 0:
		return nil, errors.New("it has no mapping")
	case mutation != r.writes:
		return nil, errors.New("every mutation, and no other field, is mapped with @writes")
	}
	for _, argument := range field.Arguments {
		if err := r.argument(argument); err != nil {
			return nil, fmt.Errorf("argument %s: %w", argument.Name, err)
		}
	}
	return &r.fieldMapping, nil
}

func (r *directiveReader) directive(d *ast.Directive) {
	switch d.Name {
	case "personal":
		r.personal = true
	case "free":
		r.rules = append(r.rules, rule{})
	case "empty":
		r.emptyOn = append(r.emptyOn, texts(d, "on")...)
	case "reads":
		for _, from := range r.atoms(d, "row") {
			r.rules = append(r.rules, rule{from: from, readsFrom: true})
		}
	case "joins":
		only := slices.Concat(texts(d, "if"), []string{""})[0]
		r.pairs(d, "from", "to", func(from, to *atom) rule { return rule{from: from, scan: to, yield: to, only: only} })
	case "refers":
		through := r.atoms(d, "through")[0]
		r.pairs(d, "from", "to", func(from, to *atom) rule { return rule{from: from, scan: through, yield: to} })
	case "writes":
		r.writes = true
		r.pairs(d, "row", "returns", func(change, made *atom) rule { return rule{scan: change, yield: made} })
	}
}

// pairs adds a rule for each atom of one argument with each of another.
func (r *directiveReader) pairs(d *ast.Directive, first, second string, combine func(a, b *atom) rule) {
	for _, a := range r.atoms(d, first) {
		for _, b := range r.atoms(d, second) {
			r.rules = append(r.rules, combine(a, b))
		}
	}
}

// atoms parses an argument of a directive. For none it returns one nil.
func (r *directiveReader) atoms(d *ast.Directive, argument string) []*atom {
	var atoms []*atom
	for _, text := range texts(d, argument) {
		queries, err := r.schema.ParseQueries("", []byte("atom() :- "+text))
		if err == nil && (len(queries) != 1 || len(queries[0].Body()) != 1) {
			err = errors.New("it is not one atom")
		}
		if fault, ok := errors.AsType[*apppermissions.ParseError](err); ok {
			err = fault.Err
		}
		if err != nil {
			r.err = fmt.Errorf("@%s(%s: %q): %w", d.Name, argument, text, err)
			break
		}
		atoms = append(atoms, &queries[0].Body()[0])
	}
	if len(atoms) == 0 {
		return []*atom{nil}
	}
	return atoms
}

// texts returns an argument of a directive that is a string or a list of them.
func texts(d *ast.Directive, argument string) []string {
	a := d.Arguments.ForName(argument)
	if a == nil {
		return nil
	}
	if a.Value.Kind != ast.ListValue {
		return []string{a.Value.Raw}
	}
	list := make([]string, len(a.Value.Children))
	for i, item := range a.Value.Children {
		list[i] = item.Value.Raw
	}
	return list
}

func (r *directiveReader) argument(a *ast.ArgumentDefinition) error {
	selects, searches := a.Directives.ForName("selects"), a.Directives.ForName("searches")
	switch {
	case r.writes:
		return r.bind(binding{a.Name, []string{a.Name}, true})
	case selects != nil:
		return r.bind(binding{a.Name, texts(selects, "column"), true})
	case searches != nil:
		return r.bind(binding{a.Name, texts(searches, "columns"), false})
	case a.Directives.ForName("pages") != nil, a.Directives.ForName("free") != nil,
		slices.ContainsFunc(r.rules, func(rule rule) bool { return rule.only == a.Name }):
		return nil
	}
	return errors.New("it has no mapping")
}

func (r *directiveReader) bind(b binding) error {
	for _, rule := range r.rules {
		if rule.scan == nil {
			return errors.New("the field scans no rows for it to choose among")
		}
		for _, name := range b.columns {
			if relationNamed(rule.scan.Relation).index(name) < 0 {
				return fmt.Errorf("%s has no column %s", rule.scan.Relation, name)
			}
		}
	}
	r.bindings = append(r.bindings, b)
	return nil
}
