package modeltest

import (
	"slices"
	"strings"

	"github.com/google/uuid"

	"github.com/lamplight/lamplight/osn"
)

func (h *history) playRequest(v viewer) {
	p := prefer(h, h.people, func(p *person) bool { return !knows(v.person, p) })
	c := maybe(h, 70, h.aClearance(v))
	h.note("%v asks %s, offering %s", v, p.handle, showClearance(c.real()))
	h.expectOn(h.members[p].ID, v.request(p, c), func(id uuid.UUID) error {
		return h.site.RequestFriend(h.Context(), h.as(v), id, c.real())
	})
}

func (h *history) playAccept(v viewer) {
	p := prefer(h, h.people, func(p *person) bool { return asked(p, v.person) })
	c := maybe(h, 70, h.aClearance(v))
	h.note("%v accepts %s, giving %s", v, p.handle, showClearance(c.real()))
	h.expectOn(h.members[p].ID, v.accept(p, c), func(id uuid.UUID) error {
		_, err := h.site.AcceptFriend(h.Context(), h.as(v), id, c.real())
		return err
	})
}

func (h *history) playUnfriend(v viewer) {
	p := pick(h, h.people)
	h.note("%v unfriends %s", v, p.handle)
	h.expectOn(h.members[p].ID, v.unfriend(p), func(id uuid.UUID) error { return h.site.RemoveFriend(h.Context(), h.as(v), id) })
}

func (h *history) playBlock(v viewer) {
	p := prefer(h, h.people, sometimes(h, 70, func(p *person) bool {
		// Someone who is behind what v reads, but does not own it.
		return slices.ContainsFunc(h.things, func(t *thing) bool {
			return isOnOthers(t.original()) && t.original().author == p && t.isPost() && v.sees(t)
		})
	}))
	h.note("%v blocks %s", v, p.handle)
	h.expectOn(h.members[p].ID, v.setBlock(p, true), func(id uuid.UUID) error { return h.site.Block(h.Context(), h.as(v), id) })
}

func (h *history) playUnblock(v viewer) {
	p := prefer(h, h.people, func(p *person) bool { return blocked(v.person, p) })
	h.note("%v unblocks %s", v, p.handle)
	h.expectOn(h.members[p].ID, v.setBlock(p, false), func(id uuid.UUID) error { return h.site.Unblock(h.Context(), h.as(v), id) })
}

func (h *history) playClearance(v viewer) {
	p, c := h.aFriend(v), h.aClearance(v)
	c.level = h.aLevel()
	h.note("%v gives %s %s", v, p.handle, showClearance(c.real()))
	h.expectOn(h.members[p].ID, v.setClearance(p, c), func(id uuid.UUID) error {
		_, err := h.site.SetClearance(h.Context(), h.as(v), id, *c.real())
		return err
	})
}

func (h *history) playUsual(v viewer) {
	c := h.aClearance(v)
	h.note("%v gives new friends %s", v, showClearance(c.real()))
	h.expect(v.setUsual(c), h.site.SetDefaultClearance(h.Context(), h.as(v), *c.real()))
}

func (h *history) playWall(v viewer) {
	l := h.aLabel(v)
	h.note("%v opens the wall to %s", v, showAudience(l.real()))
	h.expect(v.setLabel(&v.wall, l), h.site.SetWallWriters(h.Context(), h.as(v), *l.real()))
}

func (h *history) playList(v viewer) {
	l := h.aLabel(v)
	h.note("%v opens the friend list to %s", v, showAudience(l.real()))
	h.expect(v.setLabel(&v.list, l), h.site.SetFriendListAudience(h.Context(), h.as(v), *l.real()))
}

func (h *history) playField(v viewer) {
	name, value, l := pick(h, fieldNames), new(pick(h, vocabulary.with(""))), maybe(h, 75, h.aLabel(v))
	if v.profile[name] != nil && h.chance(30) {
		value = nil
	}
	h.note("%v sets %s (new value %t) for %s", v, name, value != nil, showAudience(l.real()))
	_, err := h.site.SetProfileField(h.Context(), h.as(v), osn.ProfileField(name), value, l.real())
	h.expect(v.setField(name, value, l), err)
}

func (h *history) playCeiling(v viewer) {
	l := h.aHighLevel()
	h.note("%v lets others' apps read %v", v, l)
	h.expect(v.setCeiling(l), h.site.SetAppCeiling(h.Context(), h.as(v), l.real()))
}

func (h *history) playGrant(v viewer) {
	g := grant{h.aHighLevel(), h.aLevel(), h.someGroups(v)}
	h.note("%v grants the app ceiling %v, floor %v and %v", v, g.ceiling, g.floor, g.groups)
	h.expect(v.setGrant(g), h.connectApp(v, osn.Grant{Ceiling: new(g.ceiling.real()), Floor: new(g.floor.real()), Groups: g.groups}))
}

func (h *history) aNewGroup(v viewer) string {
	return prefer(h, groupNames.with("friends"), func(name string) bool { return !v.groups.has(name) })
}

func (h *history) anOldGroup(v viewer) string {
	return prefer(h, groupNames.with("friends"), sometimes(h, 80, v.groups.without("friends").has))
}

func (h *history) playCreateGroup(v viewer) {
	name := h.aNewGroup(v)
	h.note("%v creates %s", v, name)
	h.expect(v.createGroup(name), h.site.CreateGroup(h.Context(), h.as(v), name))
}

func (h *history) playRenameGroup(v viewer) {
	name, to := h.anOldGroup(v), h.aNewGroup(v)
	h.note("%v renames %s to %s", v, name, to)
	h.expect(h.replaceGroup(v, name, to), h.site.RenameGroup(h.Context(), h.as(v), strings.ToUpper(name), to))
}

// playDeleteGroup often makes the group again at once, which is where a new group
// could inherit from the old.
func (h *history) playDeleteGroup(v viewer) {
	name := h.anOldGroup(v)
	inUse := len(where(h.things, func(t *thing) bool { return t.exists() && v.owns(t) && t.label.groups.has(name) })) > 0
	h.note("%v deletes %s", v, name)
	want := h.replaceGroup(v, name, "")
	h.expect(want, h.site.DeleteGroup(h.Context(), h.as(v), name))
	if len(want) == 0 && h.chance(60) {
		h.note("%v creates %s again", v, name)
		h.expect(v.createGroup(name), h.site.CreateGroup(h.Context(), h.as(v), name))
		h.reached.count(remadeGroup, inUse)
	}
}
