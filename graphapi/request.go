package graphapi

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"io"
	"mime"
	"net/http"
	"net/url"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/lamplight/lamplight/graphapi/internal/operation"
	"github.com/lamplight/lamplight/internal/limits"
)

// The media types of GraphQL over HTTP. They differ in the status of an
// operation that is not valid.
const (
	plainJSON    = "application/json"
	responseJSON = "application/graphql-response+json"
)

// negotiate picks the media type of the answer, or "" if the client accepts
// neither. A client gets responseJSON only by naming it.
func negotiate(header http.Header) string {
	accept := strings.Join(header.Values("Accept"), ",")
	if strings.TrimSpace(accept) == "" {
		return plainJSON
	}
	weights := map[string]float64{}
	for entry := range strings.SplitSeq(accept, ",") {
		mediaType, parameters, err := mime.ParseMediaType(entry)
		if err != nil || !isUTF8(parameters) {
			continue
		}
		if weights[mediaType], err = strconv.ParseFloat(parameters["q"], 64); err != nil {
			weights[mediaType] = 1
		}
	}
	var plain float64
	for _, mediaType := range []string{"*/*", "application/*", plainJSON} { // The most specific counts.
		if weight, ok := weights[mediaType]; ok {
			plain = weight
		}
	}
	switch {
	case weights[responseJSON] > 0 && weights[responseJSON] >= plain:
		return responseJSON
	case plain > 0:
		return plainJSON
	}
	return ""
}

func isUTF8(parameters map[string]string) bool {
	charset := strings.ToLower(parameters["charset"])
	return charset == "" || charset == "utf-8" || charset == "utf8"
}

// bearerToken returns the token in the Authorization header, which is the only
// credential that the endpoint takes. Were a cookie enough, any site could
// send a member's browser here.
func bearerToken(header http.Header) string {
	scheme, token, _ := strings.Cut(header.Get("Authorization"), " ")
	if !strings.EqualFold(scheme, "Bearer") {
		return ""
	}
	return strings.TrimSpace(token)
}

func readRequest(w http.ResponseWriter, r *http.Request) (Request, error) {
	if r.Method == http.MethodGet {
		return readQueryString(r.URL.RawQuery)
	}
	mediaType, parameters, err := mime.ParseMediaType(r.Header.Get("Content-Type"))
	if err != nil || mediaType != plainJSON || !isUTF8(parameters) {
		return Request{}, refuse(http.StatusUnsupportedMediaType, codeBadInput, "Send the request as Content-Type: application/json, in UTF-8.")
	}
	body, err := io.ReadAll(http.MaxBytesReader(w, r.Body, limits.RequestBytes))
	if _, tooLong := errors.AsType[*http.MaxBytesError](err); tooLong {
		return Request{}, refuse(http.StatusRequestEntityTooLarge, codeLimit, "The request is longer than %d bytes.", limits.RequestBytes)
	}
	if err != nil {
		return Request{}, malformed("The request's body was cut off.")
	}
	return readBody(body)
}

func readQueryString(raw string) (Request, error) {
	if len(raw) > limits.RequestBytes {
		return Request{}, refuse(http.StatusRequestURITooLong, codeLimit, "The request is longer than %d bytes.", limits.RequestBytes)
	}
	values, err := url.ParseQuery(raw)
	if err != nil {
		return Request{}, malformed("The query string is not URL-encoded: %v.", err)
	}
	for _, name := range []string{"query", "operationName", "variables", "extensions"} {
		if len(values[name]) > 1 || !utf8.ValidString(values.Get(name)) {
			return Request{}, malformed("Give the parameter %q once, in UTF-8.", name)
		}
	}
	if !values.Has("query") {
		return Request{}, malformed(`The parameter "query" is missing.`)
	}
	variables, extensions := []byte(values.Get("variables")), []byte(values.Get("extensions"))
	if err := cmp.Or(operation.CheckJSON(variables), operation.CheckJSON(extensions)); err != nil {
		return Request{}, err
	}
	return Request{Query: values.Get("query"), OperationName: values.Get("operationName"), Variables: variables}, checkObjects(variables, extensions)
}

func readBody(body []byte) (Request, error) {
	body = bytes.TrimPrefix(body, []byte("\ufeff"))
	// The decoder would put U+FFFD in place of such bytes, and so change a member's text.
	if !utf8.Valid(body) {
		return Request{}, malformed("The request's body is not UTF-8.")
	}
	if err := operation.CheckJSON(body); err != nil {
		return Request{}, err
	}
	var members map[string]json.RawMessage
	if err := json.Unmarshal(body, &members); err != nil {
		if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
			return Request{}, malformed("The request's body is not JSON: %v, at byte %d.", syntax, syntax.Offset)
		}
		return Request{}, malformed(`The request's body must be one JSON object, such as {"query": "{ me { id } }"}.`)
	}
	var query *string
	if json.Unmarshal(members["query"], &query) != nil || query == nil {
		return Request{}, malformed(`The parameter "query" is missing, or is not a string.`)
	}
	req := Request{Query: *query, Variables: members["variables"]}
	if name, given := members["operationName"]; given && json.Unmarshal(name, &req.OperationName) != nil {
		return Request{}, malformed(`The parameter "operationName" is not a string.`)
	}
	return req, checkObjects(req.Variables, members["extensions"])
}

func checkObjects(variables, extensions json.RawMessage) error {
	isObject := func(raw json.RawMessage) bool { return len(raw) == 0 || json.Unmarshal(raw, &struct{}{}) == nil }
	switch {
	case !isObject(variables):
		return malformed(`The parameter "variables" is not a JSON object.`)
	case !isObject(extensions):
		return malformed(`The parameter "extensions" is not a JSON object.`)
	}
	return nil
}

func malformed(format string, args ...any) error {
	return refuse(http.StatusBadRequest, codeBadInput, format, args...)
}
