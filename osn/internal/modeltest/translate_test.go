package modeltest

import (
	"fmt"
	"slices"

	"github.com/lamplight/lamplight/labels"
	"github.com/lamplight/lamplight/osn"
)

// The model and the site meet only through the names that the API prints.

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func (l level) real() labels.Level { return must(labels.ParseLevel(l.String())) }

func realType(kind string) labels.Type { return must(labels.ParseType(kind)) }

func realTypes(kinds set) labels.Types { return labels.TypesOf(each(kinds, realType)...) }

func (l *label) real() *osn.Audience {
	if l == nil {
		return nil
	}
	return &osn.Audience{Level: l.level.real(), Groups: l.groups}
}

func (c *clearance) real() *osn.Clearance {
	if c == nil {
		return nil
	}
	return &osn.Clearance{Level: c.level.real(), Types: realTypes(c.kinds), Groups: c.groups}
}

func each[T, U any](all []T, f func(T) U) []U {
	out := make([]U, len(all))
	for i, x := range all {
		out[i] = f(x)
	}
	return out
}

func sorted(s []string) []string { return slices.Sorted(slices.Values(s)) }

const nothing = "nothing"

func showAudience(a *osn.Audience) string {
	if a == nil {
		return nothing
	}
	return fmt.Sprint(a.Level, sorted(a.Groups))
}

func showClearance(c *osn.Clearance) string {
	if c == nil {
		return nothing
	}
	return fmt.Sprint(c.Level, each(slices.Collect(c.Types.All()), labels.Type.String), sorted(c.Groups))
}

func showMember(m *osn.Member) string {
	if m == nil {
		return nothing
	}
	return fmt.Sprint(m.Handle, " ", m.Name, " ", m.ID)
}

// showObject prints all that an object tells.
func (h *history) showObject(o *osn.Object) string {
	if o == nil {
		return nothing
	}
	city, share := "", nothing
	if o.Place != nil {
		city = o.Place.City
	}
	if o.MinimumShareLevel != nil {
		share = o.MinimumShareLevel.String()
	}
	return fmt.Sprintf("{%s %v copy=%t text=%q note=%q city=%q audience=%s shareable=%t share=%s}",
		h.names[o.ID], o.Type, o.IsCopy, o.Text, o.Note, city, showAudience(o.Audience), o.Shareable, share)
}

// seen returns what the site should show v of t, which is nil if t is hidden.
func (h *history) seen(v viewer, t *thing) *osn.Object {
	if t == nil || !v.sees(t) {
		return nil
	}
	o := &osn.Object{ID: h.objects[t].ID, Type: realType(t.kind), Text: t.original().text}
	if t.source != nil {
		o.IsCopy, o.Note = true, t.text
	}
	if t.kind == "LOCATION" {
		o.Text, o.Place = "", &osn.Place{City: t.text}
	}
	if t.owner == v.person {
		o.Audience, o.Shareable = t.label.real(), t.shareable
	}
	if v.mayShare(t) {
		o.MinimumShareLevel = new(levelInForce(t).real())
	}
	return o
}

// met returns what the site should show v of p, which is nil across a block.
func (h *history) met(v viewer, p *person) *osn.Member {
	if blocked(v.person, p) {
		return nil
	}
	return &osn.Member{ID: h.members[p].ID, Handle: p.handle, Name: p.name}
}
