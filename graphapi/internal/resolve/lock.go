package resolve

import (
	"context"
	"errors"

	gqlerrors "github.com/graph-gophers/graphql-go/errors"
	"github.com/graph-gophers/graphql-go/introspection"
	"github.com/graph-gophers/graphql-go/trace/tracer"
)

var errUnanalysed = errors.New("the executor reached a field that was not analysed")

// lock is the second line of defence, should the executor ever read a printed
// operation as something else. It follows the executor from place to place, and
// lets a field run only where the analysis saw it with the same arguments.
// After one refusal nothing more runs, and the answer is dropped.
type lock struct{}

func (lock) TraceQuery(ctx context.Context, _, _ string, _ map[string]any, _ map[string]*introspection.Type) (context.Context, tracer.QueryFinishFunc) {
	return ctx, func([]*gqlerrors.QueryError) {}
}

func (lock) TraceField(ctx context.Context, _, typeName, fieldName string, trivial bool, args map[string]any) (context.Context, tracer.FieldFinishFunc) {
	above := here(ctx)
	p := above.find(fieldName, args)
	if p == nil {
		above.run.breach.CompareAndSwap(nil, new(typeName+"."+fieldName))
	}
	switch {
	case above.run.breach.Load() != nil:
		// graphql-go calls no resolver under a context that is done.
		refused, cancel := context.WithCancel(ctx)
		cancel()
		return refused, ignore
	case trivial && len(p.below) == 0:
		return ctx, ignore // Nothing will ask for a plain scalar's place.
	}
	return p.enter(ctx), p.run.finish
}

func ignore(*gqlerrors.QueryError) {}

func (r *run) finish(err *gqlerrors.QueryError) {
	if err != nil {
		r.failed.Store(true)
	}
}
