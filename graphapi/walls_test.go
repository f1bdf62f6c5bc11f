package graphapi_test

import (
	"fmt"
	"net/http"
	"strings"
	"testing"

	"github.com/lamplight/lamplight/graphapi"
	"github.com/lamplight/lamplight/osn"
)

const (
	myName, myAge, myWork = `{ me { name } }`, `{ me { age } }`, `{ me { work } }`
	myAgeAndWork          = `{ me { age work } }`
)

// wall returns a grant of these scopes, each a list separated by spaces.
func (s *site) wall(common string, sides ...string) osn.Grant {
	s.t.Helper()
	scopes := func(names string) []osn.Scope {
		found, err := s.views.Scopes(strings.Fields(names))
		s.check(err)
		return found
	}
	g := osn.Grant{Scopes: scopes(common)}
	for _, side := range sides {
		g.Sides = append(g.Sides, scopes(side))
	}
	return g
}

// asking returns the viewer behind the caller's token.
func (c *caller) asking() osn.Viewer {
	c.t.Helper()
	viewer, err := c.service.Authenticate(c.t.Context(), c.token)
	c.check(err)
	return viewer
}

// record returns the sides that the member's one app has struck out, and what it has seen.
func (c *caller) record() (record string) {
	c.t.Helper()
	c.check(c.service.Read(c.t.Context(), c.viewer, func(s *osn.Snapshot) error {
		connections, err := s.Connections(c.t.Context())
		for _, connection := range connections {
			record += fmt.Sprint(connection.Struck, connection.Seen)
		}
		return err
	}))
	return record
}

func (r reply) walledOff() {
	r.t.Helper()
	r.fails(http.StatusForbidden, "WALLED_OFF", "either")
	same(r.t, "data", string(r.Data), "")
}

func TestAnAppGetsOneSideOfAWall(t *testing.T) {
	t.Parallel()
	ines := newSite(t).join("ines")
	grant := ines.wall("my_name", "my_age my_region", "my_work my_region write_posts", "my_hobbies")
	app := ines.grant(grant)
	const post = `mutation { post(text: "Hi", audience: ` + toFriends + `) { id } }`

	app.ask(myAgeAndWork).walledOff()
	app.ask(`{ me { age gender } }`).refused(`["my_gender"]`, `[["me","gender"]]`)
	app.send(http.MethodGet, "query="+strings.NewReplacer(" ", "+").Replace(post), "").fails(405, "BAD_INPUT", "POST")
	same(t, "after refusals", app.record(), "[false false false] []")

	app.ask(myName).needed(`["my_name"]`)
	same(t, "after a common scope", app.record(), "[false false false] [my_name]")
	app.ask(`{ me { region } }`).ok()
	same(t, "after a scope of two sides", app.record(), "[false true false] [my_name my_region]")
	app.ask(`{ me { name age } }`).ok()

	for _, again := range []*caller{app, ines.grant(grant)} {
		again.ask(myWork).walledOff()
		again.ask(`{ me { hobbies } }`).walledOff()
		again.ask(post).walledOff()
		again.ask(`{ me { name age region } }`).ok()
	}
	same(t, "in the end", app.record(), "[false true true] [my_age my_name my_region]")
	ines.ask(`{ myObjects { totalCount } }`).is(`{"myObjects":{"totalCount":0}}`)
}

func TestAllowsAndTrialsLeaveAWallStanding(t *testing.T) {
	t.Parallel()
	ines := newSite(t).join("ines")
	grant := ines.wall("my_name", "my_age", "my_work")
	app := ines.grant(grant)
	allowed := func(v osn.Viewer) (verdicts []bool) {
		for _, query := range []string{myName, myAge, myWork, myAgeAndWork, `{ appCeiling }`, `{`} {
			verdicts = append(verdicts, ines.api.Allows(v, query))
		}
		return verdicts
	}
	same(t, "in person", fmt.Sprint(allowed(ines.viewer)), "[true true true true true false]")
	same(t, "for nobody", fmt.Sprint(allowed(osn.Viewer{})), "[false false false false false false]")
	same(t, "with both sides open", fmt.Sprint(allowed(app.asking())), "[true false false false false false]")

	trial, err := ines.service.TryAs(t.Context(), ines.viewer, grant)
	ines.check(err)
	for query, status := range map[string]int{myAge: 200, myWork: 200, myAgeAndWork: 403, `{ me { region } }`: 403} {
		same(t, query, ines.api.Run(t.Context(), trial, graphapi.Request{Query: query}).Status, status)
	}
	same(t, "after a trial", app.record(), "[false false] []")

	ran := ines.api.Run(t.Context(), app.asking(), graphapi.Request{Query: myAge})
	same(t, "with one side open", fmt.Sprint(allowed(app.asking())), "[true true false false false false]")
	same(t, "the body", string(ran.Body), app.ask(myAge).body)
}

// The request has been checked against the old grant, and waits for the member's
// row, when the grant changes.
func TestARequestThatMeetsANewGrantIsCheckedAgain(t *testing.T) {
	t.Parallel()
	ines := newSite(t).join("ines")
	app := ines.app("my_age")
	tx, err := ines.pool.Begin(t.Context())
	ines.check(err)
	defer func() { _ = tx.Rollback(t.Context()) }()
	_, err = tx.Exec(t.Context(), `SELECT FROM users FOR UPDATE; UPDATE grants SET scopes = '[]', revision = revision + 1`)
	ines.check(err)

	answered := make(chan reply, 1)
	go func() { answered <- app.ask(myAge) }()
	eventually(t, "the request waits", func() (waits bool) {
		ines.check(tx.QueryRow(t.Context(),
			`SELECT EXISTS (SELECT FROM pg_locks WHERE NOT granted AND pg_backend_pid() = ANY (pg_blocking_pids(pid)))`).Scan(&waits))
		return waits
	})
	ines.check(tx.Commit(t.Context()))
	(<-answered).refused(`["my_age"]`, `[["me","age"]]`)
	same(t, "the record", app.record(), "[] []")
}
