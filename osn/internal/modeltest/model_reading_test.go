package modeltest

import (
	"slices"
	"strings"
)

func friends(a, b *person) bool { return a.gave[b] != nil }

func blocked(a, b *person) bool { return a.blocks[b] || b.blocks[a] }

func knows(a, b *person) bool { return a == b || friends(a, b) || blocked(a, b) }

func levelInForce(t *thing) level {
	if t.source == nil {
		return t.label.level
	}
	return max(t.label.level, levelInForce(t.source))
}

func dominates(c *clearance, t *thing) bool {
	return c.level >= levelInForce(t) && c.kinds.has(t.kind) && c.groups.meets(t.label.groups)
}

func admits(t *thing, p *person) bool {
	if t.owner == p {
		return true
	}
	return !blocked(p, t.owner) &&
		(levelInForce(t) == public || friends(t.owner, p) && dominates(t.owner.gave[p], t))
}

func wrote(t *thing, p *person) bool {
	return (t.kind == "FRIEND_POST" || t.kind == "TAG") &&
		t.author == p && friends(t.owner, p) && len(t.label.groups) > 0
}

func open(t *thing, p *person) bool {
	return t.owner == p || (admits(t, p) || wrote(t, p)) && !blocked(p, t.author)
}

func live(t *thing) bool {
	if t.source == nil {
		return true
	}
	return live(t.source) &&
		(t.owner == t.source.owner || t.source.shareable && admits(t.source, t.owner)) &&
		(!knows(t.original().owner, t.owner) || admits(t.original(), t.owner))
}

func decider(t *thing, p *person) *thing {
	for _, s := range t.sources() {
		if knows(s.owner, p) {
			return s
		}
	}
	return nil
}

func visible(t *thing, p *person) bool {
	if !t.exists() || !open(t, p) {
		return false
	}
	if !t.isPost() {
		return visible(t.parent, p) && !blocked(t.author, t.post().owner)
	}
	return live(t) &&
		(decider(t, p) == nil || admits(decider(t, p), p)) &&
		(t.original().owner == p || !blocked(p, t.original().author))
}

// reaches says whether v's app may read something of owner's at level l.
func (v viewer) reaches(l level, owner *person) bool {
	return l <= v.grant.ceiling && (owner == v.person || l <= owner.ceiling)
}

func (v viewer) underCeilings(t *thing) bool {
	for _, link := range append(t.sources(), t) {
		if !v.reaches(levelInForce(t), link.owner) {
			return false
		}
	}
	return t.parent == nil || v.underCeilings(t.parent)
}

// sees holds a location to its owner's rules too. Shown as an object, it tells whose it is.
func (v viewer) sees(t *thing) bool {
	return v.passesLabels(t) && (t.kind != "LOCATION" || v.tokenFor(t).named)
}

func (v viewer) passesLabels(t *thing) bool {
	return visible(t, v.person) && (!v.app || v.underCeilings(t))
}

// passes judges the label of a profile field or a friend list.
func (v viewer) passes(owner *person, l label) bool {
	return v.sees(&thing{kind: "TEXT", owner: owner, author: owner, label: l})
}

func (v viewer) seesFriendship(a, b *person) bool {
	if !friends(a, b) {
		return false
	}
	if v.person == a || v.person == b {
		return v.passes(v.person, v.list)
	}
	return v.passes(a, a.list) && v.passes(b, b.list)
}

func (v viewer) mayShare(t *thing) bool {
	return v.sees(t) && t.isPost() && admits(t, v.person) && (t.shareable || t.owner == v.person)
}

func newestFirst(things []*thing) []*thing {
	slices.Reverse(things)
	return things
}

func (w *world) posts(v viewer, keep func(*thing) bool) []*thing {
	return newestFirst(where(w.things, func(t *thing) bool { return t.isPost() && keep(t) && v.sees(t) }))
}

func (w *world) wall(v viewer, p *person, kinds set) []*thing {
	return w.posts(v, func(t *thing) bool { return t.owner == p && kinds.has(t.kind) })
}

func (w *world) feed(v viewer, kinds set, includeMine bool) []*thing {
	return w.posts(v, func(t *thing) bool {
		return kinds.has(t.kind) && (friends(v.person, t.owner) || includeMine && t.owner == v.person)
	})
}

func words(text string) set {
	return strings.Fields(strings.ReplaceAll(strings.ToLower(text), "é", "e"))
}

func (w *world) search(v viewer, text string) []*thing {
	return w.posts(v, func(t *thing) bool { return words(text).within(words(t.text + " " + t.original().text)) })
}

func (w *world) children(v viewer, parent *thing, kinds set) []*thing {
	return where(w.things, func(t *thing) bool { return t.parent == parent && kinds.has(t.kind) && v.sees(t) })
}

func (w *world) thread(v viewer, top *thing) []*thing {
	var below []*thing
	for _, child := range w.children(v, top, allKinds) {
		below = append(append(below, child), w.thread(v, child)...)
	}
	return below
}

func (w *world) ownThings(p *person) []*thing {
	return newestFirst(where(w.things, func(t *thing) bool { return t.exists() && (t.owner == p || t.author == p) }))
}

func (w *world) findPeople(v viewer, prefix string) []*person {
	return where(w.people, func(p *person) bool {
		return !blocked(v.person, p) && slices.ContainsFunc(words(p.handle+" "+p.name), func(word string) bool {
			return strings.HasPrefix(word, words(prefix)[0])
		})
	})
}
