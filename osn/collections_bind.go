package osn

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/google/uuid"

	"github.com/lamplight/lamplight/enforcement/collection"
	"github.com/lamplight/lamplight/internal/words"
	"github.com/lamplight/lamplight/labels"
	"github.com/lamplight/lamplight/objects"
	"github.com/lamplight/lamplight/osn/internal/store"
)

// RuleError is a fault in the text of a collection's rule. It wraps an [Error], whose
// message begins with the line and column.
type RuleError struct {
	// Line and Column count from 1. A column is a character.
	Line, Column int
	// Code is [BadInput] or [Limit].
	Code Code
	// Message does not repeat the place.
	Message string
}

func (e *RuleError) Error() string {
	return fmt.Sprintf("line %d, column %d: %s", e.Line, e.Column, e.Message)
}

func (e *RuleError) Unwrap() error { return &Error{e.Code, e.Error()} }

func ruleErrorOf(err error) error {
	fault, ok := errors.AsType[*collection.Error](err)
	if !ok {
		return err
	}
	code := BadInput
	if fault.TooLarge {
		code = Limit
	}
	return &RuleError{Line: fault.Line, Column: fault.Column, Code: code, Message: fault.Message}
}

// bindRule checks a rule of the viewer's for a collection, and returns its stored form,
// which has no id yet. What is hidden from the viewer is refused as what does not exist.
func (q *inquiry) bindRule(ctx context.Context, row *store.Collection, text string) (*store.CollectionRule, error) {
	rule, err := collection.Parse(text)
	if err != nil {
		return nil, ruleErrorOf(err)
	}
	known, err := q.lookUpMentions(ctx, row, rule)
	if err != nil {
		return nil, err
	}
	rule, err = rule.Bind(collection.Scope{
		Author: q.viewer.user, Owner: row.Owner, Name: row.Name, Lookup: known.value,
		Collection: func(owner objects.UserID, name string) bool { return known.collection(owner, name) != nil },
	})
	if err != nil {
		return nil, ruleErrorOf(err)
	}
	holds := known.holding(rule, row.Owner, q.holdingOf)
	if now := q.holdingOf(row); holds != HoldsNothingYet && now != HoldsNothingYet && !q.derives(row, holds) {
		return nil, ruleErrorOf(faultAt(rule.Head.Args[0].At, "this collection holds %s, and the rule gives %s", holdingNouns[now], holdingNouns[holds]))
	}
	if err := known.pinCollections(&rule, row); err != nil {
		return nil, ruleErrorOf(err)
	}
	return &store.CollectionRule{
		Collection: row.ID, Owner: row.Owner, Author: q.viewer.user, Text: string(rule.Encode()), Groups: groupsIn(rule), Holds: int16(holds),
	}, nil
}

// pinCollections puts ids in place of the names of collections, in a rule for row. A name stays only
// at a variable peer. Such an atom cannot be hidden, since it would publish whatever takes the name later.
func (m *mentioned) pinCollections(rule *collection.Rule, row *store.Collection) error {
	rule.Head.Relation = ""
	for i := range rule.Body {
		atom := &rule.Body[i]
		if isBaseRelation(atom.Relation) {
			continue
		}
		peer := peerOf(*rule, *atom, row.Owner)
		switch used := m.collection(peer, atom.Relation); {
		case peer != 0 && used == nil:
			return faultAt(atom.At, "%s@%s is not a collection that you can read", collection.Quote(atom.Relation), atom.Peer)
		case peer != 0:
			atom.Relation, atom.Collection = "", used.ID
		case atom.Mark == collection.Hide:
			return faultAt(atom.Peer.At, "HIDE needs one particular collection, so put its owner's handle in place of %s", atom.Peer)
		case row.Snapshot && atom.Mark != collection.Preserve:
			return faultAt(atom.Peer.At, "a snapshot hides this atom, which needs one particular collection; "+
				"put its owner's handle in place of %s, or put the atom in PRESERVE", atom.Peer)
		case used != nil:
			atom.Relation = used.Name
		}
	}
	return nil
}

func faultAt(at collection.Position, format string, args ...any) error {
	return &collection.Error{Position: at, Message: fmt.Sprintf(format, args...)}
}

// peerOf returns an atom's peer in a rule for a collection of owner's, or zero if that
// varies. The variable that is the head's peer stands for the owner.
func peerOf(rule collection.Rule, atom collection.Atom, owner objects.UserID) objects.UserID {
	if atom.Peer.Variable != "" && atom.Peer.Variable == rule.Head.Peer.Variable {
		return owner
	}
	return atom.Peer.Value.User()
}

func isBaseRelation(name string) bool {
	_, is := collection.BaseRelation(name)
	return is
}

// boundRule reads a stored rule. It is not armed if it names a group that was deleted,
// whose bit may be another's by now. Such a rule must not run.
func boundRule(r *store.CollectionRule) (rule collection.Rule, armed bool, err error) {
	if rule, err = collection.DecodeRule([]byte(r.Text)); err != nil {
		return rule, false, fmt.Errorf("read the rule %v: %w", r.ID, err)
	}
	return rule, groupsIn(rule).Within(r.Groups), nil
}

func groupsIn(rule collection.Rule) (groups labels.Groups) {
	for _, v := range rule.Values() {
		groups |= v.Group()
	}
	return groups
}

// mentioned is what the viewer knows by the names in a rule.
type mentioned struct {
	author objects.UserID
	people map[string]collection.Value
	posts  map[uuid.UUID]collection.Value
	groups groupList
	// collections has, under owner zero, the oldest of each name that is the viewer's or a friend's.
	collections map[collectionName]*store.Collection
}

// collectionName is how the text of a rule names a collection.
type collectionName struct {
	owner  objects.UserID
	folded string
}

func (q *inquiry) lookUpMentions(ctx context.Context, row *store.Collection, rule collection.Rule) (*mentioned, error) {
	names := rule.Mentions()
	known := &mentioned{author: q.viewer.user, people: map[string]collection.Value{}, posts: map[uuid.UUID]collection.Value{}}
	var users []*store.User
	for _, handle := range names.Handles {
		q.tx.UserByHandle(lookupForm(handle), func(u *store.User) { users = append(users, u) })
	}
	var ids []uuid.UUID
	for _, text := range names.Posts {
		if id, err := uuid.Parse(text); err == nil {
			ids = append(ids, id)
		}
	}
	q.facts.wantGroups()
	nodes, err := q.find(ctx, ids...)
	if err != nil {
		return nil, err
	}
	known.groups = q.facts.groups
	for _, n := range nodes {
		if n.visible() && n.Parent == 0 {
			known.posts[n.PublicID] = collection.Post(n.Owner, n.ID)
		}
	}
	peers := []objects.UserID{q.viewer.user, row.Owner}
	for _, u := range users {
		if q.sees(u) {
			known.people[lookupForm(u.Handle)], peers = collection.Person(u.ID), append(peers, u.ID)
		}
	}
	known.collections, err = q.collectionsCalled(ctx, names.Collections, peers)
	return known, err
}

// collectionsCalled finds those that the viewer knows of, among their friends' and these peers'.
func (q *inquiry) collectionsCalled(ctx context.Context, names []string, peers []objects.UserID) (map[collectionName]*store.Collection, error) {
	var folded []string
	for _, name := range names {
		if _, err := cleanName("name", name); err == nil {
			folded = append(folded, words.WithoutCase(name))
		}
	}
	known := map[collectionName]*store.Collection{}
	if len(folded) == 0 {
		return known, nil
	}
	rows, err := q.loadCollections(ctx, func(each func(*store.Collection)) {
		q.tx.CollectionsNamed(peers, folded, each)
		q.tx.FriendsCollectionsNamed(q.viewer.user, folded, each)
	})
	if err != nil {
		return nil, err
	}
	slices.SortFunc(rows, func(a, b *store.Collection) int { return b.CreatedAt.Compare(a.CreatedAt) })
	for _, row := range rows {
		if !q.knowsCollection(row) {
			continue
		}
		known[collectionName{row.Owner, row.Folded}] = row
		if _, friends := q.facts.Clearance(row.Owner, q.viewer.user); friends || row.Owner == q.viewer.user {
			known[collectionName{0, row.Folded}] = row
		}
	}
	return known, nil
}

func (m *mentioned) value(t collection.Type, text string) collection.Value {
	switch t {
	case collection.PersonType:
		return m.people[lookupForm(text)]
	case collection.PostType:
		if id, err := uuid.Parse(text); err == nil {
			return m.posts[id]
		}
	case collection.GroupType:
		if g, exists := m.groups.find(text); exists {
			return collection.Group(m.author, labels.Group(g.Bit))
		}
	}
	return collection.Value{}
}

func (m *mentioned) collection(owner objects.UserID, name string) *store.Collection {
	return m.collections[collectionName{owner, words.WithoutCase(name)}]
}

// holding says what a bound rule derives, as far as its atoms tell.
func (m *mentioned) holding(rule collection.Rule, owner objects.UserID, holdingOf func(*store.Collection) Holding) Holding {
	item := rule.Head.Args[0]
	switch {
	case item.Value.Type() == collection.PostType:
		return HoldsPosts
	case item.Variable == "" || item.Variable == rule.Head.Peer.Variable:
		return HoldsPeople
	}
	borrowed := HoldsNothingYet
	for _, atom := range rule.Body {
		base, isBase := collection.BaseRelation(atom.Relation)
		column := slices.IndexFunc(atom.Args, func(t collection.Term) bool { return t.Variable == item.Variable })
		switch used := m.collection(peerOf(rule, atom, owner), atom.Relation); {
		case atom.Peer.Variable == item.Variable, isBase && column == 1, base == collection.Friends && column == 0:
			return HoldsPeople
		case isBase && column == 0:
			return HoldsPosts
		case used != nil && column == 0:
			borrowed = max(borrowed, holdingOf(used))
		}
	}
	return borrowed
}
