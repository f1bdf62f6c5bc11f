package graphapi

import (
	"context"
	"errors"
	"fmt"
	"net/http"

	"github.com/lamplight/lamplight/graphapi/internal/operation"
	"github.com/lamplight/lamplight/graphapi/internal/resolve"
	"github.com/lamplight/lamplight/osn"
)

// A code says what kind of error a client has met. Every error carries one of
// osn's, or codeInsufficientScope.
type code = osn.Code

const (
	codeUnauthenticated        = osn.Unauthenticated
	codeBadInput               = osn.BadInput
	codeLimit                  = osn.Limit
	codeWalledOff              = osn.WalledOff
	codeInsufficientScope code = "INSUFFICIENT_SCOPE"
)

// challenge starts the header WWW-Authenticate, as RFC 6750 has it.
const (
	challenge      = `Bearer realm="lamplight"`
	scopeChallenge = challenge + `, error="insufficient_scope"`
)

// A refusalError is the response to a request that does not run. With the
// status 200 it stands for a fault in the operation, which only the newer media
// type reports as 400.
type refusalError struct{ response }

func (r *refusalError) Error() string { return r.errors[0].Message }

func refuse(status int, c code, format string, args ...any) *refusalError {
	entry := clientError{Message: fmt.Sprintf(format, args...), Extensions: errorExtensions{Code: c}}
	return &refusalError{response{status: status, header: http.Header{}, errors: []clientError{entry}}}
}

func (r *refusalError) with(header, value string) *refusalError {
	r.header.Set(header, value)
	return r
}

// explain says why a whole request failed.
func (a *API) explain(ctx context.Context, err error) *refusalError {
	if refusal, ok := errors.AsType[*refusalError](err); ok {
		return refusal
	}
	if invalid, ok := errors.AsType[*operation.Error](err); ok {
		refusal := &refusalError{response{status: http.StatusOK}}
		for _, problem := range invalid.Problems {
			refusal.errors = append(refusal.errors, clientError{
				Message: problem.Message, Locations: locations(problem.Location), Extensions: errorExtensions{Code: codeOf(invalid)},
			})
		}
		return refusal
	}
	switch safe := a.describe(ctx, err); safe.Code {
	case osn.WalledOff:
		return refuse(http.StatusForbidden, safe.Code, "%s", safe.Message).with("WWW-Authenticate", scopeChallenge)
	case osn.Unauthenticated:
		return refuse(http.StatusUnauthorized, safe.Code, "%s", safe.Message).with("WWW-Authenticate", challenge+`, error="invalid_token"`)
	case osn.Internal:
		return refuse(http.StatusInternalServerError, safe.Code, "%s", safe.Message)
	default:
		return refuse(http.StatusOK, safe.Code, "%s", safe.Message)
	}
}

// explainField says why one field failed.
func (a *API) explainField(ctx context.Context, e resolve.FieldError) clientError {
	safe := a.describe(ctx, e.Err)
	extensions := errorExtensions{Code: safe.Code}
	if fault, ok := errors.AsType[*osn.RuleError](e.Err); ok {
		extensions.Line, extensions.Column = fault.Line, fault.Column
	}
	return clientError{Message: safe.Message, Locations: locations(e.Location), Path: e.Path, Extensions: extensions}
}

// describe returns what a client may be told of err. If that hides the cause,
// the cause goes to the log.
func (a *API) describe(ctx context.Context, err error) osn.Error {
	if invalid, ok := errors.AsType[*operation.Error](err); ok {
		// Its lines are those of the text given to `disclosure`, so they stay in the message.
		return osn.Error{Code: codeOf(invalid), Message: invalid.Error()}
	}
	safe := osn.Describe(err)
	if hungUp := errors.Is(ctx.Err(), context.Canceled); safe.Code == osn.Internal && !hungUp {
		a.log.ErrorContext(ctx, "a GraphQL request failed", "error", err)
	}
	// For these, the usual text would invite a second try of a change that was made.
	switch {
	case errors.Is(err, resolve.ErrResultLost):
		safe.Message = resolve.ErrResultLost.Error()
	case safe.Code == osn.Internal && errors.Is(ctx.Err(), context.DeadlineExceeded):
		safe.Message = "the request took too long and was stopped; any change that it asked for may have been made"
	}
	return safe
}

func codeOf(invalid *operation.Error) code {
	if invalid.Limit {
		return codeLimit
	}
	return codeBadInput
}

func locations(at operation.Location) []operation.Location {
	if at == (operation.Location{}) {
		return nil
	}
	return []operation.Location{at}
}
