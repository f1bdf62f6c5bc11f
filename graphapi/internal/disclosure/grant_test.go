package disclosure

import (
	"fmt"
	"strings"
	"testing"

	"github.com/lamplight/lamplight/osn"
)

func scopes(t testing.TB, views *Views, names string) []osn.Scope {
	t.Helper()
	granted, err := views.Scopes(strings.Fields(names))
	if err != nil {
		t.Fatal(err)
	}
	return granted
}

func TestAShortfallNamesScopesAndFields(t *testing.T) {
	views := load(t, Builtin)
	for _, c := range []struct{ granted, query, missing, paths, text string }{
		{
			"friends_birthday", `{ me { friends { nodes { birthday } } mine: posts { nodes { text } } } }`,
			"[my_posts]", "[[me mine] [me mine nodes text]]",
			"The app has not been granted my_posts (for me.mine, me.mine.nodes.text).",
		},
		{
			"my_name", `{ me { name age friends { nodes { name } } } }`,
			"[friends_name my_age]", "[[me age] [me friends] [me friends nodes name]]",
			"The app has not been granted friends_name (for me.friends, me.friends.nodes.name), my_age (for me.age).",
		},
		{
			"", `{ me { name a: groups b: groups c: groups clearance { level } } }`,
			"[]", "[[me a] [me b] [me c] [me clearance]]",
			"No scope covers me.a, me.b, me.c and 1 more. Only a personal token can ask for that.",
		},
	} {
		_, s := views.Grant(scopes(t, views, c.granted)).Check(analyse(t, views, c.query, ""))
		if s == nil || s.Missing == nil || fmt.Sprint(s.Missing) != c.missing || fmt.Sprint(s.Paths) != c.paths || s.String() != c.text {
			t.Errorf("%s: got %#v\n%s", c.query, s, s)
		}
	}
}

func TestWiderScopesCoverNarrower(t *testing.T) {
	views := load(t, Builtin)
	for granted, query := range map[string]string{
		"":            `{ me { id } }`,
		"anyone_name": `{ me { name friends { nodes { handle } } } }`,
		"friends_age": `{ me { friends { totalCount } } }`,
		"my_posts":    `{ me { posts(type: PHOTO) { totalCount } } }`,
	} {
		grant, analysis := views.Grant(scopes(t, views, granted)), analyse(t, views, query, "")
		if _, s := grant.Check(analysis); s != nil {
			t.Errorf("%q does not cover %s: %s", granted, query, s)
		}
		if n := testing.AllocsPerRun(10, func() { grant.Check(analysis) }); n != 0 {
			t.Errorf("accepting %s allocates %v times", query, n)
		}
	}
}

func TestChangingTheViewsNeverWidensAGrant(t *testing.T) {
	const (
		ages     = `{ me { friends { nodes { age } } } }`
		works    = `{ me { friends { nodes { work } } } }`
		names    = `{ me { friends { nodes { name } } } }`
		stranger = `{ user(id: "1") { age } }`
		others   = "\nrest(*) :- User{id, whose, name, age, work}"
	)
	granted := scopes(t, load(t, `card(*) :- User{id, whose: 'FRIEND', age, work}`), "card")
	for _, c := range []struct {
		change, views string
		allowed       []string
	}{
		{"respelt", `card(w, a, i) :- User{work: w, age: a, whose: "FRIEND", id: i}`, []string{ages, works}},
		{"a column more", `card(*) :- User{id, whose: 'FRIEND', name, age, work}`, []string{ages, works}},
		{"more rows", `card(*) :- User{id, whose, age, work}`, []string{ages, works}},
		{"a column less", `card(*) :- User{id, whose: 'FRIEND', age}`, []string{ages}},
		{"a column exchanged", `card(*) :- User{id, whose: 'FRIEND', name, age}`, []string{ages}},
		{"another relation", `card(*) :- Group{name}`, nil},
		{"removed", ``, nil},
	} {
		views := load(t, c.views+others)
		for _, query := range []string{ages, works, names, stranger} {
			_, s := views.Grant(granted).Check(analyse(t, views, query, ""))
			if want := strings.Contains(strings.Join(c.allowed, ""), query); (s == nil) != want || s != nil && len(s.Missing) == 0 {
				t.Errorf("%s: %s gives %v", c.change, query, s)
			}
		}
	}
}

func TestAGrantThatCannotBeReadAllowsNothing(t *testing.T) {
	views := load(t, Builtin)
	name := analyse(t, views, `{ me { name } }`, "")
	for _, scope := range []osn.Scope{
		{},
		{Name: "my_name"},
		{Name: "my_name", Definition: "my_name(*) :- Person{id, name}"},
		{Name: "my_age", Definition: scopes(t, views, "my_name")[0].Definition},
	} {
		if covering, s := views.Grant([]osn.Scope{scope}).Check(name); covering != 0 || s == nil {
			t.Errorf("%v allows it", scope)
		}
	}
	if covering, s := load(t, Builtin).Grant(scopes(t, views, "my_name")).Check(name); covering != 0 || s == nil {
		t.Error("an analysis by other views is accepted")
	}
}

func TestScopesAreStoredWithTheirDefinitions(t *testing.T) {
	views := load(t, Builtin)
	const want = "[{friends_age friends_age(id, age) :- User{id, whose: 'FRIEND', age}.}]"
	if got := fmt.Sprint(scopes(t, views, "friends_age my_id friends_age")); got != want {
		t.Errorf("got %s", got)
	}
	_, err := views.Scopes([]string{"my_name", "friend_birthdays"})
	if err == nil || err.Error() != `unknown scope: there is no view named "friend_birthdays" (did you mean friends_birthday?)` {
		t.Errorf("got %v", err)
	}
}

func TestEachSideIsAPartitionWithTheCommonScopes(t *testing.T) {
	views := load(t, Builtin)
	grant := views.Grant(scopes(t, views, "my_name"), scopes(t, views, "my_age my_region"), scopes(t, views, "my_work anyone_region"))
	for fields, want := range map[string]uint64{"name": 0b11, "region": 0b11, "name age": 0b01, "work region": 0b10, "age work": 0} {
		analysis := analyse(t, views, "{ me { "+fields+" } }", "")
		if covering, lacking := grant.Check(analysis); covering != want || lacking != nil {
			t.Errorf("%s: got %b and %v, want %b", fields, covering, lacking, want)
		}
		if n := testing.AllocsPerRun(10, func() { grant.Check(analysis) }); n != 0 {
			t.Errorf("checking %s allocates %v times", fields, n)
		}
	}
}

func TestChangingTheViewsNeverWidensASide(t *testing.T) {
	then := load(t, `both(*) :- User{id, whose: 'ME', name}  a(*) :- User{id, whose: 'ME', age}  b(*) :- User{id, whose: 'ME', work}`)
	now := load(t, `both(*) :- User{id, whose, name, age}  a(*) :- User{id, whose, age, work, region}  b(*) :- User{id, whose: 'ME', work}`)
	grant := now.Grant(scopes(t, then, "both"), scopes(t, then, "a"), scopes(t, then, "b"))
	for fields, want := range map[string]string{
		"name": "11 false", "name age": "1 false", "name work": "10 false", "age work": "0 false", "region": "0 true",
	} {
		covering, lacking := grant.Check(analyse(t, now, "{ me { "+fields+" } }", ""))
		if got := fmt.Sprintf("%b %t", covering, lacking != nil); got != want {
			t.Errorf("%s: got %s, want %s", fields, got, want)
		}
	}
}
