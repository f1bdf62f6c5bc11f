package osn

import (
	"context"
	"errors"
	"slices"

	"github.com/google/uuid"

	"github.com/lamplight/lamplight/labels"
	"github.com/lamplight/lamplight/objects"
	"github.com/lamplight/lamplight/osn/internal/store"
)

// facts holds how members stand to each other, as far as one transaction has
// asked. Its users first say what they want, then load it all in one round trip,
// and only then decide.
//
// Not knowing of a block or a friendship can widen access. So a decision that
// reads a fact which was not loaded sets err, which fails the transaction.
type facts struct {
	tx     *store.Tx
	viewer objects.UserID
	// app is the one that asks for the viewer, or uuid.Nil.
	app uuid.UUID

	// Each map has an entry for all that was wanted, whether it exists or not.
	// The clearances that the viewer holds are apart, by owner, since a large
	// thread looks one up for each comment.
	held       map[objects.UserID]clearance
	clearances map[store.Pair]clearance
	// blocks[a][b] is present where a block stands, and true where a made it.
	blocks map[objects.UserID]map[objects.UserID]bool
	users  map[objects.UserID]*store.User
	// groups are the viewer's own. They are nil until wanted.
	groups groupList
	placeFacts

	wanted  wanted
	pending bool
	err     error
}

type clearance struct {
	labels.FCL
	friends bool
}

type wanted struct {
	viewersClearances, otherClearances []store.Pair
	blocks, users, policies            []objects.UserID
	places                             []objects.ID
	wholePolicy                        bool
}

// manyClearances is the number from which it is cheaper to read all that the
// viewer holds than to look each up.
const manyClearances = 300

var errFactMissing = errors.New("a decision needed a fact that was not loaded")

func newFacts(tx *store.Tx, viewer objects.UserID, app uuid.UUID) *facts {
	f := &facts{
		tx: tx, viewer: viewer, app: app,
		held:       map[objects.UserID]clearance{},
		clearances: map[store.Pair]clearance{},
		blocks:     map[objects.UserID]map[objects.UserID]bool{},
		users:      map[objects.UserID]*store.User{},
	}
	f.wantBlocks(viewer)
	return f
}

func (f *facts) wantClearance(owner, friend objects.UserID) {
	pair := store.Pair{Owner: owner, Friend: friend}
	if _, known := f.clearance(pair); known || owner == friend {
		return
	}
	f.setClearance(pair, clearance{})
	f.pending = true
	if friend == f.viewer {
		f.wanted.viewersClearances = append(f.wanted.viewersClearances, pair)
	} else {
		f.wanted.otherClearances = append(f.wanted.otherClearances, pair)
	}
}

func (f *facts) wantBlocks(member objects.UserID) {
	if _, known := f.blocks[member]; !known {
		f.blocks[member], f.pending = nil, true
		f.wanted.blocks = append(f.wanted.blocks, member)
	}
}

func (f *facts) wantUser(user objects.UserID) {
	if _, known := f.users[user]; !known {
		f.users[user], f.pending = nil, true
		f.wanted.users = append(f.wanted.users, user)
	}
}

func (f *facts) wantGroups() {
	if f.groups == nil {
		f.groups = groupList{friendsGroup}
		f.tx.Groups([]objects.UserID{f.viewer}, func(g store.Group) { f.groups = append(f.groups, g) })
	}
}

// load reads what is wanted, together with whatever else is queued.
func (f *facts) load(ctx context.Context) error {
	w := f.wanted
	f.wanted = wanted{}

	if len(w.viewersClearances) >= manyClearances {
		f.tx.ClearancesHeldBy([]objects.UserID{f.viewer}, f.addClearance)
		w.viewersClearances = nil
	}
	if pairs := append(w.otherClearances, w.viewersClearances...); len(pairs) > 0 { //nolint:gocritic // w is ours.
		f.tx.Clearances(pairs, f.addClearance)
	}
	if len(w.blocks) > 0 {
		f.tx.Blocks(w.blocks, f.addBlock)
	}
	if len(w.users) > 0 {
		f.tx.Users(w.users, f.addUser)
	}
	f.queuePlaces(&w)
	err := f.tx.Flush(ctx)
	if err == nil {
		err = f.checkPlaces(w.places)
	}
	f.pending = err != nil
	return err
}

// learn takes the facts that came with an object, so that they need not be loaded.
func (f *facts) learn(c *store.Case) {
	for _, pair := range c.Pairs {
		f.setClearance(pair, clearance{})
	}
	for _, found := range c.Clearances {
		f.addClearance(found.Pair, found.FCL)
	}
	for _, member := range c.Members {
		f.blocks[member] = nil
	}
	for _, block := range c.Blocks {
		f.addBlock(block.Member, block.Other, block.Made)
	}
	f.wanted.blocks = slices.DeleteFunc(f.wanted.blocks, func(member objects.UserID) bool { return slices.Contains(c.Members, member) })
}

func (f *facts) addClearance(pair store.Pair, label labels.FCL) {
	f.setClearance(pair, clearance{label, true})
}

func (f *facts) setClearance(pair store.Pair, c clearance) {
	if pair.Friend == f.viewer {
		f.held[pair.Owner] = c
	} else {
		f.clearances[pair] = c
	}
}

func (f *facts) clearance(pair store.Pair) (c clearance, known bool) {
	if pair.Friend == f.viewer {
		c, known = f.held[pair.Owner]
	} else {
		c, known = f.clearances[pair]
	}
	return c, known
}

func (f *facts) addBlock(member, other objects.UserID, made bool) {
	if f.blocks[member] == nil {
		f.blocks[member] = map[objects.UserID]bool{}
	}
	f.blocks[member][other] = made
}

func (f *facts) addUser(u *store.User) { f.users[u.ID] = u }

// Clearance implements enforcement.Facts.
func (f *facts) Clearance(owner, friend objects.UserID) (labels.FCL, bool) {
	c, known := f.clearance(store.Pair{Owner: owner, Friend: friend})
	f.need(known || owner == friend)
	return c.FCL, c.friends
}

// Blocked implements enforcement.Facts. Either side of a block counts, since on a
// cluster one can be committed before the other.
func (f *facts) Blocked(a, b objects.UserID) bool {
	if a == b {
		return false
	}
	ofA, knowsA := f.blocks[a]
	ofB, knowsB := f.blocks[b]
	_, onA := ofA[b]
	_, onB := ofB[a]
	return !f.need(knowsA || knowsB) || onA || onB
}

// AppCeiling implements enforcement.Facts.
func (f *facts) AppCeiling(owner objects.UserID) labels.Level {
	u := f.users[owner]
	if !f.need(u != nil) {
		return labels.Unclassified
	}
	return u.AppCeiling
}

// need reports whether a fact can be relied on.
func (f *facts) need(known bool) bool {
	if !known || f.pending {
		f.err = errFactMissing
	}
	return f.err == nil
}
