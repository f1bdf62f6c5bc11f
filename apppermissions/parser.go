package apppermissions

import (
	"errors"
	"fmt"
)

// A parser reads tokens. After its first fault it sees only the end of the
// text, so the grammar need not test for faults as it goes.
type parser struct {
	file  string
	lexer lexer
	token token // the next one
	err   error
}

func newParser(file string, text []byte) *parser {
	p := &parser{file: file, lexer: newLexer(text)}
	p.advance()
	return p
}

// advance returns the next token, and moves past it.
func (p *parser) advance() token {
	t := p.token
	if p.err == nil {
		if p.token = p.lexer.next(); p.token.kind == badToken {
			p.check(p.token, errors.New(p.token.text))
		}
	}
	return t
}

// check records err, if it is the first, as a fault at the token. It reports
// whether all is still well.
func (p *parser) check(at token, err error) bool {
	if p.err == nil && err != nil {
		p.err = &ParseError{File: p.file, Line: at.line, Column: at.column, Err: err}
		p.token = token{}
	}
	return p.err == nil
}

func (p *parser) expected(what string) {
	p.check(p.token, fmt.Errorf("expected %s, found %s", what, p.token))
}

func (p *parser) more() bool { return p.token.kind != endToken }

// accept moves past the next token if it is that mark or word.
func (p *parser) accept(text string) bool {
	if p.token.kind == constantToken || p.token.text != text {
		return false
	}
	p.advance()
	return true
}

func (p *parser) expect(text string) {
	if !p.accept(text) {
		p.expected(fmt.Sprintf("%q", text))
	}
}

func (p *parser) name(what string) token {
	if p.token.kind != nameToken || p.token.text == "_" {
		p.expected(what)
	}
	return p.advance()
}

// list reads items up to a closing mark. Commas part them, and may end them.
func (p *parser) list(closer string, item func()) {
	for p.err == nil && !p.accept(closer) {
		if item(); p.accept(closer) {
			return
		}
		if !p.accept(",") {
			p.expected(fmt.Sprintf(`"," or %q`, closer))
		}
	}
}
