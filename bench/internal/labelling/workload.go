package labelling

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"

	ap "github.com/lamplight/lamplight/apppermissions"
)

// The paper has eight relations: User with 34 columns and 16 views, and others
// with 3 to 10 columns and mostly three views. It lists none of them, so the
// names, the widths in that range and the views are ours. Every relation has uid
// and whose, the column that stands in for a join with Friend, and no key.
var relations = []relation{
	{"User", 34}, {"Friend", 3}, {"Album", 5}, {"Photo", 10}, {"Status", 6}, {"Event", 9}, {"Checkin", 7}, {"Note", 4},
}

type relation struct {
	name  string
	width int
}

// attributes returns the columns beside uid and whose.
func (r relation) attributes() []string {
	names := make([]string, r.width-2)
	for i := range names {
		names[i] = "c" + strconv.Itoa(i)
	}
	return names
}

// A workload draws the paper's random queries.
type workload struct {
	*rand.Rand
	schema  *ap.Schema
	views   []ap.View
	labeler *ap.Labeler
}

func newWorkload(seed uint64) (*workload, error) {
	w := &workload{Rand: rand.New(rand.NewPCG(seed, 0))} //nolint:gosec // A seed must give the same workload again.
	var err error
	if w.schema, err = ap.ParseSchema("schema", schemaText()); err != nil {
		return nil, err
	}
	if w.views, err = w.schema.ParseViews("views", viewsText()); err != nil {
		return nil, err
	}
	if w.labeler, err = ap.NewLabeler(w.views...); err != nil {
		return nil, err
	}
	return w, nil
}

func schemaText() (text []byte) {
	for _, r := range relations {
		text = fmt.Appendf(text, "relation %s(uid, whose, %s)\n", r.name, strings.Join(r.attributes(), ", "))
	}
	return text
}

// viewsText gives each relation a view of anyone's rows, of the user's and of
// friends'. User has the last two for each of seven groups of columns, and one
// view of what is public. No query is ⊤, at which a labeler could stop early.
func viewsText() (text []byte) {
	for _, r := range relations {
		view := func(name, whose string, columns []string) {
			text = fmt.Appendf(text, "%s_%s(*) :- %s{uid, %s, %s}\n", name, r.name, r.name, whose, strings.Join(columns, ", "))
		}
		columns := r.attributes()
		view("anyone", "whose", columns)
		groups := [][]string{columns}
		if r.name == "User" {
			view("public", "whose", columns[:4])
			groups = slices.Collect(slices.Chunk(columns[4:], 4))
		}
		for _, group := range groups {
			view("my_"+group[0], "whose: 'ME'", group)
			view("friends_"+group[0], "whose: 'FRIEND'", group)
		}
	}
	return text
}

// atomsPerSubquery is the most that one has: its own, and two of Friend.
const atomsPerSubquery = 3

// queries draws n queries of at most maxAtoms atoms. Each is a random number of
// subqueries, joined on uid.
func (w *workload) queries(n, maxAtoms int) ([]ap.Query, error) {
	queries := make([]ap.Query, n)
	for i := range queries {
		var (
			head []string
			body []ap.Atom
			err  error
		)
		for j := range 1 + w.IntN(maxAtoms/atomsPerSubquery) {
			asked, atoms := w.subquery("_" + strconv.Itoa(j))
			head, body = append(head, asked...), append(body, atoms...)
		}
		if queries[i], err = w.schema.NewQuery("Q", head, body...); err != nil {
			return nil, err
		}
	}
	return queries, nil
}

// subquery asks for a random subset of a random relation's attributes, about the
// user, friends, friends of friends or a stranger. uid only joins, and is never
// asked for. The other variables end in suffix.
func (w *workload) subquery(suffix string) (head []string, body []ap.Atom) {
	r, uid := relations[w.IntN(len(relations))], ap.Var("uid")
	row := ap.Atom{Relation: r.name, Terms: map[string]ap.Term{"uid": uid}}
	for _, column := range r.attributes() {
		if w.IntN(2) == 0 {
			row.Terms[column] = ap.Var(column + suffix)
			head = append(head, column+suffix)
		}
	}
	me, friend := ap.Const("ME"), ap.Const("FRIEND")
	friendship := func(terms map[string]ap.Term) ap.Atom { return ap.Atom{Relation: "Friend", Terms: terms} }
	switch w.IntN(4) {
	case 0:
		row.Terms["whose"] = me
		return head, []ap.Atom{row}
	case 1:
		row.Terms["whose"] = friend
		return head, []ap.Atom{row, friendship(map[string]ap.Term{"whose": me, "c0": uid})}
	case 2:
		between := ap.Var("friend" + suffix)
		return head, []ap.Atom{
			row,
			friendship(map[string]ap.Term{"whose": me, "c0": between}),
			friendship(map[string]ap.Term{"uid": between, "whose": friend, "c0": uid}),
		}
	default:
		row.Terms["whose"] = ap.Const("OTHER")
		return head, []ap.Atom{row}
	}
}
