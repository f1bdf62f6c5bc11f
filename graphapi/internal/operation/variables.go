package operation

import (
	"bytes"
	"encoding/json"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/vektah/gqlparser/v2/ast"

	"github.com/lamplight/lamplight/internal/limits"
)

// bind coerces a request's variables. One that is omitted and has no default
// is left out of the result, and one that is not defined is ignored.
func (c coercion) bind(definitions ast.VariableDefinitionList, raw json.RawMessage) (map[string]Value, error) {
	if err := CheckJSON(raw); err != nil {
		return nil, err
	}
	var given map[string]any
	if len(raw) > 0 {
		decoder := json.NewDecoder(bytes.NewReader(raw))
		decoder.UseNumber()
		if !json.Valid(raw) || decoder.Decode(&given) != nil {
			return nil, invalid(Location{}, "The variables are not a JSON object.")
		}
	}
	values := make(map[string]Value, len(definitions))
	for _, d := range definitions {
		at := locate(d.Position)
		literal := d.DefaultValue
		decoded, isGiven := given[d.Variable]
		if isGiven {
			literal = literalOf(decoded)
		}
		c.fromJSON = isGiven
		if err := c.fill(values, d.Variable, d.Type, literal, nil); err != nil {
			return nil, misfit(at, "Variable $"+d.Variable, err)
		}
	}
	return values, nil
}

// literalOf writes decoded JSON as a GraphQL literal, so that one coercion serves both.
func literalOf(decoded any) *ast.Value {
	switch v := decoded.(type) {
	case bool:
		return &ast.Value{Kind: ast.BooleanValue, Raw: strconv.FormatBool(v)}
	case string:
		return &ast.Value{Kind: ast.StringValue, Raw: v}
	case json.Number:
		if strings.ContainsAny(v.String(), ".eE") {
			return &ast.Value{Kind: ast.FloatValue, Raw: v.String()}
		}
		return &ast.Value{Kind: ast.IntValue, Raw: v.String()}
	case []any:
		list := &ast.Value{Kind: ast.ListValue}
		for _, item := range v[:min(len(v), limits.ListItems+1)] {
			list.Children = append(list.Children, &ast.ChildValue{Value: literalOf(item)})
		}
		return list
	case map[string]any:
		object := &ast.Value{Kind: ast.ObjectValue}
		for _, name := range slices.Sorted(maps.Keys(v)) {
			object.Children = append(object.Children, &ast.ChildValue{Name: name, Value: literalOf(v[name])})
		}
		return object
	}
	return &ast.Value{Kind: ast.NullValue, Raw: "null"}
}
