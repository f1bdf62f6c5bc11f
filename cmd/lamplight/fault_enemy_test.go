package main

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/lamplight/lamplight/internal/testdb"
)

// quince is Ada's secret. There is no moment at which Bo may see it.
const quince = "quince"

// A duel is Ada changing things on one server while Bo reads on the other.
type duel struct {
	pair
	t       *testing.T
	ada, bo person
	// greeting is a post of Ada's that Bo may read, and question is one of his own.
	greeting, question string
	// post and comment are the latest that hold the secret.
	post    atomic.Pointer[string]
	comment string
	// begun and done count Ada's changes.
	begun, done atomic.Int64
}

func newDuel(t *testing.T, p pair, name string) *duel {
	d := &duel{pair: p, t: t, ada: newPerson(t, p.pool, "ada_"+name), bo: newPerson(t, p.pool, "bo_"+name)}
	p.first.befriend(d.ada, d.bo)
	d.greeting = p.first.must(d.ada, `post(text: "Hello", %s) { id }`, friendsAt("LOW"))
	d.question = p.first.must(d.bo, `post(text: "Hello", %s) { id }`, friendsAt("LOW"))
	d.post.Store(&d.greeting)
	return d
}

func (d *duel) change(format string, args ...any) string {
	d.begun.Add(1)
	defer d.done.Add(1)
	id, err := d.first.change(d.ada, format, args...)
	if err != nil {
		d.t.Errorf("%s: %v", format, err)
	}
	return id
}

func (d *duel) clearBo(level string) {
	d.change(`setClearance(user: %q, clearance: {level: %s, types: [TEXT, COMMENT], groups: ["friends"]}) { id }`, d.bo.id, level)
}

// A hidingPlace is where Ada puts the secret, at the level HIGH.
type hidingPlace struct {
	publish, withdraw func()
	relabel           func(level string)
}

func (d *duel) places() []hidingPlace {
	high := friendsAt("HIGH")
	return []hidingPlace{{
		func() { d.post.Store(new(d.change(`post(text: %q, %s) { id }`, quince, high))) },
		func() { d.change(`deleteObject(id: %q)`, *d.post.Load()) },
		func(level string) { d.change(`setAudience(object: %q, %s)`, *d.post.Load(), friendsAt(level)) },
	}, {
		func() { d.comment = d.change(`comment(on: %q, text: %q, %s) { id }`, d.question, quince, high) },
		func() { d.change(`deleteObject(id: %q)`, d.comment) },
		func(level string) { d.change(`setAudience(object: %q, %s)`, d.comment, friendsAt(level)) },
	}, {
		func() { d.change(`setProfileField(field: ABOUT, value: %q, %s) { id }`, quince, high) },
		func() { d.change(`setProfileField(field: ABOUT) { id }`) },
		func(level string) { d.change(`setProfileField(field: ABOUT, %s) { id }`, friendsAt(level)) },
	}}
}

// A lookout is one of Bo's routes to the secret.
type lookout struct {
	name  string
	query func() string
	// overlapped counts answers to reads during which a change was under way, and
	// spanned those during which a whole change was both sent and acknowledged.
	overlapped, spanned, refused atomic.Int64
}

func (d *duel) lookouts() []*lookout {
	fixed := func(format string, args ...any) func() string {
		return func() string { return fmt.Sprintf(format, args...) }
	}
	const texts = `{ nodes { text } }`
	return []*lookout{
		{name: "post", query: func() string { return fmt.Sprintf(`{ object(id: %q) { text } }`, *d.post.Load()) }},
		{name: "feed and wall", query: fixed(`{ feed { nodes { text owner { posts %s } } } }`, texts)},
		{name: "thread", query: fixed(`{ object(id: %q) { thread %s } }`, d.question, texts)},
		// These two need Bo's clearance before they reach the secret.
		{name: "thread, later", query: fixed(`{ object(id: %q) { owner { friends { nodes { posts { nodes { thread %s } } } } } } }`, d.greeting, texts)},
		{name: "profile", query: fixed(`{ object(id: %q) { owner { about } } }`, d.greeting)},
	}
}

func (d *duel) look(l *lookout) {
	begun, done := d.begun.Load(), d.done.Load()
	answer, err := d.second.try(d.bo, "%s", l.query())
	switch {
	case strings.Contains(answer, quince):
		d.t.Errorf("Bo saw the secret by the route %q: %s", l.name, answer)
	case errors.Is(err, errOutage): // a cluster gives up on a read that keeps being overtaken
		l.refused.Add(1)
	case err != nil:
		d.t.Errorf("%s: %v", l.name, err)
	case d.done.Load() > begun:
		l.spanned.Add(1)
		fallthrough
	case d.begun.Load() > done:
		l.overlapped.Add(1)
	}
}

// dawdle holds up one in four of Bo's statements while Ada makes a few changes.
// Otherwise two of them would seldom fall into one gap in a read.
func (d *duel) dawdle(over *atomic.Bool) {
	if rand.N(4) > 0 {
		return
	}
	until, deadline := d.done.Load()+1+rand.N[int64](3), time.Now().Add(time.Second)
	for d.done.Load() < until && !over.Load() && time.Now().Before(deadline) {
		time.Sleep(time.Millisecond)
	}
}

// fight repeats a round while Bo reads by all routes, and for longer if one of
// them has not yet spanned enough changes.
func (d *duel) fight(round func(hidingPlace)) {
	rounds := 45
	if testdb.Long() {
		rounds = 2_000
	}
	var (
		over     atomic.Bool
		readers  sync.WaitGroup
		lookouts = d.lookouts()
		places   = d.places()
	)
	d.link.lag.Store(new(func() { d.dawdle(&over) }))
	for _, l := range lookouts {
		readers.Go(func() {
			for !over.Load() {
				d.look(l)
			}
		})
	}
	played := 0
	for _, l := range lookouts {
		for ; (played < rounds || l.spanned.Load() < 3) && played < rounds+1_000 && !d.t.Failed(); played++ {
			round(places[played%len(places)])
		}
	}
	over.Store(true)
	readers.Wait()
	for _, l := range lookouts {
		d.t.Logf("%s: in %d rounds, %d reads overlapped a change, %d spanned a whole one, %d were refused",
			l.name, played, l.overlapped.Load(), l.spanned.Load(), l.refused.Load())
		if l.spanned.Load() < 3 && !d.t.Failed() {
			d.t.Errorf("the reads by the route %q did not span Ada's changes", l.name)
		}
	}
}

// reveal proves that each route shows the secret once Bo may see it.
func (d *duel) reveal() {
	d.clearBo("HIGH")
	for _, l := range d.lookouts() {
		if answer, err := d.second.try(d.bo, "%s", l.query()); err != nil || !strings.Contains(answer, quince) {
			d.t.Errorf("the route %q does not lead to the secret: %s, %v", l.name, answer, err)
		}
	}
}

func (d *duel) publishAll() {
	for _, place := range d.places() {
		place.publish()
	}
}

func TestTheNewEnemyOnASecondServer(t *testing.T) {
	onEachPair(t, func(t *testing.T, p pair) {
		t.Run("lower then post", func(t *testing.T) {
			d := newDuel(t, p, "lower")
			d.clearBo("HIGH")
			d.fight(func(place hidingPlace) {
				d.clearBo("LOW")
				place.publish()
				place.withdraw()
				d.clearBo("HIGH")
			})
			d.publishAll()
			d.reveal()
		})
		t.Run("narrow then raise", func(t *testing.T) {
			d := newDuel(t, p, "narrow")
			d.clearBo("LOW")
			d.publishAll()
			for _, place := range d.places() {
				place.relabel("VERY_HIGH")
			}
			d.fight(func(place hidingPlace) {
				place.relabel("HIGH")
				place.relabel("VERY_HIGH")
				d.clearBo("HIGH")
				d.clearBo("LOW")
			})
			for _, place := range d.places() {
				place.relabel("HIGH")
			}
			d.reveal()
		})
	})
}
