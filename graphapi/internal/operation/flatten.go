package operation

import (
	"slices"

	"github.com/vektah/gqlparser/v2/ast"

	"github.com/lamplight/lamplight/internal/limits"
)

type flattener struct {
	coercion
	fields, aliases int
}

func flatten(definition *ast.OperationDefinition, c coercion) (*Operation, error) {
	f := flattener{coercion: c}
	fields, err := f.selection(definition.SelectionSet, nil)
	if err != nil {
		return nil, err
	}
	if err := checkCost(fields); err != nil {
		return nil, err
	}
	return &Operation{Name: definition.Name, Mutation: definition.Operation == ast.Mutation, Fields: fields}, nil
}

func (f *flattener) selection(set ast.SelectionSet, path []string) ([]*Field, error) {
	if len(set) == 0 {
		return nil, nil
	}
	groups, err := collect(set, f.keeps)
	if err != nil {
		return nil, err
	}
	fields := make([]*Field, len(groups))
	for i, g := range groups {
		if fields[i], err = f.field(g, path); err != nil {
			return nil, err
		}
	}
	return fields, nil
}

func (f *flattener) field(g group, path []string) (*Field, error) {
	first := g[0]
	field := &Field{
		Key:        first.Alias,
		Path:       append(slices.Clip(path), first.Alias),
		Parent:     first.ObjectDefinition.Name,
		Name:       first.Name,
		Definition: first.Definition,
		Location:   locate(first.Position),
	}
	if f.fields++; f.fields > limits.Fields {
		return nil, overLimit(field.Location, "The operation has more than %d fields.", limits.Fields)
	}
	if field.Key != field.Name {
		if f.aliases++; f.aliases > limits.Aliases {
			return nil, overLimit(field.Location, "The operation has more than %d aliases.", limits.Aliases)
		}
	}
	var err error
	if field.Arguments, err = f.arguments(first.Definition.Arguments, first.Arguments, field.Location); err != nil {
		return nil, err
	}
	if field.Fields, err = f.selection(g.below(), field.Path); err != nil {
		return nil, err
	}
	return field, nil
}

// keeps applies @skip and @include. An unknown condition keeps the selection.
func (f *flattener) keeps(directives ast.DirectiveList) (bool, error) {
	kept := true
	for _, d := range directives {
		if d.Name != "skip" && d.Name != "include" {
			continue
		}
		arguments, err := f.arguments(d.Definition.Arguments, d.Arguments, locate(d.Position))
		if err != nil {
			return false, err
		}
		if condition := arguments["if"]; condition.Kind == Boolean && condition.Bool() == (d.Name == "skip") {
			kept = false
		}
	}
	return kept, nil
}
