package disclosure

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/lamplight/lamplight/osn"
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

		// The way up retraces the way down.
		down(posts + "comments/nodes/parent/owner/name"):                                                  "",
		down(posts + "likes/nodes/parent/author/name"):                                                    "",
		down(posts + "tags/nodes/parent/comments/nodes/parent/owner/name"):                                "",
		down(posts + "comments(first: 1)/nodes/comments/nodes/likes/nodes/parent/parent/parent/owner/id"): "",
		down(posts + "comments(first: 1)/nodes/comments/nodes/likes/nodes/parent/parent/owner/id"):        "comment-author",
		down(posts + "locations/nodes/parent/owner/id"):                                                   "location-owner",
		down(posts + "thread/nodes/parent/owner/id"):                                                      "comment-author, location-owner",
		down(`object(id: "1")/likes/nodes/parent/owner/id`):                                               "comment-author",
		down(`user(id: "1")/post(id: "2")/owner/id`):                                                      "",

		// What is known to be the member's settles nothing about other rows.
		"mutation " + down(`comment(on: "1", text: "Hi")/parent/owner/id`):         "comment-author",
		"mutation " + down(`comment(on: "1", text: "Hi")/comments/nodes/owner/id`): "comment-author",
		"mutation " + down(`comment(on: "1", text: "Hi")/thread/totalCount`):       "location-owner",
		"mutation " + down(`like(on: "1")/owner/id`):                               "like-author",
		"mutation " + down(`tag(on: "1", user: "2")/owner/id`):                     "tag-person",
		down("me/collections/nodes/people/totalCount"):                             all,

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

// Every field of an object is tried on every kind of row, so a new one cannot be refused unnoticed.
// A link that the path to the row reveals already is left out.
func TestWhichFieldsOfAnObjectAreRefused(t *testing.T) {
	t.Parallel()
	const (
		posts  = "me/posts/nodes/"
		person = "owner author audience"
		lists  = "locations thread"
		finer  = "place.latitude place.longitude"
	)
	views := load(t, Builtin+"my_labels(*) :- Label{object, level, groups, shareable}.")
	types := operations().AST().Types
	var fields []string
	for _, field := range types["Object"].Fields {
		if field.Name != "place" {
			fields = append(fields, field.Name)
			continue
		}
		for _, part := range types["Place"].Fields {
			fields = append(fields, "place."+part.Name)
		}
	}
	for start, want := range map[string]map[osn.Link]string{
		"query me/posts/nodes":                              {osn.LocationOwner: lists},
		"query " + posts + "comments/nodes":                 {osn.CommentAuthor: person, osn.LocationOwner: lists},
		"query " + posts + "likes/nodes":                    {osn.LikeAuthor: person},
		"query " + posts + "tags/nodes":                     {osn.TagPerson: person},
		"query " + posts + "locations/nodes":                {},
		"query " + posts + "comments/nodes/locations/nodes": {osn.CommentAuthor: person + " place.city place.venue " + finer},
		`query object(id: "1")`: {
			osn.CommentAuthor: person + " place.city place.venue " + finer, osn.LikeAuthor: person, osn.TagPerson: person,
			osn.LocationOwner: person + " parent " + lists + " " + finer,
		},
		`mutation comment(on: "1", text: "Hi")`:                                        {osn.LocationOwner: lists},
		`mutation addLocation(on: "1", place: {}, audience: {level: LOW, groups: []})`: {},
	} {
		kind, path, _ := strings.Cut(start, " ")
		already, refused := analyse(t, views, kind+down(path+"/id"), "").Reveals(), map[osn.Link][]string{}
		for _, field := range fields {
			below := strings.ReplaceAll(field, ".", "/")
			if f := types["Object"].Fields.ForName(field); f != nil && !types[f.Type.Name()].IsLeafType() {
				below += "/__typename"
			}
			for _, link := range (analyse(t, views, kind+down(path+"/"+below), "").Reveals() &^ already).List() {
				refused[link] = append(refused[link], field)
			}
		}
		for _, link := range osn.AllLinks.List() {
			if got := slices.Sorted(slices.Values(refused[link])); !slices.Equal(got, slices.Sorted(strings.FieldsSeq(want[link]))) {
				t.Errorf("below %s, %s refuses %q, want %q", start, link, got, want[link])
			}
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
