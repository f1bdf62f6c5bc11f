package apppermissions_test

import (
	"fmt"

	"github.com/lamplight/lamplight/apppermissions"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// The calendar and the contacts of the paper's Figure 1.
func Example() {
	schema := must(apppermissions.ParseSchema("schema", []byte(`
		relation Meetings(time, person).
		relation Contacts(person, email, position).`)))
	views := must(schema.ParseViews("views", []byte(`
		V1(x, y)    :- Meetings(x, y).
		V2(x)       :- Meetings(x, y).
		V3(x, y, z) :- Contacts(x, y, z).`)))
	queries := must(schema.ParseQueries("queries", []byte(`
		Q1(x)  :- Meetings(x, 'Cathy').
		Q2(x)  :- Meetings(x, y), Contacts(y, w, 'Intern').
		Busy() :- Meetings(9, y).`)))

	labeler := must(apppermissions.NewLabeler(views...))
	for _, q := range queries {
		label := labeler.Label(q)
		fmt.Println(q.Name(), "is labelled", label, "and needs", label.Least())
	}
	// Output:
	// Q1 is labelled {V1} and needs [V1]
	// Q2 is labelled {V1} {V3} and needs [V1 V3]
	// Busy is labelled {V1 | V2} and needs [V2]
}

// With a key, two views cover a query that neither covers alone.
func Example_keys() {
	schema := must(apppermissions.ParseSchema("schema", []byte(
		`relation User(id key, whose key {'ME', 'FRIEND', 'OTHER'}, name, birthday).`)))
	labeler := must(apppermissions.NewLabeler(must(schema.ParseViews("views", []byte(`
		anyone_name(*)      :- User{id, whose, name}.
		friends_name(*)     :- User{id, whose: 'FRIEND', name}.
		friends_birthday(*) :- User{id, whose: 'FRIEND', birthday}.`)))...))

	query := must(schema.NewQuery("calendar", []string{"n", "b"}, apppermissions.Atom{
		Relation: "User",
		Terms: map[string]apppermissions.Term{
			"whose":    apppermissions.Const("FRIEND"),
			"name":     apppermissions.Var("n"),
			"birthday": apppermissions.Var("b"),
		},
	}))
	fmt.Println(labeler.Label(query).Least())
	// Output: [friends_name friends_birthday]
}

// An app may read the meetings or the contacts. Its first query decides which.
func ExamplePolicy_Check() {
	schema := must(apppermissions.ParseSchema("schema", []byte(
		`relation Meetings(time, person). relation Contacts(person, email).`)))
	labeler := must(apppermissions.NewLabeler(must(schema.ParseViews("views", []byte(
		`meetings(*) :- Meetings(t, p).  contacts(*) :- Contacts(p, e).`)))...))
	policy := must(labeler.Policy([]string{"meetings"}, []string{"contacts"}))

	open := policy.Start()
	for _, q := range must(schema.ParseQueries("queries", []byte(
		`emails(e) :- Contacts(_, e).  times(t) :- Meetings(t, _).  people(p) :- Contacts(p, _).`))) {
		var verdict apppermissions.Verdict
		verdict, open = policy.Check(open, labeler.Label(q))
		fmt.Println(q.Name(), "is", verdict)
	}
	// Output:
	// emails is allowed
	// times is walled off
	// people is allowed
}

func ExampleGLB() {
	schema := must(apppermissions.ParseSchema("schema", []byte(`relation Contacts(person, email, position).`)))
	views := must(schema.ParseViews("views", []byte(`V6(x, y) :- Contacts(x, y, z).  V7(x, z) :- Contacts(x, y, z).`)))
	fmt.Println(apppermissions.GLB(views[:1], views[1:]))
	// Output: [V(person) :- Contacts{person}.]
}

func ExampleQuery_Fold() {
	schema := must(apppermissions.ParseSchema("schema", []byte(`relation Meetings(time, person).`)))
	queries := must(schema.ParseQueries("queries", []byte(`Q(x) :- Meetings(x, y), Meetings(z, y).`)))
	fmt.Println(queries[0].Fold())
	// Output: Q(x) :- Meetings{time: x, person: y}.
}
