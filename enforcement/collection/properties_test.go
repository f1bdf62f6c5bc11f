package collection_test

import (
	"context"
	"fmt"
	"math"
	"reflect"
	"slices"
	"testing"

	"github.com/lamplight/lamplight/enforcement/collection"
	"github.com/lamplight/lamplight/objects"
)

func TestRandomProgramsAgreeWithTheModel(t *testing.T) {
	t.Parallel()
	items, nested, hiding := 0, 0, 0
	for s := range scenarios(t, 60, true) {
		w, rows := s.world(), s.model()
		for c, viewer := range s.readings() {
			result := w.read(c.Definition, viewer)
			if got, want := itemsOf(result), modelItems(rows, c, viewer); !slices.Equal(got, want) || len(result.LeftOut) > 0 {
				t.Fatalf("seed %d: %s sees %v in %s@%s without %v, want %v", s.seed, handle(viewer), got, c.Name, handle(c.Owner), result.LeftOut, want)
			}
			for _, item := range result.Items() {
				steps := result.Why(item.Values...)
				s.checkDerivation(rows, viewer, item, steps)
				items++
				nested += min(1, len(steps)-1)
				if steps[0].Hides {
					hiding++
				}
			}
		}
	}
	if items < 1000 || nested < 100 || hiding < 100 {
		t.Errorf("only %d items, %d from other collections and %d with hidden atoms", items, nested, hiding)
	}
}

// checkDerivation requires steps to show the open atoms of their rules, and only what the viewer reads.
func (s *scenario) checkDerivation(rows []modelRow, viewer objects.UserID, item collection.Item, steps []collection.Step) {
	s.t.Helper()
	if !reflect.DeepEqual(steps[0].Item, item) {
		s.t.Fatalf("seed %d: the derivation of %v starts with %v", s.seed, item, steps[0])
	}
	for _, step := range steps {
		c := s.collections[slices.IndexFunc(s.collections, func(c *storedCollection) bool { return c.ID == step.Collection })]
		rule := c.Rules[slices.IndexFunc(c.Rules, func(r collection.Contribution) bool { return r.ID == step.Rule })]
		open := slices.DeleteFunc(slices.Clone(rule.Rule.Body), func(a collection.Atom) bool { return a.Mark == collection.Hide })
		readable := slices.Contains(modelItems(rows, c, viewer), fmt.Sprint(step.Values))
		for _, f := range step.Facts {
			readable = readable && slices.ContainsFunc(s.facts, func(g storedFact) bool { return g.Fact == f && baseRow(g).read&just(viewer) != 0 })
		}
		if !readable || step.Author != rule.Author || len(step.Facts)+len(step.Uses) != len(open) || step.Hides != (len(open) < len(rule.Rule.Body)) {
			s.t.Fatalf("seed %d: %s is shown %+v for %v", s.seed, handle(viewer), step, rule.Rule)
		}
	}
}

// careless is a source that ignores limits, and answers in a random order.
type careless struct {
	*world
	scenario *scenario
}

func (c careless) Facts(ctx context.Context, queries []collection.Query) ([][]collection.Fact, error) {
	for i := range queries {
		queries[i].Limit = math.MaxInt
	}
	answers, err := c.world.Facts(ctx, queries)
	for _, facts := range answers {
		c.scenario.Shuffle(len(facts), func(i, j int) { facts[i], facts[j] = facts[j], facts[i] })
	}
	return answers, err
}

func TestWhatAViewerCannotReadChangesNothing(t *testing.T) {
	t.Parallel()
	limited, whole := 0, 0
	for s := range scenarios(t, 200, false) {
		viewer, steps := objects.UserID(1+s.IntN(5)), 3+s.IntN(30)
		var asked []*collection.Definition
		for c, reader := range s.readings() {
			if reader == viewer {
				asked = append(asked, c.Definition)
			}
		}
		receive := func(source collection.Source) (received []string) {
			for batch := range slices.Chunk(asked, 1+int(s.seed%2)) {
				results, err := collection.Evaluator{Source: source, Viewer: viewer, Steps: steps}.Evaluate(t.Context(), batch...)
				if err != nil {
					t.Fatal(err)
				}
				for _, r := range results {
					received = append(received, fmt.Sprint(r.Partial, r.LeftOut))
					for _, item := range r.Items() {
						received = append(received, fmt.Sprint(r.Why(item.Values...)))
					}
					limited += min(1, len(r.LeftOut))
					whole += 1 - min(1, len(r.LeftOut))
				}
			}
			return received
		}
		before := s.world()
		want := receive(before)

		s.facts = slices.DeleteFunc(s.facts, func(f storedFact) bool { return baseRow(f).read&just(viewer) == 0 })
		s.collections = slices.DeleteFunc(s.collections, func(c *storedCollection) bool { return !slices.Contains(asked, c.Definition) })
		for range s.IntN(60) {
			if f := s.fact(); !s.has(f.Fact) {
				f.says[f.Peer] &^= just(viewer)
				s.facts = append(s.facts, f)
			}
		}
		after := s.world()
		if got := receive(careless{after, s}); !slices.Equal(got, want) || after.calls != before.calls {
			t.Fatalf("seed %d: %s receives\n%v in %d calls, and before\n%v in %d", s.seed, handle(viewer), got, after.calls, want, before.calls)
		}
	}
	if limited < 200 || whole < 200 {
		t.Errorf("%d readings met a limit and %d did not; the test needs both", limited, whole)
	}
}

func TestGrantShowsAManagerNothingButTheirOwnFacts(t *testing.T) {
	t.Parallel()
	found, others := 0, 0
	for s := range scenarios(t, 60, true) {
		manager := s.person()
		for _, c := range s.collections {
			c.granted = manager
		}
		opened := func() (items []string) {
			w := s.world()
			for _, c := range s.collections {
				first, second := s.frozen(w, c)
				for _, inner := range []*collection.Definition{c.Definition, first, second} {
					w.Define(inner, only(), manager)
					mine, args := w.collection(c.Name+"Mine", manager, everyone), map[int]string{1: "$a", 2: "$a, $b"}[len(columns[c.Name])]
					w.rule(mine, manager, fmt.Sprintf("%s@$o(%s) :- [HIDE %s@%s(%[2]s)]", mine.Name, args, inner.Name, handle(c.Owner)))
					items = append(items, itemsOf(w.read(mine, manager))...)
					w.Define(inner, c.readers.audience(), manager)
				}
			}
			return items
		}
		with, facts := opened(), len(s.facts)
		s.facts = slices.DeleteFunc(s.facts, func(f storedFact) bool { return !f.OwnedBy(manager) })
		if without := opened(); !slices.Equal(with, without) {
			t.Fatalf("seed %d: %s finds %v, and %v without other people's facts", s.seed, handle(manager), with, without)
		}
		found, others = found+len(with), others+facts-len(s.facts)
	}
	if found < 100 || others < 100 {
		t.Errorf("only %d items, and %d facts of other people's", found, others)
	}
}

func subset(a, b []string) bool {
	return !slices.ContainsFunc(a, func(x string) bool { return !slices.Contains(b, x) })
}

// frozen returns a snapshot of c under another name, and one of that snapshot.
func (s *scenario) frozen(w *world, c *storedCollection) (first, second *collection.Definition) {
	first, second = w.collection(c.Name+"Then", c.Owner, everyone), w.collection(c.Name+"Again", c.Owner, everyone)
	for _, r := range c.Rules {
		r.Rule.Body = slices.Clone(r.Rule.Body)
		for i, atom := range r.Rule.Body {
			r.Rule.Body[i].Mark = map[collection.Mark]collection.Mark{0: collection.Preserve}[atom.Mark]
		}
		first.Rules = append(first.Rules, r)
	}
	w.freeze(first)
	args := map[int]string{1: "$a", 2: "$a, $b"}[len(columns[c.Name])]
	w.snapshot(second, c.Owner, fmt.Sprintf("%s@$o(%s) :- [PRESERVE %s@$o(%[2]s)]", second.Name, args, first.Name))
	return first, second
}

func TestASnapshotShowsWhatWasReadableThenAndStillIs(t *testing.T) {
	t.Parallel()
	for _, hides := range []bool{false, true} {
		seen, lost := 0, 0
		for s := range scenarios(t, 25, hides) {
			w, then := s.world(), s.model()
			snapshots := map[*storedCollection][2]*collection.Definition{}
			for _, c := range s.collections {
				first, second := s.frozen(w, c)
				snapshots[c] = [2]*collection.Definition{first, second}
			}
			// A snapshot must hold all that is in least, and nothing that is not in most.
			check := func(when string, least, most []modelRow) {
				w := s.world()
				for c, viewer := range s.readings() {
					w.Define(snapshots[c][0], everyone)
					for _, d := range snapshots[c] {
						result := w.read(d, viewer)
						if got := itemsOf(result); !subset(modelItems(least, c, viewer), got) || !subset(got, modelItems(most, c, viewer)) {
							t.Fatalf("seed %d, %s: %s sees %v in %s@%s, want from %v to %v", s.seed, when, handle(viewer), got, d.Name, handle(d.Owner),
								modelItems(least, c, viewer), modelItems(most, c, viewer))
						}
					}
					seen += len(modelItems(least, c, viewer))
					lost += len(modelItems(then, c, viewer)) - len(modelItems(least, c, viewer))
				}
			}
			check("at once", then, then)

			for _, f := range s.facts {
				f.says[f.Peer] &= s.readers()
			}
			for _, c := range s.collections {
				c.readers &= s.readers()
			}
			removed := s.facts[:3]
			s.facts = s.facts[3:]
			now := s.model()
			most := now
			if hides {
				most = then // what is the hider's own need not last
			}
			check("narrowed", now, most)

			s.facts = append(s.facts, removed...)
			for _, f := range s.facts {
				clear(f.says)
			}
			check("opened", now, then)
		}
		if seen < 500 || lost < 100 {
			t.Errorf("only %d items were seen, and %d lost", seen, lost)
		}
	}
}
