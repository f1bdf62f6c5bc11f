package graphapi

import (
	"encoding/json"
	"maps"
	"net/http"
	"strconv"

	"github.com/lamplight/lamplight/graphapi/internal/operation"
)

// A response is the answer to one request.
type response struct {
	status int
	header http.Header
	errors []clientError
	data   json.RawMessage // empty if the operation did not run
	scopes []string        // what an app's operation needed; nil for a personal token
}

// A clientError is one entry of a response's "errors".
type clientError struct {
	Message    string               `json:"message"`
	Locations  []operation.Location `json:"locations,omitempty"`
	Path       []any                `json:"path,omitempty"` // keys and list indexes
	Extensions errorExtensions      `json:"extensions"`
}

type errorExtensions struct {
	Code code `json:"code"`
	// Missing and Paths come with codeInsufficientScope: the scopes that the
	// grant lacks, and the fields that it does not cover.
	Missing []string   `json:"missing,omitzero"`
	Paths   [][]string `json:"paths,omitzero"`
	// Links comes with osn.Concealed, and Paths then holds the fields that could reveal them.
	Links []string `json:"links,omitzero"`
	// Line and Column place a fault in the text of a collection's rule.
	Line   int `json:"line,omitzero"`
	Column int `json:"column,omitzero"`
}

// body is put together by hand, because the encoder would scan and copy data,
// which is JSON already and can be megabytes long.
func (r *response) body() (head, data, tail []byte) {
	head, tail = []byte("{"), []byte("}\n")
	if len(r.errors) > 0 {
		head = append([]byte(`{"errors":`), encode(r.errors)...)
	}
	if len(r.errors) > 0 && len(r.data) > 0 {
		head = append(head, ',')
	}
	if len(r.data) > 0 {
		head = append(head, `"data":`...)
	}
	if r.scopes != nil {
		tail = []byte(`,"extensions":{"disclosure":{"scopes":` + string(encode(r.scopes)) + "}}}\n")
	}
	return head, r.data, tail
}

func (r *response) write(w http.ResponseWriter, mediaType string) {
	status := r.status
	if status == http.StatusOK && len(r.data) == 0 && mediaType == responseJSON {
		status = http.StatusBadRequest
	}
	head, data, tail := r.body()
	maps.Copy(w.Header(), r.header)
	w.Header().Set("Content-Type", mediaType+"; charset=utf-8")
	w.Header().Set("Content-Length", strconv.Itoa(len(head)+len(data)+len(tail)))
	w.WriteHeader(status)
	for _, part := range [][]byte{head, data, tail} {
		_, _ = w.Write(part) //nolint:gosec // It is JSON, and marked so. Writing fails only when the client has gone.
	}
}

func encode[T []string | []clientError](value T) []byte {
	encoded, _ := json.Marshal(value) // Strings and integers always encode.
	return encoded
}
