package collection

import (
	"fmt"
	"iter"
	"slices"
	"strings"
)

// Rule says that its head holds wherever all the atoms of its body do.
type Rule struct {
	Head Atom
	Body []Atom
	// author is whom [at sue] names, until the rule is bound.
	author Term
}

// Atom is relation@peer(arguments).
type Atom struct {
	// Relation is the name of a base relation or a collection.
	Relation string
	// Collection, unless zero, is the one collection that the atom means, whatever it is called by now.
	Collection ID
	Peer       Term
	Args       []Term
	Mark       Mark
	At         Position
}

// Mark overrides what an atom adds to the provenance of a rule's items.
type Mark uint8

const (
	// Hide drops the fact from the provenance, which takes GRANT on it. In a
	// snapshot's rule, it is what an unmarked atom means.
	Hide Mark = iota + 1
	// Preserve keeps the fact's readers. In a live rule, it is what an unmarked
	// atom means.
	Preserve
)

var markWords = [...]string{Hide: "HIDE", Preserve: "PRESERVE"}

// Term is a variable or a constant.
type Term struct {
	// Variable is the name after the $, or is empty in a constant.
	Variable string
	// Text is a constant's handle, post id or group name.
	Text string
	// Quoted tells a post's id from a handle that looks like one.
	Quoted bool
	// Value is what [Rule.Bind] found the constant to be.
	Value Value
	At    Position
}

// Position is a place in a rule's text. Both count from 1, and columns count characters.
type Position struct {
	Line, Column int
}

// Error is a fault in a rule. Its message is for the rule's author.
type Error struct {
	Position
	Message string
	// TooLarge says that the rule is past a limit, and may be right otherwise.
	TooLarge bool
}

func (e *Error) Error() string {
	return fmt.Sprintf("line %d, column %d: %s", e.Line, e.Column, e.Message)
}

func (p Position) errorf(format string, args ...any) *Error {
	return &Error{Position: p, Message: fmt.Sprintf(format, args...)}
}

// String returns the rule on one line, as [Parse] reads it.
func (r Rule) String() string {
	var b strings.Builder
	b.WriteString(r.Head.String() + " :- ")
	for i, atom := range r.Body {
		if i > 0 {
			b.WriteString(", ")
		}
		if atom.Mark != 0 && (i == 0 || r.Body[i-1].Mark != atom.Mark) {
			b.WriteString("[" + markWords[atom.Mark] + " ")
		}
		b.WriteString(atom.String())
		if atom.Mark != 0 && (i == len(r.Body)-1 || r.Body[i+1].Mark != atom.Mark) {
			b.WriteString("]")
		}
	}
	return b.String()
}

// String returns the atom without its mark.
func (a Atom) String() string {
	args := make([]string, len(a.Args))
	for i, arg := range a.Args {
		args[i] = arg.String()
	}
	return Quote(a.Relation) + "@" + a.Peer.String() + "(" + strings.Join(args, ", ") + ")"
}

// String returns the term as a rule has it.
func (t Term) String() string {
	switch {
	case t.Variable != "":
		return "$" + t.Variable
	case t.Quoted:
		return quoted(t.Text)
	default:
		return Quote(t.Text)
	}
}

// Quote returns a name as a rule must have it: in quotes, unless it is a plain word.
func Quote(name string) string {
	if name != "" && wordLength(name) == len(name) {
		return name
	}
	return quoted(name)
}

var escaper = strings.NewReplacer(`\`, `\\`, `"`, `\"`, "\n", `\n`)

func quoted(text string) string { return `"` + escaper.Replace(text) + `"` }

// Values returns the distinct constants of a bound rule.
func (r Rule) Values() []Value {
	var values []Value
	for t := range r.terms() {
		if t.Variable == "" && !slices.Contains(values, t.Value) {
			values = append(values, t.Value)
		}
	}
	return values
}

// Named returns a bound rule with each person and group called what name calls
// them. Posts keep their ids.
func (r Rule) Named(name func(Value) string) Rule {
	r = r.clone()
	for t := range r.terms() {
		if t.Variable == "" && t.Value.Type() != PostType {
			t.Text, t.Quoted = name(t.Value), t.Value.Type() == GroupType
		}
	}
	return r
}

// atoms yields the head and then the body.
func (r *Rule) atoms() iter.Seq[*Atom] {
	return func(yield func(*Atom) bool) {
		more := yield(&r.Head)
		for i := 0; more && i < len(r.Body); i++ {
			more = yield(&r.Body[i])
		}
	}
}

// terms returns the peer and then the arguments.
func (a *Atom) terms() []*Term {
	terms := []*Term{&a.Peer}
	for i := range a.Args {
		terms = append(terms, &a.Args[i])
	}
	return terms
}

func (r *Rule) terms() iter.Seq[*Term] {
	var terms []*Term
	for atom := range r.atoms() {
		terms = append(terms, atom.terms()...)
	}
	return slices.Values(terms)
}

func (r Rule) clone() Rule {
	r.Body = slices.Clone(r.Body)
	for atom := range r.atoms() {
		atom.Args = slices.Clone(atom.Args)
	}
	return r
}
