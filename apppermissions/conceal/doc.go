// Package conceal hides relationships in a tree, and leaves both their ends readable.
// A query is answered truly or refused. The package opens no files and no connections.
//
// The model is from "Authorization-Transparent Access Control for XML Under the
// Non-Truman Model" by Kanza, Mendelzon, Miller and Zhang. The numbers of sections,
// definitions and examples in this package refer to that paper.
//
// A [Rule] has the form
//
//	for //Student exclude /Grade
//
// Its sources are the elements that the first path selects, and its targets are those that
// the second selects from them. It restricts every pair of a source and a target, related
// or not. [Prune] applies rules to a [Document]. [Pruning.Check] then says whether they
// conceal what they claim to, and how well, and [Pruning.Ask] answers a [Query] if the answer
// would be the same however the restricted pairs were related. A [Schema] decides both for
// all the documents that conform to it. [Pruning.Warnings] finds rules that conceal less than
// they seem to.
//
// # Paths
//
// Paths are XPath with the child, descendant and self axes, *, and predicates made of paths,
// strings, numbers, $parameters, =, and, or, not() and parentheses. Anything else is refused
// by name. An attribute is a child, so @id means id, and * matches it. Names are compared
// without their namespace, and both names and values in Unicode's normal form C.
// A comparison with an unset parameter is false.
//
// A first step that names the root element selects it, as in XPath. Any other selects among
// the root's children, as in the paper: /Department is /University/Department. The path after
// exclude starts at the source, with or without a leading slash.
//
// A fault in a text is an [apppermissions.ParseError], with its line and column.
package conceal
