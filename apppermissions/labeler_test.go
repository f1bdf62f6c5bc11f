package apppermissions_test

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	ap "github.com/lamplight/lamplight/apppermissions"
)

func TestAtomsSplitOnlyOnDeclaredKeys(t *testing.T) {
	const views = "names(id, name) :- U{id, name}  ages(id, age) :- U{id, age}"
	for _, c := range []struct{ relation, query, want string }{
		{"U(id key, name, age)", "Q(n, a) :- U(_, n, a)", "{names} {ages}"},
		{"U(id key, name, age)", "Q(a) :- U(_, 'Mina', a)", "{names} {ages}"},
		{"U(id key, name, age)", "Q() :- U(_, x, x)", "{names} {ages}"},
		{"U(id key, name, age)", "Q() :- U(7, _, _)", "{names | ages}"},
		{"U(id, name, age)", "Q(n, a) :- U(_, n, a)", "⊤"},
		{"U(id, name, age)", "Q(i, n, a) :- U(i, n, _), U(i, _, a)", "{names} {ages}"},
	} {
		f := newFixture(t, "relation "+c.relation)
		if got := f.labeler(f.views(views)).Label(f.queries(c.query)...).String(); got != c.want {
			t.Errorf("over %s, %s is %s, want %s", c.relation, c.query, got, c.want)
		}
	}
}

func TestFoldingLowersALabel(t *testing.T) {
	p := newPaper(t)
	// Unfolded, the join on y would need V1.
	if got := p.labeler(p.set("V1 V2")).Label(p.queries("Q(x) :- M(x, y), M(z, y)")...).Least(); fmt.Sprint(got) != "[V2]" {
		t.Errorf("got %v", got)
	}
}

func TestAtomLimit(t *testing.T) {
	p := newPaper(t)
	body := strings.Repeat("M(x, y), ", ap.MaxAtoms-1) + "M(x, y)"
	if got := p.queries("Q(x) :- " + body)[0].Fold().String(); got != "Q(x) :- M{time: x, person: y}." {
		t.Errorf("got %s", got)
	}
	if _, err := p.schema.ParseQueries("q", []byte("Q(x) :- M(x, y), "+body)); !errors.Is(err, ap.ErrTooManyAtoms) {
		t.Errorf("got %v", err)
	}
}

// Nothing in a complete graph folds, and a search has many ways to fail.
func TestFoldingEndsOnAHardQuery(t *testing.T) {
	var edges []string
	for a := range 6 {
		for b := range 6 {
			if a != b {
				edges = append(edges, fmt.Sprintf("M(x%d, x%d)", a, b))
			}
		}
	}
	q := newPaper(t).queries("Q() :- " + strings.Join(edges, ", "))[0]
	if got := len(q.Fold().Body()); got != len(edges) {
		t.Errorf("%d of %d atoms are left", got, len(edges))
	}
}

func TestAnyNumberOfViews(t *testing.T) {
	const n = 1000
	p := newPaper(t)
	var text strings.Builder
	for i := range n {
		fmt.Fprintf(&text, "At%d(y) :- M(%d, y)  Of%d(x) :- C(x, %d, _)\n", i, i, i, i)
	}
	labeler := p.labeler(p.views(text.String()))
	for i := range n {
		label := labeler.Label(p.queries(fmt.Sprintf("Q() :- M(%d, y), C(y, %d, _)", i, n-1-i))...)
		at, of := fmt.Sprint("At", i), fmt.Sprint("Of", n-1-i)
		for _, c := range []struct {
			names []string
			want  ap.Verdict
		}{{[]string{at, of}, ap.Allowed}, {[]string{fmt.Sprint("At", (i+64)%n), of}, ap.Insufficient}} {
			if got, _ := p.policy(labeler, c.names).Check(1, label); got != c.want {
				t.Fatalf("%v under %v is %v", label, c.names, got)
			}
		}
	}
}

func TestWhatDoesNotBelongIsRefused(t *testing.T) {
	p, other := newPaper(t), newPaper(t)
	labeler, twin := p.labeler(p.set("V1")), p.labeler(p.set("V1"))
	policy, label := p.policy(labeler, []string{"V1"}), labeler.Label(p.query("V2"))
	for name, refused := range map[string]ap.Label{
		"the zero label":            {},
		"another labeler's label":   twin.Label(p.query("V2")),
		"a union across labelers":   label.Union(twin.Label()),
		"a query of another schema": labeler.Label(other.query("V2")),
		"a labeler with no views":   p.labeler(nil).Label(p.query("V2")),
		"a relation with no views":  labeler.Label(p.query("V3")),
	} {
		if verdict, _ := policy.Check(policy.Start(), refused); verdict != ap.Insufficient || policy.Excess(refused).Answerable() {
			t.Errorf("%s is %v", name, verdict)
		}
	}
	if verdict, _ := (ap.Policy{}).Check(1, label); verdict != ap.Insufficient {
		t.Errorf("the zero policy says %v", verdict)
	}
	if verdict, _ := policy.Check(0b10, label); verdict != ap.WalledOff {
		t.Errorf("a partition that the policy lacks says %v", verdict)
	}
	for name, views := range map[string][]ap.View{
		"the zero view": {{}},
		"one name":      append(p.set("V1"), p.set("V1")...),
		"two schemas":   append(p.set("V1"), other.set("V2")...),
	} {
		if _, err := ap.NewLabeler(views...); err == nil {
			t.Errorf("a labeler takes %s", name)
		}
	}
}

func TestPolicyLimits(t *testing.T) {
	p := newPaper(t)
	labeler := p.labeler(p.set("V1 V3"))
	partitions := make([][]string, ap.MaxPartitions)
	partitions[ap.MaxPartitions-1] = []string{"V3"}
	policy := p.policy(labeler, partitions...)
	if verdict, open := policy.Check(policy.Start(), labeler.Label(p.query("V6"))); verdict != ap.Allowed || open != 1<<63 {
		t.Errorf("got %v and %b", verdict, open)
	}
	for _, bad := range [][][]string{nil, make([][]string, ap.MaxPartitions+1), {{"V2"}}} {
		if _, err := labeler.Policy(bad...); err == nil {
			t.Errorf("%v makes a policy", bad)
		}
	}
}

func TestLabellingASmallQueryAllocatesNothing(t *testing.T) {
	p := newPaper(t)
	labeler, q := p.labeler(p.set("V1 V2 V3")), p.queries("Q(x) :- M(x, y), M(z, y), C(y, w, 'Intern')")
	if n := testing.AllocsPerRun(100, func() { labeler.Label(q...) }); n != 0 {
		t.Errorf("it allocates %v times", n)
	}
}

// The labelers keep room for the usual number of terms, columns and atoms.
func TestQueriesThatOutgrowTheUsualRoom(t *testing.T) {
	const width = 100
	var columns, others, views, atoms, want []string
	for i := range width {
		columns, others = append(columns, fmt.Sprint("c", i)), append(others, fmt.Sprint("x", i))
	}
	row := "W(" + strings.Join(columns, ", ") + ")"
	for i := range ap.MaxAtoms - 2 {
		views = append(views, fmt.Sprintf("V%d(x) :- M(x, %d)", i, i))
		atoms, want = append(atoms, fmt.Sprintf("M(c0, %d)", i)), append(want, fmt.Sprint("V", i))
	}
	f := newFixture(t, "relation M(a, b) relation "+row)
	all := f.views(strings.Join(views, "\n") + " First(c0) :- " + row + " Twins(x) :- W{c0: x, c99: x}")
	q := f.queries("Q() :- W(" + strings.Join(others, ", ") + "), " + row + ", " + strings.Join(atoms, ", "))[0]
	if got := len(q.Fold().Body()); got != ap.MaxAtoms-1 {
		t.Errorf("%d atoms are left", got)
	}
	labeler := f.labeler(all)
	label := labeler.Label(q)
	if got := label.Least(); !slices.Equal(got, append(want, "First")) {
		t.Errorf("got %v", got)
	}
	if generated, _ := ap.LabelGen(all, q); !equivalent(generated, f.asViews(labeler, label)) {
		t.Errorf("LabelGen gives %v, and the labeler %v", generated, label)
	}
}

func TestUnionLeavesBothLabelsAsTheyWere(t *testing.T) {
	p := newPaper(t)
	labeler := p.labeler(p.set("V1 V2 V3"))
	for _, repeats := range []int{1, 20} {
		low, high := labeler.Label(slices.Repeat([]ap.Query{p.query("V2")}, repeats)...), labeler.Label(p.query("V1"), p.query("V3"))
		if got := fmt.Sprint(low.Union(high), ", ", low, ", ", high); got != "{V1} {V3}, {V1 | V2}, {V1} {V3}" {
			t.Errorf("with %d repeats, got %s", repeats, got)
		}
	}
}

func TestCheckAllocatesNothing(t *testing.T) {
	p := newPaper(t)
	labeler, policy := wall(p)
	labels := []ap.Label{labeler.Label(p.query("V6")), labeler.Label(p.query("V6"), p.query("V2")), {}}
	if n := testing.AllocsPerRun(100, func() {
		for _, label := range labels {
			policy.Check(policy.Start(), label)
		}
	}); n != 0 {
		t.Errorf("it allocates %v times", n)
	}
}
