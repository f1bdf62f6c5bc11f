package workbench

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"slices"
	"strings"

	"github.com/lamplight/lamplight/graphapi"
	"github.com/lamplight/lamplight/osn"
)

const introspection = `
{ __schema { types {
  kind name description
  fields { name description type { ...Ref } args { ...Input } }
  inputFields { ...Input }
  enumValues { name description }
} } }
fragment Input on __InputValue { name description defaultValue type { ...Ref } }
fragment Ref on __Type { kind name ofType { kind name ofType { kind name ofType { kind name } } } }`

// Type is a type of the schema, as introspection gives it.
type Type struct {
	Kind, Name                      string
	Description                     Prose
	Fields, InputFields, EnumValues []Entry
}

// Entry is a field, an argument or a value of an enum.
type Entry struct {
	Name, DefaultValue string
	Description        Prose
	Type               *TypeRef
	Args               []Entry
}

// Entries returns the fields or values, whichever the type has.
func (t Type) Entries() []Entry { return slices.Concat(t.Fields, t.InputFields, t.EnumValues) }

// Keyword is the word that declares such a type.
func (t Type) Keyword() string {
	return cmp.Or(map[string]string{"OBJECT": "type", "INPUT_OBJECT": "input"}[t.Kind], strings.ToLower(t.Kind))
}

// TypeRef is a named type, or a list or non-null one around OfType.
type TypeRef struct {
	Kind, Name string
	OfType     *TypeRef
}

// Prose is a description, in which backticks stand around code.
type Prose string

// Span is a stretch of [Prose].
type Span struct {
	Text string
	Code bool
}

// Spans cuts the description at its backticks.
func (p Prose) Spans() []Span {
	var spans []Span
	for i, text := range strings.Split(string(p), "`") {
		spans = append(spans, Span{text, i%2 == 1})
	}
	return spans
}

// Schema returns the API's types: the roots, then objects, inputs, enums and scalars, each by name.
func Schema(ctx context.Context, api *graphapi.API, viewer osn.Viewer) ([]Type, error) {
	response := api.Run(ctx, viewer, graphapi.Request{Query: introspection})
	var body struct {
		Data struct {
			Schema struct{ Types []Type } `json:"__schema"`
		}
	}
	if err := json.Unmarshal(response.Body, &body); err != nil || body.Data.Schema.Types == nil {
		return nil, fmt.Errorf("introspection gave %d: %.200s", response.Status, response.Body)
	}
	// Names that start with an underscore belong to the machinery, and not to the API.
	types := slices.DeleteFunc(body.Data.Schema.Types, func(t Type) bool { return strings.HasPrefix(t.Name, "_") })
	order := []string{"Query", "Mutation", "OBJECT", "INTERFACE", "UNION", "INPUT_OBJECT", "ENUM", "SCALAR"}
	rank := func(t Type) int {
		return slices.IndexFunc(order, func(s string) bool { return s == t.Name || s == t.Kind })
	}
	slices.SortFunc(types, func(a, b Type) int { return cmp.Or(rank(a)-rank(b), cmp.Compare(a.Name, b.Name)) })
	return types, nil
}
