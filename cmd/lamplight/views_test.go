package main

import (
	"strings"
	"testing"
)

const (
	friendsNames = "names(*) :- User{id, whose: 'FRIEND', name}\n"
	friendsAges  = "ages(*) :- User{id, whose: 'FRIEND', age}\n"
	friendsCards = "cards(*) :- User{id, whose: 'FRIEND', name, age}\n"
	namesAgain   = "node(n, i) :- User{name: n, whose: 'FRIEND', id: i}\n"
)

func TestViewsPrintsOnlyDirectCovers(t *testing.T) {
	t.Parallel()
	file := viewsFile(t, "all(*) :- User{id, whose, name, age}\n"+friendsCards+friendsNames+namesAgain)
	if code, text, _ := lamplight(t, "", "views", "--views", file); code != 0 || text != "my_id\nall > cards\ncards > names\nnames = node\n" {
		t.Errorf("exit %d, output\n%s", code, text)
	}
	const want = `digraph views {
  rankdir=LR;
  node [shape=box];
  "my_id";
  "all";
  "all" -> "cards";
  "cards";
  "cards" -> "names";
  "names" [label="names = node"];
}
`
	if code, text, _ := lamplight(t, "", "views", "--dot", "--views", file); code != 0 || text != want {
		t.Errorf("exit %d, output\n%s", code, text)
	}
}

func TestAViewThatOthersCoverIsNamed(t *testing.T) {
	t.Parallel()
	const onPurpose = "#Narrower\u00a0on purpose: names, node cards\r\n"
	for text, want := range map[string]string{
		friendsNames + friendsAges:                            "",
		friendsCards + friendsNames + onPurpose:               "",
		friendsCards + friendsNames:                           "site.views:2: the view names is already covered by cards; ",
		friendsNames + namesAgain + onPurpose:                 "site.views:2: the view node adds nothing: it reveals the same as names\n",
		friendsCards + friendsNames + friendsAges + onPurpose: "site.views:1: the view cards adds nothing: it reveals the same as names and ages\n",
		"me(*) :- User{id, whose: 'ME', listOpen}":            "site.views:1: the view me adds nothing: it reveals the same as my_id\n",
	} {
		code, _, stderr := lamplight(t, "", "views", "--views", viewsFile(t, text))
		if code != 0 || !strings.Contains(stderr, want) || strings.Count(stderr, "\n") != min(len(want), 1) {
			t.Errorf("%s\nexit %d, errors %q; want %q", text, code, stderr, want)
		}
	}
	if code, _, stderr := lamplight(t, "", "views", "--views", "../../graphapi/internal/disclosure/builtin.views"); code != 0 || stderr != "" {
		t.Errorf("the built-in file gives exit %d and %q", code, stderr)
	}
	// The views are checked before the address is.
	expectFailure(t, []string{"serve", "--listen", "8080", "--views", viewsFile(t, friendsCards+friendsNames)}, "warning: ")
}
