package graphapi_test

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/google/uuid"

	"github.com/lamplight/lamplight/enforcement/precision"
	"github.com/lamplight/lamplight/labels"
	"github.com/lamplight/lamplight/osn"
)

// A randomWorld is a site that changes by small steps, so that
// successive states differ in little and often agree on an operation's views.
// The first member is the one whose app asks.
type randomWorld struct {
	*site
	*rand.Rand
	members []*caller
	made    []madeObject
	// collections are three each of the first member, a friend and a stranger.
	collections []madeObject
}

type madeObject struct {
	id            uuid.UUID
	kind          labels.Type
	owner, author *caller
}

var (
	worldHandles = []string{"ada", "bo", "cy", "di", "ed"}
	// worldWords are few, so that searches hit and texts come back.
	worldWords  = []string{"plum", "fig", "pear"}
	worldFields = []osn.ProfileField{
		osn.About, osn.Birthday, osn.Age, osn.Gender, osn.Region, osn.Languages, osn.Hobbies, osn.Education, osn.Work, osn.Relationship,
	}
)

func oneOf[T any](r *rand.Rand, from []T) T { return from[r.IntN(len(from))] }

// newRandomWorld starts with two friends, two strangers, and objects of every kind.
func newRandomWorld(t *testing.T, seed uint64) *randomWorld {
	t.Helper()
	w := &randomWorld{site: newSite(t), Rand: rand.New(rand.NewPCG(seed, 0))}
	for _, handle := range worldHandles {
		w.members = append(w.members, w.join(handle))
	}
	for _, pair := range [][2]int{{0, 1}, {0, 2}, {1, 2}, {1, 3}, {2, 4}, {3, 4}} {
		w.members[pair[0]].befriend(w.members[pair[1]])
	}
	for _, m := range w.members {
		w.check(w.service.SetAppCeiling(t.Context(), m.viewer, labels.Medium))
		w.check(w.service.SetFriendListAudience(t.Context(), m.viewer, publicAudience()))
		w.check(w.publish(m))
	}
	for len(w.made) < 45 {
		w.attempt(oneOf(w.Rand, w.additions()))
	}
	for _, i := range []int{0, 1, 3} {
		m := w.members[i]
		for _, id := range []string{
			m.collect("liked", toEveryone, `liked@$me($p) :- post@bo($p), like@bo($p, $who)`, `liked@$me($p) :- post@di($p)`),
			m.collect("circle", toEveryone, `circle@$me($f) :- friend@bo($f)`),
			m.create(`createCollection(name: "kept", audience: %s, snapshot: true)`, toEveryone),
		} {
			w.collections = append(w.collections, madeObject{id: uuid.MustParse(id), owner: m})
		}
		m.addRule(w.collections[len(w.collections)-1].id.String(), `kept@$me($p) :- [PRESERVE post@bo($p)]`).ok()
	}
	return w
}

// pointedMoves each change one thing that chance would rarely change alone.
func (w *randomWorld) pointedMoves() []func() error {
	ctx, me, friend, stranger := w.t.Context(), w.members[0], w.members[1], w.members[3]
	last := func() uuid.UUID { return w.made[len(w.made)-1].id }
	public := func(text string) osn.Post { return osn.Post{Text: text, Audience: publicAudience(), Shareable: true} }
	return []func() error{
		func() error { return w.keep(me, me)(w.service.Post(ctx, me.viewer, public("plum"))) },
		func() error { return w.keep(me, me)(w.service.Like(ctx, me.viewer, last(), nil)) },
		func() error { return w.keep(stranger, stranger)(w.service.Post(ctx, stranger.viewer, public("plum"))) },
		func() error {
			return w.keep(friend, friend)(w.service.Share(ctx, friend.viewer, last(), public("fig")))
		},
		func() error { return w.service.EditText(ctx, friend.viewer, last(), "pear") },
		func() error { return w.rename(stranger) },
		func() error { return w.rename(friend) },
		func() error {
			_, err := w.service.SetProfileField(ctx, friend.viewer, osn.Work, new("baker"), new(publicAudience()))
			return err
		},
		func() error { return w.keep(friend, friend)(w.service.Post(ctx, friend.viewer, public("plum"))) },
		func() error { return w.keep(me, me)(w.service.Comment(ctx, me.viewer, last(), "plum", nil)) },
		func() error { return w.service.EditText(ctx, friend.viewer, w.made[len(w.made)-2].id, "fig") },
	}
}

// pointedVisits are such moves for a friend's locations, under their comment on a stranger's post.
func (w *randomWorld) pointedVisits() []func() error {
	ctx, me, friend, stranger := w.t.Context(), w.members[0], w.members[1], w.members[3]
	last := func() uuid.UUID { return w.made[len(w.made)-1].id }
	rule := func(country string, level precision.Level, named bool) error {
		terms := osn.RuleTerms{User: uuid.MustParse(me.id), Precision: level, Named: named, Country: country}
		_, err := w.service.AddPrecisionRule(ctx, friend.viewer, terms, uuid.Nil)
		return err
	}
	visit := func(on uuid.UUID, country string) error {
		place := osn.Place{Country: country, City: "plum", Venue: "plum", Latitude: new(1.0), Longitude: new(2.0)}
		return w.keep(friend, friend)(w.service.AddLocation(ctx, friend.viewer, on, place, publicAudience()))
	}
	var remark uuid.UUID
	return []func() error{
		func() error {
			err := errors.Join(rule("plum", precision.Venue, true), rule("fig", precision.Venue, false),
				w.keep(stranger, stranger)(w.service.Post(ctx, stranger.viewer, osn.Post{Text: "fig", Audience: publicAudience()})),
				w.keep(friend, friend)(w.service.Comment(ctx, friend.viewer, last(), "fig", nil)))
			remark = last()
			return err
		},
		func() error { return visit(remark, "fig") },
		func() error { return w.move(last(), "venue = 'pear'") },
		func() error { return visit(remark, "plum") },
		func() error { return w.move(last(), "venue = 'pear'") },
		func() error { return rule("plum", precision.Exact, true) },
		func() error { return w.move(last(), "latitude = 3") },
		func() error { return w.move(last(), "at = at - interval '1 second'") },
		func() error { return w.rename(friend) },
	}
}

// pointedCollecting are such moves for a friend's collections.
func (w *randomWorld) pointedCollecting() []func() error {
	ctx, friend, stranger := w.t.Context(), w.members[1], w.members[3]
	liked, circle, kept := w.collections[3].id, w.collections[4].id, w.collections[5].id
	rule := func(to uuid.UUID, text string) error {
		_, err := w.service.AddCollectionRules(ctx, friend.viewer, to, text)
		return err
	}
	return []func() error{
		func() error {
			return w.keep(stranger, stranger)(w.service.Post(ctx, stranger.viewer, osn.Post{Text: "fig", Audience: publicAudience()}))
		},
		func() error {
			return w.keep(friend, friend)(w.service.Post(ctx, friend.viewer, osn.Post{Text: "fig", Audience: publicAudience()}))
		},
		func() error { return rule(liked, `liked@bo($p) :- post@bo($p)`) },
		func() error { return w.backdateObject(w.made[len(w.made)-1].id, "1 microsecond") },
		func() error { return w.service.EditText(ctx, stranger.viewer, w.made[len(w.made)-2].id, "pear") },
		func() error { return rule(circle, `circle@bo($f) :- friend@di($f)`) },
		func() error { return w.rename(stranger) },
		func() error {
			_, err := w.service.TakeSnapshot(ctx, friend.viewer, kept)
			return err
		},
		func() error {
			_, err := w.service.ChangeCollection(ctx, friend.viewer, circle, osn.CollectionChange{Name: new("ring")})
			return err
		},
	}
}

// step makes one change. It tries until chance picks one that its member may make.
func (w *randomWorld) step() {
	changes := slices.Concat(w.additions(), w.revisions(), w.revisions())
	for made := false; !made; {
		made = w.attempt(oneOf(w.Rand, changes))
	}
}

func (w *randomWorld) attempt(change func(*caller) error) bool {
	err := change(oneOf(w.Rand, w.members))
	if _, refused := errors.AsType[*osn.Error](err); !refused {
		w.check(err)
	}
	return err == nil
}

func (w *randomWorld) additions() []func(*caller) error {
	return []func(*caller) error{
		w.publish,
		func(m *caller) error {
			friend := oneOf(w.Rand, w.members)
			return w.keep(friend, m)(w.service.WriteOnWall(w.t.Context(), m.viewer, uuid.MustParse(friend.id), osn.WallPost{Text: w.word()}))
		},
		func(m *caller) error {
			return w.keep(m, m)(w.service.Share(w.t.Context(), m.viewer, w.object().id, w.draft()))
		},
		func(m *caller) error {
			return w.keep(m, m)(w.service.Comment(w.t.Context(), m.viewer, w.object().id, w.word(), nil))
		},
		func(m *caller) error {
			return w.keep(m, m)(w.service.Like(w.t.Context(), m.viewer, w.object().id, nil))
		},
		func(m *caller) error {
			tagged := oneOf(w.Rand, w.members)
			return w.keep(tagged, m)(w.service.Tag(w.t.Context(), m.viewer, w.object().id, uuid.MustParse(tagged.id), labels.Unclassified))
		},
		func(*caller) error {
			on := w.object()
			place := osn.Place{Country: w.word(), City: w.word(), Venue: w.word(), Latitude: new(w.Float64()), Longitude: new(w.Float64())}
			return w.keep(on.owner, on.owner)(w.service.AddLocation(w.t.Context(), on.owner.viewer, on.id, place, w.audience()))
		},
	}
}

func (w *randomWorld) revisions() []func(*caller) error {
	ctx := w.t.Context()
	edit := func(*caller) error {
		o := w.object()
		return w.service.EditText(ctx, o.author.viewer, o.id, w.word())
	}
	profile := func(m *caller) error {
		_, err := w.service.SetProfileField(ctx, m.viewer, oneOf(w.Rand, worldFields), new(w.word()), new(w.audience()))
		return err
	}
	return []func(*caller) error{
		edit, edit, edit, profile, profile, profile, w.rename, w.backdate, w.changeTie, w.changePrecision, w.changeCollection,
		func(*caller) error {
			o := w.object()
			return w.service.SetAudience(ctx, o.owner.viewer, o.id, w.audience(), nil)
		},
		func(m *caller) error { return w.service.Delete(ctx, m.viewer, w.object().id) },
		func(m *caller) error {
			if w.IntN(2) == 0 {
				return w.service.SetAppCeiling(ctx, m.viewer, oneOf(w.Rand, []labels.Level{labels.VeryLow, labels.Medium}))
			}
			return w.service.SetFriendListAudience(ctx, w.members[w.IntN(3)].viewer, osn.Audience{
				Level: oneOf(w.Rand, []labels.Level{labels.Unclassified, labels.High}), Groups: []string{osn.FriendsGroup},
			})
		},
	}
}

func (w *randomWorld) publish(m *caller) error {
	return w.keep(m, m)(w.service.Post(w.t.Context(), m.viewer, w.draft()))
}

func (w *randomWorld) changeTie(m *caller) error {
	ctx, other := w.t.Context(), oneOf(w.Rand, w.members)
	id := uuid.MustParse(other.id)
	switch w.IntN(6) {
	case 0:
		return w.service.Block(ctx, m.viewer, id)
	case 1:
		return w.service.RemoveFriend(ctx, m.viewer, id)
	}
	if err := errors.Join(w.service.Unblock(ctx, m.viewer, id), w.service.RequestFriend(ctx, m.viewer, id, nil)); err != nil {
		return err
	}
	_, err := w.service.AcceptFriend(ctx, other.viewer, uuid.MustParse(m.id), nil)
	return err
}

func (w *randomWorld) changePrecision(m *caller) error {
	level := oneOf(w.Rand, []precision.Level{precision.None, precision.Country, precision.City, precision.Venue, precision.Exact})
	terms := osn.RuleTerms{Precision: level, Named: w.IntN(2) == 0, City: oneOf(w.Rand, []string{"", w.word()})}
	switch w.IntN(3) {
	case 0:
		return w.service.SetDefaultPrecision(w.t.Context(), m.viewer, level)
	case 1:
		terms.Group = osn.FriendsGroup
	default:
		terms.User = uuid.MustParse(w.members[0].id)
	}
	_, err := w.service.AddPrecisionRule(w.t.Context(), m.viewer, terms, uuid.Nil)
	return err
}

func (w *randomWorld) changeCollection(*caller) (err error) {
	c := oneOf(w.Rand, w.collections)
	if w.IntN(2) == 0 {
		_, err = w.service.TakeSnapshot(w.t.Context(), c.owner.viewer, c.id)
	} else {
		_, err = w.service.ChangeCollection(w.t.Context(), c.owner.viewer, c.id, osn.CollectionChange{Audience: new(w.audience())})
	}
	return err
}

// rename, backdate and move change what no use case can, since a world could have
// been made that way from the start.
func (w *randomWorld) rename(m *caller) error {
	_, err := w.pool.Exec(w.t.Context(), `UPDATE users SET name = $1 WHERE public_id = $2`, fmt.Sprint("Name ", w.Uint32()), m.id)
	return err
}

func (w *randomWorld) backdate(*caller) error { return w.backdateObject(w.object().id, "1 day") }

func (w *randomWorld) backdateObject(id uuid.UUID, by string) error {
	_, err := w.pool.Exec(w.t.Context(), `UPDATE objects SET created_at = created_at - $2::text::interval WHERE public_id = $1`, id, by)
	return err
}

func (w *randomWorld) move(location uuid.UUID, assignment string) error {
	_, err := w.pool.Exec(w.t.Context(), `UPDATE places SET `+assignment+` WHERE object_id = (SELECT id FROM objects WHERE public_id = $1)`, location)
	return err
}

func (w *randomWorld) keep(owner, author *caller) func(osn.Object, error) error {
	return func(o osn.Object, err error) error {
		if err == nil && !slices.ContainsFunc(w.made, func(m madeObject) bool { return m.id == o.ID }) {
			w.made = append(w.made, madeObject{o.ID, o.Type, owner, author})
		}
		return err
	}
}

func (w *randomWorld) object() madeObject { return oneOf(w.Rand, w.made) }
func (w *randomWorld) word() string       { return oneOf(w.Rand, worldWords) }

func (w *randomWorld) draft() osn.Post {
	kind := oneOf(w.Rand, []labels.Type{labels.Text, labels.Photo, labels.Video})
	return osn.Post{Type: kind, Text: w.word(), Audience: w.audience(), Shareable: true}
}

func publicAudience() osn.Audience {
	return osn.Audience{Level: labels.Unclassified, Groups: []string{osn.FriendsGroup}}
}

// audience is mostly wide, so that the app sees much, and sometimes above its ceiling.
func (w *randomWorld) audience() osn.Audience {
	a := publicAudience()
	if w.IntN(3) == 0 {
		a.Level = oneOf(w.Rand, []labels.Level{labels.Low, labels.Medium, labels.High})
	}
	return a
}
