package disclosure

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/vektah/gqlparser/v2/ast"

	"github.com/lamplight/lamplight/apppermissions"
)

type fieldID struct{ parent, name string }

// A mapping holds every field of the schema but those of introspection.
type mapping map[fieldID]*fieldMapping

// isIntrospection reports whether a type or field shows only the schema. With
// no interfaces or unions, that is true of __typename too: it says that its
// parent is not null, which the parent has already disclosed.
func isIntrospection(name string) bool { return strings.HasPrefix(name, "__") }

// readMapping fails unless it can tell what every field and argument reads.
func readMapping(types *ast.Schema, schema *apppermissions.Schema) (mapping, error) {
	m := mapping{}
	for _, name := range slices.Sorted(maps.Keys(types.Types)) {
		parent := types.Types[name]
		if parent.IsAbstractType() {
			return nil, fmt.Errorf("%s is an interface or a union, which cannot be mapped", name)
		}
		if parent.Kind != ast.Object || isIntrospection(name) {
			continue
		}
		for _, field := range parent.Fields {
			if isIntrospection(field.Name) {
				continue
			}
			mapped, err := readDirectives(schema, field, parent == types.Mutation)
			if err != nil {
				return nil, fieldError(parent, field, err)
			}
			m[fieldID{name, field.Name}] = mapped
		}
	}
	c := coverage{types: types, schema: schema, mapping: m, seen: map[typedRow]bool{}}
	for _, root := range []*ast.Definition{types.Query, types.Mutation} {
		if err := c.visit(root, row{}); err != nil {
			return nil, err
		}
	}
	return m, nil
}

func fieldError(parent *ast.Definition, field *ast.FieldDefinition, err error) error {
	return fmt.Errorf("line %d: %s.%s: %w", field.Position.Line, parent.Name, field.Name, err)
}

// coverage follows every path through the schema, to check that no field meets
// a row of which its mapping is silent. It would seem to read nothing there.
type coverage struct {
	types   *ast.Schema
	schema  *apppermissions.Schema
	mapping mapping
	seen    map[typedRow]bool
}

type typedRow struct {
	parent *ast.Definition
	row    row
}

func (c coverage) visit(parent *ast.Definition, on row) error {
	if parent == nil || parent.Kind != ast.Object || c.seen[typedRow{parent, on}] {
		return nil
	}
	c.seen[typedRow{parent, on}] = true
	for _, field := range parent.Fields {
		mapped := c.mapping[fieldID{parent.Name, field.Name}]
		if mapped == nil || mapped.personal {
			continue
		}
		yielded, err := c.check(mapped, on)
		if err != nil {
			return fieldError(parent, field, err)
		}
		for _, next := range yielded {
			if err := c.visit(c.types.Types[field.Type.Name()], next); err != nil {
				return err
			}
		}
	}
	return nil
}

// check returns every row that a field may yield on a row with no open cases.
func (c coverage) check(mapped *fieldMapping, on row) (yielded []row, err error) {
	covered := on.relation != nil && slices.Contains(mapped.emptyOn, on.relation.name)
	for _, r := range mapped.rules {
		if !r.matches(on) {
			continue
		}
		covered = covered || r.only == ""
		bodies, next := r.apply(on, nil)
		for _, body := range bodies {
			if _, err := query(c.schema, "check", body); err != nil {
				return nil, err
			}
		}
		yielded = append(yielded, next.cases()...)
	}
	if !covered {
		return nil, fmt.Errorf("it has no mapping on %s; if it is always empty there, say so with @empty", on)
	}
	return yielded, nil
}
