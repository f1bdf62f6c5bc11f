package disclosure

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"
)

// down turns "a/b/c" into "{ a { b { c } } }".
func down(path string) string {
	steps := strings.Split(path, "/")
	return "{ " + strings.Join(steps, " { ") + strings.Repeat(" }", len(steps))
}

func TestWhichLinksAnOperationReveals(t *testing.T) {
	t.Parallel()
	const (
		all   = "comment-author, like-author, location-owner, tag-person"
		posts = "me/posts/nodes/"
	)
	views := load(t, Builtin)
	for query, want := range map[string]string{
		down(posts + "author { name } owner { name } comments/totalCount nodes/id text createdAt comments/totalCount"): "",
		down(posts + "likes { totalCount } tags/pageInfo { endCursor } nodes/createdAt parent/id text"):                "",
		down(`object(id: "1")/type text createdAt place/country`):                                                      "",
		down("me/friends/nodes/name collections/nodes/name takenAt owner/name"):                                        "",
		`mutation { comment(on: "1", text: "Hi") { id text } post(audience: {level: LOW, groups: []}) { id } }`:        "",

		down(posts + "comments/nodes/author/__typename"):           "comment-author",
		down(posts + "comments/nodes/owner @skip(if: true)/id"):    "",
		down(posts + "comments/nodes/owner/id @skip(if: true)"):    "comment-author",
		down(posts + "comments/nodes/likes/nodes/parent/owner/id"): "comment-author",
		down(posts + "comments/nodes/likes/nodes/owner/name"):      "like-author",
		down(posts + "tags/nodes/owner/id"):                        "tag-person",
		down(posts + "tags/nodes/author/id"):                       "tag-person",
		down(posts + "locations/totalCount"):                       "location-owner",
		down(posts + "locations/nodes/owner { name } place/venue"): "location-owner",
		down(posts + "thread/nodes/text"):                          "location-owner",
		down(posts + "comments/nodes/locations/nodes/owner/id"):    "comment-author, location-owner",
		down(`object(id: "1")/place/city`):                         "comment-author",
		down(`object(id: "1")/parent/id`):                          "location-owner",
		down(`object(id: "1")/owner/id`):                           all,
		down("whereabouts/totalCount"):                             "comment-author, location-owner",
		down("notifications/pageInfo/hasNextPage"):                 "comment-author, like-author, tag-person",
		down(`collection(id: "1")/items/totalCount`):               all,
		down(`collection(id: "1")/people/totalCount`):              all,
		down(`collection(id: "1")/partial`):                        all,
		`mutation { deleteObject(id: "1") }`:                       all,
	} {
		if got := analyse(t, views, query, "").Reveals().String(); got != want {
			t.Errorf("%s reveals %q, want %q", query, got, want)
		}
	}
}

// A misspelt guard would stop nothing.
func TestGuardsNameRealColumns(t *testing.T) {
	t.Parallel()
	for _, g := range Guards() {
		if r := relationNamed(g.Relation); slices.ContainsFunc(g.Columns, func(name string) bool { return r.index(name) < 0 }) {
			t.Errorf("%s lacks one of %v", g.Relation, g.Columns)
		}
	}
}

func TestWhichLinksScopesMightReveal(t *testing.T) {
	t.Parallel()
	views := load(t, Builtin+"texts(id, text) :- Comment{id, under: 'ME', text, owner}.")
	for scopes, want := range map[string]string{
		"my_posts anyone_name write_comments my_collections unknown": "",
		"texts":                                 "",
		"comments_on_my_posts":                  "comment-author",
		"write_likes tags_on_friends_posts":     "like-author, tag-person",
		"locations_on_my_posts":                 "comment-author, location-owner",
		"my_notifications":                      "comment-author, like-author, tag-person",
		"friends_name friends_collection_items": "comment-author, like-author, location-owner, tag-person",
	} {
		if got := views.Revealable(strings.Fields(scopes)).String(); got != want {
			t.Errorf("%s might reveal %q, want %q", scopes, got, want)
		}
	}
}

// BenchmarkGuards analyses an operation with the guards and with none, in turns, and reports
// the ratio of the median times. Every step of "lookups" has an argument, so none is remembered.
func BenchmarkGuards(b *testing.B) {
	var lookups strings.Builder
	for i := range 20 {
		fmt.Fprintf(&lookups, `a%d: object(id: "%[1]d") { id } `, i)
	}
	guarded := load(b, Builtin)
	both := [2]*Views{guarded.Guarded(nil), guarded}
	for _, c := range [][2]string{
		{"moods", `{ me { friends { nodes { name } } posts { nodes { comments { nodes { text createdAt author { name } } } } } } }`},
		{"lookups", "{" + lookups.String() + "}"},
	} {
		document, err := operations().Parse(c[1])
		if err != nil {
			b.Fatal(err)
		}
		op, err := document.Ahead("")
		if err != nil {
			b.Fatal(err)
		}
		b.Run(c[0], func(b *testing.B) {
			var times [2][]time.Duration
			for round := 0; b.Loop(); round++ {
				for _, i := range [2]int{round % 2, 1 - round%2} {
					start := time.Now()
					both[i].Analyse(op)
					times[i] = append(times[i], time.Since(start))
				}
			}
			median := func(i int) float64 { return float64(slices.Sorted(slices.Values(times[i]))[len(times[i])/2]) }
			b.ReportMetric(0, "ns/op")
			b.ReportMetric(median(0)/1e3, "µs/alone")
			b.ReportMetric(median(1)/median(0), "ratio")
		})
	}
}
