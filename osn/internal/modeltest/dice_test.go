package modeltest

import "strings"

// Most choices are ones that the model will allow, so that histories grow deep.
// The rest are blind.

var (
	groupNames = set{"choir", "family", "work"}
	vocabulary = set{"quince", "Quinces", "café", "CAFE", "fig"}
	fieldNames = set{"ABOUT", "BIRTHDAY"}
)

func pick[T any](h *history, all []T) T { return all[h.dice.IntN(len(all))] }

func (h *history) chance(percent int) bool { return h.dice.IntN(100) < percent }

// prefer picks one that meets the wishes, giving each up with a small chance, or
// where none is left that meets it.
func prefer[T any](h *history, all []T, wishes ...func(T) bool) T {
	for _, wish := range wishes {
		if fit := where(all, wish); len(fit) > 0 && h.chance(88) {
			all = fit
		}
	}
	return pick(h, all)
}

// sometimes keeps a wish with the given chance.
func sometimes[T any](h *history, percent int, wish func(T) bool) func(T) bool {
	if h.chance(percent) {
		return wish
	}
	return func(T) bool { return true }
}

func maybe[T any](h *history, percent int, v T) *T {
	if h.chance(percent) {
		return &v
	}
	return nil
}

func (h *history) some(all set, percent int) set {
	return where(all, func(string) bool { return h.chance(percent) })
}

func (h *history) aLevel() level { return level(h.dice.IntN(6)) }

func (h *history) aLowLevel() level { return min(h.aLevel(), h.aLevel()) }

func (h *history) aHighLevel() level { return max(h.aLevel(), h.aLevel()) }

func (h *history) someGroups(v viewer) set {
	groups := append(h.some(justFriends, 80), h.some(v.groups.without("friends"), 45)...)
	if v.app && h.chance(70) {
		groups = where(groups, v.grant.groups.with("friends").has)
	}
	if h.chance(7) {
		groups = groups.with(pick(h, groupNames))
	}
	return groups
}

func (h *history) aLabelAt(v viewer, l level) label {
	if h.chance(60) {
		l = v.atLeast(l)
	}
	if l == public && h.chance(93) {
		return label{public, justFriends}
	}
	return label{l, h.someGroups(v)}
}

func (h *history) aLabel(v viewer) label { return h.aLabelAt(v, h.aLowLevel()) }

func (h *history) aClearance(v viewer) clearance {
	kinds := allKinds
	if h.chance(35) {
		kinds = h.some(allKinds, 65)
	}
	return clearance{h.aHighLevel(), kinds, h.someGroups(v)}
}

func (h *history) aText() string {
	if h.chance(3) {
		return "a\x00b"
	}
	return strings.Join(append(h.some(vocabulary, 20), pick(h, vocabulary)), " ")
}

func (h *history) aFriend(v viewer) *person {
	if h.chance(15) {
		return prefer(h, h.people, func(p *person) bool { return blocked(v.person, p) },
			func(p *person) bool { return !knows(v.person, p) })
	}
	return prefer(h, h.people, func(p *person) bool { return friends(v.person, p) })
}

func (h *history) aParent(v viewer, wishes ...func(*thing) bool) *thing {
	if h.chance(15) {
		return prefer(h, h.things, (*thing).exists, pick(h, []func(*thing) bool{
			func(t *thing) bool { return !v.sees(t) },
			func(t *thing) bool { return !v.sees(t) && v.made(t) },
			func(t *thing) bool { return v.sees(t) && !t.isPost() && t.kind != "COMMENT" },
		}))
	}
	return prefer(h, h.things, append(wishes, v.sees,
		func(t *thing) bool { return t.isPost() || t.kind == "COMMENT" },
		sometimes(h, 50, h.hasChildren),
		sometimes(h, 30, func(t *thing) bool { return t.kind == "COMMENT" }))...)
}

func (h *history) hasChildren(t *thing) bool {
	return len(where(h.things, func(c *thing) bool { return c.parent == t })) > 0
}

func (h *history) hasCopies(t *thing) bool {
	return len(where(h.things, func(c *thing) bool { return c.source == t })) > 0
}

func (v viewer) owns(t *thing) bool { return t.owner == v.person }

func (v viewer) made(t *thing) bool { return t.author == v.person }

func isCopy(t *thing) bool { return t.source != nil }

func isOnOthers(t *thing) bool { return t.owner != t.author }
