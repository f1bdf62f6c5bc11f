// Package friends puts clearances into plain words, reads them from forms, and
// arranges a member's friends for the pages on them.
package friends

import (
	"net/url"
	"slices"

	"github.com/lamplight/lamplight/labels"
	"github.com/lamplight/lamplight/osn"
	"github.com/lamplight/lamplight/web/internal/audience"
)

var typeNames = [...]string{
	labels.Text: "texts", labels.Photo: "photos", labels.Video: "videos", labels.FriendPost: "wall posts",
	labels.Comment: "comments", labels.Like: "likes", labels.Tag: "tags", labels.Location: "places",
}

// Access is a clearance in words, for the eyes of the member who gave it.
type Access struct {
	Trust  string
	Groups []string
	// Without names the types that it leaves out.
	Without []string
}

// Describe puts a clearance into words.
func Describe(c osn.Clearance) Access {
	a := Access{Trust: trust(c.Level)}
	for _, group := range audience.Groups(c.Groups, nil) {
		a.Groups = append(a.Groups, group.Name)
	}
	for t := range (labels.AllTypes &^ c.Types).All() {
		a.Without = append(a.Without, typeNames[t])
	}
	return a
}

func trust(level labels.Level) string {
	if level == labels.Unclassified {
		return Levels("")[level].Name
	}
	return Levels("")[level].Name + " trust"
}

// Levels lists the levels that a friend can have, lowest first, and marks the one chosen.
func Levels(chosen string) []audience.Option {
	options := audience.AllLevels(chosen)
	options[labels.Unclassified].Name = "public only"
	return options
}

func typeOptions(chosen []string) []audience.Option {
	var options []audience.Option
	for t := range labels.AllTypes.All() {
		options = append(options, audience.Option{Value: t.String(), Name: typeNames[t], Chosen: slices.Contains(chosen, t.String())})
	}
	return options
}

// URL is the address of the page on which the viewer decides about a member.
func URL(handle string) string { return "/friends/with/" + url.PathEscape(handle) }
