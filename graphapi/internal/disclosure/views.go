package disclosure

import (
	_ "embed"
	"fmt"
	"slices"
	"sync"

	"github.com/vektah/gqlparser/v2/ast"

	"github.com/lamplight/lamplight/apppermissions"
	"github.com/lamplight/lamplight/osn"
)

// Builtin is the text of the built-in views file.
//
//go:embed builtin.views
var Builtin string

// alwaysHeld is the scope of every grant. No member consents to it, so no views
// file may redefine it.
const (
	alwaysHeld     = "my_id"
	alwaysHeldView = alwaysHeld + "(id, listOpen) :- User{id, whose: 'ME', listOpen}."
)

// Views is a schema's mapping with a set of security views. It is safe for
// concurrent use.
type Views struct {
	file      string
	onPurpose []string // the views that the file calls narrower on purpose

	schema      *apppermissions.Schema
	mapping     mapping
	labeler     *apppermissions.Labeler
	definitions map[string]string               // by scope
	labels      map[string]apppermissions.Label // by scope: what its view discloses
	baseline    apppermissions.Policy           // of a grant with no scopes
	guards      []Guard
	steps       *sync.Map // stepKey to *step; there are a few thousand at most
}

// Load reads the mapping from a GraphQL schema, and the views from a file's text.
// It fails on a field or an argument with no mapping. An error in the views
// gives the file's name, line and column.
func Load(types *ast.Schema, file string, text []byte) (*Views, error) {
	schema, err := datalog()
	if err != nil {
		return nil, err
	}
	v := &Views{
		file: file, onPurpose: namedOnPurpose(text), schema: schema, guards: Guards(), steps: new(sync.Map),
		definitions: map[string]string{}, labels: map[string]apppermissions.Label{},
	}
	if v.mapping, err = readMapping(types, schema); err != nil {
		return nil, fmt.Errorf("map the GraphQL schema: %w", err)
	}
	views, err := parseViews(schema, file, text)
	if err != nil {
		return nil, err
	}
	if v.labeler, err = apppermissions.NewLabeler(views...); err != nil {
		return nil, err
	}
	for _, view := range views {
		v.definitions[view.Name()], v.labels[view.Name()] = view.String(), v.labeler.Label(view.Query())
	}
	v.baseline = v.holding(nil)
	return v, nil
}

// parseViews reads a views file, and adds the view that is always held if the file leaves it out.
func parseViews(schema *apppermissions.Schema, file string, text []byte) ([]apppermissions.View, error) {
	views, err := schema.ParseViews(file, text, checkScope)
	switch {
	case err != nil:
		return nil, err
	case len(views) == 0:
		return nil, fmt.Errorf("%s: the file defines no views", file)
	case slices.ContainsFunc(views, func(v apppermissions.View) bool { return v.Name() == alwaysHeld }):
		return views, nil
	}
	held, err := schema.ParseViews(file, []byte(alwaysHeldView))
	return append(held, views...), err
}

func checkScope(v apppermissions.View) error {
	if slices.ContainsFunc([]byte(v.Name()), func(b byte) bool { return b > '~' }) {
		return fmt.Errorf("%s cannot name a scope, since OAuth allows only ASCII", v.Name())
	}
	if v.Name() == alwaysHeld && v.String() != alwaysHeldView {
		return fmt.Errorf("every app holds %s without consent, so leave it out or define it as %s", alwaysHeld, alwaysHeldView)
	}
	return nil
}

// Labeler returns the labeler of the views.
func (v *Views) Labeler() *apppermissions.Labeler { return v.labeler }

// Scopes returns the scopes with these names as a grant stores them, without
// repeats, and without the one that every grant holds. The error for an unknown
// name suggests a known one.
func (v *Views) Scopes(names []string) ([]osn.Scope, error) {
	scopes := []osn.Scope{}
	for _, name := range names {
		if _, err := v.labeler.View(name); err != nil {
			return nil, fmt.Errorf("unknown scope: %w", err)
		}
		if scope := (osn.Scope{Name: name, Definition: v.definitions[name]}); name != alwaysHeld && !slices.Contains(scopes, scope) {
			scopes = append(scopes, scope)
		}
	}
	return scopes, nil
}
