package disclosure

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/lamplight/lamplight/graphapi/internal/operation"
	"github.com/lamplight/lamplight/graphapi/internal/schema"
)

func TestLoadingNeedsAWholeMapping(t *testing.T) {
	for _, c := range []struct{ old, changed, want string }{
		{` @reads(row: "User{work}")`, ``, "User.work: it has no mapping"},
		{` @selects(column: "handle")`, ``, "Query.user: argument handle: it has no mapping"},
		{`, if: "includeMine"`, ``, "Query.feed: argument includeMine: it has no mapping"},
		{`"User{work}"`, `"User{wrk}"`, `User.work: @reads(row: "User{wrk}"): User has no column wrk (did you mean work?)`},
		{`"User{work}"`, `"User{work}, User{age}"`, "it is not one atom"},
		{`"User{work}"`, `"Post{text}"`, "User.work: it has no mapping on User{whose: 'ME'}"},
		{`, "User{whose: 'OTHER', friends}"`, ``, "User.friends: it has no mapping on User{whose: 'OTHER'}"},
		{`"Post{note}") @empty(on: ["Comment", `, `"Post{note}") @empty(on: [`, "Object.note: it has no mapping on Comment{"},
		{`["text", "note"]`, `["text", "title"]`, "Query.search: argument text: Post has no column title"},
		{`query: String! @free`, `query: String! @selects(column: "id")`, "the field scans no rows"},
		{`like(on: ID!,`, `like(on: ID!, twice: Boolean,`, "Mutation.like: argument twice: NewLike has no column twice"},
		{`@writes(row: "Deletion{}")`, `@free`, "Mutation.deleteObject: every mutation, and no other field, is mapped with @writes"},
	} {
		if !strings.Contains(schema.Source, c.old) {
			t.Fatalf("the schema has no %s", c.old)
		}
		changed, err := operation.NewSchema(strings.Replace(schema.Source, c.old, c.changed, 1))
		if err != nil {
			t.Fatal(err)
		}
		if _, err := Load(changed.AST(), "builtin.views", []byte(Builtin)); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("without %s\n got %v\nwant %s", c.old, err, c.want)
		}
	}
}

func TestABadViewsFileIsRefused(t *testing.T) {
	for text, want := range map[string]string{
		"# nothing yet\n":                         "site.views: the file defines no views",
		"\nv(*) :- User{id, whose: 'FREIND'}":     "site.views:2:25: whose is never 'FREIND'",
		"v(*) :- User{id, whose: FRIEND}":         "site.views:1:25: FRIEND is a value of whose, so it needs quotes",
		"v(*) :- Post{id, whose, text}":           "site.views:1:1: v must expose or fix type",
		"café(*) :- User{id, whose}":              "site.views:1:1: café cannot name a scope",
		"\n\nmy_id(*) :- User{id, whose, handle}": "site.views:3:1: every app holds my_id without consent",
	} {
		if _, err := Load(operations().AST(), "site.views", []byte(text)); err == nil || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("%q\n got %v\nwant %s", text, err, want)
		}
	}
}

func TestAnOperatorsViews(t *testing.T) {
	views := load(t, `
		photos(*)        :- Post{id, whose: 'ME', type: 'PHOTO', owner, createdAt}.
		cities(*)        :- Location{id, under: 'ME', parent, createdAt, city}.
		trust(*)         :- Clearance{friend, level, types, groups}.
		people(*)        :- User{id, whose}.
		private_posts(*) :- NewPost{id, text, audience, shareable: 'false'}.`)
	const post = `mutation { post(text: "a", audience: {level: LOW, groups: []}%s) { id } }`
	for query, want := range map[string]string{
		`{ me { id } }`: "",
		`{ me { posts(type: PHOTO) { nodes { locations { nodes { place { city } } } } } } }`:  "photos cities",
		`{ me { posts(type: PHOTO) { nodes { locations { nodes { place { venue } } } } } } }`: unanswerable,
		`{ me { friends { nodes { clearance { level } } } } }`:                                "trust people",
		fmt.Sprintf(post, ""):                  "private_posts",
		fmt.Sprintf(post, ", shareable: true"): unanswerable,
		fmt.Sprintf(post, `, media: ["1"]`):    unanswerable,
	} {
		if got := summary(analyse(t, views, query, "")); got != want {
			t.Errorf("%s: got %q, want %q", query, got, want)
		}
	}
	const want = "Post on your wall, choosing the text and the audience. This holds only where shareable is 'false'. The app learns the new id."
	if got := views.Describe()[5].Words; got != want {
		t.Errorf("got %q", got)
	}
}

func TestEveryAnyoneScopeSaysThatItShowsFriends(t *testing.T) {
	described := load(t, Builtin).Describe()
	for _, d := range described {
		before, rest, ok := strings.Cut(d.Name, "anyone_")
		if !ok {
			continue
		}
		if !strings.Contains(d.Words, showsFriends) {
			t.Errorf("%s says only %q", d.Name, d.Words)
		}
		for _, narrower := range []string{before + "my_" + rest, before + "friends_" + rest} {
			exists := slices.ContainsFunc(described, func(d Description) bool { return d.Name == narrower })
			if exists && narrower != alwaysHeld && !slices.Contains(d.Covers, narrower) {
				t.Errorf("%s does not cover %s", d.Name, narrower)
			}
		}
	}
}

// The wide operation has 1,350 fields, of those with the most rules.
func BenchmarkAnalyse(b *testing.B) {
	var wide strings.Builder
	for i := range 150 {
		fmt.Fprintf(&wide, `a%d: object(id: "%d") { parent { thread(first: 1) { nodes { author { post(id: "1") { copyOf { author { name } } } } } } } } `, i, i)
	}
	views := load(b, Builtin)
	for name, query := range map[string]string{"feed": `{ feed { nodes { text owner { name } comments { totalCount } } } }`, "wide": "{" + wide.String() + "}"} {
		document, err := operations().Parse(query)
		if err != nil {
			b.Fatal(err)
		}
		op, err := document.Ahead("")
		if err != nil {
			b.Fatal(err)
		}
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				views.Analyse(op)
			}
		})
	}
}
