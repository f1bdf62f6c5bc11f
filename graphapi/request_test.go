package graphapi

import (
	"net/http"
	"testing"
	"unicode/utf8"
)

// FuzzRequest reads one text as a body, a query string and a header.
func FuzzRequest(f *testing.F) {
	f.Add(`{"query": "{ me { id } }", "operationName": null, "variables": {"a": [1]}}`)
	f.Add(`query=%7Bme%7Bid%7D%7D&variables=%7B%7D`)
	f.Add(`application/graphql-response+json;q=0.9, */*;charset=utf-8`)
	f.Fuzz(func(t *testing.T, text string) {
		check := func(req Request, err error) {
			if err == nil && (!utf8.ValidString(req.Query) || !utf8.Valid(req.Variables) || checkObjects(req.Variables, nil) != nil) {
				t.Errorf("%q gave %+v", text, req)
			}
		}
		check(readBody([]byte(text)))
		check(readQueryString(text))
		if got := negotiate(http.Header{"Accept": {text}}); got != "" && got != plainJSON && got != responseJSON {
			t.Errorf("%q gave the type %q", text, got)
		}
	})
}
