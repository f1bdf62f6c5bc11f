package collection

import (
	"encoding/json"
	"errors"
	"fmt"

	"github.com/lamplight/lamplight/objects"
)

// ruleVersion numbers the stored form of a rule. Every earlier one must stay readable.
const ruleVersion = 1

type storedRule struct {
	Version int `json:"version"`
	// Atoms has the head first.
	Atoms []storedAtom `json:"atoms"`
}

type storedAtom struct {
	Relation   string `json:"relation"`
	Collection ID     `json:"collection,omitzero"`
	Mark       string `json:"mark,omitempty"`
	// Terms has the peer first.
	Terms []storedTerm `json:"terms"`
}

type storedTerm struct {
	Variable string         `json:"variable,omitempty"`
	User     objects.UserID `json:"user,omitempty"`
	Key      int64          `json:"key,omitempty"`
	// ID is a post's, which must be printable once the post is gone.
	ID string `json:"id,omitempty"`
}

// Encode returns the stored form of a bound rule: JSON, with keys in place of
// handles and the names of groups. Posts keep their ids beside their keys.
func (r Rule) Encode() []byte {
	stored := storedRule{Version: ruleVersion}
	for atom := range r.atoms() {
		a := storedAtom{Relation: atom.Relation, Collection: atom.Collection, Mark: markWords[atom.Mark]}
		for _, t := range atom.terms() {
			term := storedTerm{Variable: t.Variable, User: t.Value.user, Key: t.Value.key}
			if t.Value.Type() == PostType {
				term.ID = t.Text
			}
			a.Terms = append(a.Terms, term)
		}
		stored.Atoms = append(stored.Atoms, a)
	}
	data, _ := json.Marshal(stored) // strings and numbers cannot fail
	return data
}

// DecodeRule reads what [Rule.Encode] wrote. [Rule.Named] makes it fit to print.
func DecodeRule(data []byte) (Rule, error) {
	var stored storedRule
	if err := json.Unmarshal(data, &stored); err != nil {
		return Rule{}, fmt.Errorf("decode rule: %w", err)
	}
	if stored.Version != ruleVersion {
		return Rule{}, fmt.Errorf("decode rule: unknown version %d", stored.Version)
	}
	if len(stored.Atoms) < 2 {
		return Rule{}, errors.New("decode rule: it has no body")
	}
	var atoms []Atom
	for _, a := range stored.Atoms {
		if len(a.Terms) == 0 || a.Mark != markWords[markOf(a.Mark)] {
			return Rule{}, errors.New("decode rule: an atom is damaged")
		}
		var terms []Term
		for _, t := range a.Terms {
			terms = append(terms, Term{Variable: t.Variable, Text: t.ID, Quoted: t.ID != "", Value: Value{t.User, t.Key}})
		}
		atoms = append(atoms, Atom{Relation: a.Relation, Collection: a.Collection, Peer: terms[0], Args: terms[1:], Mark: markOf(a.Mark)})
	}
	return Rule{Head: atoms[0], Body: atoms[1:]}, nil
}
