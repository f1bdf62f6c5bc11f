package graphapi

import (
	"fmt"
	"slices"
	"strings"

	"github.com/lamplight/lamplight/internal/limits"
	"github.com/lamplight/lamplight/osn"
)

// Requirements are the scopes that follow from an app's registered operations.
type Requirements struct {
	// Operations are in the order of the text.
	Operations []Requirement
	// Required are the least scopes for the operations that are not optional,
	// and All those for every operation.
	Required, All []string
}

// A Requirement is one of an app's operations.
type Requirement struct {
	Disclosure
	// Optional says that members may decline it.
	Optional bool
	// Adds holds the scopes that it needs besides the required ones.
	Adds []string
}

// Requirements computes an app's scopes. An app with no operations needs none.
// The error for an operation that is not valid, or that no scopes cover, and for
// an optional name that no operation has, holds one [*OperationError] or more.
func (v *Views) Requirements(app osn.Registration) (Requirements, error) {
	var disclosures []Disclosure
	if strings.TrimSpace(app.Operations) != "" {
		var err error
		if disclosures, err = v.Disclose("", []byte(app.Operations)); err != nil {
			return Requirements{}, err
		}
	}
	fields := 0
	for _, d := range disclosures {
		fields += d.analysis.Fields()
	}
	if len(disclosures) > limits.RegisteredOperations || fields > limits.RegisteredFields {
		return Requirements{}, &OperationError{Message: fmt.Sprintf(
			"An app registers at most %d operations, with %d fields in all once fragments are written out.", limits.RegisteredOperations, limits.RegisteredFields)}
	}
	for _, name := range app.Optional {
		if name == "" || !slices.ContainsFunc(disclosures, func(d Disclosure) bool { return d.Operation == name }) {
			return Requirements{}, &OperationError{Message: fmt.Sprintf("There is no operation named %q to make optional.", name)}
		}
	}

	var r Requirements
	for _, d := range disclosures {
		if !d.Answerable {
			lacking := d.analysis.Lacking(nil)
			return Requirements{}, &OperationError{Line: lacking.At.Line, Column: lacking.At.Column, Message: lacking.String()}
		}
		optional := slices.Contains(app.Optional, d.Operation)
		if r.All = append(r.All, d.Scopes...); !optional {
			r.Required = append(r.Required, d.Scopes...)
		}
		r.Operations = append(r.Operations, Requirement{Disclosure: d, Optional: optional})
	}
	r.Required, r.All = v.Least(r.Required), v.Least(r.All)
	for i, op := range r.Operations {
		r.Operations[i].Adds, _ = op.Beyond(r.Required)
	}
	return r, nil
}
