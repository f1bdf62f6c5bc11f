package operation

import (
	"encoding/json"
	"strings"
	"unicode/utf8"

	"github.com/vektah/gqlparser/v2/ast"
	"github.com/vektah/gqlparser/v2/parser"
	"github.com/vektah/gqlparser/v2/validator"

	"github.com/lamplight/lamplight/internal/limits"
)

// A Document is a valid text with one operation or more. It never changes, so
// it can be cached and shared between requests.
type Document struct {
	schema     *ast.Schema
	operations ast.OperationList
}

// Parse reads and validates a client's text.
func (s *Schema) Parse(text string) (*Document, error) {
	document, err := read(File{Text: text})
	if err != nil {
		return nil, err
	}
	return s.validate(document)
}

func read(file File) (*ast.QueryDocument, error) {
	text := file.Text
	if len(text) > limits.QueryBytes {
		return nil, overLimit(Location{}, "The query is longer than %d bytes.", limits.QueryBytes)
	}
	if !utf8.ValidString(text) {
		return nil, invalid(Location{}, "The query is not valid UTF-8.")
	}
	// Both line endings mean the same, but the lexer miscounts columns after CRLF.
	source := &ast.Source{Name: file.Name, Input: strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(text)}
	if err := checkTokens(source); err != nil {
		return nil, err
	}
	document, err := parser.ParseQuery(source)
	if err != nil {
		return nil, syntaxError(err)
	}
	return document, nil
}

func (s *Schema) validate(document *ast.QueryDocument) (*Document, error) {
	if len(document.Operations) == 0 {
		return nil, invalid(Location{}, "The query holds no operation.")
	}
	if err := checkExpansion(document); err != nil {
		return nil, err
	}
	if faults := validator.ValidateWithRules(s.types, document, s.rules); len(faults) > 0 {
		return nil, validationError(faults)
	}
	for _, definition := range document.Operations {
		if err := checkMerges(definition.SelectionSet); err != nil {
			return nil, err
		}
	}
	return &Document{schema: s.types, operations: document.Operations}, nil
}

// Names lists the operations in the order of the text. An anonymous one is "".
func (d *Document) Names() []string {
	names := make([]string, len(d.operations))
	for i, definition := range d.operations {
		names[i] = definition.Name
	}
	return names
}

// Bind flattens the named operation with a request's variables, which are a
// JSON object, null or empty. The name may be empty if there is one operation.
func (d *Document) Bind(name string, variables json.RawMessage) (*Operation, error) {
	definition, err := d.operation(name)
	if err != nil {
		return nil, err
	}
	c := coercion{schema: d.schema}
	if c.variables, err = c.bind(definition.VariableDefinitions, variables); err != nil {
		return nil, err
	}
	return flatten(definition, c)
}

// Ahead flattens the named operation for any variables. Each variable is
// [Unknown], whatever its default, and a field that a variable may skip is
// kept. So the result holds every field that a call of Bind can give.
func (d *Document) Ahead(name string) (*Operation, error) {
	definition, err := d.operation(name)
	if err != nil {
		return nil, err
	}
	c := coercion{schema: d.schema, variables: map[string]Value{}}
	for _, v := range definition.VariableDefinitions {
		c.variables[v.Variable] = Value{Kind: Unknown, Text: v.Variable, Optional: !v.Type.NonNull}
	}
	return flatten(definition, c)
}

func (d *Document) operation(name string) (*ast.OperationDefinition, error) {
	if definition := d.operations.ForName(name); definition != nil {
		return definition, nil
	}
	if name == "" {
		return nil, invalid(Location{}, "The query holds several operations. Name one in operationName: %s.", strings.Join(d.Names(), ", "))
	}
	return nil, invalid(Location{}, "The query holds no operation named %q.", name)
}
