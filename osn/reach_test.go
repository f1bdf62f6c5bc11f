package osn_test

import (
	"encoding/json"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/google/uuid"

	"github.com/lamplight/lamplight/labels"
	"github.com/lamplight/lamplight/osn"
)

// foresightWorld is a random site. The first of its people is the one who asks,
// and the last is a stranger to everyone.
type foresightWorld struct {
	*site
	dice    *rand.Rand
	people  []*member
	objects []foreseenObject
}

type foreseenObject struct {
	osn.Object
	owner *member
	// alone says that the asker made and owns it and all above it, and that it is no copy.
	alone bool
}

func newForesightWorld(t *testing.T, seed uint64) *foresightWorld {
	w := &foresightWorld{site: newSite(t), dice: rand.New(rand.NewPCG(seed, 4))}
	for i := range 7 {
		w.people = append(w.people, w.member(fmt.Sprint("person", i)))
		w.people[i].makesGroup("Choir")
	}
	active := w.people[:6]
	for i, a := range active {
		for _, b := range active[:i] {
			if w.dice.IntN(4) > 0 {
				a.befriends(b)
				a.gives(b, w.clearance())
				b.gives(a, w.clearance())
			}
		}
	}
	for range 90 {
		w.act(active[max(0, w.dice.IntN(8)-2)], active[w.dice.IntN(6)])
	}
	for range 6 {
		w.relabel(w.objects[w.dice.IntN(len(w.objects))])
	}
	active[1].blocks(active[2])
	return w
}

func (w *foresightWorld) groups() []string {
	return [][]string{{"friends"}, {"friends"}, {"Choir"}, {"friends", "Choir"}, {"friends", "Choir"}, nil}[w.dice.IntN(6)]
}

func (w *foresightWorld) clearance() osn.Clearance {
	c := cleared(labels.Level(2+w.dice.IntN(4)), w.groups()...)
	if w.dice.IntN(3) == 0 {
		c.Types &^= labels.TypesOf(labels.Type(w.dice.IntN(8)))
	}
	return c
}

func (w *foresightWorld) audience() osn.Audience {
	if level := labels.Level(max(0, w.dice.IntN(6)-1)); level != labels.Unclassified {
		return audience(level, w.groups()...)
	}
	return audience(labels.Unclassified, "friends")
}

// attempt reports whether a random move was allowed.
func (w *foresightWorld) attempt(err error) bool {
	if err != nil && osn.Describe(err).Code == osn.Internal {
		w.ok(err)
	}
	return err == nil
}

func (w *foresightWorld) act(actor, friend *member) {
	made, move := foreseenObject{owner: actor}, w.dice.IntN(10)
	var on foreseenObject
	if len(w.objects) < 8 {
		move = 0
	} else {
		on = w.objects[w.dice.IntN(len(w.objects))]
	}
	var err error
	post := osn.Post{Type: labels.Text, Text: "quince", Audience: w.audience(), Shareable: true}
	switch move {
	case 0:
		made.Object, err = w.Post(w.ctx, actor.v, post)
		made.alone = actor == w.people[0]
	case 1, 2, 3, 4:
		made.Object, err = w.Share(w.ctx, actor.v, on.ID, post)
	case 5:
		made.Object, err = w.WriteOnWall(w.ctx, actor.v, friend.ID, osn.WallPost{Text: "quince"})
		made.owner = friend
	case 6:
		made.Object, err = w.Tag(w.ctx, actor.v, on.ID, friend.ID, labels.Unclassified)
		made.owner, made.alone = friend, on.alone && actor == on.owner && friend == actor
	default:
		made.Object, err = w.Comment(w.ctx, actor.v, on.ID, "yes", &post.Audience)
		made.alone = on.alone && actor == on.owner
	}
	if w.attempt(err) {
		w.objects = append(w.objects, made)
	}
}

func (w *foresightWorld) relabel(o foreseenObject) {
	w.attempt(w.SetAudience(w.ctx, o.owner.v, o.ID, w.audience(), nil))
}

// viewsAs returns the member as they see the site when viewing as other. Nil is a stranger.
func (m *member) viewsAs(other *member) *member {
	id := uuid.Nil
	if other != nil {
		id = other.ID
	}
	v, err := m.s.ViewAs(m.s.ctx, m.v, id)
	m.s.ok(err)
	return &member{Member: m.Member, v: v, s: m.s}
}

// sight returns which of the world's objects a member sees.
func (w *foresightWorld) sight(m *member) []bool {
	all := make([]osn.Object, len(w.objects))
	for i, o := range w.objects {
		all[i] = o.Object
	}
	seen := make([]bool, len(all))
	for i, o := range read(m, func(s *osn.Snapshot) ([]*osn.Object, error) { return s.Whole(w.ctx, all) }) {
		seen[i] = o != nil
	}
	return seen
}

// foresight is all that the asker is told of the others.
type foresight struct {
	Own      []bool
	As       [][]bool
	Verdicts [][]osn.Verdict
	Reaches  []*osn.Reach
}

func (w *foresightWorld) foresee() foresight {
	asker := w.people[0]
	f := foresight{Own: w.sight(asker)}
	var others []osn.Member
	for _, other := range w.people[1:] {
		f.As, others = append(f.As, w.sight(asker.viewsAs(other))), append(others, other.Member)
	}
	w.ok(w.Read(w.ctx, asker.v, func(s *osn.Snapshot) error {
		for i, o := range w.objects {
			verdicts, err := s.Verdicts(w.ctx, o.ID, others)
			same(w.site, errors.Is(err, osn.ErrNotFound), !f.Own[i] && o.owner != asker)
			var reach *osn.Reach
			if label, err := s.Label(w.ctx, o.ID); o.owner == asker {
				w.ok(err)
				reached, err := s.Reach(w.ctx, osn.Plan{Of: o.ID, Audience: label.Audience})
				w.ok(err)
				reach = &reached
			} else {
				w.fails(osn.NotFound, err)
			}
			f.Verdicts, f.Reaches = append(f.Verdicts, verdicts), append(f.Reaches, reach)
		}
		return nil
	}))
	return f
}

func TestForesightIsExactOnOnesOwnAndNeverTooNarrow(t *testing.T) {
	t.Parallel()
	for seed := range uint64(3) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			w := newForesightWorld(t, seed)
			asker, f := w.people[0], w.foresee()
			exact, wider := 0, 0
			for p, other := range w.people[1:] {
				for i, truth := range w.sight(other) {
					o := w.objects[i]
					if f.Verdicts[i] == nil {
						same(w.site, f.As[p][i], false)
						continue
					}
					v := f.Verdicts[i][p]
					if truth && !v.Admitted || o.alone && truth != v.Admitted || v.AtMost != (v.Admitted && !o.alone) {
						t.Errorf("object %d, %s: sees it is %v, and the verdict is %+v", i, other.Handle, truth, v)
					}
					same(w.site, f.As[p][i], f.Own[i] && v.Admitted)
					if r := f.Reaches[i]; r != nil {
						friend := v.Clearance != nil
						same(w.site, slices.Contains(r.Admitted, other.Member), friend && v.Admitted)
						same(w.site, slices.Contains(r.KeptOut, other.Member), friend && !v.Admitted)
						same(w.site, friend || r.Strangers == v.Admitted, true)
						same(w.site, r.AtMost, !o.alone)
					}
					if o.alone {
						exact++
					} else if v.Admitted && !truth {
						wider++
					}
				}
				w.listsAgree(asker.viewsAs(other), f.As[p])
			}
			same(w.site, w.sight(asker.viewsAs(nil)), f.As[len(f.As)-1])
			if exact == 0 || wider == 0 {
				t.Errorf("the world has %d exact and %d wider answers; it must have both", exact, wider)
			}
		})
	}
}

// listsAgree checks that search, a wall and threads hold just what m sees one by one.
func (w *foresightWorld) listsAgree(m *member, seen []bool) {
	var posts, wall []osn.Object
	below := 0
	for i, o := range slices.Backward(w.objects) {
		switch {
		case !seen[i]:
		case o.Type.IsPost():
			if posts = append(posts, o.Object); o.owner == w.people[0] {
				wall = append(wall, o.Object)
			}
		case !slices.ContainsFunc(w.objects[:i], func(twin foreseenObject) bool { return twin.ID == o.ID }):
			below++
		}
	}
	w.holds(m.search("quince"), posts...)
	w.holds(m.wallOf(m), wall...)
	for _, thread := range read(m, func(s *osn.Snapshot) ([]osn.List[osn.Object], error) {
		return s.Threads(w.ctx, posts, osn.Page{Count: true})
	}) {
		below -= thread.Total
	}
	same(w.site, below, 0)
}

func TestForesightIgnoresOtherPeoplesChoices(t *testing.T) {
	w := newForesightWorld(t, 7)
	asker, others := w.people[0], w.people[1:6]
	// The lowest level of a copy is the one thing that may follow another's label.
	bytesOf := func(f foresight) string {
		for _, verdicts := range f.Verdicts {
			for _, v := range verdicts {
				if v.By != nil {
					v.By.Lowest = 0
				}
			}
		}
		encoded, err := json.Marshal(f)
		w.ok(err)
		return string(encoded)
	}
	before, compared := w.foresee(), 0
	for round := range 16 {
		a, b := others[w.dice.IntN(5)], others[w.dice.IntN(5)]
		switch o := w.objects[w.dice.IntN(len(w.objects))]; {
		case round%4 == 0:
			w.attempt(w.Block(w.ctx, a.v, b.ID))
		case round%4 == 1 || o.owner == asker:
			w.attempt(errorOf(w.SetClearance(w.ctx, a.v, b.ID, w.clearance())))
		default:
			w.relabel(o)
		}
		after := w.foresee()
		if slices.Equal(before.Own, after.Own) {
			if compared++; bytesOf(before) != bytesOf(after) {
				t.Fatalf("round %d changed what the asker is told", round)
			}
		}
		before = after
	}
	if compared < 8 {
		t.Errorf("only %d rounds left the asker's sight as it was", compared)
	}
}
