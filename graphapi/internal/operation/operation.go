// Package operation turns a client's GraphQL text into the one thing that is
// both analysed and run: a flat, typed tree of fields.
//
// The library that validates operations and the library that executes them
// read some texts differently, so a client's text is never executed.
// [Schema.Parse] checks it, [Document.Bind] flattens it with a request's
// variables, and [Operation.Print] writes the tree out again in a subset of
// GraphQL that has one reading. [Document.Ahead] flattens it for analysis
// alone, before any variable is known.
//
// Every step stays within those of the package limits, and reports
// what is wrong with the client's input as an [*Error].
package operation

import "github.com/vektah/gqlparser/v2/ast"

// An Operation is a query or a mutation with its fragments inlined, its
// repeated fields merged, and @skip and @include applied.
type Operation struct {
	Name     string // empty if the operation has none
	Mutation bool
	Fields   []*Field // in the order of the response; empty if all are skipped
}

// A Field is one key of the response.
type Field struct {
	// Key is the field's alias, or else its name. It is unique among siblings.
	Key string
	// Path holds the keys from the root down to this field, its own included.
	Path []string
	// Parent is the name of the type that has this field, and Name the field's.
	Parent, Name string
	// Definition is the schema's entry for the field, with its directives.
	Definition *ast.FieldDefinition
	// Arguments holds the coerced arguments by name. One that has a default is
	// always there, and takes its default in place of null. Any other is absent
	// if it was omitted, and [Null] if it was given as null.
	Arguments map[string]Value
	// Fields is the selection below. It is nil on a scalar, and empty on an object
	// whose fields are all skipped, which still shows whether it is null.
	Fields []*Field
	// Location is where the client first wrote the field.
	Location Location
}
