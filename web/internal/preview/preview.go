// Package preview shows a member their own data as an app would get it.
//
// An app chooses its queries, and could register ones that show less than their
// scopes allow. So a preview also asks questions of its own, and names the scopes of
// which it has no sample.
package preview

import (
	"context"
	_ "embed"
	"encoding/json"
	"fmt"
	"net/http"
	"slices"
	"strings"

	"github.com/vektah/gqlparser/v2/ast"
	"github.com/vektah/gqlparser/v2/parser"

	"github.com/lamplight/lamplight/graphapi"
	"github.com/lamplight/lamplight/osn"
)

// What an app's own queries may cost a preview.
const (
	maxQueries = 6
	maxSize    = 500 // values in one answer
)

// Preview is what an app would get.
type Preview struct {
	// Reach samples what the scopes allow, and Own holds one sample for each of the app's operations.
	Reach, Own []Sample
	// Sampled names the scopes that Reach has used.
	Sampled []string
}

// Sample is the start of an answer.
type Sample struct {
	Title string
	Value
	// Missing says why it was not asked, or is empty.
	Missing string
}

//go:embed reach.graphql
var reach string

// Take runs queries, and never a mutation, as a viewer from [osn.Service.TryAs] who
// has no wall. The operations must have passed [graphapi.Views.Requirements].
func Take(ctx context.Context, api *graphapi.API, trial osn.Viewer, operations string) (Preview, error) {
	t := taker{api: api, trial: trial}
	if err := t.sampleReach(ctx); err != nil {
		return Preview{}, err
	}
	err := t.sampleOwn(ctx, operations)
	return t.Preview, err
}

type taker struct {
	Preview
	api   *graphapi.API
	trial osn.Viewer
}

func (t *taker) allows(fields []field) bool { return t.api.Allows(t.trial, query(fields)) }

func (t *taker) sampleReach(ctx context.Context) error {
	document, err := parser.ParseQuery(&ast.Source{Input: reach})
	if err != nil {
		return fmt.Errorf("parse the preview's queries: %w", err)
	}
	for _, op := range document.Operations {
		fields := prune(flatten(document, op, op.SelectionSet), t.allows)
		if fields == nil {
			continue
		}
		value, scopes, err := t.run(ctx, fields)
		if err != nil {
			return err
		}
		// One's photos add nothing to one's posts.
		if len(t.api.Views().Excess(t.Sampled, scopes)) > 0 {
			t.Reach = append(t.Reach, Sample{Title: strings.ReplaceAll(op.Name, "_", " "), Value: value.unwrapped()})
			t.Sampled = append(t.Sampled, scopes...)
		}
	}
	return nil
}

func (t *taker) sampleOwn(ctx context.Context, operations string) error {
	document, err := parser.ParseQuery(&ast.Source{Input: operations})
	if err != nil {
		return fmt.Errorf("parse an app's operations: %w", err)
	}
	asked := 0
	for _, op := range document.Operations {
		sample, fields := Sample{Title: op.Name}, flatten(document, op, op.SelectionSet)
		switch {
		case op.Operation != ast.Query:
			sample.Missing = "This one changes things, so it is not tried."
		case slices.ContainsFunc(op.VariableDefinitions, mustBeGiven):
			sample.Missing = "The app fills in what this one is about, so it cannot be tried ahead."
		case fields == nil:
			sample.Missing = "This one has nothing to show."
		case asked == maxQueries || size(fields) > maxSize:
			sample.Missing = "This one is left out, to keep the sample short."
		case !t.allows(fields):
			asked++
			sample.Missing = "With your choices, this one is refused."
		default:
			asked++
			if sample.Value, _, err = t.run(ctx, fields); err != nil {
				return err
			}
		}
		t.Own = append(t.Own, sample)
	}
	return nil
}

func mustBeGiven(v *ast.VariableDefinition) bool { return v.Type.NonNull && v.DefaultValue == nil }

// run returns an answer, and the scopes that it took if it is whole. An outage is an
// error, lest it look as if there were nothing to read.
func (t *taker) run(ctx context.Context, fields []field) (Value, []string, error) {
	response := t.api.Run(ctx, t.trial, graphapi.Request{Query: query(fields)})
	var answer struct {
		Data       json.RawMessage
		Errors     []struct{ Extensions struct{ Code osn.Code } }
		Extensions struct{ Disclosure struct{ Scopes []string } }
	}
	if err := json.Unmarshal(response.Body, &answer); err != nil {
		return Value{}, nil, fmt.Errorf("read a sample: %w", err)
	}
	failed := response.Status >= http.StatusInternalServerError
	for _, e := range answer.Errors {
		failed = failed || e.Extensions.Code == osn.Internal
	}
	if failed {
		return Value{}, nil, fmt.Errorf("take a sample: the API answered %d: %.200s", response.Status, response.Body)
	}
	if len(answer.Errors) > 0 {
		answer.Extensions.Disclosure.Scopes = nil
	}
	return read(field{fields: fields}, answer.Data), answer.Extensions.Disclosure.Scopes, nil
}
