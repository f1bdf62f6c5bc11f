package graphapi

import (
	"cmp"
	"errors"
	"fmt"
	"strings"

	"github.com/lamplight/lamplight/graphapi/internal/disclosure"
	"github.com/lamplight/lamplight/graphapi/internal/operation"
	"github.com/lamplight/lamplight/internal/bom"
	"github.com/lamplight/lamplight/osn"
)

// A Disclosure is what one operation needs, whatever its variables. Fields are
// given as response keys from the root, joined by dots.
type Disclosure struct {
	// File is the name of the file that holds the operation.
	File string
	// Operation is the operation's name, if it has one.
	Operation string
	// Mutation is false for a query.
	Mutation bool
	// Answerable is false where no set of scopes covers the operation.
	Answerable bool
	// Scopes are the least revealing that cover it. None can be dropped.
	Scopes []string
	// Fields holds, for each of those scopes, the fields that need it.
	Fields map[string][]string
	// Uncovered holds the fields that no scope covers.
	Uncovered []string
	// Reveals holds the links that it could reveal. A grant that conceals any of them refuses it.
	Reveals osn.Links
	// Revealing holds, for each of those links, the fields that could reveal it.
	Revealing map[osn.Link][]string
	// Queries are the conjunctive queries that were labelled, in the text form
	// of package apppermissions.
	Queries []string

	analysis *disclosure.Analysis
}

// Beyond returns the least scopes that the operation needs besides those held,
// and for each the fields that need it. There are none if it is not answerable.
func (d Disclosure) Beyond(held []string) (scopes []string, fields map[string][]string) {
	if d.analysis == nil {
		return nil, nil
	}
	lacking := d.analysis.Lacking(held)
	fields = map[string][]string{}
	for scope, paths := range lacking.Needs {
		fields[scope] = dotted(paths)
	}
	return lacking.Missing, fields
}

// An OperationError is a fault in a text of GraphQL. Several are reported as
// one error by [errors.Join].
type OperationError struct {
	// File is empty for a text that has no name.
	File string
	// Line and Column count from 1. They are 0 for a fault that has no one place.
	Line, Column int
	Message      string
}

// Error gives the place as a compiler would, or in words where there is no file.
func (e *OperationError) Error() string {
	switch {
	case e.File != "" && e.Line > 0:
		return fmt.Sprintf("%s:%d:%d: %s", e.File, e.Line, e.Column, e.Message)
	case e.File != "":
		return e.File + ": " + e.Message
	case e.Line > 0:
		return fmt.Sprintf("line %d, column %d: %s", e.Line, e.Column, e.Message)
	}
	return e.Message
}

// Disclose labels each operation in a file of GraphQL, which is UTF-8, or UTF-16
// with a byte-order mark. An error holds one [*OperationError] or more.
func (v *Views) Disclose(filename string, text []byte) ([]Disclosure, error) {
	document, err := v.operations.Parse(bom.Decode(text))
	if err != nil {
		return nil, inFile(filename, err)
	}
	return v.disclose(filename, document)
}

// A File is one of an app's source files.
type File struct {
	Name string
	Text []byte
}

// DiscloseFiles is [Views.Disclose] for files that share their fragments. An
// operation takes a fragment from its own file, or else from the one other file
// that defines it. A file may hold only fragments, or only a schema.
func (v *Views) DiscloseFiles(files []File) ([]Disclosure, error) {
	texts := make([]operation.File, len(files))
	for i, file := range files {
		texts[i] = operation.File{Name: file.Name, Text: bom.Decode(file.Text)}
	}
	documents, err := v.operations.ParseFiles(texts)
	if err != nil {
		return nil, inFile("", err)
	}
	var all []Disclosure
	for i, document := range documents {
		if document == nil {
			continue
		}
		found, err := v.disclose(files[i].Name, document)
		if err != nil {
			return nil, err
		}
		all = append(all, found...)
	}
	return all, nil
}

func (v *Views) disclose(filename string, document *operation.Document) ([]Disclosure, error) {
	var disclosures []Disclosure
	for _, name := range document.Names() {
		op, err := document.Ahead(name)
		if err != nil {
			return nil, inFile(filename, err)
		}
		a := v.disclosure.Analyse(op)
		d := Disclosure{File: filename, Operation: name, Mutation: op.Mutation, Answerable: a.Answerable(), analysis: a}
		if d.Scopes, d.Fields = d.Beyond(nil); !d.Answerable {
			d.Uncovered = dotted(a.Lacking(nil).Paths)
		}
		if breach := a.Breach(osn.AllLinks); breach != nil {
			d.Reveals, d.Revealing = breach.Links, map[osn.Link][]string{}
			for link, paths := range breach.Fields {
				d.Revealing[link] = dotted(paths)
			}
		}
		for _, q := range a.Queries() {
			d.Queries = append(d.Queries, q.String())
		}
		disclosures = append(disclosures, d)
	}
	return disclosures, nil
}

func dotted(paths [][]string) []string {
	fields := make([]string, len(paths))
	for i, path := range paths {
		fields[i] = strings.Join(path, ".")
	}
	return fields
}

// inFile turns each of an operation's problems into an [*OperationError].
func inFile(filename string, err error) error {
	invalid, ok := errors.AsType[*operation.Error](err)
	if !ok {
		return &OperationError{File: filename, Message: err.Error()}
	}
	problems := make([]error, len(invalid.Problems))
	for i, p := range invalid.Problems {
		problems[i] = &OperationError{cmp.Or(p.Location.File, filename), p.Location.Line, p.Location.Column, p.Message}
	}
	return errors.Join(problems...)
}
