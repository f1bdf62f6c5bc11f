package resolve

import (
	"context"
	"errors"
	"fmt"

	"github.com/google/uuid"
	graphql "github.com/graph-gophers/graphql-go"

	"github.com/lamplight/lamplight/osn"
)

// mutation resolves the type Mutation.
type mutation struct{ service *osn.Service }

// errHalted stands for a mutation that did not run because one before it
// failed. It is not reported.
var errHalted = errors.New("an earlier mutation failed")

// ErrResultLost says that a mutation took effect, and its result could not be read.
var ErrResultLost = errors.New("the change was made, but its result could not be read")

// change runs one mutation, unless an earlier one has failed. A failure makes
// all of the answer null, so the client could not learn what later ones did.
func change(ctx context.Context, do func(osn.Viewer) error) (bool, error) {
	r := here(ctx).run
	if r.failed.Load() {
		return false, errHalted
	}
	err := do(r.viewer)
	return err == nil, err
}

// changeOn is change for a mutation that names a member or an object.
func changeOn(ctx context.Context, argument string, id graphql.ID, do func(context.Context, osn.Viewer, uuid.UUID) error) (bool, error) {
	return change(ctx, func(v osn.Viewer) error {
		parsed, err := parseID(argument, id)
		if err != nil {
			return err
		}
		return do(ctx, v, parsed)
	})
}

// produce is change for a mutation with a result to select from. That is read
// once the change has committed, in a snapshot of its own: a request that held
// one connection while it waited for another could deadlock a full pool.
func produce[T, N any](ctx context.Context, m *mutation, build func(loader, context.Context, *place, []T) ([]*N, error), do func(osn.Viewer) (T, error)) (*N, error) {
	var nodes []*N
	_, err := change(ctx, func(v osn.Viewer) error {
		made, err := do(v)
		if err != nil {
			return err
		}
		err = here(ctx).run.read(ctx, m.service, func(ctx context.Context, l loader) (err error) {
			nodes, err = build(l, ctx, here(ctx), []T{made})
			return err
		})
		if err != nil {
			return fmt.Errorf("%w: %w", ErrResultLost, err)
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	return nodes[0], nil
}

// produceOn is produce for a mutation that names a member or an object.
func produceOn[T, N any](ctx context.Context, m *mutation, build func(loader, context.Context, *place, []T) ([]*N, error),
	argument string, id graphql.ID, do func(osn.Viewer, uuid.UUID) (T, error),
) (*N, error) {
	return produce(ctx, m, build, func(v osn.Viewer) (none T, err error) {
		parsed, err := parseID(argument, id)
		if err != nil {
			return none, err
		}
		return do(v, parsed)
	})
}
