package operation

import (
	"cmp"
	"errors"
	"slices"

	"github.com/vektah/gqlparser/v2/ast"
	"github.com/vektah/gqlparser/v2/parser"

	"github.com/lamplight/lamplight/internal/limits"
)

// A File is a named text.
type File struct{ Name, Text string }

// ParseFiles reads an app's source files as build tools do: an operation may
// spread a fragment of any file, and those of its own file come first. It returns
// a document for each file, or nil where the file holds no operation. A file that
// holds only a schema is passed over. Every problem's location names its file.
func (s *Schema) ParseFiles(files []File) ([]*Document, error) {
	parsed := make([]*ast.QueryDocument, len(files))
	defined := library{}
	for i, file := range files {
		var err error
		if parsed[i], err = read(file); err != nil {
			if _, other := parser.ParseSchemaWithLimit(&ast.Source{Input: file.Text}, 10*limits.QueryTokens); other != nil {
				return nil, inFile(file.Name, err)
			}
			parsed[i] = &ast.QueryDocument{}
		}
		for _, fragment := range parsed[i].Fragments {
			defined[fragment.Name] = append(defined[fragment.Name], fragment)
		}
	}

	documents := make([]*Document, len(files))
	for i, own := range parsed {
		if len(own.Operations) == 0 {
			continue
		}
		whole := &ast.QueryDocument{Operations: own.Operations}
		for _, definition := range own.Operations {
			if err := defined.complete(whole, definition.SelectionSet); err != nil {
				return nil, err
			}
		}
		var err error
		if documents[i], err = s.validate(whole); err != nil {
			return nil, inFile(files[i].Name, err)
		}
	}
	return documents, nil
}

// A library holds the fragments of all files, by name.
type library map[string][]*ast.FragmentDefinition

// complete adds to a document the fragments that a selection spreads, at any
// depth. Unknown and repeated ones are left for validation to report.
func (l library) complete(document *ast.QueryDocument, set ast.SelectionSet) (err error) {
	for _, selection := range set {
		switch s := selection.(type) {
		case *ast.Field:
			err = l.complete(document, s.SelectionSet)
		case *ast.InlineFragment:
			err = l.complete(document, s.SelectionSet)
		case *ast.FragmentSpread:
			err = l.add(document, s)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (l library) add(document *ast.QueryDocument, spread *ast.FragmentSpread) error {
	all := l[spread.Name]
	found := slices.DeleteFunc(slices.Clone(all), func(f *ast.FragmentDefinition) bool { return f.Position.Src != spread.Position.Src })
	if len(found) == 0 {
		if found = all; len(all) > 1 {
			return invalid(locate(spread.Position), "The fragment %q is defined in both %s and %s.", spread.Name, all[0].Position.Src.Name, all[1].Position.Src.Name)
		}
	}
	for _, fragment := range found {
		if slices.Contains(document.Fragments, fragment) {
			continue
		}
		document.Fragments = append(document.Fragments, fragment)
		if err := l.complete(document, fragment.SelectionSet); err != nil {
			return err
		}
	}
	return nil
}

// inFile names the file in those of an error's problems that name none.
func inFile(name string, err error) error {
	if e, ok := errors.AsType[*Error](err); ok {
		for i := range e.Problems {
			e.Problems[i].Location.File = cmp.Or(e.Problems[i].Location.File, name)
		}
	}
	return err
}
