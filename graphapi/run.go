package graphapi

import (
	"context"
	"encoding/json"
	"errors"
	"net/http"
	"runtime/debug"
	"slices"
	"time"

	"github.com/google/uuid"

	"github.com/lamplight/lamplight/graphapi/internal/operation"
	"github.com/lamplight/lamplight/internal/limits"
	"github.com/lamplight/lamplight/osn"
)

// A Request holds the parameters of GraphQL over HTTP.
type Request struct {
	Query, OperationName string
	// Variables is a JSON object, null or empty.
	Variables json.RawMessage
}

// A Response is an HTTP status, and a body of the type application/json.
type Response struct {
	Status int
	Body   []byte
}

// Run does what /graphql does with a POST from this viewer, walls and log
// included. A viewer from [osn.Service.TryAs] is checked, and not recorded.
func (a *API) Run(ctx context.Context, viewer osn.Viewer, req Request) Response {
	return a.respond(ctx, &call{Request: req, viewer: viewer}).whole()
}

func (r *response) whole() Response {
	head, data, tail := r.body()
	return Response{r.status, slices.Concat(head, data, tail)}
}

// Permit labels a route other than /graphql. It checks, records and logs query
// for an app as if the app had sent it, but does not run it. So the route may
// disclose or change no more than query would. It returns nil where the viewer
// may go on, and otherwise the refusal to send.
func (a *API) Permit(ctx context.Context, viewer osn.Viewer, query string) *Response {
	answer := a.respond(ctx, &call{Request: Request{Query: query}, viewer: viewer, checkOnly: true})
	if len(answer.errors) == 0 {
		return nil
	}
	return new(answer.whole())
}

// A call is one request on its way to an answer.
type call struct {
	Request
	// token, unless empty, is where viewer comes from.
	token  string
	viewer osn.Viewer
	// readOnly refuses a mutation.
	readOnly bool
	// checkOnly stops short of running it.
	checkOnly bool

	// These are for an app's log.
	scopes []string
	links  osn.Links
	bound  *operation.Operation // nil if the text was not valid
}

// respond answers or refuses a call, and logs it if it is an app's.
func (a *API) respond(ctx context.Context, c *call) *response {
	ctx, cancel := context.WithTimeout(ctx, limits.QueryTime)
	defer cancel()
	answer, err := a.run(ctx, c)
	// The check was made against a grant that is no longer the member's, and nothing has run.
	for c.token != "" && errors.Is(err, osn.ErrGrantChanged) {
		answer, err = a.run(ctx, c)
	}
	if err != nil {
		answer = &a.explain(ctx, err).response
	}
	if c.viewer.App() != uuid.Nil {
		at, text := time.Now(), c.text()
		for _, refusal := range c.outcomes(answer) {
			request := osn.AppRequest{At: at, Refusal: refusal, Operation: text, Scopes: c.scopes, Links: c.links}
			a.requests.add(osn.LogEntry{App: c.viewer, AppRequest: request})
		}
	}
	return answer
}

// outcomes returns how the log lists a call: under the code of its refusal, as
// answered (""), or both ways for mutations of which only the first ones ran.
func (c *call) outcomes(answer *response) []code {
	if len(answer.errors) == 0 {
		return []code{""}
	}
	switch first := answer.errors[0]; {
	case len(answer.data) == 0:
		return []code{first.Extensions.Code}
	case !c.bound.Mutation || len(first.Path) != 1:
		return []code{""}
	case first.Path[0] == c.bound.Fields[0].Key:
		return []code{first.Extensions.Code}
	default:
		return []code{"", first.Extensions.Code}
	}
}

func (a *API) run(ctx context.Context, c *call) (_ *response, err error) {
	defer func() {
		if value := recover(); value != nil {
			a.log.ErrorContext(ctx, "a GraphQL request panicked", "panic", value, "stack", string(debug.Stack()))
			err = errors.New("a panic")
		}
	}()
	if c.token != "" {
		if c.viewer, err = a.service.Authenticate(ctx, c.token); err != nil {
			return nil, err
		}
	}
	op, err := a.bind(c)
	if err != nil {
		return nil, err
	}
	if c.viewer.IsApp() {
		if err := a.permit(ctx, c); err != nil {
			return nil, err
		}
	}
	if c.checkOnly {
		return &response{status: http.StatusOK}, nil
	}
	result, err := a.executor.Execute(ctx, c.viewer, op)
	if err != nil {
		return nil, err
	}
	answer := &response{status: http.StatusOK, data: result.Data, scopes: c.scopes}
	for _, fieldError := range result.Errors {
		answer.errors = append(answer.errors, a.explainField(ctx, fieldError))
	}
	return answer, nil
}

func (a *API) bind(c *call) (*operation.Operation, error) {
	document, err := a.parse(c.Query)
	if err != nil {
		return nil, err
	}
	op, err := document.Bind(c.OperationName, c.Variables)
	if err != nil {
		return nil, err
	}
	c.bound = op
	if op.Mutation && c.readOnly {
		return nil, refuse(http.StatusMethodNotAllowed, codeBadInput, "Send a mutation with POST.").with("Allow", http.MethodPost)
	}
	return op, nil
}

// text is what the member is shown of the call. For a valid operation that is our
// own outline, so that an app cannot pad it or plant a decoy.
func (c *call) text() string {
	if c.bound == nil {
		return c.Query
	}
	return c.bound.Outline()
}
