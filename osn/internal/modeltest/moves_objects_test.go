package modeltest

import (
	"cmp"

	"github.com/google/uuid"

	"github.com/lamplight/lamplight/osn"
)

// expectMade is expectOn for a move that makes an object.
func (h *history) expectMade(id uuid.UUID, t *thing, want faults, do func(uuid.UUID) (osn.Object, error)) {
	h.Helper()
	var made osn.Object
	h.expectOn(id, want, func(id uuid.UUID) (err error) {
		made, err = do(id)
		return err
	})
	h.keep(t, made)
}

func (h *history) playPost(v viewer) {
	kind, text, l, shareable := pick(h, set{"TEXT", "TEXT", "PHOTO", "VIDEO"}), h.aText(), h.aLabel(v), h.chance(80)
	h.note("%v posts %s %q for %s, shareable %t", v, kind, text, showAudience(l.real()), shareable)
	t, want := h.post(v, kind, text, l, shareable)
	o, err := h.site.Post(h.Context(), h.as(v), osn.Post{Type: realType(kind), Text: text, Audience: *l.real(), Shareable: shareable})
	h.expect(want, err)
	h.keep(t, o)
}

func (h *history) playShare(v viewer) {
	source := prefer(h, h.things, v.sees, v.mayShare,
		sometimes(h, 25, func(t *thing) bool { return isOnOthers(t.original()) }),
		sometimes(h, 80, func(t *thing) bool { return !v.owns(t) }), sometimes(h, 65, isCopy))
	if h.chance(5) {
		source = prefer(h, h.things, v.sees, v.made, isOnOthers, (*thing).isPost)
	}
	note, l, shareable := h.aText(), h.aLabel(v), h.chance(85)
	if h.chance(80) {
		l = h.aLabelAt(v, levelInForce(source))
	}
	if h.chance(50) {
		note = ""
	}
	h.note("%v shares %s with %q for %s, shareable %t", v, h.name(source), note, showAudience(l.real()), shareable)
	t, want := h.share(v, source, note, l, shareable)
	h.expectMade(h.objects[source].ID, t, want, func(id uuid.UUID) (osn.Object, error) {
		return h.site.Share(h.Context(), h.as(v), id, osn.Post{Text: note, Audience: *l.real(), Shareable: shareable})
	})
}

func (h *history) playWrite(v viewer) {
	p, text, asked := h.aFriend(v), h.aText(), h.aLowLevel()
	h.note("%v writes %q on %s's wall at %v or above", v, text, p.handle, asked)
	t, want := h.write(v, p, text, asked)
	h.expectMade(h.members[p].ID, t, want, func(id uuid.UUID) (osn.Object, error) {
		return h.site.WriteOnWall(h.Context(), h.as(v), id, osn.WallPost{Text: text, AtLeast: asked.real()})
	})
}

func (h *history) playComment(v viewer) {
	v.app = h.chance(30)
	on, text, l := h.aParent(v), h.aText(), maybe(h, 50, h.aLabel(v))
	h.note("%v comments %q on %s for %s", v, text, h.name(on), showAudience(l.real()))
	t, want := h.comment(v, on, text, l)
	h.expectMade(h.objects[on].ID, t, want, func(id uuid.UUID) (osn.Object, error) {
		return h.site.Comment(h.Context(), h.as(v), id, text, l.real())
	})
}

// repeats wishes for a parent under which v has made such a thing before.
func (h *history) repeats(v viewer, kind string) func(*thing) bool {
	return sometimes(h, 25, func(on *thing) bool {
		return len(where(h.things, func(t *thing) bool { return t.parent == on && t.kind == kind && v.made(t) })) > 0
	})
}

func (h *history) playLike(v viewer) {
	v.app = h.chance(35)
	on, l := h.aParent(v, h.repeats(v, "LIKE")), maybe(h, 60, h.aLabel(v))
	h.note("%v likes %s for %s", v, h.name(on), showAudience(l.real()))
	t, want := h.like(v, on, l)
	h.expectMade(h.objects[on].ID, t, want, func(id uuid.UUID) (osn.Object, error) {
		return h.site.Like(h.Context(), h.as(v), id, l.real())
	})
}

func (h *history) playTag(v viewer) {
	on, p, asked := h.aParent(v, h.repeats(v, "TAG")), h.aFriend(v), h.aLowLevel()
	if h.chance(15) {
		p = v.person
	}
	h.note("%v tags %s in %s at %v or above", v, p.handle, h.name(on), asked)
	t, want := h.tag(v, on, p, asked)
	if blocked(v.person, p) {
		h.expectMade(h.members[p].ID, t, want, func(id uuid.UUID) (osn.Object, error) {
			return h.site.Tag(h.Context(), h.as(v), h.objects[on].ID, id, asked.real())
		})
		return
	}
	h.expectMade(h.objects[on].ID, t, want, func(id uuid.UUID) (osn.Object, error) {
		return h.site.Tag(h.Context(), h.as(v), id, h.members[p].ID, asked.real())
	})
}

func (h *history) playLocate(v viewer) {
	on, city, l := h.aParent(v, v.owns), h.aText(), h.aLabel(v)
	if h.chance(20) {
		on = pick(h, h.things)
	}
	h.playLocateAt(v, on, place{city: city, degrees: 1, at: firstDay}, l)
}

func (h *history) playLocateAt(v viewer, on *thing, at place, l label) {
	h.note("%v locates %s at %s for %s", v, h.name(on), showPlace(at.real()), showAudience(l.real()))
	t, want := h.locate(v, on, at, l)
	h.expectMade(h.objects[on].ID, t, want, func(id uuid.UUID) (osn.Object, error) {
		return h.site.AddLocation(h.Context(), h.as(v), id, *at.real(), *l.real())
	})
}

func (h *history) playEdit(v viewer) {
	v.app = h.chance(40)
	t := prefer(h, h.things, sometimes(h, 80, v.made), sometimes(h, 80, v.sees),
		sometimes(h, 25, isOnOthers), sometimes(h, 40, h.hasCopies))
	text := h.aText()
	h.note("%v edits %s to %q", v, h.name(t), text)
	h.expectOn(h.objects[t].ID, v.edit(t, text), func(id uuid.UUID) error {
		return h.site.EditText(h.Context(), h.as(v), id, text)
	})
}

func (h *history) playRelabel(v viewer) {
	t := prefer(h, h.things, (*thing).exists, v.owns, sometimes(h, 40, isOnOthers), sometimes(h, 80, h.hasCopies))
	l, shareable := h.aLabel(v), maybe(h, 60, h.chance(75))
	if h.chance(25) {
		l = h.aLabelAt(v, min(t.label.level+1, veryHigh))
	}
	if isOnOthers(t) && h.chance(25) {
		l = label{level: low}
	}
	h.note("%v relabels %s for %s, shareable %t", v, h.name(t), showAudience(l.real()), *cmp.Or(shareable, &t.shareable))
	h.expectOn(h.objects[t].ID, v.relabel(t, l, shareable), func(id uuid.UUID) error {
		return h.site.SetAudience(h.Context(), h.as(v), id, *l.real(), shareable)
	})
}

func (h *history) playDelete(v viewer) {
	t := prefer(h, h.things, (*thing).exists, pick(h, []func(*thing) bool{
		v.sees,
		func(t *thing) bool { return (v.owns(t) || v.made(t)) && !v.sees(t) },
		func(t *thing) bool { return v.owns(t.post()) && !v.owns(t) && !v.made(t) },
		func(t *thing) bool { return v.owns(t.post()) && !v.sees(t) },
		func(t *thing) bool { return t.parent != nil && v.owns(t.parent) && !v.owns(t.post()) },
		func(t *thing) bool { return v.made(t) && isOnOthers(t) },
	}))
	h.note("%v deletes %s", v, h.name(t))
	h.expectOn(h.objects[t].ID, v.remove(t), func(id uuid.UUID) error { return h.site.Delete(h.Context(), h.as(v), id) })
}
