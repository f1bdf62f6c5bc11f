package operation

import (
	"errors"
	"fmt"
	"math"
	"strconv"
	"time"

	"github.com/vektah/gqlparser/v2/ast"

	"github.com/lamplight/lamplight/internal/limits"
)

var errLongList = fmt.Errorf("a list has more than %d items", limits.ListItems)

// A coercion fits literals to the schema's types. It checks all that the
// executor would, because the executor answers a misfit by dropping some
// fields and running the others.
type coercion struct {
	schema    *ast.Schema
	variables map[string]Value // without those that were omitted
	// fromJSON is set while reading variables, where an enum is a string and
	// 1.0 is an integer.
	fromJSON bool
}

func (c coercion) arguments(definitions ast.ArgumentDefinitionList, given ast.ArgumentList, at Location) (map[string]Value, error) {
	values := make(map[string]Value, len(definitions))
	for _, d := range definitions {
		var literal *ast.Value
		if argument := given.ForName(d.Name); argument != nil {
			literal = argument.Value
		}
		if err := c.fill(values, d.Name, d.Type, literal, d.DefaultValue); err != nil {
			return nil, misfit(at, fmt.Sprintf("Argument %q", d.Name), err)
		}
	}
	return values, nil
}

// misfit reports a failed coercion of the named argument or variable.
func misfit(at Location, subject string, err error) error {
	if errors.Is(err, errLongList) {
		return overLimit(at, "%s: %v.", subject, err)
	}
	return invalid(at, "%s: %v.", subject, err)
}

// fill sets one argument or input field from its literal, which is nil if it
// was omitted, or else from its default.
func (c coercion) fill(values map[string]Value, name string, t *ast.Type, literal, fallback *ast.Value) error {
	if literal != nil && literal.Kind == ast.Variable {
		if _, given := c.variables[literal.Raw]; !given {
			literal = nil
		}
	}
	var value Value
	var err error
	switch {
	case literal != nil:
		value, err = c.value(literal, t)
	case fallback == nil && t.NonNull:
		err = fmt.Errorf("a value of type %s is required", t)
	case fallback == nil:
		return nil
	}
	if err == nil && value.Kind == Null && fallback != nil {
		value, err = coercion{schema: c.schema}.value(fallback, t)
	}
	values[name] = value
	return err
}

func (c coercion) value(literal *ast.Value, t *ast.Type) (Value, error) {
	if literal.Kind == ast.Variable || literal.Kind == ast.NullValue {
		var value Value
		if literal.Kind == ast.Variable {
			value = c.variables[literal.Raw] // Validation matched its type with t.
		}
		if value.Kind == Null && t.NonNull {
			return Value{}, fmt.Errorf("expected %s, found null", t)
		}
		return value, nil
	}
	if t.Elem != nil {
		return c.list(literal, t.Elem)
	}
	definition := c.schema.Types[t.NamedType]
	if definition.Kind == ast.InputObject && literal.Kind == ast.ObjectValue {
		return c.object(literal, definition)
	}
	if value, ok := c.leaf(literal, definition); ok {
		return value, nil
	}
	return Value{}, fmt.Errorf("expected %s, found %s", describe(definition), literal)
}

// list takes a lone value as a list of one, as the specification has it.
func (c coercion) list(literal *ast.Value, item *ast.Type) (Value, error) {
	children := literal.Children
	if literal.Kind != ast.ListValue {
		children = ast.ChildValueList{{Value: literal}}
	}
	if len(children) > limits.ListItems {
		return Value{}, errLongList
	}
	items := make([]Value, len(children))
	for i, child := range children {
		var err error
		if items[i], err = c.value(child.Value, item); err != nil {
			return Value{}, fmt.Errorf("item %d: %w", i, err)
		}
	}
	return Value{Kind: List, Items: items}, nil
}

func (c coercion) object(literal *ast.Value, definition *ast.Definition) (Value, error) {
	for _, child := range literal.Children {
		if definition.Fields.ForName(child.Name) == nil {
			return Value{}, fmt.Errorf("%s has no field %q", definition.Name, child.Name)
		}
	}
	fields := make(map[string]Value, len(definition.Fields))
	for _, d := range definition.Fields {
		if err := c.fill(fields, d.Name, d.Type, literal.Children.ForName(d.Name), d.DefaultValue); err != nil {
			return Value{}, fmt.Errorf("field %q: %w", d.Name, err)
		}
	}
	return Value{Kind: Object, Fields: fields}, nil
}

// leaf fits a literal to an enum or a scalar. A scalar that is not named here
// takes no value.
func (c coercion) leaf(literal *ast.Value, definition *ast.Definition) (Value, bool) {
	kind, text := literal.Kind, literal.Raw
	isString := kind == ast.StringValue || kind == ast.BlockValue
	if definition.Kind == ast.Enum {
		spelled := kind == ast.EnumValue || c.fromJSON && isString
		return Value{Kind: Enum, Text: text}, spelled && definition.EnumValues.ForName(text) != nil
	}
	switch definition.Name {
	case "Boolean":
		return Value{Kind: Boolean, Text: text}, kind == ast.BooleanValue
	case "String":
		return Value{Kind: String, Text: text}, isString
	case "ID":
		return Value{Kind: String, Text: text}, isString || kind == ast.IntValue
	case "Time":
		_, err := time.Parse(time.RFC3339, text)
		return Value{Kind: String, Text: text}, isString && err == nil
	case "Float":
		number, err := strconv.ParseFloat(text, 64)
		spelled := kind == ast.IntValue || kind == ast.FloatValue
		return Value{Kind: Float, Text: strconv.FormatFloat(number, 'g', -1, 64)}, spelled && err == nil
	case "Int":
		number, err := strconv.ParseFloat(text, 64)
		spelled := kind == ast.IntValue || c.fromJSON && kind == ast.FloatValue
		fits := number == math.Trunc(number) && number >= math.MinInt32 && number <= math.MaxInt32
		return Value{Kind: Int, Text: strconv.Itoa(int(number))}, spelled && err == nil && fits
	}
	return Value{}, false
}

func describe(definition *ast.Definition) string {
	switch definition.Name {
	case "Int":
		return "a 32-bit Int"
	case "Time":
		return `a Time such as "2030-01-31T09:00:00Z"`
	}
	return definition.Name
}
