// Package apppermissions derives what a query discloses, in terms of a set of
// security views, and decides whether a policy allows it. It works on any
// relational schema and does no I/O.
//
// The method is disclosure labelling, from "Fine-Grained Disclosure Control for
// App Ecosystems" by Bender, Kot, Gehrke and Koch (SIGMOD 2013). Section
// numbers in this package refer to that paper.
//
// A [Schema] declares relations. A [Query] is a conjunctive query over them,
// with set semantics, and a [View] is a query of one atom. A [Labeler] holds
// the security views and gives each query a [Label]: for each of its atoms, the
// views that determine it. A [Policy] says which labels a principal may collect.
//
// # Keys
//
// A relation may declare a key, which the paper's never do. Every view of such
// a relation exposes or fixes each key column, and selects on no other. Its
// projections then rejoin without loss, so an atom is labelled one column at a
// time and several views can cover it together. Any superset of a key is a key:
// to let views select on a column, make it part of the key.
//
// # Text form
//
// A schema lists relations. A column may be marked as part of the key, and may
// list its values, so that a misspelt constant is an error:
//
//	relation Meetings(time, person).
//	relation User(id key, whose key {'ME', 'FRIEND', 'OTHER'}, name, birthday).
//
// Queries and views are rules. An atom gives its terms by position in
// parentheses, or by column in braces:
//
//	Q2(x) :- Meetings(x, y), Contacts(y, _, 'Intern').
//	friends_birthday(id, b) :- User{id, whose: 'FRIEND', birthday: b}.
//	my_name(*) :- User{id, whose: 'ME', name}.
//
// A bare word is a variable, whatever its case. A constant is a number, or text
// in quotes, in which a doubled quote stands for itself. In braces, a column
// alone is a variable of that name, and a column left out is unconstrained, as
// _ is. The head (*) holds every named variable. The full stop is optional, ∧
// may join atoms, and #, % and // start comments. A file is UTF-8, or UTF-16
// with a byte-order mark, with any line endings.
package apppermissions
