package main

import (
	"errors"
	"fmt"
	"maps"
	"os"
	"slices"
	"strings"
	"unicode"

	"github.com/lamplight/lamplight/graphapi"
	"github.com/lamplight/lamplight/internal/bom"
)

// scopeNames splits a list of scopes at spaces and commas.
func scopeNames(list string) []string {
	return strings.FieldsFunc(list, func(r rune) bool { return r == ',' || unicode.IsSpace(r) })
}

// readExpected returns the scopes that --expect lists, or that its file does.
// No scope's name holds a dot or a slash, so such a value can only be a file.
func readExpected(value string, views *graphapi.Views) ([]string, error) {
	_, unknown := views.Scopes(scopeNames(value))
	if unknown == nil {
		return scopeNames(value), nil
	}
	if _, err := os.Stat(value); err != nil && !strings.ContainsAny(value, `./\`) {
		return nil, unknown
	}
	text, err := readSmallFile(value)
	if err != nil {
		return nil, err
	}
	var expected []string
	for i, line := range strings.Split(strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(bom.Decode(text)), "\n") {
		line, _, _ = strings.Cut(line, "#")
		if _, err := views.Scopes(scopeNames(line)); err != nil {
			return nil, fmt.Errorf("%s:%d: %w", value, i+1, err)
		}
		expected = append(expected, scopeNames(line)...)
	}
	return expected, nil
}

// unexpected returns an error that names what each operation needs beyond the
// expected scopes, or nil if none does.
func (r *report) unexpected() error {
	var lines []string
	for _, l := range r.Operations {
		place := strings.TrimSuffix(l.Source+": "+l.Name, ": ")
		if !l.Answerable {
			lines = append(lines, fmt.Sprintf("  %s is not answerable: no view covers %s", place, strings.Join(l.Uncovered, ", ")))
		}
		for _, scope := range slices.Sorted(maps.Keys(l.Excess)) {
			lines = append(lines, fmt.Sprintf("  %s needs %s for %s", place, scope, strings.Join(l.Excess[scope], ", ")))
		}
	}
	if len(lines) == 0 {
		return nil
	}
	return errors.New("the expected scopes do not cover these operations:\n" + strings.Join(lines, "\n"))
}
