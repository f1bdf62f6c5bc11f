package tree

import (
	"fmt"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/lamplight/lamplight/internal/limits"
)

// A Builder makes a tree from its elements in document order, and holds it to the limits.
// The zero Builder is ready for the root.
type Builder struct {
	tree                Tree
	ids                 map[string]int32
	open                []Node
	text, attributeText strings.Builder
}

var errTooLarge = fmt.Errorf("the document is larger than %d MiB", limits.DocumentBytes>>20)

// Open starts an element.
func (b *Builder) Open(name string, line int) error {
	if len(b.open) == limits.DocumentDepth {
		return fmt.Errorf("elements are nested more than %d deep", limits.DocumentDepth)
	}
	if err := b.add(name, element{line: int32(line), from: int32(b.text.Len())}); err != nil {
		return err
	}
	b.open = append(b.open, b.tree.Len()-1)
	return nil
}

// Attribute adds an attribute to the open element.
func (b *Builder) Attribute(name, value string, line int) error {
	from := b.attributeText.Len()
	b.attributeText.WriteString(value)
	return b.add(name, element{
		end: b.tree.Len() + 1, line: int32(line), from: int32(from), to: int32(from + len(value)), attribute: true,
	})
}

func (b *Builder) add(name string, e element) error {
	if b.tree.Len() == limits.DocumentElements {
		return fmt.Errorf("the document has more than %d elements and attributes", limits.DocumentElements)
	}
	name = norm.NFC.String(name)
	id, known := b.ids[name]
	if !known {
		if b.ids == nil {
			b.ids = map[string]int32{}
		}
		id = int32(len(b.tree.names))
		b.ids[name], b.tree.names = id, append(b.tree.names, name)
	}
	e.name, e.parent = id, None
	if len(b.open) > 0 {
		e.parent = b.open[len(b.open)-1]
	}
	b.tree.elements = append(b.tree.elements, e)
	return nil
}

// Text adds character data to the open element.
func (b *Builder) Text(text []byte) error {
	if b.text.Len()+len(text) > limits.DocumentBytes {
		return errTooLarge
	}
	b.text.Write(text)
	return nil
}

// Close ends the open element.
func (b *Builder) Close() {
	e := &b.tree.elements[b.open[len(b.open)-1]]
	e.end, e.to = b.tree.Len(), int32(b.text.Len())
	b.open = b.open[:len(b.open)-1]
}

// Tree returns the tree, once its root is closed.
func (b *Builder) Tree() *Tree {
	t := b.tree
	t.text, t.attributeText = b.text.String(), b.attributeText.String()
	return &t
}
