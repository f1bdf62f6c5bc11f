package main

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// folder writes files, given as pairs of a path and a text, into a new folder.
func folder(t *testing.T, files ...string) string {
	t.Helper()
	dir := t.TempDir()
	for i := 0; i < len(files); i += 2 {
		path := filepath.Join(dir, files[i])
		if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
			t.Fatal(err)
		}
		if err := os.WriteFile(path, []byte(files[i+1]), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	return dir
}

func birthdayApp(t *testing.T) string {
	t.Helper()
	return folder(t,
		"calendar.graphql", "query Calendar { me { friends { nodes { ...Card } } } }",
		"parts/card.GQL", "\ufefffragment Card on User { ...Name birthday }\r\nfragment Spare on User { groups }",
		"parts/name.graphql", "fragment Name on User { name }",
		"views/me.graphql", "query Me { me { ...Name } } fragment Name on User { handle }",
		"schema.graphql", "type Query { me: User! }",
		"empty.graphql", "# nothing yet",
		"notes.txt", "{", "node_modules/other/q.graphql", "{", ".cache/q.graphql", "{", "._calendar.graphql", "{",
	)
}

func TestDiscloseReadsAFolderWhoseFilesShareFragments(t *testing.T) {
	t.Parallel()
	// Card's file defines no Name, and two others do.
	dir := birthdayApp(t)
	expectFailure(t, []string{"disclose", dir}, `card.GQL:1:28: The fragment "Name" is defined in both`)
	if err := os.Remove(filepath.Join(dir, "parts/name.graphql")); err != nil {
		t.Fatal(err)
	}
	linked := folder(t, "age.graphql", "query Age { me { ...Name } } fragment Age on User { age }")
	if err := os.Symlink(linked, filepath.Join(dir, "linked")); err != nil {
		t.Fatal(err)
	}
	if err := os.Symlink(dir, filepath.Join(dir, "parts/loop")); err != nil {
		t.Fatal(err)
	}
	const want = `Calendar: friends_name friends_birthday
  friends_name      me.friends, me.friends.nodes.handle
  friends_birthday  me.friends, me.friends.nodes.birthday
Age: my_name
  my_name  me.handle
Me: my_name
  my_name  me.handle

In all: my_name friends_name friends_birthday
`
	if code, stdout, stderr := runDisclose(t, "", dir, filepath.Join(dir, "calendar.graphql")); code != 0 || stdout != want {
		t.Errorf("exit %d, errors %q, output\n%s", code, stderr, stdout)
	}
}

func TestAFaultIsPlacedInItsOwnFile(t *testing.T) {
	t.Parallel()
	for fragment, want := range map[string]string{
		"fragment F on User {\n  nam }":                           `b.graphql:2:3: Cannot query field "nam"`,
		"fragment F on User { name":                               "b.graphql:1:26: Syntax error",
		"fragment F on User { ...F }":                             `b.graphql:1:25: Cannot spread fragment "F" within itself`,
		"fragment G on User { id }":                               `a.graphql:1:11: Unknown fragment "F"`,
		"fragment F on User { posts(first: 101) { totalCount } }": "b.graphql:1:22: ",
		"caf\xe9": "b.graphql: The query is not valid UTF-8",
	} {
		expectFailure(t, []string{"disclose", folder(t, "a.graphql", "{ me { ...F } }", "b.graphql", fragment)}, want)
	}
}

func TestExpectGuardsAnAppsScopes(t *testing.T) {
	t.Parallel()
	dir := folder(t,
		"a.graphql", "query Calendar { me { name friends { nodes { born: birthday } } } }",
		"scopes.txt", "\ufeff# What members agreed to.\r\nmy_name, friends_birthday # for the calendar\r\n",
		"misspelt.txt", "my_name\nfriends_birthdays")
	for _, c := range []struct {
		expect string
		more   []string
		want   string // on failure
	}{
		{"my_name friends_birthday", nil, ""},
		{"anyone_name,anyone_birthday,my_posts", nil, ""},
		{filepath.Join(dir, "scopes.txt"), nil, ""},
		{"my_name friends_age", nil, "a.graphql: Calendar needs friends_birthday for me.friends.nodes.born\n"},
		{"", nil, "Calendar needs my_name for me.name\n"},
		{"my_name friends_birthday", []string{"{ me { groups } }"}, "argument is not answerable: no view covers me.groups\n"},
		{"my_nam", nil, "did you mean my_name?"},
		{"scopes.txt", nil, "scopes.txt: no such file"},
		{filepath.Join(dir, "misspelt.txt"), nil, "misspelt.txt:2: unknown scope"},
	} {
		code, _, stderr := runDisclose(t, "", append(c.more, dir, "--expect", c.expect)...)
		if (code == 0) != (c.want == "") || (stderr == "") != (c.want == "") || !strings.Contains(stderr, c.want) {
			t.Errorf("%q: exit %d, errors %q; want %q", c.expect, code, stderr, c.want)
		}
	}

	code, stdout, _ := runDisclose(t, "", dir, "--json", "--expect", "friends_birthday")
	var got report
	if err := json.Unmarshal([]byte(stdout), &got); err != nil || code != exitFailed ||
		fmt.Sprint(got.Scopes, got.Excess, got.Operations[0].Excess) != "[my_name friends_birthday] [my_name] map[my_name:[me.name]]" {
		t.Errorf("exit %d, output %s", code, stdout)
	}
}
