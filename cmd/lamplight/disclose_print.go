package main

import (
	"cmp"
	"encoding/json"
	"fmt"
	"io"
	"strings"
	"text/tabwriter"

	"github.com/lamplight/lamplight/graphapi"
)

// labelled is what disclose reports on one GraphQL operation or Datalog query.
type labelled struct {
	Source     string   `json:"source"`
	Name       string   `json:"name"`
	Answerable bool     `json:"answerable"`
	Scopes     []string `json:"scopes"`
	// Fields is for GraphQL: by scope, the fields that need it.
	Fields map[string][]string `json:"fields,omitempty"`
	// Label is for Datalog: for each atom, all the views that determine it.
	Label [][]string `json:"label,omitempty"`
	// Uncovered holds the fields or atoms that no view covers.
	Uncovered []string `json:"uncovered,omitempty"`
	Queries   []string `json:"queries,omitempty"`
}

func printLabelled(w io.Writer, all []labelled, explain, asJSON bool) error {
	if !explain {
		for i := range all {
			all[i].Queries = nil
		}
	}
	if asJSON {
		return printList(w, "operations", all)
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
		for _, part := range l.Uncovered {
			fmt.Fprintf(table, "  no view covers %s\n", part)
		}
		for _, query := range l.Queries {
			fmt.Fprintf(table, "    %s\n", query)
		}
	}
	return table.Flush()
}

func printScopes(w io.Writer, scopes []graphapi.ScopeDescription, asJSON bool) error {
	if asJSON {
		type entry struct {
			Name       string   `json:"name"`
			Words      string   `json:"words"`
			Definition string   `json:"definition"`
			Covers     []string `json:"covers"`
		}
		entries := make([]entry, len(scopes))
		for i, scope := range scopes {
			entries[i] = entry(scope)
		}
		return printList(w, "scopes", entries)
	}
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	for _, scope := range scopes {
		fmt.Fprintf(table, "%s\t%s\n", scope.Name, scope.Words)
	}
	return table.Flush()
}

// printList prints a JSON object that holds one list.
func printList[T any](w io.Writer, key string, list []T) error {
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	encoder.SetEscapeHTML(false)
	return encoder.Encode(map[string][]T{key: list})
}
