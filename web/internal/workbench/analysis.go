// Package workbench prepares what the developers' pages show of GraphQL: the scopes
// of a text and its faults, an answer, an app's use of its scopes, and the schema.
package workbench

import (
	"errors"
	"slices"
	"strings"

	"github.com/lamplight/lamplight/graphapi"
	"github.com/lamplight/lamplight/osn"
)

// Analysis is what a text of GraphQL needs. It has operations or problems, and
// neither if the text is blank.
type Analysis struct {
	Operations []Operation
	Problems   []Problem
	// Required and Optional are the scopes of a registration that members must
	// grant, and those that they may decline.
	Required, Optional []string
}

// Operation is one operation with its scopes.
type Operation struct {
	Name               string
	Mutation, Optional bool
	Scopes             []Scope
	// Adds names the scopes that an optional one needs beyond the required ones.
	Adds []string
	// Uncovered holds the fields that no scope covers.
	Uncovered []string
	Reveals   []Revelation
}

// Revelation is a link that members can conceal, and the fields that could reveal it.
type Revelation struct {
	Link   osn.Link
	Fields []string
}

// Scope is a scope, and the fields that cause it.
type Scope struct {
	Name, Words string
	Fields      []string
	// Lacking says that the app which is to run the operation has not registered it.
	Lacking bool
}

// Has reports whether an operation has this name.
func (a Analysis) Has(name string) bool {
	return slices.ContainsFunc(a.Operations, func(o Operation) bool { return o.Name == name })
}

// Analyser analyses texts under one site's views. It is safe for concurrent use.
type Analyser struct {
	views *graphapi.Views
	words map[string]string
}

// NewAnalyser returns the analyser for views.
func NewAnalyser(views *graphapi.Views) *Analyser {
	a := &Analyser{views: views, words: map[string]string{}}
	for _, scope := range views.Describe() {
		a.words[scope.Name] = scope.Words
	}
	return a
}

// Registration analyses an app's operations, each of which must be answerable.
// Optional names that no operation has are passed over, since renaming one leaves such a name.
func (a *Analyser) Registration(r osn.Registration) Analysis {
	plain := a.Query(r.Operations)
	if len(plain.Operations) == 0 {
		return plain
	}
	r.Optional = slices.DeleteFunc(slices.Clone(r.Optional), func(name string) bool { return name == "" || !plain.Has(name) })
	needs, err := a.views.Requirements(r)
	if err != nil {
		return Analysis{Problems: problemsOf(r.Operations, err)}
	}
	analysis := Analysis{Required: needs.Required}
	for _, need := range needs.Operations {
		operation := a.operation(need.Disclosure)
		if operation.Optional = need.Optional; need.Optional {
			operation.Adds = need.Adds
		}
		analysis.Operations = append(analysis.Operations, operation)
		for _, scope := range operation.Adds {
			if !slices.Contains(analysis.Optional, scope) {
				analysis.Optional = append(analysis.Optional, scope)
			}
		}
	}
	return analysis
}

// Query analyses a text whose operations need not be answerable.
func (a *Analyser) Query(text string) Analysis {
	if strings.TrimSpace(text) == "" {
		return Analysis{}
	}
	disclosures, err := a.views.Disclose("", []byte(text))
	if err != nil {
		return Analysis{Problems: problemsOf(text, err)}
	}
	var analysis Analysis
	for _, d := range disclosures {
		analysis.Operations = append(analysis.Operations, a.operation(d))
	}
	return analysis
}

// MarkLacking marks the scopes of analysis that the held ones do not cover.
func (a *Analyser) MarkLacking(analysis Analysis, held []string) {
	for _, operation := range analysis.Operations {
		for i, scope := range operation.Scopes {
			operation.Scopes[i].Lacking = len(a.views.Excess(held, []string{scope.Name})) > 0
		}
	}
}

func (a *Analyser) operation(d graphapi.Disclosure) Operation {
	operation := Operation{Name: d.Operation, Mutation: d.Mutation, Uncovered: d.Uncovered}
	for _, name := range d.Scopes {
		operation.Scopes = append(operation.Scopes, Scope{Name: name, Words: a.words[name], Fields: d.Fields[name]})
	}
	for _, link := range d.Reveals.List() {
		operation.Reveals = append(operation.Reveals, Revelation{link, d.Revealing[link]})
	}
	return operation
}

// problemsOf lists the faults that err joins.
func problemsOf(text string, err error) []Problem {
	if joined, ok := err.(interface{ Unwrap() []error }); ok {
		var problems []Problem
		for _, one := range joined.Unwrap() {
			problems = append(problems, problemsOf(text, one)...)
		}
		return problems[:min(len(problems), maxProblems)]
	}
	if fault, ok := errors.AsType[*graphapi.OperationError](err); ok {
		return []Problem{problemAt(textField, text, fault.Line, fault.Column, fault.Message)}
	}
	return []Problem{{Message: err.Error()}}
}
