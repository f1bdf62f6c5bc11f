package store

import (
	"context"

	"github.com/lamplight/lamplight/internal/allowance"
)

// A meter holds the batch under way to its request's allowance of rows, if it has one.
type meter struct {
	rows *allowance.Rows
	// stop gives up the connection. Otherwise the driver would read the batch to its end.
	stop context.CancelFunc
}

// start returns the context to send a batch in. Call stop once the batch is closed.
func (m *meter) start(ctx context.Context) context.Context {
	if m.rows, m.stop = allowance.Of(ctx), func() {}; m.rows != nil {
		ctx, m.stop = context.WithCancel(ctx)
	}
	return ctx
}

// count is called before each row is used.
func (m *meter) count() error {
	if m.rows.Take() {
		return nil
	}
	m.stop()
	return allowance.ErrSpent
}
