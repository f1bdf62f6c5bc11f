package graphapi_test

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/lamplight/lamplight/graphapi"
	"github.com/lamplight/lamplight/osn"
)

func TestRequirementsFollowFromOperations(t *testing.T) {
	t.Parallel()
	r, err := graphapi.BuiltinViews().Requirements(osn.Registration{Optional: []string{"Find", "Count", "Delete"}, Operations: `
		query Me { me { name } }
		query Cards($after: String) { me { friends(after: $after) { nodes { birthday } } } }
		query Find($handle: String!) { user(handle: $handle) { id } }
		query Count { me { friends { totalCount } } }
		mutation Delete { deleteObject(id: "1") }`})
	if err != nil {
		t.Fatal(err)
	}
	same(t, "in all", fmt.Sprint(r.Required, r.All), "[my_name friends_birthday] [anyone_name friends_birthday write_deletions]")
	for i, want := range []string{
		"Me [my_name] [] false false",
		"Cards [friends_birthday] [] false false",
		"Find [anyone_name] [anyone_name] true false",
		"Count [friends_id] [] true false",
		"Delete [write_deletions] [write_deletions] true true",
	} {
		op := r.Operations[i]
		same(t, "an operation", fmt.Sprintf("%s %v", op.Operation, fmt.Sprint(op.Scopes, op.Adds, op.Optional, op.Mutation)), want)
	}
	if r, err = graphapi.BuiltinViews().Requirements(osn.Registration{Operations: " \n"}); err != nil || len(r.All) > 0 {
		t.Errorf("no operations need %v, %v", r.All, err)
	}
}

func TestAFaultInARegistrationHasItsPlace(t *testing.T) {
	t.Parallel()
	for want, app := range map[string]osn.Registration{
		`2:3 Cannot query field "nam"`:        {Operations: "{ me {\r\n  nam } }"},
		`2:12 No scope covers me.groups`:      {Operations: "query A { me { id } }\nquery B{me{groups}}"},
		`0:0 There is no operation named "B"`: {Operations: "query A { me { id } }", Optional: []string{"B"}},
	} {
		_, err := graphapi.BuiltinViews().Requirements(app)
		if e, ok := errors.AsType[*graphapi.OperationError](err); !ok || !strings.HasPrefix(fmt.Sprintf("%d:%d %s", e.Line, e.Column, e.Message), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func TestScopesAreComparedByWhatTheyReveal(t *testing.T) {
	t.Parallel()
	views, names := graphapi.BuiltinViews(), strings.Fields
	same(t, "the excess", fmt.Sprint(views.Excess(names("anyone_name gone"), names("my_name my_age gone my_id friends_id my_age"))), "[my_age gone]")
	same(t, "the least", fmt.Sprint(views.Least(names("my_age friends_id my_name my_id gone anyone_name my_age"))), "[anyone_name my_age]")
	same(t, "the unneeded", fmt.Sprint(views.Unneeded(
		names("anyone_name friends_age friends_work my_posts write_posts"), names("my_name friends_id friends_age my_photos"))),
		"[{anyone_name [my_name]} {friends_work []} {my_posts [my_photos]} {write_posts []}]")

	own, err := graphapi.ParseViews("own", []byte(`
		a(*) :- User{id, whose, name, age}   b(*) :- User{id, whose, work, region}   c(*) :- User{id, whose, age, work}`))
	if err != nil {
		t.Fatal(err)
	}
	same(t, "the excess over two", fmt.Sprint(own.Excess(names("a b"), names("c"))), "[]")
	same(t, "the unneeded of two that are needed together", len(own.Unneeded(names("a b"), names("c"))), 0)
}

func TestWordsSayWhatAStoredScopeAllowsToday(t *testing.T) {
	t.Parallel()
	views := graphapi.BuiltinViews()
	same(t, "a widened view", views.Words(osn.Scope{Name: "friends_name", Definition: "friends_name(*) :- User{id, whose: 'FRIEND', name, age}"}),
		"Read this about each of your friends: the id and the name.")
	same(t, "a removed view", views.Words(osn.Scope{Name: "gone", Definition: "gone(*) :- User{id, whose, age}"}),
		"Nothing, since this site no longer offers it.")
}

func TestARegistrationHasAGreatestSize(t *testing.T) {
	t.Parallel()
	var operations strings.Builder
	for i := range 101 {
		fmt.Fprintf(&operations, "query q%d { me { name } }\n", i)
	}
	_, err := graphapi.BuiltinViews().Requirements(osn.Registration{Operations: operations.String()})
	if err == nil || !strings.Contains(err.Error(), "at most 100 operations") {
		t.Errorf("got %v", err)
	}
}
