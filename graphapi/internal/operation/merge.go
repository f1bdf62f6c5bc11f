package operation

import "github.com/vektah/gqlparser/v2/ast"

// A group holds the fields that share one key of the response.
type group []*ast.Field

// below joins the selections of the group's fields.
func (g group) below() ast.SelectionSet {
	if len(g) == 1 {
		return g[0].SelectionSet
	}
	var set ast.SelectionSet
	for _, field := range g {
		set = append(set, field.SelectionSet...)
	}
	return set
}

// collect groups the fields of a validated selection by key, in order of first
// appearance. It looks through fragments, and leaves out each selection whose
// directives keep rejects.
func collect(set ast.SelectionSet, keep func(ast.DirectiveList) (bool, error)) ([]group, error) {
	var groups []group
	index := map[string]int{}
	var walk func(ast.SelectionSet) error
	walk = func(set ast.SelectionSet) error {
		for _, selection := range set {
			field, inner, directives := unpack(selection)
			kept, err := keep(directives)
			switch {
			case err != nil:
				return err
			case !kept:
			case field == nil:
				if err := walk(inner); err != nil {
					return err
				}
			default:
				i, seen := index[field.Alias]
				if !seen {
					i = len(groups)
					index[field.Alias] = i
					groups = append(groups, nil)
				}
				groups[i] = append(groups[i], field)
			}
		}
		return nil
	}
	err := walk(set)
	return groups, err
}

// unpack returns a selection's field, or else the selections of its fragment.
func unpack(selection ast.Selection) (*ast.Field, ast.SelectionSet, ast.DirectiveList) {
	switch s := selection.(type) {
	case *ast.Field:
		return s, nil, s.Directives
	case *ast.InlineFragment:
		return nil, s.SelectionSet, s.Directives
	case *ast.FragmentSpread:
		return nil, s.Definition.SelectionSet, s.Directives
	}
	return nil, nil, nil
}

// checkMerges is the specification's rule "Field Selection Merging". With
// object types alone, fields that share a key must have the same name and
// arguments, so it is enough to compare each with the first.
func checkMerges(set ast.SelectionSet) error {
	groups, err := collect(set, func(ast.DirectiveList) (bool, error) { return true, nil })
	if err != nil {
		return err
	}
	for _, g := range groups {
		first := g[0]
		for _, other := range g[1:] {
			if other.Name != first.Name || !sameArguments(first.Arguments, other.Arguments) {
				return invalid(locate(other.Position),
					"Two fields named %q in the answer differ in name or arguments. Give them different aliases.", first.Alias)
			}
		}
		if err := checkMerges(g.below()); err != nil {
			return err
		}
	}
	return nil
}

func sameArguments(a, b ast.ArgumentList) bool {
	for _, argument := range a {
		if other := b.ForName(argument.Name); other == nil || !sameLiteral(argument.Value, other.Value) {
			return false
		}
	}
	return len(a) == len(b)
}

func sameLiteral(a, b *ast.Value) bool {
	if b == nil || a.Kind != b.Kind || a.Raw != b.Raw || len(a.Children) != len(b.Children) {
		return false
	}
	for i, child := range a.Children {
		other := b.Children[i].Value
		if a.Kind == ast.ObjectValue {
			other = b.Children.ForName(child.Name)
		}
		if !sameLiteral(child.Value, other) {
			return false
		}
	}
	return true
}
