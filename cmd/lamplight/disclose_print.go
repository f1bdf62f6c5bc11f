package main

import (
	"cmp"
	"encoding/json"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"
	"text/tabwriter"

	"github.com/lamplight/lamplight/graphapi"
)

// A report is all that disclose has found.
type report struct {
	Operations []labelled `json:"operations"`
	// Answerable is false if any operation is not. Scopes are the least for all that are.
	Answerable bool     `json:"answerable"`
	Scopes     []string `json:"scopes"`
	// Excess holds the least scopes to add to the expected ones.
	Excess []string `json:"excess,omitempty"`
}

func (r *report) add(l labelled) {
	r.Operations, r.Answerable = append(r.Operations, l), r.Answerable && l.Answerable
}

// labelled is what disclose reports on one GraphQL operation or Datalog query.
type labelled struct {
	Source     string   `json:"source"`
	Name       string   `json:"name"`
	Answerable bool     `json:"answerable"`
	Scopes     []string `json:"scopes"`
	// Fields is for GraphQL: by scope, the fields that need it.
	Fields map[string][]string `json:"fields,omitempty"`
	// Excess is Fields for the scopes that it needs besides the expected ones.
	Excess map[string][]string `json:"excess,omitempty"`
	// Reveals is for GraphQL: by concealable link, the fields that could reveal it.
	Reveals map[string][]string `json:"reveals,omitempty"`
	// Label is for Datalog: for each atom, all the views that determine it.
	Label [][]string `json:"label,omitempty"`
	// Uncovered holds the fields or atoms that no view covers.
	Uncovered []string `json:"uncovered,omitempty"`
	Queries   []string `json:"queries,omitempty"`
}

func (r *report) print(w io.Writer, explain, asJSON bool) error {
	all := r.Operations
	if !explain {
		for i := range all {
			all[i].Queries = nil
		}
	}
	if asJSON {
		return printJSON(w, r)
	}
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	for _, l := range all {
		scopes := cmp.Or(strings.Join(l.Scopes, " "), "no scopes")
		if !l.Answerable {
			scopes = "not answerable"
		}
		if l.Name != "" || len(all) > 1 {
			fmt.Fprintf(table, "%s: ", cmp.Or(l.Name, l.Source))
		}
		fmt.Fprintln(table, scopes)
		for _, scope := range l.Scopes {
			if fields := l.Fields[scope]; len(fields) > 0 {
				fmt.Fprintf(table, "  %s\t%s\n", scope, strings.Join(fields, ", "))
			}
		}
		for _, link := range slices.Sorted(maps.Keys(l.Reveals)) {
			fmt.Fprintf(table, "  could reveal %s: %s\n", link, strings.Join(l.Reveals[link], ", "))
		}
		for _, part := range l.Uncovered {
			fmt.Fprintf(table, "  no view covers %s\n", part)
		}
		for _, query := range l.Queries {
			fmt.Fprintf(table, "    %s\n", query)
		}
	}
	if len(all) > 1 {
		fmt.Fprintf(table, "\nIn all: %s\n", cmp.Or(strings.Join(r.Scopes, " "), "no scopes"))
		if !r.Answerable {
			fmt.Fprintln(table, "This leaves out what is not answerable.")
		}
	}
	return table.Flush()
}

// listedScope is what --list prints of one scope as JSON.
type listedScope struct {
	Name       string   `json:"name"`
	Words      string   `json:"words"`
	Definition string   `json:"definition"`
	Covers     []string `json:"covers"`
}

func printScopes(w io.Writer, scopes []graphapi.ScopeDescription, asJSON bool) error {
	if asJSON {
		entries := make([]listedScope, len(scopes))
		for i, scope := range scopes {
			entries[i] = listedScope(scope)
		}
		return printJSON(w, map[string][]listedScope{"scopes": entries})
	}
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	for _, scope := range scopes {
		fmt.Fprintf(table, "%s\t%s\n", scope.Name, scope.Words)
	}
	return table.Flush()
}

func printJSON[T *report | map[string][]listedScope](w io.Writer, value T) error {
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	encoder.SetEscapeHTML(false)
	return encoder.Encode(value)
}
