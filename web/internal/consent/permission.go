// Package consent holds what a member decides about an app: the permissions that it
// asks for, in plain words, and the form whose choices become a grant.
package consent

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/lamplight/lamplight/graphapi"
	"github.com/lamplight/lamplight/osn"
)

// Permission is a scope as a member reads it.
type Permission struct {
	Name string
	// Title is short. With Words it says all that the scope allows.
	Title, Words string
	// Writes says that it changes things in the member's name.
	Writes bool
	// ShowsFriends says that the app can tell from it who the member's friends are.
	ShowsFriends bool
}

// friendsRemark is left out of a permission's words, since pages mark it apart.
const friendsRemark = " This shows who your friends are."

// Describe says what a scope allows today.
func Describe(views *graphapi.Views, scope osn.Scope) Permission {
	words := views.Words(scope)
	p := Permission{Name: scope.Name, Title: titleOf(scope.Name), Words: strings.Replace(words, friendsRemark, "", 1)}
	if action, choices, writes := strings.Cut(words, ", choosing"); writes {
		p.Title, p.Words, p.Writes = action, "The app chooses"+choices, true
	} else {
		p.ShowsFriends = p.Words != words || strings.Contains(scope.Definition, "'FRIEND'")
	}
	return p
}

// named describes a scope of which only the name is on record. One that is gone has no words.
func named(views *graphapi.Views, name string) Permission {
	if scopes, err := views.Scopes([]string{name}); err == nil && len(scopes) == 1 {
		return Describe(views, scopes[0])
	}
	return Permission{Name: name, Title: titleOf(name)}
}

// Titles gives the title of each scope.
func Titles(views *graphapi.Views, names []string) []string {
	titles := make([]string, len(names))
	for i, name := range names {
		titles[i] = named(views, name).Title
	}
	return titles
}

var (
	wholeTitles = map[string]string{
		"friends_id": "Who your friends are", "anyone_id": "Whether someone is your friend",
		"friends_friends": "Who your friends’ friends are", "anyone_friends": "Who anyone’s friends are",
	}
	titleWords = map[string]string{
		"my": "your", "friends": "your friends’", "anyone": "anyone’s",
		"about": "introduction", "relationship": "relationship status",
	}
	// countable are the words that take a plural after "your friends’".
	countable = []string{"name", "about", "birthday", "age", "gender", "region"}
)

// titleOf reads a scope's name aloud: "comments_on_my_posts" is "Comments on your posts".
func titleOf(name string) string {
	if title, ok := wholeTitles[name]; ok {
		return title
	}
	parts := strings.Split(name, "_")
	words := slices.Clone(parts)
	for i, part := range parts {
		if word, ok := titleWords[part]; ok {
			words[i] = word
		}
		if i > 0 && parts[i-1] == "friends" && slices.Contains(countable, part) {
			words[i] += "s"
		}
	}
	return capitalised(strings.Join(words, " "))
}

func capitalised(words string) string {
	first, size := utf8.DecodeRuneInString(words)
	return string(unicode.ToUpper(first)) + words[size:]
}

// Names returns the name of each scope.
func Names(scopes []osn.Scope) []string {
	names := make([]string, len(scopes))
	for i, scope := range scopes {
		names[i] = scope.Name
	}
	return names
}

// covers reports whether the scopes held allow all that the one named does.
func covers(views *graphapi.Views, held []string, name string) bool {
	return len(views.Excess(held, []string{name})) == 0
}
