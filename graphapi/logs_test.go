package graphapi_test

import (
	"context"
	"fmt"
	"net/http"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/lamplight/lamplight/graphapi"
	"github.com/lamplight/lamplight/osn"
)

func eventually(t *testing.T, what string, holds func() bool) {
	t.Helper()
	for start := time.Now(); !holds(); time.Sleep(10 * time.Millisecond) {
		if time.Since(start) > time.Minute {
			t.Fatalf("it never came true that %s", what)
		}
	}
}

// logged returns an app's log, newest first.
func (c *caller) logged() (lines []string) {
	c.t.Helper()
	app := c.asking().App()
	c.check(c.service.Read(c.t.Context(), c.viewer, func(s *osn.Snapshot) error {
		requests, err := s.AppRequests(c.t.Context(), app)
		for _, r := range requests {
			lines = append(lines, fmt.Sprintf("%s %v %s", r.Refusal, r.Scopes, r.Operation))
		}
		return err
	}))
	return lines
}

func TestAnAppsAnswersAndRefusalsAreLogged(t *testing.T) {
	t.Parallel()
	ines := newSite(t).join("ines")
	app := ines.grant(ines.wall("", "my_age", "my_work"))
	app.ask(myAge).ok()
	eventually(t, "the log is written unasked", func() bool { return len(app.logged()) == 1 })

	ines.ask(myName).ok()
	app.ask(myWork)
	app.ask(myName)
	app.ask("{\x00")
	app.send(http.MethodPost, "", `{"query": "query A { me { work } } query B { me { id } }", "operationName": "B"}`).ok()
	app.ask("#%s\n{ a: me { age } b: me { id age } }", strings.Repeat("é", 5000)).ok()
	app.ask("{ #%s", strings.Repeat("é", 5000))
	ines.api.Close()
	same(t, "the log", strings.Join(app.logged(), "\n"), strings.Join([]string{
		"BAD_INPUT [] { #" + strings.Repeat("é", 998) + "\uFFFD…",
		" [my_age] { me { age id } }",
		" [] query B { me { id } }",
		"BAD_INPUT [] {\uFFFD",
		"INSUFFICIENT_SCOPE [my_name] " + myName,
		"WALLED_OFF [my_work] " + myWork,
		" [my_age] " + myAge,
	}, "\n"))
}

func TestAWriteBelowTheFloorIsLoggedAsRefused(t *testing.T) {
	t.Parallel()
	ines := newSite(t).join("ines")
	app := ines.app("write_posts")
	const allowed, public = `a: post(text: "x", audience: ` + toFriends + `) { id }`, `post(text: "x", audience: {level: UNCLASSIFIED, groups: ["friends"]}) { id }`
	app.ask(`mutation { %s }`, public)
	app.ask(`mutation { %s %s }`, allowed, public)
	ines.api.Close()
	const entry = " [write_posts] mutation { post { id } }"
	same(t, "the log", fmt.Sprint(slices.Sorted(slices.Values(app.logged()))), fmt.Sprint([]string{entry, "DENIED" + entry, "DENIED" + entry}))
}

func TestARequestEndsAtItsDeadline(t *testing.T) {
	t.Parallel()
	ines := newSite(t).join("ines")
	tx, err := ines.pool.Begin(t.Context())
	ines.check(err)
	defer func() { _ = tx.Rollback(t.Context()) }()
	_, err = tx.Exec(t.Context(), `LOCK TABLE users`)
	ines.check(err)

	ctx, cancel := context.WithTimeout(t.Context(), 50*time.Millisecond)
	defer cancel()
	got := ines.api.Run(ctx, ines.viewer, graphapi.Request{Query: myName})
	if got.Status != http.StatusInternalServerError || !strings.Contains(string(got.Body), "took too long") {
		t.Errorf("got %d %s", got.Status, got.Body)
	}
}
