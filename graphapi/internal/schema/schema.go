// Package schema holds the text of the GraphQL schema, which both the analysis and the executor load.
package schema

import _ "embed"

// Source is the schema in the GraphQL schema definition language, mapping directives included.
//
//go:embed schema.graphql
var Source string
