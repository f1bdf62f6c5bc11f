// Package xpath parses and prints the part of XPath that concealment can reason about.
//
// It has its own parser because validity is decided from the syntax tree, over graphs
// in which an element may have several parents. github.com/antchfx/xpath exports no
// syntax tree, walks only true trees, and has no variables.
package xpath

import (
	"slices"
	"strings"
)

// An Axis leads from one element to others.
type Axis uint8

// The axes.
const (
	Child Axis = iota
	Descendant
	Self
	DescendantOrSelf
)

// Stays reports whether the axis leads from an element to itself.
func (a Axis) Stays() bool { return a == Self || a == DescendantOrSelf }

// Edges returns the kind of edge that the axis follows, Child or Descendant, or Self for none.
func (a Axis) Edges() Axis {
	if a == DescendantOrSelf {
		return Descendant
	}
	return a
}

// Any is the name that matches every element.
const Any = "*"

// A Step selects, along an axis, the elements that have a name and meet every predicate.
type Step struct {
	Axis       Axis
	Name       string
	Predicates []*Expr
}

// Accepts reports whether an element of that name passes the step's name test.
func (s *Step) Accepts(name string) bool { return s.Name == Any || s.Name == name }

// A Path is a series of steps. With none, it selects the element where it starts.
type Path struct {
	Absolute bool
	Steps    []Step
}

// Then returns the path followed by more steps.
func (p Path) Then(steps ...Step) Path {
	return Path{p.Absolute, slices.Concat(p.Steps, steps)}
}

// An Op is the operator of an [Expr].
type Op uint8

// The operators.
const (
	Exists Op = iota // Left is a path that selects something
	Equal            // Left = Right
	And
	Or
	Not // of one term
)

// An Expr is a predicate, or a part of one.
type Expr struct {
	Op          Op
	Terms       []*Expr
	Left, Right Operand
}

// A Kind is the type of an [Operand].
type Kind uint8

// The kinds of operand. The zero Operand is an empty string.
const (
	String Kind = iota
	Number
	Parameter
	Elements
)

// An Operand is one side of a comparison.
type Operand struct {
	Kind Kind
	Text string // the string, the number as it was written, or the parameter's name
	Path Path   // for Elements
}

// A Rule is `for For exclude Exclude`. Exclude starts where For ends.
type Rule struct {
	For, Exclude Path
}

// afterFullStop is a step that changes nothing, to end a rule whose last name ends in a full stop.
const afterFullStop = "/self::*"

func (r Rule) String() string {
	text := "for " + r.For.String() + " exclude " + Path{true, r.Exclude.Steps}.String()
	if strings.HasSuffix(text, ".") {
		return text + afterFullStop
	}
	return text
}

func (p Path) String() string {
	var b strings.Builder
	for _, s := range p.Steps {
		b.WriteString([...]string{Child: "/", Descendant: "//", Self: "/self::", DescendantOrSelf: "/descendant-or-self::"}[s.Axis])
		b.WriteString(s.Name)
		for _, e := range s.Predicates {
			b.WriteString("[" + e.String() + "]")
		}
	}
	switch text := b.String(); {
	case p.Absolute && text == "":
		return "/"
	case p.Absolute:
		return text
	case text == "" || p.Steps[0].Axis == Descendant:
		return "." + text
	default:
		return text[1:]
	}
}

func (e *Expr) String() string {
	switch e.Op {
	case Exists:
		return e.Left.String()
	case Equal:
		return e.Left.String() + "=" + e.Right.String()
	case Not:
		return "not(" + e.Terms[0].String() + ")"
	case And, Or:
	}
	terms := make([]string, len(e.Terms))
	for i, term := range e.Terms {
		if terms[i] = term.String(); term.Op == Or || term.Op == e.Op {
			terms[i] = "(" + terms[i] + ")"
		}
	}
	if e.Op == And {
		return strings.Join(terms, " and ")
	}
	return strings.Join(terms, " or ")
}

func (o Operand) String() string {
	switch o.Kind {
	case Elements:
		return o.Path.String()
	case Parameter:
		return "$" + o.Text
	case Number:
		return o.Text
	case String:
	}
	// XPath has no escapes. Some pair of quotes will do, since one did when the text was read.
	q := quotes[max(0, slices.IndexFunc(quotes, func(q quote) bool { return !strings.Contains(o.Text, q.closer) }))]
	return q.opener + o.Text + q.closer
}
