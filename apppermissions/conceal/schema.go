package conceal

import (
	"fmt"
	"strings"

	"github.com/lamplight/lamplight/apppermissions/conceal/internal/schema"
	"github.com/lamplight/lamplight/apppermissions/conceal/internal/source"
	"github.com/lamplight/lamplight/apppermissions/conceal/internal/tree"
)

// A Schema names the root element, and says which names may be children of which
// (section 5.4). It says nothing of their number or order. It is safe for concurrent use.
type Schema struct {
	inner *schema.Schema
}

// ParseSchema reads lines such as these, of which the first is the root's:
//
//	University: Department
//	Department: Name, Course
//
// Comments and encodings are as for [ParseRules].
func ParseSchema(file string, text []byte) (*Schema, error) {
	f, err := source.Decode(file, text, "")
	if err != nil {
		return nil, err
	}
	return newSchema(schema.Parse(f))
}

// InferSchema returns the least schema that a document conforms to. It fails if that has too many names.
func InferSchema(d *Document) (*Schema, error) { return newSchema(schema.Infer(d.tree)) }

func newSchema(inner *schema.Schema, err error) (*Schema, error) {
	if err != nil {
		return nil, err
	}
	return &Schema{inner}, nil
}

// String returns the schema in the form that [ParseSchema] reads.
func (s *Schema) String() string { return s.inner.String() }

// Admit returns an error that names the first element of a document that does not conform, if any.
func (s *Schema) Admit(d *Document) error {
	if v := s.inner.Stray(d.tree); v != tree.None {
		return fmt.Errorf("the schema has no place for %s", place(d.tree, v))
	}
	return nil
}

// Coherent reports whether rules are sure to be coherent for every document that conforms
// (section 6.2). If not, the fault is one that some document has, or might have if its rule's
// predicates were free to hold or not. It is nil if there were too many cases to try.
func (s *Schema) Coherent(rules []Rule, params Params) (bool, *Fault) {
	f, decided := s.inner.Fault(syntaxOf(rules), params)
	if f == nil {
		return decided, nil
	}
	at := func(i int) Place { return Place{Path: "/" + strings.Join(f.Chain[:i+1], "/")} }
	return false, &Fault{Pair{rules[f.Rule], at(f.Source), at(f.Target)}, at(f.Via), f.Via > f.Target}
}

// Validate says whether a query is sure to be locally valid for every document that conforms
// (Definition 4). Where it cannot tell, it refuses. The verdict has no answer.
func (s *Schema) Validate(q Query, rules []Rule, params Params) Verdict {
	risk := s.inner.Risk(q.path, syntaxOf(rules), params)
	if risk == nil {
		return Verdict{Valid: true}
	}
	verdict := Verdict{Reason: RevealsPair, Pair: &Pair{rules[risk.Rule], Place{Path: "//" + risk.Source}, Place{Path: "//" + risk.Target}}}
	if risk.InValue {
		verdict.Reason = TestsValue
	}
	return verdict
}
