package testdb

import (
	"context"

	"github.com/jackc/pgx/v5"
)

// An Interceptor is called before each batch of statements is sent, with their
// SQL. It may wait. If it returns an error, the batch fails unsent.
type Interceptor func(statements []string) error

type interceptorKey struct{}

// Intercept returns a context under which this package's pools call intercept.
func Intercept(ctx context.Context, intercept Interceptor) context.Context {
	return context.WithValue(ctx, interceptorKey{}, intercept)
}

// An Interposer is called for each statement of a batch before that is sent. It
// returns SQL to run just before the statement, on the same connection, or "".
type Interposer func(statement string) (before string)

// Failing is a statement that PostgreSQL accepts, and that fails when it runs.
const Failing = `SELECT 1 / (0 * random())::int`

type interposerKey struct{}

// Interpose returns a context under which this package's pools call interpose.
// It reaches between the statements of a batch, which an [Interceptor] cannot.
func Interpose(ctx context.Context, interpose Interposer) context.Context {
	return context.WithValue(ctx, interposerKey{}, interpose)
}

func (interpose Interposer) rewrite(batch *pgx.Batch) {
	var queries []*pgx.QueuedQuery
	for _, query := range batch.QueuedQueries {
		if before := interpose(query.SQL); before != "" {
			queries = append(queries, &pgx.QueuedQuery{SQL: before})
		}
		queries = append(queries, query)
	}
	batch.QueuedQueries = queries
}

// tracer is how pgx lets a batch be seen before it goes.
type tracer struct{}

func (tracer) TraceBatchStart(ctx context.Context, _ *pgx.Conn, data pgx.TraceBatchStartData) context.Context {
	if interpose, ok := ctx.Value(interposerKey{}).(Interposer); ok {
		interpose.rewrite(data.Batch)
	}
	intercept, ok := ctx.Value(interceptorKey{}).(Interceptor)
	if !ok {
		return ctx
	}
	var statements []string
	for _, query := range data.Batch.QueuedQueries {
		statements = append(statements, query.SQL)
	}
	if err := intercept(statements); err != nil {
		failed, fail := context.WithCancelCause(ctx)
		fail(err)
		return failed
	}
	return ctx
}

func (tracer) TraceBatchQuery(context.Context, *pgx.Conn, pgx.TraceBatchQueryData) {}
func (tracer) TraceBatchEnd(context.Context, *pgx.Conn, pgx.TraceBatchEndData)     {}
func (tracer) TraceQueryEnd(context.Context, *pgx.Conn, pgx.TraceQueryEndData)     {}

func (tracer) TraceQueryStart(ctx context.Context, _ *pgx.Conn, _ pgx.TraceQueryStartData) context.Context {
	return ctx
}
