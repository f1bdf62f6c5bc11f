package graphapi

import (
	"slices"
	"sync"

	"github.com/lamplight/lamplight/graphapi/internal/disclosure"
	"github.com/lamplight/lamplight/graphapi/internal/operation"
	"github.com/lamplight/lamplight/graphapi/internal/schema"
	"github.com/lamplight/lamplight/osn"
)

// Views is a set of security views, whose names are the scopes that apps can be
// granted, with the mapping that derives an operation's scopes. It is safe for
// concurrent use.
type Views struct {
	// operations parses what disclosure analyses.
	operations *operation.Schema
	disclosure *disclosure.Views
}

// BuiltinViews returns the views that a site has unless its operator supplies
// others. It panics if the program was built with a schema that is not fully mapped.
func BuiltinViews() *Views { return builtinViews() }

var builtinViews = sync.OnceValue(func() *Views {
	views, err := ParseViews("builtin.views", []byte(disclosure.Builtin))
	if err != nil {
		panic(err)
	}
	return views
})

// ParseViews reads a views file, which takes the place of the built-in one. An
// error in it gives filename, the line and the column.
func ParseViews(filename string, text []byte) (*Views, error) {
	operations, err := operation.NewSchema(schema.Source)
	if err != nil {
		return nil, err
	}
	views, err := disclosure.Load(operations.AST(), filename, text)
	if err != nil {
		return nil, err
	}
	return &Views{operations: operations, disclosure: views}, nil
}

// Warnings names, each with its file and line, the views that others already
// cover. It leaves out a view that lies strictly within wider ones if the file has
// a comment that names it, such as "# narrower on purpose: my_name friends_name".
func (v *Views) Warnings() []string { return v.disclosure.Warnings() }

// Scopes returns the scopes with these names as a grant stores them: with their
// definitions, so that a later change of views cannot widen the grant. The error
// for an unknown name suggests a known one.
func (v *Views) Scopes(names []string) ([]osn.Scope, error) { return v.disclosure.Scopes(names) }

// Excess returns, without repeats, the wanted scopes that are unknown or that the
// held ones do not cover between them. So anyone_name leaves no excess of my_name.
func (v *Views) Excess(held, wanted []string) []string { return v.disclosure.Excess(held, wanted) }

// Least returns these scopes in the order of the views file, less those that are
// unknown and those that the rest cover.
func (v *Views) Least(names []string) []string { return v.disclosure.Least(names) }

// Revealable returns the links that an app with these scopes might learn, and so those
// that are worth concealing from it.
func (v *Views) Revealable(scopes []string) osn.Links { return v.disclosure.Revealable(scopes) }

// Words tells a member what a stored scope allows today: what both its own
// definition and today's view of that name allow.
func (v *Views) Words(scope osn.Scope) string { return v.disclosure.Words(scope) }

// An UnneededScope is one that was granted, and that no answered operation has needed in full.
type UnneededScope struct {
	Name string
	// Instead holds the lesser scopes that would have done. It is empty if nothing needs to take its place.
	Instead []string
}

// Unneeded compares a grant's scopes with those that its answered operations have needed.
func (v *Views) Unneeded(granted, seen []string) []UnneededScope {
	var unneeded []UnneededScope
	for i, name := range granted {
		if lesser, ok := v.disclosure.Spare(name, granted, seen); ok && !slices.Contains(granted[:i], name) {
			unneeded = append(unneeded, UnneededScope{name, lesser})
		}
	}
	return unneeded
}

// A ScopeDescription tells a person what one scope is.
type ScopeDescription struct {
	Name string
	// Words tells a member what it allows. They are made from the view's selection and columns.
	Words string
	// Definition is the view, as a views file would give it.
	Definition string
	// Covers names the other scopes that add nothing to this one.
	Covers []string
}

// Describe describes every scope, in the order of the views file.
func (v *Views) Describe() []ScopeDescription {
	var descriptions []ScopeDescription
	for _, d := range v.disclosure.Describe() {
		descriptions = append(descriptions, ScopeDescription(d))
	}
	return descriptions
}
