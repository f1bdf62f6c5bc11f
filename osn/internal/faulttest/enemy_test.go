package faulttest

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/google/uuid"

	"github.com/lamplight/lamplight/internal/testdb"
	"github.com/lamplight/lamplight/labels"
	"github.com/lamplight/lamplight/osn"
)

// The new enemy is a reader who is judged by an old label and shown new content,
// or the reverse. In these stories there is no moment at which Bo may see the secret.
const secret = "quince"

type story struct {
	// change happens at one gap in Bo's read, and undo at the same or a later one.
	change, undo func()
	// reveal lets Bo see the secret, to prove that look could have shown it.
	reveal func()
	look   look
}

// A look is a read of Bo's.
type look func(context.Context, *osn.Snapshot) outcome

// A scene has three friends of each other, of whom Ada is an admin.
type scene struct {
	*site
	ada, bo, cy member
}

func (s *site) scene(number int) scene {
	named := func(name string) member {
		return s.member(osn.NewMember{Handle: fmt.Sprint(name, number), Admin: name == "ada"})
	}
	c := scene{s, named("ada"), named("bo"), named("cy")}
	s.befriend(c.ada, c.bo)
	s.befriend(c.ada, c.cy)
	s.befriend(c.bo, c.cy)
	return c
}

func (c scene) clearBo(level labels.Level) {
	must(c.SetClearance(c.ctx, c.ada.v, c.bo.ID, clearedTo(level)))
}

// sees reports whether Bo's read, made under ctx, shows him the secret.
func (c scene) sees(ctx context.Context, look look) bool {
	c.t.Helper()
	var got outcome
	err := c.Read(ctx, c.bo.v, func(snap *osn.Snapshot) error {
		got = look(ctx, snap)
		return got.err()
	})
	if errors.Is(err, osn.ErrNotFound) {
		return false
	}
	c.ok(err)
	return strings.Contains(string(must(json.Marshal(got))), secret)
}

// tell tries a story with its change and its undoing at each pair of gaps between
// Bo's batches. The last gap is after the read.
func (c scene) tell(story story) {
	for first, gaps := 0, 1; first < gaps; first++ {
		for second, last := first, first; second <= last; second++ {
			batches := 0
			at := func(gap int) {
				if gap == first {
					story.change()
				}
				if gap == second {
					story.undo()
				}
			}
			if c.sees(testdb.Intercept(c.ctx, func([]string) error { at(batches); batches++; return nil }), story.look) {
				c.t.Fatalf("Bo saw the secret, with the change before batch %d and its undoing before batch %d", first+1, second+1)
			}
			for gap := batches; gap <= second; gap++ {
				at(gap)
			}
			if first == 0 && second == 0 {
				gaps = batches
			}
			// A read that starts again has the same gaps once more.
			if last = gaps; testdb.Long() {
				last = max(gaps, batches)
			}
		}
	}
	if story.reveal(); !c.sees(c.ctx, story.look) {
		c.t.Error("the read would not have shown the secret to anyone")
	}
}

// A route is something of Ada's, at first of level High, and a way to read it.
type route struct {
	// publish puts the secret there, and withdraw takes it away.
	publish, withdraw func()
	relabel           func(labels.Level)
	look              look
}

// made is a route on which each secret is a new object.
func (c scene) made(create func() osn.Object, look look) route {
	var id uuid.UUID
	return route{
		func() { id = create().ID },
		func() { c.ok(c.Delete(c.ctx, c.ada.v, id)) },
		func(level labels.Level) { c.ok(c.SetAudience(c.ctx, c.ada.v, id, friendsAt(level), nil)) },
		look,
	}
}

// edited is a route to a post whose id Bo knows beforehand.
func (c scene) edited(text string) route {
	id := c.post(c.ada, "Nothing yet", labels.High).ID
	return route{
		func() { c.ok(c.EditText(c.ctx, c.ada.v, id, text)) },
		func() { c.ok(c.EditText(c.ctx, c.ada.v, id, "Nothing now")) },
		func(level labels.Level) { c.ok(c.SetAudience(c.ctx, c.ada.v, id, friendsAt(level), nil)) },
		func(ctx context.Context, snap *osn.Snapshot) outcome { return of(snap.Object(ctx, id)) },
	}
}

func (c scene) posted(look look) route {
	return c.made(func() osn.Object { return c.post(c.ada, secret, labels.High) }, look)
}

func (c scene) commented(look func(context.Context, *osn.Snapshot, []osn.Object) outcome) route {
	top := c.post(c.bo, "Any news?", labels.Low)
	return c.made(func() osn.Object { return must(c.Comment(c.ctx, c.ada.v, top.ID, secret, new(friendsAt(labels.High)))) },
		func(ctx context.Context, snap *osn.Snapshot) outcome { return look(ctx, snap, []osn.Object{top}) })
}

var routes = map[string]func(scene) route{
	"post":      func(c scene) route { return c.edited(secret) },
	"long post": func(c scene) route { return c.edited(strings.Repeat(secret+" ", 1000)) },
	"feed": func(c scene) route {
		return c.posted(func(ctx context.Context, snap *osn.Snapshot) outcome {
			return of(snap.Feed(ctx, labels.AllTypes, false, page))
		})
	},
	"wall": func(c scene) route {
		return c.posted(func(ctx context.Context, snap *osn.Snapshot) outcome {
			return of(snap.Walls(ctx, []osn.Member{c.ada.Member}, labels.AllTypes, page))
		})
	},
	"thread": func(c scene) route {
		return c.commented(func(ctx context.Context, snap *osn.Snapshot, tops []osn.Object) outcome {
			return of(snap.Threads(ctx, tops, page))
		})
	},
	"notification": func(c scene) route {
		return c.commented(func(ctx context.Context, snap *osn.Snapshot, _ []osn.Object) outcome {
			return of(snap.Notifications(ctx, osn.Page{First: 20}))
		})
	},
	"profile": func(c scene) route {
		set := func(value *string, audience *osn.Audience) {
			must(c.SetProfileField(c.ctx, c.ada.v, osn.About, value, audience))
		}
		return route{
			func() { set(new(secret), new(friendsAt(labels.High))) },
			func() { set(new(""), nil) },
			func(level labels.Level) { set(nil, new(friendsAt(level))) },
			func(ctx context.Context, snap *osn.Snapshot) outcome {
				return of(snap.Profiles(ctx, []osn.Member{c.ada.Member}))
			},
		}
	},
}

var orders = map[string]func(scene, route) story{
	"lower then post": func(c scene, r route) story {
		c.clearBo(labels.High)
		earlier := c.post(c.ada, "Hello", labels.Low)
		return story{
			change: func() { c.clearBo(labels.Low); r.publish() },
			undo:   func() { r.withdraw(); c.clearBo(labels.High) },
			reveal: r.publish,
			look: func(ctx context.Context, snap *osn.Snapshot) outcome {
				must(snap.Object(ctx, earlier.ID)) // which loads his clearance early
				return r.look(ctx, snap)
			},
		}
	},
	"narrow then raise": func(c scene, r route) story {
		c.clearBo(labels.High) // so that he is notified, though he does not look yet
		r.publish()
		c.clearBo(labels.Low)
		return story{
			change: func() { r.relabel(labels.VeryHigh); c.clearBo(labels.High) },
			undo:   func() { c.clearBo(labels.Low); r.relabel(labels.High) },
			reveal: func() { c.clearBo(labels.High) },
			look:   r.look,
		}
	},
}

func TestTheNewEnemyAtEachGap(t *testing.T) {
	inEachLayout(t, func(t *testing.T, open layout) {
		s, scenes := newSite(t, open), 0
		run := func(name string, write func(scene) story) {
			t.Run(name, func(t *testing.T) {
				scenes++
				c := (&site{s.Service, t, t.Context(), s.pool}).scene(scenes)
				c.tell(write(c))
			})
		}
		for order, write := range orders {
			for name, route := range routes {
				run(order+"/"+name, func(c scene) story { return write(c, route(c)) })
			}
		}
		for name, write := range sideDoors {
			run(name, write)
		}
	})
}
