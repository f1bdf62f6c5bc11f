package osn

import (
	"errors"
	"fmt"

	"github.com/lamplight/lamplight/enforcement"
)

// Code is a kind of error, spelled as in the API.
type Code string

// The kinds of error.
const (
	// Unauthenticated: no viewer, or a secret that is wrong or no longer works.
	Unauthenticated Code = "UNAUTHENTICATED"
	// NotFound: it does not exist, or the viewer may not see it.
	NotFound Code = "NOT_FOUND"
	// Denied: the viewer can see it, but may not do that.
	Denied Code = "DENIED"
	// WalledOff: the app has chosen the other side of an "either this or that".
	WalledOff Code = "WALLED_OFF"
	// Concealed: the answer could tell an app of a link that its grant conceals.
	Concealed Code = "CONCEALED"
	// BadInput: the request is malformed.
	BadInput Code = "BAD_INPUT"
	// Limit: the request goes past a stated limit.
	Limit Code = "LIMIT"
	// Internal: anything else, such as an outage. It is never the caller's doing.
	Internal Code = "INTERNAL"
)

// Error is an error whose message is safe to show to the viewer.
type Error struct {
	Code    Code
	Message string
}

func (e *Error) Error() string { return e.Message }

// ErrNotFound is the one answer for all that is hidden or absent.
var ErrNotFound error = &Error{NotFound, "not found"}

var errUnauthenticated = &Error{Unauthenticated, "the token is missing, wrong or no longer valid"}

// Describe returns what a client may be told of a non-nil err. Where the code is
// Internal, the message says nothing of the cause, and the caller should log err.
func Describe(err error) Error {
	if safe, ok := errors.AsType[*Error](err); ok {
		return *safe
	}
	return Error{Internal, "something went wrong on the server; please try again"}
}

func badInput(format string, args ...any) error {
	return &Error{BadInput, fmt.Sprintf(format, args...)}
}

func denied(format string, args ...any) error {
	return &Error{Denied, fmt.Sprintf(format, args...)}
}

func pastLimit(format string, args ...any) error {
	return &Error{Limit, fmt.Sprintf(format, args...)}
}

// refusal returns nil for a grant, and otherwise what the asker may be told.
func refusal(d enforcement.Decision) error {
	switch {
	case d.Granted():
		return nil
	case d.Hidden():
		return ErrNotFound
	case d.Reason == enforcement.WrongKind || d.Reason == enforcement.BadLabel:
		return badInput("%s", d.Reason)
	default:
		return denied("not allowed: %s", d.Reason)
	}
}
