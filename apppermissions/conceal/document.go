package conceal

import (
	"fmt"
	"io"

	"github.com/lamplight/lamplight/apppermissions/conceal/internal/tree"
	"github.com/lamplight/lamplight/apppermissions/conceal/internal/xpath"
)

// A Document is a tree of named elements. It never changes, and is safe for concurrent use.
type Document struct {
	tree *tree.Tree
}

// An Element describes a tree for [NewDocument]. Its text comes before its children's.
type Element struct {
	Name, Text string
	Children   []Element
}

// NewDocument makes a document of a tree that was built in code.
func NewDocument(root Element) (*Document, error) {
	var b tree.Builder
	if err := root.build(&b); err != nil {
		return nil, err
	}
	return &Document{b.Tree()}, nil
}

func (e Element) build(b *tree.Builder) error {
	if !xpath.IsName(e.Name) {
		return fmt.Errorf("%q is not an element's name", e.Name)
	}
	if err := b.Open(e.Name, 0); err != nil {
		return err
	}
	if err := b.Text([]byte(e.Text)); err != nil {
		return err
	}
	for _, child := range e.Children {
		if err := child.build(b); err != nil {
			return err
		}
	}
	b.Close()
	return nil
}

// ReadXML reads a document in UTF-8, in UTF-16, or in the encoding that it declares.
// It fetches nothing, and refuses entities that a DTD defines. The file's name is for errors.
func ReadXML(file string, r io.Reader) (*Document, error) {
	t, err := tree.ReadXML(file, r)
	if err != nil {
		return nil, err
	}
	return &Document{t}, nil
}

// Len returns the number of elements, attributes included.
func (d *Document) Len() int { return int(d.tree.Len()) }

// A Place says where an element is.
type Place struct {
	// Path is in full XPath, with positions. In a schema it is made of names alone.
	Path string
	// Line is 0 unless the element was read from XML.
	Line int
}

// String gives the path, and the line if there is one.
func (p Place) String() string {
	if p.Line == 0 {
		return p.Path
	}
	return fmt.Sprintf("%s (line %d)", p.Path, p.Line)
}

func place(t *tree.Tree, v tree.Node) Place { return Place{t.Path(v), t.Line(v)} }
