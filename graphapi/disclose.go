package graphapi

import (
	"errors"
	"fmt"
	"strings"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/lamplight/lamplight/graphapi/internal/disclosure"
	"github.com/lamplight/lamplight/graphapi/internal/operation"
)

// A Disclosure is what one operation needs, whatever its variables. Fields are
// given as response keys from the root, joined by dots.
type Disclosure struct {
	// Operation is the operation's name, if it has one.
	Operation string
	// Answerable is false where no set of scopes covers the operation.
	Answerable bool
	// Scopes are the least revealing that cover it. None can be dropped.
	Scopes []string
	// Fields holds, for each of those scopes, the fields that need it.
	Fields map[string][]string
	// Uncovered holds the fields that no scope covers.
	Uncovered []string
	// Queries are the conjunctive queries that were labelled, in the text form
	// of package apppermissions.
	Queries []string
}

// Disclose labels each operation in a file of GraphQL, which is UTF-8, or UTF-16
// with a byte-order mark. An error gives filename, the line and the column.
func (v *Views) Disclose(filename string, text []byte) ([]Disclosure, error) {
	text, _, _ = transform.Bytes(unicode.BOMOverride(transform.Nop), text) // These decoders never fail.
	document, err := v.operations.Parse(string(text))
	if err != nil {
		return nil, inFile(filename, err)
	}
	var disclosures []Disclosure
	for _, name := range document.Names() {
		op, err := document.Ahead(name)
		if err != nil {
			return nil, inFile(filename, err)
		}
		disclosures = append(disclosures, disclosureOf(name, v.disclosure.Analyse(op)))
	}
	return disclosures, nil
}

func disclosureOf(name string, a *disclosure.Analysis) Disclosure {
	needs := a.Needs()
	d := Disclosure{Operation: name, Answerable: a.Answerable(), Scopes: needs.Missing, Fields: map[string][]string{}}
	for scope, paths := range needs.Needs {
		d.Fields[scope] = dotted(paths)
	}
	if !d.Answerable {
		d.Uncovered = dotted(needs.Paths)
	}
	for _, q := range a.Queries() {
		d.Queries = append(d.Queries, q.String())
	}
	return d
}

func dotted(paths [][]string) []string {
	fields := make([]string, len(paths))
	for i, path := range paths {
		fields[i] = strings.Join(path, ".")
	}
	return fields
}

// inFile writes each of an operation's problems as a compiler would.
func inFile(filename string, err error) error {
	invalid, ok := errors.AsType[*operation.Error](err)
	if !ok {
		return fmt.Errorf("%s: %w", filename, err)
	}
	problems := make([]error, len(invalid.Problems))
	for i, p := range invalid.Problems {
		place := filename
		if p.Location != (operation.Location{}) {
			place = fmt.Sprintf("%s:%d:%d", filename, p.Location.Line, p.Location.Column)
		}
		problems[i] = fmt.Errorf("%s: %s", place, p.Message)
	}
	return errors.Join(problems...)
}
