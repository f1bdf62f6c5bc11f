package modeltest

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/lamplight/lamplight/osn"
)

// The last of the usual collection histories takes a cluster's paths.
const usualCollectionHistories = 4

const (
	itemShown       = "an item shows to someone besides the owner"
	itemWithheld    = "a reader of a collection is kept from one of its items"
	itemAboveApp    = "an app is kept from an item of its user's"
	itemByHide      = "someone gets more for a HIDE"
	itemOfSnapshot  = "a snapshot shows an item"
	itemOutlasts    = "a snapshot's item outlasts a fact"
	itemOfAnother   = "an item comes through another collection"
	ruleThatStopped = "a rule has stopped"
)

func TestHistoriesOfCollectionsAgreeWithTheModel(t *testing.T) {
	// A rule keeps to a group through these, which the model's names would not.
	plain := where(moves, func(m move) bool {
		return !set{"rename a group", "delete a group", "edit", "fill a field", "locate"}.has(m.name)
	})
	corners := []string{itemShown, itemWithheld, itemAboveApp, itemByHide, itemOfSnapshot, itemOutlasts, itemOfAnother, ruleThatStopped}
	playHistories(t, *histories-usualHistories+usualCollectionHistories, usualCollectionHistories, corners, func(h *history) {
		h.play(plain, 90)
		s := newShelf(h)
		for range 2 {
			for range 60 {
				h.play(plain, 1)
				s.dropBrokenRights()
			}
			s.playForget()
			s.compareAll()
			for range 4 {
				s.playRight(pick(h, s.albums))
			}
			s.takeSnapshot(pick(h, where(s.albums, isSnapshot)))
		}
	})
}

// A shelf is a history with collections. Everyone has one of each name.
type shelf struct {
	*history
	albums []*album
	real   map[*album]osn.Collection
}

var (
	postAlbums   = set{"album", "then"}
	peopleAlbums = set{"who", "were"}
)

func isSnapshot(a *album) bool { return a.snapshot }

func newShelf(h *history) *shelf {
	s := &shelf{history: h, real: map[*album]osn.Collection{}}
	for _, p := range h.people {
		for _, name := range slices.Concat(postAlbums, peopleAlbums) {
			a := &album{
				owner: p, name: name, snapshot: name == "then" || name == "were", label: label{public, justFriends},
				friendsRights: map[*person]right{}, groupsRights: map[string]right{},
			}
			if h.chance(40) {
				a.label = label{1 + h.aLowLevel()%veryHigh, append(h.some(p.groups.without("friends"), 40), h.some(justFriends, 70)...)}
			}
			s.albums = append(s.albums, a)
			s.real[a] = must(h.site.CreateCollection(h.Context(), s.owner(a), osn.NewCollection{Name: name, Audience: *a.label.real(), Snapshot: a.snapshot}))
		}
	}
	for _, a := range s.albums {
		s.playRight(a)
	}
	// Later rules can build on what earlier ones derive.
	for range 2 {
		db := s.evaluate(s.albums)
		for _, a := range s.albums {
			s.playClause(a, db)
			if a.snapshot {
				s.takeSnapshot(a)
			}
		}
	}
	return s
}

func (s *shelf) owner(a *album) osn.Viewer { return s.as(viewer{a.owner, false}) }

func (s *shelf) playRight(a *album) {
	r, to := right(s.dice.IntN(3)), osn.RightHolder{Group: pick(s.history, a.owner.groups)}
	if p := pick(s.history, s.people); friends(a.owner, p) {
		a.friendsRights[p], to = r, osn.RightHolder{User: s.members[p].ID}
	} else {
		a.groupsRights[to.Group] = r
	}
	s.note("%s@%s gives %v the right %d", a.name, a.owner.handle, s.names[to.User]+to.Group, r)
	s.must(s.site.SetCollectionRight(s.Context(), s.owner(a), s.real[a].ID, to, osn.CollectionRight(r)))
}

func (s *shelf) dropBrokenRights() {
	for _, a := range s.albums {
		maps.DeleteFunc(a.friendsRights, func(p *person, _ right) bool { return !friends(a.owner, p) })
	}
}

func (s *shelf) takeSnapshot(a *album) {
	s.note("%s takes the snapshot %s", a.owner.handle, a.name)
	s.freeze(a)
	slices.SortFunc(a.frozen, func(x, y frozenItem) int { return strings.Compare(s.showFrozen(x), s.showFrozen(y)) })
	must(s.site.TakeSnapshot(s.Context(), s.owner(a), s.real[a].ID))
}

// showFrozen gives derivations an order that does not depend on chance.
func (s *shelf) showFrozen(item frozenItem) string {
	show := func(v value) string { return v.name + s.name(v.post) }
	return fmt.Sprint(show(item.value), each(item.leaves, func(l leaf) string {
		return fmt.Sprint(l.relation, each(l.values[:], show), l.hider != nil, l.then)
	}))
}

// playForget removes, from each snapshot of a few, a fact that it need not keep.
func (s *shelf) playForget() {
	for _, a := range where(s.albums, func(a *album) bool { return len(a.frozen) > 0 && s.chance(50) }) {
		item := prefer(s.history, a.frozen, func(f frozenItem) bool {
			return !slices.ContainsFunc(f.leaves, func(l leaf) bool { return l.then&s.bit(viewer{a.owner, false}) == 0 })
		})
		for _, l := range where(item.leaves, func(l leaf) bool { return l.hider != nil && l.then != 0 }) {
			if l.relation == "friend" {
				v, p := viewer{s.named(l.values[0]), false}, s.named(l.values[1])
				s.note("%v unfriends %s", v, p.handle)
				s.expect(v.unfriend(p), s.site.RemoveFriend(s.Context(), s.as(v), s.members[p].ID))
			}
			for _, t := range where(s.things, func(t *thing) bool {
				above := cmp.Or(t.parent, t)
				return t.exists() && t.owner == l.hider && above == l.values[1].post && t != item.post && t.isPost() == (l.values[2] == value{})
			}) {
				s.note("%s deletes %s", t.owner.handle, s.name(t))
				t.deleted = true
				s.must(s.site.Delete(s.Context(), s.as(viewer{t.owner, false}), s.objects[t].ID))
			}
		}
	}
	s.dropBrokenRights()
}

// aClause returns a rule that more often than not matches some facts.
func (s *shelf) aClause(a *album, db database) *clause {
	for {
		c := &clause{author: pick(s.history, where(s.people, func(p *person) bool { return a.rightOf(p) > 0 })), head: "$f"}
		if postAlbums.has(a.name) {
			c.head = "$p"
		}
		var bound set
		for len(c.body) < 3 && (!bound.has(c.head) || s.chance(55)) {
			next := s.anAtom(a, c.author, bound)
			c.body, bound = append(c.body, next), append(bound, next.terms...)
		}
		fits := s.chance(2)
		db.matches(c, func(_ value, facts []fact) {
			for i, f := range facts {
				if !slices.ContainsFunc(s.ways(db, f, c.body[i].mark == "HIDE" || a.snapshot && c.body[i].mark == "", c.author),
					func(p provenance) bool { return p.whole&s.bit(viewer{a.owner, false}) != 0 }) {
					return
				}
			}
			fits = true
		})
		if fits && bound.has(c.head) {
			return c
		}
	}
}

// playClause adds a rule, unless it names what its author may not know of.
func (s *shelf) playClause(a *album, db database) {
	c := s.aClause(a, db)
	text := fmt.Sprintf("%s@%s(%s) :- %s", a.name, a.owner.handle, c.head, strings.Join(each(c.body, showAtom), ", "))
	_, err := s.site.AddCollectionRules(s.Context(), s.as(viewer{c.author, false}), s.real[a].ID, text)
	if s.note("%s writes %s: %v", c.author.handle, text, err); err == nil {
		a.rules = append(a.rules, c)
	} else if osn.Describe(err).Code != osn.BadInput {
		s.Fatal(err)
	}
}

func (s *shelf) anAtom(a *album, author *person, bound set) atom {
	someone := func() string {
		return prefer(s.history, s.people, sometimes(s.history, 40, func(p *person) bool { return p == author })).handle
	}
	peer, other := someone(), pick(s.history, set{"$f", "$f", "$g", someone()})
	if bound.has("$f") && s.chance(60) {
		peer, other = "$f", pick(s.history, set{"$g", "$f", someone()})
	}
	relations := set{"friend", "group", "post", "photo", "video", "tag", "tag", "like", "like", "comment", "comment"}
	if !a.snapshot {
		relations = slices.Concat(relations, postAlbums, peopleAlbums, postAlbums, peopleAlbums)
	}
	made := atom{relation: pick(s.history, relations), mark: pick(s.history, set{"", "", "HIDE"})}
	if a.snapshot {
		made.mark = pick(s.history, set{"", "PRESERVE"})
	}
	switch {
	case made.relation == "group":
		made.terms = []string{author.handle, pick(s.history, author.groups), other}
	case made.relation == "friend" || peopleAlbums.has(made.relation):
		made.terms = []string{peer, other}
	case dependentKinds.has(strings.ToUpper(made.relation)):
		made.terms = []string{peer, "$p", other}
	default:
		made.terms = []string{peer, pick(s.history, set{"$p", "$p", "$p", "$q"})}
	}
	return made
}

func showAtom(a atom) string {
	args := slices.Clone(a.terms[1:])
	if a.relation == "group" {
		args[0] = `"` + args[0] + `"`
	}
	text := fmt.Sprintf("%s@%s(%s)", a.relation, a.terms[0], strings.Join(args, ", "))
	if a.mark != "" {
		return "[" + a.mark + " " + text + "]"
	}
	return text
}

func (s *shelf) compareAll() {
	db := s.evaluate(s.albums)
	s.survey(db)
	all := each(s.albums, func(a *album) osn.Collection { return s.real[a] })
	what := func(i int) string { return s.albums[i].name + "@" + s.albums[i].owner.handle }
	for _, p := range s.people {
		for _, v := range []viewer{{p, false}, {p, true}} {
			posts := each(s.albums, func(a *album) []string {
				held := s.posts(v, func(t *thing) bool { return s.holds(db, a, value{post: t}, v) })
				return each(held, func(t *thing) string { return s.showObject(s.seen(v, t)) })
			})
			s.compare(v, func(r reading) []func() {
				people := each(s.albums, func(a *album) []string {
					return r.showPeople(where(s.people, func(p *person) bool { return s.holds(db, a, p.value(), v) }))
				})
				return []func(){func() {
					sameLists(r, what, posts, s.showObject, func(from, to int, page osn.Page) ([]osn.List[osn.Object], error) {
						return wholeLists(r.snap.CollectionItems(s.Context(), all[from:to], page))
					})
				}, func() {
					sameLists(r, what, people, showMember, func(from, to int, page osn.Page) ([]osn.List[osn.Member], error) {
						return wholeLists(r.snap.CollectionPeople(s.Context(), all[from:to], page))
					})
				}, func() { s.compareWhy(r, db) }}
			})
		}
	}
}

func wholeLists[T any](all []osn.Items[T], err error) ([]osn.List[T], error) {
	if slices.ContainsFunc(all, func(items osn.Items[T]) bool { return items.Partial }) {
		return nil, errors.New("a rule was left out")
	}
	return each(all, func(items osn.Items[T]) osn.List[T] { return items.List }), err
}

// compareWhy expects a derivation of an item, and of nothing else, whose facts hold and are the viewer's to read.
func (s *shelf) compareWhy(r reading, db database) {
	if r.v.app {
		return
	}
	holding := func(a *album) func(*thing) bool {
		return func(t *thing) bool { return s.holds(db, a, value{post: t}, r.v) }
	}
	a := prefer(s.history, s.albums, func(a *album) bool { return slices.ContainsFunc(s.things, holding(a)) })
	t := prefer(s.history, s.things, holding(a))
	steps, err := r.snap.WhyInCollection(s.Context(), s.real[a], s.objects[t].ID)
	r.same("whether there is a why for "+s.name(t), fmt.Sprint(found(r, steps, err) != nil), fmt.Sprint(holding(a)(t)))
	for _, step := range steps {
		for _, told := range step.Facts {
			values := []value{{name: told.Peer.Handle}}
			for _, t := range where(s.things, func(t *thing) bool { return s.objects[t].ID == told.Post }) {
				values = append(values, value{post: t})
			}
			if told.Group != "" {
				values = append(values, value{name: told.Group})
			}
			if told.Person != nil {
				values = append(values, value{name: told.Person.Handle})
			}
			f := fact{told.Relation.String(), [3]value(append(values, value{}))}
			readable := slices.ContainsFunc(s.ways(db, f, false, nil), func(p provenance) bool { return p.whole&s.bit(r.v) != 0 })
			r.same(fmt.Sprint("the fact ", told), fmt.Sprint(readable), "true")
		}
	}
}

// shown counts the items that a test holds of, for each album and viewer.
func (s *shelf) shown(db database, counts func(a *album, item value, v viewer) bool) (n int) {
	for f := range db {
		for _, a := range where(s.albums, func(a *album) bool { return f.relation == a.name && f.values[0] == a.owner.value() }) {
			for _, p := range s.people {
				if v := (viewer{p, false}); counts(a, f.values[1], v) {
					n++
				}
			}
		}
	}
	return n
}

func (s *shelf) survey(db database) {
	without := func(drop func(atom) bool) database {
		return s.evaluate(each(s.albums, func(a *album) *album {
			less := *a
			less.rules = where(a.rules, func(c *clause) bool { return !slices.ContainsFunc(c.body, drop) })
			return &less
		}))
	}
	unhidden := without(func(a atom) bool { return a.mark == "HIDE" })
	unnested := without(func(a atom) bool { return postAlbums.has(a.relation) || peopleAlbums.has(a.relation) })
	for corner, holds := range map[string]func(a *album, item value, v viewer) bool{
		itemShown:      func(a *album, _ value, v viewer) bool { return v.person != a.owner },
		itemAboveApp:   func(a *album, item value, v viewer) bool { return !s.holds(db, a, item, viewer{v.person, true}) },
		itemByHide:     func(a *album, item value, v viewer) bool { return !s.holds(unhidden, a, item, v) },
		itemOfAnother:  func(a *album, item value, v viewer) bool { return !s.holds(unnested, a, item, v) },
		itemOfSnapshot: func(a *album, _ value, _ viewer) bool { return a.snapshot },
		itemOutlasts: func(a *album, item value, _ viewer) bool {
			return a.snapshot && !slices.ContainsFunc(a.frozen, func(f frozenItem) bool {
				return f.value == item && !slices.ContainsFunc(f.leaves, func(l leaf) bool { return db[l.fact] == nil })
			})
		},
	} {
		s.reached[corner] += s.shown(db, func(a *album, item value, v viewer) bool { return s.holds(db, a, item, v) && holds(a, item, v) })
	}
	s.reached[itemWithheld] += s.shown(db, func(a *album, item value, v viewer) bool {
		return v.passes(a.owner, a.label) && !s.holds(db, a, item, v)
	})
	for _, a := range s.albums {
		s.reached[ruleThatStopped] += len(a.rules) - len(a.running())
	}
}
