// Package schema decides validity and coherence for every document of a schema at once.
// Its answers are sound: where it cannot tell, it says no.
package schema

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/lamplight/lamplight/apppermissions/conceal/internal/source"
	"github.com/lamplight/lamplight/apppermissions/conceal/internal/tree"
	"github.com/lamplight/lamplight/apppermissions/conceal/internal/xpath"
	"github.com/lamplight/lamplight/internal/limits"
)

// A label is an index of a schema's names. The root's is 0.
type label = tree.Node

// A Schema is a rooted graph of names, which may have cycles (section 5.4).
type Schema struct {
	names    []string
	labels   map[string]label
	children [][]label
}

var errTooManyNames = fmt.Errorf("a schema may have at most %d names", limits.SchemaNames)

func (s *Schema) add(name string) (label, error) {
	l, known := s.labels[name]
	if !known {
		if len(s.names) == limits.SchemaNames {
			return 0, errTooManyNames
		}
		l = label(len(s.names))
		s.labels[name], s.names, s.children = l, append(s.names, name), append(s.children, nil)
	}
	return l, nil
}

func (s *Schema) allow(parent, child label) {
	if !slices.Contains(s.children[parent], child) {
		s.children[parent] = append(s.children[parent], child)
	}
}

// Infer returns the least schema that a document conforms to.
func Infer(t *tree.Tree) (*Schema, error) {
	s := &Schema{labels: map[string]label{}}
	for v := range t.Len() {
		l, err := s.add(t.Name(v))
		if err != nil {
			return nil, err
		}
		if v != tree.Root {
			s.allow(s.labels[t.Name(t.Parent(v))], l)
		}
	}
	return s, nil
}

// Parse reads lines of the form `parent: child, child`. The first parent is the root.
func Parse(f source.File) (*Schema, error) {
	s := &Schema{labels: map[string]label{}}
	offset := 0
	parents := map[label]int{} // where each is first given its children
	for line := range strings.Lines(string(f.Text)) {
		start := offset
		offset += len(line)
		line, _, _ = strings.Cut(line, "#")
		head, _, hasColon := strings.Cut(line, ":")
		isSeparator := func(r rune) bool { return r == ',' || xpath.IsSpace(r) }
		if heads := len(strings.FieldsFunc(head, isSeparator)); heads == 0 && !hasColon {
			continue
		} else if heads != 1 || !hasColon {
			return nil, f.Fault(start, errors.New("expected a line of the form parent: child, child"))
		}
		parent, at := tree.None, 0
		for word := range strings.FieldsFuncSeq(strings.Replace(line, ":", " ", 1), isSeparator) {
			at += strings.Index(line[at:], word)
			name := norm.NFC.String(strings.TrimPrefix(word, "@"))
			if !xpath.IsName(name) {
				return nil, f.Fault(start+at, fmt.Errorf("%q is not an element's name", word))
			}
			l, err := s.add(name)
			if err != nil {
				return nil, f.Fault(start+at, err)
			}
			if at += len(word); parent != tree.None {
				s.allow(parent, l)
			} else if parent = l; parents[l] == 0 {
				parents[l] = start
			}
		}
	}
	if len(s.names) == 0 {
		return nil, f.Fault(0, errors.New("the schema names no element"))
	}
	// A name that nothing leads to is probably misspelt, and would make every check pass for its children.
	reached := s.descendants(s.set(tree.Root), s.children)
	for l := label(1); l < s.size(); l++ {
		if !reached.Has(l) {
			return nil, f.Fault(parents[l], fmt.Errorf("nothing leads to %s from the root, which is %s, on the first line", s.names[l], s.names[0]))
		}
	}
	return s, nil
}

func (s *Schema) String() string {
	var b strings.Builder
	for l, children := range s.children {
		if l > 0 && len(children) == 0 {
			continue
		}
		names := make([]string, len(children))
		for i, c := range children {
			names[i] = " " + s.names[c]
		}
		b.WriteString(s.names[l] + ":" + strings.Join(names, ",") + "\n")
	}
	return b.String()
}

// Stray returns the first element of a document that does not conform, or tree.None.
func (s *Schema) Stray(t *tree.Tree) tree.Node {
	if t.Name(tree.Root) != s.names[tree.Root] {
		return tree.Root
	}
	for v := tree.Root + 1; v < t.Len(); v++ {
		if l, known := s.labels[t.Name(v)]; !known || !slices.Contains(s.children[s.labels[t.Name(t.Parent(v))]], l) {
			return v
		}
	}
	return tree.None
}

func (s *Schema) size() label { return label(len(s.names)) }

func (s *Schema) set(members ...label) tree.Set { return tree.NewSet(s.size(), members...) }

// Names returns the names that elements may have.
func (s *Schema) Names() []string { return slices.Clone(s.names) }

func (s *Schema) context(params map[string]string) xpath.Context {
	return xpath.Context{Root: s.names[tree.Root], Params: params}
}

// descendants returns the labels that one or more edges lead to.
func (s *Schema) descendants(from tree.Set, edges [][]label) tree.Set {
	found := s.set()
	for queue := slices.Collect(from.All()); len(queue) > 0; queue = queue[1:] {
		for _, next := range edges[queue[0]] {
			if !found.Has(next) {
				found.Add(next)
				queue = append(queue, next)
			}
		}
	}
	return found
}
