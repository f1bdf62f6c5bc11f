package operation

import (
	"github.com/vektah/gqlparser/v2/ast"
	"github.com/vektah/gqlparser/v2/lexer"

	"github.com/lamplight/lamplight/internal/limits"
)

// checkTokens holds a text to the limits that need no parser.
func checkTokens(source *ast.Source) error {
	tokens, nesting := 0, 0
	for lex := lexer.New(source); ; {
		token, err := lex.ReadToken()
		if err != nil {
			return tokenError(source.Input, token, err)
		}
		switch token.Kind { //nolint:exhaustive // Other tokens are only counted.
		case lexer.EOF:
			return nil
		case lexer.Comment:
			continue
		case lexer.BraceL, lexer.BracketL, lexer.ParenL:
			nesting++
		case lexer.BraceR, lexer.BracketR, lexer.ParenR:
			nesting = max(0, nesting-1)
		}
		tokens++
		switch at := locate(&token.Pos); {
		case tokens > limits.QueryTokens:
			return overLimit(at, "The query has more than %d tokens.", limits.QueryTokens)
		case nesting > limits.Nesting:
			return overLimit(at, "The query nests brackets more than %d deep.", limits.Nesting)
		case token.Kind == lexer.Name && len(token.Value) > limits.KeyLength:
			return overLimit(at, "A name is longer than %d characters.", limits.KeyLength)
		}
	}
}

// An expansion walks a document that is not yet validated as if its fragments
// were written out, and stops at the first limit. What passes can be validated
// and flattened in time proportional to limits.Expansion.
type expansion struct {
	fragments map[string]*ast.FragmentDefinition
	open      map[string]bool // the fragments being written out
	size      int
}

func checkExpansion(document *ast.QueryDocument) error {
	e := expansion{fragments: map[string]*ast.FragmentDefinition{}, open: map[string]bool{}}
	for _, fragment := range document.Fragments {
		if e.fragments[fragment.Name] != nil {
			return invalid(locate(fragment.Position), "There can be only one fragment named %q.", fragment.Name)
		}
		e.fragments[fragment.Name] = fragment
	}
	for _, definition := range document.Operations {
		if err := e.selections(definition.SelectionSet, 1); err != nil {
			return err
		}
	}
	// The validator walks each fragment by itself too, used or not.
	for _, fragment := range document.Fragments {
		if err := e.spread(fragment.Name, fragment.Position, 1); err != nil {
			return err
		}
	}
	return nil
}

func (e *expansion) selections(set ast.SelectionSet, depth int) error {
	for _, selection := range set {
		if err := e.selection(selection, depth); err != nil {
			return err
		}
		if e.size > limits.Expansion {
			return overLimit(locate(selection.GetPosition()),
				"With its fragments written out, the query has more than %d selections and values.", limits.Expansion)
		}
	}
	return nil
}

func (e *expansion) selection(selection ast.Selection, depth int) error {
	e.size++
	switch s := selection.(type) {
	case *ast.Field:
		if depth > limits.Depth {
			return overLimit(locate(s.Position), "The query nests fields more than %d deep.", limits.Depth)
		}
		e.arguments(s.Arguments)
		e.directives(s.Directives)
		return e.selections(s.SelectionSet, depth+1)
	case *ast.InlineFragment:
		e.directives(s.Directives)
		return e.selections(s.SelectionSet, depth)
	case *ast.FragmentSpread:
		e.directives(s.Directives)
		return e.spread(s.Name, s.Position, depth)
	}
	return nil
}

func (e *expansion) spread(name string, at *ast.Position, depth int) error {
	fragment := e.fragments[name]
	if fragment == nil {
		return invalid(locate(at), "Unknown fragment %q.", name)
	}
	if e.open[name] {
		return invalid(locate(at), "Cannot spread fragment %q within itself.", name)
	}
	e.open[name] = true
	defer delete(e.open, name)
	e.directives(fragment.Directives)
	return e.selections(fragment.SelectionSet, depth)
}

func (e *expansion) directives(list ast.DirectiveList) {
	for _, directive := range list {
		e.size++
		e.arguments(directive.Arguments)
	}
}

func (e *expansion) arguments(list ast.ArgumentList) {
	for _, argument := range list {
		e.value(argument.Value)
	}
}

// value counts a long string as many values, since the validator may quote it
// or compare it with names each time it passes.
func (e *expansion) value(v *ast.Value) {
	const bytesPerValue = 64
	e.size += 1 + len(v.Raw)/bytesPerValue
	for _, child := range v.Children {
		e.value(child.Value)
	}
}
