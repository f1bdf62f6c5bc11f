// Package tree holds a document compactly, and reads one from XML.
package tree

import (
	"fmt"
	"iter"
	"slices"
	"strings"
)

// A Node is an element's number in document order.
type Node = int32

const (
	// Root is the root element.
	Root Node = 0
	// None is its parent.
	None Node = -1
)

// A Tree is a document. An attribute is a child of its element.
type Tree struct {
	elements []element
	names    []string
	// text is all the character data in document order, so that any element's string value
	// is one span of it. Attributes are no part of those values, and have their own text.
	text, attributeText string
}

type element struct {
	parent, end Node
	name, line  int32
	from, to    int32 // its span of text
	attribute   bool
}

// Len returns the number of elements.
func (t *Tree) Len() Node { return Node(len(t.elements)) }

// Parent returns the parent of v.
func (t *Tree) Parent(v Node) Node { return t.elements[v].parent }

// End returns the number after that of v's last descendant.
func (t *Tree) End(v Node) Node { return t.elements[v].end }

// Name returns the name of v.
func (t *Tree) Name(v Node) string { return t.names[t.elements[v].name] }

// Line returns the line on which v starts, or 0 if it was not read from a file.
func (t *Tree) Line(v Node) int { return int(t.elements[v].line) }

// IsAttribute reports whether v was written as an attribute.
func (t *Tree) IsAttribute(v Node) bool { return t.elements[v].attribute }

// Children yields the children of v. The only child of None is the root.
func (t *Tree) Children(v Node) iter.Seq[Node] {
	return func(yield func(Node) bool) {
		end := t.Len()
		if v != None {
			end = t.End(v)
		}
		for c := v + 1; c < end && yield(c); {
			c = t.End(c)
		}
	}
}

// Named returns the elements that have a name.
func (t *Tree) Named(name string) Set {
	set, id := NewSet(t.Len()), int32(slices.Index(t.names, name))
	for v := range t.Len() {
		if t.elements[v].name == id {
			set.Add(v)
		}
	}
	return set
}

// Names returns the names that elements have, in the order in which they first appear.
func (t *Tree) Names() []string { return slices.Clone(t.names) }

// Value returns the string value of v, as XPath defines it.
func (t *Tree) Value(v Node) string {
	e := &t.elements[v]
	if e.attribute {
		return t.attributeText[e.from:e.to]
	}
	return t.text[e.from:e.to]
}

// WriteValue writes the text that lies directly in v, and calls child in the place of each child's.
func (t *Tree) WriteValue(b *strings.Builder, v Node, child func(Node)) {
	at := t.elements[v].from
	for c := range t.Children(v) {
		if e := &t.elements[c]; !e.attribute {
			b.WriteString(t.text[at:e.from])
			child(c)
			at = e.to
		}
	}
	b.WriteString(t.text[at:t.elements[v].to])
}

// Path returns the XPath of v, with a position wherever siblings share a name.
func (t *Tree) Path(v Node) string {
	if v == None {
		return ""
	}
	e, above := &t.elements[v], t.Path(t.Parent(v))
	if e.attribute {
		return above + "/@" + t.Name(v)
	}
	position, alike := 0, 0
	for c := range t.Children(e.parent) {
		if sibling := &t.elements[c]; sibling.name == e.name && !sibling.attribute {
			if alike++; c == v {
				position = alike
			}
		}
	}
	if alike == 1 {
		return above + "/" + t.Name(v)
	}
	return fmt.Sprintf("%s/%s[%d]", above, t.Name(v), position)
}
