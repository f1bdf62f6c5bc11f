package main

import (
	"bytes"
	"encoding/json"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func runDisclose(t *testing.T, stdin string, args ...string) (code int, stdout, stderr string) {
	t.Helper()
	var out, errs strings.Builder
	code = run(t.Context(), append([]string{"disclose"}, args...), &console{in: strings.NewReader(stdin), out: &out, err: &errs})
	return code, out.String(), errs.String()
}

const examples = "../../docs/examples/"

func withMeetings(args ...string) []string {
	return append([]string{"--schema", examples + "meetings.schema", "--views", examples + "meetings.views"}, args...)
}

func viewsFile(t *testing.T, text string) string {
	t.Helper()
	file := filepath.Join(t.TempDir(), "site.views")
	if err := os.WriteFile(file, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return file
}

func TestDisclosePrintsLabels(t *testing.T) {
	t.Parallel()
	for _, c := range []struct {
		name, stdin string
		args        []string
		want        string
	}{
		{"an argument", "", []string{"{ me { name birthday } }"}, "my_name my_birthday\n  my_name      me.name\n  my_birthday  me.birthday\n"},
		{"standard input", "{ me { id } }", nil, "no scopes\n"},
		{"UTF-16", "\xff\xfe{\x00m\x00e\x00{\x00i\x00d\x00}\x00}\x00\r\x00\n\x00", []string{"-"}, "no scopes\n"},
		{"a link", "", []string{`mutation { like(on: "1") { id } }`}, "write_likes\n  write_likes  like\n  could reveal like-author: like\n"},
		{"no scope would do", "", []string{"{ me { name groups } }"}, "not answerable\n  no view covers me.groups\n"},
		{"a file", "", []string{examples + "birthdays.graphql"}, `Calendar: friends_name friends_birthday
  friends_name      me.friends, me.friends.nodes.name
  friends_birthday  me.friends, me.friends.nodes.birthday
Congratulate: write_wall_posts
  write_wall_posts  writeOnWall

In all: friends_name friends_birthday write_wall_posts
`},
		{
			"views of one's own", "",
			[]string{"--views", viewsFile(t, "card(*) :- User{id, whose, name, birthday}"), "--explain", "{ me { name } }"},
			"card\n  card  me.name\n    me(id) :- User{id, whose: 'ME'}.\n    name(name) :- User{whose: 'ME', name}.\n",
		},
		{"the paper's Figure 1", "", withMeetings(examples + "meetings.queries"), "Q1: V1\nQ2: V1 V3\nBusy: V2\nTimes: V2\n\nIn all: V1 V3\n"},
		{
			"Datalog that no view covers", "Q(x) :- Meetings(x, y), Contacts(y, _, _)",
			[]string{"--schema", examples + "meetings.schema", "--views", viewsFile(t, "V(*) :- Meetings(x, y)")},
			"Q: not answerable\n  no view covers V(person) :- Contacts{person}.\n",
		},
		{
			"the list", "", []string{"--list", "--views", viewsFile(t, "ages(*) :- User{id, whose: 'FRIEND', age}")},
			"my_id  Read this about you: the id and whether your friend list is within the app's ceiling.\n" +
				"ages   Read this about each of your friends: the id and the age.\n",
		},
	} {
		if code, stdout, stderr := runDisclose(t, c.stdin, c.args...); code != 0 || stdout != c.want {
			t.Errorf("%s: exit %d, errors %q, output\n%s\nwant\n%s", c.name, code, stderr, stdout, c.want)
		}
	}
}

func TestDisclosePrintsJSON(t *testing.T) {
	t.Parallel()
	for want, args := range map[string][]string{
		`{"operations":[{"source":"argument","name":"A","answerable":true,"scopes":["my_age"],"fields":{"my_age":["me.years"]}},` +
			`{"source":"argument","name":"B","answerable":false,"scopes":[],"uncovered":["appCeiling"]}],"answerable":false,"scopes":["my_age"]}`: {
			"--json", "query A { me { years: age } } query B { appCeiling }",
		},
		`{"operations":[{"source":"argument","name":"","answerable":true,"scopes":["write_likes"],"fields":{"write_likes":["like"]},` +
			`"reveals":{"like-author":["like"]}}],"answerable":true,"scopes":["write_likes"]}`: {"--json", `mutation { like(on: "1") { id } }`},
		`{"operations":[{"source":"argument","name":"Q","answerable":true,"scopes":["V2"],"label":[["V1","V2"]]}],"answerable":true,"scopes":["V2"]}`: withMeetings(
			"--json", "Q() :- Meetings(9, _)"),
	} {
		_, stdout, stderr := runDisclose(t, "", args...)
		var got bytes.Buffer
		if err := json.Compact(&got, []byte(stdout)); err != nil || got.String() != want {
			t.Errorf("%q: errors %q, output\n%s\nwant\n%s", args, stderr, &got, want)
		}
	}
}

func TestDiscloseNamesWhatIsWrong(t *testing.T) {
	t.Parallel()
	for _, c := range []struct {
		args []string
		code int
		want string
	}{
		{[]string{"{ me { id } }", "{ me {\n  nam } }"}, exitFailed, `argument:2:3: Cannot query field "nam"`},
		{[]string{"missing.graphql"}, exitFailed, "missing.graphql: no such file"},
		{[]string{t.TempDir()}, exitFailed, "holds no .graphql or .gql file"},
		{nil, exitFailed, "stdin holds no operation"},
		{[]string{examples + "meetings.queries"}, exitFailed, "give its relations with --schema"},
		{[]string{"--views", viewsFile(t, "\nv(*) :- User{id, whose, birthdy}"), "{ me { id } }"}, exitFailed, "site.views:2:25: User has no column birthdy (did you mean birthday?)"},
		{[]string{"--schema", examples + "meetings.schema", "Q() :- Meetings(_, _)"}, exitBadUsage, "--schema needs --views"},
		{[]string{"--list", "{ me { id } }"}, exitBadUsage, "--list takes no queries"},
		{withMeetings("Q(x) :- Meeting(x, y)"), exitFailed, "argument:1:9: there is no relation Meeting (did you mean Meetings?)"},
		{withMeetings(), exitFailed, "stdin: there is no query"},
	} {
		if code, stdout, stderr := runDisclose(t, "", c.args...); code != c.code || stdout != "" || !strings.Contains(stderr, c.want) {
			t.Errorf("%q: exit %d, output %q, errors %q; want %q", c.args, code, stdout, stderr, c.want)
		}
	}
}
