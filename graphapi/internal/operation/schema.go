package operation

import (
	"fmt"
	"slices"

	"github.com/vektah/gqlparser/v2"
	"github.com/vektah/gqlparser/v2/ast"
	"github.com/vektah/gqlparser/v2/validator/rules"
)

// A Schema is what operations are checked against. It is safe for concurrent use.
type Schema struct {
	types *ast.Schema
	rules *rules.Rules
}

// NewSchema reads a schema's definition.
//
// It refuses interfaces and unions. Without them every fragment applies
// wherever it is valid, so an operation flattens to a tree with no type
// conditions, on some of which the executor panics.
func NewSchema(source string) (*Schema, error) {
	types, err := gqlparser.LoadSchema(&ast.Source{Name: "schema", Input: source})
	if err != nil {
		return nil, fmt.Errorf("read the schema: %w", err)
	}
	for name, definition := range types.Types {
		if definition.IsAbstractType() {
			return nil, fmt.Errorf("read the schema: %s is an interface or a union, and operations on those cannot be flattened", name)
		}
	}
	dropUnexecutable(types)

	validation := rules.NewDefaultRules()
	// This rule compares every pair of fields. checkMerges does its job in linear time.
	validation.RemoveRule(rules.OverlappingFieldsCanBeMergedRule.Name)
	return &Schema{types: types, rules: validation}, nil
}

// AST returns the schema's types and directives, which the caller must not change.
func (s *Schema) AST() *ast.Schema { return s.types }

// dropUnexecutable removes what the validator builds into every schema and the
// executor lacks, so that whatever is valid can run.
func dropUnexecutable(types *ast.Schema) {
	delete(types.Directives, "defer")
	for parent, name := range map[string]string{"__Schema": "description", "__Type": "isOneOf", "__Directive": "isRepeatable"} {
		definition := types.Types[parent]
		definition.Fields = slices.DeleteFunc(slices.Clone(definition.Fields), func(f *ast.FieldDefinition) bool {
			return f.Name == name
		})
	}
}
