// Package resolve runs analysed operations against osn. It knows nothing of
// scopes: whether an app may ask is settled before an operation gets here.
//
// Reading has two steps. A [loader] first walks the operation in one snapshot,
// with one call of osn for all the nodes at each [place] in the response. Then
// graphql-go writes the answer from what was loaded. So round trips follow the
// shape of the query and not the size of its pages, no connection is held while
// the answer is written, and only a field with arguments costs a goroutine.
package resolve

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"log/slog"
	"runtime/debug"
	"slices"
	"sync/atomic"

	"github.com/google/uuid"
	graphql "github.com/graph-gophers/graphql-go"
	gqllog "github.com/graph-gophers/graphql-go/log"

	"github.com/lamplight/lamplight/graphapi/internal/operation"
	"github.com/lamplight/lamplight/internal/allowance"
	"github.com/lamplight/lamplight/internal/limits"
	"github.com/lamplight/lamplight/osn"
)

// maxErrors keeps a fault that is met in every row from filling the answer.
const maxErrors = 20

// An Executor runs operations. It is safe for concurrent use.
type Executor struct {
	service *osn.Service
	schema  *graphql.Schema
}

// A Discloser answers the field `disclosure`.
type Discloser func(query, operationName string) (Disclosure, error)

// Disclosure is the schema's type of that name.
type Disclosure struct {
	Answerable bool
	Scopes     []string
	Reveals    []string
}

// New returns an executor for a schema, or an error if a field has no resolver.
// Resolvers' panics go to log.
func New(source string, service *osn.Service, disclose Discloser, log *slog.Logger) (*Executor, error) {
	schema, err := graphql.ParseSchema(source, &root{&query{disclose}, &mutation{service}},
		graphql.UseStringDescriptions(),
		graphql.UseFieldResolvers(),
		graphql.DisableFieldSelections(),
		graphql.Tracer(lock{}),
		graphql.Logger(gqllog.LoggerFunc(func(ctx context.Context, value any) {
			log.ErrorContext(ctx, "a resolver panicked", "panic", value, "stack", string(debug.Stack()))
		})))
	if err != nil {
		return nil, fmt.Errorf("match the schema with its resolvers: %w", err)
	}
	return &Executor{service, schema}, nil
}

// root keeps queries and mutations apart, since they share some names.
type root struct {
	query    *query
	mutation *mutation
}

func (r *root) Query() *query       { return r.query }
func (r *root) Mutation() *mutation { return r.mutation }

// A Result is the answer to an operation that ran.
type Result struct {
	Data json.RawMessage
	// Errors are in an order that depends on their paths alone.
	Errors []FieldError
}

// A FieldError says why a field is null. Err may be unsafe to show: see [osn.Describe].
type FieldError struct {
	Err      error
	Path     []any // keys and list indexes
	Location operation.Location
}

// A run is the state of one operation.
type run struct {
	viewer osn.Viewer
	// rows is what is left for the snapshots to come, which are read one after another.
	rows allowance.Rows
	// failed says that some field has ended in an error.
	failed    atomic.Bool
	textBytes atomic.Int64
	// breach names the first field that the lock refused.
	breach atomic.Pointer[string]
}

// text counts a member's text against limits.TextBytes. It gives null for an empty
// one, and for all past the limit, where the whole answer is dropped.
func (r *run) text(s string) *string {
	if r.textBytes.Add(encodedLength(s)) > limits.TextBytes {
		return nil
	}
	return nonEmpty(s)
}

// encodedLength is at least the length of s in JSON, where one byte can take six.
func encodedLength(s string) int64 {
	length := int64(len(s))
	for _, r := range s {
		switch {
		case r == '"' || r == '\\' || r == '\n':
			length++
		case r < ' ' || r == '<' || r == '>' || r == '&' || r == '\u2028' || r == '\u2029':
			length += 5
		}
	}
	return length
}

// Execute runs a bound operation as viewer. An error means that there is no
// answer at all, as when the database fails under a query.
func (e *Executor) Execute(ctx context.Context, viewer osn.Viewer, op *operation.Operation) (Result, error) {
	document, variables := op.Print()
	return e.execute(ctx, viewer, op, document, variables)
}

func (e *Executor) execute(ctx context.Context, viewer osn.Viewer, op *operation.Operation, document string, variables map[string]any) (Result, error) {
	r := &run{viewer: viewer, rows: allowance.AtLeast(limits.Rows)}
	top := &place{run: r}
	top.add(op.Fields)
	if !op.Mutation {
		if err := e.load(ctx, viewer, top); err != nil {
			return Result{}, err
		}
	}
	response := e.schema.Exec(top.enter(ctx), document, "", variables)
	switch {
	case r.breach.Load() != nil:
		return Result{}, fmt.Errorf("%w: %s", errUnanalysed, *r.breach.Load())
	case r.textBytes.Load() > limits.TextBytes:
		return Result{}, &osn.Error{Code: osn.Limit, Message: fmt.Sprintf("the answer holds more than %d bytes of text; ask for smaller pages", limits.TextBytes)}
	case len(response.Data) == 0:
		return Result{}, fmt.Errorf("execute an analysed operation: %v", response.Errors)
	}
	return Result{response.Data, fieldErrors(op, response)}, nil
}

// load reads all that a query selects. One object's own fields need no snapshot.
func (e *Executor) load(ctx context.Context, viewer osn.Viewer, top *place) error {
	if len(top.below) == 1 && top.below[0].name == "object" && !slices.ContainsFunc(top.below[0].below, (*place).leadsOn) {
		return loader{}.object(ctx, top.below[0], func(ctx context.Context, id uuid.UUID) (osn.Object, error) {
			return e.service.Object(ctx, viewer, id)
		})
	}
	return top.run.read(ctx, e.service, func(ctx context.Context, l loader) error { return l.query(ctx, top) })
}

// read loads from one snapshot, within the operation's allowance of rows.
func (r *run) read(ctx context.Context, service *osn.Service, load func(context.Context, loader) error) error {
	before := r.rows
	err := service.Read(ctx, r.viewer, func(s *osn.Snapshot) error {
		r.rows = before // A second attempt is not the client's doing.
		return load(r.rows.In(ctx), loader{s})
	})
	if errors.Is(err, allowance.ErrSpent) {
		return &osn.Error{Code: osn.Limit, Message: fmt.Sprintf(
			"the operation reads more than %d rows; ask for the friends or the comments of fewer at once, or count fewer whereabouts", limits.Rows)}
	}
	return err
}

func fieldErrors(op *operation.Operation, response *graphql.Response) []FieldError {
	var all []FieldError
	for _, e := range response.Errors {
		if !errors.Is(e.ResolverError, errHalted) {
			all = append(all, FieldError{cmp.Or(e.ResolverError, error(e)), e.Path, locate(op.Fields, e.Path)})
		}
	}
	// Goroutines report in any order.
	slices.SortFunc(all, func(a, b FieldError) int { return slices.CompareFunc(a.Path, b.Path, compareSteps) })
	return all[:min(len(all), maxErrors)]
}

// compareSteps orders two keys, or two indexes.
func compareSteps(a, b any) int {
	keyA, _ := a.(string)
	keyB, _ := b.(string)
	indexA, _ := a.(int)
	indexB, _ := b.(int)
	return cmp.Or(cmp.Compare(keyA, keyB), cmp.Compare(indexA, indexB))
}

// locate finds where the client wrote the field at a path of the response.
func locate(fields []*operation.Field, path []any) (at operation.Location) {
	for _, step := range path {
		if i := slices.IndexFunc(fields, func(f *operation.Field) bool { return step == f.Key }); i >= 0 {
			at, fields = fields[i].Location, fields[i].Fields
		}
	}
	return at
}
