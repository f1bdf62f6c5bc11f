package xpath

import (
	"reflect"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/text/unicode/norm"
)

// A Context is what a path's meaning depends on, besides the elements.
type Context struct {
	Root   string // the name of the root element
	Params map[string]string
}

// Resolve puts the parameters that are set in place, and makes each absolute path start
// at the root element. A first step that accepts the root's name selects the root, as in
// XPath. Any other would select nothing there, and selects the root's children, as in the paper.
func (c Context) Resolve(p Path) Path {
	p.Steps = slices.Clone(p.Steps)
	for i := range p.Steps {
		p.Steps[i].Predicates = c.resolveAll(p.Steps[i].Predicates)
	}
	if p.Absolute && len(p.Steps) > 0 {
		if first := &p.Steps[0]; first.Axis == Descendant {
			first.Axis = DescendantOrSelf
		} else if first.Axis == Child && first.Accepts(c.Root) {
			first.Axis = Self
		}
	}
	return p
}

func (c Context) resolveAll(exprs []*Expr) []*Expr {
	resolved := make([]*Expr, len(exprs))
	for i, e := range exprs {
		resolved[i] = &Expr{e.Op, c.resolveAll(e.Terms), c.resolveOperand(e.Left), c.resolveOperand(e.Right)}
	}
	return resolved
}

func (c Context) resolveOperand(o Operand) Operand {
	if value, set := c.Params[o.Text]; set && o.Kind == Parameter {
		return Operand{Kind: String, Text: value}
	}
	o.Path = c.Resolve(o.Path)
	return o
}

// Atoms returns the comparisons and tests of existence that the step's predicates combine.
func (s *Step) Atoms() []*Expr { return atoms(nil, s.Predicates) }

func atoms(found, exprs []*Expr) []*Expr {
	for _, e := range exprs {
		if e.Op == Exists || e.Op == Equal {
			found = append(found, e)
		}
		found = atoms(found, e.Terms)
	}
	return found
}

// Paths returns those of an atom's operands that are paths.
func (e *Expr) Paths() []Path {
	var paths []Path
	for _, o := range []Operand{e.Left, e.Right} {
		if o.Kind == Elements {
			paths = append(paths, o.Path)
		}
	}
	return paths
}

// Constant returns the value of a resolved atom, if it depends on no element.
// A comparison with an unset parameter is false.
func (e *Expr) Constant() (value, constant bool) {
	switch {
	case e.Op != Equal:
		return false, false
	case e.Left.Kind == Parameter || e.Right.Kind == Parameter:
		return false, true
	case len(e.Paths()) > 0:
		return false, false
	case e.Left.Kind == Number:
		return e.Left.Matcher()(e.Right.Text), true
	default:
		return e.Right.Matcher()(e.Left.Text), true
	}
}

// Matcher returns the test that a text equals a literal: as a number, if the literal is one.
// A rule must not miss an element for the way that its accents are encoded.
func (o Operand) Matcher() func(string) bool {
	if o.Kind != Number {
		// No character is more than four times as long in one form as in another.
		want := norm.NFC.String(o.Text)
		return func(text string) bool { return len(text) <= 4*len(want) && norm.NFC.String(text) == want }
	}
	want, _ := number(o.Text)
	return func(text string) bool {
		got, ok := number(text)
		return ok && got == want
	}
}

// number reads a number as XPath does, with no exponent and no plus sign.
func number(text string) (float64, bool) {
	text = strings.Trim(text, " \t\r\n")
	if strings.TrimLeft(text, "-.0123456789") != "" {
		return 0, false
	}
	n, err := strconv.ParseFloat(text, 64)
	return n, err == nil
}

// Parameters returns the names of the parameters in a path, with repeats.
func (p Path) Parameters() []string {
	var names []string
	for i := range p.Steps {
		for _, atom := range p.Steps[i].Atoms() {
			for _, o := range []Operand{atom.Left, atom.Right} {
				if o.Kind == Parameter {
					names = append(names, o.Text)
				}
				names = append(names, o.Path.Parameters()...)
			}
		}
	}
	return names
}

// Names returns the names of elements in a path and its predicates, with repeats.
func (p Path) Names() []string {
	var names []string
	for _, step := range p.Steps {
		if step.Name != Any {
			names = append(names, step.Name)
		}
		for _, atom := range step.Atoms() {
			names = slices.Concat(names, atom.Left.Path.Names(), atom.Right.Path.Names())
		}
	}
	return names
}

// Same reports whether two conditions are written alike, and so hold of the same elements.
func (e *Expr) Same(other *Expr) bool { return reflect.DeepEqual(e, other) }
