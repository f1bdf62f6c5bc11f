package apppermissions_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	ap "github.com/lamplight/lamplight/apppermissions"
)

// allLabels returns every union of GLBs of the views.
func allLabels(views []ap.View) [][]ap.View {
	var meets []ap.View
	for _, v := range views {
		for _, m := range append(ap.GLB(meets, []ap.View{v}), v) {
			if !slices.ContainsFunc(meets, func(w ap.View) bool { return w.Determines(m) && m.Determines(w) }) {
				meets = append(meets, m)
			}
		}
	}
	labels := [][]ap.View{nil}
	for _, m := range meets {
		for _, label := range labels {
			// A set in which one view determines another equals a smaller set.
			if !slices.ContainsFunc(label, func(w ap.View) bool { return w.Determines(m) || m.Determines(w) }) {
				labels = append(labels, append(slices.Clone(label), m))
			}
		}
	}
	return labels
}

func (f fixture) named(labeler *ap.Labeler, names []string) []ap.View {
	views := make([]ap.View, len(names))
	for i, name := range names {
		var err error
		if views[i], err = labeler.View(name); err != nil {
			f.t.Fatal(err)
		}
	}
	return views
}

// asViews turns bit vectors into the paper's label: a GLB for each atom.
func (f fixture) asViews(labeler *ap.Labeler, label ap.Label) []ap.View {
	var views []ap.View
	for _, names := range label.Atoms() {
		covering := f.named(labeler, names)
		least := covering[:1]
		for _, v := range covering[1:] {
			least = ap.GLB(least, []ap.View{v})
		}
		views = append(views, least...)
	}
	return views
}

func TestTheThreeLabelersAgree(t *testing.T) {
	answerable := 0
	seeded(t, 600, func(g generator) {
		views := g.someViews(5)
		labeler, labels := g.labeler(views), allLabels(views)
		for range 8 {
			q := g.query("Q", 3, 0.4)
			fast := labeler.Label(q)
			generated, genOK := ap.LabelGen(views, q)
			naive, naiveOK := ap.NaiveLabel(labels, q)
			if fast.Answerable() != genOK || genOK != naiveOK ||
				!equivalent(generated, naive) || !equivalent(g.asViews(labeler, fast), naive) {
				t.Errorf("%v\nunder %v\nLabeler %v\nLabelGen %v\nNaiveLabel %v", q, views, fast, generated, naive)
			}
			if naiveOK {
				answerable++
			}
		}
	})
	if answerable < 1000 {
		t.Errorf("only %d queries were below ⊤", answerable)
	}
}

func TestLabelsOfManyViewsAgreeWithLabelGen(t *testing.T) {
	seeded(t, 12, func(g generator) {
		views := g.someViews(300)
		labeler := g.labeler(views)
		var previous ap.Label
		var before []ap.View
		for range 50 {
			q := g.query("Q", 4, 0.4)
			fast := labeler.Label(q)
			generated, ok := ap.LabelGen(views, q)
			if fast.Answerable() != ok || !equivalent(g.asViews(labeler, fast), generated) {
				t.Errorf("%v\nLabeler %v\nLabelGen %v", q, fast, generated)
			}
			if ok && previous.Answerable() && fast.Below(previous) != ap.Below(generated, before) {
				t.Errorf("bit vectors and views disagree on whether %v is below %v", generated, before)
			}
			previous, before = fast, generated
		}
	})
}

// Whoever knows the answers to a label's views knows the query's.
func TestALabelDeterminesItsQuery(t *testing.T) {
	compared := 0
	seeded(t, 1500, func(g generator) {
		labeler, q := g.labeler(g.someViews(6)), g.query("Q", 3, 0.4)
		label := labeler.Label(q)
		if !label.Answerable() {
			return
		}
		answers := map[string]string{}
		for range 40 {
			db, known := g.database(), ""
			for _, v := range g.named(labeler, label.Least()) {
				known += db.answer(v.Query()) + ";"
			}
			if earlier, seen := answers[known]; seen {
				if compared++; earlier != db.answer(q) {
					t.Errorf("%v does not determine %v", g.named(labeler, label.Least()), q)
				}
			}
			answers[known] = db.answer(q)
		}
	})
	if compared < 5000 {
		t.Errorf("only %d pairs of databases agreed on the views", compared)
	}
}

// frozen returns the database whose rows are the query's atoms, and the query's head in it.
func frozen(q ap.Query) (database, string) {
	db := database{}
	for i, a := range q.Body() {
		row := map[string]string{}
		for _, column := range []string{"a", "b", "c", "k"} {
			row[column] = fmt.Sprint(column, i)
			if term, ok := a.Terms[column]; ok {
				row[column] = term.Text
			}
		}
		db[a.Relation] = append(db[a.Relation], row)
	}
	return db, fmt.Sprint(q.Head())
}

// contained is the test of Chandra and Merlin: all of a's answers are b's.
func contained(a, b ap.Query) bool {
	db, head := frozen(a)
	return strings.Contains(db.answer(b), head)
}

func TestFoldingKeepsTheAnswerAndNoSpareAtom(t *testing.T) {
	shrunk := 0
	seeded(t, 2000, func(g generator) {
		q := g.query("Q", 7, 0.2)
		folded := q.Fold()
		if !contained(q, folded) || !contained(folded, q) {
			t.Errorf("%v folds to %v", q, folded)
		}
		for i := range folded.Body() {
			less, err := g.schema.NewQuery("Q", q.Head(), slices.Delete(folded.Body(), i, i+1)...)
			if err == nil && contained(less, folded) {
				t.Errorf("%v folds to %v, but also to %v", q, folded, less)
			}
		}
		if len(folded.Body()) < len(q.Body()) {
			shrunk++
		}
	})
	if shrunk < 200 {
		t.Errorf("only %d queries had an atom to lose", shrunk)
	}
}

func TestGLBIsTheGreatestLowerBound(t *testing.T) {
	seeded(t, 3000, func(g generator) {
		views := g.someViews(12)
		a, b := views[:1], views[1:2]
		meet := ap.GLB(a, b)
		if !ap.Below(meet, a) || !ap.Below(meet, b) {
			t.Errorf("%v is not below both %v and %v", meet, a, b)
		}
		for i := range views {
			if v := views[i : i+1]; ap.Below(v, a) && ap.Below(v, b) && !ap.Below(v, meet) {
				t.Errorf("%v is below %v and %v, but not below their GLB %v", v, a, b, meet)
			}
		}
	})
}

func TestLeastIsEnoughAndNoViewCanBeDroppedOrLowered(t *testing.T) {
	seeded(t, 1500, func(g generator) {
		views := g.someViews(14)
		labeler, first, second := g.labeler(views), g.query("P", 3, 0.4), g.query("Q", 3, 0.4)
		label, asked := labeler.Label(first, second), ap.Dissect(first, second)
		if swapped := labeler.Label(second).Union(labeler.Label(first)); swapped.String() != label.String() ||
			!slices.Equal(swapped.Least(), label.Least()) {
			t.Errorf("the order of the queries matters: %v and %v", label, swapped)
		}
		least := g.named(labeler, label.Least())
		if ap.Below(asked, least) != label.Answerable() {
			t.Errorf("%v does not cover %v", least, asked)
		}
		for i, v := range least {
			others := slices.Delete(slices.Clone(least), i, i+1)
			if ap.Below(asked, others) {
				t.Errorf("%v can be dropped from %v", v, least)
			}
			for _, w := range views {
				if v.Determines(w) && !w.Determines(v) && ap.Below(asked, append(others, w)) {
					t.Errorf("%v can replace %v in %v", w, v, least)
				}
			}
		}
	})
}

// The model is the reference monitor that keeps the whole history.
func TestPolicyAgreesWithTheHistory(t *testing.T) {
	seen := map[ap.Verdict]int{}
	seeded(t, 400, func(g generator) {
		views := g.someViews(80)
		labeler := g.labeler(views)
		partitions := make([][]string, 1+g.IntN(4))
		for i := range partitions {
			for range 3 {
				partitions[i] = append(partitions[i], pick(g.Rand, views).Name())
			}
		}
		policy, granted := g.policy(labeler, partitions...), g.named(labeler, slices.Concat(partitions...))
		var history []ap.View
		open := policy.Start()
		for range 10 {
			q := g.query("Q", 2, 0.4)
			asked, label, want := ap.Dissect(q), labeler.Label(q), ap.Insufficient
			if ap.Below(asked, granted) {
				want = ap.WalledOff
			}
			if slices.ContainsFunc(partitions, func(names []string) bool {
				return ap.Below(slices.Concat(history, asked), g.named(labeler, names))
			}) {
				want, history = ap.Allowed, append(history, asked...)
			}
			var got ap.Verdict
			if got, open = policy.Check(open, label); got != want {
				t.Errorf("%v is %v, want %v", q, got, want)
			}
			missing := g.named(labeler, policy.Excess(label).Least())
			if label.Answerable() && (!ap.Below(asked, slices.Concat(granted, missing)) || (len(missing) > 0) != (want == ap.Insufficient)) {
				t.Errorf("%v is %v, and misses %v", q, want, missing)
			}
			seen[want]++
		}
	})
	if min(seen[ap.Allowed], seen[ap.WalledOff], seen[ap.Insufficient]) < 100 {
		t.Errorf("a verdict was hardly tried: %v", seen)
	}
}
