package main

import (
	"cmp"
	"encoding/json"
	"fmt"
	"net/http"
	"strings"
	"sync"
	"syscall"
	"testing"

	"github.com/lamplight/lamplight/internal/database"
	"github.com/lamplight/lamplight/osn"
)

var sideQueries = [2]string{`{ me { name age } }`, `{ me { name work } }`}

// race asks both servers for both sides at once, and returns the side that was answered.
func race(t *testing.T, token string, servers ...*server) (side int) {
	t.Helper()
	var (
		racers   sync.WaitGroup
		start    = make(chan struct{})
		outcomes [2][4]string
	)
	for side, query := range sideQueries {
		body, _ := json.Marshal(map[string]string{"query": query})
		for i := range outcomes[side] {
			racers.Go(func() {
				<-start
				status, answer := servers[(side+i)%len(servers)].request(http.MethodPost, "/graphql", token, body)
				outcomes[side][i] = fmt.Sprint(status, strings.Contains(answer, "WALLED_OFF"))
			})
		}
	}
	close(start)
	racers.Wait()
	all := func(outcome string) [4]string { return [4]string{outcome, outcome, outcome, outcome} }
	for side := range outcomes {
		if outcomes[side] == all("200 false") && outcomes[1-side] == all("403 true") {
			return side
		}
	}
	t.Fatalf("the two sides got %q", outcomes)
	return 0
}

func TestGrantsHoldAcrossTwoServersAndARestart(t *testing.T) {
	t.Parallel()
	data := dataDir{t, t.TempDir()}
	db, err := database.Open(t.Context(), database.Options{DataDir: data.path})
	check(t, err)
	t.Cleanup(func() { check(t, db.Close()) })
	site := osn.New(db.Pool)
	data.run("user", "add", "ines")
	ines, err := site.ActAs(t.Context(), "ines")
	check(t, err)
	appOf := func(token string) osn.Viewer {
		app, err := site.Authenticate(t.Context(), token)
		check(t, err)
		return app
	}
	one, two := data.serve(), data.serve()

	walled := func(app string) string {
		return data.run("token", "ines", "--app", app, "--scope", "my_name", "--either", "my_age", "--either", "my_work my_region")
	}
	tokens, sides := make([]string, 12), make([]int, 12)
	for i := range tokens {
		tokens[i] = walled(fmt.Sprint("App ", i))
		sides[i] = race(t, tokens[i], one, two)
	}

	// Both servers have answered this very query, and have it in their caches.
	reader := data.run("token", "ines", "--app", "Reader", "--either", "my_age my_name", "--either", "my_work")
	everywhere := func(query string, status int, want string) {
		t.Helper()
		one.ask(reader, query, status, want)
		two.ask(reader, query, status, want)
	}
	everywhere(sideQueries[0], http.StatusOK, `"age":null`)
	check(t, site.AdjustGrant(t.Context(), ines, appOf(reader).App(), osn.Adjustment{Drop: []string{"my_age"}}))
	everywhere(sideQueries[0], http.StatusForbidden, `"missing":["my_age"]`)
	everywhere(`{ me { work } }`, http.StatusForbidden, "WALLED_OFF")
	everywhere(`{ me { name } }`, http.StatusOK, `"name"`)
	check(t, site.Disconnect(t.Context(), ines, appOf(reader).App()))
	everywhere(`{ me { name } }`, http.StatusUnauthorized, "UNAUTHENTICATED")

	// One server crashes. The other stops cleanly, and first writes its log.
	_ = one.stop(syscall.SIGKILL)
	const last = `query Last { me { id } }`
	two.ask(tokens[0], last, http.StatusOK, `"id"`)
	check(t, two.stop(syscall.SIGTERM))
	app := appOf(tokens[0]).App()
	check(t, site.Read(t.Context(), ines, func(s *osn.Snapshot) error {
		log, err := s.AppRequests(t.Context(), app)
		if len(log) == 0 || log[0].Operation != last {
			t.Errorf("the log holds %v", log)
		}
		return err
	}))

	three := data.serve()
	tokens[0] = walled("App 0") // Consenting again opens nothing.
	for i, token := range tokens {
		three.ask(token, sideQueries[1-sides[i]], http.StatusForbidden, "WALLED_OFF")
		three.ask(token, sideQueries[sides[i]], http.StatusOK, `"name"`)
	}

	personal := data.run("token", "ines", "--name", "Backup")
	three.ask(personal, `mutation { createGroup(name: "Choir, altos") }`, http.StatusOK, "true")
	writer := data.run("token", "ines", "--app", "Writer", "--scope", "write_posts", "--floor", "HIGH", "--group", "Choir, altos")
	const post = `mutation { post(text: "Hi", audience: {level: %s, groups: ["Choir, altos"]}) { id } }`
	three.ask(writer, fmt.Sprintf(post, "MEDIUM"), http.StatusOK, "DENIED")
	three.ask(writer, fmt.Sprintf(post, "HIGH"), http.StatusOK, `{"data":{"post":{"id"`)

	moods := data.run("token", "ines", "--app", "Moods", "--scope", "my_notifications", "--conceal", "tag-person,location-owner", "--conceal", "like-author")
	three.ask(moods, `{ notifications { totalCount } }`, http.StatusForbidden, `"links":["like-author","tag-person"]`)

	for _, again := range []struct{ flags, warnings string }{
		{"--app moods --conceal tag-person,location-owner,like-author,comment-author --ceiling LOW", "concealing comment-author cannot take back the answers that this app has had already"},
		{"--app Another --conceal like-author", ""},
		{"--app MOODS --conceal tag-person,location-owner", "--conceal comment-author|--conceal like-author|--ceiling LOW"},
		{"--app Moods --ceiling HIGH --either my_age --either my_work", "--conceal location-owner|--conceal tag-person"},
		{"--app Moods", "--either for each side"},
		{"--app Writer", "--floor HIGH"},
	} {
		code, token, stderr := lamplight(t, "", append(strings.Fields("token ines --scope my_name "+again.flags), "--data", data.path)...)
		var advice []string
		for line := range strings.Lines(stderr) {
			if warning, warns := strings.CutPrefix(strings.TrimSpace(line), "warning: "); warns {
				_, flag, _ := strings.Cut(warning, "repeat this with ")
				advice = append(advice, cmp.Or(flag, warning))
			}
		}
		if code != 0 || len(strings.Fields(token)) != 1 || strings.Join(advice, "|") != again.warnings {
			t.Errorf("%s: exit %d with %q, want advice of %q", again.flags, code, stderr, again.warnings)
		}
	}
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
