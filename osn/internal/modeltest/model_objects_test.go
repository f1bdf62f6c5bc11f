package modeltest

import (
	"slices"
	"strings"
)

const (
	notFound = "NOT_FOUND"
	denied   = "DENIED"
	badInput = "BAD_INPUT"
)

// faults are all that is wrong with a request, as far as its maker may be told.
// Any one of them is a right answer. With none, the model has done what was asked.
type faults set

func (f faults) or(code string, when bool) faults {
	if when {
		return append(f, code)
	}
	return f
}

func fault(code string, when bool) faults { return faults(nil).or(code, when) }

func textFaults(text string) faults { return fault(badInput, strings.Contains(text, "\x00")) }

func (v viewer) appMayUse(l label) bool {
	return l.level >= v.grant.floor && l.groups.within(v.grant.groups.with("friends"))
}

// labelFaults tells an app nothing of which other groups exist.
func (v viewer) labelFaults(l label) faults {
	return fault(badInput, l.level == public && !slices.Equal(l.groups, justFriends)).
		or(badInput, !v.app && !l.groups.within(v.groups)).
		or(denied, v.app && !v.appMayUse(l))
}

// responseLabel gives the label of a comment or like, where nil asks for the default.
func (v viewer) responseLabel(l *label) (label, faults) {
	if l == nil || l.level == public && slices.Equal(l.groups, justFriends) {
		return label{public, justFriends}, nil
	}
	return *l, v.labelFaults(*l)
}

func (v viewer) atLeast(asked level) level {
	if v.app {
		return max(asked, v.grant.floor)
	}
	return asked
}

func writeHigher(c *clearance, asked level) label {
	floor := map[level]level{public: veryHigh, veryLow: veryHigh, low: high, medium: medium, high: high, veryHigh: veryHigh}
	return label{max(asked, floor[c.level]), c.groups}
}

func (v viewer) parentFaults(on *thing) faults {
	if !v.sees(on) {
		return faults{notFound}
	}
	return fault(badInput, !on.isPost() && on.kind != "COMMENT")
}

func (w *world) add(f faults, t thing) (*thing, faults) {
	if len(f) > 0 {
		return nil, f
	}
	w.things = append(w.things, &t)
	return &t, nil
}

// addOnce returns the first of its kind, where the same people made one before.
func (w *world) addOnce(f faults, t thing) (*thing, faults) {
	for _, old := range w.things {
		if len(f) == 0 && old.exists() && old.kind == t.kind && old.parent == t.parent &&
			old.owner == t.owner && old.author == t.author {
			return old, nil
		}
	}
	return w.add(f, t)
}

func (w *world) post(v viewer, kind, text string, l label, shareable bool) (*thing, faults) {
	return w.add(append(textFaults(text), v.labelFaults(l)...),
		thing{kind: kind, owner: v.person, author: v.person, label: l, shareable: shareable, text: text})
}

func (w *world) share(v viewer, source *thing, note string, l label, shareable bool) (*thing, faults) {
	f := append(textFaults(note), v.labelFaults(l)...)
	if !v.sees(source) {
		return nil, append(f, notFound)
	}
	f = f.or(badInput, !source.isPost()).or(denied, !v.mayShare(source) || l.level < levelInForce(source))
	return w.add(f, thing{
		kind: source.kind, owner: v.person, author: v.person, label: l, shareable: shareable, source: source, text: note,
	})
}

func (w *world) write(v viewer, p *person, text string, asked level) (*thing, faults) {
	f := textFaults(text)
	if blocked(v.person, p) {
		return nil, append(f, notFound)
	}
	c := p.gave[v.person]
	if c == nil {
		return nil, append(f, denied)
	}
	f = f.or(denied, p.wall.level != public && (c.level < p.wall.level || !c.groups.meets(p.wall.groups)))
	return w.add(f, thing{kind: "FRIEND_POST", owner: p, author: v.person, label: writeHigher(c, v.atLeast(asked)), text: text})
}

func (w *world) comment(v viewer, on *thing, text string, asked *label) (*thing, faults) {
	l, f := v.responseLabel(asked)
	return w.add(slices.Concat(f, textFaults(text), v.parentFaults(on)),
		thing{kind: "COMMENT", owner: v.person, author: v.person, label: l, parent: on, text: text})
}

func (w *world) like(v viewer, on *thing, asked *label) (*thing, faults) {
	l, f := v.responseLabel(asked)
	return w.addOnce(append(f, v.parentFaults(on)...),
		thing{kind: "LIKE", owner: v.person, author: v.person, label: l, parent: on})
}

func (w *world) tag(v viewer, on *thing, p *person, asked level) (*thing, faults) {
	f := v.parentFaults(on)
	l := label{v.atLeast(asked), justFriends}
	switch {
	case blocked(v.person, p):
		f = append(f, notFound)
	case friends(v.person, p):
		l = writeHigher(p.gave[v.person], v.atLeast(asked))
	case p != v.person:
		f = append(f, denied)
	}
	return w.addOnce(f, thing{kind: "TAG", owner: p, author: v.person, label: l, parent: on})
}

func (w *world) locate(v viewer, on *thing, at place, l label) (*thing, faults) {
	f := slices.Concat(textFaults(at.city), v.labelFaults(l), v.parentFaults(on)).
		or(denied, v.sees(on) && on.owner != v.person)
	return w.add(f, thing{kind: "LOCATION", owner: v.person, author: v.person, label: l, parent: on, place: at})
}

// appMayEdit says whether the app could have given t its label. The label of a
// wall post is its owner's secret, so there the lowest that WHP gives stands in.
func (v viewer) appMayEdit(t *thing) bool {
	if t.owner != v.person {
		return medium >= v.grant.floor
	}
	return t.kind == "COMMENT" && t.label.level == public || v.appMayUse(t.label)
}

func (v viewer) edit(t *thing, text string) faults {
	f := textFaults(text)
	if !v.sees(t) {
		return append(f, notFound)
	}
	f = f.or(badInput, !t.isPost() && t.kind != "COMMENT").
		or(denied, t.author != v.person || v.app && !v.appMayEdit(t))
	return f.orElse(func() { t.text = text })
}

func (v viewer) relabel(t *thing, l label, shareable *bool) faults {
	f := v.labelFaults(l).or(denied, v.app)
	if !v.sees(t) && (v.app || !t.exists() || t.owner != v.person) {
		return append(f, notFound)
	}
	f = f.or(denied, t.owner != v.person || t.source != nil && l.level < levelInForce(t.source)).
		or(badInput, !t.isPost() && shareable != nil && *shareable)
	return f.orElse(func() {
		t.label = l
		if shareable != nil {
			t.shareable = *shareable
		}
	})
}

func (v viewer) remove(t *thing) faults {
	theirs := t.owner == v.person || t.author == v.person
	if !v.sees(t) && (v.app || !t.exists() || !theirs) {
		return faults{notFound}
	}
	return fault(denied, !theirs && t.post().owner != v.person).orElse(func() { t.deleted = true })
}

// orElse makes the change if there are no faults.
func (f faults) orElse(change func()) faults {
	if len(f) == 0 {
		change()
	}
	return f
}
