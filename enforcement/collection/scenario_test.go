package collection_test

import (
	"fmt"
	"iter"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/lamplight/lamplight/enforcement/collection"
	"github.com/lamplight/lamplight/objects"
)

type storedFact struct {
	collection.Fact
	says map[objects.UserID]set
}

type storedCollection struct {
	*collection.Definition
	readers set
	granted objects.UserID
}

// scenario is a random world with a random program.
type scenario struct {
	*rand.Rand
	t           testing.TB
	seed        uint64
	hides       bool
	facts       []storedFact
	collections []*storedCollection
}

// cast is the people who own things. Sue only reads.
const cast = 4

var columns = map[string]string{"friend": "u", "photo": "p", "tag": "pu", "people": "u", "album": "p", "pairs": "uu"}

func scenarios(t testing.TB, count uint64, hides bool) iter.Seq[*scenario] {
	if os.Getenv("LAMPLIGHT_TEST_LONG") != "" {
		count *= 30
	}
	return func(yield func(*scenario) bool) {
		for seed := uint64(0); seed < count && !t.Failed() && yield(newScenario(t, seed, hides)); {
			seed++
		}
	}
}

func newScenario(t testing.TB, seed uint64, hides bool) *scenario {
	s := &scenario{Rand: rand.New(rand.NewPCG(seed, 8)), t: t, seed: seed, hides: hides}
	for range 40 {
		if f := s.fact(); !s.has(f.Fact) {
			s.facts = append(s.facts, f)
		}
	}
	w := &world{t: t}
	for _, name := range []string{"people", "album", "pairs"} {
		for owner := alice; owner <= cast; owner++ {
			c := &storedCollection{w.collection(name, owner, everyone), s.readers(), s.person()}
			for range 1 + s.IntN(2) {
				w.rule(c.Definition, []objects.UserID{owner, s.person()}[s.IntN(2)], s.rule(name))
			}
			s.collections = append(s.collections, c)
		}
	}
	return s
}

func (s *scenario) has(f collection.Fact) bool {
	return slices.ContainsFunc(s.facts, func(g storedFact) bool { return g.Fact == f })
}

func (s *scenario) person() objects.UserID { return 1 + objects.UserID(s.IntN(cast)) }

func (s *scenario) readers() set { return all & set(s.Uint32()|s.Uint32()|s.Uint32()) }

func (s *scenario) fact() storedFact {
	a, b, id := s.person(), s.person(), objects.ID(1+s.IntN(2))
	return []storedFact{
		{friend(a, b), map[objects.UserID]set{a: s.readers(), b: s.readers()}},
		{photo(a, id), map[objects.UserID]set{a: s.readers()}},
		{tag(a, id, b), map[objects.UserID]set{a: s.readers(), b: s.readers()}},
	}[s.IntN(3)]
}

// rule writes a valid rule, in which $u0 stands for the owner.
func (s *scenario) rule(name string) string {
	bound := map[rune][]string{'u': {"$u0"}}
	known := func(kind rune) string {
		if kind == 'u' && s.IntN(4) == 0 {
			return handle(s.person())
		}
		if len(bound[kind]) == 0 {
			return `"` + postID + `"`
		}
		return bound[kind][s.IntN(len(bound[kind]))]
	}
	var body []string
	for range 1 + s.IntN(3) {
		relation := []string{"friend", "friend", "photo", "tag", "people", "album", "pairs"}[s.IntN(7)]
		peer := known('u')
		var args []string
		for _, kind := range columns[relation] {
			arg := known(kind)
			if s.IntN(4) > 0 {
				arg = fmt.Sprintf("$%c%d", kind, 1+s.IntN(2))
				bound[kind] = append(bound[kind], arg)
			}
			args = append(args, arg)
		}
		atom := fmt.Sprintf("%s@%s(%s)", relation, peer, strings.Join(args, ", "))
		if s.hides && s.IntN(4) == 0 {
			atom = "[HIDE " + atom + "]"
		}
		body = append(body, atom)
	}
	var head []string
	for _, kind := range columns[name] {
		head = append(head, known(kind))
	}
	return fmt.Sprintf("%s@$u0(%s) :- %s", name, strings.Join(head, ", "), strings.Join(body, ", "))
}

func (s *scenario) world() *world {
	w := &world{t: s.t}
	for _, f := range s.facts {
		var says []collection.Say
		for who, readers := range f.says {
			says = append(says, say(who, readers.audience()))
		}
		w.Add(f.Fact, says...)
	}
	for _, c := range s.collections {
		w.Define(c.Definition, c.readers.audience(), c.granted)
	}
	return w
}

// readings yields each collection with each viewer whom its label admits.
func (s *scenario) readings() iter.Seq2[*storedCollection, objects.UserID] {
	return func(yield func(*storedCollection, objects.UserID) bool) {
		for _, c := range s.collections {
			for viewer := alice; viewer < others; viewer++ {
				if (c.readers|just(c.Owner))&just(viewer) != 0 && !yield(c, viewer) {
					return
				}
			}
		}
	}
}
