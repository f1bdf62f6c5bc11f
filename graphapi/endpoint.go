package graphapi

import (
	"fmt"
	"net/http"
	"runtime/debug"

	"github.com/lamplight/lamplight/graphapi/internal/operation"
)

// serve is the endpoint, by the specification "GraphQL over HTTP".
func (a *API) serve(w http.ResponseWriter, r *http.Request) {
	header := w.Header()
	header.Set("Cache-Control", "no-store")
	header.Set("X-Content-Type-Options", "nosniff")
	header.Set("Vary", "Accept")
	// Any page may call, since it must bring its own token.
	header.Set("Access-Control-Allow-Origin", "*")
	header.Set("Access-Control-Expose-Headers", "WWW-Authenticate")
	if r.Method == http.MethodOptions {
		header.Set("Allow", allowedMethods)
		header.Set("Access-Control-Allow-Methods", allowedMethods)
		header.Set("Access-Control-Allow-Headers", "Authorization, *") // The wildcard leaves out Authorization.
		header.Set("Access-Control-Max-Age", "86400")
		w.WriteHeader(http.StatusNoContent)
		return
	}
	mediaType := negotiate(r.Header)
	if mediaType == "" {
		refuse(http.StatusNotAcceptable, codeBadInput, "Accept %s or %s.", responseJSON, plainJSON).write(w, plainJSON)
		return
	}
	answer, err := a.answer(w, r)
	if err != nil {
		answer = &a.explain(r.Context(), err).response
	}
	answer.write(w, mediaType)
}

const allowedMethods = "GET, POST, OPTIONS"

func (a *API) answer(w http.ResponseWriter, r *http.Request) (_ *response, err error) {
	defer func() {
		if value := recover(); value != nil {
			err = fmt.Errorf("panic: %v\n%s", value, debug.Stack())
		}
	}()
	if r.Method != http.MethodGet && r.Method != http.MethodPost {
		return nil, refuse(http.StatusMethodNotAllowed, codeBadInput, "Use GET or POST.").with("Allow", allowedMethods)
	}
	token := bearerToken(r.Header)
	if token == "" {
		return nil, refuse(http.StatusUnauthorized, codeUnauthenticated, "Send a token in the header Authorization: Bearer TOKEN.").
			with("WWW-Authenticate", challenge)
	}
	// The body comes first, so that a slow one cannot run under a grant that was withdrawn meanwhile.
	req, err := readRequest(w, r)
	if err != nil {
		return nil, err
	}
	ctx := r.Context()
	viewer, err := a.service.Authenticate(ctx, token)
	if err != nil {
		return nil, err
	}
	op, err := a.bind(req)
	if err != nil {
		return nil, err
	}
	if op.Mutation && r.Method == http.MethodGet {
		return nil, refuse(http.StatusMethodNotAllowed, codeBadInput, "Send a mutation with POST.").with("Allow", http.MethodPost)
	}

	answer := &response{status: http.StatusOK}
	if viewer.IsApp() {
		if answer.scopes, err = a.permit(viewer, op); err != nil {
			return nil, err
		}
	}
	result, err := a.executor.Execute(ctx, viewer, op)
	if err != nil {
		return nil, err
	}
	answer.data = result.Data
	for _, fieldError := range result.Errors {
		answer.errors = append(answer.errors, a.explainField(ctx, fieldError))
	}
	return answer, nil
}

func (a *API) bind(req request) (*operation.Operation, error) {
	document, err := a.parse(req.query)
	if err != nil {
		return nil, err
	}
	return document.Bind(req.operationName, req.variables)
}
