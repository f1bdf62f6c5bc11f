package xpath

import (
	"fmt"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/lamplight/lamplight/internal/limits"
)

// An Error is a fault at a byte offset of the text.
type Error struct {
	Offset  int
	Message string
}

func (e *Error) Error() string { return e.Message }

// ParseQuery reads a path. It starts at the top of the document, with or without a leading slash.
func ParseQuery(text string) (Path, *Error) {
	p := newParser(text)
	path := p.path()
	path.Absolute = true
	p.end()
	return path, p.err
}

// ParseRule reads `for PATH exclude PATH`.
func ParseRule(text string) (Rule, *Error) {
	p := newParser(text)
	var r Rule
	if t := p.next(); !t.isWord("for") {
		p.fail(t, fmt.Sprintf("expected a rule, which has the form: for PATH exclude PATH, but found %.20q", text[t.offset:]))
	}
	r.For = p.path()
	if !p.peek(0).isWord("exclude") {
		p.unexpected(`"exclude"`)
	}
	p.next()
	start := p.peek(0)
	r.Exclude = p.path()
	p.unpunctuated()
	p.end()
	if !slices.ContainsFunc(r.Exclude.Steps, func(s Step) bool { return !s.Axis.Stays() }) {
		p.fail(start, "the path after exclude must lead down, as /name and //* do")
	}
	r.For.Absolute, r.Exclude.Absolute = true, false
	return r, p.err
}

// A parser keeps its first fault, and from then on sees only the end of the text.
type parser struct {
	tokens []token
	last   token // the one that next returned last
	depth  int
	err    *Error
}

func newParser(text string) *parser {
	if len(text) > limits.XPathBytes {
		return &parser{err: &Error{0, fmt.Sprintf("this is longer than %d bytes", limits.XPathBytes)}}
	}
	return &parser{tokens: lex(text)}
}

func (p *parser) peek(ahead int) token {
	if p.err != nil {
		return token{}
	}
	return p.tokens[min(ahead, len(p.tokens)-1)]
}

func (p *parser) next() token {
	p.last = p.peek(0)
	if len(p.tokens) > 1 {
		p.tokens = p.tokens[1:]
	}
	return p.last
}

func (p *parser) accept(mark string) bool {
	found := p.peek(0).is(mark)
	if found {
		p.next()
	}
	return found
}

func (p *parser) fail(at token, message string) {
	if p.err == nil {
		p.err = &Error{at.offset, message}
	}
}

// unsupported names the tokens that XPath has and this package does not.
var unsupported = map[string]string{
	"..":  "the parent axis (..) is not supported",
	"|":   "the union operator | is not supported",
	"!=":  "the operator != is not supported; not(a = b) is",
	"==":  "the operator == is not XPath; write =",
	"<":   "the operator < is not supported",
	"<=":  "the operator <= is not supported",
	">":   "the operator > is not supported",
	">=":  "the operator >= is not supported",
	"+":   "the operator + is not supported",
	"-":   "the operator - is not supported",
	"*":   "the operator * is not supported",
	"div": "the operator div is not supported",
	"mod": "the operator mod is not supported",
	":":   "namespace prefixes are not supported; a name without one matches in any namespace",
}

func (p *parser) unexpected(wanted string) {
	switch t := p.peek(0); {
	case t.kind == badToken:
		p.fail(t, t.text)
	case t.kind != stringToken && unsupported[t.text] != "":
		p.fail(t, unsupported[t.text])
	case t.kind == numberToken && t.text[0] == '-':
		p.fail(t, unsupported["-"])
	default:
		p.fail(t, fmt.Sprintf("expected %s, but found %s", wanted, t))
	}
}

func (p *parser) end() {
	if t := p.peek(0); t.is("=") || t.isWord("and") || t.isWord("or") {
		p.fail(t, fmt.Sprintf("the operator %s is supported only in a predicate", t.text))
	} else if t.kind != endToken {
		p.unexpected("the end")
	}
}

// unpunctuated refuses what follows a rule that was copied out of a sentence. A name may
// end in a full stop, so such a rule would otherwise be read, and conceal nothing.
func (p *parser) unpunctuated() {
	if t := p.peek(0); t.is(".") || t.is(",") || t.is(";") {
		p.fail(t, fmt.Sprintf("remove the %s after the rule; each rule has a line of its own, with no punctuation", t))
	} else if name := p.last.text; p.last.kind == nameToken && strings.HasSuffix(name, ".") {
		p.fail(token{offset: p.last.offset + len(name) - 1},
			fmt.Sprintf(`remove the "." after the rule; if it is part of the name, write %s%s`, name, afterFullStop))
	}
}

func (p *parser) path() Path {
	path := Path{Absolute: p.peek(0).is("/") || p.peek(0).is("//")}
	if p.accept("/") && !p.atStep() {
		return path
	}
	// "//" and the step after it make one step, which follows one descendant edge.
	descend := p.accept("//")
	for {
		step, anyNode := p.step()
		bare := len(step.Predicates) == 0
		switch {
		case bare && step.Axis == Self && step.Name == Any:
		case bare && step.Axis == DescendantOrSelf && anyNode:
			descend = true
		default:
			if descend && step.Axis.Stays() {
				step.Axis = DescendantOrSelf
			} else if descend {
				step.Axis = Descendant
			}
			path.Steps, descend = append(path.Steps, step), false
		}
		if p.accept("//") {
			descend = true
		} else if !p.accept("/") {
			break
		}
	}
	if descend {
		return path.Then(Step{Axis: DescendantOrSelf, Name: Any})
	}
	return path
}

// atStep tells a step from what may follow the path "/".
func (p *parser) atStep() bool {
	t := p.peek(0)
	if t.spaced && (t.isWord("exclude") || t.isWord("and") || t.isWord("or")) {
		return false
	}
	return t.kind != endToken && !t.is("]") && !t.is(")") && !t.is("=")
}

var axes = map[string]Axis{
	"child": Child, "attribute": Child, "descendant": Descendant, "self": Self, "descendant-or-self": DescendantOrSelf,
}

// step reads a step, and reports whether its test was node().
func (p *parser) step() (step Step, anyNode bool) {
	if p.accept(".") {
		step = Step{Axis: Self, Name: Any}
	} else {
		step, anyNode = p.axisAndName()
	}
	for p.accept("[") {
		step.Predicates = append(step.Predicates, p.enclosed("]"))
	}
	return step, anyNode
}

func (p *parser) axisAndName() (step Step, anyNode bool) {
	attribute := p.accept("@")
	if t := p.peek(0); !attribute && t.kind == nameToken && p.peek(1).is("::") {
		axis, known := axes[t.text]
		if !known {
			p.fail(t, fmt.Sprintf("the axis %s:: is not supported", t.text))
		}
		step.Axis, attribute = axis, t.text == "attribute"
		p.next()
		p.next()
	}
	switch t := p.peek(0); {
	case t.is("*") && attribute:
		p.fail(t, "@* is not supported; attributes are children, so * matches them")
	case t.is("("):
		p.fail(t, "parentheses around a path are supported only as a whole condition")
	case t.kind != nameToken && !t.is("*"):
		p.unexpected("an element's name")
	case !p.peek(1).is("("):
		step.Name = norm.NFC.String(p.next().text)
	case t.text == "node" && step.Axis.Stays() && p.peek(2).is(")"):
		p.tokens = p.tokens[3:]
		step.Name, anyNode = Any, true
	case slices.Contains([]string{"node", "text", "comment", "processing-instruction"}, t.text):
		p.fail(t, fmt.Sprintf("the node test %s() is not supported; . is an element's text, and * any element", t.text))
	case t.text == "not":
		p.fail(t, "the function not() is supported only as a condition in a predicate")
	default:
		p.fail(t, fmt.Sprintf("the function %s() is not supported", t.text))
	}
	return step, anyNode
}

// enclosed reads a condition and the bracket that closes it.
func (p *parser) enclosed(closer string) *Expr {
	if p.depth++; p.depth > limits.XPathNesting {
		p.fail(p.peek(0), fmt.Sprintf("more than %d brackets are open", limits.XPathNesting))
	}
	e := p.series(Or, "or", func() *Expr { return p.series(And, "and", p.condition) })
	if t := p.peek(0); t.is("=") {
		p.fail(t, "comparing a condition with = is not supported")
	} else if !p.accept(closer) {
		p.unexpected(fmt.Sprintf("%q", closer))
	}
	p.depth--
	return e
}

func (p *parser) series(op Op, word string, term func() *Expr) *Expr {
	terms := []*Expr{term()}
	for p.peek(0).isWord(word) {
		p.next()
		terms = append(terms, term())
	}
	if len(terms) == 1 {
		return terms[0]
	}
	return &Expr{Op: op, Terms: terms}
}

func (p *parser) condition() *Expr {
	start := p.peek(0)
	if start.isWord("not") && p.peek(1).is("(") {
		p.tokens = p.tokens[2:]
		return &Expr{Op: Not, Terms: []*Expr{p.enclosed(")")}}
	}
	if p.accept("(") {
		return p.enclosed(")")
	}
	left := p.operand()
	switch {
	case p.accept("="):
		return &Expr{Op: Equal, Left: left, Right: p.operand()}
	case left.Kind == Number && p.peek(0).is("]"):
		p.fail(start, fmt.Sprintf("positions, such as [%s], are not supported", left.Text))
	case left.Kind != Elements:
		p.unexpected(`"="`)
	}
	return &Expr{Op: Exists, Left: left}
}

func (p *parser) operand() Operand {
	switch t := p.peek(0); {
	case t.kind == stringToken:
		return Operand{Kind: String, Text: p.next().text}
	case t.kind == numberToken:
		return Operand{Kind: Number, Text: p.next().text}
	case p.accept("$"):
		if p.peek(0).kind != nameToken {
			p.unexpected("a parameter's name")
		}
		return Operand{Kind: Parameter, Text: p.next().text}
	default:
		return Operand{Kind: Elements, Path: p.path()}
	}
}
