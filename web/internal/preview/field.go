package preview

import (
	"cmp"
	"encoding/json"
	"fmt"
	"slices"
	"strings"

	"github.com/vektah/gqlparser/v2/ast"
)

// listLength is how many entries of a list a sample holds.
const listLength = 3

// field is a field of a query, as a sample asks for it. It has no alias, since an
// app could call a birthday anything, and the size of its page is not the app's either.
type field struct {
	name, arguments string
	fields          []field
}

// flatten returns the fields of an operation that is known to be valid and to need no variables.
func flatten(document *ast.QueryDocument, op *ast.OperationDefinition, set ast.SelectionSet) []field {
	var fields []field
	for _, selection := range set {
		switch s := selection.(type) {
		case *ast.InlineFragment:
			if !skipped(s.Directives) {
				fields = append(fields, flatten(document, op, s.SelectionSet)...)
			}
		case *ast.FragmentSpread:
			if !skipped(s.Directives) {
				fields = append(fields, flatten(document, op, document.Fragments.ForName(s.Name).SelectionSet)...)
			}
		case *ast.Field:
			if skipped(s.Directives) || strings.HasPrefix(s.Name, "__") || s.Name == "disclosure" {
				continue
			}
			if below := flatten(document, op, s.SelectionSet); below != nil || len(s.SelectionSet) == 0 {
				fields = append(fields, field{s.Name, arguments(op, s), below})
			}
		}
	}
	return merge(fields)
}

// skipped reports whether a selection is never made. One that a variable decides is shown.
func skipped(directives ast.DirectiveList) bool {
	return slices.ContainsFunc(directives, func(d *ast.Directive) bool {
		condition := d.Arguments.ForName("if")
		return condition != nil && condition.Value.Kind == ast.BooleanValue && (condition.Value.Raw == "true") == (d.Name == "skip")
	})
}

// arguments prints a field's arguments, but for those that page.
func arguments(op *ast.OperationDefinition, f *ast.Field) string {
	var printed []string
	for _, argument := range f.Arguments {
		value := argument.Value
		if value.Kind == ast.Variable {
			value = op.VariableDefinitions.ForName(value.Raw).DefaultValue
		}
		if value != nil && argument.Name != "first" && argument.Name != "after" {
			printed = append(printed, argument.Name+": "+literal(value))
		}
	}
	return strings.Join(printed, " ")
}

// literal prints a value. JSON's escapes are GraphQL's, and those of the parser's own printer are not.
func literal(value *ast.Value) string {
	if value.Kind != ast.StringValue && value.Kind != ast.BlockValue {
		return value.String()
	}
	quoted, _ := json.Marshal(value.Raw) // A string always encodes.
	return string(quoted)
}

// merge joins the fields that ask the same.
func merge(fields []field) []field {
	var merged []field
	for _, f := range fields {
		i := slices.IndexFunc(merged, func(m field) bool { return m.name == f.name && m.arguments == f.arguments })
		if i < 0 {
			merged = append(merged, f)
		} else {
			merged[i].fields = merge(slices.Concat(merged[i].fields, f.fields))
		}
	}
	return merged
}

func (f field) isList() bool {
	return slices.ContainsFunc(f.fields, func(part field) bool {
		return part.name == "nodes" || part.name == "totalCount" || part.name == "pageInfo"
	})
}

// size is how many values an answer can hold.
func size(fields []field) int {
	total := 0
	for _, f := range fields {
		if below := size(f.fields); f.name == "nodes" {
			total += listLength * below
		} else {
			total += cmp.Or(below, 1)
		}
	}
	return total
}

// key is the name in the answer of the field at a place in its selection.
func key(place int) string { return fmt.Sprint("f", place) }

// query prints a selection. Each list also asks, under the key "more", whether it goes on.
func query(fields []field) string {
	var text strings.Builder
	for i, f := range fields {
		arguments, selection := f.arguments, query(f.fields)
		if f.isList() {
			arguments += fmt.Sprint(" first: ", listLength)
			selection = "{ more: pageInfo { hasNextPage }" + selection[1:]
		}
		fmt.Fprintf(&text, " %s: %s", key(i), f.name)
		if arguments != "" {
			fmt.Fprintf(&text, "(%s)", arguments)
		}
		text.WriteString(selection)
	}
	if text.Len() == 0 {
		return ""
	}
	return "{" + text.String() + " }"
}

// prune keeps the leaves that allows accepts, each asked alone on its path from the root.
func prune(fields []field, allows func([]field) bool) []field {
	var kept []field
	for _, f := range fields {
		if f.fields == nil {
			if allows([]field{f}) {
				kept = append(kept, f)
			}
			continue
		}
		f.fields = prune(f.fields, func(below []field) bool { return allows([]field{{f.name, f.arguments, below}}) })
		if f.fields != nil {
			kept = append(kept, f)
		}
	}
	return kept
}
