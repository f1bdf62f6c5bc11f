package modeltest

import (
	"maps"
	"slices"
	"strings"
)

// Collections are evaluated bottom up, for everyone at once, and each derivation
// carries the set of its readers, as in the paper.

type right int

const (
	mayWrite right = iota + 1
	mayGrant
)

type album struct {
	owner *person
	name  string
	label label
	rules []*clause
	// A right is for a friend or for a group.
	friendsRights map[*person]right
	groupsRights  map[string]right
	// frozen has the derivations of a snapshot.
	snapshot bool
	frozen   []frozenItem
}

func (a *album) rightOf(p *person) right {
	if p == a.owner {
		return mayGrant
	}
	if !friends(a.owner, p) {
		return 0
	}
	best := a.friendsRights[p]
	for _, group := range a.owner.gave[p].groups {
		best = max(best, a.groupsRights[group])
	}
	return best
}

// A clause is a rule whose head has this variable.
type clause struct {
	author *person
	head   string
	body   []atom
}

// An atom's terms are the peer and then the arguments: a $variable, a handle or a group.
type atom struct {
	relation, mark string
	terms          []string
}

// A value is a post, or else the name of a person or group.
type value struct {
	post *thing
	name string
}

// A fact's values are the peer and then the arguments.
type fact struct {
	relation string
	values   [3]value
}

// readers has a bit for each person, and one for their app.
type readers uint16

const everybody = ^readers(0)

func (w *world) bit(v viewer) readers {
	if v.app {
		return 2 << (2 * slices.Index(w.people, v.person))
	}
	return 1 << (2 * slices.Index(w.people, v.person))
}

func (w *world) those(pass func(viewer) bool) (r readers) {
	for _, p := range w.people {
		for _, v := range []viewer{{p, false}, {p, true}} {
			if pass(v) {
				r |= w.bit(v)
			}
		}
	}
	return r
}

// A provenance says who reads a derivation, and who would if each person hid it.
// That is nobody where the person has no GRANT.
type provenance struct {
	whole  readers
	hidden [6]readers
}

func alike(r readers) provenance { return provenance{r, [6]readers{r, r, r, r, r, r}} }

func (p provenance) and(q provenance) provenance {
	p.whole &= q.whole
	for i := range p.hidden {
		p.hidden[i] &= q.hidden[i]
	}
	return p
}

// What one person has hidden, nobody else can.
func (w *world) hiddenBy(p provenance, hider *person) (hidden provenance) {
	i := slices.Index(w.people, hider)
	hidden.whole, hidden.hidden[i] = p.hidden[i], p.hidden[i]
	return hidden
}

func (w *world) provenance(whole func(viewer) bool, hidden func(hider *person, v viewer) bool) provenance {
	p := provenance{whole: w.those(whole)}
	for i, hider := range w.people {
		p.hidden[i] = w.those(func(v viewer) bool { return hidden(hider, v) })
	}
	return p
}

// passesWaived is [viewer.sees] but for t's own label.
func (v viewer) passesWaived(t *thing) bool {
	if v.app && !v.underCeilings(t) || blocked(v.person, t.owner) || v.person != t.owner && blocked(v.person, t.author) {
		return false
	}
	if !t.isPost() {
		return visible(t.parent, v.person) && !blocked(t.author, t.parent.owner)
	}
	d := decider(t, v.person)
	return live(t) && (d == nil || admits(d, v.person)) && (t.original().owner == v.person || !blocked(v.person, t.original().author))
}

func personal(owner *person, l label) *thing {
	return &thing{kind: "TEXT", owner: owner, author: owner, label: l}
}

func (v viewer) passesWaivedTie(hider, other *person) bool {
	if v.person == hider || v.person == other {
		return !blocked(v.person, hider) && v.passes(v.person, v.list)
	}
	return v.passesWaived(personal(hider, hider.list)) && v.passes(other, other.list)
}

func (w *world) ofThing(t *thing) provenance {
	return w.provenance(func(v viewer) bool { return v.sees(t) }, func(hider *person, v viewer) bool { return hider == t.owner && v.passesWaived(t) })
}

func (w *world) ofFriendship(a, b *person) provenance {
	return w.provenance(func(v viewer) bool { return v.seesFriendship(a, b) }, func(hider *person, v viewer) bool {
		return hider == a && v.passesWaivedTie(a, b) || hider == b && v.passesWaivedTie(b, a)
	})
}

func (w *world) ofMembership(a, b *person) provenance {
	return w.provenance(func(v viewer) bool { return v == viewer{a, false} },
		func(hider *person, v viewer) bool { return hider == a && v.passesWaivedTie(a, b) })
}

func (w *world) ofAlbum(a *album) provenance {
	return w.provenance(func(v viewer) bool { return v.passes(a.owner, a.label) },
		func(hider *person, v viewer) bool {
			return a.rightOf(hider) == mayGrant && v.passesWaived(personal(a.owner, a.label))
		})
}

// A database has each way in which each fact holds.
type database map[fact]map[provenance]bool

func (db database) add(f fact, p provenance) (isNew bool) {
	if db[f] == nil {
		db[f] = map[provenance]bool{}
	}
	isNew, db[f][p] = !db[f][p], true
	return isNew
}

func (p *person) value() value { return value{name: p.handle} }

func (w *world) named(v value) *person {
	return w.people[slices.IndexFunc(w.people, func(p *person) bool { return p.handle == v.name })]
}

func (w *world) baseFacts() database {
	db := database{}
	for _, t := range where(w.things, (*thing).exists) {
		switch {
		case t.isPost():
			db.add(fact{"post", [3]value{t.owner.value(), {post: t}}}, w.ofThing(t))
			db.add(fact{strings.ToLower(t.kind), [3]value{t.owner.value(), {post: t}}}, w.ofThing(t))
		case t.parent.isPost() && t.kind != "LOCATION":
			db.add(fact{strings.ToLower(t.kind), [3]value{t.parent.owner.value(), {post: t.parent}, t.owner.value()}}, w.ofThing(t))
		}
	}
	for _, a := range w.people {
		for _, b := range where(w.people, func(b *person) bool { return friends(a, b) }) {
			db.add(fact{"friend", [3]value{a.value(), b.value()}}, w.ofFriendship(a, b))
			for _, group := range a.gave[b].groups {
				db.add(fact{"group", [3]value{a.value(), {name: group}, b.value()}}, w.ofMembership(a, b))
			}
		}
	}
	return db
}

// matches calls found with each list of facts that fits a rule's body, and the head's value.
func (db database) matches(c *clause, found func(item value, facts []fact)) {
	var match func(bound map[string]value, facts []fact)
	match = func(bound map[string]value, facts []fact) {
		if len(facts) == len(c.body) {
			found(bound[c.head], slices.Clone(facts))
			return
		}
		a := c.body[len(facts)]
		for f := range db {
			if f.relation != a.relation {
				continue
			}
			more, fits := maps.Clone(bound), true
			for i, term := range a.terms {
				want, known := more[term]
				if term[0] != '$' {
					want, known = value{name: term}, true
				}
				fits, more[term] = fits && (!known || want == f.values[i]), f.values[i]
			}
			if fits {
				match(more, append(facts, f))
			}
		}
	}
	match(map[string]value{}, nil)
}

// together returns each way of taking one provenance from every list.
func together(lists [][]provenance) []provenance {
	all := map[provenance]bool{alike(everybody): true}
	for _, list := range lists {
		next := map[provenance]bool{}
		for p := range all {
			for _, q := range list {
				next[p.and(q)] = true
			}
		}
		all = next
	}
	return slices.Collect(maps.Keys(all))
}

// ways returns how a fact holds in an atom of author's.
func (w *world) ways(db database, f fact, hidden bool, author *person) []provenance {
	all := slices.Collect(maps.Keys(db[f]))
	if hidden {
		return each(all, func(p provenance) provenance { return w.hiddenBy(p, author) })
	}
	return all
}

func (a *album) running() []*clause {
	return where(a.rules, func(c *clause) bool { return a.rightOf(c.author) > 0 })
}

// evaluate returns the base facts, and those of every album under its name.
func (w *world) evaluate(albums []*album) database {
	db, derived := w.baseFacts(), true
	derive := func(a *album, item value, parts [][]provenance) {
		for _, p := range together(parts) {
			if p.whole&w.bit(viewer{a.owner, false}) != 0 && db.add(fact{a.name, [3]value{a.owner.value(), item}}, p.and(w.ofAlbum(a))) {
				derived = true
			}
		}
	}
	for _, a := range albums {
		for _, item := range a.frozen {
			if slices.ContainsFunc(item.leaves, func(l leaf) bool { return l.hider != nil && a.rightOf(l.hider) == 0 }) {
				continue // what a contributor hid ends with their right
			}
			derive(a, item.value, each(item.leaves, func(l leaf) []provenance { return w.thaw(db, l) }))
		}
	}
	for derived {
		derived = false
		for _, a := range where(albums, func(a *album) bool { return !a.snapshot }) {
			for _, c := range a.running() {
				db.matches(c, func(item value, facts []fact) {
					var parts [][]provenance
					for i, f := range facts {
						parts = append(parts, w.ways(db, f, c.body[i].mark == "HIDE", c.author))
					}
					derive(a, item, parts)
				})
			}
		}
	}
	return db
}

type frozenItem struct {
	value
	leaves []leaf
}

// A leaf is a base fact in a snapshot, with those who passed it then.
type leaf struct {
	fact
	hider *person
	then  readers
}

// freeze takes a snapshot, whose rules have only base relations.
func (w *world) freeze(a *album) {
	db := w.baseFacts()
	a.frozen = nil
	for _, c := range a.running() {
		db.matches(c, func(item value, facts []fact) {
			frozen := frozenItem{value: item}
			for i, f := range facts {
				l := leaf{fact: f}
				if c.body[i].mark != "PRESERVE" {
					l.hider = c.author
				}
				for _, p := range w.ways(db, f, l.hider != nil, c.author) {
					l.then |= w.those(func(v viewer) bool { return p.whole&w.bit(viewer{v.person, false}) != 0 })
				}
				frozen.leaves = append(frozen.leaves, l)
			}
			a.frozen = append(a.frozen, frozen)
		})
	}
}

func (w *world) thaw(db database, l leaf) []provenance {
	now := w.ways(db, l.fact, l.hider != nil, l.hider)
	if len(now) == 0 && l.hider != nil && l.then != 0 {
		now = []provenance{w.hiddenBy(w.ofGone(l), l.hider)}
	}
	return each(now, alike(l.then).and)
}

// ofGone is the provenance of a hidden fact that no longer exists.
func (w *world) ofGone(l leaf) provenance {
	peer, strictest := w.named(l.values[0]), label{level: veryHigh}
	switch post := l.values[1].post; {
	case l.relation == "friend":
		return w.ofFriendship(peer, w.named(l.values[1]))
	case l.relation == "group":
		return w.ofMembership(peer, w.named(l.values[2]))
	case l.values[2].name == "":
		return w.ofThing(personal(peer, strictest))
	default:
		return w.ofThing(&thing{kind: "TAG", owner: l.hider, author: l.hider, label: strictest, parent: post})
	}
}

// holds reports whether v gets this item of a's.
func (w *world) holds(db database, a *album, item value, v viewer) bool {
	for p := range db[fact{a.name, [3]value{a.owner.value(), item}}] {
		if p.whole&w.bit(v) != 0 {
			return item.post != nil && v.sees(item.post) || item.post == nil && !blocked(v.person, w.named(item))
		}
	}
	return false
}
