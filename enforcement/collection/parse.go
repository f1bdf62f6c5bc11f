package collection

import (
	"strings"
	"unicode/utf8"

	"github.com/lamplight/lamplight/internal/limits"
)

var lineEnds = strings.NewReplacer("\r\n", "\n", "\r", "\n")

// Parse reads one rule. A fault is an [*Error].
//
//	rule = ["[" "at" name "]"] atom ":-" part {"," part} ["."]
//	part = atom | "[" ("HIDE" | "PRESERVE") atom {"," atom} "]"
//	atom = name "@" term "(" [term {"," term}] ")"
//	term = "$" word | name
//	name = word | quoted
//
// A comment runs from #, % or // to the end of its line.
func Parse(text string) (Rule, error) {
	text = lineEnds.Replace(strings.TrimPrefix(text, "\uFEFF"))
	if err := checkText(text); err != nil {
		return Rule{}, err
	}
	tokens, err := scan(text)
	if err != nil {
		return Rule{}, err
	}
	p := parser{tokens: tokens}
	rule := p.rule()
	if p.err != nil {
		return Rule{}, p.err
	}
	return rule, nil
}

func checkText(text string) *Error {
	length := 0
	for i, r := range text {
		if length++; length > limits.RuleLength {
			return Position{1, 1}.after(text[:i]).tooLarge("a rule can have at most %d characters", limits.RuleLength)
		}
		if r == 0 || r == utf8.RuneError && !strings.HasPrefix(text[i:], string(utf8.RuneError)) {
			return Position{1, 1}.after(text[:i]).errorf("this is not text in UTF-8")
		}
	}
	return nil
}

func (p Position) tooLarge(format string, limit int) *Error {
	err := p.errorf(format, limit)
	err.TooLarge = true
	return err
}

// parser reads tokens until its first fault, after which it accepts nothing.
type parser struct {
	tokens []token
	err    *Error
}

func (p *parser) next() token { return p.tokens[0] }

func (p *parser) fail(err *Error) {
	if p.err == nil {
		p.err = err
	}
	p.tokens = p.tokens[len(p.tokens)-1:]
}

func (p *parser) expected(what string) {
	p.fail(p.next().at.errorf("expected %s, but found %s", what, p.next()))
}

func (p *parser) accept(sign string) bool {
	found := p.next().kind == signToken && p.next().text == sign
	if found {
		p.tokens = p.tokens[1:]
	}
	return found
}

func (p *parser) expect(sign, what string) {
	if !p.accept(sign) {
		p.expected(what)
	}
}

func (p *parser) rule() Rule {
	rule := Rule{author: p.author(), Head: p.atom(0)}
	p.expect(":-", `":-" after the head`)
	for more := true; more; more = p.accept(",") {
		rule.Body = append(rule.Body, p.part()...)
	}
	switch ended := p.accept("."); {
	case p.next().kind == endToken:
	case ended:
		p.fail(p.next().at.errorf("there is more after the end of the rule; add one rule at a time"))
	default:
		p.expected(`"," or the end of the rule`)
	}
	if len(rule.Body) > limits.RuleAtoms {
		p.fail(rule.Body[limits.RuleAtoms].At.tooLarge("a rule can have at most %d atoms in its body", limits.RuleAtoms))
	}
	return rule
}

// author reads the [at sue] with which a rule may begin.
func (p *parser) author() Term {
	if !p.accept("[") {
		return Term{}
	}
	if p.next().kind != wordToken || !strings.EqualFold(p.next().text, "at") {
		p.expected(`"at" and your handle, as in [at alice]`)
		return Term{}
	}
	if p.tokens = p.tokens[1:]; p.next().kind != wordToken && p.next().kind != quotedToken {
		p.expected("your handle")
	}
	author := p.term()
	p.expect("]", `"]"`)
	return author
}

func (p *parser) part() []Atom {
	if !p.accept("[") {
		return []Atom{p.atom(0)}
	}
	mark := markOf(p.next().text)
	if mark == 0 || p.next().kind != wordToken {
		p.expected("HIDE or PRESERVE")
		return nil
	}
	p.tokens = p.tokens[1:]
	var atoms []Atom
	for more := true; more; more = p.accept(",") {
		atoms = append(atoms, p.atom(mark))
	}
	p.expect("]", `"," or "]"`)
	return atoms
}

func markOf(word string) Mark {
	for _, mark := range []Mark{Hide, Preserve} {
		if strings.EqualFold(word, markWords[mark]) {
			return mark
		}
	}
	return 0
}

func (p *parser) atom(mark Mark) Atom {
	name := p.next()
	if name.kind != wordToken && name.kind != quotedToken {
		p.expected("the name of a relation, as in photo@alice($p)")
		return Atom{}
	}
	p.tokens = p.tokens[1:]
	atom := Atom{Relation: name.text, Mark: mark, At: name.at}
	p.expect("@", `"@" and a person after `+name.String())
	atom.Peer = p.term()
	p.expect("(", `"("`)
	if p.accept(")") {
		return atom
	}
	for more := true; more; more = p.accept(",") {
		atom.Args = append(atom.Args, p.term())
	}
	p.expect(")", `"," or ")"`)
	return atom
}

func (p *parser) term() Term {
	t := p.next()
	if t.kind == endToken || t.kind == signToken {
		p.expected("a variable or a name")
		return Term{}
	}
	p.tokens = p.tokens[1:]
	if t.kind == variableToken {
		return Term{Variable: t.text, At: t.at}
	}
	return Term{Text: t.text, Quoted: t.kind == quotedToken, At: t.at}
}
