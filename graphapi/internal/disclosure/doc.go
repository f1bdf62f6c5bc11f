// Package disclosure derives the scopes that a GraphQL operation needs.
//
// Directives in the schema map each field to columns and joins of the relations
// in this package. From those alone, [Views.Analyse] turns an operation into
// conjunctive queries, and package apppermissions labels them with the security
// views, whose names are the scopes. [Grant.Check] then accepts or refuses the
// operation whole:
//
//	views, err := disclosure.Load(schema.AST(), file, text) // once
//	analysis := views.Analyse(op)                           // may be cached
//	sides, lacking := views.Grant(viewer.Scopes(), viewer.Sides()...).Check(analysis)
//
// The same queries are put before the [Guards], which find the concealable links
// that the operation could reveal.
//
// The relations hold only the rows that LAMP and the ceilings leave to an app.
// The promise is that two such worlds which agree on the views of an
// operation's scopes give it the same answer.
package disclosure
