package graphapi

import (
	"cmp"
	"net/http"

	"github.com/lamplight/lamplight/osn"
)

// Refuse answers a request to the endpoint that will not be served, without the
// database. The status is 429 for a client that asks too often, 503 for a server
// that is too busy, or 500. The caller sets Retry-After.
func (a *API) Refuse(w http.ResponseWriter, r *http.Request, status int) {
	refusal := refuse(status, osn.Internal, "Something went wrong on the server; please try again.")
	switch status {
	case http.StatusTooManyRequests:
		refusal = refuse(status, codeLimit, "Too many requests. Nothing was run; wait as Retry-After says.")
	case http.StatusServiceUnavailable:
		refusal = refuse(status, osn.Internal, "The server is too busy. Nothing was run; wait as Retry-After says.")
	}
	setHeaders(w.Header())
	refusal.write(w, cmp.Or(negotiate(r.Header), plainJSON))
}

func setHeaders(header http.Header) {
	header.Set("Cache-Control", "no-store")
	header.Set("X-Content-Type-Options", "nosniff")
	header.Set("Vary", "Accept")
	// Any page may call, since it must bring its own token.
	header.Set("Access-Control-Allow-Origin", "*")
	header.Set("Access-Control-Expose-Headers", "WWW-Authenticate, Retry-After, X-Request-Id")
}

// serve is the endpoint, by the specification "GraphQL over HTTP".
func (a *API) serve(w http.ResponseWriter, r *http.Request) {
	header := w.Header()
	setHeaders(header)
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

func (a *API) answer(w http.ResponseWriter, r *http.Request) (*response, error) {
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
	return a.respond(r.Context(), &call{Request: req, token: token, readOnly: r.Method == http.MethodGet}), nil
}
