package operation

import "strconv"

// A Kind says what a [Value] holds.
type Kind uint8

// The kinds of value. An ID and a Time are of the kind String.
const (
	Null    Kind = iota
	Unknown      // a variable, in an operation flattened ahead of its request
	Boolean
	Int
	Float
	String
	Enum
	List
	Object
)

// A Value is an argument, or a part of one, that fits its type in the schema.
// The zero Value is null, so an omitted argument reads as null unless the
// caller asks the map whether it is there.
type Value struct {
	Kind Kind
	// Text is a scalar in its one spelling ("true", "20", "PHOTO", a string's
	// own characters), or the name of an Unknown variable.
	Text string
	// Optional says that an Unknown variable may also be null or omitted.
	Optional bool
	// Items are those of a List.
	Items []Value
	// Fields are those of an Object, by the same rules as [Field.Arguments].
	Fields map[string]Value
}

// Bool reports whether v is true.
func (v Value) Bool() bool { return v.Kind == Boolean && v.Text == "true" }

// Int returns the number in an Int.
func (v Value) Int() int {
	n, _ := strconv.Atoi(v.Text) // Coercion wrote the text.
	return n
}

// Native returns v as the executor holds it: nil, bool, int32, float64,
// string, []any or map[string]any. An Unknown value gives nil.
func (v Value) Native() any {
	switch v.Kind {
	case Boolean:
		return v.Bool()
	case Int:
		return int32(v.Int())
	case Float:
		number, _ := strconv.ParseFloat(v.Text, 64) // Coercion wrote the text.
		return number
	case String, Enum:
		return v.Text
	case List:
		items := make([]any, len(v.Items))
		for i, item := range v.Items {
			items[i] = item.Native()
		}
		return items
	case Object:
		fields := make(map[string]any, len(v.Fields))
		for name, field := range v.Fields {
			fields[name] = field.Native()
		}
		return fields
	case Null, Unknown:
	}
	return nil
}
