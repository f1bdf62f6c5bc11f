package apppermissions_test

import (
	"slices"
	"strings"
	"testing"

	ap "github.com/lamplight/lamplight/apppermissions"
)

// A fixture is a schema, with shorthands that fail the test on bad text.
type fixture struct {
	t      testing.TB
	schema *ap.Schema
}

func newFixture(t testing.TB, relations string) fixture {
	t.Helper()
	schema, err := ap.ParseSchema("schema", []byte(relations))
	if err != nil {
		t.Fatal(err)
	}
	return fixture{t, schema}
}

func (f fixture) queries(text string) []ap.Query {
	f.t.Helper()
	queries, err := f.schema.ParseQueries("queries", []byte(text))
	if err != nil {
		f.t.Fatal(err)
	}
	return queries
}

func (f fixture) views(text string) []ap.View {
	f.t.Helper()
	views, err := f.schema.ParseViews("views", []byte(text))
	if err != nil {
		f.t.Fatal(err)
	}
	return views
}

func (f fixture) labeler(views []ap.View) *ap.Labeler {
	f.t.Helper()
	labeler, err := ap.NewLabeler(views...)
	if err != nil {
		f.t.Fatal(err)
	}
	return labeler
}

func (f fixture) policy(labeler *ap.Labeler, partitions ...[]string) ap.Policy {
	f.t.Helper()
	policy, err := labeler.Policy(partitions...)
	if err != nil {
		f.t.Fatal(err)
	}
	return policy
}

func equivalent(a, b []ap.View) bool { return ap.Below(a, b) && ap.Below(b, a) }

// paperViews are those of Figures 1, 3 and 4, and of Examples 5.1 and 5.3.
var paperViews = map[string]string{
	"V1": "(x, y) :- M(x, y)", "V2": "(x) :- M(x, y)", "V4": "(y) :- M(x, y)", "V5": "() :- M(x, y)",
	"V3": "(x, y, z) :- C(x, y, z)",
	"V6": "(x, y) :- C(x, y, z)", "V7": "(x, z) :- C(x, y, z)", "V8": "(y, z) :- C(x, y, z)",
	"V9": "(x) :- C(x, y, z)", "V10": "(y) :- C(x, y, z)", "V11": "(z) :- C(x, y, z)", "V12": "() :- C(x, y, z)",
	"V13": "() :- M(9, 'Jim')", "V14": "() :- M(x, y)", "V15": "() :- M(z, z)",
}

type paper struct{ fixture }

func newPaper(t testing.TB) paper {
	return paper{newFixture(t, "relation M(time, person). relation C(person, email, position).")}
}

// set returns the paper's views by name.
func (p paper) set(names string) []ap.View {
	var text strings.Builder
	for name := range strings.FieldsSeq(names) {
		text.WriteString(name + paperViews[name] + "\n")
	}
	return p.views(text.String())
}

func (p paper) query(name string) ap.Query { return p.set(name)[0].Query() }

func TestFigure1MeetingsAndContacts(t *testing.T) {
	p := newPaper(t)
	labeler := p.labeler(p.set("V1 V2 V3"))
	policy := p.policy(labeler, []string{"V2"})
	for _, c := range []struct {
		query, label string
		verdict      ap.Verdict
	}{
		{"Q1(x) :- M(x, 'Cathy')", "V1", ap.Insufficient},
		{"Q2(x) :- M(x, y) ∧ C(y, w, 'Intern')", "V1 V3", ap.Insufficient},
		{"Busy() :- M(9, y)", "V2", ap.Allowed},
	} {
		label := labeler.Label(p.queries(c.query)...)
		if got := strings.Join(label.Least(), " "); got != c.label {
			t.Errorf("%s is labelled %s, want %s", c.query, got, c.label)
		}
		if got, _ := policy.Check(policy.Start(), label); got != c.verdict {
			t.Errorf("%s is %v, want %v", c.query, got, c.verdict)
		}
	}
}

func TestFigure3DisclosureLattice(t *testing.T) {
	p := newPaper(t)
	// Each set, with all that lie at or below it.
	lattice := map[string][]string{
		"":      {""},
		"V5":    {"", "V5"},
		"V2":    {"", "V5", "V2"},
		"V4":    {"", "V5", "V4"},
		"V2 V4": {"", "V5", "V2", "V4", "V2 V4"},
		"V1":    {"", "V5", "V2", "V4", "V2 V4", "V1"},
	}
	for high, below := range lattice {
		for low := range lattice {
			if got := ap.Below(p.set(low), p.set(high)); got != slices.Contains(below, low) {
				t.Errorf("{%s} below {%s} is %v", low, high, got)
			}
		}
	}
	if !equivalent(p.set("V1"), p.views("Swapped(y, x) :- M(x, y)")) {
		t.Error("the order of the head matters")
	}
}

// With V2 and V4 alone no labeler exists, as their overlap has no label. Closing
// them under GLB, which LabelGen does as it goes, gives one.
func TestExample3_5(t *testing.T) {
	p := newPaper(t)
	if label, ok := ap.LabelGen(p.set("V2 V4"), p.query("V5")); !ok || !equivalent(label, p.set("V5")) {
		t.Errorf("V5 is labelled %v", label)
	}
	labels := [][]ap.View{p.set("V2 V4"), p.set("V2"), p.set("V4"), p.set("V5"), nil}
	if label, ok := ap.NaiveLabel(labels, p.query("V5")); !ok || !equivalent(label, p.set("V5")) {
		t.Errorf("V5 is labelled %v", label)
	}
	if label, ok := ap.NaiveLabel(labels, p.query("V1")); ok {
		t.Errorf("V1 is labelled %v, want ⊤", label)
	}
}

func TestGreatestLowerBounds(t *testing.T) {
	p := newPaper(t)
	for _, c := range []struct{ name, of, want string }{
		{"Figure3", "V2 V4", "V5"},
		{"Example4_4", "V6 V8", "V10"},
		{"Example4_4", "V7 V8", "V11"},
		{"Example4_4", "V6 V7 V8", "V12"},
		{"Example5_1", "V13 V14", ""},
		{"Example5_2", "V6 V7", "V9"},
		{"Example5_3", "V14 V15", ""},
	} {
		t.Run(c.name, func(t *testing.T) {
			views := p.set(c.of)
			got := views[:1]
			for _, v := range views[1:] {
				got = ap.GLB(got, []ap.View{v})
			}
			if !equivalent(got, p.set(c.want)) {
				t.Errorf("the GLB of %s is %v, want {%s}", c.of, got, c.want)
			}
		})
	}
}

func TestExample4_10(t *testing.T) {
	p := newPaper(t)
	for name := range strings.FieldsSeq("V3 V6 V7 V8 V9 V10 V11 V12") {
		if label, ok := ap.LabelGen(p.set("V3 V6 V7 V8"), p.query(name)); !ok || !equivalent(label, p.set(name)) {
			t.Errorf("%s is labelled %v", name, label)
		}
	}
}

func TestExample5_4(t *testing.T) {
	p := newPaper(t)
	got := ap.Dissect(p.queries("Q2(x) :- M(x, y), C(y, w, 'Intern')")...)
	if want := p.views("A(x, y) :- M(x, y)  B(y) :- C(y, w, 'Intern')"); len(got) != 2 || !equivalent(got, want) {
		t.Errorf("got %v", got)
	}
}

func TestExample6_1(t *testing.T) {
	p := newPaper(t)
	labeler := p.labeler(p.set("V3 V6 V7 V8"))
	v9, v12 := labeler.Label(p.query("V9")), labeler.Label(p.query("V12"))
	if v9.String() != "{V3 | V6 | V7}" || v12.String() != "{V3 | V6 | V7 | V8}" {
		t.Errorf("V9 is %v and V12 is %v", v9, v12)
	}
	if !v12.Below(v9) || v9.Below(v12) {
		t.Error("V12 must lie strictly below V9")
	}
}

// wall is the policy of Examples 6.2 and 6.3: Contacts or Meetings, but not both.
// The paper prints W1 = {V1} and W2 = {V3}, then reasons with W1 as Contacts.
func wall(p paper) (*ap.Labeler, ap.Policy) {
	labeler := p.labeler(p.set("V1 V3"))
	return labeler, p.policy(labeler, []string{"V3"}, []string{"V1"})
}

func TestExample6_2(t *testing.T) {
	p := newPaper(t)
	labeler, policy := wall(p)
	for history, want := range map[string][]ap.Verdict{
		"V6 V7 V2": {ap.Allowed, ap.Allowed, ap.WalledOff},
		"V2 V6 V4": {ap.Allowed, ap.WalledOff, ap.Allowed},
	} {
		open := policy.Start()
		for i, name := range strings.Fields(history) {
			var got ap.Verdict
			if got, open = policy.Check(open, labeler.Label(p.query(name))); got != want[i] {
				t.Errorf("in %s, %s is %v, want %v", history, name, got, want[i])
			}
		}
	}
}

func TestExample6_3(t *testing.T) {
	p := newPaper(t)
	labeler, policy := wall(p)
	const w1, w2 = 1, 2
	open := policy.Start()
	if open != w1|w2 {
		t.Fatalf("it starts at %02b", open)
	}
	for _, name := range []string{"V6", "V7", "V2"} {
		if _, open = policy.Check(open, labeler.Label(p.query(name))); open != w1 {
			t.Errorf("after %s it is %02b, want only W1", name, open)
		}
	}
}
