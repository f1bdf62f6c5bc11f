package modeltest

import (
	"fmt"
	"slices"
	"time"

	"github.com/google/uuid"

	"github.com/lamplight/lamplight/osn"
)

// placeMoves are those of a history that is all about precision.
var placeMoves = []move{
	{"post", 3, (*history).playOpenPost, nil},
	{"share", 3, (*history).playShare, nil},
	{"comment", 6, (*history).playComment, nil},
	{"visit", 24, (*history).playVisit, set{"ok"}},
	{"act on a location", 6, (*history).playOnLocation, set{"ok", notFound, denied, badInput}},
	{"relabel", 2, (*history).playRelabel, nil},
	{"add a rule", 14, (*history).playRule, ownAffair},
	{"pass a rule on", 16, (*history).playDelegation, everyOutcome},
	{"delete a rule", 3, (*history).playDeleteRule, set{"ok", notFound}},
	{"set the precision", 3, (*history).playFineness, set{"ok"}},
	{"request", 6, (*history).playRequest, nil},
	{"accept", 6, (*history).playAccept, nil},
	{"unfriend", 1, (*history).playUnfriend, nil},
	{"block", 1, (*history).playBlock, nil},
	{"unblock", 3, (*history).playUnblock, nil},
	{"clear", 3, (*history).playClearance, nil},
	{"set the ceiling", 1, (*history).playCeiling, nil},
	{"rename a group", 1, (*history).playRenameGroup, nil},
	{"delete a group", 1, (*history).playDeleteGroup, nil},
}

var (
	countries = set{"Peru", "PÉRU", "Chile"}
	cities    = set{"Lima", "lima", "Santa Fé"}
	venues    = set{"Café Uno", "CAFE UNO", "Museo"}
	zones     = each(set{"UTC", "Europe/Rome", "America/New_York", "Asia/Kolkata"}, func(name string) *time.Location {
		return must(time.LoadLocation(name))
	})
	// Rome's clocks go forward two days after firstDay.
	firstDay = time.Date(2025, time.March, 28, 0, 0, 0, 0, time.UTC)
)

func (h *history) aName(percent int, all set) string {
	if h.chance(percent) {
		return pick(h, all)
	}
	return ""
}

func (h *history) someNames(percent int) names {
	return names{h.aName(percent, countries), h.aName(percent, cities), h.aName(percent, venues)}
}

// aPlace is often at the very time of another, or at midnight.
func (h *history) aPlace() place {
	n := h.someNames(90)
	at := firstDay.Add(time.Duration(h.dice.IntN(4*16)) * 90 * time.Minute)
	return place{n.country, n.city, n.venue, float64(1 + h.dice.IntN(80)), at}
}

func (h *history) aWindow() window {
	w := window{start: h.dice.IntN(24), hours: 6 + h.dice.IntN(18), zone: pick(h, zones)}
	if h.chance(50) {
		w.days = append(where([]time.Weekday{time.Friday, time.Sunday, time.Monday}, func(time.Weekday) bool { return h.chance(50) }), time.Saturday)
	}
	return w
}

func (h *history) anOpenLabel(v viewer) label {
	if h.chance(25) {
		return h.aLabel(v)
	}
	return label{v.atLeast(level(h.dice.IntN(2))), justFriends}
}

func (h *history) playOpenPost(v viewer) {
	l := h.anOpenLabel(v)
	h.note("%v posts for %s", v, showAudience(l.real()))
	t, want := h.post(v, "TEXT", "fig", l, true)
	o, err := h.site.Post(h.Context(), h.as(v), osn.Post{Text: "fig", Audience: *l.real(), Shareable: true})
	h.expect(want, err)
	h.keep(t, o)
}

func (h *history) playVisit(v viewer) {
	h.playLocateAt(v, h.aParent(v, v.owns, sometimes(h, 20, isCopy)), h.aPlace(), h.anOpenLabel(v))
}

// playOnLocation tries what tells a hidden location from a visible one.
func (h *history) playOnLocation(v viewer) {
	t := prefer(h, h.things, func(t *thing) bool { return t.kind == "LOCATION" }, v.passesLabels,
		sometimes(h, 40, func(t *thing) bool { return !v.sees(t) }))
	if h.chance(50) {
		h.note("%v deletes %s", v, h.name(t))
		h.expectOn(h.objects[t].ID, v.remove(t), func(id uuid.UUID) error { return h.site.Delete(h.Context(), h.as(v), id) })
		return
	}
	h.note("%v likes %s", v, h.name(t))
	like, want := h.like(v, t, nil)
	h.expectMade(h.objects[t].ID, like, want, func(id uuid.UUID) (osn.Object, error) { return h.site.Like(h.Context(), h.as(v), id, nil) })
}

func (h *history) playFineness(v viewer) {
	f := fineness(h.dice.IntN(5))
	h.note("%v shows locations at %v", v, f)
	h.expect(v.setFineness(f), h.site.SetDefaultPrecision(h.Context(), h.as(v), f.real()))
}

func (h *history) playRule(v viewer) {
	r := &rule{owner: v.person, maker: v.person, token: token{fineness(h.dice.IntN(5)), h.chance(60)}, where: h.someNames(12)}
	r.delegable = h.chance(70) && (r.token.fineness != none || h.chance(20))
	switch h.dice.IntN(6) {
	case 0:
		r.app, r.delegable = true, h.chance(10)
	case 1, 2:
		r.friend = h.aFriend(v)
	default:
		r.group = set{prefer(h, groupNames.with("friends"), v.groups.has)}
	}
	if h.chance(35) {
		r.when = h.aWindow()
	}
	h.playAddRule(v, r)
}

// playDelegation asks for nothing in a condition that the source does not show.
func (h *history) playDelegation(v viewer) {
	sources := where(h.made, func(r *rule) bool { return r.token.fineness != none })
	if sources == nil {
		h.playRule(v)
		return
	}
	source := prefer(h, sources, v.mayPassOn, sometimes(h, 60, func(r *rule) bool { return r.source != nil }))
	r := &rule{owner: source.owner, maker: v.person, source: source, token: source.token, delegable: h.chance(80)}
	r.friend = prefer(h, h.people, func(p *person) bool { return friends(v.person, p) && p != source.owner })
	if h.chance(30) {
		r.token = token{fineness(1 + h.dice.IntN(4)), h.chance(60)}
	}
	shown := source.token.shows(h.aPlace())
	r.where = names{h.aName(15, set{shown.country}), h.aName(15, set{shown.city}), h.aName(15, set{shown.venue})}
	if source.token.named && h.chance(25) {
		r.when = h.aWindow()
	}
	h.playAddRule(v, r)
}

func (h *history) playAddRule(v viewer, r *rule) {
	terms := h.terms(r)
	h.note("%v adds rule %d, %+v, from rule %d", v, len(h.made), terms, slices.Index(h.made, r.source))
	id, err := h.site.AddPrecisionRule(h.Context(), h.as(v), terms, h.rules[r.source])
	if h.expect(v.addRule(r), err); err == nil {
		h.made, h.rules[r] = append(h.made, r), id
	}
}

func (h *history) terms(r *rule) osn.RuleTerms {
	terms := osn.RuleTerms{
		User: h.members[r.friend].ID, Precision: r.token.fineness.real(), Named: r.token.named, Delegable: r.delegable,
		Country: r.where.country, City: r.where.city, Venue: r.where.venue,
	}
	if r.app {
		terms.App = h.as(viewer{r.owner, true}).App()
	}
	if r.group != nil {
		terms.Group = r.group[0]
	}
	if w := r.when; w.zone != nil {
		terms.Days, terms.TimeZone = w.days, w.zone.String()
		terms.From, terms.Until = fmt.Sprintf("%02d:00", w.start), fmt.Sprintf("%02d:00", (w.start+w.hours)%24)
	}
	return terms
}

func (h *history) playDeleteRule(v viewer) {
	if h.made == nil {
		h.playRule(v)
		return
	}
	r := prefer(h, h.made, sometimes(h, 75, func(r *rule) bool { return r.owner == v.person || r.maker == v.person }))
	h.note("%v deletes rule %d", v, slices.Index(h.made, r))
	h.expect(v.deleteRule(r), h.site.DeletePrecisionRule(h.Context(), h.as(v), h.rules[r]))
}
