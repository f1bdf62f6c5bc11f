package conceal_test

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/lamplight/lamplight/apppermissions/conceal"
)

func seeded(seed uint64) *rand.Rand { return rand.New(rand.NewPCG(seed, 9)) }

func (w world) load() (p *conceal.Pruning, onLine map[int]int) {
	text, onLine := w.xml()
	return prune(document(text), w.ruleText()), onLine
}

// census counts what a property has met, so that it cannot pass by meeting nothing.
type census map[string]int

func (c census) require(t *testing.T, least int, kinds ...string) {
	t.Helper()
	t.Log(c)
	for _, kind := range kinds {
		if c[kind] < least {
			t.Errorf("only %d cases were %s", c[kind], kind)
		}
	}
}

func TestValidityAgreesWithTryingEveryExpansion(t *testing.T) {
	t.Parallel()
	met := census{}
	for seed := range rounds(700) {
		r := seeded(seed)
		w := randomWorld(r, 5+r.IntN(5))
		if len(w.pairs()) > 4 {
			continue
		}
		p, onLine := w.load()
		for range 12 {
			q := randomPath(r, 2, anyName...)
			answer, valid := q.eval(w.model, &w.whole, 1), true
			for g := range w.expansions() {
				valid = valid && q.eval(w.model, g, 1) == answer
			}
			got := p.Ask(query(q.text))
			if got.Reason == conceal.TestsValue {
				// In XML, unlike in the paper, a source with a value could hold a target, whose text would join its own.
				if u, v := onLine[got.Pair.Source.Line], onLine[got.Pair.Target.Line]; w.value[u] == "" || !w.restricts(got.Pair.Rule, u, v) {
					t.Fatalf("seed %d: %s tests no value of %v in\n%s", seed, q.text, got.Pair, w)
				}
				continue
			}
			if got.Valid != valid || got.Reason == conceal.TooCostly {
				t.Fatalf("seed %d: %s: valid is %v, but got %+v on\n%s", seed, q.text, valid, got, w)
			}
			if !valid {
				met["refused"]++
				if u, v := onLine[got.Pair.Source.Line], onLine[got.Pair.Target.Line]; !w.tells(q, u, v) || !w.restricts(got.Pair.Rule, u, v) {
					t.Fatalf("seed %d: %s does not depend on %v in\n%s", seed, q.text, got.Pair, w)
				}
				continue
			}
			var want []string
			for v := range answer.all() {
				want = append(want, w.value[v])
			}
			if len(got.Answer) != len(want) || !slices.Contains(want, "") && !slices.Equal(got.Answer, slices.Sorted(slices.Values(want))) {
				t.Fatalf("seed %d: %s gives %q, want %q, on\n%s", seed, q.text, got.Answer, want, w)
			}
			if answer != 0 {
				met["answered"]++
			}
		}
	}
	met.require(t, 150, "refused", "answered")
}

func (w world) restricts(rule conceal.Rule, u, v int) bool {
	return w.sources[rule.Line-1].has(u) && w.targets[rule.Line-1].has(v)
}

// tells reports whether an edge from u to v changes the answer in some expansion.
func (w world) tells(q expr, u, v int) bool {
	for g := range w.expansions() {
		for kind := range g {
			other := *g
			other[kind][u] ^= 1 << v
			if q.eval(w.model, g, 1) != q.eval(w.model, &other, 1) {
				return true
			}
		}
	}
	return false
}

// This is Proposition 1 on real documents, so it covers what expansions lack: text and order.
func TestRewiringChangesNoVerdictAndNoAnswer(t *testing.T) {
	t.Parallel()
	met := census{}
	for seed := range rounds(400) {
		r := seeded(seed)
		w := randomWorld(r, 7+r.IntN(3))
		if len(w.pairs()) > 12 {
			continue
		}
		twin := newWorld(pick(r, w.twins(^nodes(0))...), w.rules)
		if twin.whole == w.whole || twin.restricted != w.restricted {
			continue
		}
		// The model does not join values, so it cannot say what rules that compare a joined one select.
		if !twin.valuesAreLeaves() && strings.Contains(w.ruleText(), "=") {
			continue
		}
		for v, name := range w.name {
			if name < "x" && r.IntN(2) == 0 {
				w.value[v] = pick(r, "1", "2") // The twins share their values.
			}
		}
		for v, parent := range twin.parent {
			if parent != w.parent[v] && w.value[parent] != "" {
				met["moved beside text"]++
			}
		}
		before, _ := w.load()
		after, _ := twin.load()
		for range 20 {
			text := randomPath(r, 1, anyName...).text + pick(r, "", "", "", "[.='']", "[.=1]", "[not(*=2)]", "[.=//x]")
			got, want := after.Ask(query(text)), before.Ask(query(text))
			if got.Valid != want.Valid || got.Partial != want.Partial || !slices.Equal(got.Answer, want.Answer) {
				t.Fatalf("seed %d: %s gives %+v on\n%s\nbut %+v on\n%s", seed, text, want, w, got, twin.model)
			}
			if met[string(got.Reason)]++; got.Partial {
				met["partial"]++
			}
		}
	}
	met.require(t, 20, "", "partial", reveals, tests, "moved beside text")
}

func (m model) valuesAreLeaves() bool {
	return !slices.ContainsFunc(m.parent[1:], func(parent int) bool { return m.value[parent] != "" })
}

func TestCoherenceAgreesWithTheDefinitionAndMendsMend(t *testing.T) {
	t.Parallel()
	met := census{}
	for seed := range rounds(1_500) {
		r := seeded(seed)
		w := randomWorld(r, 6+r.IntN(mostNodes-5))
		p, onLine := w.load()
		report := p.Check()
		if report.Coherent != w.coherent() || report.Coherent != (len(report.Faults) == 0) {
			t.Fatalf("seed %d: got %+v on\n%s", seed, report, w)
		}
		if report.Coherent {
			met["coherent"]++
			continue
		}
		for _, f := range report.Faults {
			u, v, via := onLine[f.Source.Line], onLine[f.Target.Line], onLine[f.Via.Line]
			kind, joined := "transitive", w.joined(via, v)
			if f.Reverse {
				kind, joined = "reverse", w.joined(v, via)
			}
			if met[kind]++; !joined || !w.joined(u, via) || !w.hidden(u, v) || !w.restricts(f.Rule, u, v) {
				t.Fatalf("seed %d: %+v is no fault of\n%s", seed, f, w)
			}
		}
		mended := []string{w.ruleText()}
		for _, rule := range report.Mend {
			mended = append(mended, rule.String())
		}
		if text, _ := w.xml(); report.K != 1 || !prune(document(text), mended...).Check().Coherent {
			t.Fatalf("seed %d: k is %d, or %v do not mend\n%s", seed, report.K, report.Mend, w)
		}
	}
	met.require(t, 30, "coherent", "transitive", "reverse")
}

func TestTheRecipesForCoherence(t *testing.T) {
	t.Parallel()
	met := census{}
	everything := axis("//", descendant, false).then("", named("*"))
	for seed := range rounds(500) {
		r := seeded(seed)
		m, sources := randomModel(r, 12), randomPath(r, 1, "a", "b", "*")
		branch := axis("/", child, false).then("", named(pick(r, anyName...)))
		if w := newWorld(m, []modelRule{{sources, everything}}); !w.coherent() {
			t.Fatalf("seed %d: not coherent:\n%s", seed, w)
		}
		if w := newWorld(m, []modelRule{{sources, branch}, {sources, branch.then("", everything)}}); !w.sourcesNest() && w.pruned != w.whole {
			if met["apart"]++; !w.coherent() {
				t.Fatalf("seed %d: not coherent:\n%s", seed, w)
			}
		}
	}
	met.require(t, 20, "apart")
}

func TestKIsTheDefinitionsOrWhereSourcesNestNoMore(t *testing.T) {
	t.Parallel()
	met := census{}
	for seed := range rounds(1_500) {
		r := seeded(seed)
		w := randomWorld(r, 6+r.IntN(4))
		if seed%4 == 0 {
			w = interleavedWorld(r)
		}
		if !w.coherent() || len(w.pairs()) > 16 {
			continue
		}
		p, onLine := w.load()
		twins := w.twins(^nodes(0))
		for i, got := range p.Check().Rules {
			if w.targets[i] == 0 {
				continue
			}
			moving, defined := mostNodes, mostNodes
			for b := range w.targets[i].all() {
				moving, defined = min(moving, w.byMoving(i, b)), min(defined, concealment(twins, w.sources[i], b))
			}
			if got.K > defined || got.K < defined && !w.sourcesNest() || got.K < max(moving, w.byMoving(i, onLine[got.Weakest.Target.Line])) {
				t.Fatalf("seed %d: rule %d: got %+v; moving gives %d and the definition %d, on\n%s", seed, i+1, got, moving, defined, w)
			}
			switch {
			case got.K > moving:
				met["swapped"]++
			case got.K < defined:
				met["below the definition"]++
			case got.K > 1:
				met["concealed"]++
			default:
				met["disclosed"]++
			}
		}
	}
	met.require(t, 10, "concealed", "disclosed", "swapped")
}

func (w world) sourcesNest() bool {
	var sources nodes
	for _, s := range w.sources {
		sources |= s
	}
	return slices.ContainsFunc(slices.Collect(sources.all()), func(u int) bool { return w.whole[descendant][u]&sources != 0 })
}

// interleavedWorld conceals the middle of each chain a, b, x from both its ends, which stay joined.
func interleavedWorld(r *rand.Rand) world {
	m := model{[]int{-1, 0, 0}, []string{"r", "a", "a"}, make([]string, 9)}
	for len(m.parent) < len(m.value) {
		if parent := r.IntN(len(m.parent)); m.name[parent] < "x" {
			children := map[string][]string{"r": {"a"}, "a": {"b", "b", "b", "a"}, "b": {"x", "x", "x", "y", "b"}}
			m.parent, m.name = append(m.parent, parent), append(m.name, pick(r, children[m.name[parent]]...))
		}
	}
	all := func(name string) expr { return axis("//", descendant, false).then("", named(name)) }
	return newWorld(m, []modelRule{{all("a"), all("b")}, {all("a"), all("y")}, {all("b"), all("x")}})
}

// byMoving is k for one target, found by trying every place for each subtree between it and its nearest source.
func (w world) byMoving(rule, target int) int {
	k := 1
	for top := target; top == target || !w.sources[rule].has(top); top = w.parent[top] {
		k = max(k, concealment(w.twins(1<<top), w.sources[rule], target))
	}
	return k
}

// randomSchema allows about half of the edges that a model may have, and returns a source of conforming models.
func randomSchema(r *rand.Rand) (*conceal.Schema, func() model) {
	children := map[string][]string{"r": {"a", "b", "c"}}
	lines := []string{"r: a, b, c"}
	for _, parent := range []string{"a", "b", "c"} {
		children[parent] = slices.DeleteFunc([]string{"a", "b", "c", "x", "y"}, func(name string) bool { return r.IntN(3) > 0 == (name < "x") })
		lines = append(lines, parent+": "+strings.Join(children[parent], ", "))
	}
	return must(conceal.ParseSchema("schema", []byte(strings.Join(lines, "\n")))), func() model {
		m := model{[]int{-1}, []string{"r"}, []string{""}}
		for len(m.parent) < mostNodes {
			if parent := r.IntN(len(m.parent)); len(children[m.name[parent]]) > 0 {
				name, value := pick(r, children[m.name[parent]]...), ""
				if name >= "x" {
					value = pick(r, "1", "2")
				}
				m.parent, m.name, m.value = append(m.parent, parent), append(m.name, name), append(m.value, value)
			}
		}
		return m
	}
}

func TestWhatHoldsForASchemaHoldsForItsDocuments(t *testing.T) {
	t.Parallel()
	met := census{}
	for seed := range rounds(200) {
		r := seeded(seed)
		schema, conforming := randomSchema(r)
		modelRules := randomRules(r)
		ruleText := world{rules: modelRules}.ruleText()
		coherent, fault := schema.Coherent(rules(ruleText), nil)
		if !coherent && !strings.Contains(ruleText, "[") {
			// Without predicates the test is exact, so its longest path is an incoherent document.
			names := strings.Split(max(fault.Via.Path, fault.Target.Path), "/")[1:]
			chain := conceal.Element{Name: names[len(names)-1]}
			for _, name := range slices.Backward(names[:len(names)-1]) {
				chain = conceal.Element{Name: name, Children: []conceal.Element{chain}}
			}
			if d := must(conceal.NewDocument(chain)); schema.Admit(d) != nil || prune(d, ruleText).Check().Coherent {
				t.Fatalf("seed %d: %+v is no fault of\n%s%s", seed, fault, schema, ruleText)
			}
			met["incoherent"]++
		}
		var valid []conceal.Query
		for range 10 {
			q := query(randomPath(r, 2, anyName...).text + pick(r, "", "", "", "[.=1]"))
			if schema.Validate(q, rules(ruleText), nil).Valid {
				valid = append(valid, q)
			}
		}
		for range 8 {
			w := newWorld(conforming(), modelRules)
			if w.pruned == w.whole {
				continue
			}
			if coherent && !w.coherent() {
				t.Fatalf("seed %d: not coherent for\n%s%s", seed, schema, w)
			} else if coherent {
				met["coherent"]++
			}
			p, _ := w.load()
			for _, q := range valid {
				if got := p.Ask(q); !got.Valid {
					t.Fatalf("seed %d: %s gives %+v on\n%s%s", seed, q, got, schema, w)
				} else if len(got.Answer) > 0 {
					met["answered"]++
				}
			}
		}
	}
	met.require(t, 20, "coherent", "incoherent", "answered")
}
