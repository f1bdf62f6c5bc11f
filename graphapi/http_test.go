package graphapi_test

import (
	"net/http"
	"net/url"
	"strings"
	"testing"
)

const (
	plainJSON    = "application/json"
	responseJSON = "application/graphql-response+json"
	whoAmI       = `{"query": "{ me { handle } }"}`
	iAmInes      = `{"me":{"handle":"ines"}}`
)

func TestGetAndPost(t *testing.T) {
	t.Parallel()
	ines := newSite(t).join("ines")
	r := ines.send(http.MethodPost, "", whoAmI)
	same(t, "the body", r.body, `{"data":`+iAmInes+"}\n")
	same(t, "Cache-Control", r.header.Get("Cache-Control"), "no-store")

	ines.send(http.MethodPost, "", "\ufeff"+whoAmI, "Content-Type", "Application/JSON; charset=UTF-8").is(iAmInes)
	ines.send(http.MethodPost, "", `{"query": "{ me { handle } }", "operationName": null, "variables": null, "extensions": {"a": 1}}`).is(iAmInes)

	const two = `query A($h: String) { me: user(handle: $h) { handle } } mutation B { createGroup(name: "Choir") }`
	ines.send(http.MethodGet, url.Values{"query": {two}, "operationName": {"A"}, "variables": {`{"h": "ines"}`}}.Encode(), "").is(iAmInes)
	r = ines.send(http.MethodGet, url.Values{"query": {two}, "operationName": {"B"}}.Encode(), "").fails(405, "BAD_INPUT", "POST")
	same(t, "Allow", r.header.Get("Allow"), "POST")
	ines.ask(`{ me { groups } }`).is(`{"me":{"groups":["friends"]}}`)

	r = ines.send(http.MethodPut, "", whoAmI).fails(405, "BAD_INPUT", "GET or POST")
	same(t, "Allow", r.header.Get("Allow"), "GET, POST, OPTIONS")
}

func TestMediaTypes(t *testing.T) {
	t.Parallel()
	ines := newSite(t).join("ines")
	for accept, want := range map[string]string{
		"":                                       plainJSON,
		"*/*":                                    plainJSON,
		"text/html, application/*;q=0.8":         plainJSON,
		plainJSON:                                plainJSON,
		responseJSON + "; charset=utf-8":         responseJSON,
		plainJSON + ", " + responseJSON:          responseJSON,
		responseJSON + ";q=0.5, " + plainJSON:    plainJSON,
		responseJSON + ", " + plainJSON + ";q=0": responseJSON,
	} {
		r := ines.send(http.MethodPost, "", whoAmI, "Accept", accept).is(iAmInes)
		same(t, "the type for "+accept, r.header.Get("Content-Type"), want+"; charset=utf-8")
	}
	for _, accept := range []string{"text/html", "*/*, application/json;q=0", "application/json; charset=utf-16"} {
		ines.send(http.MethodPost, "", whoAmI, "Accept", accept).fails(406, "BAD_INPUT", responseJSON)
	}
	for _, contentType := range []string{"", "text/plain", "application/x-www-form-urlencoded", "application/json; charset=latin1"} {
		ines.send(http.MethodPost, "", whoAmI, "Content-Type", contentType).fails(415, "BAD_INPUT", plainJSON)
	}
}

func TestStatusDependsOnTheMediaType(t *testing.T) {
	t.Parallel()
	ines := newSite(t).join("ines")
	for _, c := range []struct{ body, code, text, locations string }{
		{`{"query": "{"}`, "BAD_INPUT", "Syntax error", `[{"line":1,"column":2}]`},
		{`{"query": "{\n  you }"}`, "BAD_INPUT", `Cannot query field "you"`, `[{"line":2,"column":3}]`},
		{`{"query": "{ me { id } }", "operationName": "Q"}`, "BAD_INPUT", `no operation named "Q"`, ``},
		{`{"query": "query($id: ID!) { object(id: $id) { id } }"}`, "BAD_INPUT", "Variable $id", `[{"line":1,"column":7}]`},
		{`{"query": "{ feed(first: 101) { totalCount } }"}`, "LIMIT", "at most 100", `[{"line":1,"column":3}]`},
	} {
		for mediaType, status := range map[string]int{plainJSON: 200, responseJSON: 400} {
			r := ines.send(http.MethodPost, "", c.body, "Accept", mediaType).fails(status, c.code, c.text)
			same(t, "data", string(r.Data), "")
			same(t, "locations", string(r.Errors[0].Locations), c.locations)
		}
	}
	// An operation that ran has data, even if that is null.
	r := ines.send(http.MethodPost, "", `{"query": "mutation { deleteGroup(name: \"Choir\") }"}`, "Accept", responseJSON)
	same(t, "the status", r.status, 200)
	same(t, "data", string(r.Data), "null")
}

func TestMalformedRequests(t *testing.T) {
	t.Parallel()
	ines := newSite(t).join("ines")
	for body, text := range map[string]string{
		``:                                  "not JSON",
		`{"query": "{ me { id } }"`:         "not JSON",
		whoAmI + whoAmI:                     "not JSON",
		"[" + whoAmI + "]":                  "one JSON object",
		`null`:                              `"query" is missing`,
		`{"Query": "{ me { id } }"}`:        `"query" is missing`,
		`{"query": null}`:                   `"query" is missing`,
		`{"query": 1}`:                      "not a string",
		`{"query": "", "operationName": 1}`: `"operationName" is not a string`,
		`{"query": "", "variables": "{}"}`:  `"variables" is not a JSON object`,
		`{"query": "", "extensions": []}`:   `"extensions" is not a JSON object`,
		"{\"query\": \"caf\xe9\"}":          "not UTF-8",
		strings.Repeat(`{"query":`, 10):     "not JSON",
	} {
		ines.send(http.MethodPost, "", body).fails(400, "BAD_INPUT", text)
	}
	for queryString, text := range map[string]string{
		"":                    `"query" is missing`,
		"query=%zz":           "not URL-encoded",
		"query=a&query=b":     `"query" once`,
		"query=%e9":           "in UTF-8",
		"query=a&variables=1": `"variables" is not a JSON object`,
	} {
		ines.send(http.MethodGet, queryString, "").fails(400, "BAD_INPUT", text)
	}
	ines.send(http.MethodPost, "", whoAmI+strings.Repeat(" ", 1<<20)).fails(413, "LIMIT", "1048576 bytes")
}

func TestOnlyABearerTokenAuthenticates(t *testing.T) {
	t.Parallel()
	ines := newSite(t).join("ines")
	link, err := ines.service.SignInLink(t.Context(), ines.viewer)
	ines.check(err)
	session, err := ines.service.SignInByLink(t.Context(), link)
	ines.check(err)

	const missing, wrong = `Bearer realm="lamplight"`, `Bearer realm="lamplight", error="invalid_token"`
	for authorization, want := range map[string]string{
		"": missing, "Bearer": missing, "Basic " + ines.token: missing, ines.token: missing,
		"Bearer " + ines.token + "x": wrong, "Bearer " + session: wrong,
	} {
		r := ines.send(http.MethodPost, "access_token="+ines.token, whoAmI, "Authorization", authorization, "Cookie", "lamplight_session="+session).
			fails(401, "UNAUTHENTICATED", "token")
		same(t, "the challenge", r.header.Get("WWW-Authenticate"), want)
		same(t, "data", string(r.Data), "")
	}
	ines.send(http.MethodPost, "", whoAmI, "Authorization", "bearer  "+ines.token).is(iAmInes)
}

func TestAnyOriginMayCallWithoutCredentials(t *testing.T) {
	t.Parallel()
	ines := newSite(t).join("ines")
	preflight := ines.send(http.MethodOptions, "", "", "Authorization", "", "Origin", "https://app.example", "Access-Control-Request-Method", "POST")
	same(t, "the status", preflight.status, 204)
	same(t, "methods", preflight.header.Get("Access-Control-Allow-Methods"), "GET, POST, OPTIONS")
	same(t, "headers", preflight.header.Get("Access-Control-Allow-Headers"), "Authorization, *")
	for _, r := range []reply{preflight, ines.send(http.MethodPost, "", whoAmI), ines.send(http.MethodPost, "", whoAmI, "Authorization", "")} {
		same(t, "origins", r.header.Get("Access-Control-Allow-Origin"), "*")
		same(t, "credentials", r.header.Get("Access-Control-Allow-Credentials"), "")
	}
}
