package modeltest

import (
	"bytes"
	"flag"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/google/uuid"
	"github.com/jackc/pgx/v5/pgxpool"

	"github.com/lamplight/lamplight/internal/testdb"
	"github.com/lamplight/lamplight/osn"
)

const (
	usualHistories = 6
	rounds         = 3
	movesPerRound  = 160
)

var histories = flag.Int("histories", usualHistories, "how many random histories to play")

func TestMain(m *testing.M) { testdb.Main(m) }

func TestRandomHistoriesAgreeWithTheModel(t *testing.T) {
	playHistories(t, *histories, usualHistories, append(cornersOf(readingCorners, moves), remadeGroup), func(h *history) {
		for range rounds {
			h.play(moves, movesPerRound)
			h.compareAll()
		}
	})
}

// playHistories plays n of them. If those are at least as many as usual, they must
// reach every corner.
func playHistories(t *testing.T, n, usual int, corners []string, play func(*history)) {
	played := make(chan tally, max(n, 0))
	t.Cleanup(func() {
		if !t.Failed() && len(played) >= usual {
			close(played)
			expectEveryCorner(t, corners, played)
		}
	})
	for seed := range n {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			t.Parallel()
			h := newHistory(t, uint64(seed))
			play(h)
			played <- h.reached
		})
	}
}

// A history is one model world and one real site, kept in step.
type history struct {
	*testing.T
	world
	dice    *rand.Rand
	pool    *pgxpool.Pool
	site    *osn.Service
	reached tally
	// log is what has happened, to be shown on failure.
	log []string
	// outcome is how the site answered the last move.
	outcome string

	members map[*person]osn.Member
	viewers map[viewer]osn.Viewer
	tokens  map[*person]string
	// objects holds each thing as its maker got it, however stale that is now.
	objects map[*thing]osn.Object
	names   map[uuid.UUID]string
	// made holds every rule that there has been, and rules their ids.
	made  []*rule
	rules map[*rule]uuid.UUID
}

func newHistory(t *testing.T, seed uint64) *history {
	database := testdb.New
	if seed%4 == 3 {
		database = testdb.AsCluster
	}
	pool := database(t)
	h := &history{
		T: t, dice: rand.New(rand.NewPCG(seed, 0)), pool: pool, site: osn.New(pool), reached: tally{},
		members: map[*person]osn.Member{}, viewers: map[viewer]osn.Viewer{}, tokens: map[*person]string{},
		objects: map[*thing]osn.Object{}, names: map[uuid.UUID]string{}, rules: map[*rule]uuid.UUID{},
	}
	t.Cleanup(func() {
		switch {
		case t.Failed() && testing.Verbose():
			t.Log("the history:\n" + strings.Join(h.log, "\n"))
		case t.Failed():
			t.Log("the last moves (-v shows all):\n" + strings.Join(h.log[max(0, len(h.log)-10):], "\n"))
		}
	})
	for _, name := range []string{"Ada Marsh", "Bo Maré", "Cy Moss", "Di Adams", "Ed Marsh", "Flo Boyd"} {
		h.join(newPerson(words(name)[0], name))
	}
	h.openingMoves()
	return h
}

func (h *history) join(p *person) {
	member, err := h.site.AddMember(h.Context(), osn.NewMember{Handle: p.handle, Name: p.name})
	h.must(err)
	h.people = append(h.people, p)
	h.members[p], h.names[member.ID] = member, p.handle
	h.viewers[viewer{p, false}], err = h.site.ActAs(h.Context(), p.handle)
	h.must(err)
	h.must(h.connectApp(viewer{p, false}, osn.Grant{}))
}

func (h *history) connectApp(v viewer, g osn.Grant) error {
	token, err := h.site.AppToken(h.Context(), h.as(v), "app", g)
	if err != nil {
		return err
	}
	h.tokens[v.person] = token
	return nil
}

// as signs v in afresh, as each request does.
func (h *history) as(v viewer) osn.Viewer {
	if !v.app {
		return h.viewers[v]
	}
	app, err := h.site.Authenticate(h.Context(), h.tokens[v.person])
	h.must(err)
	return app
}

func (h *history) must(err error) {
	h.Helper()
	if err != nil {
		h.Fatal(err)
	}
}

func (h *history) note(format string, args ...any) {
	h.log = append(h.log, fmt.Sprintf(format, args...))
}

// expect holds the site's answer to the last move against the model's.
func (h *history) expect(want faults, err error) {
	h.Helper()
	got := "ok"
	if err != nil {
		got = string(osn.Describe(err).Code)
	}
	h.log[len(h.log)-1] += ": " + got
	h.outcome = got
	if len(want) == 0 && err != nil || len(want) > 0 && !set(want).has(got) {
		h.Fatalf("%s (%v), but the model finds the faults %v", h.log[len(h.log)-1], err, want)
	}
}

// expectOn is expect for a move that names an object or member. Where that is
// hidden, the answer must be the very one that an unknown id gets.
func (h *history) expectOn(id uuid.UUID, want faults, do func(uuid.UUID) error) {
	h.Helper()
	err := do(id)
	h.expect(want, err)
	if set(want).has(notFound) {
		if absent := do(uuid.New()); absent == nil || osn.Describe(absent) != osn.Describe(err) {
			h.Fatalf("%s (%v), but an unknown id gets %v", h.log[len(h.log)-1], err, absent)
		}
	}
}

// keep pairs what the model made with what the site made.
func (h *history) keep(t *thing, o osn.Object) {
	h.Helper()
	if t == nil {
		return
	}
	if first, again := h.objects[t]; again {
		h.same("the object made twice", h.names[o.ID], h.names[first.ID])
		return
	}
	h.objects[t], h.names[o.ID] = o, fmt.Sprintf("%s#%d", t.kind, len(h.objects))
	h.log[len(h.log)-1] += ", " + h.name(t)
	h.same("the new object", fmt.Sprint(o.Type, o.IsCopy), fmt.Sprint(t.kind, " ", t.source != nil))
}

func (h *history) name(t *thing) string { return h.names[h.objects[t].ID] }

func (h *history) byID(people []*person) []*person {
	return slices.SortedFunc(slices.Values(people), func(a, b *person) int {
		x, y := h.members[a].ID, h.members[b].ID
		return bytes.Compare(x[:], y[:])
	})
}

func (h *history) same(what, got, want string) {
	if got != want {
		h.Helper()
		h.Fatalf("%s:\n site: %s\nmodel: %s", what, got, want)
	}
}
