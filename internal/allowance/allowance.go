// Package allowance counts the rows that one request reads, for work that the
// shape of a query cannot foretell: a list of friends or a thread is read whole
// before it is decided and paged.
package allowance

import (
	"context"
	"errors"
	"math/rand/v2"
)

// ErrSpent says that a request has read more rows than it may.
var ErrSpent = errors.New("the allowance of rows is spent")

// Rows is how many more rows may be read. It is not safe for concurrent use.
type Rows int

// AtLeast returns an allowance of n rows and up to a quarter more, by chance.
// Hidden rows count too, so a reader who could find the exact point at which
// they are refused could count what is hidden from them.
func AtLeast(n int) Rows { return Rows(n + rand.IntN(n/4+1)) } //nolint:gosec // The runtime's generator is ChaCha8.

type key struct{}

// In returns a context under which the database's rows count against r.
func (r *Rows) In(ctx context.Context) context.Context { return context.WithValue(ctx, key{}, r) }

// Of returns the allowance in ctx, or nil.
func Of(ctx context.Context) *Rows {
	r, _ := ctx.Value(key{}).(*Rows)
	return r
}

// Take counts a row, and reports whether it may be read. A nil allowance has no end.
func (r *Rows) Take() bool {
	if r == nil {
		return true
	}
	*r--
	return *r >= 0
}
