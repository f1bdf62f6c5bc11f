package collection

import (
	"slices"
	"strconv"
	"strings"

	"github.com/google/uuid"

	"github.com/lamplight/lamplight/internal/words"
	"github.com/lamplight/lamplight/objects"
)

// Mentions are the names in a rule, as written, so that they can be looked up
// together before [Rule.Bind] asks for each.
type Mentions struct {
	Handles, Posts, Groups []string
	// Collections are the names in the body that are no base relation's.
	Collections []string
}

// Mentions returns the names in a parsed rule.
func (r Rule) Mentions() Mentions {
	var m Mentions
	if r.author.Text != "" {
		m.Handles = []string{r.author.Text}
	}
	lists := [...]*[]string{PersonType: &m.Handles, PostType: &m.Posts, GroupType: &m.Groups}
	for atom := range r.atoms() {
		if _, isBase := BaseRelation(atom.Relation); !isBase && atom != &r.Head {
			m.Collections = appendNew(m.Collections, atom.Relation)
		}
		for i, t := range atom.terms() {
			if t.Variable == "" {
				list := lists[atom.typeAt(i)]
				*list = appendNew(*list, t.Text)
			}
		}
	}
	return m
}

func appendNew[T comparable](list []T, x T) []T {
	if slices.Contains(list, x) {
		return list
	}
	return append(list, x)
}

// typeAt returns the type of the atom's term i, where the peer is term 0. A
// variable in a collection's column has none.
func (a *Atom) typeAt(i int) Type {
	if i == 0 {
		return PersonType
	}
	if base, _ := BaseRelation(a.Relation); i <= len(base.columns()) {
		return base.columns()[i-1]
	}
	switch t := a.Args[i-1]; {
	case t.Variable != "":
		return 0
	case t.Quoted && isPostID(t.Text):
		return PostType
	default:
		return PersonType
	}
}

func isPostID(text string) bool {
	return len(text) == len(uuid.Nil.String()) && uuid.Validate(text) == nil
}

// Scope is what a rule's author may name. What is hidden from them must be
// answered as what does not exist.
type Scope struct {
	Author objects.UserID
	// Owner and Name are those of the collection that the rule is for.
	Owner objects.UserID
	Name  string
	// Lookup returns the person of a handle, the post of an id, or the author's
	// group of a name. It returns the zero Value if there is none.
	Lookup func(t Type, text string) Value
	// Collection, unless nil, reports whether owner has a collection of this
	// name. The owner is zero where the peer is a variable.
	Collection func(owner objects.UserID, name string) bool
	// Columns, unless nil, returns how many columns collections of a name have.
	// Without it they have one.
	Columns func(name string) int
}

// Bind checks a parsed rule, and returns it with the Value of each constant.
// A fault is an [*Error].
func (r Rule) Bind(s Scope) (Rule, error) {
	if t := r.author; t.Text != "" && s.Lookup(PersonType, t.Text) != Person(s.Author) {
		return Rule{}, t.At.errorf(`a rule is its author's, and you are not %s; put your own handle after "at", or leave this part out`, t)
	}
	r = r.clone()
	r.author = Term{}
	b := binder{Scope: s, types: map[string]Type{}, bound: map[string]bool{}}
	if err := b.head(&r.Head); err != nil {
		return Rule{}, err
	}
	for i := range r.Body {
		if err := b.body(&r.Body[i]); err != nil {
			return Rule{}, err
		}
	}
	for _, t := range r.Head.Args {
		if t.Variable != "" && !b.bound[t.Variable] {
			return Rule{}, t.At.errorf("%s is in the head, but nothing in the body gives it a value", t)
		}
	}
	return r, nil
}

// binder checks the atoms of a rule in the order that they are written.
type binder struct {
	Scope
	types map[string]Type
	bound map[string]bool
}

func sameName(a, b string) bool { return words.WithoutCase(a) == words.WithoutCase(b) }

func (b binder) head(a *Atom) *Error {
	if !sameName(a.Relation, b.Name) {
		return a.At.errorf("the head must name this collection, %s", Quote(b.Name))
	}
	if err := b.term(a, 0); err != nil {
		return err
	}
	if a.Peer.Variable != "" {
		b.bound[a.Peer.Variable] = true
	} else if a.Peer.Value != Person(b.Owner) {
		return a.Peer.At.errorf("the head must name this collection's owner, and that is not %s", a.Peer)
	}
	return b.arguments(a)
}

func (b binder) body(a *Atom) *Error {
	if a.Peer.Variable != "" && !b.bound[a.Peer.Variable] {
		return a.Peer.At.errorf("an earlier atom must say who %[1]s is, as friend@alice(%[1]s) would", a.Peer)
	}
	if err := b.term(a, 0); err != nil {
		return err
	}
	if err := b.relation(a); err != nil {
		return err
	}
	if err := b.arguments(a); err != nil {
		return err
	}
	for _, t := range a.Args {
		b.bound[t.Variable] = true
	}
	return nil
}

// relation checks that the author may use the relation of a body's atom.
func (b binder) relation(a *Atom) *Error {
	peer := a.Peer.Value.user
	switch base, isBase := BaseRelation(a.Relation); {
	case base == Members && peer != b.Author:
		return a.Peer.At.errorf("you can use only your own groups, so put your own handle here")
	case base == Members && len(a.Args) > 0 && a.Args[0].Variable != "":
		return a.Args[0].At.errorf(`a group must be named, as in "Family"`)
	case isBase:
		return nil
	case sameName(a.Relation, b.Name) && (peer == b.Owner || peer == 0):
		return nil
	case b.Collection != nil && b.Collection(peer, a.Relation):
		return nil
	default:
		return a.At.errorf("%s@%s is not a collection that you can read, or one of the relations %s",
			Quote(a.Relation), a.Peer, baseNames())
	}
}

func baseNames() string {
	var names []string
	for r := Friends; r < Members; r++ {
		names = append(names, r.String())
	}
	return strings.Join(names, ", ") + " and " + Members.String()
}

func (b binder) arguments(a *Atom) *Error {
	columns, shape := 1, ""
	if base, isBase := BaseRelation(a.Relation); isBase {
		columns = len(base.columns())
		shape = " (a " + base.columns()[0].String()
		if columns > 1 {
			shape += " and a " + base.columns()[1].String()
		}
		shape += ")"
	} else if b.Columns != nil {
		columns = b.Columns(a.Relation)
	} else if len(a.Args) > 1 {
		return a.Args[1].At.errorf("a collection has one column, of posts or of people, so write %s; a post already knows whose it is",
			Atom{Relation: a.Relation, Peer: a.Peer, Args: a.Args[:1]})
	}
	if len(a.Args) != columns {
		count := strconv.Itoa(columns) + " arguments"
		if columns == 1 {
			count = "1 argument"
		}
		return a.At.errorf("%s takes %s%s, not %d", Quote(a.Relation), count, shape, len(a.Args))
	}
	for i := range a.Args {
		if err := b.term(a, i+1); err != nil {
			return err
		}
	}
	return nil
}

// term types the atom's term i if it is a variable, and finds it if it is a constant.
func (b binder) term(a *Atom, i int) *Error {
	t, want := a.terms()[i], a.typeAt(i)
	if t.Variable != "" {
		switch known := b.types[t.Variable]; {
		case known == 0:
			b.types[t.Variable] = want
		case want != 0 && want != known:
			return t.At.errorf("%s is a %s here, but a %s earlier in the rule", t, want, known)
		}
		return nil
	}
	if want == PostType && !t.Quoted {
		return t.At.errorf("a post belongs here: a variable such as $p, or an id in quotes")
	}
	if t.Value = b.Lookup(want, t.Text); t.Value.Type() == want {
		return nil
	}
	switch want {
	case PostType:
		return t.At.errorf("there is no post %s", t)
	case GroupType:
		return t.At.errorf("you have no group called %s", t)
	default:
		return t.At.errorf("there is no member called %s", t)
	}
}
