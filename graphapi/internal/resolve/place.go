package resolve

import (
	"context"
	"fmt"
	"maps"
	"reflect"

	"github.com/lamplight/lamplight/graphapi/internal/operation"
	"github.com/lamplight/lamplight/osn"
)

// A place is a position in the response, with list indexes left out. Aliases of
// a field with equal arguments are one place, which selects all that they do.
type place struct {
	run       *run
	name      string
	arguments map[string]operation.Value
	native    map[string]any // the arguments as graphql-go reports them
	below     []*place

	// answers is a slice with the field's value for each node above, and err
	// replaces them all. They serve the fields whose resolvers take a context,
	// and so can tell their place. Any other field is kept on its node.
	answers any
	err     error
}

func (p *place) add(fields []*operation.Field) {
	for _, f := range fields {
		var native map[string]any
		if len(f.Arguments) > 0 && f.Name != "__type" { // graphql-go reports no arguments for __type.
			native, _ = operation.Value{Kind: operation.Object, Fields: f.Arguments}.Native().(map[string]any)
		}
		next := p.find(f.Name, native)
		if next == nil {
			next = &place{run: p.run, name: f.Name, arguments: f.Arguments, native: native}
			p.below = append(p.below, next)
		}
		next.add(f.Fields)
	}
}

// find returns the place just below p with this name and these arguments, or nil.
func (p *place) find(name string, native map[string]any) *place {
	for _, next := range p.below {
		if next.name == name && maps.EqualFunc(next.native, native, reflect.DeepEqual) {
			return next
		}
	}
	return nil
}

// selects reports whether p selects a field that has no arguments.
func (p *place) selects(name string) bool { return p.find(name, nil) != nil }

// leadsOn reports whether p has fields of its own.
func (p *place) leadsOn() bool { return len(p.below) > 0 }

type placeKey struct{}

func (p *place) enter(ctx context.Context) context.Context {
	return context.WithValue(ctx, placeKey{}, p)
}

// here returns the place of the field that is being resolved.
func here(ctx context.Context) *place {
	p, _ := ctx.Value(placeKey{}).(*place)
	return p
}

// settle keeps the outcome of loading p. An error that is the client's doing
// belongs to the field. Any other is returned, and ends the whole read.
func (p *place) settle(answers any, err error) error {
	if err != nil && osn.Describe(err).Code == osn.Internal {
		return err
	}
	p.answers, p.err = answers, err
	return nil
}

// loaded returns the value of the field being resolved, for the node that has
// this index among its siblings.
func loaded[T any](ctx context.Context, index int) (T, error) {
	var none T
	p := here(ctx)
	if p.err != nil {
		return none, p.err
	}
	answers, ok := p.answers.([]T)
	if !ok {
		return none, fmt.Errorf("the field %s was not loaded", p.name)
	}
	return answers[index], nil
}
