package modeltest

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/lamplight/lamplight/enforcement/precision"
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

func (f fineness) real() precision.Level { return must(precision.ParseLevel(f.String())) }

func (p place) real() *osn.Place {
	out := &osn.Place{Country: p.country, City: p.city, Venue: p.venue, At: p.at}
	if p.degrees != 0 {
		out.Latitude, out.Longitude = &p.degrees, &p.degrees
	}
	return out
}

func (n names) real() osn.PlaceFilter {
	return osn.PlaceFilter{Country: n.country, City: n.city, Venue: n.venue}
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

func showPlace(p *osn.Place) string {
	if p == nil {
		return nothing
	}
	degrees := each([]*float64{p.Latitude, p.Longitude}, func(d *float64) float64 { return *cmp.Or(d, new(0.0)) })
	return fmt.Sprintf("%q %q %q %v %v", p.Country, p.City, p.Venue, degrees, p.At)
}

func showSighting(s osn.Sighting) string {
	return fmt.Sprint(showMember(s.Who), " ", showPlace(&s.Place), " ", s.Precision)
}

func (h *history) sighted(s sighting) osn.Sighting {
	out := osn.Sighting{Place: *s.place.real(), Precision: s.fineness.real()}
	if s.who != nil {
		out.Who = new(h.members[s.who])
	}
	return out
}

// showObject prints all that an object tells.
func (h *history) showObject(o *osn.Object) string {
	if o == nil {
		return nothing
	}
	share := nothing
	if o.MinimumShareLevel != nil {
		share = o.MinimumShareLevel.String()
	}
	return fmt.Sprintf("{%s %v copy=%t text=%q note=%q place=%s precision=%v audience=%s shareable=%t share=%s}",
		h.names[o.ID], o.Type, o.IsCopy, o.Text, o.Note, showPlace(o.Place), o.Precision, showAudience(o.Audience), o.Shareable, share)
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
		o.Place, o.Precision = v.tokenFor(t).shows(t.place).real(), v.tokenFor(t).fineness.real()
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
